//! Passes an `inout` argument in and out by value, where no alias could tell the difference.
//!
//! The way out is a global that is read right after the call, and which the back end keeps in a
//! register. So the subprogram has, in effect, several results.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use crate::flow::{Action, BasicBlock, ENTRY, Exit, Step};
use crate::quads::Argument;
use crate::scopes::{MAIN, RoutineId, VariableId};
use crate::syntax::ast::Mode;

/// The most results of one subprogram. More would not get registers.
const MOST_RESULTS: usize = 4;

/// An `inout` parameter that is passed by value.
struct Outgoing {
    /// Among the parameters.
    place: usize,
    parameter: VariableId,
    /// It carries the value back.
    global: VariableId,
}

pub fn run(unit: &mut Unit) {
    let pointers = needed_pointers(unit);
    let Unit { table, functions } = unit;
    let globals: Vec<VariableId> = (0..MOST_RESULTS).map(|_| table.add_temporary(MAIN)).collect();
    let mut results: FxHashMap<RoutineId, Vec<Outgoing>> = FxHashMap::default();
    for function in functions.iter() {
        let outgoing = results.entry(function.routine).or_default();
        for (place, &parameter) in table.routines[function.routine].parameters.iter().enumerate() {
            if table.variables[parameter].is_reference()
                && !pointers.contains(&parameter)
                && let Some(&global) = globals.get(outgoing.len())
            {
                table.variables[parameter].mode = Some(Mode::In);
                outgoing.push(Outgoing { place, parameter, global });
            }
        }
    }

    let most_used = results.values().map(Vec::len).max().unwrap_or(0);
    for function in functions {
        if function.routine == MAIN {
            // A subprogram that never returns sets no global, and no variable may be read unset.
            let origin = table.routines[MAIN].name.span.start;
            let zeros = globals[..most_used].iter().map(|&global| Step::assign(global, 0, origin));
            function.blocks[ENTRY].prepend(zeros.collect());
        }
        for block in function.blocks.values_mut() {
            receive_results(block, &results);
            if let Exit::Return(_) = block.exit {
                for result in &results[&function.routine] {
                    block.steps.push(Step::assign(result.global, result.parameter, block.origin));
                }
            }
        }
    }
}

fn receive_results(block: &mut BasicBlock, results: &FxHashMap<RoutineId, Vec<Outgoing>>) {
    for mut step in std::mem::take(&mut block.steps) {
        let mut copies = Vec::new();
        if let Action::Call(call) = &mut step.action {
            for &Outgoing { place, global, .. } in &results[&call.callee] {
                let Argument::Reference(variable) = call.arguments[place] else { continue };
                call.arguments[place] = Argument::Value(variable.into());
                // The function's own result is the last thing that a call writes.
                if call.result != Some(variable) {
                    copies.push(Step::assign(variable, global, step.origin));
                }
            }
        }
        block.steps.push(step);
        block.steps.extend(copies);
    }
}

/// The reference parameters that may share their variable with another name, or are too many.
fn needed_pointers(unit: &Unit) -> FxHashSet<VariableId> {
    let table = &unit.table;
    let mod_ref = unit.mod_ref();
    // For each variable, the reference parameters that it is passed to.
    let mut onward: FxHashMap<VariableId, Vec<VariableId>> = FxHashMap::default();
    let mut work = Vec::new();
    for call in unit.functions.iter().flat_map(|function| function.calls()) {
        let mut times_passed: FxHashMap<VariableId, u32> = FxHashMap::default();
        for variable in call.references() {
            *times_passed.entry(variable).or_default() += 1;
        }
        let parameters = table.routines[call.callee].parameters.iter().copied();
        let references = parameters.filter(|&parameter| table.variables[parameter].is_reference());
        for (count, (variable, parameter)) in call.references().zip(references).enumerate() {
            onward.entry(variable).or_default().push(parameter);
            if mod_ref.is_captured(variable) || times_passed[&variable] > 1 || count >= MOST_RESULTS
            {
                work.push(parameter);
            }
        }
    }
    let mut pointers = FxHashSet::default();
    while let Some(parameter) = work.pop() {
        pointers.insert(parameter);
        work.extend(onward.remove(&parameter).unwrap_or_default());
    }
    pointers
}
