//! An assembled program, and what its text tells about its instructions.

use std::io;

use rustc_hash::FxHashMap;

use super::history::{Blame, Origin};
use super::instruction::{BasicInstruction, InstructionId, RegisterNumber, ZERO};
use super::memory::AddressSpace;
use super::{Simulator, Stopped};
use crate::codegen::Target;
use crate::console::{Console, Outcome};
use crate::diagnostics::Diagnostics;
use crate::source::{Source, Span};

/// Warnings are handed over after each stretch of this many steps, and at the end.
const STRETCH: u64 = 1 << 16;

/// A program in assembly that has no errors, ready to be run.
pub struct Executable<'s> {
    pub(super) source: &'s Source,
    pub(super) target: Target,
    pub(super) code: Vec<BasicInstruction>,
    /// For each instruction, the text that it comes from. A pseudo-instruction makes several.
    pub(super) spans: Vec<Span>,
    pub(super) data: AddressSpace,
    pub(super) labels: FxHashMap<&'s str, Definition>,
    pub(super) reads_words: bool,
}

/// The place that a label stands for.
#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub address: u32,
    pub span: Span,
    /// Whether an instruction or some data names the label.
    pub is_used: bool,
}

impl Executable<'_> {
    /// The machine that it is for.
    pub fn target(&self) -> Target {
        self.target
    }

    /// Lets it read several numbers from one line, as Cimple's `input` does. MARS and RARS do not.
    #[must_use]
    pub fn reading_words(self) -> Self {
        Self { reads_words: true, ..self }
    }

    /// Simulates it, with the options of `console`. An error points into the assembly.
    pub fn run_on(&self, console: &mut Console) -> io::Result<Outcome> {
        self.run_with_warnings(console, |_| {})
    }

    /// The same, and hands `show` the warnings of the run, such as of a value that nothing has set.
    /// They come while it runs, since the mistake that they report may keep it from ever ending.
    pub fn run_with_warnings(
        &self,
        console: &mut Console,
        mut show: impl FnMut(Diagnostics),
    ) -> io::Result<Outcome> {
        let mut machine = Simulator::new(self);
        let mut shown = 0;
        loop {
            let limit = console.step_limit().min(machine.steps() + STRETCH);
            let stop = if console.is_traced {
                machine.trace(limit, console)
            } else {
                machine.run(limit, console)
            };
            if machine.warnings().len() > shown {
                // If this fails, so does the last flush, which reports it.
                _ = console.output.flush();
                show(machine.explain_warnings(&machine.warnings()[shown..]));
                shown = machine.warnings().len();
            }
            let stop = stop?;
            if !matches!(stop, Stopped::Paused) || limit == console.step_limit() {
                console.output.flush()?;
                return Ok(machine.outcome(stop));
            }
        }
    }

    pub(super) fn instruction(&self, id: InstructionId) -> BasicInstruction {
        self.code[id.index()]
    }

    pub(super) fn span_of(&self, id: InstructionId) -> Span {
        self.spans[id.index()]
    }

    pub(super) fn text_of(&self, id: InstructionId) -> &str {
        &self.source.text()[self.span_of(id).range()]
    }

    pub(crate) fn line_of(&self, id: InstructionId) -> u32 {
        self.source.line_of(self.span_of(id).start)
    }

    /// All the basic instructions that the line of `id` stands for.
    pub(super) fn instructions_on_line(
        &self,
        id: InstructionId,
    ) -> impl DoubleEndedIterator<Item = InstructionId> + use<> {
        let span = self.span_of(id);
        let first = self.spans.partition_point(|&other| other < span);
        let end = self.spans.partition_point(|&other| other <= span);
        (first..end).map(InstructionId::new)
    }

    /// The registers of the written line that `register` stands for at the instruction `id`.
    /// In `lw $t0, table($t1)` the load goes through `$at`, but the student wrote `$t1`.
    pub(super) fn operands_behind(
        &self,
        id: InstructionId,
        register: RegisterNumber,
    ) -> Vec<RegisterNumber> {
        let mut operands = vec![register];
        for earlier in self.instructions_on_line(id).rev().filter(|&other| other < id) {
            let BasicInstruction { to, left, right, .. } = self.instruction(earlier);
            if to != ZERO && operands.contains(&to) {
                operands.retain(|&operand| operand != to);
                operands.extend([left, right]);
            }
        }
        operands.retain(|&operand| operand != ZERO);
        operands
    }

    /// If the blamed value is a return address, the call that made it.
    pub(super) fn call_behind(&self, blame: Blame) -> Option<InstructionId> {
        match blame.history.origin.unpack() {
            Origin::Instruction(id) if self.instruction(id).is_call() => Some(id),
            _ => None,
        }
    }
}
