//! The `.int` listing, in the course's notation.

use std::io::{self, Write};

use super::{Argument, Arithmetic, Label, Operand, Quad, Quads, Test};
use crate::text::Text;

pub fn write(quads: &Quads, out: &mut dyn Write) -> io::Result<()> {
    let mut text = Text::default();
    for label in quads.list.ids() {
        write_quad(&mut text, quads, label);
        text.str("\n").drain_some(out)?;
    }
    text.drain(out)
}

/// Writes one quad, such as `5: + s n T_1`.
pub fn write_quad(text: &mut Text, quads: &Quads, label: Label) {
    text.number(label.number()).str(": ");
    let mut line = Line { text, quads };
    match quads.list[label] {
        Quad::BeginBlock(routine) => {
            line.str("begin_block ").str(quads.routine_name(routine)).str(" _ _")
        }
        Quad::EndBlock(routine) => {
            line.str("end_block ").str(quads.routine_name(routine)).str(" _ _")
        }
        Quad::Halt => line.str("halt _ _ _"),
        Quad::Assign { value, to } => line.str(":=").operand(value).str(" _").operand(to),
        Quad::Arithmetic(Arithmetic { operator, left, right, to, .. }) => {
            line.str(operator.symbol()).operand(left).operand(right).operand(to)
        }
        Quad::Branch { test: Test { relation, left, right }, target } => {
            line.str(relation.symbol()).operand(left).operand(right).label(target)
        }
        Quad::Jump(target) => line.str("jump _ _").label(target),
        Quad::Parameter(Argument::Value(value)) => line.str("par").operand(value).str(" CV _"),
        Quad::Parameter(Argument::Reference(variable)) => {
            line.str("par").operand(variable).str(" REF _")
        }
        Quad::Parameter(Argument::Copy(variable)) => {
            line.str("par").operand(variable).str(" COPY _")
        }
        Quad::Result(variable) => line.str("par").operand(variable).str(" RET _"),
        Quad::Call(routine) => line.str("call ").str(quads.routine_name(routine)).str(" _ _"),
        Quad::Return(value) => line.str("retv").operand(value).str(" _ _"),
        Quad::Input(variable) => line.str("inp").operand(variable).str(" _ _"),
        Quad::Output(value) => line.str("out").operand(value).str(" _ _"),
        Quad::Deepen(variable) => line.str("deepen").operand(variable).str(" _ _"),
    };
}

struct Line<'a> {
    text: &'a mut Text,
    quads: &'a Quads<'a>,
}

impl Line<'_> {
    #[inline]
    fn str(&mut self, text: &str) -> &mut Self {
        self.text.str(text);
        self
    }

    fn operand(&mut self, operand: impl Into<Operand>) -> &mut Self {
        self.text.str(" ");
        match operand.into() {
            Operand::Constant(value) => _ = self.text.number(value),
            Operand::Variable(variable) => self.quads.write_name(self.text, variable),
        }
        self
    }

    fn label(&mut self, label: Label) -> &mut Self {
        self.text.str(" ").number(label.number());
        self
    }
}
