//! Turns `+ a b T` and `:= T _ x` into `+ a b x`, when nothing else reads `T`.

use rustc_hash::FxHashMap;

use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, Function, Step};
use crate::quads::Operand;
use crate::scopes::{SymbolTable, VariableId};

pub fn run(function: &mut Function, _: &mut SymbolTable, mod_ref: &ModRef) {
    let mut reads: FxHashMap<VariableId, u32> = FxHashMap::default();
    for block in function.blocks.values() {
        let read =
            block.steps.iter().flat_map(|step| step.action.reads()).chain(block.exit.reads());
        read.for_each(|variable| *reads.entry(variable).or_default() += 1);
    }
    for block in function.blocks.values_mut() {
        block.steps.dedup_by(|step: &mut Step, previous: &mut Step| {
            let Action::Assign { value: Operand::Variable(between), to } = step.action else {
                return false;
            };
            let result = previous.action.result_mut().filter(|result| **result == between);
            result
                .filter(|_| reads[&between] == 1 && mod_ref.is_private(between))
                .map(|result| *result = to)
                .is_some()
        });
    }
}
