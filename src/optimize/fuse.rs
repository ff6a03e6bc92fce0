//! Turns `+ a b T` and `:= T _ x` into `+ a b x`, when nothing else reads `T`.

use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, Function};
use crate::quads::Operand;
use crate::scopes::SymbolTable;

pub fn run(function: &mut Function, _: &mut SymbolTable, mod_ref: &ModRef) {
    let reads = function.read_counts();
    for block in function.blocks.values_mut() {
        for step in std::mem::take(&mut block.steps) {
            if let Action::Assign { value: Operand::Variable(between), to } = step.action
                && reads[&between] == 1
                && mod_ref.is_private(between)
                && let Some(previous) = block.steps.last_mut()
                && let Some(result) = previous.action.result_mut()
                && *result == between
            {
                *result = to;
            } else {
                block.steps.push(step);
            }
        }
    }
}
