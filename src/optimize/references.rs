//! Removes an `inout` parameter that always refers to the same variable, such as a counter that a
//! recursion hands down. The variable becomes a global, and the callee names it directly.

use rustc_hash::FxHashMap;

use super::{Unit, statics};
use crate::quads::Argument;
use crate::scopes::VariableId;

/// What a reference parameter can refer to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Only(VariableId),
    Several,
}

pub fn run(unit: &mut Unit) {
    let targets = find_targets(unit);
    let only = |parameter: VariableId| match targets.get(&parameter) {
        Some(&Target::Only(variable)) => Some(variable),
        _ => None,
    };
    for function in &mut unit.functions {
        function.rename(|variable| only(variable).unwrap_or(variable));
    }
    unit.drop_parameters(|parameter| only(parameter).is_some());

    let mut named: Vec<VariableId> =
        targets.keys().filter_map(|&parameter| only(parameter)).collect();
    named.sort();
    named.dedup();
    statics::move_to_main(unit, &named);
}

fn find_targets(unit: &Unit) -> FxHashMap<VariableId, Target> {
    let (table, mod_ref) = (&unit.table, unit.mod_ref());
    // For each reference parameter, the parameters that it is handed on to.
    let mut onward: FxHashMap<VariableId, Vec<VariableId>> = FxHashMap::default();
    let mut work = Vec::new();
    for step in unit.functions.iter().flat_map(|function| function.steps()) {
        for (parameter, argument) in step.action.passed(table) {
            let Argument::Reference(variable) = argument else { continue };
            match table.variables[variable] {
                lent if lent.is_reference() => onward.entry(variable).or_default().push(parameter),
                // Each call in progress has its own.
                lent if mod_ref.may_recurse(lent.owner) => work.push((parameter, Target::Several)),
                _ => work.push((parameter, Target::Only(variable))),
            }
        }
    }
    let mut targets = FxHashMap::default();
    while let Some((parameter, found)) = work.pop() {
        let known = targets.get(&parameter).copied();
        let target = if known.is_none_or(|known| known == found) { found } else { Target::Several };
        if targets.insert(parameter, target) != Some(target) {
            work.extend(onward.get(&parameter).into_iter().flatten().map(|&next| (next, target)));
        }
    }
    targets
}
