//! `show ast`: the tree, a node a line, with each node's parts indented under it.

use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visitor};
use crate::text::{Text, put};

/// Deeper nodes show their depth as a number, so that the listing of a long sum stays linear.
const DEEPEST_DRAWN: usize = 100;

pub fn draw(Tree { ast, program }: &Tree) -> Text {
    let mut printer = Printer { text: Text::default(), depth: 0 };
    printer.node(&format!("program {}", ast.spelling(program.name)), |printer| {
        printer.visit_block(ast, &program.block)
    });
    printer.text
}

struct Printer {
    text: Text,
    depth: usize,
}

impl Printer {
    fn leaf(&mut self, label: &str) {
        let text = &mut self.text;
        put!(text, "{}", "│ ".repeat(self.depth.min(DEEPEST_DRAWN)));
        if self.depth > DEEPEST_DRAWN {
            put!(text, "[{}] ", self.depth as u32);
        }
        put!(text, "{}\n", label);
    }

    fn node(&mut self, label: &str, parts: impl FnOnce(&mut Self)) {
        self.leaf(label);
        self.depth += 1;
        parts(self);
        self.depth -= 1;
    }

    fn body(&mut self, label: &str, ast: &Ast, body: StatementId) {
        self.node(label, |printer| printer.visit_statement(ast, &ast.statements[body]));
    }

    fn guarded(
        &mut self,
        label: &str,
        ast: &Ast,
        Arm { condition, body }: Arm,
        otherwise: Option<StatementId>,
    ) {
        self.node(label, |printer| {
            printer.visit_condition(ast, &ast.conditions[condition]);
            printer.body(if label == "while" { "body" } else { "then" }, ast, body);
            otherwise.into_iter().for_each(|otherwise| printer.body("else", ast, otherwise));
        });
    }

    fn cases(&mut self, label: &str, ast: &Ast, arms: &[Arm], default: Option<StatementId>) {
        self.node(label, |printer| {
            arms.iter().for_each(|&arm| printer.guarded("case", ast, arm, None));
            default.into_iter().for_each(|default| printer.body("default", ast, default));
        });
    }
}

impl Visitor for Printer {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        block
            .variables
            .iter()
            .for_each(|&name| self.leaf(&format!("declare {}", ast.spelling(name))));
        block.subprograms.iter().for_each(|&id| self.visit_subprogram(ast, &ast.subprograms[id]));
        self.body("body", ast, block.body);
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        self.node(&format!("{} {}", subprogram.kind, ast.spelling(subprogram.name)), |printer| {
            subprogram.formals.iter().for_each(|formal| {
                printer.leaf(&format!("{} {}", formal.mode, ast.spelling(formal.name)))
            });
            printer.visit_block(ast, &subprogram.block);
        });
    }

    fn visit_statement(&mut self, ast: &Ast, statement: &Statement) {
        let parts = |printer: &mut Self| visit::walk_statement(printer, ast, statement);
        match statement.kind {
            StatementKind::Sequence(_) | StatementKind::Call(_) => parts(self),
            StatementKind::Assign(name, _) => {
                self.node(&format!("assign {}", ast.spelling(name)), parts)
            }
            StatementKind::If(condition, body, otherwise) => {
                self.guarded("if", ast, Arm { condition, body }, otherwise)
            }
            StatementKind::While(condition, body) => {
                self.guarded("while", ast, Arm { condition, body }, None)
            }
            StatementKind::DoWhile(body, condition) => self.node("do-while", |printer| {
                printer.body("body", ast, body);
                printer.visit_condition(ast, &ast.conditions[condition]);
            }),
            StatementKind::Exit => self.leaf("exit"),
            StatementKind::Switchcase(ref arms, default) => {
                self.cases("switchcase", ast, arms, Some(default))
            }
            StatementKind::Forcase(ref arms, default) => self.cases("forcase", ast, arms, default),
            StatementKind::Incase(ref arms, default) => self.cases("incase", ast, arms, default),
            StatementKind::Return(_) => self.node("return", parts),
            StatementKind::Print(_) => self.node("print", parts),
            StatementKind::Input(name) => self.leaf(&format!("input {}", ast.spelling(name))),
        }
    }

    fn visit_condition(&mut self, ast: &Ast, condition: &Condition) {
        let label = match condition.kind {
            ConditionKind::Compare(_, relation, _) => relation.symbol(),
            ConditionKind::Not(_) => "not",
            ConditionKind::And(_) => "and",
            ConditionKind::Or(_) => "or",
        };
        self.node(label, |printer| visit::walk_condition(printer, ast, condition));
    }

    fn visit_expression(&mut self, ast: &Ast, expression: &Expression) {
        match expression.kind {
            ExpressionKind::Constant(value) => self.leaf(&value.to_string()),
            ExpressionKind::Variable(name) | ExpressionKind::VariableOrCall(name) => {
                self.leaf(ast.spelling(name))
            }
            ExpressionKind::Call(_) => visit::walk_expression(self, ast, expression),
            ExpressionKind::Negate(_) => {
                self.node("negate", |printer| visit::walk_expression(printer, ast, expression))
            }
            // As the left-leaning tree that it stands for: the last operator is the root.
            ExpressionKind::Chain(first, list) => {
                let operations: Vec<&Operation> = ast.operations(list).collect();
                for operation in operations.iter().rev() {
                    self.leaf(operation.operator.symbol());
                    self.depth += 1;
                }
                self.visit_expression(ast, &ast.expressions[first]);
                for operation in operations {
                    self.visit_expression(ast, &ast.expressions[operation.operand]);
                    self.depth -= 1;
                }
            }
        }
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        self.node(&format!("call {}", ast.spelling(invocation.callee)), |printer| {
            for &actual in &invocation.actuals {
                match actual {
                    Actual::In(value) => printer.node("in", |printer| {
                        printer.visit_expression(ast, &ast.expressions[value])
                    }),
                    Actual::Inout(name) | Actual::Copy(name) => {
                        printer.leaf(&format!("{} {}", actual.mode(), ast.spelling(name)))
                    }
                }
            }
        });
    }
}
