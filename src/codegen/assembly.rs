//! Writes instructions as assembly text, with longer forms for the jumps that need them.

use std::io::{self, Write};

use super::code::RoutineCode;
use super::distances::{Distances, words};
use super::instruction::{Address, AsmLabel, Instruction, Register, ZERO};
use super::machine::Machine;
use super::runtime;
use crate::quads::{Names, Quads};
use crate::scopes::{MAIN, RoutineId};
use crate::source::escape::for_comment;
use crate::syntax::ast::Relation;
use crate::text::{Piece, Text, Word, put};

pub struct Assembly<'a> {
    quads: &'a Quads<'a>,
    machine: &'static Machine,
    output: &'a mut AssemblyOutput,
    out: &'a mut dyn Write,
    /// The routine that is being written, which local labels are named after.
    routine: RoutineId,
    distances: Distances,
    /// How many of its instructions have been written.
    written: u32,
}

/// What lasts from one part of a program to the next.
pub struct AssemblyOutput {
    text: Text,
    /// Whether a plain jump can cross the whole program.
    is_small: bool,
    checks_divisors: bool,
    /// The size of the machine code so far.
    pub words: usize,
}

impl AssemblyOutput {
    /// `most_words` is a bound on the size of the program.
    pub fn new(machine: &Machine, most_words: usize) -> Self {
        let is_small = most_words < machine.jump_reach;
        Self { text: Text::default(), is_small, checks_divisors: false, words: 0 }
    }
}

impl<'a> Assembly<'a> {
    pub fn new(
        quads: &'a Quads<'a>,
        machine: &'static Machine,
        output: &'a mut AssemblyOutput,
        out: &'a mut dyn Write,
    ) -> Self {
        let distances = Distances::default();
        Self { quads, machine, output, out, routine: MAIN, distances, written: 0 }
    }

    /// MARS and RARS start at the first instruction, and SPIM at `main`.
    pub fn start(&mut self, is_main_first: bool) {
        let text = &mut self.output.text;
        let name = self.quads.ascii_names().routine(MAIN);
        put!(text, "# The program {}, compiled by cimple to {}.\n", name, self.machine.description);
        put!(text, "\n\t.text\n\t.globl main\nmain:\n");
        if !is_main_first {
            self.jump(AsmLabel::Routine(MAIN), self.output.is_small);
        }
    }

    /// Adds a whole routine, and empties `code`.
    pub fn routine(&mut self, routine: RoutineId, code: &mut RoutineCode) -> io::Result<()> {
        runtime::add_error_exits(code, self.quads);
        self.begin_routine(routine, Distances::new(self.machine, &code.instructions));
        self.instructions(&code.instructions)?;
        code.clear();
        Ok(())
    }

    pub fn begin_routine(&mut self, routine: RoutineId, distances: Distances) {
        self.routine = routine;
        self.distances = distances;
        self.written = 0;
        put!(&mut self.output.text, "\n");
    }

    /// Adds the next part of the routine that was begun.
    pub fn instructions(&mut self, instructions: &[Instruction]) -> io::Result<()> {
        for &instruction in instructions {
            self.instruction(instruction);
            self.distances.pass(self.machine, instruction);
            self.written += 1;
            self.output.text.flush_if_long(self.out)?;
        }
        Ok(())
    }

    /// Adds the report of a division by zero, and the texts of the run-time errors.
    pub fn finish(mut self) -> io::Result<()> {
        let mut strings = Vec::new();
        if self.output.checks_divisors {
            let mut code = RoutineCode::new(self.machine);
            runtime::add_report(&mut code);
            // No routine has this number, so the report's local label is its own.
            self.routine(RoutineId::new(self.quads.table.routines.len()), &mut code)?;
            strings.push((AsmLabel::ReportText, runtime::REPORT_TEXT.to_owned()));
        }
        for stop in self.quads.stops.ids() {
            strings.push((AsmLabel::StopText(stop), runtime::stop_text(self.quads, stop)));
        }
        if !strings.is_empty() {
            put!(&mut self.output.text, "\n\t.data\n");
        }
        for (label, string) in strings {
            let label = self.label(label);
            let directive = self.machine.mnemonics.string;
            put!(
                &mut self.output.text,
                "{}:\n\t{} \"{}\"\n",
                label,
                directive,
                string.replace('\n', "\\n")
            );
        }
        self.output.text.flush(self.out)
    }

    #[inline]
    fn instruction(&mut self, instruction: Instruction) {
        let machine = self.machine;
        let name = |register: Register| machine.name(register);
        let place = |address: Address| AddressText { machine, address };
        let quads = self.quads;
        let routine = self.routine;
        let label = |label: AsmLabel| LabelText { names: quads.ascii_names(), routine, label };
        let text = &mut self.output.text;
        self.output.words += words(machine, instruction);
        match instruction {
            Instruction::Label(here) => put!(text, "{}:\n", label(here)),
            Instruction::ShowLine(line) => {
                put!(text, "# line {}: {}\n", line, &*for_comment(quads.source.line(line)));
            }
            Instruction::ShowQuad(quad) => {
                put!(text, "\t# {}\n", quads.line(quad, quads.ascii_names()));
            }
            Instruction::Constant { to, value } => put!(text, "\tli {}, {}\n", name(to), value),
            Instruction::Move { to, from } => {
                put!(text, "\t{} {}, {}\n", machine.mnemonics.copy, name(to), name(from));
            }
            Instruction::Compute(compute) => (machine.write_compute)(text, compute),
            Instruction::Load { to, from } => put!(text, "\tlw {}, {}\n", name(to), place(from)),
            Instruction::Store { from, to } => put!(text, "\tsw {}, {}\n", name(from), place(to)),
            Instruction::StoreByte { from, to } => {
                put!(text, "\tsb {}, {}\n", name(from), place(to));
            }
            Instruction::LoadAddress { to, of } => put!(text, "\tla {}, {}\n", name(to), label(of)),
            Instruction::Branch { relation, left, right, target } => {
                let distance = self.distances.to(target);
                if distance < machine.branch_reach {
                    self.branch(relation, left, right, target);
                } else {
                    // The opposite branch skips over a jump, which reaches further.
                    let skip = AsmLabel::Skip(self.written);
                    self.branch(relation.negated(), left, right, skip);
                    self.jump(target, distance < machine.jump_reach);
                    put!(&mut self.output.text, "{}:\n", label(skip));
                }
            }
            Instruction::Jump(target) => {
                if target == AsmLabel::Report {
                    self.output.checks_divisors = true;
                }
                let is_local = !matches!(target, AsmLabel::Routine(_) | AsmLabel::Report);
                let is_close = is_local && self.distances.to(target) < machine.jump_reach;
                // `jump` counts its own words.
                self.output.words -= 1;
                self.jump(target, self.output.is_small || is_close);
            }
            Instruction::Call(callee) if self.output.is_small => {
                put!(text, "\tjal {}\n", label(AsmLabel::Routine(callee)));
            }
            Instruction::Call(callee) => {
                self.jump_through_register("jalr", AsmLabel::Routine(callee))
            }
            Instruction::Return => put!(text, "\tjr {}\n", name(machine.return_address)),
            Instruction::SystemCall(_) => put!(text, "\t{}\n", machine.mnemonics.system_call),
        }
    }

    fn branch(&mut self, relation: Relation, left: Register, right: Register, target: AsmLabel) {
        let mnemonic = match relation {
            Relation::Equal => const { Word::new("beq") },
            Relation::NotEqual => const { Word::new("bne") },
            Relation::Less => const { Word::new("blt") },
            Relation::Greater => const { Word::new("bgt") },
            Relation::AtMost => const { Word::new("ble") },
            Relation::AtLeast => const { Word::new("bge") },
        };
        let left = self.machine.name(left);
        let target = self.label(target);
        let text = &mut self.output.text;
        if right == ZERO {
            put!(text, "\t{}z {}, {}\n", mnemonic, left, target);
        } else {
            put!(text, "\t{} {}, {}, {}\n", mnemonic, left, self.machine.name(right), target);
        }
    }

    fn jump(&mut self, target: AsmLabel, is_near: bool) {
        self.output.words += 1;
        if is_near {
            let target = self.label(target);
            put!(&mut self.output.text, "\tj {}\n", target);
        } else {
            self.jump_through_register("jr", target);
        }
    }

    fn jump_through_register(&mut self, mnemonic: &str, target: AsmLabel) {
        let spare = self.machine.name(self.machine.spare);
        let target = self.label(target);
        self.output.words += 2;
        put!(&mut self.output.text, "\tla {}, {}\n\t{} {}\n", spare, target, mnemonic, spare);
    }

    fn label(&self, label: AsmLabel) -> LabelText<'a> {
        LabelText { names: self.quads.ascii_names(), routine: self.routine, label }
    }
}

struct AddressText {
    machine: &'static Machine,
    address: Address,
}

impl Piece for AddressText {
    #[inline(always)]
    fn put_in(self, text: &mut Text) {
        put!(text, "{}({})", self.address.offset, self.machine.name(self.address.base));
    }
}

struct LabelText<'a> {
    names: Names<'a>,
    /// The routine that the label is written in.
    routine: RoutineId,
    label: AsmLabel,
}

impl Piece for LabelText<'_> {
    fn put_in(self, text: &mut Text) {
        let routine = self.routine.index() as u32;
        match self.label {
            AsmLabel::Quad(quad) => put!(text, "L{}", self.names.number(quad)),
            AsmLabel::Local(number) => put!(text, "L{}_{}", routine, number),
            AsmLabel::Skip(number) => put!(text, "skip{}_{}", routine, number),
            AsmLabel::ZeroDivisor(line) => put!(text, "zero{}_{}", routine, line),
            AsmLabel::Stop(stop) => put!(text, "stop{}_{}", routine, stop.index() as u32),
            AsmLabel::Routine(callee) if callee == MAIN => put!(text, "Lmain"),
            // A user's name could be an instruction's or a register's, so it gets a prefix.
            AsmLabel::Routine(callee) => {
                put!(text, "F{}_{}", callee.index() as u32, self.names.routine(callee));
            }
            AsmLabel::Report => put!(text, "division_by_zero"),
            AsmLabel::ReportText => put!(text, "report_text"),
            AsmLabel::StopText(stop) => put!(text, "stop_text{}", stop.index() as u32),
        }
    }
}
