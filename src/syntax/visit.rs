//! A visitor over the tree, in the order in which things are evaluated.
//!
//! Each method's default calls the `walk_` function of the same name, which visits the node's
//! parts. A visitor overrides the methods it cares about, and calls `walk_` to go on down.

use super::ast::*;

/// What is done with a name that should be a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    /// A bare name that may be a function's instead.
    ReadOrCall,
    Write,
    /// Passed as `inout` or `copy`.
    Lend,
}

pub trait Visitor: Sized {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        walk_block(self, ast, block);
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        self.visit_block(ast, &subprogram.block);
    }

    fn visit_statement(&mut self, ast: &Ast, statement: &Statement) {
        walk_statement(self, ast, statement);
    }

    fn visit_condition(&mut self, ast: &Ast, condition: &Condition) {
        walk_condition(self, ast, condition);
    }

    fn visit_expression(&mut self, ast: &Ast, expression: &Expression) {
        walk_expression(self, ast, expression);
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        walk_invocation(self, ast, invocation);
    }

    fn visit_variable(&mut self, _ast: &Ast, _name: NameId, _access: Access) {}
}

pub fn walk_block(visitor: &mut impl Visitor, ast: &Ast, block: &Block) {
    for &subprogram in &block.subprograms {
        visitor.visit_subprogram(ast, &ast.subprograms[subprogram]);
    }
    visitor.visit_statement(ast, &ast.statements[block.body]);
}

pub fn walk_statement<V: Visitor>(visitor: &mut V, ast: &Ast, statement: &Statement) {
    let part =
        |visitor: &mut V, part: StatementId| visitor.visit_statement(ast, &ast.statements[part]);
    let cases = |visitor: &mut V, arms: &[Arm], default: Option<StatementId>| {
        for arm in arms {
            visitor.visit_condition(ast, &ast.conditions[arm.condition]);
            part(visitor, arm.body);
        }
        default.into_iter().for_each(|default| part(visitor, default));
    };
    match statement.kind {
        StatementKind::Sequence(ref parts) => parts.iter().for_each(|&next| part(visitor, next)),
        StatementKind::Assign(name, value) => {
            visitor.visit_expression(ast, &ast.expressions[value]);
            visitor.visit_variable(ast, name, Access::Write);
        }
        StatementKind::If(condition, body, otherwise) => {
            cases(visitor, &[Arm { condition, body }], otherwise)
        }
        StatementKind::While(condition, body) => cases(visitor, &[Arm { condition, body }], None),
        StatementKind::DoWhile(body, condition) => {
            part(visitor, body);
            visitor.visit_condition(ast, &ast.conditions[condition]);
        }
        StatementKind::Switchcase(ref arms, default) => cases(visitor, arms, Some(default)),
        StatementKind::Forcase(ref arms, default) | StatementKind::Incase(ref arms, default) => {
            cases(visitor, arms, default);
        }
        StatementKind::Call(invocation) => {
            visitor.visit_invocation(ast, &ast.invocations[invocation])
        }
        StatementKind::Return(value) | StatementKind::Print(value) => {
            visitor.visit_expression(ast, &ast.expressions[value]);
        }
        StatementKind::Input(name) => visitor.visit_variable(ast, name, Access::Write),
        StatementKind::Exit => {}
    }
}

pub fn walk_condition(visitor: &mut impl Visitor, ast: &Ast, condition: &Condition) {
    match condition.kind {
        ConditionKind::Compare(left, _, right) => {
            visitor.visit_expression(ast, &ast.expressions[left]);
            visitor.visit_expression(ast, &ast.expressions[right]);
        }
        ConditionKind::Not(inner) => visitor.visit_condition(ast, &ast.conditions[inner]),
        ConditionKind::And(ref parts) | ConditionKind::Or(ref parts) => {
            parts.iter().for_each(|&part| visitor.visit_condition(ast, &ast.conditions[part]));
        }
    }
}

pub fn walk_expression(visitor: &mut impl Visitor, ast: &Ast, expression: &Expression) {
    match expression.kind {
        ExpressionKind::Constant(_) => {}
        ExpressionKind::Variable(name) => visitor.visit_variable(ast, name, Access::Read),
        ExpressionKind::VariableOrCall(name) => {
            visitor.visit_variable(ast, name, Access::ReadOrCall)
        }
        ExpressionKind::Call(invocation) => {
            visitor.visit_invocation(ast, &ast.invocations[invocation])
        }
        ExpressionKind::Negate(inner) => visitor.visit_expression(ast, &ast.expressions[inner]),
        ExpressionKind::Chain(first, operations) => {
            visitor.visit_expression(ast, &ast.expressions[first]);
            for operation in ast.operations(operations) {
                visitor.visit_expression(ast, &ast.expressions[operation.operand]);
            }
        }
    }
}

pub fn walk_invocation(visitor: &mut impl Visitor, ast: &Ast, invocation: &Invocation) {
    for actual in &invocation.actuals {
        match *actual {
            Actual::In(value) => visitor.visit_expression(ast, &ast.expressions[value]),
            Actual::Inout(name) | Actual::Copy(name) => {
                visitor.visit_variable(ast, name, Access::Lend)
            }
        }
    }
}
