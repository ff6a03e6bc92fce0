//! What can stop a program in assembly, and which register is to blame. `messages` words it.

use super::Simulator;
use super::history::Blame;
use super::instruction::{BasicOperation, InstructionId, RegisterNumber, Wide, ZERO};
use super::memory::BadAccess;
use super::services::{ServiceRegisters, SystemService};
use crate::console::input::BadInput;

pub enum MachineFault {
    BadAccess(BadAccess),
    BadJump,
    Overflow,
    Trap,
    UnknownService(i32),
    UnsupportedService(i32),
    NoRoomInHeap(i32),
    Input(BadInput),
    NoCharacterLeft,
    StepLimit,
}

/// Why MIPS has trapped. Some pseudo-instructions have a `break` inside.
pub enum TrapCause {
    Written,
    ZeroDivisor(RegisterNumber),
    LargeProduct,
}

impl Simulator<'_> {
    /// The register whose value caused the fault that has just stopped the run, if one did.
    pub fn blame(&self, fault: &MachineFault) -> Option<Blame> {
        let at = self.processor.last();
        let instruction = self.executable.instruction(at);
        let convention = ServiceRegisters::of(self.executable.target);
        let register = match fault {
            MachineFault::BadAccess(_) => match self.service() {
                Some(service) => convention.arguments[service.address_argument()?],
                None => instruction.left,
            },
            MachineFault::BadJump if instruction.operation == BasicOperation::JumpToRegister => {
                instruction.left
            }
            MachineFault::Overflow => self.larger_operand(at),
            MachineFault::Trap => match self.trap_cause() {
                TrapCause::ZeroDivisor(divisor) => divisor,
                TrapCause::Written => instruction.left,
                TrapCause::LargeProduct => return None,
            },
            MachineFault::UnknownService(_) => convention.number,
            MachineFault::NoRoomInHeap(_) => convention.arguments[0],
            // After `lw $t0, 8` or `j label`, say, no register has played a part.
            _ => return None,
        };
        let written = *self.executable.operands_behind(at, register).first()?;
        Some(self.processor.registers.blame(written))
    }

    /// If the last instruction was a system call, its service.
    pub(super) fn service(&self) -> Option<SystemService> {
        let target = self.executable.target;
        let instruction = self.executable.instruction(self.processor.last());
        if instruction.operation != BasicOperation::SystemCall {
            return None;
        }
        let number = self.processor.registers[ServiceRegisters::of(target).number];
        SystemService::numbered(number, target)
    }

    /// Of the registers that the line names, the operand of `at` that is further from zero.
    fn larger_operand(&self, at: InstructionId) -> RegisterNumber {
        let instruction = self.executable.instruction(at);
        let mut operands = self.executable.operands_behind(at, instruction.right);
        operands.extend(self.executable.operands_behind(at, instruction.left));
        let size = |&operand: &RegisterNumber| self.processor.registers[operand].unsigned_abs();
        operands.into_iter().max_by_key(size).unwrap_or(ZERO)
    }

    pub(super) fn trap_cause(&self) -> TrapCause {
        let at = self.processor.last();
        let Some(next) = self.executable.instructions_on_line(at).find(|&other| other > at) else {
            return TrapCause::Written;
        };
        let next = self.executable.instruction(next);
        match next.operation {
            BasicOperation::Wide(Wide::Divide, _) => TrapCause::ZeroDivisor(next.right),
            _ => TrapCause::LargeProduct,
        }
    }

    /// If the last warning is of the same line and value as the fault, the fault says it all.
    pub(super) fn drop_warning_that_repeats(&mut self, fault: &MachineFault) {
        let Some(&warning) = self.warnings().last() else { return };
        let is_same_line =
            self.executable.span_of(warning.at) == self.executable.span_of(self.processor.last());
        if is_same_line && Some(warning.blame) == self.blame(fault) {
            self.processor.monitor.warnings.pop();
        }
    }
}
