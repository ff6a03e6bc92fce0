//! All that the code generators need to know about a target. `mips.rs` and `riscv.rs` fill it in.

use std::ops::RangeInclusive;

use super::instruction::{Compute, Operation, Register, Service, Value};
use crate::text::{Piece, Text, Word, put};

pub struct Machine {
    /// For the first line of the output.
    pub description: &'static str,

    pub names: [Word; 32],
    pub stack: Register,
    /// The base of the frame that a call is preparing.
    pub next_frame: Register,
    pub return_address: Register,
    /// The base of the main program's frame.
    pub globals: Register,
    /// Where textbook code computes.
    pub temporaries: [Register; 3],
    /// Kept for offsets, constants and jumps that are too large for one instruction.
    pub spare: Register,
    /// What `-O` may use, in the order it prefers. Calls pass their first arguments in the first.
    pub allocatable: &'static [Register],

    /// The constants that fit in an instruction.
    pub immediates: RangeInclusive<i32>,
    /// How many words a branch and a jump can cross.
    pub branch_reach: usize,
    pub jump_reach: usize,
    /// Whether one instruction can branch on `<` between two registers.
    pub branches_on_order: bool,

    pub write_compute: fn(&mut Text, Compute),
    /// How many words an operation, and the loading of a constant, assemble to.
    pub compute_words: fn(Compute) -> usize,
    pub constant_words: fn(i32) -> usize,
    pub mnemonics: OwnMnemonics,

    /// Takes a system call's number.
    pub service: Register,
    pub service_arguments: [Register; 3],
    pub service_result: Register,
    pub service_number: fn(Service) -> i32,
}

pub struct OwnMnemonics {
    pub copy: Word,
    pub system_call: Word,
    pub string: &'static str,
}

impl Machine {
    #[inline]
    pub fn name(&self, register: Register) -> Word {
        self.names[register.index()]
    }

    /// Whether the operation has a form with this constant on its right.
    pub fn takes_immediate(&self, operation: Operation, value: i32) -> bool {
        match operation {
            Operation::Add | Operation::SetLess | Operation::ShiftLeft => {
                self.immediates.contains(&value)
            }
            // MIPS does not extend the sign of this one.
            Operation::And => value >= 0 && self.immediates.contains(&value),
            _ => false,
        }
    }

    /// Writes `mnemonic to, left, right`, with one of two mnemonics as `right` is a register or not.
    #[inline]
    pub fn write_three(&self, text: &mut Text, [plain, immediate]: [Word; 2], compute: Compute) {
        let mnemonic = if let Value::Register(_) = compute.right { plain } else { immediate };
        let to = self.name(compute.to);
        let left = self.name(compute.left);
        put!(text, "\t{} {}, {}, {}\n", mnemonic, to, left, self.value(compute.right));
    }

    pub fn value(&self, value: Value) -> ValueText<'_> {
        ValueText { machine: self, value }
    }
}

pub struct ValueText<'a> {
    machine: &'a Machine,
    value: Value,
}

impl Piece for ValueText<'_> {
    #[inline]
    fn put_in(self, text: &mut Text) {
        match self.value {
            Value::Register(register) => put!(text, "{}", self.machine.name(register)),
            Value::Immediate(value) => put!(text, "{}", value),
        }
    }
}

/// Registers by their numbers.
pub const fn registers<const N: usize>(numbers: [u32; N]) -> [Register; N] {
    let mut registers = [Register(0); N];
    let mut index = 0;
    while index < N {
        registers[index] = Register(numbers[index]);
        index += 1;
    }
    registers
}
