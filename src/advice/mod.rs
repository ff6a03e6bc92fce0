//! What is done with the messages once the stages have had their say.

mod certainty;
mod other_language;

use crate::diagnostics::Diagnostics;
use crate::language::Dialect;
use crate::source::Source;
use crate::syntax::lost_tokens::speaks_of_lost_token;

/// Decides which fixes are certain. Returns the errors in names that the syntax errors have hidden.
pub fn complete(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) -> Diagnostics {
    if diagnostics.has_syntax_errors
        && let Some(said) = other_language::check(source, dialect.language, diagnostics)
    {
        *diagnostics = said.into();
        diagnostics.has_syntax_errors = true;
    }
    // After a change to the grammar, a help may speak of a token that is gone.
    diagnostics.withdraw_help(|help| speaks_of_lost_token(help, dialect.language));
    certainty::decide(source, dialect.language, diagnostics)
}
