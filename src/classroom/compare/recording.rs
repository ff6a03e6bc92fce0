//! A run of some quads or some assembly, recorded as the lines executed and what they did.

use std::io;
use std::ops::RangeInclusive;

use super::specimen::as_lines;
use crate::classroom::listing::{self, Effect, ListedPlace, Listing};
use crate::console::Console;
use crate::diagnostics::Diagnostic;
use crate::simulator::history::{Blame, Origin as ValueOrigin};
use crate::simulator::{self, Executable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Happening {
    /// What a quad did, unless it only set a temporary.
    Quad(Effect),
    Store(i32),
    Print(i32),
    /// An instruction that calls.
    Call,
}

pub enum RecordingEnd {
    Ended,
    Endless,
    Failed(Box<Diagnostic>),
}

pub struct Recording {
    /// The line of each step.
    pub lines: Vec<u32>,
    /// Each with the number of steps up to and including its own.
    pub events: Vec<(Happening, usize)>,
    pub stop: RecordingEnd,
    /// For assembly: the lines that the value of each print came through.
    ways_to_prints: Vec<Vec<u32>>,
    /// The same for the first warning, and for the fault, each with its own line.
    ways_to_trouble: Vec<u32>,
}

fn with_console<T>(input: &[i32], run: impl FnOnce(&mut Console) -> T) -> T {
    let lines = as_lines(input);
    let mut input = lines.as_bytes();
    let mut output = io::sink();
    let mut errors = io::sink();
    run(&mut Console::new(&mut input, &mut output, &mut errors))
}

/// The lines that made a value, last stored it, and put it in its register.
fn way_of(blame: Blame, executable: &Executable) -> Vec<u32> {
    let made_by = match blame.history.origin.unpack() {
        ValueOrigin::Instruction(id) | ValueOrigin::UnsetWord(id) => Some(id),
        ValueOrigin::Start | ValueOrigin::UnsetRegister(_) => None,
    };
    let instructions = [made_by, blame.history.stored_by, blame.history.set_by];
    instructions.into_iter().flatten().map(|id| executable.line_of(id)).collect()
}

impl Recording {
    fn new() -> Self {
        Self {
            lines: Vec::new(),
            events: Vec::new(),
            stop: RecordingEnd::Endless,
            ways_to_prints: Vec::new(),
            ways_to_trouble: Vec::new(),
        }
    }

    fn note(&mut self, event: Happening) {
        self.events.push((event, self.lines.len()));
    }

    pub fn of_quads(listing: &Listing, input: &[i32], limit: u64) -> Self {
        let mut run = Self::new();
        let mut machine = listing::ListingMachine::new(listing);
        with_console(input, |console| {
            while machine.steps < limit && matches!(run.stop, RecordingEnd::Endless) {
                run.lines.push(listing.line_of(machine.next));
                match machine.step(console).expect("a sink takes any write") {
                    Ok(Effect::Nothing | Effect::Set(ListedPlace::Temporary(_), _)) => {}
                    Ok(Effect::Print(value)) => run.note(Happening::Print(value)),
                    Ok(Effect::Halt) => run.stop = RecordingEnd::Ended,
                    Ok(effect) => run.note(Happening::Quad(effect)),
                    Err(error) => run.stop = RecordingEnd::Failed(Box::new(error)),
                }
            }
        });
        run
    }

    pub fn of_assembly(executable: &Executable, input: &[i32], limit: u64) -> Self {
        let mut run = Self::new();
        let mut machine = simulator::Simulator::new(executable);
        with_console(input, |console| {
            while machine.steps() < limit && matches!(run.stop, RecordingEnd::Endless) {
                run.lines.extend(machine.next_line());
                let stored = machine.value_to_store().map(Happening::Store);
                let printed = machine.integer_to_print().map(Happening::Print);
                run.ways_to_prints
                    .extend(machine.blame_for_print().map(|blame| way_of(blame, executable)));
                let called = machine.is_about_to_call().then_some(Happening::Call);
                let stop =
                    machine.run(machine.steps() + 1, console).expect("a sink takes any write");
                if let Some(event) = stored.or(printed).or(called) {
                    run.note(event);
                }
                match stop {
                    simulator::Stopped::Paused => {}
                    simulator::Stopped::Exited(_) => run.stop = RecordingEnd::Ended,
                    simulator::Stopped::Failed(fault) => {
                        run.ways_to_trouble = machine
                            .blame(&fault)
                            .map(|blame| way_of(blame, executable))
                            .unwrap_or_default();
                        run.ways_to_trouble.extend(run.lines.last());
                        run.stop = RecordingEnd::Failed(Box::new(machine.explain(&fault)));
                    }
                }
            }
        });
        if let Some(first) = machine.warnings().first() {
            let mut way = way_of(first.blame, executable);
            way.push(executable.line_of(first.at));
            run.ways_to_trouble.splice(0..0, way);
        }
        run
    }

    /// The lines that made and moved the first wrong value, if `right` prints come before it.
    pub fn suspects(&self, right: usize) -> Vec<u32> {
        let mut lines = Vec::new();
        for line in
            self.ways_to_trouble.iter().chain(self.ways_to_prints.get(right).into_iter().flatten())
        {
            if !lines.contains(line) {
                lines.push(*line);
            }
        }
        lines
    }

    pub fn printed(&self) -> Vec<i32> {
        let value = |&(event, _): &(Happening, usize)| match event {
            Happening::Print(value) => Some(value),
            _ => None,
        };
        self.events.iter().filter_map(value).collect()
    }

    /// The lines executed after `count` events, up to and including the next event.
    pub fn stretch(&self, count: usize) -> &[u32] {
        let start = count.checked_sub(1).map_or(0, |last| self.events[last].1);
        let end = self.events.get(count).map_or(self.lines.len(), |next| next.1);
        &self.lines[start..end]
    }

    /// For a run of assembly: the step at which it does each of `wanted`, for as long as it does.
    /// It stores much else in between, but it may print nothing else.
    pub fn follow(&self, wanted: &[Happening]) -> Vec<usize> {
        let mut steps: Vec<usize> = Vec::new();
        for &(event, step) in &self.events {
            let last = steps.len().checked_sub(1);
            if wanted.get(steps.len()) == Some(&event) {
                steps.push(step);
            } else if let Happening::Print(_) = event {
                break;
            } else if let Some(last) = last
                && wanted[last] == event
                && event != Happening::Call
                && step - steps[last] <= 4
            {
                // The value went to a temporary first, and only now to its variable.
                steps[last] = step;
            }
        }
        steps
    }

    /// The lines executed on the way to some of the wanted events, which `follow` found at `steps`.
    pub fn way_to(&self, wanted: RangeInclusive<usize>, steps: &[usize]) -> &[u32] {
        let before = wanted.start().checked_sub(1).and_then(|last| steps.get(last));
        let start = before.copied().unwrap_or(0);
        let mut later = self.events.iter().filter(|&&(_, step)| step > start);
        let next_print = later.find(|(event, _)| matches!(event, Happening::Print(_)));
        let end = steps.get(*wanted.end()).or(next_print.map(|(_, step)| step));
        &self.lines[start..end.copied().unwrap_or(self.lines.len())]
    }
}
