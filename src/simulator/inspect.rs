//! What the web page asks of a paused machine.

use super::instruction::{BasicOperation, InstructionId, RegisterNumber};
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

    /// If the next instruction stores a word, where.
    pub fn address_to_store(&self) -> Option<u32> {
        let instruction = self.next_instruction()?;
        let address =
            self.processor.registers[instruction.left].wrapping_add(instruction.immediate);
        (instruction.operation == BasicOperation::StoreWord).then_some(address as u32)
    }
}
