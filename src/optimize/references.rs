//! Removes an `inout` parameter that always refers to the same variable, such as a counter that a
//! recursion hands down. The variable becomes a global, and the callee names it directly.

use rustc_hash::FxHashMap;

use super::{Unit, statics};
use crate::quads::Argument;
use crate::scopes::VariableId;

/// What a reference parameter can refer to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PointsTo {
    Only(VariableId),
    Several,
}

pub fn run(unit: &mut Unit) {
    let mut replacements: FxHashMap<VariableId, VariableId> = FxHashMap::default();
    for (parameter, points_to) in points_to(unit) {
        if let PointsTo::Only(variable) = points_to {
            replacements.insert(parameter, variable);
        }
    }
    for function in &mut unit.functions {
        function.rename(|variable| replacements.get(&variable).copied().unwrap_or(variable));
    }
    unit.drop_parameters(|parameter| replacements.contains_key(&parameter));

    let mut named: Vec<VariableId> = replacements.into_values().collect();
    named.sort();
    named.dedup();
    statics::move_to_main(unit, &named);
}

fn points_to(unit: &Unit) -> FxHashMap<VariableId, PointsTo> {
    let mod_ref = unit.mod_ref();
    // For each reference parameter, the parameters that it is handed on to.
    let mut onward: FxHashMap<VariableId, Vec<VariableId>> = FxHashMap::default();
    let mut work = Vec::new();
    for step in unit.functions.iter().flat_map(|function| function.steps()) {
        for (parameter, argument) in step.action.passed(&unit.table) {
            let Argument::Reference(variable) = argument else { continue };
            let passed = unit.table.variables[variable];
            if passed.is_reference() {
                onward.entry(variable).or_default().push(parameter);
            } else if mod_ref.may_recurse(passed.owner) {
                // Each call in progress has its own.
                work.push((parameter, PointsTo::Several));
            } else {
                work.push((parameter, PointsTo::Only(variable)));
            }
        }
    }

    let mut known = FxHashMap::default();
    while let Some((parameter, found)) = work.pop() {
        let news = match known.get(&parameter) {
            None => found,
            Some(&old) if old == found || old == PointsTo::Several => continue,
            Some(_) => PointsTo::Several,
        };
        known.insert(parameter, news);
        for &next in onward.get(&parameter).into_iter().flatten() {
            work.push((next, news));
        }
    }
    known
}
