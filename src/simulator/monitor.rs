//! Watches a run for mistakes that MARS and RARS pass over in silence. It never changes the run.

use super::Executable;
use super::calls::{Call, CallStack};
use super::history::{Blame, Origin};
use super::instruction::{BasicInstruction, InstructionId, RegisterNumber, ZERO};
use super::registers::Registers;
use crate::diagnostics::MOST_SHOWN;

/// How many of the last instructions are remembered.
const RECENT: usize = 32;

/// A mistake that did not stop the program. `messages` words it.
#[derive(Clone, Copy, Debug)]
pub struct Warning {
    pub at: InstructionId,
    pub mistake: Mistake,
    pub blame: Blame,
}

#[derive(Clone, Copy, Debug)]
pub enum Mistake {
    /// The blamed register holds a value that nothing has set.
    UnsetValue(Usage),
    /// The blamed register points to text, but nothing has set the byte at this address of it.
    UnsetText(u32),
    /// A return did not go back to this call, the innermost. `None` if no call was open.
    WrongReturn(Option<Call>),
    /// This call has returned with another stack pointer than it was made with.
    UnbalancedStack(Call),
}

/// The uses at which an unset value starts to matter. To copy it or compute with it is harmless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Printed,
    Tested,
    Address,
}

#[derive(Clone)]
pub struct Monitor<'a> {
    executable: &'a Executable<'a>,
    stack_pointer: RegisterNumber,
    return_address: RegisterNumber,
    pub calls: CallStack,
    /// In the order in which they arose. A line has at most one.
    pub warnings: Vec<Warning>,
    /// For each instruction, whether it may give no more warnings.
    is_silenced: Vec<bool>,
    /// A ring: the instruction of each step is at that step's number, modulo `RECENT`.
    recent: [InstructionId; RECENT],
}

impl<'a> Monitor<'a> {
    pub fn new(executable: &'a Executable<'a>) -> Self {
        Self {
            executable,
            stack_pointer: RegisterNumber::stack_pointer(executable.target),
            return_address: RegisterNumber::return_address(executable.target),
            calls: CallStack::default(),
            warnings: Vec::new(),
            is_silenced: vec![false; executable.code.len()],
            recent: [InstructionId::new(0); RECENT],
        }
    }

    /// Steps are numbered from 1.
    #[inline(always)]
    pub fn start_step(&mut self, step: u64, at: InstructionId) {
        self.recent[step as usize % RECENT] = at;
    }

    /// The instruction of one of the last few steps.
    pub fn instruction_of(&self, step: u64) -> InstructionId {
        self.recent[step as usize % RECENT]
    }

    /// The last few instructions, oldest first, when `steps` have been executed.
    pub fn recent(&self, steps: u64) -> Vec<InstructionId> {
        let first = steps.saturating_sub(RECENT as u64) + 1;
        (first..=steps).map(|step| self.instruction_of(step)).collect()
    }

    /// The instruction `at` uses the value in `register`.
    #[inline(always)]
    pub fn check_use(
        &mut self,
        at: InstructionId,
        usage: Usage,
        register: RegisterNumber,
        registers: &Registers,
    ) {
        if registers.origin(register).is_unset() && !self.is_silenced[at.index()] {
            self.warn_of_unset(at, usage, register, registers);
        }
    }

    #[cold]
    fn warn_of_unset(
        &mut self,
        at: InstructionId,
        usage: Usage,
        register: RegisterNumber,
        registers: &Registers,
    ) {
        let operands = self.executable.operands_behind(at, register);
        let unset = operands.into_iter().find(|&operand| registers.origin(operand).is_unset());
        self.warn(at, Mistake::UnsetValue(usage), registers.blame(unset.unwrap_or(register)));
    }

    /// The instruction `at` is about to jump to a label, or to link.
    #[inline(always)]
    pub fn check_jump(
        &mut self,
        at: InstructionId,
        link: RegisterNumber,
        destination: u32,
        registers: &Registers,
    ) {
        // A plain jump is a call too, if the program has set the return address itself.
        let has_return_address = registers[self.return_address] as u32 == at.address_after();
        if link != ZERO || has_return_address {
            let stack_pointer = registers[self.stack_pointer];
            self.calls.push(Call { at, callee: destination, stack_pointer });
        }
    }

    /// The instruction `at` is about to jump through a register: to return, to call, or neither.
    #[inline(always)]
    pub fn check_jump_to_register(
        &mut self,
        at: InstructionId,
        jump: BasicInstruction,
        destination: u32,
        registers: &Registers,
    ) {
        self.check_use(at, Usage::Address, jump.left, registers);
        let is_plain_return = jump.left == self.return_address && jump.to == ZERO;
        // A return may also go through another register, to which the address was copied.
        if let Some(call) = self.calls.innermost()
            && destination == call.at.address_after()
            && (is_plain_return
                || registers.origin(jump.left).unpack() == Origin::Instruction(call.at))
        {
            self.calls.pop();
            if registers[self.stack_pointer] != call.stack_pointer {
                self.warn(at, Mistake::UnbalancedStack(call), registers.blame(self.stack_pointer));
            }
        } else if is_plain_return {
            self.check_unusual_return(at, destination, registers);
        } else {
            self.check_jump(at, jump.to, destination, registers);
        }
    }

    /// The return `at` does not go back to the innermost call.
    #[cold]
    fn check_unusual_return(&mut self, at: InstructionId, destination: u32, registers: &Registers) {
        // This also keeps a loop from searching the calls again and again.
        if self.is_silenced[at.index()] {
            return;
        }
        let innermost = self.calls.innermost();
        let blame = registers.blame(self.return_address);
        let is_wrong = match self.calls.unwind_to(destination) {
            // With the right stack pointer, the calls in between were `jal`s used as plain jumps.
            Some(outer) => outer.stack_pointer != registers[self.stack_pointer],
            // Outside any call, a jump to an address that the program has computed is no return.
            None if innermost.is_none() => self.executable.call_behind(blame).is_some(),
            None => true,
        };
        if is_wrong && self.calls.is_complete() {
            self.warn(at, Mistake::WrongReturn(innermost), blame);
        } else if is_wrong {
            // It may return from a call that has been forgotten, so this line cannot be judged.
            self.is_silenced[at.index()] = true;
        }
    }

    #[cold]
    pub fn warn(&mut self, at: InstructionId, mistake: Mistake, blame: Blame) {
        if self.is_silenced[at.index()] {
            return;
        }
        self.warnings.push(Warning { at, mistake, blame });
        for instruction in self.executable.instructions_on_line(at) {
            self.is_silenced[instruction.index()] = true;
        }
        if self.warnings.len() == MOST_SHOWN {
            self.is_silenced.fill(true);
        }
    }
}
