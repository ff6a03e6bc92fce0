//! Follows the paths through each body: for code that cannot run, functions that can fall off
//! their end, recursion with no way out, and division by a constant zero.

use super::messages;
use crate::diagnostics::Diagnostics;
use crate::scopes::{Meaning, Meanings};
use crate::source::Span;
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::Visitor;

pub fn check(tree: &Tree, meanings: &Meanings, diagnostics: &mut Diagnostics) {
    Flow { meanings, diagnostics, body: Body::default() }
        .visit_block(&tree.ast, &tree.program.block);
}

/// How a point of a body can be reached. Where paths meet, the greatest holds.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    /// Every path to it has ended in `return` or `exit`.
    #[default]
    Left,
    /// Only if a constant condition came out otherwise. That is often on purpose.
    Excluded,
    /// Only after the subprogram has called itself.
    Recursed,
    Freely,
}

#[derive(Default)]
struct Body {
    routine: Option<Meaning>,
    here: Reach,
    /// How the `exit`s of the innermost loop are reached.
    exits: Reach,
    /// How its `return`s are reached, and its loops that may run for ever.
    ends: Reach,
    has_return: bool,
    recursive_call: Option<Span>,
}

struct Flow<'a> {
    meanings: &'a Meanings,
    diagnostics: &'a mut Diagnostics,
    body: Body,
}

impl Visitor for Flow<'_> {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        let routine = self.body.routine;
        for &subprogram in &block.subprograms {
            self.visit_subprogram(ast, &ast.subprograms[subprogram]);
        }
        self.body = Body { routine, here: Reach::Freely, ..Body::default() };
        self.part(ast, block.body);
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        self.body.routine = self.meanings.of(subprogram.name);
        self.visit_block(ast, &subprogram.block);

        let (name, span) = (ast.spelling(subprogram.name), ast.names[subprogram.name].span);
        let Body { here, ends, has_return, recursive_call, .. } = self.body;
        if subprogram.kind == SubprogramKind::Function {
            if !has_return {
                self.diagnostics.push(messages::no_return(name, span));
            } else if here > Reach::Excluded {
                self.diagnostics.push(messages::missing_return(name, span));
            }
        }
        if let Some(call) = recursive_call.filter(|_| here.max(ends) == Reach::Recursed) {
            self.diagnostics.push(messages::endless_recursion(name, span, call));
        }
    }

    fn visit_statement(&mut self, ast: &Ast, statement: &Statement) {
        match statement.kind {
            StatementKind::Sequence(ref parts) => self.sequence(ast, parts),
            StatementKind::Assign(_, value) | StatementKind::Print(value) => {
                self.value(ast, value);
            }
            StatementKind::Input(_) => {}
            StatementKind::Call(call) => self.visit_invocation(ast, &ast.invocations[call]),
            StatementKind::Return(value) => {
                self.value(ast, value);
                self.body.has_return = true;
                self.body.ends = self.body.ends.max(std::mem::take(&mut self.body.here));
            }
            StatementKind::Exit => {
                self.body.exits = self.body.exits.max(std::mem::take(&mut self.body.here))
            }
            StatementKind::If(condition, body, otherwise) => {
                let after_arm = self.first_arm(ast, &[Arm { condition, body }], otherwise);
                self.body.here = self.body.here.max(after_arm);
            }
            StatementKind::Switchcase(ref arms, default) => {
                let after_arms = self.first_arm(ast, arms, Some(default));
                self.body.here = self.body.here.max(after_arms);
            }
            StatementKind::Forcase(ref arms, default) => {
                let again = self.first_arm(ast, arms, default);
                self.loop_back(again);
            }
            StatementKind::Incase(ref arms, default) => {
                for arm in arms {
                    let after_arm = self.first_arm(ast, &[*arm], None);
                    self.body.here = self.body.here.max(after_arm);
                }
                default.into_iter().for_each(|default| self.part(ast, default));
            }
            StatementKind::While(condition, body) => {
                self.with_exits(|flow| flow.first_arm(ast, &[Arm { condition, body }], None));
            }
            StatementKind::DoWhile(body, condition) => self.with_exits(|flow| {
                flow.part(ast, body);
                let again;
                (again, flow.body.here) = flow.branches(ast, condition);
                again
            }),
        }
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        for actual in &invocation.actuals {
            if let Actual::In(value) = *actual {
                self.value(ast, value);
            }
        }
        self.call(ast, invocation.callee);
    }
}

impl Flow<'_> {
    fn part(&mut self, ast: &Ast, statement: StatementId) {
        self.visit_statement(ast, &ast.statements[statement]);
    }

    fn sequence(&mut self, ast: &Ast, parts: &[StatementId]) {
        let mut cause = None;
        for statement in parts.iter().map(|&part| &ast.statements[part]) {
            if let Some(cause) = cause.take() {
                self.diagnostics.push(messages::unreachable(statement.span, cause));
            }
            let was_reached = self.body.here != Reach::Left;
            self.visit_statement(ast, statement);
            cause = (was_reached && self.body.here == Reach::Left).then_some(statement.span);
        }
    }

    /// Runs the first arm that holds, or else the default. Returns how the arms' ends are reached.
    fn first_arm(&mut self, ast: &Ast, arms: &[Arm], default: Option<StatementId>) -> Reach {
        let mut after_arms = Reach::Left;
        for arm in arms {
            let (if_true, if_false) = self.branches(ast, arm.condition);
            self.body.here = if_true;
            self.part(ast, arm.body);
            after_arms = after_arms.max(std::mem::replace(&mut self.body.here, if_false));
        }
        default.into_iter().for_each(|default| self.part(ast, default));
        after_arms
    }

    fn with_exits(&mut self, visit_loop: impl FnOnce(&mut Self) -> Reach) {
        let outer = std::mem::take(&mut self.body.exits);
        let again = visit_loop(self);
        self.body.here = self.body.here.max(std::mem::replace(&mut self.body.exits, outer));
        self.loop_back(again);
    }

    /// To go round an endless loop is also a way not to recurse.
    fn loop_back(&mut self, again: Reach) {
        if self.body.here <= Reach::Excluded {
            self.body.ends = self.body.ends.max(again);
        }
    }

    /// How the true and the false side of a condition are reached.
    fn branches(&mut self, ast: &Ast, condition: ConditionId) -> (Reach, Reach) {
        match ast.conditions[condition].kind {
            ConditionKind::Compare(left, relation, right) => {
                let values = self.value(ast, left).zip(self.value(ast, right));
                let (here, excluded) = (self.body.here, self.body.here.min(Reach::Excluded));
                match values.map(|(left, right)| relation.holds(left, right)) {
                    Some(true) => (here, excluded),
                    Some(false) => (excluded, here),
                    None => (here, here),
                }
            }
            ConditionKind::Not(inner) => swapped(self.branches(ast, inner)),
            ConditionKind::And(ref parts) => self.short_circuit(ast, parts, |sides| sides),
            ConditionKind::Or(ref parts) => swapped(self.short_circuit(ast, parts, swapped)),
        }
    }

    /// Returns the side on which every part runs, and the side that cuts the list short.
    fn short_circuit(
        &mut self,
        ast: &Ast,
        parts: &[ConditionId],
        order: fn(Sides) -> Sides,
    ) -> Sides {
        let mut cut_short = Reach::Left;
        for &part in parts {
            let (goes_on, stops) = order(self.branches(ast, part));
            (self.body.here, cut_short) = (goes_on, cut_short.max(stops));
        }
        (self.body.here, cut_short)
    }

    /// Visits an expression, and returns its value if that is constant.
    fn value(&mut self, ast: &Ast, expression: ExpressionId) -> Option<i32> {
        match ast.expressions[expression].kind {
            ExpressionKind::Constant(value) => return Some(value),
            ExpressionKind::Negate(inner) => return self.value(ast, inner).map(i32::wrapping_neg),
            ExpressionKind::Chain(first, list) => {
                let first = self.value(ast, first);
                return ast.operations(list).fold(first, |left, operation| {
                    let right = self.value(ast, operation.operand);
                    if right == Some(0) && operation.operator.divides() {
                        self.diagnostics
                            .push(messages::zero_divisor(ast.expressions[operation.operand].span));
                    }
                    operation.operator.apply(left?, right?)
                });
            }
            ExpressionKind::Variable(_) => {}
            ExpressionKind::VariableOrCall(name) => self.call(ast, name),
            ExpressionKind::Call(call) => self.visit_invocation(ast, &ast.invocations[call]),
        }
        None
    }

    fn call(&mut self, ast: &Ast, callee: NameId) {
        if self.meanings.of(callee) == self.body.routine && self.body.here == Reach::Freely {
            self.body.here = Reach::Recursed;
            self.body.recursive_call.get_or_insert(ast.names[callee].span);
        }
    }
}

type Sides = (Reach, Reach);

fn swapped((if_true, if_false): Sides) -> Sides {
    (if_false, if_true)
}
