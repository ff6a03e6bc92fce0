//! The words for a jump or a return that goes to the wrong place.

use rustc_hash::FxHashMap;

use crate::diagnostics::{Code, Diagnostic};
use crate::simulator::calls::Call;
use crate::simulator::executable::Definition;
use crate::simulator::history::Blame;
use crate::simulator::instruction::{BasicOperation, InstructionId, RegisterNumber, ZERO};
use crate::simulator::services::{ServiceRegisters, SystemService};
use crate::simulator::{Simulator, memory};
use crate::source::escape::shortened;

impl Simulator<'_> {
    pub(super) fn bad_jump(&self, blame: Option<Blame>) -> Diagnostic {
        let at = self.processor.last();
        let address = self.processor.next;
        let return_address = RegisterNumber::return_address(self.executable.target);
        let help = match blame {
            Some(blame) if blame.register == return_address => {
                self.why_return_is_wrong(blame, at, self.processor.monitor.calls.innermost())
            }
            Some(blame) => self.why_unset(blame, at),
            None if memory::DATA.contains(&address) => {
                Some("its label is in `.data`: put `.text` before the code".to_owned())
            }
            None => None,
        };
        let message = format!("the jump goes to {address:#010x}, where there is no code");
        Diagnostic { help, ..Diagnostic::new(Code::BadJump, self.last_span(), message) }
    }

    /// `blame` is of the return address, and `call` was the innermost at the return `at`.
    pub(super) fn why_return_is_wrong(
        &self,
        blame: Blame,
        at: InstructionId,
        call: Option<Call>,
    ) -> Option<String> {
        let Some(call) = call else { return self.why_no_call_is_open(at) };
        if let Some(cause) = self.why_unset(blame, at) {
            return Some(cause);
        }
        let name = self.register_name(blame.register, at);
        let setter = blame.history.set_by?;
        let line = self.executable.line_of(setter);
        if setter == call.at {
            return None;
        }
        if self.executable.instruction(setter).is_call() {
            return Some(format!(
                "the call on line {line} has overwritten `{name}`: save it before that call, and \
                load it again before the return"
            ));
        }
        let wanted =
            format!("the return address of the call on line {}", self.executable.line_of(call.at));
        Some(match blame.history.stored_by {
            Some(store) => format!(
                "`{name}` holds what line {} stored, which is not {wanted}",
                self.executable.line_of(store)
            ),
            None => format!("line {line} has overwritten {wanted}"),
        })
    }

    /// It reads back from the return `at`, to the start of the routine that has it.
    fn why_no_call_is_open(&self, at: InstructionId) -> Option<String> {
        let code = &self.executable.code;
        let main = self.main_label().map(|(_, label)| label.address);
        let mut callers = FxHashMap::default();
        for (index, instruction) in code.iter().enumerate().rev() {
            let id = InstructionId::new(index);
            if instruction.is_call()
                && let Some(label) = self.label_on_line(id)
            {
                callers.insert(self.executable.labels[label].address, id);
            }
        }
        // Code after a plain jump may belong to another routine than the code before it.
        let mut is_past_a_jump = false;
        for id in (0..=at.index()).rev().map(InstructionId::new) {
            if id != at && self.ends_a_routine(id) {
                break;
            }
            let instruction = self.executable.instruction(id);
            if instruction.operation == BasicOperation::Jump && !instruction.is_call() {
                is_past_a_jump = true;
            }
            if Some(id.address()) == main && is_past_a_jump {
                break;
            }
            if Some(id.address()) == main {
                return Some(
                    "this is a return from the main block, which nothing has called: end it with \
                    service 10 (exit) instead"
                        .to_owned(),
                );
            }
            if let Some(&caller) = callers.get(&id.address()) {
                return Some(format!(
                    "line {} calls this code, but this time it was reached without a call: by a \
                    plain jump, or from the line above it",
                    self.executable.line_of(caller)
                ));
            }
        }
        Some(
            "no call is open, so there is nowhere to return to: only `jal` and its like set the \
            return address, and a program ends with service 10 (exit)"
                .to_owned(),
        )
    }

    /// Whether the instruction is a return, or chooses a service that exits.
    fn ends_a_routine(&self, id: InstructionId) -> bool {
        let target = self.executable.target;
        let instruction = self.executable.instruction(id);
        match instruction.operation {
            BasicOperation::JumpToRegister => instruction.to == ZERO,
            BasicOperation::Add if instruction.to == ServiceRegisters::of(target).number => {
                let service = SystemService::numbered(instruction.immediate, target);
                matches!(service, Some(SystemService::Exit | SystemService::ExitWithStatus))
            }
            _ => false,
        }
    }

    /// The last label in the code that is named like `main` or `Lmain`.
    fn main_label(&self) -> Option<(&str, Definition)> {
        let mut last: Option<(&str, Definition)> = None;
        for (&name, &label) in &self.executable.labels {
            let is_main =
                matches!(name.to_lowercase().as_str(), "main" | "lmain" | "l_main" | "_main");
            let is_later = last.is_none_or(|(_, other)| other.span < label.span);
            if is_main && is_later && memory::TEXT.contains(&label.address) {
                last = Some((name, label));
            }
        }
        last
    }

    /// A hint, if the run has stopped above a `main` that it has never reached.
    pub(super) fn wrong_start(&self) -> Option<String> {
        let (name, main) = self.main_label()?;
        if self.processor.last().address() >= main.address {
            return None;
        }
        // A jump to it or past it could have taken the run there, and so could the line above it.
        let mut labels = self.executable.labels.values();
        if labels.any(|label| label.address == main.address && label.is_used) {
            return None;
        }
        if self.executable.code[0].operation == BasicOperation::Jump {
            return None;
        }
        let above_main = InstructionId::at(main.address - 4, &self.executable.code)?;
        if self.executable.instruction(above_main).operation != BasicOperation::JumpToRegister {
            return None;
        }
        let name = shortened(name);
        Some(format!(
            "{} starts at the first instruction, on line {}, and nothing jumps to `{name}`: put \
            `j {name}` first",
            self.executable.target.simulator(),
            self.executable.line_of(InstructionId::new(0))
        ))
    }
}
