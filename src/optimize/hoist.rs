//! Moves what a loop computes the same on every round to just before the loop.
//!
//! A step must not run more often there than it did. So one from the body goes behind a copy of the
//! loop's first test, and of those that a round may skip, only a few are moved.

use super::loop_nest::LoopNest;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlockId, Function, Step};
use crate::scopes::SymbolTable;

/// The most steps that one run moves out of one loop though they might never have run.
const MOST_SPECULATED: usize = 4;

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    let Some(mut nest) = LoopNest::of(function, table, mod_ref) else { return };
    // Inner loops come first, so that a step can leave one loop after another.
    for (header, blocks) in nest.own_blocks.clone().into_iter().rev() {
        let preheader = nest.graph.preheader(header);
        let of_header = take_invariant(function, &mut nest, header, usize::MAX);
        function.blocks[preheader].steps.extend(of_header);

        let is_sure_to_start = nest.is_sure_to_start(function, header);
        let can_guard = !is_sure_to_start && nest.can_guard(function, header);
        // In a recursion, each result would also have to be saved round the calls.
        let mut room = if mod_ref.may_recurse(function.routine) { 0 } else { MOST_SPECULATED };
        let mut hoisted = Vec::new();
        for &block in &blocks[1..] {
            if (is_sure_to_start || can_guard) && nest.is_sure_to_run(header, block) {
                hoisted.extend(take_invariant(function, &mut nest, block, usize::MAX));
            } else {
                let speculated = take_invariant(function, &mut nest, block, room);
                room -= speculated.len();
                hoisted.extend(speculated);
            }
        }
        let mut home = preheader;
        // For a single step, the test would cost as much as it could save.
        if can_guard && hoisted.len() > 1 {
            home = nest.guard(function, table, header);
        }
        function.blocks[home].steps.extend(hoisted);
    }
    function.sort_blocks();
}

/// Takes from a block up to `most` steps that give the same result in every round of its loop.
fn take_invariant(
    function: &mut Function,
    nest: &mut LoopNest,
    block: BasicBlockId,
    most: usize,
) -> Vec<Step> {
    let mut taken = Vec::new();
    let Some(header) = nest.loops().innermost(block) else { return taken };
    for step in std::mem::take(&mut function.blocks[block].steps) {
        // With one write, which comes before every read, it does no harm to write it sooner.
        if taken.len() < most
            && let Some(result) = step.action.written()
            && nest.usage.is_set_once(result)
            && can_run_anywhere(&step.action)
            && step.action.reads().all(|read| nest.is_invariant(header, read))
        {
            nest.invariants.note_move(result, block, nest.graph.preheader(header));
            taken.push(step);
        } else {
            function.blocks[block].steps.push(step);
        }
    }
    taken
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
