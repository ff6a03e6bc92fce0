//! The basic instructions that one line of assembly stands for.

use crate::simulator::instruction::{
    BasicInstruction, BasicOperation, BranchCondition, RegisterNumber, ZERO,
};

#[derive(Default)]
pub struct Expansion {
    /// The address of the first.
    pub start: u32,
    pub instructions: Vec<BasicInstruction>,
}

impl Expansion {
    /// The address of the next instruction.
    pub fn here(&self) -> i32 {
        self.start as i32 + 4 * self.instructions.len() as i32
    }

    fn push(&mut self, instruction: BasicInstruction) {
        self.instructions.push(instruction.simplified());
    }

    pub fn registers(
        &mut self,
        operation: BasicOperation,
        to: RegisterNumber,
        left: RegisterNumber,
        right: RegisterNumber,
    ) {
        self.push(BasicInstruction { operation, to, left, right, immediate: 0 });
    }

    pub fn immediate(
        &mut self,
        operation: BasicOperation,
        to: RegisterNumber,
        left: RegisterNumber,
        value: i32,
    ) {
        self.push(BasicInstruction { operation, to, left, right: ZERO, immediate: value });
    }

    pub fn constant(&mut self, to: RegisterNumber, value: i32) {
        self.immediate(BasicOperation::Add, to, ZERO, value);
    }

    pub fn copy(&mut self, to: RegisterNumber, from: RegisterNumber) {
        self.immediate(BasicOperation::Add, to, from, 0);
    }

    pub fn bare(&mut self, operation: BasicOperation) {
        self.immediate(operation, ZERO, ZERO, 0);
    }

    /// A load into `register`, or a store from it.
    pub fn access(
        &mut self,
        operation: BasicOperation,
        register: RegisterNumber,
        base: RegisterNumber,
        offset: i32,
    ) {
        let (to, right) = match operation {
            BasicOperation::StoreWord | BasicOperation::StorePart(_) => (ZERO, register),
            BasicOperation::StoreConditional => (register, register),
            _ => (register, ZERO),
        };
        self.push(BasicInstruction { operation, to, left: base, right, immediate: offset });
    }

    pub fn branch(
        &mut self,
        condition: BranchCondition,
        left: RegisterNumber,
        right: RegisterNumber,
        target: i32,
    ) {
        let operation = BasicOperation::Branch(condition);
        self.push(BasicInstruction { operation, to: ZERO, left, right, immediate: target });
    }

    pub fn jump(&mut self, link: RegisterNumber, target: i32) {
        self.immediate(BasicOperation::Jump, link, ZERO, target);
    }
}

/// Whether a pseudo-instruction uses the operands of a basic one as they are, or the other way round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Straight,
    Swapped,
}

impl Order {
    pub fn apply(
        self,
        one: RegisterNumber,
        other: RegisterNumber,
    ) -> (RegisterNumber, RegisterNumber) {
        match self {
            Self::Straight => (one, other),
            Self::Swapped => (other, one),
        }
    }
}

/// A value as the sum of an upper part, and of a signed lower part that has `bits` bits.
pub fn split(value: i32, bits: u32) -> (i32, i32) {
    let low = value << (32 - bits) >> (32 - bits);
    (value.wrapping_sub(low), low)
}
