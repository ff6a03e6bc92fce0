//! The code generator for `-O`: values in registers, and no more of a frame than a call needs.
//!
//! Routines are compiled callee first, so a caller knows which registers a call really changes,
//! and keeps its values in the others. Only round a recursive call must it save them.

mod allocate;
mod convention;
mod divisions;
mod frame;
mod intervals;
mod layout;
mod partition;
mod procedure;
mod remainders;
mod saves;
mod select;
mod sink;
mod slots;
mod storage;
mod webs;

use convention::Convention;
use procedure::Procedure;
use storage::Storage;

use super::code::RoutineCode;
use super::machine::Machine;
use crate::flow::mod_ref::ModRef;
use crate::flow::{self, Function};
use crate::quads::Quads;
use crate::scopes::RoutineId;

/// Each routine's instructions, the main program's first.
pub fn translate(quads: &Quads, machine: &'static Machine) -> Vec<(RoutineId, RoutineCode)> {
    let functions = flow::functions(quads);
    let storage = plan_storage(quads, &functions, machine);
    let mut convention = Convention::new(&quads.table, machine, storage.pinned_count);
    let mut routines = Vec::new();
    for function in functions {
        let routine = function.routine;
        let mut procedure = select::run(function, quads, &storage, &convention);
        procedure.remove_dead_code(&convention);
        sink::run(&mut procedure, &convention);
        saves::run(&mut procedure, &convention);
        webs::run(&mut procedure, &convention);
        allocate::run(&mut procedure, &convention);
        convention.note_clobbers(&procedure);
        frame::run(&mut procedure, machine);
        routines.push((routine, layout::run(procedure, machine)));
    }
    routines.rotate_right(1);
    routines
}

/// A recursion would load its constants again in every call. A trial shows which those are.
fn plan_storage(quads: &Quads, functions: &[Function], machine: &'static Machine) -> Storage {
    let mod_ref = ModRef::new(&quads.table, functions);
    let mut storage = Storage::new(&quads.table, functions, &mod_ref, machine);
    let convention = Convention::new(&quads.table, machine, storage.pinned_count);
    let trials: Vec<Procedure> = functions
        .iter()
        .filter(|function| mod_ref.may_recurse(function.routine))
        .map(|function| select::run(function.clone(), quads, &storage, &convention))
        .collect();
    storage.pin_constants(&trials, machine);
    storage
}
