//! Finds the opening tests of a recursive subprogram. Where those are inlined, a base case needs no call.

use crate::arena::{Arena, Table};
use crate::flow::{Action, BasicBlock, BasicBlockId, Call, ENTRY, Exit, Function, Step};
use crate::quads::{Argument, Operand};
use crate::scopes::{RoutineId, SymbolTable, VariableId};

/// The most quads that are copied to each call.
const LARGEST_OPENING: usize = 16;

/// A copy of the function that keeps its short ways out, and otherwise calls the real one.
pub fn opening(function: &Function, table: &mut SymbolTable) -> Option<Function> {
    let real_call = BasicBlockId::new(function.blocks.len());
    let mut copy = Function { routine: function.routine, blocks: Arena::default() };
    let mut size = 0;
    let mut has_way_out = false;
    let mut is_reached = Table::filled(false, function.blocks.len());
    is_reached[ENTRY] = true;
    for (id, block) in function.blocks.iter() {
        let is_kept = is_reached[id]
            && (is_way_out(block) || is_opening_test(function, id, table))
            && size + block.steps.len() < LARGEST_OPENING;
        if !is_kept {
            copy.blocks.push(BasicBlock::jumping_to(real_call, 0));
            continue;
        }
        size += block.steps.len() + 1;
        has_way_out |= is_way_out(block);
        for next in block.exit.successors() {
            is_reached[next] = true;
        }
        copy.blocks.push(block.clone());
    }
    copy.blocks.push(call_with_own_parameters(function.routine, table));
    copy.sort_blocks();
    has_way_out.then_some(copy)
}

fn is_way_out(block: &BasicBlock) -> bool {
    matches!(block.exit, Exit::Return(_)) && !block.has_call()
}

fn is_opening_test(function: &Function, id: BasicBlockId, table: &SymbolTable) -> bool {
    let block = &function.blocks[id];
    // The real function starts again, so a test may change nothing but its own locals.
    let is_local = |variable: VariableId| {
        let variable = table.variables[variable];
        variable.owner == function.routine && !variable.is_parameter()
    };
    let is_harmless =
        |step: &Step| step.action.is_pure() && step.action.written().is_some_and(is_local);
    let leads_out = block.exit.successors().any(|next| is_way_out(&function.blocks[next]));
    let jumps_forward = matches!(block.exit, Exit::Jump(next) if next > id);
    block.steps.iter().all(is_harmless) && (leads_out || jumps_forward)
}

/// A block that calls `callee` with the parameters of `callee`, and returns what that returns.
fn call_with_own_parameters(callee: RoutineId, table: &mut SymbolTable) -> BasicBlock {
    let mut arguments = Vec::new();
    for &parameter in &table.routines[callee].parameters {
        if table.variables[parameter].is_reference() {
            arguments.push(Argument::Reference(parameter));
        } else {
            arguments.push(Argument::Value(parameter.into()));
        }
    }
    let origin = table.routines[callee].name.span.start;
    let result = table.routines[callee].is_function().then(|| table.add_temporary(callee));
    let action = Action::Call(Box::new(Call { callee, arguments, result }));
    let exit = Exit::Return(result.map(Operand::Variable));
    BasicBlock { steps: vec![Step { action, origin }], exit, origin }
}
