//! Runs quads directly, with no assembler and no simulator.
//!
//! `Interpreter::step` says what each quad does. `fast` does the commonest of them more quickly.

mod decode;
mod fast;
mod fault;
mod memory;

use std::io;

use decode::{Decoded, DecodedProgram};
use fast::FastCode;
pub use fault::Fault;
use fault::RepeatedCall;
use memory::Memory;

use crate::console::{Console, Outcome, input};
use crate::quads::{Label, Quad, Quads};

pub const MAX_CALLS: usize = 2_000_000;
pub const MAX_STACK_BYTES: usize = 1 << 30;

pub fn run(quads: &Quads, console: &mut Console) -> io::Result<Outcome> {
    let program = decode::decode(quads);
    let mut interpreter = Interpreter {
        quads,
        program: &program,
        memory: Memory::new(&program.constants, program.room_for_main),
        at: Progress { next: program.start, frame: program.main_frame, calls: 0, executed: 0 },
    };
    let end = if console.is_traced { interpreter.trace(console) } else { interpreter.run(console) };
    console.output.flush()?;
    let error = match end? {
        End::Halted => None,
        End::Failed(fault) => {
            Some(fault.explain(quads, interpreter.at.next, &interpreter.unwind()))
        }
    };
    Ok(Outcome::new(interpreter.at.executed, error))
}

enum End {
    Halted,
    Failed(Fault),
}

/// How far a run has got.
#[derive(Clone, Copy)]
struct Progress {
    /// The quad to execute next, or the one that has failed.
    next: Label,
    /// The address of the current frame.
    frame: usize,
    /// How many calls are in progress.
    calls: usize,
    executed: u64,
}

struct Interpreter<'a> {
    quads: &'a Quads<'a>,
    program: &'a DecodedProgram,
    memory: Memory,
    at: Progress,
}

impl Interpreter<'_> {
    fn run(&mut self, console: &mut Console) -> io::Result<End> {
        let fast = FastCode::new(self.program, self.quads);
        loop {
            self.at = fast.run(self.at, &self.memory, console.step_limit());
            if let Some(end) = self.step(console)? {
                return Ok(end);
            }
        }
    }

    /// Shows each quad, with the value that it has set.
    fn trace(&mut self, console: &mut Console) -> io::Result<End> {
        loop {
            let label = self.at.next;
            let end = self.step(console)?;
            let mut line = self.quads.text_of(label);
            if end.is_none()
                && let Some(variable) = self.quads.list[label].written()
                && let Decoded::Assign { to, .. }
                | Decoded::Arithmetic { to, .. }
                | Decoded::Input(to)
                | Decoded::Deepen(to) = self.program.quads[label]
            {
                let value = self.memory.read(self.at.frame, to);
                line = format!("{line:32} {} = {value}", self.quads.name(variable));
            }
            if !matches!(end, Some(End::Failed(Fault::StepLimit(_)))) {
                console.write_trace(&line)?;
            }
            if let Some(end) = end {
                return Ok(end);
            }
        }
    }

    /// Executes one quad. `None` if the program goes on.
    fn step(&mut self, console: &mut Console) -> io::Result<Option<End>> {
        let fail = |fault: Fault| Ok(Some(End::Failed(fault)));
        if self.at.executed == console.step_limit() {
            return fail(Fault::StepLimit(self.at.executed));
        }
        self.at.executed += 1;
        let memory = &mut self.memory;
        let frame = self.at.frame;
        let mut next = self.at.next.next();
        match self.program.quads[self.at.next] {
            Decoded::Halt => return Ok(Some(End::Halted)),
            Decoded::Assign { from, to } => memory.write(frame, to, memory.read(frame, from)),
            Decoded::AssignAddress { of, to } => {
                memory.write(frame, to, memory.address(frame, of) as i32);
            }
            Decoded::Arithmetic { operator, left, right, to } => {
                match operator.apply(memory.read(frame, left), memory.read(frame, right)) {
                    Some(value) => memory.write(frame, to, value),
                    None => return fail(Fault::DivisionByZero),
                }
            }
            Decoded::Branch { relation, left, right, target } => {
                if relation.holds(memory.read(frame, left), memory.read(frame, right)) {
                    next = target;
                }
            }
            Decoded::Jump(target) => next = target,
            Decoded::Call { site: id, entry } => {
                let site = &self.program.call_sites[id];
                if self.at.calls == MAX_CALLS || !memory.make_room(frame, site) {
                    return fail(Fault::StackOverflow);
                }
                self.at.frame = memory.push_frame(frame, id, site);
                self.at.calls += 1;
                next = entry;
            }
            Decoded::Return(result) => {
                let result = result.map(|result| memory.read(frame, result));
                let (caller, site) = memory.pop_frame(frame, result, &self.program.call_sites);
                self.at.frame = caller;
                self.at.calls -= 1;
                next = site.label.next();
            }
            Decoded::Input(to) => {
                console.output.flush()?;
                match input::read_integer(console) {
                    Ok(value) => memory.write(frame, to, value),
                    Err(bad) => return fail(Fault::Input(bad)),
                }
            }
            Decoded::Output(value) => writeln!(console.output, "{}", memory.read(frame, value))?,
            Decoded::Stop(stop) => return fail(Fault::Stopped(self.quads.stops[stop].message)),
            Decoded::Deepen(counter) => {
                let depth = memory.read(frame, counter) + 1;
                if self.at.calls + depth as usize > MAX_CALLS {
                    return fail(Fault::StackOverflow);
                }
                memory.write(frame, counter, depth);
            }
        }
        self.at.next = next;
        Ok(None)
    }

    /// Ends the calls that are in progress, and returns them from the innermost.
    fn unwind(&mut self) -> Vec<RepeatedCall> {
        let mut chain: Vec<RepeatedCall> = Vec::new();
        for _ in 0..self.at.calls {
            let (caller, site) =
                self.memory.pop_frame(self.at.frame, None, &self.program.call_sites);
            self.at.frame = caller;
            let site = site.label;
            if let Some(last) = chain.last_mut()
                && last.site == site
            {
                last.times += 1;
            } else if let Quad::Call(callee) = self.quads.list[site] {
                chain.push(RepeatedCall { callee, site, times: 1 });
            }
        }
        chain
    }
}
