//! What the web page asks of a paused machine.

use super::instruction::{BasicInstruction, BasicOperation, InstructionId, RegisterNumber, ZERO};
use super::memory::STACK;
use super::services::{ServiceRegisters, SystemService};
use super::{Executable, Simulator};

impl Executable<'_> {
    /// For each instruction, its line in the assembly.
    pub(crate) fn lines(&self) -> impl Iterator<Item = u32> {
        self.spans.iter().map(|span| self.source.line_of(span.start))
    }

    pub(crate) fn index_of(&self, address: u32) -> Option<usize> {
        InstructionId::at(address, &self.code).map(InstructionId::index)
    }
}

impl Simulator<'_> {
    pub fn next_index(&self) -> Option<usize> {
        self.executable.index_of(self.processor.next)
    }

    pub fn registers(&self) -> [i32; 32] {
        std::array::from_fn(|number| self.processor.registers[RegisterNumber(number as u8)])
    }

    pub fn word_at(&self, address: u32) -> i32 {
        self.processor.memory.load_word(address).map_or(0, |word| word.value)
    }

    pub fn is_about_to_read(&self) -> bool {
        use SystemService::{Read, ReadCharacter, ReadInteger, ReadString};
        let is_call = |next: BasicInstruction| next.operation == BasicOperation::SystemCall;
        if !self.next_instruction().is_some_and(is_call) {
            return false;
        }
        let target = self.executable.target;
        let number = self.processor.registers[ServiceRegisters::of(target).number];
        matches!(
            SystemService::numbered(number, target),
            Some(ReadInteger | ReadString | ReadCharacter | Read)
        )
    }

    /// The number of the register that the next instruction writes to.
    pub fn register_to_write(&self) -> Option<usize> {
        let mut register = self.next_instruction()?.to;
        if self.is_about_to_read() {
            register = ServiceRegisters::of(self.executable.target).result;
        }
        Some(usize::from(register.0)).filter(|&number| register != ZERO && number < 32)
    }

    /// How many words below the end of the stack an address is, if it is in the stack.
    pub fn index_in_stack(address: u32) -> Option<usize> {
        STACK.contains(&address).then(|| (STACK.end() - address) as usize / 4)
    }

    /// If the next instruction stores a word, where.
    pub fn address_to_store(&self) -> Option<u32> {
        let instruction = self.next_instruction()?;
        let address =
            self.processor.registers[instruction.left].wrapping_add(instruction.immediate);
        (instruction.operation == BasicOperation::StoreWord).then_some(address as u32)
    }
}
