//! One routine as a C function: a statement for each quad, with the quad beside it.

use std::io::{self, Write};

use super::{
    linked_parent, runtime, write_argument_name, write_routine_name, write_signature,
    write_variable_name,
};
use crate::arena::Table;
use crate::quads::{Argument, Arithmetic, Body, Label, Operand, Quad, Quads, Test, listing};
use crate::scopes::{MAIN, RoutineId, VariableId};
use crate::source::LineCursor;
use crate::source::escape::for_comment;
use crate::syntax::ast::{Mode, Relation};
use crate::text::Text;

/// The column at which a quad's comment starts, if its statement leaves room.
const COMMENT_COLUMN: usize = 48;

pub fn write(
    text: &mut Text,
    quads: &Quads,
    targets: &Table<Quad, bool>,
    body: &Body,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_signature(text.str("\n"), quads, body.routine);
    text.str("\n{\n");
    let parameters = quads.table.routines[body.routine].parameters.iter().copied();
    let copies = parameters
        .filter(|&parameter| quads.table.variables[parameter].mode == Some(Mode::Copy))
        .collect();
    let mut function = Function { text: Text::default(), quads, routine: body.routine, copies };
    let mut lines = LineCursor::new(quads.source);
    for label in body.labels() {
        if let Some(line) = lines.enter(quads.origins[label]) {
            // These would end the comment, draw a warning, or start a trigraph.
            let source = for_comment(quads.source.line(line))
                .replace("*/", "* /")
                .replace("/*", "/ *")
                .replace('?', ".");
            text.str("    /* line ").number(line).str(": ").str(&source).str(" */\n");
        }
        if targets[label] {
            text.str("L_").number(label.number()).str(":\n");
        }
        function.statement(label);
        let statement = function.text.take();
        let padding = " ".repeat(COMMENT_COLUMN.saturating_sub(statement.len()));
        let is_bare_label = statement.is_empty() && targets[label];
        listing::write_quad(
            text.str(if is_bare_label { "   ;" } else { "    " })
                .str(&statement)
                .str(&padding)
                .str(" /* "),
            quads,
            label,
        );
        text.str(" */\n").drain_some(out)?;
    }
    text.str("}\n");
    Ok(())
}

pub fn is_passed_by_address(quads: &Quads, parameter: VariableId) -> bool {
    quads.table.variables[parameter].mode != Some(Mode::In)
}

struct Function<'a> {
    text: Text,
    quads: &'a Quads<'a>,
    routine: RoutineId,
    /// Its `copy` parameters.
    copies: Vec<VariableId>,
}

impl Function<'_> {
    fn statement(&mut self, label: Label) {
        let is_function = self.quads.table.routines[self.routine].is_function();
        match self.quads.list[label] {
            Quad::BeginBlock(_) | Quad::EndBlock(_) if self.routine == MAIN => self,
            Quad::Parameter(_) | Quad::Result(_) | Quad::Deepen(_) => self,
            Quad::BeginBlock(_) => self.enter(),
            Quad::EndBlock(_) => {
                self.copy_out().str(if is_function { "return 0;" } else { "return;" })
            }
            Quad::Halt => self.str("return 0;"),
            Quad::Assign { value, to } if value == to.into() => self,
            Quad::Assign { value, to } => self.value(to).str(" = ").value(value).str(";"),
            Quad::Arithmetic(arithmetic) => self.arithmetic(arithmetic, label),
            Quad::Branch { test, target } => self.str("if (").test(test).str(") ").goto(target),
            Quad::Jump(target) => self.goto(target),
            Quad::Call(callee) => self.call(label, callee),
            Quad::Return(value) if self.copies.is_empty() => {
                self.str("return ").value(value).str(";")
            }
            Quad::Return(value) => self
                .str("{ int32_t result = ")
                .value(value)
                .str("; ")
                .copy_out()
                .str("return result; }"),
            Quad::Input(variable) => self.value(variable).str(" = input(").line(label).str(");"),
            Quad::Output(value) => self.str("printf(\"%ld\\n\", (long)").value(value).str(");"),
        };
    }

    fn str(&mut self, text: &str) -> &mut Self {
        self.text.str(text);
        self
    }

    fn name(&mut self, variable: VariableId) -> &mut Self {
        write_variable_name(&mut self.text, self.quads, variable);
        self
    }

    fn argument(&mut self, parameter: VariableId) -> &mut Self {
        write_argument_name(&mut self.text, self.quads, parameter);
        self
    }

    fn line(&mut self, label: Label) -> &mut Self {
        self.text.number(self.quads.line_of(label));
        self
    }

    fn goto(&mut self, target: Label) -> &mut Self {
        self.text.str("goto L_").number(target.number());
        self.str(";")
    }

    /// The members that are not named start at 0.
    fn enter(&mut self) -> &mut Self {
        let quads = self.quads;
        write_routine_name(self.text.str("struct "), quads, self.routine).str(" my = { ");
        let mut separator = "";
        if linked_parent(quads, self.routine).is_some() {
            self.str(".up = up");
            separator = ", ";
        }
        for &parameter in &quads.table.routines[self.routine].parameters {
            let is_copy = quads.table.variables[parameter].mode == Some(Mode::Copy);
            self.str(separator)
                .str(".")
                .name(parameter)
                .str(if is_copy { " = *" } else { " = " })
                .argument(parameter);
            separator = ", ";
        }
        self.str(if separator.is_empty() { "0 }; (void)my;" } else { " }; (void)my;" })
    }

    fn copy_out(&mut self) -> &mut Self {
        for parameter in self.copies.clone() {
            self.str("*").argument(parameter).str(" = ").value(parameter).str("; ");
        }
        self
    }

    fn arithmetic(&mut self, arithmetic: Arithmetic, label: Label) -> &mut Self {
        let Arithmetic { operator, left, right, to, .. } = arithmetic;
        self.value(to).str(" = wrap((int64_t)").value(left).str(runtime::operator(operator));
        match arithmetic.may_stop() {
            true => self.str("divisor(").value(right).str(", ").line(label).str("));"),
            false => self.value(right).str(");"),
        }
    }

    fn test(&mut self, Test { relation, left, right }: Test) -> &mut Self {
        // C compilers warn about a variable that is compared with itself.
        if left == right {
            return self.str(if relation.holds(0, 0) { "1" } else { "0" });
        }
        let symbol = match relation {
            Relation::Equal => "==",
            Relation::NotEqual => "!=",
            _ => relation.symbol(),
        };
        self.value(left).str(" ").str(symbol).str(" ").value(right)
    }

    fn call(&mut self, label: Label, callee: RoutineId) -> &mut Self {
        let quads = self.quads;
        let (arguments, result) = quads.arguments(label);
        if let Some(result) = result {
            self.value(result).str(" = ");
        }
        write_routine_name(&mut self.text, quads, callee).str("(");
        let mut separator = "";
        if let Some(parent) = linked_parent(quads, callee) {
            match quads.table.distance(self.routine, parent) {
                0 => self.str("&my"),
                links => self.str("my.").str(&"up->".repeat(links as usize - 1)).str("up"),
            };
            separator = ", ";
        }
        for argument in arguments {
            self.str(separator);
            match argument {
                Argument::Value(value) => self.value(value),
                Argument::Reference(variable) | Argument::Copy(variable) => self
                    .str(if quads.table.variables[variable].is_reference() { "" } else { "&" })
                    .slot(variable),
            };
            separator = ", ";
        }
        self.str(");")
    }

    fn value(&mut self, operand: impl Into<Operand>) -> &mut Self {
        match operand.into() {
            // In C, -2147483648 is the negation of a constant that does not fit.
            Operand::Constant(i32::MIN) => self.str("INT32_MIN"),
            Operand::Constant(value) => {
                self.text.number(value);
                self
            }
            Operand::Variable(variable) => self
                .str(if self.quads.table.variables[variable].is_reference() { "*" } else { "" })
                .slot(variable),
        }
    }

    fn slot(&mut self, variable: VariableId) -> &mut Self {
        let owner = self.quads.table.variables[variable].owner;
        if owner != MAIN {
            let links = self.quads.table.distance(self.routine, owner);
            self.str("my.").str(&"up->".repeat(links as usize));
        }
        self.name(variable)
    }
}
