//! Names, constants and arithmetic.

use std::any::Any;

use super::{Builder, Place};
use crate::header::NameLimit;
use crate::syntax::ast::*;
use crate::syntax::{literal, messages};

/// An operator with its token, as in `(Add, k)`.
type OperatorToken<'s> = (Operator, &'s str);

impl<'s> Builder<'s> {
    /// A name, for a declaration or a use. The grammar's header says what comes of a long one.
    #[inline]
    pub fn name(&mut self, token: &'s str) -> NameId {
        match self.name_limit {
            NameLimit::Longest(most) if token.len() > most && token.chars().count() > most => {
                let span = token.span(self);
                let first = self.long_names.entry(token).or_insert(span);
                *first = span.min(*first);
            }
            NameLimit::Significant(most) if let Some((end, _)) = token.char_indices().nth(most) => {
                return self.add_name(token, &token[..end]);
            }
            _ => {}
        }
        self.add_name(token, token)
    }

    fn add_name(&mut self, token: &str, spelling: &'s str) -> NameId {
        let symbol = match self.symbols.get(spelling) {
            Some(&symbol) => symbol,
            None => {
                // Only a changed grammar lets these through, and no listing could hold them.
                if spelling.contains(|c: char| c.is_whitespace() || c.is_control()) {
                    self.diagnostics.push(messages::blank_in_name(token.span(self)));
                }
                let symbol = self.ast.spellings.push(spelling);
                self.symbols.insert(spelling, symbol);
                symbol
            }
        };
        self.ast.names.push(Name { symbol, span: token.span(self) })
    }

    /// The constant that a token spells: in decimal, or with `0x`, `0o` or `0b` before it.
    pub fn constant(&mut self, sign: Option<OperatorToken>, digits: &str) -> Expression {
        let mut span = digits.span(self);
        let mut is_negative = false;
        if let Some((operator, token)) = sign {
            span = token.span(self).to(span);
            is_negative = operator == Operator::Subtract;
        }
        let value = literal::value(self.language, is_negative, digits, span, &mut self.diagnostics);
        self.number(span, value)
    }

    /// Returns `constant`. If it is below `least`, that is an error.
    pub fn at_least(&mut self, least: i32, constant: Expression) -> Expression {
        if let Expression::Constant(id) = constant
            && self.ast.constants[id].value < least
        {
            let said = messages::constant_too_small(constant.span(self), least);
            self.ast.semantic_errors.push(said);
        }
        constant
    }

    /// A constant that the text does not spell, as in `b.number(k, 1)`.
    pub fn number(&mut self, place: impl Place, value: i32) -> Expression {
        let span = place.span(self);
        Expression::Constant(self.ast.constants.push(Constant { value, span }))
    }

    /// The value of a variable.
    pub fn variable(&mut self, name: NameId) -> Expression {
        Expression::Variable(name)
    }

    /// The value of a variable, or of a function without parameters: scoping decides.
    pub fn variable_or_call(&mut self, name: NameId) -> Expression {
        Expression::VariableOrCall(name)
    }

    /// The result of a function.
    pub fn call(&mut self, callee: NameId, actuals: List<Actual>) -> Expression {
        let height = self.tallest_actual(actuals).plus_level();
        let height = self.checked(height, callee.span(self));
        Expression::Call(self.ast.invocations.push(Invocation { callee, actuals, height }))
    }

    /// `inner` in brackets.
    pub fn parentheses(&mut self, open: &str, inner: Expression, close: &str) -> Expression {
        let height = self.checked(self.height_of(inner).plus_level(), open.span(self));
        let span = (open, close).span(self);
        Expression::Parenthesized(self.ast.unaries.push(Unary { operand: inner, span, height }))
    }

    /// `operand` with a `+` or a `-` before it.
    pub fn signed(&mut self, (sign, token): OperatorToken, operand: Expression) -> Expression {
        if sign != Operator::Subtract {
            return operand;
        }
        let height = self.checked(self.height_of(operand).plus_node(), token.span(self));
        let span = (token, operand).span(self);
        Expression::Negate(self.ast.unaries.push(Unary { operand, span, height }))
    }

    /// `left + right` and the like. `left` is computed first.
    #[inline]
    pub fn binary(
        &mut self,
        left: Expression,
        (operator, token): OperatorToken,
        right: Expression,
    ) -> Expression {
        // Visitors follow a chain of left operands with a loop, so it adds nothing to the height.
        let left_height = match left {
            Expression::Binary(id) => self.ast.binaries[id].height,
            _ => self.height_of(left).plus_node(),
        };
        let span = token.span(self);
        let height = self.checked(left_height.max(self.height_of(right).plus_node()), span);
        let binary = Binary { left, operator, right, at: span.start, height };
        Expression::Binary(self.ast.binaries.push(binary))
    }

    /// The node for `b.custom`, which is in `quads/emitter.rs`, since only that stage can use it.
    pub(crate) fn custom_node<const N: usize>(
        &mut self,
        token: &str,
        operands: [Expression; N],
        translation: Box<dyn Any + Send + Sync>,
    ) -> Expression {
        let mut tallest = Height::LEAF;
        for operand in operands {
            tallest = tallest.max(self.height_of(operand));
        }
        let token = token.span(self);
        let height = self.checked(tallest.plus_node(), token);
        let operands = self.list(operands);
        Expression::Custom(self.ast.customs.push(Custom { token, operands, translation, height }))
    }

    pub(super) fn tallest_actual(&self, actuals: List<Actual>) -> Height {
        let mut tallest = Height::LEAF;
        for actual in self.ast.items(actuals) {
            if let Actual::In(value) = actual {
                tallest = tallest.max(self.height_of(value));
            }
        }
        tallest
    }

    #[inline]
    fn height_of(&self, expression: Expression) -> Height {
        match expression {
            Expression::Constant(_) | Expression::Variable(_) | Expression::VariableOrCall(_) => {
                Height::LEAF
            }
            Expression::Call(id) => self.ast.invocations[id].height,
            Expression::Negate(id) | Expression::Parenthesized(id) => self.ast.unaries[id].height,
            Expression::Binary(id) => self.ast.binaries[id].height,
            Expression::Custom(id) => self.ast.customs[id].height,
        }
    }
}
