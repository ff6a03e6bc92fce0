//! The stages in order, from a source to its quads.

use crate::diagnostics::Diagnostics;
use crate::language::Dialect;
use crate::program::{CheckedTree, Program};
use crate::quads::{self, Quads};
use crate::source::Source;
use crate::{advice, lints, scopes, syntax};

/// Each stage adds what it has to say to `diagnostics`. One that cannot go on returns `None`.
fn translate<'s>(
    source: &'s Source,
    dialect: Dialect,
    diagnostics: &mut Diagnostics,
) -> Option<Quads<'s>> {
    let tree = syntax::parse(source, dialect, diagnostics)?;
    let scopes = scopes::resolve(&tree, diagnostics)?;
    lints::check(&tree, &scopes, diagnostics);
    Some(quads::generate(&tree, scopes))
}

/// Checks a file and, if it has no errors, translates it to quads.
pub fn compile(source: &Source, dialect: Dialect) -> (Option<Program<'_>>, Diagnostics) {
    let mut diagnostics = Diagnostics::new(dialect.edition);
    let quads = translate(source, dialect, &mut diagnostics);
    let hidden = advice::complete(source, dialect, &mut diagnostics);
    diagnostics.append(hidden);
    let program = if diagnostics.has_errors() { None } else { quads.map(Program::new) };
    (program, diagnostics)
}

/// Finds every error and warning.
pub fn check(source: &Source, dialect: Dialect) -> Diagnostics {
    analyse(source, dialect).1
}

/// The same as [`compile`], but it stops short of the quads.
pub fn analyse(source: &Source, dialect: Dialect) -> (Option<CheckedTree<'_>>, Diagnostics) {
    let mut diagnostics = Diagnostics::new(dialect.edition);
    let mut checked = None;
    if let Some(tree) = syntax::parse(source, dialect, &mut diagnostics)
        && let Some(scopes) = scopes::resolve(&tree, &mut diagnostics)
    {
        lints::check(&tree, &scopes, &mut diagnostics);
        checked = Some(CheckedTree { tree, scopes });
    }
    let hidden = advice::complete(source, dialect, &mut diagnostics);
    diagnostics.append(hidden);
    (checked.filter(|_| !diagnostics.has_errors()), diagnostics)
}

/// Finds the lexical and syntax errors, as the course's first assignment does.
pub fn check_syntax(source: &Source, dialect: Dialect) -> Diagnostics {
    let mut diagnostics = Diagnostics::new(dialect.edition);
    syntax::parse(source, dialect, &mut diagnostics);
    advice::complete(source, dialect, &mut diagnostics);
    diagnostics
}
