//! Turns a subprogram's last call to itself into a jump to its start.
//!
//! `return (n * f(in n - 1))` counts too: wrapping sums and products can be taken in any order, so
//! the factors are gathered in an accumulator on the way down, and applied to the final result.

use rustc_hash::FxHashSet;

use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlock, BasicBlockId, Call, ENTRY, Exit, Function, Step};
use crate::quads::{Argument, Operand};
use crate::scopes::{SymbolTable, VariableId};
use crate::syntax::ast::Operator;

struct TailCall {
    block: BasicBlockId,
    /// Its place among the block's steps.
    index: usize,
    /// What the block's last step does to the call's result.
    pending: Option<Pending>,
}

#[derive(Clone, Copy)]
struct Pending {
    operator: Operator,
    operand: Operand,
}

#[derive(Clone, Copy)]
struct Accumulator {
    operator: Operator,
    total: VariableId,
}

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    let routine = function.routine;
    let parameters = table.routines[routine].parameters.clone();
    let blocks = function.blocks.ids();
    let mut calls: Vec<TailCall> =
        blocks.filter_map(|block| find(function, block, &parameters, mod_ref)).collect();
    // One accumulator serves one operator.
    let operator = calls.iter().find_map(|call| call.pending).map(|pending| pending.operator);
    calls.retain(|call| call.pending.is_none_or(|pending| Some(pending.operator) == operator));
    if calls.is_empty() || is_cheaper_unrolled(function, &parameters, calls.len()) {
        return;
    }

    let depth = table.add_temporary(routine);
    let accumulator =
        operator.map(|operator| Accumulator { operator, total: table.add_temporary(routine) });
    // The old entry block is about to move here.
    let start = BasicBlockId::new(function.blocks.len());
    for call in calls {
        let block = &mut function.blocks[call.block];
        let origin = block.steps[call.index].origin;
        replace_call(block, &call, &parameters, accumulator, table);
        block.steps.push(Step { action: Action::Deepen(depth), origin });
        block.exit = Exit::Jump(start);
    }

    let origin = table.routines[routine].name.span.start;
    let mut entry = BasicBlock::jumping_to(start, origin);
    entry.steps.push(Step::assign(depth, 0, origin));
    if let Some(Accumulator { operator, total }) = accumulator {
        let neutral = if operator == Operator::Multiply { 1 } else { 0 };
        entry.steps.push(Step::assign(total, neutral, origin));
        for block in function.blocks.values_mut() {
            if let Exit::Return(Some(value)) = block.exit {
                let result = table.add_temporary(routine);
                block.steps.push(Step::arithmetic(result, total, operator, value, block.origin));
                block.exit = Exit::Return(Some(result.into()));
            }
        }
    }
    let old_entry = std::mem::replace(&mut function.blocks[ENTRY], entry);
    function.blocks.push(old_entry);
    function.sort_blocks();
}

/// Whether `unroll` beats a loop. It does if a call remains that is not a tail call, as in the
/// towers of Hanoi, and every call counts the same parameter down to a constant. Inlined calls can
/// then share their tests, which the rounds of a loop cannot.
fn is_cheaper_unrolled(function: &Function, parameters: &[VariableId], tail_calls: usize) -> bool {
    let own_calls: Vec<&Call> =
        function.calls().filter(|call| call.callee == function.routine).collect();
    if own_calls.len() == tail_calls {
        return false;
    }
    let mut compared_with_constant: FxHashSet<Operand> = FxHashSet::default();
    for block in function.blocks.values() {
        if let Exit::Branch { test, .. } = block.exit
            && test.right.constant().is_some()
        {
            compared_with_constant.insert(test.left);
        }
    }
    // Each pair is a variable, and the result of subtracting a constant from it.
    let mut counted: FxHashSet<(Operand, Operand)> = FxHashSet::default();
    for step in function.steps() {
        if let Action::Arithmetic(arithmetic) = step.action
            && arithmetic.operator == Operator::Subtract
            && arithmetic.right.constant().is_some()
        {
            counted.insert((arithmetic.left, arithmetic.to.into()));
        }
    }
    parameters.iter().enumerate().any(|(place, &parameter)| {
        let counts_it = |call: &&Call| match call.arguments[place] {
            Argument::Value(value) => counted.contains(&(parameter.into(), value)),
            _ => false,
        };
        compared_with_constant.contains(&parameter.into()) && own_calls.iter().all(counts_it)
    })
}

/// Puts assignments to the parameters in place of the call.
///
/// The steps after the call stay, and may change a parameter. So each argument is read into a
/// temporary before them, and its parameter is set after them.
fn replace_call(
    block: &mut BasicBlock,
    tail: &TailCall,
    parameters: &[VariableId],
    accumulator: Option<Accumulator>,
    table: &mut SymbolTable,
) {
    let mut after_call = block.steps.split_off(tail.index + 1);
    let Some(Step { action: Action::Call(call), origin }) = block.steps.pop() else {
        unreachable!("a tail call is a call");
    };
    let changed: FxHashSet<VariableId> =
        after_call.iter().filter_map(|step| step.action.written()).collect();
    if let Some(pending) = tail.pending
        && let Some(Accumulator { operator, total }) = accumulator
    {
        after_call.pop();
        after_call.push(Step::arithmetic(total, total, operator, pending.operand, origin));
    }
    for (&argument, &parameter) in call.arguments.iter().zip(parameters) {
        let Argument::Value(value) = argument else { continue };
        let stays_the_same = value == parameter.into() && !changed.contains(&parameter);
        if !stays_the_same {
            let temporary = table.add_temporary(call.callee);
            block.steps.push(Step::assign(temporary, value, origin));
            after_call.push(Step::assign(parameter, temporary, origin));
        }
    }
    block.steps.extend(after_call);
}

fn find(
    function: &Function,
    id: BasicBlockId,
    parameters: &[VariableId],
    mod_ref: &ModRef,
) -> Option<TailCall> {
    let block = &function.blocks[id];
    let Exit::Return(returned) = block.exit else { return None };
    let index = block.steps.iter().rposition(|step| step.action.call().is_some())?;
    let call = block.steps[index].action.call()?;
    // The frame is used again, so a reference must be the one that it already holds.
    let keeps_references = call.arguments.iter().zip(parameters).all(|(argument, &parameter)| {
        matches!(argument, Argument::Value(_)) || *argument == Argument::Reference(parameter)
    });
    let is_result_private = call.result.is_none_or(|result| mod_ref.is_private(result));
    if call.callee != function.routine || !keeps_references || !is_result_private {
        return None;
    }

    let Some((last, between)) = block.steps[index + 1..].split_last() else {
        let returns_result = returned == call.result.map(Operand::Variable);
        return returns_result.then_some(TailCall { block: id, index, pending: None });
    };
    let pending = pending_operation(last, call.result?, returned?, mod_ref)?;
    // The steps after the call will now run before the work that the call did.
    let is_independent =
        |variable: VariableId| mod_ref.is_private(variable) && Some(variable) != call.result;
    let can_run_first =
        |step: &Step| step.action.is_pure() && step.action.variables().all(is_independent);
    let is_safe =
        between.iter().all(can_run_first) && pending.operand.variable().is_none_or(is_independent);
    is_safe.then_some(TailCall { block: id, index, pending: Some(pending) })
}

/// If `last` adds or multiplies a call's result and something else, to give what is returned.
fn pending_operation(
    last: &Step,
    result: VariableId,
    returned: Operand,
    mod_ref: &ModRef,
) -> Option<Pending> {
    let Action::Arithmetic(last) = last.action else { return None };
    if returned != last.to.into() || !mod_ref.is_private(last.to) || !last.operator.commutes() {
        None
    } else if last.left == result.into() {
        Some(Pending { operator: last.operator, operand: last.right })
    } else if last.right == result.into() {
        Some(Pending { operator: last.operator, operand: last.left })
    } else {
        None
    }
}
