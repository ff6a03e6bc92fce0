//! Follows the paths through each body: for code that cannot run, functions that can fall off
//! their end, recursion with no way out, and division by a constant zero.

use super::{messages, returns};
use crate::diagnostics::Diagnostics;
use crate::scopes::{Meaning, Meanings, Scopes};
use crate::source::Span;
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visitor};

pub fn check(tree: &Tree, scopes: &Scopes, diagnostics: &mut Diagnostics) {
    tree.visit(&mut Flow { meanings: &scopes.meanings, diagnostics, paths: Paths::default() });
}

/// How a point of a body can be reached. Where paths meet, the greatest holds.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Reachable {
    /// Every path to it has ended in `return` or `exit`.
    #[default]
    Never,
    /// Only if a constant condition came out otherwise. That is often on purpose.
    InTheory,
    /// Only after the subprogram has called itself.
    AfterRecursion,
    Freely,
}

/// What is known of the paths through one body, so far.
#[derive(Default)]
struct Paths {
    routine: Option<Meaning>,
    here: Reachable,
    /// The `exit`s of the innermost loop.
    exits: Reachable,
    /// Its `return`s, and its loops that may run for ever.
    ends: Reachable,
    has_return: bool,
    recursive_call: Option<Span>,
}

/// How the two sides of a condition are reached.
struct Sides {
    if_true: Reachable,
    if_false: Reachable,
}

struct Flow<'a> {
    meanings: &'a Meanings,
    diagnostics: &'a mut Diagnostics,
    paths: Paths,
}

impl Visitor for Flow<'_> {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        let routine = self.paths.routine;
        for subprogram in ast.items(block.subprograms) {
            self.visit_subprogram(ast, &ast.subprograms[subprogram]);
        }
        self.paths = Paths { routine, here: Reachable::Freely, ..Paths::default() };
        self.visit_statement(ast, block.body);
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        let block = &ast.blocks[subprogram.block];
        self.paths.routine = self.meanings.of(subprogram.name);
        self.visit_block(ast, block);

        let name = ast.spelling(subprogram.name);
        let span = ast.names[subprogram.name].span;
        let Paths { here, ends, has_return, recursive_call, .. } = self.paths;
        if subprogram.kind == SubprogramKind::Function && !subprogram.has_named_result {
            if !has_return {
                self.diagnostics.push(messages::no_return(name, span));
            } else if here > Reachable::InTheory
                && returns::can_end(block.body, &mut Vec::new(), ast, self.meanings)
            {
                self.diagnostics.push(messages::missing_return(name, span));
            }
        }
        if let Some(call) = recursive_call
            && here.max(ends) == Reachable::AfterRecursion
        {
            self.diagnostics.push(messages::endless_recursion(name, span, call));
        }
    }

    fn visit_statement(&mut self, ast: &Ast, id: StatementId) {
        match ast.statements[id].kind {
            StatementKind::Sequence(parts) => self.sequence(ast, parts),
            StatementKind::Assign(..)
            | StatementKind::Print(_)
            | StatementKind::Input(_)
            | StatementKind::Call(_) => {
                visit::walk_statement(self, ast, id);
            }
            StatementKind::Return(value) => {
                self.value(ast, value);
                self.paths.has_return = true;
                self.paths.ends = self.paths.ends.max(self.paths.here);
                self.paths.here = Reachable::Never;
            }
            StatementKind::Exit => {
                self.paths.exits = self.paths.exits.max(self.paths.here);
                self.paths.here = Reachable::Never;
            }
            StatementKind::If(condition, body, otherwise) => {
                let after_body = self.cases(ast, [Arm { condition, body }], otherwise);
                self.join(after_body);
            }
            StatementKind::Switchcase(arms, default) => {
                let after_arms = self.cases(ast, ast.items(arms), Some(default));
                self.join(after_arms);
            }
            StatementKind::Forcase(arms, default) => {
                let after_arms = self.cases(ast, ast.items(arms), default);
                self.loop_back(after_arms);
            }
            StatementKind::Incase(arms, default) => {
                for arm in ast.items(arms) {
                    let after_arm = self.cases(ast, [arm], None);
                    self.join(after_arm);
                }
                if let Some(default) = default {
                    self.visit_statement(ast, default);
                }
            }
            StatementKind::While(condition, body) => {
                let outer_exits = std::mem::take(&mut self.paths.exits);
                let after_body = self.cases(ast, [Arm { condition, body }], None);
                self.end_loop(after_body, outer_exits);
            }
            StatementKind::For(parts) => {
                visit::walk_for_heading(self, ast, &ast.for_loops[parts]);
                let outer_exits = std::mem::take(&mut self.paths.exits);
                let with_no_round = self.paths.here;
                self.visit_statement(ast, ast.for_loops[parts].body);
                self.join(with_no_round);
                self.end_loop(Reachable::Never, outer_exits);
            }
            StatementKind::DoWhile(body, condition) => {
                let outer_exits = std::mem::take(&mut self.paths.exits);
                self.visit_statement(ast, body);
                let sides = self.condition(ast, condition);
                self.paths.here = sides.if_false;
                self.end_loop(sides.if_true, outer_exits);
            }
        }
    }

    fn visit_expression(&mut self, ast: &Ast, expression: Expression) {
        self.value(ast, expression);
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        visit::walk_invocation(self, ast, invocation);
        self.call(ast, invocation.callee);
    }
}

impl Flow<'_> {
    fn sequence(&mut self, ast: &Ast, parts: List<StatementId>) {
        // The statement before this one, if all paths ended in it.
        let mut dead_end = None;
        for part in ast.items(parts) {
            let span = ast.statements[part].span;
            if let Some(cause) = dead_end.take() {
                self.diagnostics.push(messages::unreachable(span, cause));
            }
            let was_reached = self.paths.here != Reachable::Never;
            self.visit_statement(ast, part);
            if was_reached && self.paths.here == Reachable::Never {
                dead_end = Some(span);
            }
        }
    }

    /// Another path arrives here.
    fn join(&mut self, other: Reachable) {
        self.paths.here = self.paths.here.max(other);
    }

    /// Runs the first arm that holds, or else the default. Returns how the arms' ends are reached.
    fn cases(
        &mut self,
        ast: &Ast,
        arms: impl IntoIterator<Item = Arm>,
        default: Option<StatementId>,
    ) -> Reachable {
        let mut after_arms = Reachable::Never;
        for arm in arms {
            let sides = self.condition(ast, arm.condition);
            self.paths.here = sides.if_true;
            self.visit_statement(ast, arm.body);
            after_arms = after_arms.max(self.paths.here);
            self.paths.here = sides.if_false;
        }
        if let Some(default) = default {
            self.visit_statement(ast, default);
        }
        after_arms
    }

    fn end_loop(&mut self, next_pass: Reachable, outer_exits: Reachable) {
        self.join(self.paths.exits);
        self.paths.exits = outer_exits;
        self.loop_back(next_pass);
    }

    /// To go round an endless loop is also a way not to recurse.
    fn loop_back(&mut self, next_pass: Reachable) {
        if self.paths.here <= Reachable::InTheory {
            self.paths.ends = self.paths.ends.max(next_pass);
        }
    }

    fn condition(&mut self, ast: &Ast, condition: ConditionId) -> Sides {
        let mut whole = Sides { if_true: Reachable::Never, if_false: Reachable::Never };
        match ast.conditions[condition].kind {
            ConditionKind::Compare(left, relation, right) => {
                let left = self.value(ast, left);
                let right = self.value(ast, right);
                whole = Sides { if_true: self.paths.here, if_false: self.paths.here };
                if let (Some(left), Some(right)) = (left, right) {
                    let in_theory = self.paths.here.min(Reachable::InTheory);
                    if relation.holds(left, right) {
                        whole.if_false = in_theory;
                    } else {
                        whole.if_true = in_theory;
                    }
                }
            }
            ConditionKind::Not(inner) => {
                let inner = self.condition(ast, inner);
                whole = Sides { if_true: inner.if_false, if_false: inner.if_true };
            }
            ConditionKind::And(parts) => {
                for part in ast.items(parts) {
                    let part = self.condition(ast, part);
                    self.paths.here = part.if_true;
                    whole = Sides {
                        if_true: part.if_true,
                        if_false: whole.if_false.max(part.if_false),
                    };
                }
            }
            ConditionKind::Or(parts) => {
                for part in ast.items(parts) {
                    let part = self.condition(ast, part);
                    self.paths.here = part.if_false;
                    whole =
                        Sides { if_true: whole.if_true.max(part.if_true), if_false: part.if_false };
                }
            }
        }
        whole
    }

    /// Visits an expression, and returns its value if that is constant.
    fn value(&mut self, ast: &Ast, expression: Expression) -> Option<i32> {
        match expression {
            Expression::Constant(constant) => Some(ast.constants[constant].value),
            Expression::Parenthesized(unary) => self.value(ast, ast.unaries[unary].operand),
            Expression::Negate(unary) => {
                Some(self.value(ast, ast.unaries[unary].operand)?.wrapping_neg())
            }
            Expression::Binary(binary) => {
                let chain = ast.chain(binary);
                let mut left = self.value(ast, chain.first);
                for operation in &chain.operations {
                    let right = self.value(ast, operation.right);
                    if right == Some(0) && operation.operator.divides() {
                        self.diagnostics.push(messages::zero_divisor(ast.span_of(operation.right)));
                    }
                    left = match (left, right) {
                        (Some(left), Some(right)) => operation.operator.apply(left, right),
                        _ => None,
                    };
                }
                left
            }
            Expression::Variable(_) => None,
            Expression::VariableOrCall(name) => {
                self.call(ast, name);
                None
            }
            Expression::Call(_) | Expression::Custom(_) => {
                visit::walk_expression(self, ast, expression);
                None
            }
        }
    }

    fn call(&mut self, ast: &Ast, callee: NameId) {
        if self.meanings.of(callee) == self.paths.routine && self.paths.here == Reachable::Freely {
            self.paths.here = Reachable::AfterRecursion;
            self.paths.recursive_call.get_or_insert(ast.names[callee].span);
        }
    }
}
