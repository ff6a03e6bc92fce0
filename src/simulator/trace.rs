//! `--trace`: a row for each instruction, with what it did.

use std::io;

use super::instruction::{
    BasicInstruction, BasicOperation, HI, InstructionId, LO, PartOfWord, RegisterNumber, Sign, ZERO,
};
use super::services::ServiceRegisters;
use super::{Simulator, Stopped, shown};
use crate::console::Console;

/// The values of an instruction's `left` and `right` before it ran, since it may overwrite them.
#[derive(Clone, Copy)]
struct OperandValues {
    left: i32,
    right: i32,
}

impl Simulator<'_> {
    /// Like `run`, but one instruction at a time.
    pub(super) fn trace(&mut self, limit: u64, console: &mut Console) -> io::Result<Stopped> {
        while self.steps() < limit {
            let Some(id) = self.next_id() else { break };
            let instruction = self.executable.instruction(id);
            let registers = &self.processor.registers;
            let before = OperandValues {
                left: registers[instruction.left],
                right: registers[instruction.right],
            };
            let stop = self.run(self.steps() + 1, console)?;
            let effect = match stop {
                Stopped::Failed(_) => String::new(),
                _ => self.effect(id, before),
            };
            let line = self.executable.line_of(id);
            let text = self.executable.text_of(id).replace('\t', " ");
            let row = format!("line {line:<5} {:#010x}  {text:28} {effect}", id.address());
            console.write_trace(row.trim_end())?;
            if !matches!(stop, Stopped::Paused) {
                return Ok(stop);
            }
        }
        self.run(limit, console)
    }

    /// What the instruction `id` has just done.
    fn effect(&self, id: InstructionId, before: OperandValues) -> String {
        let BasicInstruction { operation, to, immediate, .. } = self.executable.instruction(id);
        let address = before.left.wrapping_add(immediate) as u32;
        let stored_word = format!("[{address:#010x}] = {}", shown(before.right));
        let mut parts = Vec::new();
        match operation {
            BasicOperation::LoadWord | BasicOperation::LoadPart(_) => {
                parts.extend(self.new_value(to));
                parts.push(format!("from [{address:#010x}]"));
            }
            BasicOperation::StoreWord => parts.push(stored_word),
            BasicOperation::StorePart(part) => parts.push(self.stored_part(part, address)),
            BasicOperation::StoreConditional => {
                parts.push(stored_word);
                parts.extend(self.new_value(to));
            }
            BasicOperation::Branch(condition) | BasicOperation::BranchAndLink(condition) => {
                if condition.holds(before.left, before.right) {
                    parts.push("taken".to_owned());
                    parts.extend(self.new_value(to));
                } else {
                    parts.push("not taken".to_owned());
                }
            }
            BasicOperation::MoveIfZero if before.right != 0 => parts.push("not moved".to_owned()),
            BasicOperation::MoveIfNotZero if before.right == 0 => {
                parts.push("not moved".to_owned());
            }
            BasicOperation::Wide(..) => {
                for register in [to, HI, LO] {
                    parts.extend(self.new_value(register));
                }
            }
            BasicOperation::SystemCall => {
                let result = ServiceRegisters::of(self.executable.target).result;
                if self.processor.registers.history(result).set_by == Some(id) {
                    parts.extend(self.new_value(result));
                }
            }
            _ => parts.extend(self.new_value(to)),
        }
        parts.join(", ")
    }

    /// `None` for the register that is always zero.
    fn new_value(&self, register: RegisterNumber) -> Option<String> {
        if register == ZERO {
            return None;
        }
        let name = self.register_name(register, self.processor.last());
        Some(format!("{name} = {}", shown(self.processor.registers[register])))
    }

    /// It is read back from memory, since only some bits of the register were stored.
    fn stored_part(&self, part: PartOfWord, address: u32) -> String {
        let memory = &self.processor.memory;
        let (size, part, address) = match part {
            PartOfWord::Byte(_) => ("byte", PartOfWord::Byte(Sign::Unsigned), address),
            PartOfWord::Half(_) => ("half", PartOfWord::Half(Sign::Unsigned), address),
            // At the start of a word, its right part is all of it.
            PartOfWord::Left | PartOfWord::Right => ("word", PartOfWord::Right, address & !3),
        };
        let stored = memory.load_part(part, address, 0).expect("the store has succeeded");
        format!("{size} [{address:#010x}] = {}", shown(stored.value))
    }
}
