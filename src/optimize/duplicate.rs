//! Copies a short block into a predecessor that has just given it a constant, such as an inlined
//! `return (0)`. Where the paths joined the constant was lost, and in the copy `values` can use it.

use super::jumps::constant_just_set;
use crate::flow::mod_ref::ModRef;
use crate::flow::{BasicBlock, Exit, Function};
use crate::scopes::SymbolTable;

/// The most steps that are copied, and that are searched for a constant.
const MOST_STEPS: usize = 8;

pub fn run(function: &mut Function, _: &mut SymbolTable, mod_ref: &ModRef) {
    let graph = function.graph();
    for id in graph.blocks() {
        // A copy of a loop's header would be a second way into the loop.
        if let Exit::Jump(join) = function.blocks[id].exit
            && !graph.is_loop_header(join)
            && pays(&function.blocks[id], &function.blocks[join], mod_ref)
        {
            let copy = function.blocks[join].clone();
            function.blocks[id].append(copy);
        }
    }
    function.sort_blocks();
}

fn pays(block: &BasicBlock, join: &BasicBlock, mod_ref: &ModRef) -> bool {
    let is_just_set = |variable| constant_just_set(block, variable, MOST_STEPS, mod_ref).is_some();
    join.steps.len() <= MOST_STEPS
        && join.steps.iter().all(|step| step.action.is_pure())
        && join.reads().any(is_just_set)
}
