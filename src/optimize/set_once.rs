//! The variables that get their value from just one step.

use rustc_hash::FxHashSet;

use crate::flow::Function;
use crate::flow::mod_ref::ModRef;
use crate::scopes::{SymbolTable, VariableId};

/// No variable is read before it is set, so that step comes before every read of its variable.
/// A parameter is not among them, since the call sets it too.
pub fn variables_set_once(
    function: &Function,
    table: &SymbolTable,
    mod_ref: &ModRef,
) -> FxHashSet<VariableId> {
    let mut variables = FxHashSet::default();
    for (variable, writes) in function.write_counts() {
        if writes == 1 && mod_ref.is_private(variable) && !table.variables[variable].is_parameter()
        {
            variables.insert(variable);
        }
    }
    variables
}
