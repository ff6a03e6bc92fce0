//! Removes an `in` parameter that a recursion only hands down, unchanged. It becomes a global that
//! the first call sets, or a constant if every first call passes the same one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use crate::flow::Step;
use crate::quads::{Argument, Operand};
use crate::scopes::{MAIN, RoutineId, VariableId};

pub fn run(unit: &mut Unit) {
    let replacements = find_replacements(unit);
    if replacements.is_empty() {
        return;
    }
    let replace = |value: Operand| {
        value.variable().and_then(|variable| replacements.get(&variable).copied()).unwrap_or(value)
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

fn find_replacements(unit: &mut Unit) -> FxHashMap<VariableId, Operand> {
    let mod_ref = unit.mod_ref();
    let Unit { table, functions } = unit;
    // If a routine's parent can recurse, a first call may come while another is in progress.
    let is_outermost = |&routine: &RoutineId| {
        mod_ref.may_recurse(routine)
            && table.routines[routine].parent.is_some_and(|parent| !mod_ref.may_recurse(parent))
    };
    let recursions = functions.iter().map(|function| function.routine).filter(is_outermost);
    let candidates: Vec<VariableId> = recursions
        .flat_map(|routine| table.routines[routine].parameters.iter().copied())
        .filter(|&parameter| !mod_ref.may_be_aliased(parameter))
        .collect();
    if candidates.is_empty() {
        return FxHashMap::default();
    }

    let mut changed: FxHashSet<VariableId> = FxHashSet::default();
    // For each parameter, the constant that all its first calls pass, if there is one.
    let mut constants: FxHashMap<VariableId, Option<i32>> = FxHashMap::default();
    for function in functions.iter() {
        for Step { action, .. } in function.steps() {
            changed.extend(action.written());
            for (parameter, argument) in action.passed(table) {
                let Argument::Value(value) = argument else { continue };
                if table.is_within(function.routine, table.variables[parameter].owner) {
                    changed.extend((value != parameter.into()).then_some(parameter));
                } else {
                    let constant = constants.entry(parameter).or_insert(value.constant());
                    *constant = constant.filter(|&known| Some(known) == value.constant());
                }
            }
        }
    }

    let replacement = |parameter: VariableId| {
        let constant = constants.get(&parameter).copied().flatten().map(Operand::Constant);
        (parameter, constant.unwrap_or_else(|| table.add_stand_in(MAIN, parameter).into()))
    };
    candidates
        .into_iter()
        .filter(|parameter| !changed.contains(parameter))
        .map(replacement)
        .collect()
}
