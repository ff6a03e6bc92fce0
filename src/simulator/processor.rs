//! Executes instructions.

use std::ops::{Index, IndexMut};

use super::instruction::{
    BasicInstruction, BasicOperation, HI, LO, RegisterNumber, Sign, TEXT_START, Wide, ZERO,
};
use super::memory::{self, AddressSpace, BadAccess};
use crate::codegen::Target;

/// There is one for each value of a `u8`, so that no access needs a check.
#[derive(Clone)]
pub struct Registers([i32; 256]);

#[derive(Clone)]
pub struct Processor {
    target: Target,
    pub registers: Registers,
    pub memory: AddressSpace,
    /// The address of the next instruction.
    pub next: u32,
    /// The index of the last instruction that was started.
    pub last: usize,
    pub steps: u64,
}

/// Why the processor has stopped.
#[derive(Clone, Copy, Debug)]
pub enum Interrupt {
    /// It has executed as many instructions as it was allowed.
    Paused,
    SystemCall,
    /// There is no instruction at `next`.
    NoInstruction,
    BadAccess(BadAccess),
    Overflow,
    Trap,
}

impl Processor {
    pub fn new(target: Target, memory: AddressSpace) -> Self {
        let mut registers = Registers([0; 256]);
        registers[RegisterNumber::stack_pointer(target)] = memory::FIRST_STACK_POINTER as i32;
        registers[RegisterNumber::global_pointer(target)] = memory::FIRST_GLOBAL_POINTER as i32;
        Self { target, registers, memory, next: TEXT_START, last: 0, steps: 0 }
    }

    /// Goes on until the count of steps is `limit`, or something interrupts it.
    pub fn run(&mut self, code: &[BasicInstruction], limit: u64) -> Interrupt {
        // These change at every step, and as locals they can stay in registers.
        let mut next = self.next;
        let mut last = self.last;
        let mut steps = self.steps;
        let interrupt = loop {
            let Some(index) = index_of(next, code) else { break Interrupt::NoInstruction };
            if steps == limit {
                break Interrupt::Paused;
            }
            last = index;
            steps += 1;
            next += 4;
            if let Err(interrupt) = self.execute(code[index], &mut next) {
                break interrupt;
            }
        };
        self.next = next;
        self.last = last;
        self.steps = steps;
        interrupt
    }

    #[inline(always)]
    fn execute(&mut self, instruction: BasicInstruction, next: &mut u32) -> Result<(), Interrupt> {
        let BasicInstruction { operation, to, left, right, immediate } = instruction;
        let a = self.registers[left];
        let b = self.registers[right].wrapping_add(immediate);
        let address = a.wrapping_add(immediate) as u32;
        let result = match operation {
            BasicOperation::Add => a.wrapping_add(b),
            BasicOperation::Subtract => a.wrapping_sub(b),
            BasicOperation::And => a & b,
            BasicOperation::Or => a | b,
            BasicOperation::Xor => a ^ b,
            BasicOperation::Nor => !(a | b),
            BasicOperation::ShiftLeft => a.wrapping_shl(b as u32),
            BasicOperation::ShiftRight => (a as u32).wrapping_shr(b as u32) as i32,
            BasicOperation::ShiftRightSigned => a.wrapping_shr(b as u32),
            BasicOperation::SetLess => i32::from(a < b),
            BasicOperation::SetLessUnsigned => i32::from((a as u32) < b as u32),

            BasicOperation::Multiply => a.wrapping_mul(b),
            BasicOperation::MultiplyHigh => high_half(a, Sign::Signed, b, Sign::Signed),
            BasicOperation::MultiplyHighMixed => high_half(a, Sign::Signed, b, Sign::Unsigned),
            BasicOperation::MultiplyHighUnsigned => high_half(a, Sign::Unsigned, b, Sign::Unsigned),
            // RISC-V does not stop on a divisor of 0.
            BasicOperation::Divide | BasicOperation::DivideUnsigned if b == 0 => -1,
            BasicOperation::Remainder | BasicOperation::RemainderUnsigned if b == 0 => a,
            BasicOperation::Divide => a.wrapping_div(b),
            BasicOperation::DivideUnsigned => (a as u32 / b as u32) as i32,
            BasicOperation::Remainder => a.wrapping_rem(b),
            BasicOperation::RemainderUnsigned => (a as u32 % b as u32) as i32,

            BasicOperation::AddChecked => a.checked_add(b).ok_or(Interrupt::Overflow)?,
            BasicOperation::SubtractChecked => a.checked_sub(b).ok_or(Interrupt::Overflow)?,
            BasicOperation::MoveIfZero if b == 0 => a,
            BasicOperation::MoveIfNotZero if b != 0 => a,
            BasicOperation::MoveIfZero | BasicOperation::MoveIfNotZero => return Ok(()),
            BasicOperation::CountLeadingZeros => a.leading_zeros() as i32,
            BasicOperation::CountLeadingOnes => a.leading_ones() as i32,
            BasicOperation::Wide(wide, sign) => self.compute_wide(wide, sign, a, b),

            BasicOperation::LoadWord => self.memory.load_word(address)?,
            BasicOperation::LoadPart(part) => {
                self.memory.load_part(part, address, self.registers[to])?
            }
            BasicOperation::StoreWord => {
                return Ok(self.memory.store_word(address, self.registers[right])?);
            }
            BasicOperation::StorePart(part) => {
                return Ok(self.memory.store_part(part, address, self.registers[right])?);
            }
            BasicOperation::StoreConditional => {
                self.memory.store_word(address, self.registers[right])?;
                1
            }

            BasicOperation::Branch(condition) => {
                if condition.holds(a, self.registers[right]) {
                    *next = immediate as u32;
                }
                return Ok(());
            }
            BasicOperation::BranchAndLink(condition) if !condition.holds(a, 0) => return Ok(()),
            BasicOperation::BranchAndLink(_) | BasicOperation::Jump => {
                std::mem::replace(next, immediate as u32) as i32
            }
            BasicOperation::JumpToRegister => {
                let destination = match self.target {
                    // MARS sets the link before it reads the register.
                    Target::Mips if to == left && to != ZERO => *next,
                    Target::Mips => address,
                    Target::RiscV => address & !1,
                };
                std::mem::replace(next, destination) as i32
            }
            BasicOperation::Trap(condition) if !condition.holds(a, b) => return Ok(()),
            BasicOperation::Trap(_) | BasicOperation::Break => return Err(Interrupt::Trap),
            BasicOperation::SystemCall => return Err(Interrupt::SystemCall),
        };
        self.registers[to] = result;
        self.registers[ZERO] = 0;
        Ok(())
    }

    /// Sets `HI` and `LO`, and returns `LO`.
    #[inline(always)]
    fn compute_wide(&mut self, wide: Wide, sign: Sign, a: i32, b: i32) -> i32 {
        let pair = |high: i32, low: i32| i64::from(high) << 32 | widened(low, Sign::Unsigned);
        let old = pair(self.registers[HI], self.registers[LO]);
        let product = widened(a, sign).wrapping_mul(widened(b, sign));
        let new = match (wide, sign) {
            (Wide::Multiply, _) => product,
            (Wide::MultiplyAndAdd, _) => old.wrapping_add(product),
            (Wide::MultiplyAndSubtract, _) => old.wrapping_sub(product),
            (Wide::Divide, _) if b == 0 => old,
            (Wide::Divide, Sign::Signed) => pair(a.wrapping_rem(b), a.wrapping_div(b)),
            (Wide::Divide, Sign::Unsigned) => {
                pair((a as u32 % b as u32) as i32, (a as u32 / b as u32) as i32)
            }
        };
        self.registers[HI] = (new >> 32) as i32;
        self.registers[LO] = new as i32;
        new as i32
    }
}

/// The index of the instruction at `address`, if there is one.
#[inline(always)]
pub fn index_of(address: u32, code: &[BasicInstruction]) -> Option<usize> {
    let index = address.wrapping_sub(TEXT_START) as usize / 4;
    (address.is_multiple_of(4) && index < code.len()).then_some(index)
}

fn widened(value: i32, sign: Sign) -> i64 {
    match sign {
        Sign::Signed => i64::from(value),
        Sign::Unsigned => i64::from(value as u32),
    }
}

fn high_half(a: i32, a_sign: Sign, b: i32, b_sign: Sign) -> i32 {
    (widened(a, a_sign).wrapping_mul(widened(b, b_sign)) >> 32) as i32
}

impl From<BadAccess> for Interrupt {
    fn from(access: BadAccess) -> Self {
        Self::BadAccess(access)
    }
}

impl Index<RegisterNumber> for Registers {
    type Output = i32;

    fn index(&self, register: RegisterNumber) -> &i32 {
        &self.0[usize::from(register.0)]
    }
}

impl IndexMut<RegisterNumber> for Registers {
    fn index_mut(&mut self, register: RegisterNumber) -> &mut i32 {
        &mut self.0[usize::from(register.0)]
    }
}
