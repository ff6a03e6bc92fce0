//! Drops the check from a division by a counter that starts above 0 and counts up to a bound, as
//! in a search for divisors.
//!
//! With `i <= n` the counter wraps if `n` is the largest integer. A copy of the loop, with its
//! checks, is kept for that case.

use super::inner_loops::{CountedLoop, as_counted, inner_loops};
use super::invariants::Invariants;
use super::loop_copies::LoopCopier;
use crate::flow::loops::with_preheaders;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, Exit, Function, Step};
use crate::quads::{Divisor, Test};
use crate::scopes::SymbolTable;
use crate::syntax::ast::Relation;

/// The largest loop, in quads, in which one check matters.
const LARGEST_LOOP: usize = 30;

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    if !function.has_loop() {
        return;
    }
    let (graph, loops) = with_preheaders(function);
    let invariants = Invariants::new(function, &loops, mod_ref);
    let copier = LoopCopier::new(function, table, mod_ref);
    for inner in inner_loops(function, &loops, &invariants, mod_ref) {
        let Some(counted) = as_counted(function, &inner, &invariants) else { continue };
        let preheader = graph.preheader(inner.header);
        let start = counted.start(&function.blocks[preheader], mod_ref);
        let stays_positive = counted.direction == 1 && start.is_some_and(|start| start > 0);
        let mut steps = inner.blocks.iter().flat_map(|&block| &function.blocks[block].steps);
        let pays = steps.any(|step| checks_counter(step, &counted))
            && inner.size(function) <= LARGEST_LOOP;
        if !stays_positive || !pays {
            continue;
        }

        if counted.may_wrap() {
            let test = Test::new(counted.bound, Relation::Equal, i32::MAX);
            let then = copier.copy(function, table, &inner).header;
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
