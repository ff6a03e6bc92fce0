//! What every pass may assume and must keep true. Debug builds check it after each.

use super::{Unit, dead_code};
use crate::flow::dominators::Dominators;
use crate::flow::mod_ref::ModRef;
use crate::flow::{ENTRY, Exit, Function};
use crate::quads::Argument;
use crate::scopes::{RoutineId, SymbolTable};
use crate::syntax::ast::Mode;

pub fn run(unit: &Unit, mod_ref: &ModRef) -> Result<(), &'static str> {
    unit.functions.iter().try_for_each(|function| check(function, &unit.table, mod_ref))
}

fn check(function: &Function, table: &SymbolTable, mod_ref: &ModRef) -> Result<(), &'static str> {
    let ensure = |holds: bool, fault: &'static str| if holds { Ok(()) } else { Err(fault) };
    let (graph, routine) = (function.graph(), &table.routines[function.routine]);
    let is_visible = |scope: RoutineId| table.is_within(function.routine, scope);

    let dominators = Dominators::new(&graph);
    for (id, block) in function.blocks.iter() {
        for header in block.exit.successors().filter(|&next| next <= id) {
            ensure(dominators.dominates(header, id), "a loop has a second way in")?;
        }
        let is_in_order = graph.predecessors(id).first().map_or(id == ENTRY, |&first| first < id);
        ensure(is_in_order, "the blocks are not in reverse postorder")?;
        if let Exit::Return(value) = block.exit {
            ensure(value.is_some() == routine.is_function(), "a return does not fit its routine")?;
        }
    }
    for call in function.calls() {
        let callee = &table.routines[call.callee];
        let modes = call.arguments.iter().map(|argument| match argument {
            Argument::Value(_) => Some(Mode::In),
            Argument::Reference(_) => Some(Mode::Inout),
            Argument::Copy(_) => None,
        });
        ensure(
            modes.eq(callee.parameters.iter().map(|&p| table.variables[p].mode)),
            "arguments do not fit their parameters",
        )?;
        ensure(
            call.result.is_some() == callee.is_function(),
            "a call's result does not fit its callee",
        )?;
        ensure(callee.parent.is_some_and(is_visible), "a callee is out of scope")?;
    }

    let (mut is_in_scope, mut is_mod_ref_true) = (true, true);
    function.each_variable(|variable| {
        let owner = table.variables[variable].owner;
        is_in_scope &= is_visible(owner);
        is_mod_ref_true &= owner == function.routine || mod_ref.is_captured(variable);
    });
    ensure(is_in_scope, "a variable is out of scope")?;
    ensure(is_mod_ref_true, "a variable counts as private but is captured")?;

    let liveness = dead_code::liveness(function, &graph, mod_ref);
    ensure(
        liveness.live_in(ENTRY).all(|variable| table.variables[variable].mode.is_some()),
        "a variable may be read before it is set",
    )
}
