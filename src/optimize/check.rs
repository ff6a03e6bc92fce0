//! What every pass may assume and must keep true. Debug builds check it after each.

use super::{Unit, dead_code};
use crate::flow::dominators::Dominators;
use crate::flow::mod_ref::ModRef;
use crate::flow::{ENTRY, Exit, Function};
use crate::quads::Argument;
use crate::scopes::SymbolTable;
use crate::syntax::ast::Mode;

/// The error says what is no longer true.
type Checked = Result<(), &'static str>;

pub fn run(unit: &Unit, mod_ref: &ModRef) -> Checked {
    for function in &unit.functions {
        check_blocks(function, &unit.table)?;
        check_calls(function, &unit.table)?;
        check_variables(function, &unit.table, mod_ref)?;
    }
    Ok(())
}

fn ensure(holds: bool, fault: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(fault) }
}

fn check_blocks(function: &Function, table: &SymbolTable) -> Checked {
    let graph = function.graph();
    let dominators = Dominators::new(&graph);
    for (id, block) in function.blocks.iter() {
        for header in block.exit.successors().filter(|&next| next <= id) {
            ensure(dominators.dominates(header, id), "a loop has a second way in")?;
        }
        let is_in_order = graph.predecessors(id).first().map_or(id == ENTRY, |&first| first < id);
        ensure(is_in_order, "the blocks are not in reverse postorder")?;
        if let Exit::Return(value) = block.exit {
            let is_function = table.routines[function.routine].is_function();
            ensure(value.is_some() == is_function, "a return does not fit its routine")?;
        }
    }
    Ok(())
}

fn check_calls(function: &Function, table: &SymbolTable) -> Checked {
    for call in function.calls() {
        let callee = &table.routines[call.callee];
        let given = call.arguments.iter().map(|argument| match argument {
            Argument::Value(_) => Some(Mode::In),
            Argument::Reference(_) => Some(Mode::Inout),
            Argument::Copy(_) => None,
        });
        let wanted = callee.parameters.iter().map(|&parameter| table.variables[parameter].mode);
        ensure(given.eq(wanted), "arguments do not fit their parameters")?;
        ensure(call.result.is_some() == callee.is_function(), "a result does not fit its callee")?;
        let is_visible =
            callee.parent.is_some_and(|scope| table.is_within(function.routine, scope));
        ensure(is_visible, "a callee is out of scope")?;
    }
    Ok(())
}

fn check_variables(function: &Function, table: &SymbolTable, mod_ref: &ModRef) -> Checked {
    for variable in function.variables() {
        let owner = table.variables[variable].owner;
        ensure(table.is_within(function.routine, owner), "a variable is out of scope")?;
        let is_known = owner == function.routine || mod_ref.is_captured(variable);
        ensure(is_known, "a variable counts as private but is captured")?;
    }
    let liveness = dead_code::liveness(function, &function.graph(), mod_ref);
    for variable in liveness.live_in(ENTRY) {
        let is_parameter = table.variables[variable].is_parameter();
        ensure(is_parameter, "a variable may be read before it is set")?;
    }
    Ok(())
}
