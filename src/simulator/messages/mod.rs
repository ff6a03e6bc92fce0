//! The words for the faults and the warnings of a run.
//!
//! A hint states what the simulator has seen. Where it has seen no cause, there is no hint.

mod accesses;
mod jumps;
mod notes;
mod values;
mod warnings;

use super::fault::{MachineFault, TrapCause};
use super::history::Blame;
use super::instruction::{BasicInstruction, BasicOperation, RegisterNumber};
use super::services::ServiceRegisters;
use super::{Simulator, memory};
use crate::codegen::Target;
use crate::console::{division_error, step_limit_error};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;

impl Simulator<'_> {
    /// The report of the fault that has just stopped the run.
    pub fn explain(&self, fault: &MachineFault) -> Diagnostic {
        let blame = self.blame(fault);
        let mut error = self.describe_fault(fault, blame).label("the program stopped here");
        if error.code == Code::NotSupported {
            return error;
        }
        if let Some(blame) = blame {
            let at = self.processor.last();
            error.message += &format!("; {}", self.holding(blame, at));
            // An unset value is the cause, whatever else is wrong with it.
            if let Some(cause) = self.why_unset(blame, at)
                && !matches!(fault, MachineFault::BadJump)
            {
                error = error.help(cause);
            }
            error = self.with_history(error, blame, at);
        }
        match (self.wrong_start(), fault) {
            // That is why the return has nowhere to go.
            (Some(hint), MachineFault::BadJump) => error = error.help(hint),
            (Some(hint), _) => error = error.more_help(&hint),
            (None, _) => {}
        }
        let mut notes = Vec::new();
        if let MachineFault::StepLimit = fault {
            notes.extend(self.last_decision());
        }
        notes.extend(self.chain_of_calls());
        notes.extend(self.last_instructions());
        for note in notes {
            error = error.note(note);
        }
        error
    }

    fn describe_fault(&self, fault: &MachineFault, blame: Option<Blame>) -> Diagnostic {
        let span = self.last_span();
        match *fault {
            MachineFault::BadAccess(access) => self.bad_access(access, blame),
            MachineFault::BadJump => self.bad_jump(blame),
            MachineFault::Overflow => self.overflow(blame),
            MachineFault::Trap => self.trap(),
            MachineFault::UnknownService(number) => self.unknown_service(number),
            MachineFault::UnsupportedService(number) => {
                let message = format!("service {number} is not supported");
                Diagnostic::new(Code::NotSupported, span, message).help(format!(
                    "this is no fault of the program: run it in {}",
                    self.executable.target.simulator()
                ))
            }
            MachineFault::NoRoomInHeap(size) => {
                let message = format!("the heap cannot give {size} bytes");
                let help = if size < 0 {
                    "a size cannot be negative".to_owned()
                } else {
                    format!("it has {} bytes left", memory::DATA.end() - 3 - self.heap_end)
                };
                Diagnostic::new(Code::BadAddress, span, message).help(help)
            }
            MachineFault::Input(ref bad_input) => {
                let error = bad_input.explain("the system call", span);
                if self.executable.reads_words {
                    error
                } else {
                    error.more_help("one on each line")
                }
            }
            MachineFault::NoCharacterLeft => {
                let message = "the system call needs a character, but the input has ended";
                Diagnostic::new(Code::BadInput, span, message)
                    .help("each read takes a whole line, so give each character a line of its own")
            }
            MachineFault::StepLimit => {
                let next = self.next_id().map_or(span, |id| self.executable.span_of(id));
                step_limit_error(self.processor.steps, next)
            }
        }
    }

    fn last_span(&self) -> Span {
        self.executable.span_of(self.processor.last())
    }

    fn last_instruction(&self) -> BasicInstruction {
        self.executable.instruction(self.processor.last())
    }

    fn overflow(&self, blame: Option<Blame>) -> Diagnostic {
        let BasicInstruction { operation, left, right, immediate, .. } = self.last_instruction();
        let sign = if operation == BasicOperation::AddChecked { '+' } else { '-' };
        let first = self.processor.registers[left];
        let second = self.processor.registers[right].wrapping_add(immediate);
        let message =
            format!("arithmetic overflow: {first} {sign} {second} does not fit in 32 bits");
        let stack_pointer = RegisterNumber::stack_pointer(self.executable.target);
        let is_stack_pointer = blame.is_some_and(|blame| blame.register == stack_pointer);
        let adds_a_frame = second.unsigned_abs() < accesses::NEAR;
        let help = if is_stack_pointer && adds_a_frame && memory::STACK.contains(&(first as u32)) {
            accesses::GREW_UPWARD
        } else {
            "`add`, `addi` and `sub` stop on overflow, but `addu`, `addiu` and `subu` wrap round"
        };
        Diagnostic::new(Code::Overflow, self.last_span(), message).help(help)
    }

    fn trap(&self) -> Diagnostic {
        let span = self.last_span();
        match self.trap_cause() {
            TrapCause::Written => {
                Diagnostic::new(Code::Trap, span, "the instruction stops the program")
                    .help("`break` always does so, and a trap does when its condition holds")
            }
            TrapCause::ZeroDivisor(_) => division_error(span),
            TrapCause::LargeProduct => {
                Diagnostic::new(Code::Overflow, span, "the product does not fit in 32 bits")
                    .help("`mulo` and `mulou` stop on overflow, but `mul` wraps round")
            }
        }
    }

    fn unknown_service(&self, number: i32) -> Diagnostic {
        let target = self.executable.target;
        let name = ServiceRegisters::of(target).number.name(target);
        let message = format!("{} has no service {number}", target.simulator());
        let help = if target == Target::Mips && number == 93 {
            "only RARS exits with 93: use 10, or 17 to give a status".to_owned()
        } else {
            format!(
                "`{name}` chooses the service: 1 prints an integer, 4 a string, 5 reads one, and \
                10 exits"
            )
        };
        Diagnostic::new(Code::UnknownService, self.last_span(), message).help(help)
    }
}
