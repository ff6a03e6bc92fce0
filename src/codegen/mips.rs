//! MIPS32, as both MARS and SPIM take it.

use super::instruction::{Compute, Operation, Register, Service, ZERO};
use super::machine::{Machine, OwnMnemonics, registers};
use crate::quads::Divisor;
use crate::text::{Text, Word, put};

#[rustfmt::skip]
pub const REGISTERS: [&str; 32] = [
    "$zero", "$at", "$v0", "$v1", "$a0", "$a1", "$a2", "$a3",
    "$t0", "$t1", "$t2", "$t3", "$t4", "$t5", "$t6", "$t7",
    "$s0", "$s1", "$s2", "$s3", "$s4", "$s5", "$s6", "$s7",
    "$t8", "$t9", "$k0", "$k1", "$gp", "$sp", "$fp", "$ra",
];

pub static MIPS: Machine = Machine {
    description: "MIPS, for MARS or SPIM",

    names: Word::all(REGISTERS),
    stack: Register(29),
    next_frame: Register(30),
    return_address: Register(31),
    globals: Register(16),
    temporaries: registers([8, 9, 10]),
    spare: Register(25),
    allocatable: &registers([
        4, 5, 6, 7, 3, 8, 9, 10, 2, 11, 12, 13, 14, 15, 24, 28, 30, 23, 22, 21, 20, 19, 18, 17,
    ]),

    immediates: -32768..=32767,
    // SPIM goes astray a quarter of the way to the real limit.
    branch_reach: 8000,
    // A jump reaches 256 MiB, which is more than any simulator holds.
    jump_reach: usize::MAX,
    branches_on_order: false,

    write_compute,
    compute_words: |compute| match compute.operation {
        Operation::Divide | Operation::Remainder if compute.divisor == Divisor::Positive => 2,
        Operation::Divide | Operation::Remainder => 3,
        _ => 1,
    },
    // As SPIM expands `li`, since the count is for its limit.
    constant_words: |value| if value >> 16 == 0 || value & 0xFFFF == 0 { 1 } else { 2 },
    mnemonics: OwnMnemonics {
        copy: Word::new("move"),
        system_call: Word::new("syscall"),
        string: ".asciiz",
    },

    service: Register(2),
    service_arguments: registers([4, 5, 6]),
    service_result: Register(2),
    service_number: |service| match service {
        Service::PrintInteger => 1,
        Service::ReadInteger => 5,
        Service::Exit => 10,
        Service::PrintCharacter => 11,
        Service::Write => 15,
        Service::ExitWithStatus => 17,
    },
};

fn write_compute(text: &mut Text, compute: Compute) {
    // The forms without `u` trap on overflow, where the language wraps.
    let mnemonics = match compute.operation {
        Operation::Add => const { Word::all(["addu", "addiu"]) },
        Operation::Subtract => const { Word::all(["subu", ""]) },
        Operation::Multiply => const { Word::all(["mul", ""]) },
        Operation::And => const { Word::all(["and", "andi"]) },
        Operation::ShiftLeft => const { Word::all(["sllv", "sll"]) },
        Operation::SetLess => const { Word::all(["slt", "slti"]) },
        Operation::Divide => return write_division(text, "lo", compute.left, compute),
        Operation::DivideAgain => {
            put!(text, "\tmflo {}\n", MIPS.name(compute.to));
            return;
        }
        Operation::Remainder => return write_division(text, "hi", ZERO, compute),
    };
    MIPS.write_three(text, mnemonics, compute);
}

/// `div` leaves its results in `lo` and `hi`. For -2147483648 / -1, SPIM leaves them as they were,
/// so the right answer for that case is put there first.
fn write_division(text: &mut Text, half: &str, on_overflow: Register, compute: Compute) {
    if compute.divisor != Divisor::Positive {
        let answer = MIPS.name(on_overflow);
        put!(text, "\tmt{} {}\t# stays if the division overflows\n", half, answer);
    }
    put!(text, "\tdiv {}, {}\n", MIPS.name(compute.left), MIPS.value(compute.right));
    put!(text, "\tmf{} {}\n", half, MIPS.name(compute.to));
}
