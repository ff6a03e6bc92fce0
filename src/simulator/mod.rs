//! A simulator for MIPS32 and RV32IM. It reads and runs assembly as MARS and RARS do.

mod assembler;
mod fault;
#[cfg(feature = "page")]
mod inspect;
pub mod instruction;
mod memory;
mod processor;
mod services;

use std::io;

use fault::MachineFault;
use instruction::{BasicInstruction, BasicOperation, TEXT_START, ZERO};
use memory::AddressSpace;
use processor::{Interrupt, Processor};
use services::{ServiceRegisters, SystemService};

use crate::codegen::Target;
use crate::console::{Console, Outcome};
use crate::diagnostics::Diagnostics;
use crate::source::{Source, Span};

/// A program in assembly that has no errors, ready to be run.
pub struct Executable<'s> {
    source: &'s Source,
    target: Target,
    code: Vec<BasicInstruction>,
    /// For each instruction, the text that it comes from. A pseudo-instruction makes several.
    spans: Vec<Span>,
    data: AddressSpace,
    reads_words: bool,
}

/// Assembles MIPS or RISC-V. Without a `target`, the text tells which it is.
pub fn assemble(source: &Source, target: Option<Target>) -> (Option<Executable<'_>>, Diagnostics) {
    assembler::assemble(source, target)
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
        let mut machine = Simulator::new(self);
        let stop = if console.is_traced {
            machine.trace(console)
        } else {
            machine.run(console.step_limit(), console)
        };
        console.output.flush()?;
        Ok(machine.outcome(stop?))
    }
}

/// A run in progress.
#[derive(Clone)]
pub struct Simulator<'a> {
    executable: &'a Executable<'a>,
    pub processor: Processor,
    heap_end: u32,
}

pub enum Stopped {
    Exited(i32),
    /// It has executed as many instructions as it was allowed.
    Paused,
    Failed(MachineFault),
}

impl<'a> Simulator<'a> {
    pub fn new(executable: &'a Executable<'a>) -> Self {
        let processor = Processor::new(executable.target, executable.data.clone());
        Self { executable, processor, heap_end: memory::FIRST_HEAP }
    }

    /// Goes on until the count of steps is `limit`.
    pub fn run(&mut self, limit: u64, console: &mut Console) -> io::Result<Stopped> {
        loop {
            let fault = match self.processor.run(&self.executable.code, limit) {
                Interrupt::Paused => return Ok(Stopped::Paused),
                Interrupt::SystemCall => match self.serve(console)? {
                    Some(stop) => return Ok(stop),
                    None => continue,
                },
                Interrupt::NoInstruction if self.is_past_the_end() => {
                    return Ok(Stopped::Exited(0));
                }
                Interrupt::NoInstruction => MachineFault::BadJump,
                Interrupt::BadAccess(access) => MachineFault::BadAccess(access),
                Interrupt::Overflow => MachineFault::Overflow,
                Interrupt::Trap => MachineFault::Trap,
            };
            return Ok(Stopped::Failed(fault));
        }
    }

    /// To drop off the last instruction is a normal exit.
    fn is_past_the_end(&self) -> bool {
        self.processor.next.is_multiple_of(4) && memory::TEXT.contains(&self.processor.next)
    }

    pub fn outcome(&self, stop: Stopped) -> Outcome {
        let steps = self.processor.steps;
        match stop {
            Stopped::Exited(status) => Outcome { steps, error: None, status },
            Stopped::Paused => Outcome::new(steps, Some(self.explain(&MachineFault::StepLimit))),
            Stopped::Failed(fault) => Outcome::new(steps, Some(self.explain(&fault))),
        }
    }

    pub fn steps(&self) -> u64 {
        self.processor.steps
    }

    fn next_instruction(&self) -> Option<BasicInstruction> {
        let code = &self.executable.code;
        Some(code[processor::index_of(self.processor.next, code)?])
    }

    pub fn next_line(&self) -> Option<u32> {
        Some(self.executable.source.line_of(self.next_span()?.start))
    }

    /// If the next instruction stores a word, its value.
    pub fn value_to_store(&self) -> Option<i32> {
        let instruction = self.next_instruction()?;
        let stores = instruction.operation == BasicOperation::StoreWord;
        stores.then(|| self.processor.registers[instruction.right])
    }

    pub fn is_about_to_call(&self) -> bool {
        self.next_instruction().is_some_and(|BasicInstruction { operation, to, .. }| {
            matches!(operation, BasicOperation::Jump | BasicOperation::JumpToRegister) && to != ZERO
        })
    }

    /// If the next instruction prints an integer, its value.
    pub fn integer_to_print(&self) -> Option<i32> {
        let target = self.executable.target;
        let convention = ServiceRegisters::of(target);
        let service = SystemService::numbered(self.processor.registers[convention.number], target);
        let is_call = self.next_instruction()?.operation == BasicOperation::SystemCall;
        let prints = is_call && service == Some(SystemService::PrintInteger);
        prints.then(|| self.processor.registers[convention.arguments[0]])
    }

    /// The text of the next instruction, if there is one.
    pub fn next_span(&self) -> Option<Span> {
        let index = processor::index_of(self.processor.next, &self.executable.code)?;
        Some(self.executable.spans[index])
    }

    /// Executes one instruction at a time, and shows each with what it has changed.
    fn trace(&mut self, console: &mut Console) -> io::Result<Stopped> {
        let source = self.executable.source;
        while self.processor.steps < console.step_limit() {
            let Some(span) = self.next_span() else { break };
            let stop = self.run(self.processor.steps + 1, console)?;
            let address = TEXT_START + 4 * self.processor.last as u32;
            let text = source.text()[span.range()].replace('\t', " ");
            let change =
                if let Stopped::Failed(_) = stop { String::new() } else { self.last_change() };
            let line = source.line_of(span.start);
            let row = format!("line {line:<5} {address:#010x}  {text:28} {change}");
            console.write_trace(row.trim_end())?;
            if !matches!(stop, Stopped::Paused) {
                return Ok(stop);
            }
        }
        self.run(console.step_limit(), console)
    }

    fn last_change(&self) -> String {
        let Processor { registers, last, .. } = &self.processor;
        let BasicInstruction { operation, to, left, right, immediate } =
            self.executable.code[*last];
        if matches!(operation, BasicOperation::StoreWord | BasicOperation::StorePart(_)) {
            let address = registers[left].wrapping_add(immediate);
            format!("[{address:#010x}] = {}", shown(registers[right]))
        } else if to == ZERO {
            String::new()
        } else {
            format!("{} = {}", to.name(self.executable.target), shown(registers[to]))
        }
    }
}

/// In hexadecimal if it looks like an address, and else in decimal.
pub fn shown(value: i32) -> String {
    let near_code = TEXT_START..TEXT_START + (1 << 20);
    let near_stack = memory::STACK.start() - (1 << 20)..memory::STACK.end() + (1 << 20);
    let address = value as u32;
    let is_address = near_code.contains(&address)
        || memory::DATA.contains(&address)
        || near_stack.contains(&address) && value != i32::MAX && value != i32::MIN;
    if is_address { format!("{address:#010x}") } else { value.to_string() }
}

/// The bytes of a string. RARS uses UTF-8, and MARS keeps the low byte of each character.
fn encoded(text: &str, target: Target) -> Vec<u8> {
    match target {
        Target::Mips => text.chars().map(|c| c as u8).collect(),
        Target::RiscV => text.as_bytes().to_vec(),
    }
}
