//! One routine as a C function: a statement for each quad, with the quad beside it.

use std::io::{self, Write};

use super::{linked_parent, names, runtime, string_literal, write_signature};
use crate::arena::Table;
use crate::quads::{Argument, Arithmetic, Body, Label, Operand, Quad, Quads, Test};
use crate::scopes::{MAIN, RoutineId, VariableId};
use crate::source::LineCursor;
use crate::source::escape::for_comment;
use crate::syntax::ast::{Mode, Relation};
use crate::text::{Text, put};

/// The column at which a quad's comment starts, if its statement leaves room.
const COMMENT_COLUMN: usize = 48;

pub fn write(
    text: &mut Text,
    quads: &Quads,
    targets: &Table<Quad, bool>,
    body: &Body,
    out: &mut dyn Write,
) -> io::Result<()> {
    put!(text, "\n");
    write_signature(text, quads, body.routine);
    put!(text, "\n{\n");
    let function = CFunction::new(quads, body.routine);
    let mut scratch = Text::default();
    let mut lines = LineCursor::new(quads.source);
    for label in body.labels() {
        if let Some(line) = lines.enter(quads.origins[label]) {
            put!(text, "    /* line {}: {} */\n", line, comment(quads.source.line(line)));
        }
        if targets[label] {
            put!(text, "L_{}:\n", label.number());
        }
        function.statement(&mut scratch, label);
        let statement = scratch.take();
        let padding = " ".repeat(COMMENT_COLUMN.saturating_sub(statement.len()));
        // In C, a label must be followed by a statement.
        let indent = if statement.is_empty() && targets[label] { "   ;" } else { "    " };
        let quad = quads.line(label, quads.ascii_names());
        put!(text, "{}{}{} /* {} */\n", indent, statement, padding, quad);
        text.flush_if_long(out)?;
    }
    put!(text, "}\n");
    Ok(())
}

/// Takes out what would end the comment, draw a warning, or start a trigraph.
fn comment(line: &str) -> String {
    for_comment(line).replace("*/", "* /").replace("/*", "/ *").replace('?', ".")
}

struct CFunction<'a> {
    quads: &'a Quads<'a>,
    routine: RoutineId,
    /// Its `copy` parameters.
    copies: Vec<VariableId>,
}

impl<'a> CFunction<'a> {
    fn new(quads: &'a Quads<'a>, routine: RoutineId) -> Self {
        let mut copies = quads.table.routines[routine].parameters.clone();
        copies.retain(|&parameter| quads.table.variables[parameter].mode == Some(Mode::Copy));
        Self { quads, routine, copies }
    }

    fn value(&self, operand: impl Into<Operand>) -> names::CName<'a> {
        names::value(self.quads, self.routine, operand)
    }

    fn statement(&self, text: &mut Text, label: Label) {
        let quads = self.quads;
        match quads.list[label] {
            Quad::BeginBlock(_) | Quad::EndBlock(_) if self.routine == MAIN => {}
            Quad::Parameter(_) | Quad::Result(_) | Quad::Deepen(_) => {}
            Quad::BeginBlock(_) => self.enter(text),
            Quad::EndBlock(routine) => {
                self.copy_out(text);
                let is_function = quads.table.routines[routine].is_function();
                put!(text, "{}", if is_function { "return 0;" } else { "return;" });
            }
            Quad::Halt => put!(text, "return 0;"),
            Quad::Assign { value, to } if value == to.into() => {}
            Quad::Assign { value, to } => put!(text, "{} = {};", self.value(to), self.value(value)),
            Quad::Arithmetic(arithmetic) => self.arithmetic(text, arithmetic, label),
            Quad::Branch { test, target } => {
                put!(text, "if (");
                self.test(text, test);
                put!(text, ") goto L_{};", target.number());
            }
            Quad::Jump(target) => put!(text, "goto L_{};", target.number()),
            Quad::Call(callee) => self.call(text, label, callee),
            Quad::Return(value) if self.copies.is_empty() => {
                put!(text, "return {};", self.value(value));
            }
            Quad::Return(value) => {
                put!(text, "{ int32_t result = {}; ", self.value(value));
                self.copy_out(text);
                put!(text, "return result; }");
            }
            Quad::Input(to) => put!(text, "{} = input({});", self.value(to), quads.line_of(label)),
            Quad::Output(value) => put!(text, "printf(\"%ld\\n\", (long){});", self.value(value)),
            Quad::Stop(stop) => {
                let message = string_literal(quads.stops[stop].message);
                put!(text, "fail({}, \"{}\");", quads.line_of(label), message);
            }
        }
    }

    /// Makes the frame. The members that are not named start at 0.
    fn enter(&self, text: &mut Text) {
        let quads = self.quads;
        put!(text, "struct {} my = { ", names::routine(quads, self.routine));
        let mut separator = "";
        if linked_parent(quads, self.routine).is_some() {
            put!(text, ".up = up");
            separator = ", ";
        }
        for &parameter in &quads.table.routines[self.routine].parameters {
            let member = names::variable(quads, parameter);
            let star = if self.copies.contains(&parameter) { "*" } else { "" };
            put!(text, "{}.{} = {}{}", separator, member, star, names::argument(quads, parameter));
            separator = ", ";
        }
        if separator.is_empty() {
            put!(text, "0");
        }
        put!(text, " }; (void)my;");
    }

    fn copy_out(&self, text: &mut Text) {
        for &parameter in &self.copies {
            put!(text, "*{} = {}; ", names::argument(self.quads, parameter), self.value(parameter));
        }
    }

    fn arithmetic(&self, text: &mut Text, arithmetic: Arithmetic, label: Label) {
        let Arithmetic { operator, left, right, to, .. } = arithmetic;
        let symbol = runtime::operator(operator);
        put!(text, "{} = wrap((int64_t){}{}", self.value(to), self.value(left), symbol);
        if arithmetic.may_stop() {
            put!(text, "divisor({}, {}));", self.value(right), self.quads.line_of(label));
        } else {
            put!(text, "{});", self.value(right));
        }
    }

    fn test(&self, text: &mut Text, Test { relation, left, right }: Test) {
        // C compilers warn about a variable that is compared with itself.
        if left == right {
            put!(text, "{}", if relation.holds(0, 0) { "1" } else { "0" });
            return;
        }
        let symbol = match relation {
            Relation::Equal => "==",
            Relation::NotEqual => "!=",
            _ => relation.symbol(),
        };
        put!(text, "{} {} {}", self.value(left), symbol, self.value(right));
    }

    fn call(&self, text: &mut Text, label: Label, callee: RoutineId) {
        let quads = self.quads;
        if let Some(result) = quads.result_of(label) {
            put!(text, "{} = ", self.value(result));
        }
        put!(text, "{}(", names::routine(quads, callee));
        let mut separator = "";
        if let Some(parent) = linked_parent(quads, callee) {
            match quads.table.distance(self.routine, parent) {
                0 => put!(text, "&my"),
                links => put!(text, "my.{}up", "up->".repeat(links as usize - 1)),
            }
            separator = ", ";
        }
        for argument in quads.arguments_of(label) {
            match argument {
                Argument::Value(value) => put!(text, "{}{}", separator, self.value(value)),
                Argument::Reference(variable) | Argument::Copy(variable) => {
                    let holds_address = quads.table.variables[variable].is_reference();
                    let ampersand = if holds_address { "" } else { "&" };
                    let slot = names::slot(quads, self.routine, variable);
                    put!(text, "{}{}{}", separator, ampersand, slot);
                }
            }
            separator = ", ";
        }
        put!(text, ");");
    }
}
