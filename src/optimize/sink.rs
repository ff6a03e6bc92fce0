//! Puts off a copy, or the addition of a constant, until its result is needed.
//!
//! A path that does not need the result then skips it. And the operand is often dead by then, so
//! that the two can share a register.

use super::dead_code;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BlockId, Function, Step};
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
            // After a call, it would need its operand saved, instead of its result.
            let is_barrier = step.action.call().is_some() || waiting.len() == MOST_WAITING;
            let is_due = |earlier: &Step| is_barrier || conflicts(&earlier.action, &step.action);
            release(&mut waiting, is_due, &mut block.steps);
            if can_wait(&step.action, mod_ref) { &mut waiting } else { &mut block.steps }
                .push(step);
        }

        let exit = block.exit;
        let only_reader = |result: VariableId| {
            let mut readers =
                exit.successors().filter(|&next| liveness.may_be_live_in(next, result));
            readers.next().filter(|&reader| {
                readers.next().is_none()
                    && graph.predecessors(reader).len() == 1
                    && exit.reads().all(|read| read != result)
            })
        };
        let home = |step: &Step| -> Option<BlockId> { only_reader(step.action.written()?) };
        let onward = waiting.iter().rev().find_map(home);
        release(&mut waiting, |step| onward.is_none() || home(step) != onward, &mut block.steps);
        if let Some(onward) = onward {
            function.blocks[onward].steps.splice(..0, waiting);
        }
    }
}

fn can_wait(action: &Action, mod_ref: &ModRef) -> bool {
    let is_cheap = match action {
        Action::Assign { .. } => true,
        Action::Arithmetic(sum) => sum.operator == Operator::Add && sum.right.constant().is_some(),
        _ => false,
    };
    is_cheap && action.reads().chain(action.written()).all(|variable| mod_ref.is_private(variable))
}

/// Whether the order of the two matters.
fn conflicts(one: &Action, other: &Action) -> bool {
    let affects = |writer: &Action, user: &Action| {
        user.reads().chain(user.written()).any(|used| Some(used) == writer.written())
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
