//! Drops the check from a division by a counter that starts above 0 and counts up to a bound, as
//! in a search for divisors.
//!
//! With `i <= n` the counter wraps if `n` is the largest integer. A copy of the loop, with its
//! checks, is kept for that case.

use super::inner_loops::{CountedLoop, InnerLoop, as_counted, inner_loops};
use super::invariants::Invariants;
use super::jumps::constant_just_set;
use crate::flow::loops::with_preheaders;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlockId, Exit, Function, Step};
use crate::quads::{Divisor, Test};
use crate::scopes::SymbolTable;
use crate::syntax::ast::Relation;

/// The largest loop, in quads, in which one check matters.
const LARGEST_LOOP: usize = 30;

/// How far back from the loop to look for the counter's first value.
const MOST_STEPS_SEARCHED: usize = 32;

pub fn run(function: &mut Function, _: &mut SymbolTable, mod_ref: &ModRef) {
    if !function.has_loop() {
        return;
    }
    let (graph, loops) = with_preheaders(function);
    let invariants = Invariants::new(function, &loops, mod_ref);
    for inner in inner_loops(function, &loops, &invariants, mod_ref) {
        let Some(counted) = as_counted(function, &inner, &invariants) else { continue };
        let preheader = graph.preheader(inner.header);
        let before = &function.blocks[preheader];
        let start =
            constant_just_set(before, counted.counter.variable, MOST_STEPS_SEARCHED, mod_ref);
        let stays_positive = counted.direction == 1 && start.is_some_and(|start| start > 0);
        let steps = || inner.blocks.iter().flat_map(|&block| &function.blocks[block].steps);
        let pays = steps().any(|step| checks_counter(step, &counted))
            && steps().count() + inner.blocks.len() <= LARGEST_LOOP;
        if !stays_positive || !pays {
            continue;
        }

        if counted.may_wrap() {
            let test = Test::new(counted.bound, Relation::Equal, i32::MAX);
            let then = copy_loop(function, &inner);
            function.blocks[preheader].exit = Exit::Branch { test, then, otherwise: inner.header };
        }
        for &block in &inner.blocks {
            for step in &mut function.blocks[block].steps {
                if checks_counter(step, &counted)
                    && let Action::Arithmetic(division) = &mut step.action
                {
                    division.divisor = Divisor::Positive;
                }
            }
        }
    }
    function.sort_blocks();
}

fn checks_counter(step: &Step, counted: &CountedLoop) -> bool {
    let Action::Arithmetic(arithmetic) = step.action else { return false };
    arithmetic.may_stop() && arithmetic.right == counted.counter.variable.into()
}

/// Returns the header of the copy.
fn copy_loop(function: &mut Function, inner: &InnerLoop) -> BasicBlockId {
    let first = function.blocks.len();
    let copy_of = |block: BasicBlockId| match inner.blocks.binary_search(&block) {
        Ok(place) => BasicBlockId::new(first + place),
        Err(_) => block,
    };
    for &block in &inner.blocks {
        let mut copy = function.blocks[block].clone();
        copy.exit.change_targets(copy_of);
        function.blocks.push(copy);
    }
    copy_of(inner.header)
}
