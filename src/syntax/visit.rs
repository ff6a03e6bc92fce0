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
    /// Passed as `inout` or `copy`, so the callee may read it and write it.
    Pass,
}

pub trait Visitor: Sized {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        walk_block(self, ast, block);
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        self.visit_block(ast, &ast.blocks[subprogram.block]);
    }

    fn visit_statement(&mut self, ast: &Ast, statement: StatementId) {
        walk_statement(self, ast, statement);
    }

    fn visit_condition(&mut self, ast: &Ast, condition: ConditionId) {
        walk_condition(self, ast, condition);
    }

    fn visit_expression(&mut self, ast: &Ast, expression: Expression) {
        walk_expression(self, ast, expression);
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        walk_invocation(self, ast, invocation);
    }

    fn visit_variable(&mut self, _ast: &Ast, _name: NameId, _access: Access) {}
}

pub fn walk_block(visitor: &mut impl Visitor, ast: &Ast, block: &Block) {
    for subprogram in ast.items(block.subprograms) {
        visitor.visit_subprogram(ast, &ast.subprograms[subprogram]);
    }
    visitor.visit_statement(ast, block.body);
}

pub fn walk_statement(visitor: &mut impl Visitor, ast: &Ast, statement: StatementId) {
    match ast.statements[statement].kind {
        StatementKind::Sequence(parts) => {
            for part in ast.items(parts) {
                visitor.visit_statement(ast, part);
            }
        }
        StatementKind::Assign(name, value) => {
            visitor.visit_expression(ast, value);
            visitor.visit_variable(ast, name, Access::Write);
        }
        StatementKind::If(condition, body, otherwise) => {
            visitor.visit_condition(ast, condition);
            visitor.visit_statement(ast, body);
            if let Some(otherwise) = otherwise {
                visitor.visit_statement(ast, otherwise);
            }
        }
        StatementKind::While(condition, body) => {
            visitor.visit_condition(ast, condition);
            visitor.visit_statement(ast, body);
        }
        StatementKind::DoWhile(body, condition) => {
            visitor.visit_statement(ast, body);
            visitor.visit_condition(ast, condition);
        }
        StatementKind::For(id) => walk_for_loop(visitor, ast, &ast.for_loops[id]),
        StatementKind::Switchcase(arms, default) => walk_cases(visitor, ast, arms, Some(default)),
        StatementKind::Forcase(arms, default) | StatementKind::Incase(arms, default) => {
            walk_cases(visitor, ast, arms, default);
        }
        StatementKind::Call(call) => visitor.visit_invocation(ast, &ast.invocations[call]),
        StatementKind::Return(value) | StatementKind::Print(value) => {
            visitor.visit_expression(ast, value);
        }
        StatementKind::Input(name) => visitor.visit_variable(ast, name, Access::Write),
        StatementKind::Exit => {}
    }
}

/// It visits all but the body.
pub fn walk_for_heading(visitor: &mut impl Visitor, ast: &Ast, parts: &ForLoop) {
    visitor.visit_expression(ast, parts.first);
    visitor.visit_variable(ast, parts.variable, Access::Write);
    visitor.visit_expression(ast, parts.last);
    visitor.visit_expression(ast, parts.step);
}

fn walk_for_loop(visitor: &mut impl Visitor, ast: &Ast, parts: &ForLoop) {
    walk_for_heading(visitor, ast, parts);
    visitor.visit_statement(ast, parts.body);
}

fn walk_cases(
    visitor: &mut impl Visitor,
    ast: &Ast,
    arms: List<Arm>,
    default: Option<StatementId>,
) {
    for arm in ast.items(arms) {
        visitor.visit_condition(ast, arm.condition);
        visitor.visit_statement(ast, arm.body);
    }
    if let Some(default) = default {
        visitor.visit_statement(ast, default);
    }
}

pub fn walk_condition(visitor: &mut impl Visitor, ast: &Ast, condition: ConditionId) {
    match ast.conditions[condition].kind {
        ConditionKind::Compare(left, _, right) => {
            visitor.visit_expression(ast, left);
            visitor.visit_expression(ast, right);
        }
        ConditionKind::Not(inner) => visitor.visit_condition(ast, inner),
        ConditionKind::And(parts) | ConditionKind::Or(parts) => {
            for part in ast.items(parts) {
                visitor.visit_condition(ast, part);
            }
        }
    }
}

/// It is not inlined, to keep the frames for nested statements small: a browser has little stack.
#[inline(never)]
pub fn walk_expression(visitor: &mut impl Visitor, ast: &Ast, expression: Expression) {
    match expression {
        Expression::Constant(_) => {}
        Expression::Variable(name) => visitor.visit_variable(ast, name, Access::Read),
        Expression::VariableOrCall(name) => visitor.visit_variable(ast, name, Access::ReadOrCall),
        Expression::Call(call) => visitor.visit_invocation(ast, &ast.invocations[call]),
        Expression::Negate(unary) | Expression::Parenthesized(unary) => {
            visitor.visit_expression(ast, ast.unaries[unary].operand);
        }
        Expression::Binary(binary) => {
            let chain = ast.chain(binary);
            visitor.visit_expression(ast, chain.first);
            for operation in &chain.operations {
                visitor.visit_expression(ast, operation.right);
            }
        }
        Expression::Custom(custom) => {
            for operand in ast.items(ast.customs[custom].operands) {
                visitor.visit_expression(ast, operand);
            }
        }
    }
}

pub fn walk_invocation(visitor: &mut impl Visitor, ast: &Ast, invocation: &Invocation) {
    for actual in ast.items(invocation.actuals) {
        match actual {
            Actual::In(value) => visitor.visit_expression(ast, value),
            Actual::Inout(name) | Actual::Copy(name) => {
                visitor.visit_variable(ast, name, Access::Pass);
            }
        }
    }
}
