//! A simulator for MIPS32 and RV32IM. It reads and runs assembly as MARS and RARS do.
//!
//! Unlike them, it also knows why a program goes wrong. Each value carries its `history`, the
//! `monitor` follows the calls and collects warnings, and `messages` puts both into words.

mod arithmetic;
mod assembler;
mod calls;
mod executable;
mod fault;
pub mod history;
#[cfg(any(test, feature = "page"))]
mod inspect;
pub mod instruction;
mod memory;
mod messages;
pub mod monitor;
mod processor;
mod registers;
mod services;
mod trace;

use std::io;

pub use assembler::looks_like_assembly;
pub use executable::Executable;
use fault::MachineFault;
use history::Blame;
use instruction::{BasicInstruction, BasicOperation, InstructionId, RegisterNumber, TEXT_START};
use monitor::Warning;
use processor::{Interrupt, Processor};
use services::{ServiceRegisters, SystemService};

use crate::codegen::Target;
use crate::console::{Console, Outcome};
use crate::diagnostics::Diagnostics;
use crate::source::Source;

/// Assembles MIPS or RISC-V. Without a `target`, the text tells which it is.
pub fn assemble(source: &Source, target: Option<Target>) -> (Option<Executable<'_>>, Diagnostics) {
    assembler::assemble(source, target)
}

/// A run in progress.
#[derive(Clone)]
pub struct Simulator<'a> {
    executable: &'a Executable<'a>,
    pub processor: Processor<'a>,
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
        Self { executable, processor: Processor::new(executable), heap_end: memory::FIRST_HEAP }
    }

    /// Goes on until the count of steps is `limit`.
    pub fn run(&mut self, limit: u64, console: &mut Console) -> io::Result<Stopped> {
        let stop = self.run_and_serve(limit, console)?;
        if let Stopped::Failed(fault) = &stop {
            self.drop_warning_that_repeats(fault);
        }
        Ok(stop)
    }

    fn run_and_serve(&mut self, limit: u64, console: &mut Console) -> io::Result<Stopped> {
        loop {
            let fault = match self.processor.run(limit) {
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

    pub fn stack_pointer(&self) -> u32 {
        self.processor.registers[RegisterNumber::stack_pointer(self.executable.target)] as u32
    }

    /// The warnings so far, in the order in which they arose.
    pub fn warnings(&self) -> &[Warning] {
        &self.processor.monitor.warnings
    }

    fn next_id(&self) -> Option<InstructionId> {
        InstructionId::at(self.processor.next, &self.executable.code)
    }

    fn next_instruction(&self) -> Option<BasicInstruction> {
        Some(self.executable.instruction(self.next_id()?))
    }

    pub fn next_line(&self) -> Option<u32> {
        Some(self.executable.line_of(self.next_id()?))
    }

    /// If the next instruction stores a word, its value.
    pub fn value_to_store(&self) -> Option<i32> {
        let instruction = self.next_instruction()?;
        let stores = instruction.operation == BasicOperation::StoreWord;
        stores.then(|| self.processor.registers[instruction.right])
    }

    pub fn is_about_to_call(&self) -> bool {
        self.next_instruction().is_some_and(BasicInstruction::is_call)
    }

    /// If the next instruction prints an integer, its value.
    pub fn integer_to_print(&self) -> Option<i32> {
        Some(self.blame_for_print()?.value)
    }

    /// The same integer, with the instructions that made, stored and set it.
    pub fn blame_for_print(&self) -> Option<Blame> {
        let target = self.executable.target;
        let convention = ServiceRegisters::of(target);
        let service = SystemService::numbered(self.processor.registers[convention.number], target);
        let is_call = self.next_instruction()?.operation == BasicOperation::SystemCall;
        let prints = is_call && service == Some(SystemService::PrintInteger);
        prints.then(|| self.processor.registers.blame(convention.arguments[0]))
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
