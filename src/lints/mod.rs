//! Warnings about valid programs that are probably wrong. Each fires only when it is sure.

mod flow;
mod messages;
mod variables;

use crate::diagnostics::Diagnostics;
use crate::scopes::Meanings;
use crate::syntax::Tree;

/// The program has no semantic errors.
pub fn check(tree: &Tree, meanings: &Meanings, diagnostics: &mut Diagnostics) {
    variables::check(tree, meanings, diagnostics);
    flow::check(tree, meanings, diagnostics);
}
