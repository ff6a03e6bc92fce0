//! What is done with the messages once the stages have had their say.

pub mod fix;

use crate::diagnostics::Diagnostics;
use crate::language::Dialect;
use crate::source::Source;
use crate::syntax::recovery::speaks_of_lost_token;
use crate::{scopes, syntax};

pub fn complete(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) {
    if diagnostics.has_errors() && diagnostics.are_all_errors_fixable() {
        add_name_errors(source, dialect, diagnostics);
    }
    withdraw_outdated(dialect, diagnostics);
}

/// After a change to the grammar, a help may speak of a token that is gone.
pub fn withdraw_outdated(dialect: Dialect, diagnostics: &mut Diagnostics) {
    diagnostics.withdraw_help(|help| speaks_of_lost_token(help, dialect.language));
}

/// Every syntax error has a certain fix, so the names can be checked in the mended text.
fn add_name_errors(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) {
    let ignored = &mut Diagnostics::default();
    // If the file parses as it is, its errors come from `--std`, and its names are checked already.
    if syntax::try_parse(source, dialect, ignored).is_ok() {
        return;
    }
    let (patch, _) = diagnostics.certain_patch();
    let mended = Source::new(source.name(), patch.apply(source.text()));
    let Ok(Some(tree)) = syntax::try_parse(&mended, dialect, ignored) else { return };
    let mut found = Diagnostics::default();
    scopes::resolve(&tree, &mut found);
    diagnostics.append(found.errors_before(&patch));
}
