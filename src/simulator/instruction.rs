//! One set of instructions for both machines. Each basic instruction of MIPS or RISC-V becomes
//! exactly one of these, so the counts are those of MARS and RARS.

use std::num::NonZeroU32;

use crate::codegen::Target;

/// Where the first instruction goes.
pub const TEXT_START: u32 = 0x0040_0000;

/// The place of a basic instruction in the code. It holds the index plus one, so that an `Option`
/// of it is still one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct InstructionId(NonZeroU32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegisterNumber(pub u8);

pub const ZERO: RegisterNumber = RegisterNumber(0);
/// MIPS keeps the two halves of a product, or a remainder and a quotient, in these.
pub const HI: RegisterNumber = RegisterNumber(32);
pub const LO: RegisterNumber = RegisterNumber(33);

/// Arithmetic computes `to = left OPERATION (right + immediate)`, and an instruction that has only
/// one of `right` and `immediate` leaves the other at zero. A load or a store uses the address
/// `left + immediate`, and a store writes `right` there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BasicInstruction {
    pub operation: BasicOperation,
    pub to: RegisterNumber,
    pub left: RegisterNumber,
    pub right: RegisterNumber,
    pub immediate: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasicOperation {
    /// `to = left`, however it was written. Unlike arithmetic, it keeps the value's origin.
    Copy,
    Add,
    Subtract,
    And,
    Or,
    Xor,
    Nor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    SetLess,
    SetLessUnsigned,

    // Only RISC-V has these.
    Multiply,
    MultiplyHigh,
    MultiplyHighMixed,
    MultiplyHighUnsigned,
    Divide,
    DivideUnsigned,
    Remainder,
    RemainderUnsigned,

    // Only MIPS has these. The first two stop the program on overflow.
    AddChecked,
    SubtractChecked,
    MoveIfZero,
    MoveIfNotZero,
    CountLeadingZeros,
    CountLeadingOnes,
    /// It sets `HI` and `LO`, and copies `LO` to `to`.
    Wide(Wide, Sign),

    LoadWord,
    LoadPart(PartOfWord),
    StoreWord,
    StorePart(PartOfWord),
    /// `sc`, which always succeeds on one processor.
    StoreConditional,

    /// Goes to the address `immediate` if `left` and `right` meet the condition.
    Branch(BranchCondition),
    /// The same, and if it goes, `to` gets the return address.
    BranchAndLink(BranchCondition),
    /// Goes to the address `immediate`, and `to` gets the return address.
    Jump,
    /// The same, to the address `left + immediate`.
    JumpToRegister,
    Trap(BranchCondition),
    Break,
    SystemCall,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wide {
    Multiply,
    MultiplyAndAdd,
    MultiplyAndSubtract,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Signed,
    Unsigned,
}

/// Less than a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartOfWord {
    Byte(Sign),
    Half(Sign),
    /// The two pieces of a word that is not aligned, for `lwl`, `lwr`, `swl` and `swr`.
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BranchCondition {
    Equal,
    NotEqual,
    Less,
    AtLeast,
    LessUnsigned,
    AtLeastUnsigned,
}

impl InstructionId {
    #[inline(always)]
    pub fn new(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    /// The instruction of `code` that is at `address`, if there is one.
    #[inline(always)]
    pub fn at(address: u32, code: &[BasicInstruction]) -> Option<Self> {
        let index = address.wrapping_sub(TEXT_START) as usize / 4;
        (address.is_multiple_of(4) && index < code.len()).then(|| Self::new(index))
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    #[inline(always)]
    pub fn address(self) -> u32 {
        TEXT_START + 4 * self.index() as u32
    }

    /// The address of the instruction after it, which is where a call returns to.
    #[inline(always)]
    pub fn address_after(self) -> u32 {
        self.address() + 4
    }
}

impl BasicInstruction {
    pub fn is_call(self) -> bool {
        use BasicOperation::{BranchAndLink, Jump, JumpToRegister};
        matches!(self.operation, BranchAndLink(_) | Jump | JumpToRegister) && self.to != ZERO
    }

    pub fn is_load(self) -> bool {
        matches!(self.operation, BasicOperation::LoadWord | BasicOperation::LoadPart(_))
    }

    /// The same instruction, in a form that shows which values it really depends on.
    /// `xor t0, t0, t0` reads `t0`, but sets it to 0 whatever it held.
    pub fn simplified(self) -> Self {
        use BasicOperation::{
            Add, AddChecked, And, Branch, Copy, Or, Subtract, SubtractChecked, Xor,
        };
        let Self { operation, left, right, immediate, .. } = self;
        let is_right_zero = right == ZERO && immediate == 0;
        let are_alike = left == right && immediate == 0;
        let without_registers = Self { left: ZERO, right: ZERO, ..self };
        match operation {
            Add | AddChecked | Or if is_right_zero && left != ZERO => {
                Self { operation: Copy, ..self }
            }
            Add | AddChecked | Or if left == ZERO && right != ZERO && immediate == 0 => {
                Self { operation: Copy, left: right, right: ZERO, ..self }
            }
            Xor | Subtract | SubtractChecked if are_alike => without_registers,
            And if is_right_zero || left == ZERO => without_registers,
            Branch(_) if left == right => without_registers,
            _ => self,
        }
    }
}

impl BranchCondition {
    #[inline(always)]
    pub fn holds(self, left: i32, right: i32) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::AtLeast => left >= right,
            Self::LessUnsigned => (left as u32) < right as u32,
            Self::AtLeastUnsigned => left as u32 >= right as u32,
        }
    }
}

impl RegisterNumber {
    pub fn named(name: &str, target: Target) -> Option<Self> {
        let prefix = if target == Target::Mips { '$' } else { 'x' };
        if let Some(digits) = name.strip_prefix(prefix)
            && let Ok(number @ 0..32) = digits.parse::<u8>()
            && digits == number.to_string()
        {
            return Some(Self(number));
        }
        let name = if target == Target::RiscV && name == "s0" { "fp" } else { name };
        let number = target.register_names().iter().position(|&known| known == name)?;
        Some(Self(number as u8))
    }

    pub fn name(self, target: Target) -> &'static str {
        match self {
            HI => "hi",
            LO => "lo",
            _ => target.register_names()[usize::from(self.0)],
        }
    }

    pub fn stack_pointer(target: Target) -> Self {
        Self(if target == Target::Mips { 29 } else { 2 })
    }

    pub fn global_pointer(target: Target) -> Self {
        Self(if target == Target::Mips { 28 } else { 3 })
    }

    pub fn return_address(target: Target) -> Self {
        Self(if target == Target::Mips { 31 } else { 1 })
    }
}
