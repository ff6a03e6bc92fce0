//! Unrolls a loop completely, if it has a few rounds and their number is a constant.

use super::inner_loops::{InnerLoop, inner_loops};
use super::loop_nest::LoopNest;
use super::{dead_code, jumps, values};
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, Exit, Function};
use crate::scopes::{MAIN, SymbolTable};

/// The most quads in all the rounds of one loop.
const LARGEST: usize = 400;

/// How many quads one function may gain, beyond its own size.
const SPARE_BUDGET: usize = 400;

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    // Each copy might need a place of its own in every frame of a recursion.
    if mod_ref.may_recurse(function.routine) {
        return;
    }
    let Some(nest) = LoopNest::of(function, table, mod_ref) else { return };
    let mut budget = SPARE_BUDGET + function.size();
    let mut has_unrolled = false;
    for inner in inner_loops(function, &nest) {
        let preheader = nest.graph.preheader(inner.header);
        let runs_only_once = function.routine == MAIN && nest.loops().weight(preheader) == 1;
        let most_rounds = budget.min(LARGEST) / inner.size(function);
        if !runs_only_once
            && let Some(first) = nest.first_test(function, inner.header)
            && let Some(rounds) = count_rounds(function, &nest, &inner, most_rounds)
        {
            has_unrolled = true;
            budget -= rounds * inner.size(function);
            // From the last round, so that each knows where the next one starts.
            let mut next = first.after;
            for _ in 0..rounds {
                let copies = nest.usage.copy_loop(function, table, &inner.blocks);
                let header = copies[&inner.header];
                for &copy in copies.values() {
                    function.blocks[copy].exit.redirect(header, next);
                }
                function.blocks[header].exit = Exit::Jump(copies[&first.body]);
                next = header;
            }
            function.blocks[preheader].exit = Exit::Jump(next);
        }
    }

    if has_unrolled {
        // The counter is now a constant in each round. The passes for loops need to see that.
        function.sort_blocks();
        values::run(function, table, mod_ref);
        dead_code::run(function, table, mod_ref);
        jumps::run(function, table, mod_ref);
    }
}

/// Follows the variable that the header tests from round to round, if each round changes it just
/// once, by a constant. `None` if that is not so, or if there are more than `most` rounds.
fn count_rounds(
    function: &Function,
    nest: &LoopNest,
    inner: &InnerLoop,
    most: usize,
) -> Option<usize> {
    let test = nest.first_test(function, inner.header)?.test;
    let bound = test.right.constant()?;
    let mut value = nest.start_of(function, inner.header, test.left)?;
    let (block, step) = inner.only_write_of(function, test.left.variable()?)?;
    let Action::Arithmetic(update) = step.action else { return None };
    let is_bare_test = function.blocks[inner.header].steps.is_empty();
    if !is_bare_test || update.left != test.left || !nest.runs_in_whole_rounds(inner.header, block)
    {
        return None;
    }
    for rounds in 0..=most {
        if !test.relation.holds(value, bound) {
            return Some(rounds);
        }
        value = update.operator.apply(value, update.right.constant()?)?;
    }
    None
}
