//! Spells out what a call does unasked, so that the other passes can see it and remove it:
//! setting the locals to 0, and copying `copy` parameters in and out.

use super::Unit;
use crate::flow::{Action, Block, ENTRY, Step};
use crate::quads::{Argument, Operand};
use crate::scopes::{RoutineId, SymbolTable};
use crate::syntax::ast::Mode;

pub fn run(Unit { table, functions }: &mut Unit) {
    let frames = table.frames();
    for function in functions {
        let routine = &mut table.routines[function.routine];
        let (locals, origin) = (routine.local_slots(), routine.name.span.start);
        routine.locals = 0;
        let zeros = locals.map(|slot| {
            Step::assign(frames[function.routine][slot as usize], Operand::Constant(0), origin)
        });
        function.blocks[ENTRY].steps.splice(..0, zeros);
        function
            .blocks
            .values_mut()
            .iter_mut()
            .for_each(|block| replace_copies(block, function.routine, table));
    }
    for variable in
        table.variables.values_mut().iter_mut().filter(|variable| variable.mode == Some(Mode::Copy))
    {
        variable.mode = Some(Mode::Inout);
    }
}

/// `copy x` is the same as lending a fresh copy of `x`, and assigning it back.
fn replace_copies(block: &mut Block, routine: RoutineId, table: &mut SymbolTable) {
    for mut step in std::mem::take(&mut block.steps) {
        let mut copies_out = Vec::new();
        if let Action::Call(call) = &mut step.action {
            for argument in &mut call.arguments {
                if let Argument::Copy(variable) = *argument {
                    let copy = table.add_stand_in(routine, variable);
                    block.steps.push(Step::assign(copy, variable, step.origin));
                    copies_out.push(Step::assign(variable, copy, step.origin));
                    *argument = Argument::Reference(copy);
                }
            }
        }
        block.steps.push(step);
        block.steps.extend(copies_out);
    }
}
