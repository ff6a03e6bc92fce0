//! Makes a global of each variable that nested subprograms use, unless its owner can recurse.
//! There is only ever one of it, so it needs no access link, and it can stay in a register.

use rustc_hash::FxHashMap;

use super::Unit;
use crate::flow::{ENTRY, Step};
use crate::scopes::{MAIN, VariableId};

pub fn run(unit: &mut Unit) {
    let mod_ref = unit.mod_ref();
    let mut movable = Vec::new();
    for (id, variable) in unit.table.variables.iter() {
        if mod_ref.is_captured(id)
            && !variable.is_reference()
            && !mod_ref.may_recurse(variable.owner)
        {
            movable.push(id);
        }
    }
    move_to_main(unit, &movable);
}

/// A parameter stays where it is, and is copied to its global on entry.
pub fn move_to_main(Unit { table, functions }: &mut Unit, variables: &[VariableId]) {
    let mut globals: FxHashMap<VariableId, VariableId> = FxHashMap::default();
    for &variable in variables {
        if table.variables[variable].owner != MAIN {
            globals.insert(variable, table.add_stand_in(MAIN, variable));
        }
    }
    for function in functions {
        function.rename(|variable| globals.get(&variable).copied().unwrap_or(variable));
        let routine = &table.routines[function.routine];
        let mut copies = Vec::new();
        for &parameter in &routine.parameters {
            if let Some(&global) = globals.get(&parameter) {
                copies.push(Step::assign(global, parameter, routine.name.span.start));
            }
        }
        function.blocks[ENTRY].prepend(copies);
    }
}
