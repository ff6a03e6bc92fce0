//! Statements.

use super::{Builder, Place};
use crate::syntax::ast::*;
use crate::syntax::extension::Extension;

impl Builder<'_> {
    /// Any kind of statement, as in `b.statement(k, Print(e))`. `start` is its first token.
    #[inline]
    pub fn statement(&mut self, start: impl Place, kind: StatementKind) -> StatementId {
        let span = start.span(self);
        let height = match self.tallest_part(kind) {
            Some(tallest) => self.checked(tallest.plus_level(), span),
            None => Height::LEAF,
        };
        self.ast.statements.push(Statement { kind, span, height })
    }

    /// One statement that runs several in order, as in `b.braces(k, statements)`.
    pub fn braces(&mut self, start: impl Place, statements: List<StatementId>) -> StatementId {
        let span = start.span(self);
        let kind = StatementKind::Sequence(statements);
        let tallest = self.tallest_part(kind).unwrap_or(Height::LEAF);
        let height = self.checked(tallest.plus_node(), span);
        self.ast.statements.push(Statement { kind, span, height })
    }

    /// The same for statements that an action has made, as in `b.sequence(k, [first, second])`.
    pub fn sequence(
        &mut self,
        start: impl Place,
        statements: impl IntoIterator<Item = StatementId>,
    ) -> StatementId {
        let statements = self.list(statements);
        self.braces(start, statements)
    }

    /// Braces that stand in a sequence by themselves, which the course's grammar does not allow.
    pub fn group(&mut self, brace: &str, statements: List<StatementId>) -> StatementId {
        let group = self.statement(brace, StatementKind::Sequence(statements));
        self.extension(Extension::GroupAsStatement, brace, group)
    }

    /// The empty statement.
    pub fn nothing(&mut self, place: impl Place) -> StatementId {
        self.braces(place, List::EMPTY)
    }

    /// One statement that tests the arms in turn, and runs each that holds.
    pub fn every_arm(&mut self, start: impl Place, arms: List<Arm>) -> StatementId {
        let mut tests = List::EMPTY;
        for Arm { condition, body } in self.items(arms) {
            let test = self.statement(body, StatementKind::If(condition, body, None));
            tests = self.append(tests, test);
        }
        self.braces(start, tests)
    }

    /// A loop that counts. See `ForLoop` in `ast.rs`.
    pub fn for_loop(&mut self, start: impl Place, parts: ForLoop) -> StatementId {
        let id = self.ast.for_loops.push(parts);
        self.statement(start, StatementKind::For(id))
    }

    /// `call f(...)`.
    pub fn call_statement(
        &mut self,
        start: impl Place,
        callee: NameId,
        actuals: List<Actual>,
    ) -> StatementId {
        let height = self.tallest_actual(actuals);
        let invocation = self.ast.invocations.push(Invocation { callee, actuals, height });
        self.statement(start, StatementKind::Call(invocation))
    }

    /// `None` if it has no statements inside.
    #[inline]
    fn tallest_part(&self, kind: StatementKind) -> Option<Height> {
        use StatementKind::*;
        let height = |part: StatementId| self.ast.statements[part].height;
        let of_arms = |arms: List<Arm>| self.ast.items(arms).map(|arm| height(arm.body)).max();
        match kind {
            Sequence(parts) => self.ast.items(parts).map(height).max(),
            If(_, body, None) | While(_, body) | DoWhile(body, _) => Some(height(body)),
            For(id) => Some(height(self.ast.for_loops[id].body)),
            If(_, body, Some(otherwise)) => Some(height(body).max(height(otherwise))),
            Switchcase(arms, default) => of_arms(arms).max(Some(height(default))),
            Forcase(arms, default) | Incase(arms, default) => {
                of_arms(arms).max(default.map(height))
            }
            Assign(..) | Exit | Call(_) | Return(_) | Print(_) | Input(_) => None,
        }
    }
}
