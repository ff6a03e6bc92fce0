//! `show ast`: the tree, a node a line, with each node's parts indented under it.

use std::io::{self, Write};

use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visitor};
use crate::text::{Text, put};

/// Deeper nodes show their depth as a number, so that the listing of a long sum stays linear.
const DEEPEST_DRAWN: usize = 100;

/// A node as one line.
pub struct Row {
    pub depth: usize,
    pub label: String,
    /// An offset in the statement or the heading that it belongs to.
    #[cfg_attr(not(feature = "page"), allow(dead_code))]
    pub origin: u32,
}

pub fn write(tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    let text = &mut Text::default();
    for Row { depth, label, .. } in rows(tree) {
        put!(text, "{}", "│ ".repeat(depth.min(DEEPEST_DRAWN)));
        if depth > DEEPEST_DRAWN {
            put!(text, "[{}] ", depth as u32);
        }
        put!(text, "{}\n", label);
        text.flush_if_long(out)?;
    }
    text.flush(out)
}

pub fn rows(tree: &Tree) -> Vec<Row> {
    let name = tree.program.name;
    let mut printer = Printer {
        text: tree.source.text(),
        rows: Vec::new(),
        depth: 0,
        origin: tree.ast.names[name].span.start,
    };
    printer.open(format!("program {}", tree.ast.spelling(name)));
    tree.visit(&mut printer);
    printer.rows
}

struct Printer<'a> {
    text: &'a str,
    rows: Vec<Row>,
    depth: usize,
    origin: u32,
}

impl Printer<'_> {
    fn leaf(&mut self, label: impl Into<String>) {
        self.rows.push(Row { depth: self.depth, label: label.into(), origin: self.origin });
    }

    /// Starts a node. Its parts follow, and then `close`.
    fn open(&mut self, label: impl Into<String>) {
        self.leaf(label);
        self.depth += 1;
    }

    fn close(&mut self) {
        self.depth -= 1;
    }

    fn name(&mut self, ast: &Ast, prefix: &str, name: NameId) {
        self.origin = ast.names[name].span.start;
        self.leaf(format!("{prefix} {}", ast.spelling(name)));
    }

    fn body(&mut self, ast: &Ast, label: &str, body: StatementId) {
        self.origin = ast.statements[body].span.start;
        self.open(label);
        self.visit_statement(ast, body);
        self.close();
    }

    fn cases(&mut self, ast: &Ast, label: &str, arms: List<Arm>, default: Option<StatementId>) {
        self.open(label);
        for arm in ast.items(arms) {
            self.origin = ast.statements[arm.body].span.start;
            self.open("case");
            self.visit_condition(ast, arm.condition);
            self.body(ast, "then", arm.body);
            self.close();
        }
        if let Some(default) = default {
            self.body(ast, "default", default);
        }
        self.close();
    }

    fn simple_statement(&mut self, ast: &Ast, label: String, statement: StatementId) {
        self.open(label);
        visit::walk_statement(self, ast, statement);
        self.close();
    }
}

impl Visitor for Printer<'_> {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        for name in ast.items(block.variables) {
            self.name(ast, "declare", name);
        }
        for subprogram in ast.items(block.subprograms) {
            self.visit_subprogram(ast, &ast.subprograms[subprogram]);
        }
        self.body(ast, "body", block.body);
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        self.origin = subprogram.keyword.start;
        self.open(format!("{} {}", subprogram.kind, ast.spelling(subprogram.name)));
        for formal in ast.items(subprogram.formals) {
            self.name(ast, &formal.mode.to_string(), formal.name);
        }
        self.visit_block(ast, &ast.blocks[subprogram.block]);
        self.close();
    }

    fn visit_statement(&mut self, ast: &Ast, id: StatementId) {
        self.origin = ast.statements[id].span.start;
        match ast.statements[id].kind {
            StatementKind::Sequence(_) | StatementKind::Call(_) => {
                visit::walk_statement(self, ast, id)
            }
            StatementKind::Assign(name, _) => {
                self.simple_statement(ast, format!("assign {}", ast.spelling(name)), id);
            }
            StatementKind::If(condition, body, otherwise) => {
                self.open("if");
                self.visit_condition(ast, condition);
                self.body(ast, "then", body);
                if let Some(otherwise) = otherwise {
                    self.body(ast, "else", otherwise);
                }
                self.close();
            }
            StatementKind::While(condition, body) => {
                self.open("while");
                self.visit_condition(ast, condition);
                self.body(ast, "body", body);
                self.close();
            }
            StatementKind::DoWhile(body, condition) => {
                self.open("do-while");
                self.body(ast, "body", body);
                self.visit_condition(ast, condition);
                self.close();
            }
            StatementKind::For(parts) => {
                let parts = &ast.for_loops[parts];
                self.open(format!("for {}", ast.spelling(parts.variable)));
                visit::walk_for_heading(self, ast, parts);
                self.body(ast, "body", parts.body);
                self.close();
            }
            StatementKind::Exit => self.leaf("exit"),
            StatementKind::Switchcase(arms, default) => {
                self.cases(ast, "switchcase", arms, Some(default))
            }
            StatementKind::Forcase(arms, default) => self.cases(ast, "forcase", arms, default),
            StatementKind::Incase(arms, default) => self.cases(ast, "incase", arms, default),
            StatementKind::Return(_) => self.simple_statement(ast, "return".to_owned(), id),
            StatementKind::Print(_) => self.simple_statement(ast, "print".to_owned(), id),
            StatementKind::Input(name) => self.name(ast, "input", name),
        }
    }

    fn visit_condition(&mut self, ast: &Ast, condition: ConditionId) {
        match ast.conditions[condition].kind {
            ConditionKind::Compare(left, relation, _) => {
                self.origin = ast.span_of(left).start;
                self.open(relation.symbol());
            }
            ConditionKind::Not(_) => self.open("not"),
            ConditionKind::And(_) => self.open("and"),
            ConditionKind::Or(_) => self.open("or"),
        }
        visit::walk_condition(self, ast, condition);
        self.close();
    }

    fn visit_expression(&mut self, ast: &Ast, expression: Expression) {
        match expression {
            Expression::Constant(constant) => self.leaf(ast.constants[constant].value.to_string()),
            Expression::Variable(name) | Expression::VariableOrCall(name) => {
                self.leaf(ast.spelling(name))
            }
            Expression::Call(_) | Expression::Parenthesized(_) => {
                visit::walk_expression(self, ast, expression)
            }
            Expression::Negate(_) | Expression::Custom(_) => {
                self.open(match expression {
                    Expression::Custom(custom) => &self.text[ast.customs[custom].token.range()],
                    _ => "negate",
                });
                visit::walk_expression(self, ast, expression);
                self.close();
            }
            // The last operator is the root.
            Expression::Binary(binary) => {
                let chain = ast.chain(binary);
                for operation in chain.operations.iter().rev() {
                    self.open(operation.operator.symbol());
                }
                self.visit_expression(ast, chain.first);
                for operation in &chain.operations {
                    self.visit_expression(ast, operation.right);
                    self.close();
                }
            }
        }
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        self.open(format!("call {}", ast.spelling(invocation.callee)));
        for actual in ast.items(invocation.actuals) {
            match actual {
                Actual::In(value) => {
                    self.open("in");
                    self.visit_expression(ast, value);
                    self.close();
                }
                Actual::Inout(name) | Actual::Copy(name) => {
                    self.name(ast, &actual.mode().to_string(), name)
                }
            }
        }
        self.close();
    }
}
