//! Strength reduction. A value such as `a + i * b`, where `i` is a loop's counter and the loop
//! changes neither `a` nor `b`, gets a counter of its own, which goes up by `b` whenever `i` does.
//!
//! This is exact even where the arithmetic wraps. The old steps are left to `dead_code`.

use rustc_hash::FxHashMap;

use super::inner_loops::{Counter, InnerLoop, inner_loops};
use super::loop_nest::LoopNest;
use super::new_steps::NewSteps;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlockId, Function, Step};
use crate::quads::{Arithmetic, Operand};
use crate::scopes::SymbolTable;
use crate::syntax::ast::Operator;

/// The most counters that are made from one. Each takes a register, and its increment may too.
const MOST_NEW_COUNTERS: usize = 4;

/// A step that computes a linear function of the counter, from the counter and earlier such steps.
struct Derived {
    arithmetic: Arithmetic,
    block: BasicBlockId,
    index: usize,
    /// How many steps can go if this one does.
    cost: u32,
    /// How many reads of its result are not by derived steps.
    other_reads: u32,
}

/// A linear function of the counter: its value before the loop, and what each increment adds.
#[derive(Clone, Copy)]
struct Linear {
    start: Operand,
    increment: Operand,
}

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    let Some(nest) = LoopNest::of(function, table, mod_ref) else { return };
    for inner in inner_loops(function, &nest) {
        let always_runs = |block| nest.is_sure_to_run(inner.header, block);
        let mut setup = None;
        for &counter in &inner.counters {
            let derived = derived_steps(function, &nest, &inner, counter);
            let can_go = has_no_other_use(function, &inner, counter, &derived);
            let chosen = choose(&derived, can_go, always_runs);
            if chosen.is_empty() {
                continue;
            }
            let setup = *setup.get_or_insert_with(|| {
                let needs_guard = !nest.is_sure_to_start(function, inner.header);
                if needs_guard && nest.can_guard(function, inner.header) {
                    nest.guard(function, table, inner.header)
                } else {
                    nest.graph.preheader(inner.header)
                }
            });
            let linear = compute_before_loop(function, table, setup, counter, &derived);
            let chosen = chosen.into_iter().map(|place| (&derived[place], linear[place]));
            add_counters(function, table, setup, counter, chosen);
        }
    }
    function.sort_blocks();
}

fn derived_steps(
    function: &Function,
    nest: &LoopNest,
    inner: &InnerLoop,
    counter: Counter,
) -> Vec<Derived> {
    let mut derived: Vec<Derived> = Vec::new();
    for &block in &inner.blocks {
        // The results that come from the counter's present value, with their places in `derived`.
        let mut current: FxHashMap<Operand, usize> = FxHashMap::default();
        for (index, step) in function.blocks[block].steps.iter().enumerate() {
            let Action::Arithmetic(arithmetic) = step.action else { continue };
            let to = arithmetic.to;
            if to == counter.variable {
                current.clear();
                continue;
            }
            let is_linear =
                |operand| operand == counter.variable.into() || current.contains_key(&operand);
            let is_invariant = |operand| nest.is_invariant(inner.header, operand);
            if !stays_linear(arithmetic, is_invariant, is_linear) {
                continue;
            }

            let mut cost = 1;
            for operand in [arithmetic.left, arithmetic.right] {
                if let Some(&place) = current.get(&operand) {
                    let earlier = &mut derived[place];
                    earlier.other_reads -= 1;
                    if earlier.other_reads == 0 {
                        cost += earlier.cost;
                    }
                }
            }
            // A variable that is set elsewhere too counts as read, and nothing is derived from it.
            let mut other_reads = 1;
            if nest.usage.is_set_once(to) {
                other_reads = nest.usage.reads_of(to);
                current.insert(to.into(), derived.len());
            }
            derived.push(Derived { arithmetic, block, index, cost, other_reads });
        }
    }
    derived
}

fn stays_linear(
    Arithmetic { operator, left, right, .. }: Arithmetic,
    is_invariant: impl Fn(Operand) -> bool,
    is_linear: impl Fn(Operand) -> bool,
) -> bool {
    let is_one_of_each =
        (is_linear(left) && is_invariant(right)) || (is_invariant(left) && is_linear(right));
    match operator {
        Operator::Add | Operator::Subtract => {
            is_one_of_each || (is_linear(left) && is_linear(right))
        }
        _ => operator == Operator::Multiply && is_one_of_each,
    }
}

/// Whether the loop reads the counter only to increment it, to test it, and in derived steps.
fn has_no_other_use(
    function: &Function,
    inner: &InnerLoop,
    counter: Counter,
    derived: &[Derived],
) -> bool {
    let mut operands: Vec<Operand> = Vec::new();
    operands.extend(function.blocks[inner.header].exit.reads().map(Operand::Variable));
    for step in derived {
        operands.extend([step.arithmetic.left, step.arithmetic.right]);
    }
    operands.retain(|&operand| operand == counter.variable.into());
    inner.count_reads(function, counter.variable) == operands.len() + 1
}

/// The places of the derived steps that are worth a counter. Each costs one addition in every round.
fn choose(
    derived: &[Derived],
    can_counter_go: bool,
    always_runs: impl Fn(BasicBlockId) -> bool,
) -> Vec<usize> {
    // A step that may be skipped is taken to run in half of the rounds.
    let saved_in_two_rounds = |place: usize| {
        let runs = if always_runs(derived[place].block) { 2 } else { 1 };
        runs * derived[place].cost as i32 - 2
    };
    let mut chosen: Vec<usize> = (0..derived.len()).collect();
    chosen.retain(|&place| derived[place].other_reads > 0);
    let is_all_worth_it = can_counter_go
        && chosen.len() <= MOST_NEW_COUNTERS
        && chosen.iter().all(|&place| saved_in_two_rounds(place) >= 0);
    if !is_all_worth_it {
        chosen.retain(|&place| saved_in_two_rounds(place) > 0);
        chosen.truncate(MOST_NEW_COUNTERS);
    }
    chosen
}

/// Adds steps to the preheader that give the start and the increment of each derived value.
fn compute_before_loop(
    function: &mut Function,
    table: &mut SymbolTable,
    preheader: BasicBlockId,
    counter: Counter,
    derived: &[Derived],
) -> Vec<Linear> {
    let block = &mut function.blocks[preheader];
    let origin = block.origin;
    let mut new = NewSteps { table, routine: function.routine, steps: &mut block.steps, origin };
    let mut known: FxHashMap<Operand, Linear> = FxHashMap::default();
    let mut results = Vec::new();
    let start = counter.variable.into();
    known.insert(start, Linear { start, increment: counter.increment });
    for step in derived {
        let Arithmetic { operator, left, right, to, .. } = step.arithmetic;
        let linear = |operand: Operand| {
            let invariant = Linear { start: operand, increment: Operand::Constant(0) };
            known.get(&operand).copied().unwrap_or(invariant)
        };
        let start = new.compute(linear(left).start, operator, linear(right).start);
        let increment = if operator != Operator::Multiply {
            new.compute(linear(left).increment, operator, linear(right).increment)
        } else if known.contains_key(&left) {
            new.compute(linear(left).increment, operator, right)
        } else {
            new.compute(linear(right).increment, operator, left)
        };
        known.insert(to.into(), Linear { start, increment });
        results.push(Linear { start, increment });
    }
    results
}

fn add_counters<'a>(
    function: &mut Function,
    table: &mut SymbolTable,
    preheader: BasicBlockId,
    counter: Counter,
    chosen: impl Iterator<Item = (&'a Derived, Linear)>,
) {
    let mut increments = Vec::new();
    for (derived, Linear { start, increment }) in chosen {
        let result = derived.arithmetic.to;
        let variable = table.add_temporary(function.routine);
        let step = &mut function.blocks[derived.block].steps[derived.index];
        let origin = step.origin;
        *step = Step::assign(result, variable, origin);
        function.blocks[preheader].steps.push(Step::assign(variable, start, origin));
        increments.push(Step::arithmetic(variable, variable, Operator::Add, increment, origin));
    }
    let steps = &mut function.blocks[counter.block].steps;
    if let Some(at) = steps.iter().position(|step| step.action.written() == Some(counter.variable))
    {
        steps.splice(at..at, increments);
    }
}
