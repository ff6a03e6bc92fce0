//! Keeps work out of memory where references would force it there.
//!
//! A variable that is only ever lent by its owner is copied to a stand-in for the length of each
//! call, and so is private again. What must stay in memory is read and written through a
//! temporary, which lets `values` and `hoist` reuse one load.

use rustc_hash::FxHashMap;

use super::Unit;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Function, Step};
use crate::quads::Operand;
use crate::scopes::{SymbolTable, VariableId};

pub fn run(unit: &mut Unit) {
    for pass in [lend_stand_ins, go_through_temporaries] {
        let mod_ref = unit.mod_ref();
        unit.functions.iter_mut().for_each(|function| pass(function, &mut unit.table, &mod_ref));
    }
}

fn lend_stand_ins(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    let mut stand_ins: FxHashMap<VariableId, VariableId> = FxHashMap::default();
    for block in function.blocks.values_mut() {
        for mut step in std::mem::take(&mut block.steps) {
            let mut pairs = Vec::new();
            for lent in step.action.references_mut() {
                if !mod_ref.is_captured(*lent) && !table.variables[*lent].is_reference() {
                    let stand_in = *stand_ins
                        .entry(*lent)
                        .or_insert_with(|| table.add_stand_in(function.routine, *lent));
                    pairs.push((std::mem::replace(lent, stand_in), stand_in));
                }
            }
            pairs.sort();
            pairs.dedup();
            let (origin, result) = (step.origin, step.action.written());
            block.steps.extend(
                pairs.iter().map(|&(variable, stand_in)| Step::assign(stand_in, variable, origin)),
            );
            block.steps.push(step);
            // The result is the last thing that a call writes.
            let kept = pairs.iter().filter(|&&(variable, _)| Some(variable) != result);
            block
                .steps
                .extend(kept.map(|&(variable, stand_in)| Step::assign(variable, stand_in, origin)));
        }
    }
}

fn go_through_temporaries(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    let routine = function.routine;
    let temporary_for = |variable: VariableId, table: &mut SymbolTable| {
        mod_ref.is_in_memory(variable).then(|| table.add_temporary(routine))
    };
    let load = |value: Operand, steps: &mut Vec<Step>, origin: u32, table: &mut SymbolTable| {
        let Some(temporary) = value.variable().and_then(|variable| temporary_for(variable, table))
        else {
            return value;
        };
        steps.push(Step::assign(temporary, value, origin));
        temporary.into()
    };
    for block in function.blocks.values_mut() {
        for mut step in std::mem::take(&mut block.steps) {
            let origin = step.origin;
            step.action.change_values(|value| load(value, &mut block.steps, origin, table));
            let store = step.action.result_mut().and_then(|result| {
                let temporary = temporary_for(*result, table)?;
                Some(Step::assign(std::mem::replace(result, temporary), temporary, origin))
            });
            block.steps.push(step);
            block.steps.extend(store);
        }
        block.exit.change_values(|value| load(value, &mut block.steps, block.origin, table));
    }
}
