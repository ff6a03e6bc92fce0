//! Writes instructions as assembly text, with longer forms for the jumps that need them.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::code::Code;
use super::instruction::{Address, Instruction, Label, Register, ZERO};
use super::machine::Machine;
use super::runtime::{self, REPORT_TEXT};
use crate::quads::{Quads, listing};
use crate::scopes::{MAIN, RoutineId};
use crate::source::escape::for_comment;
use crate::syntax::ast::Relation;
use crate::text::{Text, Word};

/// What the far form of a branch or a jump can add to its size.
const MOST_WORDS_ADDED: usize = 3;

pub struct Assembly<'a> {
    quads: &'a Quads<'a>,
    machine: &'static Machine,
    text: Text,
    /// The routine that is being written, which local labels are named after.
    routine: RoutineId,
    /// Whether a plain jump can cross the whole program.
    is_small: bool,
    pub totals: Totals,
}

#[derive(Clone, Copy, Default)]
pub struct Totals {
    /// The size of the machine code.
    pub words: usize,
    pub checks_divisors: bool,
}

impl<'a> Assembly<'a> {
    /// `most_words` is a bound on the size of the whole program.
    pub fn new(quads: &'a Quads<'a>, machine: &'static Machine, most_words: usize) -> Self {
        let is_small = most_words < machine.jump_reach;
        Self {
            quads,
            machine,
            text: Text::default(),
            routine: MAIN,
            is_small,
            totals: Totals::default(),
        }
    }

    /// MARS and RARS start at the first instruction, and SPIM at `main`.
    pub fn start(&mut self, is_main_first: bool) {
        self.text
            .str("# The program ")
            .str(self.quads.routine_name(MAIN))
            .str(", compiled by cimple to ");
        self.text.str(self.machine.description).str(".\n\n\t.text\n\t.globl main\nmain:\n");
        if !is_main_first {
            self.jump(Label::Routine(MAIN), self.is_small);
        }
    }

    /// Adds a routine, and empties `code`. With `out`, a long one is written out as it goes.
    pub fn routine(
        &mut self,
        routine: RoutineId,
        code: &mut Code,
        mut out: Option<&mut dyn Write>,
    ) -> io::Result<()> {
        self.totals.checks_divisors |= !code.checked_lines.is_empty();
        runtime::add_stubs(code);
        self.routine = routine;
        self.text.str("\n");
        let distances = Distances::new(self.machine, &code.instructions);
        for (index, &instruction) in code.instructions.iter().enumerate() {
            self.instruction(instruction, index, &distances);
            if let Some(out) = &mut out {
                self.text.drain_some(out)?;
            }
        }
        code.clear();
        Ok(())
    }

    /// Writes out the text so far, and then that of `part`.
    pub fn append(&mut self, mut part: Self, out: &mut dyn Write) -> io::Result<()> {
        self.totals.words += part.totals.words;
        self.totals.checks_divisors |= part.totals.checks_divisors;
        self.text.drain(out)?;
        part.text.drain(out)
    }

    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<Totals> {
        if self.totals.checks_divisors {
            let mut code = Code::new(self.machine);
            runtime::add_report(&mut code);
            // No routine has this number, so the report's local label is its own.
            self.routine(RoutineId::new(self.quads.table.routines.len()), &mut code, None)?;
            self.text
                .str("\n\t.data\nreport_text:\n\t")
                .str(self.machine.mnemonics.string)
                .str(" \"")
                .str(REPORT_TEXT)
                .str("\"\n");
        }
        self.text.drain(out)?;
        Ok(self.totals)
    }

    #[inline]
    fn instruction(&mut self, instruction: Instruction, index: usize, distances: &Distances) {
        let (machine, text) = (self.machine, &mut self.text);
        self.totals.words += words(machine, instruction);
        match instruction {
            Instruction::Label(label) => _ = self.label(label).str(":"),
            Instruction::ShowLine(line) => {
                _ = text
                    .str("# line ")
                    .number(line)
                    .str(": ")
                    .str(&for_comment(self.quads.source.line(line)))
            }
            Instruction::ShowQuad(label) => {
                listing::write_quad(text.str("\t# "), self.quads, label)
            }
            Instruction::Constant { to, value } => {
                _ = text.str("\tli ").word(machine.name(to)).str(", ").number(value)
            }
            Instruction::Move { to, from } => {
                text.str("\t")
                    .word(machine.mnemonics.copy)
                    .str(" ")
                    .word(machine.name(to))
                    .str(", ")
                    .word(machine.name(from));
            }
            Instruction::Compute(compute) => (machine.write_compute)(text, compute),
            Instruction::Load { to, from } => write_access(text.str("\tlw "), machine, to, from),
            Instruction::Store { from, to } => write_access(text.str("\tsw "), machine, from, to),
            Instruction::StoreByte { from, to } => {
                write_access(text.str("\tsb "), machine, from, to)
            }
            Instruction::LoadReportText(to) => {
                _ = text.str("\tla ").word(machine.name(to)).str(", report_text")
            }
            Instruction::Branch { relation, left, right, target } => {
                return self.branch(
                    relation,
                    [left, right],
                    target,
                    index,
                    distances.to(index, target),
                );
            }
            Instruction::Jump(target) => {
                self.totals.words -= 1;
                let is_local = !matches!(target, Label::Routine(_) | Label::Report);
                return self.jump(
                    target,
                    self.is_small || is_local && distances.to(index, target) < machine.jump_reach,
                );
            }
            Instruction::Call(callee) if self.is_small => {
                text.str("\tjal ");
                self.label(Label::Routine(callee));
            }
            Instruction::Call(callee) => self.through_spare("jalr", Label::Routine(callee)),
            Instruction::Return => _ = text.str("\tjr ").word(machine.name(machine.return_address)),
            Instruction::SystemCall(_) => _ = text.str("\t").word(machine.mnemonics.system_call),
        }
        self.text.str("\n");
    }

    /// Where the target is out of reach, the opposite branch skips over a jump to it.
    fn branch(
        &mut self,
        relation: Relation,
        [left, right]: [Register; 2],
        target: Label,
        index: usize,
        distance: usize,
    ) {
        let is_near = distance < self.machine.branch_reach;
        let mnemonic = match if is_near { relation } else { relation.negated() } {
            Relation::Equal => const { Word::new("\tbeq") },
            Relation::NotEqual => const { Word::new("\tbne") },
            Relation::Less => const { Word::new("\tblt") },
            Relation::Greater => const { Word::new("\tbgt") },
            Relation::AtMost => const { Word::new("\tble") },
            Relation::AtLeast => const { Word::new("\tbge") },
        };
        let (left, text) = (self.machine.name(left), self.text.word(mnemonic));
        match right {
            ZERO => text.str("z ").word(left).str(", "),
            _ => text.str(" ").word(left).str(", ").word(self.machine.name(right)).str(", "),
        };
        if is_near {
            self.label(target).str("\n");
            return;
        }
        self.local("skip", index as u32).str("\n");
        self.jump(target, distance < self.machine.jump_reach);
        self.local("skip", index as u32).str(":\n");
    }

    fn jump(&mut self, target: Label, is_near: bool) {
        self.totals.words += 1;
        if is_near {
            self.text.str("\tj ");
            self.label(target);
        } else {
            self.through_spare("jr", target);
        }
        self.text.str("\n");
    }

    fn through_spare(&mut self, mnemonic: &str, target: Label) {
        let spare = self.machine.name(self.machine.spare);
        self.totals.words += 2;
        self.text.str("\tla ").word(spare).str(", ");
        self.label(target).str("\n\t").str(mnemonic).str(" ").word(spare);
    }

    /// A user's name is never a label by itself, since it could be an instruction's or a register's.
    fn label(&mut self, label: Label) -> &mut Text {
        match label {
            Label::Quad(quad) => self.text.str("L").number(quad.number()),
            Label::Local(number) => self.local("L", number),
            Label::ZeroDivisor(line) => self.local("zero", line),
            Label::Routine(routine) if routine == MAIN => self.text.str("Lmain"),
            Label::Routine(routine) => self
                .text
                .str("F")
                .number(routine.index() as u32)
                .str("_")
                .str(self.quads.routine_name(routine)),
            Label::Report => self.text.str("division_by_zero"),
        }
    }

    fn local(&mut self, prefix: &str, number: u32) -> &mut Text {
        self.text.str(prefix).number(self.routine.index() as u32).str("_").number(number)
    }
}

#[inline]
fn write_access(text: &mut Text, machine: &Machine, register: Register, address: Address) {
    text.word(machine.name(register))
        .str(", ")
        .number(address.offset)
        .str("(")
        .word(machine.name(address.base))
        .str(")");
}

/// How many words the instruction assembles to, in its near form.
#[inline]
fn words(machine: &Machine, instruction: Instruction) -> usize {
    match instruction {
        Instruction::Label(_) | Instruction::ShowLine(_) | Instruction::ShowQuad(_) => 0,
        Instruction::Constant { value, .. } => (machine.constant_words)(value),
        Instruction::Compute(compute) => (machine.compute_words)(compute),
        Instruction::LoadReportText(_) => 2,
        Instruction::Branch { relation: Relation::Equal | Relation::NotEqual, .. }
        | Instruction::Branch { right: ZERO, .. } => 1,
        Instruction::Branch { .. } => 2 - usize::from(machine.branches_on_order),
        _ => 1,
    }
}

/// A bound on the size of the instruction, in any form.
pub fn most_words(machine: &Machine, instruction: Instruction) -> usize {
    let may_be_far = matches!(
        instruction,
        Instruction::Branch { .. } | Instruction::Jump(_) | Instruction::Call(_)
    );
    words(machine, instruction) + usize::from(may_be_far) * MOST_WORDS_ADDED
}

/// Bounds on the distances within one routine. A short routine needs none.
#[derive(Default)]
struct Distances {
    addresses: Vec<u32>,
    labels: FxHashMap<Label, u32>,
}

impl Distances {
    fn new(machine: &Machine, instructions: &[Instruction]) -> Self {
        let mut distances = Self::default();
        if instructions.len() * (2 + MOST_WORDS_ADDED) < machine.branch_reach {
            return distances;
        }
        let mut address = 0;
        for &instruction in instructions {
            distances.addresses.push(address);
            if let Instruction::Label(label) = instruction {
                distances.labels.insert(label, address);
            }
            address += most_words(machine, instruction) as u32;
        }
        distances
    }

    fn to(&self, from: usize, label: Label) -> usize {
        self.addresses.get(from).map_or(0, |address| address.abs_diff(self.labels[&label]) as usize)
    }
}
