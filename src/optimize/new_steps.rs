//! Writes new arithmetic for a pass, each result in a new temporary.

use crate::flow::Step;
use crate::quads::Operand;
use crate::scopes::{RoutineId, SymbolTable};
use crate::syntax::ast::Operator;

pub struct NewSteps<'a> {
    pub table: &'a mut SymbolTable,
    pub routine: RoutineId,
    pub steps: &'a mut Vec<Step>,
    pub origin: u32,
}

impl NewSteps<'_> {
    pub fn compute(&mut self, left: Operand, operator: Operator, right: Operand) -> Operand {
        let to = self.table.add_temporary(self.routine);
        self.steps.push(Step::arithmetic(to, left, operator, right, self.origin));
        to.into()
    }
}
