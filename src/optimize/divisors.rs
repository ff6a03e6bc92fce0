//! Takes the checks of divisors out of a loop. A test before the loop shows that they cannot fail,
//! and if it does not, a copy of the loop runs instead, which keeps them.
//!
//! A divisor that the loop never changes is tested once. A counter that starts above 0 and counts
//! up, as in a search for divisors, is safe unless its bound lets it wrap.

use super::inner_loops::{InnerLoop, inner_loops};
use super::loop_nest::LoopNest;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlock, Exit, Function};
use crate::quads::{Divisor, Operand, Test};
use crate::scopes::SymbolTable;
use crate::syntax::ast::Relation;

/// The largest loop, in quads, in which one check matters.
const LARGEST_LOOP: usize = 60;

/// The most tests before one loop, which might have no round to pay for them.
const MOST_TESTS: usize = 2;

/// That a divisor is above 0 in every round.
struct Promise {
    divisor: Operand,
    /// Unless this holds before the loop.
    exception: Option<Test>,
}

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    let Some(nest) = LoopNest::of(function, table, mod_ref) else { return };
    for inner in inner_loops(function, &nest) {
        if inner.size(function) > LARGEST_LOOP {
            continue;
        }
        let mut promises = Vec::new();
        for divisor in checked_divisors(function, &inner) {
            promises.extend(promise_of(divisor, function, &nest, &inner));
        }
        promises.truncate(MOST_TESTS);

        let preheader = nest.graph.preheader(inner.header);
        let origin = function.blocks[preheader].origin;
        let mut checked_copy = None;
        for test in promises.iter().filter_map(|promise| promise.exception) {
            let then = *checked_copy.get_or_insert_with(|| {
                nest.usage.copy_loop(function, table, &inner.blocks)[&inner.header]
            });
            let exit = function.blocks[preheader].exit;
            let otherwise = function.blocks.push(BasicBlock { steps: Vec::new(), exit, origin });
            function.blocks[preheader].exit = Exit::Branch { test, then, otherwise };
        }
        for promise in promises {
            drop_checks(function, &inner, promise.divisor);
        }
    }
    function.sort_blocks();
}

fn checked_divisors(function: &Function, inner: &InnerLoop) -> Vec<Operand> {
    let mut divisors = Vec::new();
    for &block in &inner.blocks {
        for step in &function.blocks[block].steps {
            if let Action::Arithmetic(arithmetic) = step.action
                && arithmetic.operator.divides()
                && arithmetic.divisor != Divisor::Positive
                && !divisors.contains(&arithmetic.right)
            {
                divisors.push(arithmetic.right);
            }
        }
    }
    divisors
}

fn promise_of(
    divisor: Operand,
    function: &Function,
    nest: &LoopNest,
    inner: &InnerLoop,
) -> Option<Promise> {
    if nest.is_invariant(inner.header, divisor.variable()?) {
        let exception = Some(Test::new(divisor, Relation::AtMost, 0));
        return Some(Promise { divisor, exception });
    }
    let counted = inner.as_counted(function, nest)?;
    let start = nest.start_of(function, inner.header, divisor)?;
    if divisor != counted.counter.variable.into() || counted.direction != 1 || start <= 0 {
        return None;
    }
    let exception = counted.may_wrap().then(|| Test::new(counted.bound, Relation::Equal, i32::MAX));
    Some(Promise { divisor, exception })
}

fn drop_checks(function: &mut Function, inner: &InnerLoop, divisor: Operand) {
    for &block in &inner.blocks {
        for step in &mut function.blocks[block].steps {
            if let Action::Arithmetic(division) = &mut step.action
                && division.operator.divides()
                && division.right == divisor
            {
                division.divisor = Divisor::Positive;
            }
        }
    }
}
