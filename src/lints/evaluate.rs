//! Works out a condition for given values of its variables.

use crate::scopes::{Meanings, VariableId};
use crate::syntax::ast::*;

pub struct Evaluation<'a> {
    pub ast: &'a Ast<'a>,
    pub meanings: &'a Meanings,
    pub values: Vec<(VariableId, i32)>,
}

/// `None` means that the value is not known, as after a division by zero.
impl Evaluation<'_> {
    pub fn holds(&self, condition: ConditionId) -> Option<bool> {
        match self.ast.conditions[condition].kind {
            ConditionKind::Compare(left, relation, right) => {
                Some(relation.holds(self.value(left)?, self.value(right)?))
            }
            ConditionKind::Not(inner) => Some(!self.holds(inner)?),
            ConditionKind::And(parts) => Some(!self.has_part_that_is(false, parts)?),
            ConditionKind::Or(parts) => self.has_part_that_is(true, parts),
        }
    }

    fn has_part_that_is(&self, wanted: bool, parts: List<ConditionId>) -> Option<bool> {
        for part in self.ast.items(parts) {
            if self.holds(part)? == wanted {
                return Some(true);
            }
        }
        Some(false)
    }

    fn value(&self, expression: Expression) -> Option<i32> {
        let ast = self.ast;
        match expression {
            Expression::Constant(constant) => Some(ast.constants[constant].value),
            Expression::Variable(name) | Expression::VariableOrCall(name) => {
                let wanted = self.meanings.variable(name);
                self.values
                    .iter()
                    .find(|&&(variable, _)| variable == wanted)
                    .map(|&(_, value)| value)
            }
            Expression::Parenthesized(unary) => self.value(ast.unaries[unary].operand),
            Expression::Negate(unary) => {
                Some(self.value(ast.unaries[unary].operand)?.wrapping_neg())
            }
            Expression::Binary(binary) => {
                let chain = ast.chain(binary);
                let mut value = self.value(chain.first)?;
                for operation in &chain.operations {
                    value = operation.operator.apply(value, self.value(operation.right)?)?;
                }
                Some(value)
            }
            Expression::Call(_) | Expression::Custom(_) => None,
        }
    }
}
