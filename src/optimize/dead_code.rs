//! Removes the quads whose results nothing needs. One that may divide by zero is needed.

use rustc_hash::FxHashMap;

use crate::flow::graph::Graph;
use crate::flow::liveness::{Event, Liveness};
use crate::flow::mod_ref::ModRef;
use crate::flow::{Function, Step};
use crate::scopes::{SymbolTable, VariableId};

pub fn run(function: &mut Function, _: &mut SymbolTable, mod_ref: &ModRef) {
    remove_unneeded_variables(function, mod_ref);
    let graph = function.graph();
    let liveness = liveness(function, &graph, mod_ref);
    for id in graph.blocks() {
        let block = &mut function.blocks[id];
        liveness.sweep(id, &mut block.steps, block.exit.reads(), |step, report| {
            events(step, mod_ref, report);
            removable_result(step, mod_ref).is_none()
        });
    }
}

/// The liveness of the private variables. Any other may be read at any time.
pub fn liveness(function: &Function, graph: &Graph, mod_ref: &ModRef) -> Liveness<VariableId> {
    Liveness::new(graph, |id, report| {
        let block = &function.blocks[id];
        for step in &block.steps {
            events(step, mod_ref, report);
        }
        for variable in block.exit.reads() {
            if mod_ref.is_private(variable) {
                report(Event::Read, variable);
            }
        }
    })
}

fn events(step: &Step, mod_ref: &ModRef, report: &mut dyn FnMut(Event, VariableId)) {
    for variable in step.action.reads() {
        if mod_ref.is_private(variable) {
            report(Event::Read, variable);
        }
    }
    if let Some(variable) = step.action.written()
        && mod_ref.is_private(variable)
    {
        report(Event::Write, variable);
    }
}

fn removable_result(step: &Step, mod_ref: &ModRef) -> Option<VariableId> {
    step.action.written().filter(|&variable| step.action.is_pure() && mod_ref.is_private(variable))
}

/// Liveness alone would keep a counter that only its own increment reads.
fn remove_unneeded_variables(function: &mut Function, mod_ref: &ModRef) {
    // For each variable that is not yet known to be needed, those that it is computed from.
    let mut sources: FxHashMap<VariableId, Vec<VariableId>> = FxHashMap::default();
    let mut work: Vec<VariableId> =
        function.blocks.values().iter().flat_map(|block| block.exit.reads()).collect();
    for step in function.steps() {
        match removable_result(step, mod_ref) {
            Some(result) => sources.entry(result).or_default().extend(step.action.reads()),
            None => work.extend(step.action.reads()),
        }
    }
    while let Some(variable) = work.pop() {
        work.extend(sources.remove(&variable).unwrap_or_default());
    }
    for block in function.blocks.values_mut() {
        block.steps.retain(|step| {
            removable_result(step, mod_ref).is_none_or(|result| !sources.contains_key(&result))
        });
    }
}
