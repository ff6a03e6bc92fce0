//! Runs quads directly. Frames are laid out as in the course, on a stack that is on the heap.

mod decode;
mod fault;
mod input;

use std::io::{self, BufRead, Write};

use decode::{Decoded, Place, Step};
use fault::{Call, Fault};

use crate::diagnostics::Diagnostics;
use crate::quads::{Label, Quad, Quads};
use crate::scopes::{MAIN, frame};

const MAX_CALLS: usize = 2_000_000;
const MAX_STACK_BYTES: usize = 1 << 30;

// The header of a frame, in words.
const RETURN_ADDRESS: usize = (frame::RETURN_ADDRESS / frame::WORD) as usize;
const ACCESS_LINK: usize = (frame::ACCESS_LINK / frame::WORD) as usize;
const RESULT_ADDRESS: usize = (frame::RESULT_ADDRESS / frame::WORD) as usize;

/// How a run ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How many quads were executed.
    pub steps: u64,
    /// The run-time error that stopped the program, if one did.
    pub error: Option<Diagnostics>,
}

pub fn run(
    quads: &Quads,
    max_steps: u64,
    input: &mut dyn BufRead,
    output: &mut dyn Write,
) -> io::Result<Outcome> {
    let mut code = decode::decode(quads);
    let mut memory = std::mem::take(&mut code.constants);
    let base = memory.len();
    memory.resize(base + code.main_length + code.headroom, 0);
    let start = quads.bodies.last().map_or(0, |main| main.range.start);

    let mut machine = Machine { memory, frame: base, next: start, calls: 0, fuel: max_steps };
    let ending = machine.execute(&code, input, output);
    output.flush()?;
    let error = ending?.map(|fault| {
        fault.explain(quads, Label::new(machine.next - 1), &machine.call_chain(quads, &code)).into()
    });
    Ok(Outcome { steps: max_steps - machine.fuel, error })
}

struct Machine {
    /// The constants, and then the stack. An address is an index into it.
    memory: Vec<i32>,
    frame: usize,
    next: usize,
    calls: usize,
    fuel: u64,
}

impl Machine {
    fn execute(
        &mut self,
        code: &Decoded,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> io::Result<Option<Fault>> {
        let limit = self.fuel;
        loop {
            let step = &code.steps[self.next];
            self.next += 1;
            let Some(fuel) = self.fuel.checked_sub(1) else {
                return Ok(Some(Fault::StepLimit(limit)));
            };
            self.fuel = fuel;
            match *step {
                Step::Nothing => {}
                Step::Halt => return Ok(None),
                Step::Move { from, to } => self.write(to, self.read(from)),
                Step::MoveAddress { of, to } => self.write(to, self.address(of) as i32),
                Step::Arithmetic { operator, left, right, to } => {
                    match operator.apply(self.read(left), self.read(right)) {
                        Some(value) => self.write(to, value),
                        None => return Ok(Some(Fault::DivisionByZero)),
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
                        return Ok(Some(Fault::StackOverflow));
                    }
                }
                Step::Return(value) => self.leave(value, code),
                Step::Input(to) => {
                    output.flush()?;
                    match input::read_integer(input) {
                        Ok(value) => self.write(to, value),
                        Err(fault) => return Ok(Some(fault)),
                    }
                }
                Step::Output(value) => writeln!(output, "{}", self.read(value))?,
                Step::Deepen(counter) => {
                    let depth = self.read(counter) + 1;
                    if self.calls + depth as usize > MAX_CALLS {
                        return Ok(Some(Fault::StackOverflow));
                    }
                    self.write(counter, depth);
                }
            }
        }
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
