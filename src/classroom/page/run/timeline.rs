//! One run, along which the page moves in both directions.
//!
//! A machine only goes forward. So the timeline keeps a few copies of earlier states, and goes back
//! by running again from the nearest one.

use std::io::{self, Write};

use crate::classroom::page::marks::messages;
use crate::classroom::page::protocol::{Moment, Motion, Register, Stack, Status, Unit};
use crate::console::Console;
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::source::Source;

const MOST_STEPS: u64 = 2_000_000_000;
const MOST_OUTPUT: usize = 100_000;
const MOST_COPIES: usize = 16;

/// So many steps take only a moment. The page shows the run after each such stretch.
const STRETCH: u64 = 500_000;

/// After a long way back, a copy is kept this far before the goal, for the steps back that follow.
const NEARBY: u64 = 20_000;

pub trait Machine: Clone + 'static {
    fn steps(&self) -> u64;
    fn place(&self) -> Place;
    fn is_about_to_read(&self) -> bool;

    /// Executes one instruction or quad. `None` if the program goes on.
    fn step(&mut self, console: &mut Console) -> io::Result<Option<Ending>>;

    /// What has been written to since `previous` steps counts as changed.
    fn registers(&self, previous: u64) -> Vec<Register>;
    fn stack(&self, previous: u64) -> Option<Stack>;

    /// The warnings so far, and the error of an `ending`, with the text that they point into.
    fn messages(&self, ending: Option<&Ending>, input: &str) -> (Diagnostics, &Source);
}

/// Where the next instruction or quad stands.
#[derive(Clone, Copy, Default)]
pub struct Place {
    /// A line of the editor, of our quads and of our assembly, or 0 for none.
    pub line: u32,
    pub quad: u32,
    pub row: u32,
    /// The largest kind of step that starts here.
    pub starts: Option<Unit>,
}

#[derive(Clone)]
pub enum Ending {
    Exited(i32),
    Failed(Box<Diagnostic>),
    /// The page has stopped it, for this reason.
    Stopped(&'static str),
}

pub trait Run {
    fn make(&mut self, motion: Motion, unit: Unit, input: &str, breakpoints: &[u32]) -> Moment;
}

/// Output that fails when there is too much of it, which ends the run.
#[derive(Clone, Default)]
struct Printed(Vec<u8>);

#[derive(Clone)]
struct State<M> {
    machine: M,
    bytes_read: usize,
    output: Printed,
    errors: Printed,
    ending: Option<Ending>,
    /// For each `Unit`, where the latest step of that size started.
    previous: [Option<u64>; 3],
}

pub struct Timeline<M> {
    now: State<M>,
    /// The first is the start, and each is `interval` steps after the one before.
    copies: Vec<State<M>>,
    interval: u64,
    nearby: Option<State<M>>,
    furthest: u64,
    /// It ends with a newline, so that more input cannot change the last word.
    input: Option<String>,
}

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MOST_OUTPUT {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<M: Machine> State<M> {
    /// The step that ends a run counts, even if the machine has executed nothing for it.
    fn position(&self) -> u64 {
        self.machine.steps() + u64::from(self.ending.is_some())
    }

    fn is_waiting(&self, input: &str) -> bool {
        self.ending.is_none()
            && self.machine.is_about_to_read()
            && input.as_bytes()[self.bytes_read..].trim_ascii().is_empty()
    }

    fn starts(&self, unit: Unit) -> bool {
        self.machine.place().starts >= Some(unit)
    }

    /// Returns `false` if it has ended, or needs input.
    fn step(&mut self, input: &str) -> bool {
        if self.ending.is_some() || self.is_waiting(input) {
            return false;
        }
        if let Some(largest) = self.machine.place().starts {
            self.previous[..=largest as usize].fill(Some(self.machine.steps()));
        }
        let mut unread = &input.as_bytes()[self.bytes_read..];
        let stepped =
            self.machine.step(&mut Console::new(&mut unread, &mut self.output, &mut self.errors));
        self.bytes_read = input.len() - unread.len();
        self.ending = match stepped {
            Err(_) => {
                Some(Ending::Stopped("It was stopped, since it has printed more than 100 KB."))
            }
            Ok(None) if self.machine.steps() >= MOST_STEPS => {
                Some(Ending::Stopped("It was stopped after 2,000 million steps."))
            }
            Ok(ending) => ending,
        };
        true
    }
}

impl<M: Machine> Timeline<M> {
    pub fn start(machine: M) -> Box<dyn Run> {
        let now = State {
            machine,
            bytes_read: 0,
            output: Printed::default(),
            errors: Printed::default(),
            ending: None,
            previous: [None; 3],
        };
        let copies = vec![now.clone()];
        Box::new(Self { now, copies, interval: NEARBY, nearby: None, furthest: 0, input: None })
    }

    fn position(&self) -> u64 {
        self.now.position()
    }

    /// Goes forward until `is_there`, or as far as the run can.
    fn run_until(&mut self, is_there: impl Fn(&State<M>) -> bool) {
        let input = self.input.clone().unwrap_or_default();
        while !is_there(&self.now) && self.now.step(&input) {
            if self.position() >= self.copies.len() as u64 * self.interval {
                self.keep_a_copy();
            }
        }
        self.furthest = self.furthest.max(self.position());
    }

    fn keep_a_copy(&mut self) {
        self.copies.push(self.now.clone());
        if self.copies.len() > MOST_COPIES {
            self.copies = std::mem::take(&mut self.copies).into_iter().step_by(2).collect();
            self.interval *= 2;
        }
    }

    /// To the first step of that size that starts at `goal` or later.
    fn go_to(&mut self, goal: u64, unit: Unit) {
        let kept = self.copies.iter().chain(&self.nearby).filter(|state| state.position() <= goal);
        if let Some(nearest) = kept.max_by_key(|state| state.position())
            && (goal < self.position() || nearest.position() > self.position())
        {
            self.now = nearest.clone();
        }
        if goal > self.position() + NEARBY {
            self.run_until(|state| state.position() + NEARBY >= goal);
            self.nearby = Some(self.now.clone());
        }
        self.run_until(|state| state.position() >= goal && state.starts(unit));
    }

    /// With other input, the run is made again as far as it had come.
    fn take_input(&mut self, input: &str, unit: Unit) {
        let input =
            if input.trim().is_empty() { String::new() } else { format!("{}\n", input.trim_end()) };
        if self.input.as_ref() == Some(&input) {
            return;
        }
        let position = self.position();
        if !self.input.as_ref().is_some_and(|earlier| input.starts_with(earlier)) {
            self.copies.truncate(1);
            self.now = self.copies[0].clone();
            self.nearby = None;
            self.furthest = 0;
        }
        self.input = Some(input);
        if self.position() < position {
            self.go_to(position.min(20 * STRETCH), unit);
        }
        // A look ahead lets the slider span the whole of a short run.
        let here = self.now.clone();
        self.run_until(|state| state.position() >= here.position() + STRETCH / 5);
        self.now = here;
    }

    fn describe(&self, unit: Unit, is_running: bool) -> Moment {
        let State { machine, output, errors, ending, previous, .. } = &self.now;
        let input = self.input.as_deref().unwrap_or("");
        let (said, source) = machine.messages(ending.as_ref(), input);
        let (status, summary) = match ending {
            _ if said.has_errors() => (Status::Failed, "It has stopped with an error.".to_owned()),
            Some(Ending::Exited(0)) => (Status::Ended, "The program has ended.".to_owned()),
            Some(Ending::Exited(status)) => {
                (Status::Ended, format!("The program has ended with status {status}."))
            }
            Some(Ending::Stopped(why)) => (Status::Failed, (*why).to_owned()),
            _ if self.now.is_waiting(input) => {
                (Status::Waiting, "It is waiting for a number.".to_owned())
            }
            _ if is_running => (Status::Running, "Running…".to_owned()),
            _ => (Status::Paused, String::new()),
        };
        let place =
            if matches!(status, Status::Ended) { Place::default() } else { machine.place() };
        let since = previous[unit as usize];
        let mut printed = output.0.clone();
        if !said.has_errors() {
            printed.extend(&errors.0);
        }
        Moment {
            position: self.position() as u32,
            furthest: self.furthest as u32,
            is_at_start: since.is_none(),
            status,
            summary,
            line: place.line,
            quad: place.quad,
            row: place.row,
            output: String::from_utf8_lossy(&printed).into_owned(),
            messages: messages(&said, source),
            registers: machine.registers(since.unwrap_or(self.position())),
            stack: machine.stack(since.unwrap_or(self.position())),
        }
    }
}

impl<M: Machine> Run for Timeline<M> {
    fn make(&mut self, motion: Motion, unit: Unit, input: &str, breakpoints: &[u32]) -> Moment {
        self.take_input(input, unit);
        let from = self.position();
        let is_at_breakpoint = |state: &State<M>| {
            state.starts(Unit::Line) && breakpoints.contains(&state.machine.place().line)
        };
        match motion {
            Motion::Forward => self.go_to(from + 1, unit),
            Motion::Back => self.go_to(self.now.previous[unit as usize].unwrap_or(0), unit),
            Motion::To(goal) => self.go_to(goal.into(), unit),
            Motion::Run => self.run_until(|state| {
                let steps = state.position();
                steps > from && is_at_breakpoint(state)
                    || steps >= from + STRETCH && state.starts(unit)
            }),
        }
        self.describe(unit, matches!(motion, Motion::Run) && !is_at_breakpoint(&self.now))
    }
}
