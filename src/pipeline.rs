//! The stages in order, from a source to its quads.

use std::io::{self, Write};

use crate::codegen::{self, Target};
use crate::diagnostics::Diagnostics;
use crate::language::Dialect;
use crate::program::Program;
use crate::quads::{self, Parts, Quads};
use crate::scopes::Scopes;
use crate::source::Source;
use crate::syntax::Tree;
use crate::{advice, lints, scopes, syntax};

/// A program whose names are right, which has no quads yet.
pub struct CheckedTree<'s> {
    tree: Tree<'s>,
    scopes: Scopes,
}

/// Each stage adds what it has to say to `diagnostics`. One that cannot go on returns `None`.
fn front_end<'s>(
    source: &'s Source,
    dialect: Dialect,
    diagnostics: &mut Diagnostics,
) -> Option<CheckedTree<'s>> {
    let tree = syntax::parse(source, dialect, diagnostics)?;
    let scopes = scopes::resolve(&tree, diagnostics)?;
    lints::check(&tree, &scopes, diagnostics);
    Some(CheckedTree { tree, scopes })
}

impl<'s> CheckedTree<'s> {
    fn translate(self, parts: Option<Parts>) -> Quads<'s> {
        quads::generate(&self.tree, self.scopes, parts)
    }

    /// Writes the same assembly as [`Program::write`], in less memory.
    pub fn write_assembly(self, target: Target, out: &mut dyn Write) -> io::Result<Diagnostics> {
        codegen::write_in_parts(|parts| self.translate(Some(parts)), target, out)
    }
}

/// Checks a file and, if it has no errors, translates it to quads.
pub fn compile(source: &Source, dialect: Dialect) -> (Option<Program<'_>>, Diagnostics) {
    let (checked, diagnostics) = analyse(source, dialect);
    (checked.map(|checked| Program::new(checked.translate(None))), diagnostics)
}

/// Finds every error and warning.
pub fn check(source: &Source, dialect: Dialect) -> Diagnostics {
    analyse(source, dialect).1
}

/// The same as [`compile`], but it stops short of the quads.
pub fn analyse(source: &Source, dialect: Dialect) -> (Option<CheckedTree<'_>>, Diagnostics) {
    let mut diagnostics = Diagnostics::new(dialect.edition);
    let checked = front_end(source, dialect, &mut diagnostics);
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
