//! Makes a global of each variable that nested subprograms use, unless its owner can recurse.
//! There is only ever one of it, so it needs no access link, and it can stay in a register.

use rustc_hash::FxHashMap;

use super::Unit;
use crate::flow::{ENTRY, Step};
use crate::scopes::{MAIN, VariableId};

pub fn run(unit: &mut Unit) {
    let mod_ref = unit.mod_ref();
    let Unit { table, functions } = unit;
    let mut globals: FxHashMap<VariableId, VariableId> = FxHashMap::default();
    for id in table.variables.ids() {
        let variable = table.variables[id];
        let is_only_one = !variable.is_reference() && !mod_ref.may_recurse(variable.owner);
        if variable.owner != MAIN && mod_ref.is_captured(id) && is_only_one {
            globals.insert(id, table.add_stand_in(MAIN, id));
        }
    }
    for function in functions {
        function.rename(|variable| globals.get(&variable).copied().unwrap_or(variable));
        // A parameter stays where it is, and is copied to its global on entry.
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
