//! RV32IM, as RARS takes it.

use super::instruction::{Compute, Operation, Register, Service};
use super::machine::{Machine, OwnMnemonics, registers};
use crate::text::{Text, Word};

#[rustfmt::skip]
pub const REGISTERS: [&str; 32] = [
    "zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2",
    "fp", "s1", "a0", "a1", "a2", "a3", "a4", "a5",
    "a6", "a7", "s2", "s3", "s4", "s5", "s6", "s7",
    "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
];

pub static RISCV: Machine = Machine {
    description: "RISC-V (RV32IM), for RARS",

    names: Word::all(REGISTERS),
    stack: Register(2),
    next_frame: Register(8),
    return_address: Register(1),
    globals: Register(3),
    temporaries: registers([5, 6, 7]),
    spare: Register(31),
    allocatable: &registers([
        10, 11, 12, 13, 14, 15, 16, 5, 17, 6, 7, 28, 29, 30, 4, 8, 27, 26, 25, 24, 23, 22, 21, 20,
        19, 18, 9,
    ]),

    immediates: -2048..=2047,
    branch_reach: 1000,
    jump_reach: 260_000,
    branches_on_order: true,

    write_compute,
    compute_words: |_| 1,
    constant_words: |value| if RISCV.immediates.contains(&value) { 1 } else { 2 },
    mnemonics: OwnMnemonics {
        copy: Word::new("mv"),
        system_call: Word::new("ecall"),
        string: ".string",
    },

    service: Register(17),
    service_arguments: registers([10, 11, 12]),
    service_result: Register(10),
    service_number: |service| match service {
        Service::PrintInteger => 1,
        Service::ReadInteger => 5,
        Service::Exit => 10,
        Service::PrintCharacter => 11,
        Service::Write => 64,
        Service::ExitWithStatus => 93,
    },
};

fn write_compute(text: &mut Text, compute: Compute) {
    let mnemonics = match compute.operation {
        Operation::Add => const { Word::all(["add", "addi"]) },
        Operation::Subtract => const { Word::all(["sub", ""]) },
        Operation::Multiply => const { Word::all(["mul", ""]) },
        Operation::Divide | Operation::DivideAgain => const { Word::all(["div", ""]) },
        Operation::Remainder => const { Word::all(["rem", ""]) },
        Operation::And => const { Word::all(["and", "andi"]) },
        Operation::ShiftLeft => const { Word::all(["sll", "slli"]) },
        Operation::SetLess => const { Word::all(["slt", "slti"]) },
    };
    RISCV.write_three(text, mnemonics, compute);
}
