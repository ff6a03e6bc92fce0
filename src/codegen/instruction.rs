//! The instructions that MIPS and RISC-V have in common. Both code generators write these.

use crate::quads::{self, Divisor, StopId};
use crate::scopes::RoutineId;
use crate::syntax::ast::{Operator, Relation};

/// One of the machine's 32 or, before allocation, a virtual one with a higher number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(pub u32);

/// It reads as 0 on both machines.
pub const ZERO: Register = Register(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Register(Register),
    Immediate(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub base: Register,
    pub offset: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AsmLabel {
    Quad(quads::Label),
    /// Numbered within the routine that it is in.
    Local(u32),
    /// After a jump that stands in for a branch whose target is too far.
    Skip(u32),
    /// Where a routine reports a division by zero on this source line.
    ZeroDivisor(u32),
    /// The code that writes that report, and its text.
    Report,
    ReportText,
    /// Where a routine reports another run-time error, and its text.
    Stop(StopId),
    StopText(StopId),
    Routine(RoutineId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// A division right after the `Remainder` of the same operands, which MIPS has already done.
    DivideAgain,
    And,
    ShiftLeft,
    /// 1 if the left is less than the right, else 0.
    SetLess,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Compute {
    pub operation: Operation,
    pub to: Register,
    pub left: Register,
    pub right: Value,
    pub divisor: Divisor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Label(AsmLabel),
    /// A comment with a source line.
    ShowLine(u32),
    /// A comment with a quad.
    ShowQuad(quads::Label),
    Constant {
        to: Register,
        value: i32,
    },
    Move {
        to: Register,
        from: Register,
    },
    Compute(Compute),
    Load {
        to: Register,
        from: Address,
    },
    Store {
        from: Register,
        to: Address,
    },
    StoreByte {
        from: Register,
        to: Address,
    },
    LoadAddress {
        to: Register,
        of: AsmLabel,
    },
    Branch {
        relation: Relation,
        left: Register,
        right: Register,
        target: AsmLabel,
    },
    Jump(AsmLabel),
    Call(RoutineId),
    Return,
    /// The simulator does the service whose number is in the target's `service` register.
    SystemCall(Service),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    PrintInteger,
    PrintCharacter,
    ReadInteger,
    Write,
    Exit,
    ExitWithStatus,
}

impl Register {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The address `offset` bytes below the one in this register.
    pub fn below(self, offset: u32) -> Address {
        Address { base: self, offset: -(offset as i32) }
    }
}

impl Instruction {
    pub fn compute(
        operation: Operation,
        to: Register,
        left: Register,
        right: impl Into<Value>,
    ) -> Self {
        Self::Compute(Compute {
            operation,
            to,
            left,
            right: right.into(),
            divisor: Divisor::Positive,
        })
    }

    /// Stops the program if `divisor` is 0.
    pub fn check_divisor(divisor: Register, line: u32) -> Self {
        Self::Branch {
            relation: Relation::Equal,
            left: divisor,
            right: ZERO,
            target: AsmLabel::ZeroDivisor(line),
        }
    }

    /// A branch that is always taken. Like a divisor check, it may stand inside a basic block.
    pub fn stop(stop: StopId) -> Self {
        Self::Branch {
            relation: Relation::Equal,
            left: ZERO,
            right: ZERO,
            target: AsmLabel::Stop(stop),
        }
    }
}

impl From<Operator> for Operation {
    fn from(operator: Operator) -> Self {
        match operator {
            Operator::Add => Self::Add,
            Operator::Subtract => Self::Subtract,
            Operator::Multiply => Self::Multiply,
            Operator::Divide => Self::Divide,
        }
    }
}

impl From<Register> for Value {
    fn from(register: Register) -> Self {
        Self::Register(register)
    }
}

impl From<i32> for Value {
    fn from(value: i32) -> Self {
        Self::Immediate(value)
    }
}
