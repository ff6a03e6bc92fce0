//! The visitor that writes quads, in the shapes that the course teaches.

use super::{Argument, Arithmetic, Body, Label, Operand, Quad, Quads, Test};
use crate::arena::{Arena, Table};
use crate::scopes::{MAIN, Meaning, Meanings, RoutineId, SymbolTable, VariableId};
use crate::source::Source;
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visitor};

/// The program has no errors.
pub fn generate<'s>(
    source: &'s Source,
    tree: &Tree<'s>,
    table: SymbolTable,
    meanings: &Meanings,
) -> Quads<'s> {
    let (list, origins, bodies) = (Arena::default(), Table::default(), Vec::new());
    let quads = Quads {
        source,
        spellings: super::Spellings::new(&tree.ast.spellings),
        table,
        list,
        origins,
        bodies,
        stops: Arena::default(),
    };
    let mut generator = Generator {
        quads,
        meanings,
        routine: MAIN,
        origin: 0,
        exits: Pending::default(),
        arguments: Vec::new(),
    };
    generator.visit_block(&tree.ast, &tree.program.block);
    generator.quads
}

/// Jumps that wait to be backpatched. Until then, each holds the label of the one before it,
/// and the first holds its own.
#[derive(Default)]
struct Pending(Option<Label>);

struct Generator<'a, 's> {
    quads: Quads<'s>,
    meanings: &'a Meanings,
    routine: RoutineId,
    /// The place in the source that the next quad comes from.
    origin: u32,
    /// The `exit`s of the innermost loop.
    exits: Pending,
    /// The arguments so far of the calls that are being evaluated.
    arguments: Vec<Argument>,
}

impl Visitor for Generator<'_, '_> {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        let routine = self.routine;
        for &subprogram in &block.subprograms {
            self.visit_subprogram(ast, &ast.subprograms[subprogram]);
        }
        self.routine = routine;
        self.origin = self.quads.table.routines[routine].name.span.start;
        let first = self.emit(Quad::BeginBlock(routine));
        self.part(ast, block.body);
        if routine == MAIN {
            self.emit(Quad::Halt);
        }
        self.emit(Quad::EndBlock(routine));
        self.quads.bodies.push(Body { routine, range: first.index()..self.next().index() });
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        self.routine = self.meanings.routine(subprogram.name);
        self.visit_block(ast, &subprogram.block);
    }

    fn visit_statement(&mut self, ast: &Ast, statement: &Statement) {
        if !matches!(statement.kind, StatementKind::Sequence(_)) {
            self.origin = statement.span.start;
        }
        let top = self.next();
        match statement.kind {
            StatementKind::Sequence(_) => visit::walk_statement(self, ast, statement),
            StatementKind::Assign(name, value) => {
                let value = self.value(ast, value);
                self.emit(Quad::Assign { value, to: self.meanings.variable(name) });
            }
            StatementKind::If(condition, body, otherwise) => {
                self.choice(ast, &[Arm { condition, body }], otherwise)
            }
            StatementKind::Switchcase(ref arms, default) => self.choice(ast, arms, Some(default)),
            StatementKind::While(condition, body) => self.with_exits(|generator| {
                generator.repeat(ast, &[Arm { condition, body }], None);
            }),
            StatementKind::Forcase(ref arms, default) => self.repeat(ast, arms, default),
            StatementKind::Incase(ref arms, default) => self.incase(ast, arms, default),
            StatementKind::DoWhile(body, condition) => self.with_exits(|generator| {
                generator.part(ast, body);
                let (if_true, if_false) = generator.branches(ast, condition);
                generator.backpatch(if_true, top);
                generator.land(if_false);
            }),
            StatementKind::Exit => {
                let mut exits = std::mem::take(&mut self.exits);
                self.emit_pending(&mut exits, Quad::Jump);
                self.exits = exits;
            }
            StatementKind::Call(call) => {
                self.call(ast, ast.invocations[call].callee, &ast.invocations[call].actuals);
            }
            StatementKind::Return(value) => {
                let value = self.value(ast, value);
                self.emit(Quad::Return(value));
            }
            StatementKind::Print(value) => {
                let value = self.value(ast, value);
                self.emit(Quad::Output(value));
            }
            StatementKind::Input(name) => {
                self.emit(Quad::Input(self.meanings.variable(name)));
            }
        }
    }
}

impl Generator<'_, '_> {
    fn next(&self) -> Label {
        Label::new(self.quads.list.len())
    }

    fn emit(&mut self, quad: Quad) -> Label {
        self.quads.push(quad, self.origin)
    }

    fn emit_pending(&mut self, list: &mut Pending, quad: impl FnOnce(Label) -> Quad) {
        list.0 = Some(self.emit(quad(list.0.unwrap_or(self.next()))));
    }

    fn backpatch(&mut self, mut list: Pending, target: Label) {
        while let Some(label) = list.0 {
            let earlier =
                self.quads.list[label].target_mut().map(|slot| std::mem::replace(slot, target));
            list.0 = earlier.filter(|&earlier| earlier != label);
        }
    }

    /// Backpatches to the next quad.
    fn land(&mut self, list: Pending) {
        self.backpatch(list, self.next());
    }

    fn temporary(&mut self) -> VariableId {
        self.quads.table.add_temporary(self.routine)
    }

    // ---- Statements ----

    fn part(&mut self, ast: &Ast, statement: StatementId) {
        self.visit_statement(ast, &ast.statements[statement]);
    }

    /// Each arm's condition, its body, and what `after_body` adds.
    fn arms(&mut self, ast: &Ast, arms: &[Arm], mut after_body: impl FnMut(&mut Self)) {
        for arm in arms {
            let (if_true, if_false) = self.branches(ast, arm.condition);
            self.land(if_true);
            self.part(ast, arm.body);
            after_body(self);
            self.land(if_false);
        }
    }

    fn choice(&mut self, ast: &Ast, arms: &[Arm], default: Option<StatementId>) {
        let mut ends = Pending::default();
        self.arms(ast, arms, |generator| generator.emit_pending(&mut ends, Quad::Jump));
        default.into_iter().for_each(|default| self.part(ast, default));
        self.land(ends);
    }

    fn repeat(&mut self, ast: &Ast, arms: &[Arm], default: Option<StatementId>) {
        let top = self.next();
        self.arms(ast, arms, |generator| _ = generator.emit(Quad::Jump(top)));
        default.into_iter().for_each(|default| self.part(ast, default));
    }

    fn incase(&mut self, ast: &Ast, arms: &[Arm], default: Option<StatementId>) {
        let flag = self.temporary();
        let set_flag = |value: i32| Quad::Assign { value: Operand::Constant(value), to: flag };
        let top = self.emit(set_flag(0));
        self.arms(ast, arms, |generator| _ = generator.emit(set_flag(1)));
        let test = Test {
            relation: Relation::Equal,
            left: Operand::Variable(flag),
            right: Operand::Constant(1),
        };
        self.emit(Quad::Branch { test, target: top });
        default.into_iter().for_each(|default| self.part(ast, default));
    }

    fn with_exits(&mut self, emit_loop: impl FnOnce(&mut Self)) {
        let outer = std::mem::take(&mut self.exits);
        emit_loop(self);
        let exits = std::mem::replace(&mut self.exits, outer);
        self.land(exits);
    }

    // ---- Conditions ----

    /// The jumps taken when the condition holds, and those taken when it does not.
    fn branches(&mut self, ast: &Ast, condition: ConditionId) -> (Pending, Pending) {
        let (mut if_true, mut if_false) = Default::default();
        self.condition(ast, condition, &mut if_true, &mut if_false);
        (if_true, if_false)
    }

    fn condition(
        &mut self,
        ast: &Ast,
        condition: ConditionId,
        if_true: &mut Pending,
        if_false: &mut Pending,
    ) {
        match ast.conditions[condition].kind {
            ConditionKind::Compare(left, relation, right) => {
                self.origin = ast.expressions[left].span.start;
                let test =
                    Test { relation, left: self.value(ast, left), right: self.value(ast, right) };
                self.emit_pending(if_true, |target| Quad::Branch { test, target });
                self.emit_pending(if_false, Quad::Jump);
            }
            ConditionKind::Not(inner) => self.condition(ast, inner, if_false, if_true),
            ref kind @ (ConditionKind::And(ref parts) | ConditionKind::Or(ref parts)) => {
                for &part in &parts[..parts.len() - 1] {
                    let mut goes_on = Pending::default();
                    match kind {
                        ConditionKind::And(_) => self.condition(ast, part, &mut goes_on, if_false),
                        _ => self.condition(ast, part, if_true, &mut goes_on),
                    }
                    self.land(goes_on);
                }
                self.condition(ast, parts[parts.len() - 1], if_true, if_false);
            }
        }
    }

    // ---- Expressions ----

    /// A plain variable stays itself, so it is read only when the quad that uses it runs.
    fn value(&mut self, ast: &Ast, expression: ExpressionId) -> Operand {
        match ast.expressions[expression].kind {
            ExpressionKind::Constant(value) => Operand::Constant(value),
            ExpressionKind::Variable(name) | ExpressionKind::VariableOrCall(name) => {
                match self.meanings.of(name) {
                    Some(Meaning::Variable(variable)) => Operand::Variable(variable),
                    _ => self.call(ast, name, &[]),
                }
            }
            ExpressionKind::Call(call) => {
                self.call(ast, ast.invocations[call].callee, &ast.invocations[call].actuals)
            }
            ExpressionKind::Negate(inner) => {
                let right = self.value(ast, inner);
                self.arithmetic(Operator::Subtract, Operand::Constant(0), right)
            }
            ExpressionKind::Chain(first, list) => {
                let first = self.value(ast, first);
                ast.operations(list).fold(first, |left, operation| {
                    let right = self.value(ast, operation.operand);
                    self.origin = operation.at;
                    self.arithmetic(operation.operator, left, right)
                })
            }
        }
    }

    fn arithmetic(&mut self, operator: Operator, left: Operand, right: Operand) -> Operand {
        let to = self.temporary();
        self.emit(Quad::Arithmetic(Arithmetic::new(operator, left, right, to)));
        Operand::Variable(to)
    }

    /// Returns the result, which for a procedure is of no use.
    fn call(&mut self, ast: &Ast, name: NameId, actuals: &[Actual]) -> Operand {
        let first = self.arguments.len();
        for actual in actuals {
            let argument = match *actual {
                Actual::In(value) => Argument::Value(self.value(ast, value)),
                Actual::Inout(name) => Argument::Reference(self.meanings.variable(name)),
                Actual::Copy(name) => Argument::Copy(self.meanings.variable(name)),
            };
            self.arguments.push(argument);
        }
        self.origin = ast.names[name].span.start;
        for index in first..self.arguments.len() {
            self.emit(Quad::Parameter(self.arguments[index]));
        }
        self.arguments.truncate(first);

        let callee = self.meanings.routine(name);
        let result = self.quads.table.routines[callee].is_function().then(|| self.temporary());
        result.into_iter().for_each(|result| _ = self.emit(Quad::Result(result)));
        self.emit(Quad::Call(callee));
        result.map_or(Operand::Constant(0), Operand::Variable)
    }
}
