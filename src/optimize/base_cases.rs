//! Inlines only the opening tests of a recursive subprogram, so that its base cases need no call.

use super::Unit;
use super::inline::expand_calls;
use crate::arena::Table;
use crate::flow::{Action, Block, BlockId, Call, ENTRY, Exit, Function, Step};
use crate::quads::Argument;
use crate::scopes::{SymbolTable, VariableId};

/// The most quads that are copied to each call.
const LARGEST_OPENING: usize = 16;

pub fn run(Unit { table, functions }: &mut Unit) {
    for function in functions {
        let routine = function.routine;
        if let Some(opening) = opening(function, table) {
            expand_calls(function, table, |_, call| (call.callee == routine).then_some(&opening));
        }
    }
}

/// A copy of the function that keeps its short ways out, and otherwise calls the real one.
fn opening(function: &Function, table: &mut SymbolTable) -> Option<Function> {
    let (routine, count) = (function.routine, function.blocks.len());
    if function.calls().all(|call| call.callee != routine) {
        return None;
    }
    // The real function starts again, so the tests may change nothing but its own locals.
    let is_own = |variable: VariableId| {
        table.variables[variable].owner == routine && table.variables[variable].mode.is_none()
    };
    let is_test = |block: &Block| {
        block
            .steps
            .iter()
            .all(|step| step.action.is_pure() && step.action.written().is_some_and(is_own))
    };
    let is_way_out = |block: &Block| {
        matches!(block.exit, Exit::Return(_))
            && block.steps.iter().all(|step| step.action.call().is_none())
    };

    let mut copy = Function {
        routine,
        blocks: function.blocks.ids().map(|id| Block::jumping_to(id, 0)).collect(),
    };
    let (real, mut size, mut has_way_out) = (BlockId::new(count), 0, false);
    let mut is_reached = Table::filled(false, count);
    is_reached[ENTRY] = true;
    for (id, block) in function.blocks.iter() {
        let leads_out = || {
            block.exit.successors().any(|next| is_way_out(&function.blocks[next]))
                || matches!(block.exit, Exit::Jump(next) if next > id)
        };
        if is_reached[id]
            && (is_way_out(block) || is_test(block) && leads_out())
            && size + block.steps.len() < LARGEST_OPENING
        {
            size += block.steps.len() + 1;
            has_way_out |= is_way_out(block);
            block.exit.successors().for_each(|next| is_reached[next] = true);
            copy.blocks[id] = block.clone();
        } else {
            copy.blocks[id].exit = Exit::Jump(real);
        }
    }
    let pass_on = |&parameter: &VariableId| match table.variables[parameter].is_reference() {
        true => Argument::Reference(parameter),
        false => Argument::Value(parameter.into()),
    };
    let (arguments, origin) = (
        table.routines[routine].parameters.iter().map(pass_on).collect(),
        table.routines[routine].name.span.start,
    );
    let result = table.routines[routine].is_function().then(|| table.add_temporary(routine));
    let call = Step {
        action: Action::Call(Box::new(Call { callee: routine, arguments, result })),
        origin,
    };
    copy.blocks.push(Block {
        steps: vec![call],
        exit: Exit::Return(result.map(Into::into)),
        origin,
    });
    copy.sort_blocks();
    has_way_out.then_some(copy)
}
