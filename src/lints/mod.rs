//! Warnings about valid programs that are probably wrong. Each fires only when it is sure.

mod evaluate;
mod flow;
mod layout;
mod loops;
mod mentions;
mod messages;
mod returns;
mod unset;
mod unused;

pub use layout::check as check_layout;

use crate::diagnostics::Diagnostics;
use crate::parallel;
use crate::scopes::Scopes;
use crate::syntax::Tree;

type Lint = fn(&Tree, &Scopes, &mut Diagnostics);

const LINTS: [Lint; 4] = [layout_and_loops, unset::check, unused::check, flow::check];

/// A loop whose body is not what it looks like gets only the warning about that.
fn layout_and_loops(tree: &Tree, scopes: &Scopes, diagnostics: &mut Diagnostics) {
    let reported = layout::check(tree, scopes, diagnostics);
    loops::check(tree, scopes, &reported, diagnostics);
}

pub fn check(tree: &Tree, scopes: &Scopes, diagnostics: &mut Diagnostics) {
    let run = |lint: Lint| {
        let mut warnings = diagnostics.with_same_edition();
        lint(tree, scopes, &mut warnings);
        warnings
    };
    for warnings in parallel::map_for(tree.source.text().len(), LINTS.to_vec(), run) {
        diagnostics.append(warnings);
    }
}
