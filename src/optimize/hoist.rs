//! Moves what a loop computes the same on every round to just before the loop.

use super::invariants::Invariants;
use super::set_once::variables_set_once;
use crate::flow::loops::with_preheaders;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, Function};
use crate::scopes::SymbolTable;

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    if !function.has_loop() {
        return;
    }
    let (graph, loops) = with_preheaders(function);
    let mut invariants = Invariants::new(function, &loops, mod_ref);
    // With one write, which comes before every read, it does no harm to write it sooner.
    let set_once = variables_set_once(function, table, mod_ref);

    for id in graph.blocks() {
        for step in std::mem::take(&mut function.blocks[id].steps) {
            let mut home = id;
            if let Some(result) = step.action.written()
                && set_once.contains(&result)
                && can_run_anywhere(&step.action)
            {
                for header in loops.around(id) {
                    if !step.action.reads().all(|read| invariants.is_invariant(header, read)) {
                        break;
                    }
                    invariants.note_hoisted(header, result);
                    home = graph.preheader(header);
                }
            }
            function.blocks[home].steps.push(step);
        }
    }
}

/// A division moves only if its divisor is a constant other than 0. A variable may be nonzero
/// only because of a test inside the loop.
fn can_run_anywhere(action: &Action) -> bool {
    match action {
        Action::Arithmetic(arithmetic) if arithmetic.operator.divides() => {
            arithmetic.right.constant().is_some_and(|divisor| divisor != 0)
        }
        _ => action.is_pure(),
    }
}
