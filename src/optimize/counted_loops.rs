//! Gives a loop that counts by 1 the cheapest test, and removes the counters that are then unused.
//!
//! After the first round of `while (i < n)`, `i` is at most `n`, so `i <> n` will do. MIPS tests
//! that in one instruction instead of two. Another counter can often be tested in place of `i`,
//! which the textbook calls induction variable elimination.

use super::dead_code;
use super::inner_loops::{CountedLoop, Counter, InnerLoop, inner_loops};
use super::loop_nest::LoopNest;
use super::new_steps::NewSteps;
use crate::flow::graph::Graph;
use crate::flow::mod_ref::ModRef;
use crate::flow::{BasicBlock, BasicBlockId, Exit, Function, Step};
use crate::quads::{Operand, Test};
use crate::scopes::SymbolTable;
use crate::syntax::ast::{Operator, Relation};

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    let Some(nest) = LoopNest::of(function, table, mod_ref) else { return };
    for inner in inner_loops(function, &nest) {
        if let Some(counted) = inner.as_counted(function, &nest) {
            test_at_bottom(function, table, &nest.graph, &inner, &counted);
        }
    }
    function.sort_blocks();
    remove_unused_counters(function, table, mod_ref);
}

/// The header stays, as a test before the loop. The jumps back to it go to a new test instead.
fn test_at_bottom(
    function: &mut Function,
    table: &mut SymbolTable,
    graph: &Graph,
    inner: &InnerLoop,
    counted: &CountedLoop,
) {
    let origin = function.blocks[inner.header].origin;
    let counter = counted.counter.variable;
    let direction = Operand::Constant(counted.direction);
    let mut setup = BasicBlock::jumping_to(counted.body, origin);
    let mut new = NewSteps { table, routine: function.routine, steps: &mut setup.steps, origin };

    // The counter's value when the loop is over.
    let mut end = counted.bound;
    let mut after = counted.after;
    if counted.is_inclusive {
        end = new.compute(end, Operator::Add, direction);
        // If `end` wraps, the loop is endless. So leave through the old test, which keeps it going.
        if counted.may_wrap() {
            after = inner.header;
        }
    }

    let mut test = Test::new(counter, Relation::NotEqual, end);
    if let Some(other) = replacement(function, inner, counted.counter) {
        let distance = new.compute(end, Operator::Subtract, counter.into());
        let scale = new.compute(other.increment, Operator::Multiply, direction);
        let change = new.compute(distance, Operator::Multiply, scale);
        let its_end = new.compute(other.variable.into(), Operator::Add, change);
        test = Test::new(other.variable, Relation::NotEqual, its_end);
    }

    let setup = function.blocks.push(setup);
    let steps = vec![Step::assign(counter, end, origin)];
    let done = function.blocks.push(BasicBlock { steps, exit: Exit::Jump(after), origin });
    let exit = Exit::Branch { test, then: counted.body, otherwise: done };
    let bottom = function.blocks.push(BasicBlock { steps: Vec::new(), exit, origin });
    function.blocks[inner.header].exit.redirect(counted.body, setup);
    for &latch in graph.latches(inner.header) {
        function.blocks[latch].exit.redirect(inner.header, bottom);
    }
}

/// A counter to test instead, if `counter` is read only by its own increment and by the test.
///
/// Its increment must be odd. Then, even if it wraps, it takes no value twice in 2^32 rounds.
fn replacement(function: &Function, inner: &InnerLoop, counter: Counter) -> Option<Counter> {
    if inner.count_reads(function, counter.variable) != 2 {
        return None;
    }
    inner.counters.iter().copied().find(|other| {
        let is_odd = other.increment.constant().is_some_and(|increment| increment % 2 != 0);
        other.variable != counter.variable && other.block == counter.block && is_odd
    })
}

/// `dead_code` keeps such a counter if its variable is also used for something else.
fn remove_unused_counters(function: &mut Function, table: &SymbolTable, mod_ref: &ModRef) {
    let Some(nest) = LoopNest::of(function, table, mod_ref) else { return };
    let graph = &nest.graph;
    let liveness = dead_code::liveness(function, graph, mod_ref);
    for inner in inner_loops(function, &nest) {
        let successors = inner.blocks.iter().flat_map(|&block| graph.successors(block));
        let exits: Vec<BasicBlockId> = successors.filter(|&next| !inner.contains(next)).collect();
        for &Counter { variable, block, .. } in &inner.counters {
            let is_read_later = exits.iter().any(|&exit| liveness.may_be_live_in(exit, variable));
            if !is_read_later && inner.count_reads(function, variable) == 1 {
                function.blocks[block].steps.retain(|step| step.action.written() != Some(variable));
            }
        }
    }
}
