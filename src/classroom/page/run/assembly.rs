//! Assembly in the simulator: ours, whose comments say where each line and quad starts, or anyone's.

use std::io;

use super::frames::Frames;
use super::kept;
use super::timeline::{Ending, Machine, Place};
use crate::classroom::page::protocol::{Listing, Register, Stack, Unit};
use crate::classroom::page::stages::leading_number;
use crate::console::Console;
use crate::diagnostics::{Code, Diagnostic, Diagnostics};
use crate::program::Program;
use crate::quads::Label;
use crate::simulator::{Executable, Simulator, Stopped, shown};
use crate::source::Source;

/// Where an instruction comes from.
#[derive(Clone, Copy, Default)]
struct Provenance {
    /// Its line in the assembly, and in the editor. They are 0 for none.
    row: u32,
    line: u32,
    /// Under `-O`, an instruction belongs to no one quad.
    quad: Option<Label>,
    /// Whether it is the first of its quad or, with no quads, of its line.
    is_first: bool,
}

#[derive(Clone)]
pub struct AssemblyMachine {
    simulator: Simulator<'static>,
    executable: &'static Executable<'static>,
    origins: &'static [Provenance],
    /// The text in the editor.
    source: &'static Source,
    /// `None` for another compiler's assembly.
    program: Option<&'static Program<'static>>,
    frames: Frames<'static>,
    place: Place,
    /// The line, the depth of calls and the row, at the latest start of a quad.
    latest: (u32, usize, u32),
    /// For each register, the count of steps when it was last written to.
    written_at: [u64; 32],
}

impl AssemblyMachine {
    pub fn ours(
        executable: &'static Executable<'static>,
        program: &'static Program<'static>,
        listing: &Listing,
        source: &'static Source,
    ) -> Self {
        Self::new(executable, our_origins(executable, listing), source, Some(program))
    }

    pub fn own(executable: &'static Executable<'static>, source: &'static Source) -> Self {
        let mut origins: Vec<Provenance> = Vec::new();
        for row in executable.lines() {
            let is_first = origins.last().is_none_or(|earlier| earlier.row != row);
            origins.push(Provenance { row, line: row, quad: None, is_first });
        }
        Self::new(executable, origins, source, None)
    }

    fn new(
        executable: &'static Executable<'static>,
        origins: Vec<Provenance>,
        source: &'static Source,
        program: Option<&'static Program<'static>>,
    ) -> Self {
        let simulator = Simulator::new(executable);
        let mut machine = Self {
            frames: Frames::new(program.map(|program| &program.quads), &simulator),
            simulator,
            executable,
            origins: kept(origins).as_slice(),
            source,
            program,
            place: Place::default(),
            latest: (0, 0, 0),
            written_at: [0; 32],
        };
        machine.arrive();
        machine
    }

    /// Notes where the next instruction stands.
    fn arrive(&mut self) {
        let index = self.simulator.next_index();
        let origin = index.map_or(Provenance::default(), |index| self.origins[index]);
        let mut starts = Unit::Instruction;
        if origin.is_first {
            let (line, depth, row) = self.latest;
            let is_new_line =
                origin.line != line || self.frames.depth() != depth || origin.row <= row;
            starts = if is_new_line { Unit::Line } else { Unit::Quad };
            self.frames.start_quad(origin.quad, &self.simulator);
            self.latest = (origin.line, self.frames.depth(), origin.row);
        }
        let quad = origin.quad.map_or(0, Label::number);
        self.place = Place { line: origin.line, quad, row: origin.row, starts: Some(starts) };
    }

    /// The simulator's message is about our assembly. The interpreter's is about the source.
    fn error_in_source(
        &self,
        program: &Program,
        ending: &Ending,
        input: &str,
    ) -> Option<Diagnostic> {
        let limit = Some(2 * self.steps() + 100);
        let outcome = program.run(limit, &mut input.as_bytes(), &mut io::sink()).ok()?;
        let error = outcome.error.as_ref().and_then(Diagnostics::first_error);
        if let Some(error) = error.filter(|error| error.code != Code::StepLimit) {
            return Some(error.clone());
        }
        // The interpreter has a larger stack.
        let Ending::Failed(fault) = ending else { return None };
        let said = Diagnostic::new(
            fault.code,
            self.source.line_span(self.latest.0.max(1)),
            &fault.message,
        );
        Some(said.help("look for a recursion that never ends"))
    }
}

fn our_origins(executable: &Executable, listing: &Listing) -> Vec<Provenance> {
    let mut origins = Vec::new();
    let mut rows = executable.lines().peekable();
    let mut origin = Provenance::default();
    for ((text, &line), row) in listing.text.lines().zip(&listing.lines).zip(1..) {
        origin.row = row;
        origin.line = line;
        if let Some(quad) = text.strip_prefix("\t# ").and_then(leading_number) {
            origin.quad = Some(Label::new(quad as usize - 1));
            origin.is_first = true;
        } else if text.starts_with("# line ") {
            origin.is_first = true;
        } else if line == 0 {
            origin.quad = None;
        }
        // A pseudo-instruction makes several instructions of one line.
        while rows.next_if_eq(&row).is_some() {
            origins.push(origin);
            origin.is_first = false;
        }
    }
    origins
}

impl Machine for AssemblyMachine {
    fn steps(&self) -> u64 {
        self.simulator.steps()
    }

    fn place(&self) -> Place {
        self.place
    }

    fn is_about_to_read(&self) -> bool {
        self.simulator.is_about_to_read()
    }

    fn step(&mut self, console: &mut Console) -> io::Result<Option<Ending>> {
        let next = self.steps() + 1;
        if let Some(register) = self.simulator.register_to_write() {
            self.written_at[register] = next;
        }
        self.frames.before_instruction(&self.simulator);
        Ok(match self.simulator.run(next, console)? {
            Stopped::Paused => {
                self.frames.after_instruction(&self.simulator);
                self.arrive();
                None
            }
            Stopped::Exited(status) => Some(Ending::Exited(status)),
            Stopped::Failed(fault) => {
                Some(Ending::Failed(Box::new(self.simulator.explain(&fault))))
            }
        })
    }

    fn registers(&self, previous: u64) -> Vec<Register> {
        let names = self.executable.target().register_names();
        let mut registers = Vec::new();
        for (number, value) in self.simulator.registers().into_iter().enumerate() {
            let has_changed = self.written_at[number] > previous;
            registers.push(Register {
                name: names[number].to_owned(),
                value: shown(value),
                has_changed,
            });
        }
        registers
    }

    fn stack(&self, previous: u64) -> Option<Stack> {
        let line_at =
            |address: i32| Some(self.origins[self.executable.index_of(address as u32)?].line);
        Some(self.frames.describe(&self.simulator, previous, &line_at))
    }

    fn messages(&self, ending: Option<&Ending>, input: &str) -> (Diagnostics, &Source) {
        let (mut said, error) = match (self.program, ending) {
            (Some(program), Some(ending @ (Ending::Failed(_) | Ending::Exited(1..)))) => {
                (Diagnostics::default(), self.error_in_source(program, ending, input))
            }
            (Some(_), _) => (Diagnostics::default(), None),
            (None, _) => {
                let error = if let Some(Ending::Failed(error)) = ending {
                    Some((**error).clone())
                } else {
                    None
                };
                (self.simulator.explain_warnings(self.simulator.warnings()), error)
            }
        };
        if let Some(error) = error {
            said.push(error);
        }
        (said, self.source)
    }
}
