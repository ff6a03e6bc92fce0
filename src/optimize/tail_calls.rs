//! Turns a subprogram's last call to itself into a jump to its start.
//!
//! `return (n * f(in n - 1))` counts too: wrapping sums and products can be taken in any order, so
//! the factors are gathered on the way down, and applied to whatever is returned in the end.

use rustc_hash::FxHashSet;

use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, Block, BlockId, Call, ENTRY, Exit, Function, Step};
use crate::quads::{Argument, Arithmetic, Operand};
use crate::scopes::{SymbolTable, VariableId};
use crate::syntax::ast::Operator;

struct TailCall {
    block: BlockId,
    index: usize,
    /// What the block's last step does to the call's result.
    pending: Option<(Operator, Operand)>,
}

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    let routine = function.routine;
    let parameters = table.routines[routine].parameters.clone();
    let mut calls: Vec<TailCall> = function
        .blocks
        .ids()
        .filter_map(|block| find(function, block, &parameters, mod_ref))
        .collect();
    let operator = calls.iter().find_map(|call| call.pending).map(|(operator, _)| operator);
    calls.retain(|call| call.pending.is_none_or(|pending| Some(pending.0) == operator));
    if calls.is_empty() {
        return;
    }

    let (depth, origin) = (table.add_temporary(routine), table.routines[routine].name.span.start);
    let gathered = operator.map(|operator| (operator, table.add_temporary(routine)));
    let start = BlockId::new(function.blocks.len());
    for call in calls {
        let block = &mut function.blocks[call.block];
        let Step { action: Action::Call(arguments), origin } = block.steps.remove(call.index)
        else {
            continue;
        };
        // The steps after the call stay, so the arguments are read before them and set after them.
        let after_call = &block.steps[call.index..];
        let (reads, writes) = pass_arguments(&arguments, &parameters, origin, after_call, table);
        if let (Some((_, operand)), Some((operator, total))) = (call.pending, gathered) {
            block.steps.pop();
            block.steps.push(arithmetic(operator, total, operand, total, origin));
        }
        block.steps.splice(call.index..call.index, reads);
        block.steps.extend(writes);
        block.steps.push(Step { action: Action::Deepen(depth), origin });
        block.exit = Exit::Jump(start);
    }

    let mut entry = Block::jumping_to(start, origin);
    entry.steps.push(Step::assign(depth, Operand::Constant(0), origin));
    if let Some((operator, total)) = gathered {
        entry.steps.push(Step::assign(
            total,
            Operand::Constant((operator == Operator::Multiply).into()),
            origin,
        ));
        for block in function.blocks.values_mut() {
            if let Exit::Return(Some(value)) = block.exit {
                let result = table.add_temporary(routine);
                block.steps.push(arithmetic(operator, total, value, result, block.origin));
                block.exit = Exit::Return(Some(result.into()));
            }
        }
    }
    let old_entry = std::mem::replace(&mut function.blocks[ENTRY], entry);
    function.blocks.push(old_entry);
    function.sort_blocks();
}

fn arithmetic(
    operator: Operator,
    left: VariableId,
    right: Operand,
    to: VariableId,
    origin: u32,
) -> Step {
    Step { action: Action::Arithmetic(Arithmetic::new(operator, left.into(), right, to)), origin }
}

/// Returns the steps that read the arguments, and those that set the parameters.
///
/// Each value goes through a temporary, since it may read a parameter that another argument
/// replaces, or that one of the steps `after_call` changes.
fn pass_arguments(
    call: &Call,
    parameters: &[VariableId],
    origin: u32,
    after_call: &[Step],
    table: &mut SymbolTable,
) -> (Vec<Step>, Vec<Step>) {
    let changed: FxHashSet<VariableId> =
        after_call.iter().filter_map(|step| step.action.written()).collect();
    let mut reads = Vec::new();
    let mut writes = Vec::new();
    for (&argument, &parameter) in call.arguments.iter().zip(parameters) {
        let Argument::Value(value) = argument else { continue };
        let stays_the_same = value == parameter.into() && !changed.contains(&parameter);
        if !stays_the_same {
            let temporary = table.add_temporary(call.callee);
            reads.push(Step::assign(temporary, value, origin));
            writes.push(Step::assign(parameter, temporary, origin));
        }
    }
    (reads, writes)
}

fn find(
    function: &Function,
    id: BlockId,
    parameters: &[VariableId],
    mod_ref: &ModRef,
) -> Option<TailCall> {
    let block = &function.blocks[id];
    let Exit::Return(returned) = block.exit else { return None };
    let index = block.steps.iter().rposition(|step| step.action.call().is_some())?;
    let call = block.steps[index].action.call().filter(|call| call.callee == function.routine)?;
    // The frame is used again, so a reference must be the one that it already holds.
    let keeps_references = call.arguments.iter().zip(parameters).all(|(argument, &parameter)| {
        matches!(argument, Argument::Value(_)) || *argument == Argument::Reference(parameter)
    });
    let result = call.result.map(Operand::Variable);
    let is_private = |variable: VariableId| mod_ref.is_private(variable);
    let is_independent =
        |variable: VariableId| is_private(variable) && Some(variable) != call.result;

    let (between, pending) = match block.steps[index + 1..].split_last() {
        None if returned == result => (&[][..], None),
        Some((Step { action: Action::Arithmetic(last), .. }, between))
            if returned == Some(last.to.into())
                && is_private(last.to)
                && last.operator.commutes() =>
        {
            let other = if Some(last.left) == result {
                last.right
            } else if Some(last.right) == result {
                last.left
            } else {
                return None;
            };
            (between, Some((last.operator, other)))
        }
        _ => return None,
    };
    let can_run_first = |step: &Step| {
        step.action.is_pure()
            && step.action.reads().chain(step.action.written()).all(is_independent)
    };
    let is_safe = keeps_references
        && call.result.is_none_or(is_private)
        && between.iter().all(can_run_first)
        && pending.and_then(|(_, other)| other.variable()).is_none_or(is_independent);
    is_safe.then_some(TailCall { block: id, index, pending })
}
