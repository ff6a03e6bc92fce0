//! Moves what a loop computes the same on every round to just before the loop.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::loops::with_preheaders;
use crate::flow::mod_ref::{Clobber, ModRef};
use crate::flow::{Action, BlockId, Function, Step};
use crate::scopes::{SymbolTable, VariableId};

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    let (graph, loops) = with_preheaders(function);
    if !graph.blocks().any(|block| loops.is_header(block)) {
        return;
    }
    let mut writes: FxHashMap<VariableId, u32> = FxHashMap::default();
    let mut changed: FxHashSet<(BlockId, VariableId)> = FxHashSet::default();
    let mut clobbered: FxHashSet<(BlockId, Clobber)> = FxHashSet::default();
    for (id, block) in function.blocks.iter() {
        for Step { action, .. } in &block.steps {
            if let Some(variable) = action.written() {
                *writes.entry(variable).or_default() += 1;
                // What a loop has, the loops around it have too.
                _ = loops.around(id).all(|header| changed.insert((header, variable)));
            }
            if let Some(clobber) = mod_ref.clobber(action) {
                _ = loops.around(id).all(|header| clobbered.insert((header, clobber)));
            }
        }
    }

    for id in graph.blocks() {
        for step in std::mem::take(&mut function.blocks[id].steps) {
            // With one write, which comes before every read, it does no harm to write it sooner.
            let is_set_once = |&to: &VariableId| {
                writes[&to] == 1 && mod_ref.is_private(to) && table.variables[to].mode.is_none()
            };
            let result = step
                .action
                .written()
                .filter(is_set_once)
                .filter(|_| can_run_anywhere(&step.action));
            let is_fixed = |header: BlockId, variable: VariableId| {
                let is_hurt = |clobber: Clobber| {
                    mod_ref.is_clobbered_by(variable, clobber)
                        && clobbered.contains(&(header, clobber))
                };
                !changed.contains(&(header, variable))
                    && !is_hurt(Clobber::Aliased)
                    && !is_hurt(Clobber::Shared)
            };
            let left = loops.around(id).take_while(|&header| {
                result.is_some() && step.action.reads().all(|read| is_fixed(header, read))
            });
            let left: Vec<BlockId> = left.collect();
            left.iter()
                .zip(result.iter().cycle())
                .for_each(|(&header, &result)| _ = changed.remove(&(header, result)));
            let home = left.last().map_or(id, |&outermost| graph.preheader(outermost));
            function.blocks[home].steps.push(step);
        }
    }
}

/// A divisor that is known not to be 0 may owe that to a test inside the loop.
fn can_run_anywhere(action: &Action) -> bool {
    match action {
        Action::Arithmetic(arithmetic) if arithmetic.operator.divides() => {
            arithmetic.right.constant().is_some_and(|divisor| divisor != 0)
        }
        _ => action.is_pure(),
    }
}
