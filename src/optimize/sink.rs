//! Puts off a copy, or the addition of a constant, until its result is needed.
//!
//! A path that does not need the result then skips it. And the operand is often dead by then, so
//! that the two can share a register.

use super::dead_code;
use crate::flow::graph::Graph;
use crate::flow::liveness::Liveness;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlockId, Exit, Function, Step};
use crate::scopes::{SymbolTable, VariableId};
use crate::syntax::ast::Operator;

/// Each step is checked against all that wait, so this keeps the time linear.
const MOST_WAITING: usize = 8;

pub fn run(function: &mut Function, _: &mut SymbolTable, mod_ref: &ModRef) {
    let graph = function.graph();
    let liveness = dead_code::liveness(function, &graph, mod_ref);
    for id in graph.blocks() {
        let block = &mut function.blocks[id];
        let mut waiting: Vec<Step> = Vec::new();
        for step in std::mem::take(&mut block.steps) {
            // A step that waited past a call would only need its operand saved instead of its result.
            let is_barrier = step.action.call().is_some() || waiting.len() == MOST_WAITING;
            let is_due = |earlier: &Step| is_barrier || conflicts(&earlier.action, &step.action);
            release(&mut waiting, is_due, &mut block.steps);
            if can_wait(&step.action, mod_ref) {
                waiting.push(step);
            } else {
                block.steps.push(step);
            }
        }

        // The steps that still wait can move on together to one successor.
        let exit = block.exit;
        let home = |step: &Step| only_reader(step.action.written()?, exit, &graph, &liveness);
        let Some(onward) = waiting.iter().rev().find_map(home) else {
            block.steps.extend(waiting);
            continue;
        };
        release(&mut waiting, |step| home(step) != Some(onward), &mut block.steps);
        function.blocks[onward].prepend(waiting);
    }
}

/// The one successor that needs `result`, if no other block leads to it.
fn only_reader(
    result: VariableId,
    exit: Exit,
    graph: &Graph,
    liveness: &Liveness<VariableId>,
) -> Option<BasicBlockId> {
    let mut readers = exit.successors().filter(|&next| liveness.may_be_live_in(next, result));
    let reader = readers.next()?;
    let has_other_reader = readers.next().is_some() || exit.reads().any(|read| read == result);
    let has_other_way_in = graph.predecessors(reader).len() > 1;
    if has_other_reader || has_other_way_in { None } else { Some(reader) }
}

fn can_wait(action: &Action, mod_ref: &ModRef) -> bool {
    let is_cheap = match action {
        Action::Assign { .. } => true,
        Action::Arithmetic(sum) => sum.operator == Operator::Add && sum.right.constant().is_some(),
        _ => false,
    };
    is_cheap && action.variables().all(|variable| mod_ref.is_private(variable))
}

/// Whether the order of the two matters.
fn conflicts(one: &Action, other: &Action) -> bool {
    let affects = |writer: &Action, user: &Action| {
        user.variables().any(|used| Some(used) == writer.written())
    };
    affects(one, other) || affects(other, one)
}

/// Moves to `steps` those that are due, and those that must come before them.
fn release(waiting: &mut Vec<Step>, is_due: impl Fn(&Step) -> bool, steps: &mut Vec<Step>) {
    let start = steps.len();
    for index in (0..waiting.len()).rev() {
        let step = &waiting[index];
        if is_due(step) || steps[start..].iter().any(|due| conflicts(&step.action, &due.action)) {
            steps.push(waiting.remove(index));
        }
    }
    steps[start..].reverse();
}
