//! Runs quads directly. Frames are laid out as in the course, on a stack that is on the heap.

mod decode;
mod fault;

use std::io;

use decode::{Decoded, Place, Step};
use fault::Call;
pub use fault::Fault;

use crate::console::{Console, Outcome, input};
use crate::quads::{Label, Quad, Quads};
use crate::scopes::{MAIN, frame};

pub const MAX_CALLS: usize = 2_000_000;
pub const MAX_STACK_BYTES: usize = 1 << 30;

// The header of a frame, in words.
const RETURN_ADDRESS: usize = (frame::RETURN_ADDRESS / frame::WORD) as usize;
const ACCESS_LINK: usize = (frame::ACCESS_LINK / frame::WORD) as usize;
const RESULT_ADDRESS: usize = (frame::RESULT_ADDRESS / frame::WORD) as usize;

pub fn run(quads: &Quads, console: &mut Console) -> io::Result<Outcome> {
    let mut code = decode::decode(quads);
    let mut memory = std::mem::take(&mut code.constants);
    let base = memory.len();
    memory.resize(base + code.main_length + code.headroom, 0);
    let start = quads.bodies.last().map_or(0, |main| main.range.start);

    let mut machine = Machine { memory, frame: base, next: start, calls: 0, steps: 0 };
    let stop = if console.is_traced {
        machine.trace(quads, &code, console)
    } else {
        machine.execute(&code, console.step_limit(), console)
    };
    console.output.flush()?;
    let (fault, at) = match stop? {
        Stop::Halted => return Ok(Outcome::new(machine.steps, None)),
        Stop::Paused => (Fault::StepLimit(machine.steps), machine.next),
        Stop::Failed(fault) => (fault, machine.next - 1),
    };
    let error = fault.explain(quads, Label::new(at), &machine.call_chain(quads, &code));
    Ok(Outcome::new(machine.steps, Some(error)))
}

enum Stop {
    Halted,
    /// It has executed as many quads as it was allowed.
    Paused,
    Failed(Fault),
}

struct Machine {
    /// The constants, and then the stack. An address is an index into it.
    memory: Vec<i32>,
    frame: usize,
    next: usize,
    calls: usize,
    steps: u64,
}

impl Machine {
    /// Executes one quad at a time, and shows each with the value that it has set.
    fn trace(&mut self, quads: &Quads, code: &Decoded, console: &mut Console) -> io::Result<Stop> {
        while self.steps < console.step_limit() {
            let label = Label::new(self.next);
            let stop = self.execute(code, self.steps + 1, console)?;
            let mut line = quads.text_of(label);
            if let Stop::Paused = stop
                && let Some(variable) = quads.list[label].written()
                && let Step::Move { to, .. }
                | Step::Arithmetic { to, .. }
                | Step::Input(to)
                | Step::Deepen(to) = code.steps[label.index()]
            {
                line = format!("{line:32} {} = {}", quads.name(variable), self.read(to));
            }
            console.write_trace(&line)?;
            if !matches!(stop, Stop::Paused) {
                return Ok(stop);
            }
        }
        Ok(Stop::Paused)
    }

    /// Goes on until the count of steps is `limit`.
    fn execute(&mut self, code: &Decoded, limit: u64, console: &mut Console) -> io::Result<Stop> {
        while self.steps < limit {
            let step = &code.steps[self.next];
            self.next += 1;
            self.steps += 1;
            match *step {
                Step::Nothing => {}
                Step::Halt => return Ok(Stop::Halted),
                Step::Move { from, to } => self.write(to, self.read(from)),
                Step::MoveAddress { of, to } => self.write(to, self.address(of) as i32),
                Step::Arithmetic { operator, left, right, to } => {
                    match operator.apply(self.read(left), self.read(right)) {
                        Some(value) => self.write(to, value),
                        None => return Ok(Stop::Failed(Fault::DivisionByZero)),
                    }
                }
                Step::Branch { relation, left, right, target } => {
                    if relation.holds(self.read(left), self.read(right)) {
                        self.next = target as usize;
                    }
                }
                Step::Jump(target) => self.next = target as usize,
                Step::Call(call) => {
                    if !self.call(&code.calls[call as usize], code.headroom) {
                        return Ok(Stop::Failed(Fault::StackOverflow));
                    }
                }
                Step::Return(value) => self.leave(value, code),
                Step::Input(to) => {
                    console.output.flush()?;
                    match input::read_integer(console) {
                        Ok(value) => self.write(to, value),
                        Err(bad) => return Ok(Stop::Failed(Fault::Input(bad))),
                    }
                }
                Step::Output(value) => writeln!(console.output, "{}", self.read(value))?,
                Step::Stop(message) => return Ok(Stop::Failed(Fault::Stopped(message))),
                Step::Deepen(counter) => {
                    let depth = self.read(counter) + 1;
                    if self.calls + depth as usize > MAX_CALLS {
                        return Ok(Stop::Failed(Fault::StackOverflow));
                    }
                    self.write(counter, depth);
                }
            }
        }
        Ok(Stop::Paused)
    }

    fn enclosing_frame(&self, links: u16) -> usize {
        (0..links).fold(self.frame, |frame, _| self.memory[frame + ACCESS_LINK] as usize)
    }

    #[inline(always)]
    fn address(&self, place: Place) -> usize {
        match place {
            Place::Direct { is_local, offset } => {
                usize::from(is_local) * self.frame + offset as usize
            }
            Place::Linked { links, is_reference, offset } => {
                let address = self.enclosing_frame(links) + offset as usize;
                if is_reference { self.memory[address] as usize } else { address }
            }
        }
    }

    #[inline(always)]
    fn read(&self, place: Place) -> i32 {
        self.memory[self.address(place)]
    }

    #[inline(always)]
    fn write(&mut self, place: Place, value: i32) {
        let address = self.address(place);
        self.memory[address] = value;
    }

    /// Returns whether there was room for the frame.
    fn call(&mut self, call: &decode::Call, headroom: usize) -> bool {
        let frame = self.frame + call.caller_length;
        let end = frame + call.callee_length + headroom;
        if self.calls == MAX_CALLS || end * size_of::<i32>() > MAX_STACK_BYTES {
            return false;
        }
        if end > self.memory.len() {
            self.memory.resize(end + 4096, 0);
        }
        self.memory[frame + RETURN_ADDRESS] = self.next as i32;
        self.memory[frame + ACCESS_LINK] = self.enclosing_frame(call.links) as i32;
        self.memory[frame..][call.locals.clone()].fill(0);
        (self.frame, self.next, self.calls) = (frame, call.entry, self.calls + 1);
        true
    }

    fn leave(&mut self, result: Option<Place>, code: &Decoded) {
        if let Some(result) = result {
            let address = self.memory[self.frame + RESULT_ADDRESS] as usize;
            self.memory[address] = self.read(result);
        }
        self.next = self.memory[self.frame + RETURN_ADDRESS] as usize;
        let call = code.call_before(self.next);
        self.frame -= call.caller_length;
        self.calls -= 1;
        for &(from, to) in &call.copies_out {
            self.write(to, self.read(from));
        }
    }

    /// The calls in progress, from the innermost, with repeats counted.
    fn call_chain(&self, quads: &Quads, code: &Decoded) -> Vec<Call> {
        let (mut chain, mut frame) = (Vec::<Call>::new(), self.frame);
        for _ in 0..self.calls {
            let after = self.memory[frame + RETURN_ADDRESS] as usize;
            let site = Label::new(after - 1);
            let callee = if let Quad::Call(callee) = quads.list[site] { callee } else { MAIN };
            match chain.last_mut().filter(|last| last.site == site) {
                Some(last) => last.times += 1,
                None => chain.push(Call { callee, site, times: 1 }),
            }
            frame -= code.call_before(after).caller_length;
        }
        chain
    }
}
