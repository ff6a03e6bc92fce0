//! Executes instructions.

use super::Executable;
use super::arithmetic::{high_half, pair, quotient, remainder, wide_result};
use super::history::{History, PackedOrigin};
use super::instruction::{
    BasicInstruction, BasicOperation, BranchCondition, HI, InstructionId, LO, PartOfWord,
    RegisterNumber, Sign, TEXT_START, Wide, ZERO,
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

/// The instruction that is being executed, and its place.
#[derive(Clone, Copy)]
struct Step<'a> {
    at: InstructionId,
    instruction: &'a BasicInstruction,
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
    #[inline(never)]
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
            if let Err(interrupt) =
                self.execute(Step { at, instruction: &code[at.index()] }, &mut next)
            {
                break interrupt;
            }
        };
        self.next = next;
        self.steps = steps;
        interrupt
    }

    /// Only the common instructions are inlined here, which keeps the loop fast.
    #[inline(always)]
    fn execute(&mut self, step: Step, next: &mut u32) -> Result<(), Interrupt> {
        use BasicOperation::*;
        use Sign::{Signed, Unsigned};
        let Step { at, instruction } = step;
        match instruction.operation {
            Copy => self.registers.copy(instruction.to, instruction.left, at),
            Add => self.compute(step, i32::wrapping_add),
            Subtract => self.compute(step, i32::wrapping_sub),
            And => self.compute(step, |a, b| a & b),
            Or => self.compute(step, |a, b| a | b),
            Xor => self.compute(step, |a, b| a ^ b),
            Nor => self.compute(step, |a, b| !(a | b)),
            ShiftLeft => self.compute(step, |a, b| a.wrapping_shl(b as u32)),
            ShiftRight => self.compute(step, |a, b| (a as u32).wrapping_shr(b as u32) as i32),
            ShiftRightSigned => self.compute(step, |a, b| a.wrapping_shr(b as u32)),
            SetLess => self.compute(step, |a, b| i32::from(a < b)),
            SetLessUnsigned => self.compute(step, |a, b| i32::from((a as u32) < b as u32)),

            Multiply => self.compute(step, i32::wrapping_mul),
            MultiplyHigh => self.compute(step, |a, b| high_half(a, Signed, b, Signed)),
            MultiplyHighMixed => self.compute(step, |a, b| high_half(a, Signed, b, Unsigned)),
            MultiplyHighUnsigned => self.compute(step, |a, b| high_half(a, Unsigned, b, Unsigned)),
            Divide => self.compute(step, |a, b| quotient(a, b, Signed)),
            DivideUnsigned => self.compute(step, |a, b| quotient(a, b, Unsigned)),
            Remainder => self.compute(step, |a, b| remainder(a, b, Signed)),
            RemainderUnsigned => self.compute(step, |a, b| remainder(a, b, Unsigned)),

            AddChecked => self.compute_checked(step, i32::checked_add)?,
            SubtractChecked => self.compute_checked(step, i32::checked_sub)?,
            MoveIfZero => self.move_if(step, BranchCondition::Equal),
            MoveIfNotZero => self.move_if(step, BranchCondition::NotEqual),
            CountLeadingZeros => self.compute(step, |a, _| a.leading_zeros() as i32),
            CountLeadingOnes => self.compute(step, |a, _| a.leading_ones() as i32),
            Wide(wide, sign) => self.compute_wide(step, wide, sign),

            LoadWord => self.load_word(step)?,
            LoadPart(part) => self.load_part(step, part)?,
            StoreWord => self.store_word(step)?,
            StorePart(part) => self.store_part(step, part)?,
            StoreConditional => {
                self.store_word(step)?;
                self.registers.set_new(instruction.to, 1, at);
            }

            Branch(condition) => {
                if self.test(step, condition, 0) {
                    *next = instruction.immediate as u32;
                }
            }
            BranchAndLink(condition) => {
                if self.test(step, condition, 0) {
                    *next = self.jump(step);
                }
            }
            Jump => *next = self.jump(step),
            JumpToRegister => *next = self.jump_to_register(step),
            Trap(condition) => {
                if self.test(step, condition, instruction.immediate) {
                    return Err(Interrupt::Trap);
                }
            }
            Break => return Err(Interrupt::Trap),
            SystemCall => return Err(Interrupt::SystemCall),
        }
        Ok(())
    }

    #[inline(always)]
    pub fn check_use(&mut self, at: InstructionId, usage: Usage, register: RegisterNumber) {
        self.monitor.check_use(at, usage, register, &self.registers);
    }

    // ---- Arithmetic ----

    #[inline(always)]
    fn operands(&self, step: Step) -> (i32, i32) {
        let BasicInstruction { left, right, immediate, .. } = *step.instruction;
        (self.registers[left], self.registers[right].wrapping_add(immediate))
    }

    #[inline(always)]
    fn history_of_result(&self, step: Step) -> History {
        let left = self.registers.origin(step.instruction.left);
        let right = self.registers.origin(step.instruction.right);
        let origin = PackedOrigin::of_result(left, right, step.at);
        History { origin, stored_by: None, set_by: Some(step.at) }
    }

    #[inline(always)]
    fn compute(&mut self, step: Step, operation: impl Fn(i32, i32) -> i32) {
        let (a, b) = self.operands(step);
        self.registers.set(step.instruction.to, operation(a, b), self.history_of_result(step));
    }

    #[inline(always)]
    fn compute_checked(
        &mut self,
        step: Step,
        operation: impl Fn(i32, i32) -> Option<i32>,
    ) -> Result<(), Interrupt> {
        let (a, b) = self.operands(step);
        let result = operation(a, b).ok_or(Interrupt::Overflow)?;
        self.registers.set(step.instruction.to, result, self.history_of_result(step));
        Ok(())
    }

    #[inline(never)]
    fn compute_wide(&mut self, step: Step, wide: Wide, sign: Sign) {
        let mut history = self.history_of_result(step);
        let adds_to_old = matches!(wide, Wide::MultiplyAndAdd | Wide::MultiplyAndSubtract);
        if adds_to_old && self.registers.origin(LO).is_unset() {
            history.origin = self.registers.origin(LO);
        }
        let (a, b) = self.operands(step);
        let new = wide_result(wide, sign, a, b, pair(self.registers[HI], self.registers[LO]));
        self.registers.set(HI, (new >> 32) as i32, history);
        self.registers.set(LO, new as i32, history);
        self.registers.set(step.instruction.to, new as i32, history);
    }

    /// Copies `left` if `right`, compared with zero, meets the condition.
    #[inline(never)]
    fn move_if(&mut self, step: Step, condition: BranchCondition) {
        let BasicInstruction { to, left, right, .. } = *step.instruction;
        self.check_use(step.at, Usage::Tested, right);
        if condition.holds(self.registers[right], 0) {
            self.registers.copy(to, left, step.at);
        }
    }

    // ---- Loads and stores ----

    #[inline(always)]
    fn address(&mut self, step: Step) -> u32 {
        let BasicInstruction { left, immediate, .. } = *step.instruction;
        self.check_use(step.at, Usage::Address, left);
        self.registers[left].wrapping_add(immediate) as u32
    }

    #[inline(always)]
    fn load_word(&mut self, step: Step) -> Result<(), BadAccess> {
        let address = self.address(step);
        let word = self.memory.load_word(address)?;
        self.registers.set(step.instruction.to, word.value, word.history_after(step.at));
        Ok(())
    }

    #[inline(never)]
    fn load_part(&mut self, step: Step, part: PartOfWord) -> Result<(), BadAccess> {
        let to = step.instruction.to;
        let address = self.address(step);
        let word = self.memory.load_part(part, address, self.registers[to])?;
        self.registers.set(to, word.value, word.history_after(step.at));
        Ok(())
    }

    #[inline(always)]
    fn word_to_store(&self, step: Step) -> Word {
        let register = step.instruction.right;
        Word::stored(self.registers[register], self.registers.origin(register), step.at)
    }

    #[inline(always)]
    fn store_word(&mut self, step: Step) -> Result<(), BadAccess> {
        let address = self.address(step);
        self.memory.store_word(address, self.word_to_store(step))
    }

    #[inline(never)]
    fn store_part(&mut self, step: Step, part: PartOfWord) -> Result<(), BadAccess> {
        let address = self.address(step);
        self.memory.store_part(part, address, self.word_to_store(step))
    }

    // ---- Branches and jumps ----

    /// Whether `left` and `right + constant` meet the condition.
    #[inline(always)]
    fn test(&mut self, step: Step, condition: BranchCondition, constant: i32) -> bool {
        let BasicInstruction { left, right, .. } = *step.instruction;
        self.check_use(step.at, Usage::Tested, left);
        self.check_use(step.at, Usage::Tested, right);
        condition.holds(self.registers[left], self.registers[right].wrapping_add(constant))
    }

    /// Sets the link, and returns the address to go to.
    #[inline(always)]
    fn jump(&mut self, step: Step) -> u32 {
        let BasicInstruction { to, immediate, .. } = *step.instruction;
        self.monitor.check_jump(step.at, to, immediate as u32, &self.registers);
        self.registers.set_new(to, step.at.address_after() as i32, step.at);
        immediate as u32
    }

    /// Sets the link, and returns the address to go to.
    #[inline(always)]
    fn jump_to_register(&mut self, step: Step) -> u32 {
        let BasicInstruction { to, left, immediate, .. } = *step.instruction;
        let link = step.at.address_after();
        let address = self.registers[left].wrapping_add(immediate) as u32;
        let destination = match self.target {
            // MARS sets the link before it reads the register.
            Target::Mips if to == left && to != ZERO => link,
            Target::Mips => address,
            Target::RiscV => address & !1,
        };
        self.monitor.check_jump_to_register(
            step.at,
            *step.instruction,
            destination,
            &self.registers,
        );
        self.registers.set_new(to, link as i32, step.at);
        destination
    }
}

impl From<BadAccess> for Interrupt {
    fn from(access: BadAccess) -> Self {
        Self::BadAccess(access)
    }
}
