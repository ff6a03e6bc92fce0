//! Removes an `in` parameter that a recursion only hands down, unchanged. It becomes a global that
//! the first call sets, or a constant if every first call passes the same one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use crate::flow::Step;
use crate::quads::{Argument, Operand};
use crate::scopes::{MAIN, VariableId};

pub fn run(unit: &mut Unit) {
    let replacements = find_replacements(unit);
    if replacements.is_empty() {
        return;
    }
    let replace = |value: Operand| match value {
        Operand::Variable(variable) => replacements.get(&variable).copied().unwrap_or(value),
        Operand::Constant(_) => value,
    };
    for block in unit.functions.iter_mut().flat_map(|function| function.blocks.values_mut()) {
        for mut step in std::mem::take(&mut block.steps) {
            step.action.change_values(replace);
            for (parameter, argument) in step.action.passed(&unit.table) {
                if let Some(&Operand::Variable(global)) = replacements.get(&parameter)
                    && let Argument::Value(value) = argument
                    && value != global.into()
                {
                    block.steps.push(Step::assign(global, value, step.origin));
                }
            }
            block.steps.push(step);
        }
        block.exit.change_values(replace);
    }
    unit.drop_parameters(|parameter| replacements.contains_key(&parameter));
}

/// What each fixed parameter becomes.
fn find_replacements(unit: &mut Unit) -> FxHashMap<VariableId, Operand> {
    let mut replacements = FxHashMap::default();
    let candidates = parameters_of_recursions(unit);
    if candidates.is_empty() {
        return replacements;
    }

    let mut changed: FxHashSet<VariableId> = FxHashSet::default();
    // For each parameter, the constant that all its first calls pass, if there is one.
    let mut constants: FxHashMap<VariableId, Option<i32>> = FxHashMap::default();
    let table = &mut unit.table;
    for function in &unit.functions {
        for Step { action, .. } in function.steps() {
            changed.extend(action.written());
            for (parameter, argument) in action.passed(table) {
                let Argument::Value(value) = argument else { continue };
                let is_first_call =
                    !table.is_within(function.routine, table.variables[parameter].owner);
                if is_first_call {
                    let constant = constants.entry(parameter).or_insert(value.constant());
                    if *constant != value.constant() {
                        *constant = None;
                    }
                } else if value != parameter.into() {
                    changed.insert(parameter);
                }
            }
        }
    }

    for parameter in candidates.into_iter().filter(|parameter| !changed.contains(parameter)) {
        let replacement = match constants.get(&parameter) {
            Some(&Some(constant)) => Operand::Constant(constant),
            _ => table.add_stand_in(MAIN, parameter).into(),
        };
        replacements.insert(parameter, replacement);
    }
    replacements
}

fn parameters_of_recursions(unit: &Unit) -> Vec<VariableId> {
    let mod_ref = unit.mod_ref();
    let mut parameters: Vec<VariableId> = Vec::new();
    for function in &unit.functions {
        let routine = &unit.table.routines[function.routine];
        // If its parent can recurse, a first call may come while another is in progress.
        let is_outermost = routine.parent.is_some_and(|parent| !mod_ref.may_recurse(parent));
        if is_outermost && mod_ref.may_recurse(function.routine) {
            parameters.extend(&routine.parameters);
        }
    }
    parameters.retain(|&parameter| !mod_ref.may_be_aliased(parameter));
    parameters
}
