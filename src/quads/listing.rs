//! The `.int` listing, in the course's notation.

use std::io::{self, Write};

use super::{Argument, Arithmetic, Label, Names, Quad, Quads, Test};
use crate::text::{Piece, Text, put};

pub fn write(quads: &Quads, out: &mut dyn Write) -> io::Result<()> {
    let mut text = Text::default();
    for label in quads.list.ids() {
        put!(&mut text, "{}\n", quads.line(label, quads.names()));
        text.flush_if_long(out)?;
    }
    text.flush(out)
}

/// One quad as text, such as `5: + s n T_1`.
pub struct Line<'a> {
    label: Label,
    quad: Quad,
    names: Names<'a>,
}

impl Quads<'_> {
    pub fn line<'a>(&self, label: Label, names: Names<'a>) -> Line<'a> {
        Line { label, quad: self.list[label], names }
    }
}

impl Piece for Line<'_> {
    fn put_in(self, text: &mut Text) {
        let names = self.names;
        put!(text, "{}: ", names.number(self.label));
        match self.quad {
            Quad::BeginBlock(routine) => put!(text, "begin_block {} _ _", names.routine(routine)),
            Quad::EndBlock(routine) => put!(text, "end_block {} _ _", names.routine(routine)),
            Quad::Halt => put!(text, "halt _ _ _"),
            Quad::Assign { value, to } => put!(text, ":= {} _ {}", names.of(value), names.of(to)),
            Quad::Arithmetic(Arithmetic { operator, left, right, to, .. }) => {
                let symbol = operator.symbol();
                put!(text, "{} {} {} {}", symbol, names.of(left), names.of(right), names.of(to));
            }
            Quad::Branch { test: Test { relation, left, right }, target } => {
                let symbol = relation.symbol();
                put!(
                    text,
                    "{} {} {} {}",
                    symbol,
                    names.of(left),
                    names.of(right),
                    names.number(target)
                );
            }
            Quad::Jump(target) => put!(text, "jump _ _ {}", names.number(target)),
            Quad::Parameter(Argument::Value(value)) => put!(text, "par {} CV _", names.of(value)),
            Quad::Parameter(Argument::Reference(name)) => {
                put!(text, "par {} REF _", names.of(name));
            }
            Quad::Parameter(Argument::Copy(name)) => put!(text, "par {} COPY _", names.of(name)),
            Quad::Result(variable) => put!(text, "par {} RET _", names.of(variable)),
            Quad::Call(routine) => put!(text, "call {} _ _", names.routine(routine)),
            Quad::Return(value) => put!(text, "retv {} _ _", names.of(value)),
            Quad::Input(variable) => put!(text, "inp {} _ _", names.of(variable)),
            Quad::Output(value) => put!(text, "out {} _ _", names.of(value)),
            Quad::Stop(_) => put!(text, "stop _ _ _"),
            Quad::Deepen(variable) => put!(text, "deepen {} _ _", names.of(variable)),
        }
    }
}
