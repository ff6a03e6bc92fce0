//! Warnings about valid programs that are probably wrong. Each fires only when it is sure.

mod bodies;
mod flow;
mod messages;
mod variables;

use crate::diagnostics::Diagnostics;
use crate::scopes::Meanings;
use crate::syntax::Tree;

/// The program has no semantic errors.
pub fn check(text: &str, tree: &Tree, meanings: &Meanings, diagnostics: &mut Diagnostics) {
    variables::check(tree, meanings, diagnostics);
    flow::check(tree, meanings, diagnostics);
    bodies::check(text, &tree.ast, meanings, diagnostics);
}
