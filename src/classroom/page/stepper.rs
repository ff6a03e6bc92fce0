//! Steps through a program by line, by quad or by instruction.
//!
//! All three run its assembly in the simulator, so they share one position: the count of
//! instructions executed. The comments in that assembly say where each line and quad starts.

use std::io;

use serde_json::{Value, json};

use super::frames::Frames;
use super::run::{FLOOD, Printed};
use super::stages::{HAS_ERRORS, ShownListing, assembly_listing, leading_number, quad_listing};
use super::{Job, number};
use crate::console::Console;
use crate::diagnostics::MessageFormat;
use crate::quads::{Label, Quads};
use crate::simulator::{Executable, Simulator, Stopped, assemble, shown};
use crate::source::Source;

/// Each step runs the program again from its start, which must stay quick.
const MOST_STEPS: u64 = 3_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum StepSize {
    Line,
    Quad,
    Instruction,
}

/// Where an instruction comes from.
#[derive(Clone, Copy, Default)]
struct Provenance {
    /// Its line in the assembly, and in the source. They are 0 for none.
    row: u32,
    line: u32,
    /// Under `-O`, an instruction belongs to no one quad.
    quad: Option<Label>,
    /// Whether it is the first of its quad or, under `-O`, of its line.
    is_first: bool,
}

struct Stepper<'a> {
    quads: &'a Quads<'a>,
    executable: &'a Executable<'a>,
    origins: Vec<Provenance>,
    unit: StepSize,
    input: &'a str,
}

/// The machine, paused between two instructions.
struct Pause<'a> {
    machine: Simulator<'a>,
    frames: Frames<'a>,
    output: Printed,
    errors: Printed,
    /// Why it cannot go on, if it cannot.
    end: Option<io::Result<Stopped>>,
    /// The position of the step before this one, and the registers then.
    previous: u64,
    previous_registers: [i32; 32],
}

pub fn step(job: &Job, request: &Value) -> Value {
    let (Some(program), _) = job.compile() else { return json!({ "problem": HAS_ERRORS }) };
    let listing = assembly_listing(&program, job.target);
    let assembly = Source::new(&job.target.to_string(), listing.text.clone());
    let (Some(executable), _) = assemble(&assembly, Some(job.target)) else {
        return json!({ "problem": "The program is too large for the simulator." });
    };
    let executable = executable.reading_words();
    let stepper = Stepper {
        quads: &program.quads,
        executable: &executable,
        origins: origins(&executable, &listing),
        unit: match request["unit"].as_str() {
            Some("quad") => StepSize::Quad,
            Some("instruction") => StepSize::Instruction,
            _ => StepSize::Line,
        },
        input: request["input"].as_str().unwrap_or(""),
    };
    let position = number(&request["position"]);
    let pause = match request["direction"].as_str() {
        Some("forward") => stepper.run_to(position + 1),
        Some("back") => stepper.run_to(stepper.run_to(position).previous),
        _ => stepper.run_to(position),
    };
    let mut state = stepper.describe(pause, &assembly);
    state["assembly"] = listing.to_json();
    state["quads"] = quad_listing(&program.quads).to_json();
    state
}

fn origins(executable: &Executable, listing: &ShownListing) -> Vec<Provenance> {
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

impl<'a> Stepper<'a> {
    fn origin(&self, machine: &Simulator) -> Provenance {
        machine.next_index().map_or(Provenance::default(), |index| self.origins[index])
    }

    /// Pauses at the first step that starts at `position` or later.
    fn run_to(&self, position: u64) -> Pause<'a> {
        let mut machine = Simulator::new(self.executable);
        let mut frames = Frames::new(self.quads, &machine);
        let mut input = self.input.as_bytes();
        let mut output = Printed::default();
        let mut errors = Printed::default();
        let mut console = Console::new(&mut input, &mut output, &mut errors);

        let mut previous = 0;
        let mut previous_registers = machine.registers();
        // The line, the depth of calls and the row, at the latest start of a quad.
        let mut latest = (0, 0, 0);
        let end = loop {
            let origin = self.origin(&machine);
            let (line, depth, row) = latest;
            let starts_line = origin.line != line || frames.depth() != depth || origin.row <= row;
            let starts_step = match self.unit {
                StepSize::Instruction => true,
                StepSize::Quad => origin.is_first,
                StepSize::Line => origin.is_first && starts_line,
            };
            if origin.is_first {
                latest = (origin.line, frames.depth(), origin.row);
                frames.start_quad(origin.quad, &machine);
            }
            if starts_step {
                if machine.steps() >= position.min(MOST_STEPS) {
                    break None;
                }
                previous = machine.steps();
                previous_registers = machine.registers();
            }
            frames.before_instruction(&machine);
            match machine.run(machine.steps() + 1, &mut console) {
                Ok(Stopped::Paused) if machine.steps() < 2 * MOST_STEPS => {
                    frames.after_instruction(&machine)
                }
                end => break Some(end),
            }
        };
        Pause { machine, frames, output, errors, end, previous, previous_registers }
    }

    fn describe(&self, pause: Pause, assembly: &Source) -> Value {
        let machine = &pause.machine;
        let has_ended = pause.end.is_some() || machine.steps() >= MOST_STEPS;
        let mut messages = pause.errors.text();
        let summary = match pause.end {
            Some(Ok(Stopped::Exited(0))) => "The program has ended.",
            Some(Ok(Stopped::Exited(_))) => "The program has stopped with an error.",
            Some(Ok(stop @ Stopped::Failed(_))) => {
                let error = machine.outcome(stop).error.unwrap_or_default();
                messages += &error.render(assembly, MessageFormat::Human);
                "The program has stopped with an error."
            }
            Some(Err(_)) => FLOOD,
            _ if has_ended => "Stepping ends after 3 million instructions. Run goes further.",
            _ => "",
        };
        let origin = if has_ended { Provenance::default() } else { self.origin(machine) };

        let names = self.executable.target().register_names();
        let mut registers = Vec::new();
        for ((name, value), before) in
            names.iter().zip(machine.registers()).zip(pause.previous_registers)
        {
            registers.push(
                json!({ "name": name, "value": shown(value), "hasChanged": value != before }),
            );
        }
        let line_at = |address: i32| {
            let index = self.executable.index_of(address as u32)?;
            Some(self.origins[index].line)
        };
        json!({
            "position": machine.steps(),
            "isAtStart": pause.previous == 0 && !has_ended && self.is_first_step(machine),
            "hasEnded": has_ended,
            "line": origin.line,
            "quad": origin.quad.map_or(0, Label::number),
            "row": origin.row,
            "output": pause.output.text(),
            "messages": messages,
            "summary": summary,
            "registers": registers,
            "stack": pause.frames.describe(machine, pause.previous, &line_at),
        })
    }

    fn is_first_step(&self, machine: &Simulator) -> bool {
        self.run_to(0).machine.steps() == machine.steps()
    }
}
