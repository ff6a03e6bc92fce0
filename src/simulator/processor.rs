//! Executes instructions.

use super::Executable;
use super::history::{History, PackedOrigin};
use super::instruction::{
    BasicInstruction, BasicOperation, HI, InstructionId, LO, RegisterNumber, Sign, TEXT_START,
    Wide, ZERO,
};
use super::memory::{AddressSpace, BadAccess, Word};
use super::monitor::{Monitor, Usage};
use super::registers::Registers;
use crate::codegen::Target;

#[derive(Clone)]
pub struct Processor<'a> {
    target: Target,
    code: &'a [BasicInstruction],
    pub registers: Registers,
    pub memory: AddressSpace,
    pub monitor: Monitor<'a>,
    /// The address of the next instruction.
    pub next: u32,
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

impl<'a> Processor<'a> {
    pub fn new(executable: &'a Executable<'a>) -> Self {
        Self {
            target: executable.target,
            code: &executable.code,
            registers: Registers::new(executable.target),
            memory: executable.data.clone(),
            monitor: Monitor::new(executable),
            next: TEXT_START,
            steps: 0,
        }
    }

    /// The last instruction that was started.
    pub fn last(&self) -> InstructionId {
        self.monitor.instruction_of(self.steps)
    }

    /// Goes on until the count of steps is `limit`, or something interrupts it.
    pub fn run(&mut self, limit: u64) -> Interrupt {
        // These are needed at every step, and as locals they can stay in registers.
        let code = self.code;
        let mut next = self.next;
        let mut steps = self.steps;
        let interrupt = loop {
            let Some(at) = InstructionId::at(next, code) else { break Interrupt::NoInstruction };
            if steps == limit {
                break Interrupt::Paused;
            }
            steps += 1;
            next += 4;
            self.monitor.start_step(steps, at);
            if let Err(interrupt) = self.execute(&code[at.index()], at, &mut next) {
                break interrupt;
            }
        };
        self.next = next;
        self.steps = steps;
        interrupt
    }

    #[inline(always)]
    fn execute(
        &mut self,
        instruction: &BasicInstruction,
        at: InstructionId,
        next: &mut u32,
    ) -> Result<(), Interrupt> {
        let BasicInstruction { operation, to, left, right, immediate } = *instruction;
        let a = self.registers[left];
        let b = self.registers[right].wrapping_add(immediate);
        let address = a.wrapping_add(immediate) as u32;
        // Arithmetic gives its result to the end of this function. The rest return by themselves.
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
            BasicOperation::CountLeadingZeros => a.leading_zeros() as i32,
            BasicOperation::CountLeadingOnes => a.leading_ones() as i32,
            BasicOperation::Wide(wide, sign) => {
                let history = self.history_of_result(left, right, at);
                self.compute_wide(wide, sign, a, b, history);
                self.registers.copy(to, LO, at);
                return Ok(());
            }

            BasicOperation::Copy => {
                self.registers.copy(to, left, at);
                return Ok(());
            }
            BasicOperation::MoveIfZero | BasicOperation::MoveIfNotZero => {
                self.check_use(at, Usage::Tested, right);
                let wants_zero = operation == BasicOperation::MoveIfZero;
                if (b == 0) == wants_zero {
                    self.registers.copy(to, left, at);
                }
                return Ok(());
            }

            BasicOperation::LoadWord => {
                self.check_use(at, Usage::Address, left);
                let word = self.memory.load_word(address)?;
                self.registers.set(to, word.value, word.history_after(at));
                return Ok(());
            }
            BasicOperation::LoadPart(part) => {
                self.check_use(at, Usage::Address, left);
                let word = self.memory.load_part(part, address, self.registers[to])?;
                self.registers.set(to, word.value, word.history_after(at));
                return Ok(());
            }
            BasicOperation::StoreWord => {
                self.check_use(at, Usage::Address, left);
                return Ok(self.memory.store_word(address, self.word_from(right, at))?);
            }
            BasicOperation::StorePart(part) => {
                self.check_use(at, Usage::Address, left);
                return Ok(self.memory.store_part(part, address, self.word_from(right, at))?);
            }
            BasicOperation::StoreConditional => {
                self.check_use(at, Usage::Address, left);
                self.memory.store_word(address, self.word_from(right, at))?;
                self.registers.set_new(to, 1, at);
                return Ok(());
            }

            BasicOperation::Branch(condition) => {
                self.check_use(at, Usage::Tested, left);
                self.check_use(at, Usage::Tested, right);
                if condition.holds(a, self.registers[right]) {
                    *next = immediate as u32;
                }
                return Ok(());
            }
            BasicOperation::BranchAndLink(condition) => {
                self.check_use(at, Usage::Tested, left);
                if condition.holds(a, 0) {
                    self.monitor.check_jump(at, to, immediate as u32, &self.registers);
                    self.jump(at, to, immediate as u32, next);
                }
                return Ok(());
            }
            BasicOperation::Jump => {
                self.monitor.check_jump(at, to, immediate as u32, &self.registers);
                self.jump(at, to, immediate as u32, next);
                return Ok(());
            }
            BasicOperation::JumpToRegister => {
                let destination = match self.target {
                    // MARS sets the link before it reads the register.
                    Target::Mips if to == left && to != ZERO => *next,
                    Target::Mips => address,
                    Target::RiscV => address & !1,
                };
                self.monitor.check_jump_to_register(at, *instruction, destination, &self.registers);
                self.jump(at, to, destination, next);
                return Ok(());
            }
            BasicOperation::Trap(condition) => {
                self.check_use(at, Usage::Tested, left);
                self.check_use(at, Usage::Tested, right);
                return if condition.holds(a, b) { Err(Interrupt::Trap) } else { Ok(()) };
            }
            BasicOperation::Break => return Err(Interrupt::Trap),
            BasicOperation::SystemCall => return Err(Interrupt::SystemCall),
        };
        self.registers.set(to, result, self.history_of_result(left, right, at));
        Ok(())
    }

    #[inline(always)]
    pub fn check_use(&mut self, at: InstructionId, usage: Usage, register: RegisterNumber) {
        self.monitor.check_use(at, usage, register, &self.registers);
    }

    #[inline(always)]
    fn history_of_result(
        &self,
        left: RegisterNumber,
        right: RegisterNumber,
        at: InstructionId,
    ) -> History {
        let origin =
            PackedOrigin::of_result(self.registers.origin(left), self.registers.origin(right), at);
        History { origin, stored_by: None, set_by: Some(at) }
    }

    /// What the instruction `store` puts in memory.
    #[inline(always)]
    fn word_from(&self, register: RegisterNumber, store: InstructionId) -> Word {
        Word::stored(self.registers[register], self.registers.origin(register), store)
    }

    #[inline(always)]
    fn jump(&mut self, at: InstructionId, link: RegisterNumber, destination: u32, next: &mut u32) {
        self.registers.set_new(link, *next as i32, at);
        *next = destination;
    }

    /// Sets `HI` and `LO`. `history` is that of a result of `a` and `b`.
    #[inline(always)]
    fn compute_wide(&mut self, wide: Wide, sign: Sign, a: i32, b: i32, mut history: History) {
        let adds_to_old = matches!(wide, Wide::MultiplyAndAdd | Wide::MultiplyAndSubtract);
        if adds_to_old && self.registers.origin(LO).is_unset() {
            history.origin = self.registers.origin(LO);
        }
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
        self.registers.set(HI, (new >> 32) as i32, history);
        self.registers.set(LO, new as i32, history);
    }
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
