//! Removes an `in` parameter whose value nothing reads. Most were `inout` parameters that only
//! carry a result.

use rustc_hash::FxHashSet;

use super::{Unit, dead_code};
use crate::flow::ENTRY;
use crate::scopes::VariableId;

pub fn run(unit: &mut Unit) {
    let mod_ref = unit.mod_ref();
    let mut dead: FxHashSet<VariableId> = FxHashSet::default();
    for function in &unit.functions {
        let parameters = &unit.table.routines[function.routine].parameters;
        if parameters.is_empty() {
            continue;
        }
        let liveness = dead_code::liveness(function, &function.graph(), &mod_ref);
        for &parameter in parameters {
            if mod_ref.is_private(parameter) && !liveness.may_be_live_in(ENTRY, parameter) {
                dead.insert(parameter);
            }
        }
    }
    unit.drop_parameters(|parameter| dead.contains(&parameter));
}
