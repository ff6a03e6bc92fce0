//! Spells out what a call does unasked, so that the other passes can see it and remove it:
//! setting the locals to 0, and copying `copy` parameters in and out.

use super::Unit;
use crate::flow::{Action, BasicBlock, ENTRY, Step};
use crate::quads::Argument;
use crate::scopes::{RoutineId, SymbolTable};
use crate::syntax::ast::Mode;

pub fn run(Unit { table, functions }: &mut Unit) {
    let frames = table.frames();
    for function in functions {
        let routine = &mut table.routines[function.routine];
        let origin = routine.name.span.start;
        let mut zeros = Vec::new();
        for slot in routine.local_slots() {
            zeros.push(Step::assign(frames[function.routine][slot as usize], 0, origin));
        }
        routine.locals = 0;
        function.blocks[ENTRY].prepend(zeros);
        for block in function.blocks.values_mut() {
            replace_copies(block, function.routine, table);
        }
    }
    for variable in table.variables.values_mut() {
        if variable.mode == Some(Mode::Copy) {
            variable.mode = Some(Mode::Inout);
        }
    }
}

/// `copy x` is the same as passing a fresh copy of `x` by reference, and assigning it back.
fn replace_copies(block: &mut BasicBlock, routine: RoutineId, table: &mut SymbolTable) {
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
