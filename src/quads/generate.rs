//! The visitor that writes quads, in the shapes that the course teaches.

use super::emitter::{Emitter, JumpList, Translation, UNKNOWN};
use super::{Argument, Arithmetic, Body, Label, Operand, Quad, Quads, Test};
use crate::scopes::{MAIN, Meaning, Meanings, Scopes};
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visitor};

/// Who takes the quads as they are made. Whenever a subprogram ends and there are `length` quads, they
/// go to `take` and are then dropped.
pub struct Parts<'a> {
    pub length: usize,
    pub take: &'a mut (dyn FnMut(&Quads) + Send),
}

/// The program has no errors. With `parts`, it returns only the last one, which has the main program.
pub fn generate<'s>(tree: &Tree<'s>, scopes: Scopes, parts: Option<Parts>) -> Quads<'s> {
    let mut generator = Generator {
        q: Emitter::new(Quads::new(tree, scopes.table)),
        meanings: &scopes.meanings,
        exits: JumpList::default(),
        arguments: Vec::new(),
        parts,
    };
    tree.visit(&mut generator);
    generator.q.quads
}

struct Generator<'a, 'p, 's> {
    q: Emitter<'s>,
    meanings: &'a Meanings,
    /// The `exit`s of the innermost loop.
    exits: JumpList,
    /// The arguments so far of the calls that are being evaluated.
    arguments: Vec<Argument>,
    parts: Option<Parts<'p>>,
}

/// The jumps that a condition takes when it holds, and when it does not: `B.true` and `B.false`.
struct Jumps {
    if_true: JumpList,
    if_false: JumpList,
}

impl Visitor for Generator<'_, '_, '_> {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        let routine = self.q.routine;
        for subprogram in ast.items(block.subprograms) {
            self.visit_subprogram(ast, &ast.subprograms[subprogram]);
        }
        self.q.routine = routine;
        self.q.origin = self.q.quads.table.routines[routine].name.span.start;
        let first = self.q.genquad(Quad::BeginBlock(routine));
        self.visit_statement(ast, block.body);
        if routine == MAIN {
            self.q.genquad(Quad::Halt);
        } else if let Some(result) = self.q.quads.table.routines[routine].named_result {
            self.q.genquad(Quad::Return(result.into()));
        }
        let last = self.q.genquad(Quad::EndBlock(routine));
        self.q.quads.bodies.push(Body { routine, range: first.index()..last.index() + 1 });
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        self.q.routine = self.meanings.routine(subprogram.name);
        self.visit_block(ast, &ast.blocks[subprogram.block]);
        if let Some(parts) = &mut self.parts
            && self.q.quads.list.len() >= parts.length
        {
            (parts.take)(&self.q.quads);
            self.q.quads.start_next_part();
        }
    }

    fn visit_statement(&mut self, ast: &Ast, id: StatementId) {
        let statement = &ast.statements[id];
        if !matches!(statement.kind, StatementKind::Sequence(_)) {
            self.q.origin = statement.span.start;
        }
        match statement.kind {
            StatementKind::Sequence(_) => visit::walk_statement(self, ast, id),
            StatementKind::Assign(name, expression) => {
                let value = self.expression(ast, expression);
                self.q.genquad(Quad::Assign { value, to: self.meanings.variable(name) });
            }
            StatementKind::If(condition, body, otherwise) => {
                self.if_statement(ast, condition, body, otherwise);
            }
            StatementKind::While(condition, body) => self.while_loop(ast, condition, body),
            StatementKind::DoWhile(body, condition) => self.do_while_loop(ast, body, condition),
            StatementKind::For(id) => self.for_loop(ast, &ast.for_loops[id]),
            StatementKind::Switchcase(arms, default) => self.switchcase(ast, arms, default),
            StatementKind::Forcase(arms, default) => self.forcase(ast, arms, default),
            StatementKind::Incase(arms, default) => self.incase(ast, arms, default),
            StatementKind::Exit => {
                let jump = self.jump_to_be_backpatched();
                let earlier = std::mem::take(&mut self.exits);
                self.exits = self.q.merge(earlier, jump);
            }
            StatementKind::Call(call) => {
                self.call(ast, ast.invocations[call].callee, ast.invocations[call].actuals);
            }
            StatementKind::Return(expression) => {
                let value = self.expression(ast, expression);
                self.q.genquad(Quad::Return(value));
            }
            StatementKind::Print(expression) => {
                let value = self.expression(ast, expression);
                self.q.genquad(Quad::Output(value));
            }
            StatementKind::Input(name) => {
                self.q.genquad(Quad::Input(self.meanings.variable(name)));
            }
        }
    }
}

impl Generator<'_, '_, '_> {
    // ---- Statements ----

    fn if_statement(
        &mut self,
        ast: &Ast,
        condition: ConditionId,
        body: StatementId,
        otherwise: Option<StatementId>,
    ) {
        let jumps = self.condition(ast, condition);
        self.q.backpatch(jumps.if_true, self.q.nextquad());
        self.visit_statement(ast, body);
        let to_end = self.jump_to_be_backpatched();
        self.q.backpatch(jumps.if_false, self.q.nextquad());
        if let Some(otherwise) = otherwise {
            self.visit_statement(ast, otherwise);
        }
        self.q.backpatch(to_end, self.q.nextquad());
    }

    fn while_loop(&mut self, ast: &Ast, condition: ConditionId, body: StatementId) {
        let top = self.q.nextquad();
        let jumps = self.condition(ast, condition);
        self.q.backpatch(jumps.if_true, self.q.nextquad());
        let exits = self.loop_body(ast, body);
        self.q.genquad(Quad::Jump(top));
        self.q.backpatch(jumps.if_false, self.q.nextquad());
        self.q.backpatch(exits, self.q.nextquad());
    }

    fn do_while_loop(&mut self, ast: &Ast, body: StatementId, condition: ConditionId) {
        let top = self.q.nextquad();
        let exits = self.loop_body(ast, body);
        let jumps = self.condition(ast, condition);
        self.q.backpatch(jumps.if_true, top);
        self.q.backpatch(jumps.if_false, self.q.nextquad());
        self.q.backpatch(exits, self.q.nextquad());
    }

    fn for_loop(&mut self, ast: &Ast, parts: &ForLoop) {
        let origin = self.q.origin;
        let variable = self.meanings.variable(parts.variable);
        let first = self.expression(ast, parts.first);
        self.q.genquad(Quad::Assign { value: first, to: variable });
        let last = self.expression(ast, parts.last);
        let step = self.expression(ast, parts.step);

        let top = self.q.nextquad();
        let goes_on = if parts.includes_last { Relation::AtMost } else { Relation::Less };
        let upward = Test::new(variable, goes_on, last);
        let downward = Test::new(variable, goes_on.mirrored(), last);
        let jumps = match step {
            Operand::Constant(1..) => self.test(upward),
            Operand::Constant(..=-1) => self.test(downward),
            _ => self.test_by_sign(step, upward, downward),
        };
        self.q.backpatch(jumps.if_true, self.q.nextquad());
        let exits = self.loop_body(ast, parts.body);
        self.q.origin = origin;
        let next = self.arithmetic(Operator::Add, variable.into(), step);
        self.q.genquad(Quad::Assign { value: next, to: variable });
        self.q.genquad(Quad::Jump(top));
        self.q.backpatch(jumps.if_false, self.q.nextquad());
        self.q.backpatch(exits, self.q.nextquad());
    }

    /// The test of a loop whose step is known only when it runs. With a step of 0 it always holds.
    fn test_by_sign(&mut self, step: Operand, upward: Test, downward: Test) -> Jumps {
        let if_zero = self.branch_to_be_backpatched(Test::new(step, Relation::Equal, 0));
        let if_negative = self.branch_to_be_backpatched(Test::new(step, Relation::Less, 0));
        let up = self.test(upward);
        self.q.backpatch(if_negative, self.q.nextquad());
        let down = self.test(downward);
        let if_true = self.q.merge(up.if_true, down.if_true);
        Jumps {
            if_true: self.q.merge(if_true, if_zero),
            if_false: self.q.merge(up.if_false, down.if_false),
        }
    }

    /// Returns the jumps of the body's own `exit` statements.
    fn loop_body(&mut self, ast: &Ast, body: StatementId) -> JumpList {
        let outer_exits = std::mem::take(&mut self.exits);
        self.visit_statement(ast, body);
        std::mem::replace(&mut self.exits, outer_exits)
    }

    fn switchcase(&mut self, ast: &Ast, arms: List<Arm>, default: StatementId) {
        let mut to_end = self.q.emptylist();
        for arm in ast.items(arms) {
            let last = self.arm(ast, arm, Quad::Jump(UNKNOWN));
            to_end = self.q.merge(to_end, self.q.makelist(last));
        }
        self.visit_statement(ast, default);
        self.q.backpatch(to_end, self.q.nextquad());
    }

    fn forcase(&mut self, ast: &Ast, arms: List<Arm>, default: Option<StatementId>) {
        let top = self.q.nextquad();
        for arm in ast.items(arms) {
            self.arm(ast, arm, Quad::Jump(top));
        }
        if let Some(default) = default {
            self.visit_statement(ast, default);
        }
    }

    fn incase(&mut self, ast: &Ast, arms: List<Arm>, default: Option<StatementId>) {
        let flag = self.q.newtemp();
        let top = self.q.genquad(Quad::Assign { value: Operand::Constant(0), to: flag });
        for arm in ast.items(arms) {
            self.arm(ast, arm, Quad::Assign { value: Operand::Constant(1), to: flag });
        }
        let test = Test::new(flag, Relation::Equal, 1);
        self.q.genquad(Quad::Branch { test, target: top });
        if let Some(default) = default {
            self.visit_statement(ast, default);
        }
    }

    /// An arm's condition and body, and then the quad `last`, whose label it returns.
    fn arm(&mut self, ast: &Ast, arm: Arm, last: Quad) -> Label {
        let jumps = self.condition(ast, arm.condition);
        self.q.backpatch(jumps.if_true, self.q.nextquad());
        self.visit_statement(ast, arm.body);
        let label = self.q.genquad(last);
        self.q.backpatch(jumps.if_false, self.q.nextquad());
        label
    }

    fn jump_to_be_backpatched(&mut self) -> JumpList {
        let jump = self.q.genquad(Quad::Jump(UNKNOWN));
        self.q.makelist(jump)
    }

    fn branch_to_be_backpatched(&mut self, test: Test) -> JumpList {
        let branch = self.q.genquad(Quad::Branch { test, target: UNKNOWN });
        self.q.makelist(branch)
    }

    // ---- Conditions ----

    fn test(&mut self, test: Test) -> Jumps {
        let if_true = self.branch_to_be_backpatched(test);
        Jumps { if_true, if_false: self.jump_to_be_backpatched() }
    }

    fn condition(&mut self, ast: &Ast, condition: ConditionId) -> Jumps {
        match ast.conditions[condition].kind {
            ConditionKind::Compare(left, relation, right) => {
                self.q.origin = ast.span_of(left).start;
                let left = self.expression(ast, left);
                let right = self.expression(ast, right);
                self.test(Test { relation, left, right })
            }
            ConditionKind::Not(inner) => {
                let inner = self.condition(ast, inner);
                Jumps { if_true: inner.if_false, if_false: inner.if_true }
            }
            ConditionKind::And(parts) => {
                let mut whole = Jumps { if_true: self.q.emptylist(), if_false: self.q.emptylist() };
                for part in ast.items(parts) {
                    // This part is tested if those before it hold.
                    self.q.backpatch(whole.if_true, self.q.nextquad());
                    let part = self.condition(ast, part);
                    whole.if_true = part.if_true;
                    whole.if_false = self.q.merge(whole.if_false, part.if_false);
                }
                whole
            }
            ConditionKind::Or(parts) => {
                let mut whole = Jumps { if_true: self.q.emptylist(), if_false: self.q.emptylist() };
                for part in ast.items(parts) {
                    // This part is tested if those before it do not hold.
                    self.q.backpatch(whole.if_false, self.q.nextquad());
                    let part = self.condition(ast, part);
                    whole.if_true = self.q.merge(whole.if_true, part.if_true);
                    whole.if_false = part.if_false;
                }
                whole
            }
        }
    }

    // ---- Expressions ----

    /// Returns where the value is: `E.place`. A plain variable is its own place, so it is read only
    /// when the quad that uses it runs.
    fn expression(&mut self, ast: &Ast, expression: Expression) -> Operand {
        match expression {
            Expression::Constant(constant) => Operand::Constant(ast.constants[constant].value),
            Expression::Variable(name) | Expression::VariableOrCall(name) => {
                match self.meanings.of(name) {
                    Some(Meaning::Variable(variable)) => Operand::Variable(variable),
                    _ => self.call(ast, name, List::EMPTY),
                }
            }
            Expression::Call(call) => {
                self.call(ast, ast.invocations[call].callee, ast.invocations[call].actuals)
            }
            Expression::Parenthesized(unary) => self.expression(ast, ast.unaries[unary].operand),
            Expression::Negate(unary) => {
                let right = self.expression(ast, ast.unaries[unary].operand);
                self.arithmetic(Operator::Subtract, Operand::Constant(0), right)
            }
            Expression::Binary(binary) => {
                let chain = ast.chain(binary);
                let mut left = self.expression(ast, chain.first);
                for operation in &chain.operations {
                    let right = self.expression(ast, operation.right);
                    self.q.origin = operation.at;
                    left = self.arithmetic(operation.operator, left, right);
                }
                left
            }
            Expression::Custom(custom) => {
                let custom = &ast.customs[custom];
                let mut operands = Vec::new();
                for operand in ast.items(custom.operands) {
                    operands.push(self.expression(ast, operand));
                }
                self.q.origin = custom.token.start;
                let translation = custom.translation.downcast_ref::<Translation>();
                translation.expect("`b.custom` takes only a translation")(&mut self.q, &operands)
            }
        }
    }

    fn arithmetic(&mut self, operator: Operator, left: Operand, right: Operand) -> Operand {
        let to = self.q.newtemp();
        self.q.genquad(Quad::Arithmetic(Arithmetic::new(operator, left, right, to)));
        Operand::Variable(to)
    }

    /// Returns a function's result. For a procedure it returns 0, which nothing uses.
    fn call(&mut self, ast: &Ast, name: NameId, actuals: List<Actual>) -> Operand {
        // All arguments are computed first, so that no other call comes between the `par` quads.
        let first = self.arguments.len();
        for actual in ast.items(actuals) {
            let argument = match actual {
                Actual::In(value) => Argument::Value(self.expression(ast, value)),
                Actual::Inout(name) => Argument::Reference(self.meanings.variable(name)),
                Actual::Copy(name) => Argument::Copy(self.meanings.variable(name)),
            };
            self.arguments.push(argument);
        }
        self.q.origin = ast.names[name].span.start;
        for argument in self.arguments.drain(first..) {
            self.q.genquad(Quad::Parameter(argument));
        }

        let callee = self.meanings.routine(name);
        let mut result = Operand::Constant(0);
        if self.q.quads.table.routines[callee].is_function() {
            let temporary = self.q.newtemp();
            self.q.genquad(Quad::Result(temporary));
            result = Operand::Variable(temporary);
        }
        self.q.genquad(Quad::Call(callee));
        result
    }
}
