//! Where each value has come from. Every register and every word of memory carries this along.

use super::instruction::{InstructionId, RegisterNumber};

/// What first made a value. A load, a store and a move all keep the origin of what they copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// This instruction computed it, or read it from the input.
    Instruction(InstructionId),
    /// It was there before the run: the first stack pointer, or the data of a directive.
    Start,
    /// It was copied or computed from this register, which nothing had set.
    UnsetRegister(RegisterNumber),
    /// It was copied or computed from a word that nothing had stored to, which this load read.
    UnsetWord(InstructionId),
}

/// The way that a value took to a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct History {
    pub origin: PackedOrigin,
    /// The last store that the value went through.
    pub stored_by: Option<InstructionId>,
    /// The last instruction that set the register.
    pub set_by: Option<InstructionId>,
}

/// A register that a warning or a fault blames, as it was at that moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blame {
    pub register: RegisterNumber,
    pub value: i32,
    pub history: History,
}

impl History {
    /// For a register that no instruction has set.
    pub fn at_start(origin: Origin) -> Self {
        Self { origin: PackedOrigin::of(origin), stored_by: None, set_by: None }
    }
}

/// An `Origin` in one word, since nearly every instruction copies one. The top byte tells its kind.
/// The unset kinds are the highest, so that one comparison finds them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PackedOrigin(u32);

const KIND: u32 = 0xFF << 24;
const INSTRUCTION: u32 = 0;
const START: u32 = 1 << 24;
const UNSET_REGISTER: u32 = 2 << 24;
const UNSET_WORD: u32 = 3 << 24;

impl PackedOrigin {
    pub const START: Self = Self(START);
    /// Only a word of memory has this. The load that reads it makes it an `Origin::UnsetWord`.
    pub const NEVER_STORED: Self = Self(u32::MAX);

    #[inline(always)]
    pub fn of(origin: Origin) -> Self {
        Self(match origin {
            Origin::Instruction(id) => INSTRUCTION | id.index() as u32,
            Origin::Start => START,
            Origin::UnsetRegister(register) => UNSET_REGISTER | u32::from(register.0),
            Origin::UnsetWord(load) => UNSET_WORD | load.index() as u32,
        })
    }

    pub fn unpack(self) -> Origin {
        let detail = self.0 & !KIND;
        match self.0 & KIND {
            INSTRUCTION => Origin::Instruction(InstructionId::new(detail as usize)),
            START => Origin::Start,
            UNSET_REGISTER => Origin::UnsetRegister(RegisterNumber(detail as u8)),
            _ => Origin::UnsetWord(InstructionId::new(detail as usize)),
        }
    }

    #[inline(always)]
    pub fn is_unset(self) -> bool {
        self.0 >= UNSET_REGISTER
    }

    /// The origin of what `instruction` computes from two operands. It is unset if either is.
    #[inline(always)]
    pub fn of_result(left: Self, right: Self, instruction: InstructionId) -> Self {
        let higher = Self(left.0.max(right.0));
        if higher.is_unset() { higher } else { Self::of(Origin::Instruction(instruction)) }
    }
}
