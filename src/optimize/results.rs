//! Passes an `inout` argument in and out by value, where no alias could tell the difference.
//!
//! The way out is a global that is read right after the call, and which the back end keeps in a
//! register. So the subprogram has, in effect, several results.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use crate::flow::{Action, Block, ENTRY, Exit, Step};
use crate::quads::{Argument, Operand};
use crate::scopes::{MAIN, RoutineId, VariableId};
use crate::syntax::ast::Mode;

/// For each subprogram. More would not get registers.
const MOST_RESULTS: usize = 4;

pub fn run(unit: &mut Unit) {
    let pointers = needed_pointers(unit);
    let Unit { table, functions } = unit;
    let globals: Vec<VariableId> = (0..MOST_RESULTS).map(|_| table.add_temporary(MAIN)).collect();
    // For each routine: the place of each such parameter, and its global.
    let mut results: FxHashMap<RoutineId, Vec<(usize, VariableId)>> = FxHashMap::default();
    for function in functions.iter() {
        let parameters = table.routines[function.routine].parameters.iter().enumerate();
        let places = parameters
            .filter(|(_, id)| table.variables[**id].is_reference() && !pointers.contains(id));
        results.insert(
            function.routine,
            places.map(|(place, _)| place).zip(globals.iter().copied()).collect(),
        );
    }
    let most_used = results.values().map(Vec::len).max().unwrap_or(0);
    for function in functions {
        if function.routine == MAIN {
            // A subprogram that never returns sets no global, and no variable may be read unset.
            let origin = table.routines[MAIN].name.span.start;
            let clear = |&global: &VariableId| Step::assign(global, Operand::Constant(0), origin);
            function.blocks[ENTRY].steps.splice(..0, globals[..most_used].iter().map(clear));
        }
        let parameters = &table.routines[function.routine].parameters;
        let own =
            results[&function.routine].iter().map(|&(place, global)| (parameters[place], global));
        own.clone().for_each(|(parameter, _)| table.variables[parameter].mode = Some(Mode::In));
        for block in function.blocks.values_mut() {
            receive_results(block, &results);
            if matches!(block.exit, Exit::Return(_)) {
                block.steps.extend(
                    own.clone()
                        .map(|(parameter, global)| Step::assign(global, parameter, block.origin)),
                );
            }
        }
    }
}

fn receive_results(block: &mut Block, results: &FxHashMap<RoutineId, Vec<(usize, VariableId)>>) {
    for mut step in std::mem::take(&mut block.steps) {
        let mut copies = Vec::new();
        if let Action::Call(call) = &mut step.action {
            for &(place, global) in &results[&call.callee] {
                let Argument::Reference(variable) = call.arguments[place] else { continue };
                call.arguments[place] = Argument::Value(variable.into());
                // The function's own result is the last thing that a call writes.
                copies.extend(
                    (call.result != Some(variable))
                        .then(|| Step::assign(variable, global, step.origin)),
                );
            }
        }
        block.steps.push(step);
        block.steps.extend(copies);
    }
}

/// The reference parameters that may share their variable with another name, or are too many.
fn needed_pointers(unit: &Unit) -> FxHashSet<VariableId> {
    let (table, mod_ref) = (&unit.table, unit.mod_ref());
    let mut onward: FxHashMap<VariableId, Vec<VariableId>> = FxHashMap::default();
    let mut work = Vec::new();
    for call in unit.functions.iter().flat_map(|function| function.calls()) {
        let mut lent: Vec<VariableId> = call.references().collect();
        lent.sort();
        let is_lent_twice = |variable: VariableId| {
            lent.get(lent.partition_point(|&other| other < variable) + 1) == Some(&variable)
        };
        let parameters = table.routines[call.callee]
            .parameters
            .iter()
            .filter(|&&id| table.variables[id].is_reference());
        for (count, (variable, &parameter)) in call.references().zip(parameters).enumerate() {
            onward.entry(variable).or_default().push(parameter);
            work.extend(
                (mod_ref.is_captured(variable) || is_lent_twice(variable) || count >= MOST_RESULTS)
                    .then_some(parameter),
            );
        }
    }
    let mut pointers = FxHashSet::default();
    while let Some(parameter) = work.pop() {
        pointers.insert(parameter);
        work.extend(onward.remove(&parameter).unwrap_or_default());
    }
    pointers
}
