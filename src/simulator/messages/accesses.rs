//! The words for a load or a store that fails.

use crate::diagnostics::{Code, Diagnostic, counted};
use crate::simulator::assembler::label_in;
use crate::simulator::history::{Blame, Origin};
use crate::simulator::instruction::{BasicOperation, InstructionId};
use crate::simulator::memory::{self, BadAccess};
use crate::simulator::services::SystemService;
use crate::simulator::{Simulator, shown};
use crate::source::escape::shortened;

/// An address this close to another is taken to be an offset from it.
pub const NEAR: u32 = 1 << 20;

pub const GREW_UPWARD: &str = "the stack grew upward past its 4 KB: that is all the room above the \
    first stack pointer. Subtract a frame's length to push it, and add it to pop it";

impl Simulator<'_> {
    /// `base` is the register that the address came from, if the line has one.
    pub(super) fn bad_access(&self, access: BadAccess, base: Option<Blame>) -> Diagnostic {
        let verb = match self.last_instruction().operation {
            BasicOperation::LoadWord | BasicOperation::LoadPart(_) => "load from",
            BasicOperation::SystemCall => "use",
            _ => "store to",
        };
        let (code, address, problem) = match access {
            BadAccess::Unaligned { address, size } => {
                (Code::UnalignedAddress, address, format!("is not a multiple of {size}"))
            }
            BadAccess::Unmapped(address) if is_just_below_the_stack(address) => {
                (Code::StackOverflow, address, "is below the stack".to_owned())
            }
            BadAccess::Unmapped(address) => {
                (Code::BadAddress, address, "is outside the data and the stack".to_owned())
            }
        };
        let is_in_memory = memory::DATA.contains(&address) || memory::STACK.contains(&address);
        let help = match access {
            BadAccess::Unaligned { size, .. } if is_in_memory => {
                self.why_unaligned(address, size, base)
            }
            _ => self.why_unmapped(address, base),
        };
        let message = format!("cannot {verb} the address {address:#010x}, which {problem}");
        Diagnostic { help, ..Diagnostic::new(code, self.last_span(), message) }
    }

    fn why_unaligned(&self, address: u32, size: u32, base: Option<Blame>) -> Option<String> {
        if let Some((name, start)) = self.data_label_for(address)
            && !start.is_multiple_of(size)
            && address.wrapping_sub(start).is_multiple_of(size)
        {
            return Some(format!(
                "`{}` is at {start:#010x}, right after the data before it: put `.align {}` on the \
                line above it",
                shortened(name),
                size.ilog2()
            ));
        }
        let unit = if size == 2 { "half word" } else { "word" };
        let rule =
            format!("a multiple of {size}: addresses count bytes, and a {unit} takes {size}");
        let base = base?;
        if (base.value as u32).is_multiple_of(size) {
            return Some(format!("the offset is not {rule}"));
        }
        let name = self.register_name(base.register, self.processor.last());
        Some(format!("the value in `{name}` is not {rule}"))
    }

    /// The label that the line names, or else the label of the data that the address is in.
    fn data_label_for(&self, address: u32) -> Option<(&str, u32)> {
        let labels = &self.executable.labels;
        if let Some(name) = self.label_on_line(self.processor.last()) {
            return Some((name, labels[name].address));
        }
        let before = labels.iter().filter(|(_, label)| label.address <= address);
        let (&name, label) = before.max_by_key(|(_, label)| (label.address, label.span))?;
        let is_in_data = memory::DATA.contains(&label.address) && memory::DATA.contains(&address);
        (is_in_data && label.is_used).then_some((name, label.address))
    }

    /// The label that an instruction names. A name from `.eqv` is not one.
    pub(super) fn label_on_line(&self, id: InstructionId) -> Option<&str> {
        let name = label_in(self.executable.text_of(id), self.executable.target)?;
        self.executable.labels.contains_key(name).then_some(name)
    }

    fn why_unmapped(&self, address: u32, base: Option<Blame>) -> Option<String> {
        let at = self.processor.last();
        if let Some(hint) = self.why_past_the_stack(address) {
            return Some(hint);
        }
        if let Some(name) = self.label_on_line(at) {
            let is_code = memory::TEXT.contains(&self.executable.labels[name].address);
            return is_code.then(|| label_of_code(name));
        }
        match base {
            Some(base) => self.why_not_an_address(base),
            None if self.last_instruction().is_load() => Some(format!(
                "a load takes {} as an address: to put that number in a register, use `li`",
                shown(address as i32)
            )),
            None => Some(format!(
                "the line has no base register, so {} is the whole address",
                shown(address as i32)
            )),
        }
    }

    /// What the history of the base shows.
    fn why_not_an_address(&self, base: Blame) -> Option<String> {
        let name = self.register_name(base.register, self.processor.last());
        if let Some(call) = self.executable.call_behind(base) {
            let line = self.executable.line_of(call);
            return Some(format!("`{name}` holds the return address of the call on line {line}"));
        }
        let setter = base.history.set_by?;
        if let Some(label) = self.label_on_line(setter)
            && self.executable.instruction(setter).is_load()
        {
            return Some(format!(
                "line {} loads what is stored at `{}`: `la` loads its address",
                self.executable.line_of(setter),
                shortened(label)
            ));
        }
        let Origin::Instruction(maker) = base.history.origin.unpack() else { return None };
        if let Some(label) = self.label_on_line(maker)
            && self.executable.labels[label].address == base.value as u32
            && memory::TEXT.contains(&(base.value as u32))
        {
            return Some(label_of_code(label));
        }
        if base.value.unsigned_abs() >= NEAR {
            return None;
        }
        let line = self.executable.line_of(maker);
        let mut hint = format!("`{name}` holds a number from line {line}, not an address");
        if self.service() == Some(SystemService::PrintString) {
            hint += ": service 4 prints a string, and service 1 a number";
        }
        Some(hint)
    }

    fn why_the_stack_is_full(&self) -> String {
        /// Only a recursion has this many calls open.
        const DEEP: usize = 1000;
        let depth = self.processor.monitor.calls.depth();
        let advice = if depth >= DEEP {
            "look for an endless recursion"
        } else {
            "look for a frame that is too large, or that is pushed and never popped"
        };
        format!("the stack has used its 4 MiB with {}: {advice}", counted(depth, "open call"))
    }

    /// `None` unless the address and the stack pointer are both just off an end of the stack.
    fn why_past_the_stack(&self, address: u32) -> Option<String> {
        let stack_pointer = self.stack_pointer();
        if address.abs_diff(stack_pointer) >= NEAR {
            return None;
        }
        if is_just_below_the_stack(address) {
            return Some(self.why_the_stack_is_full());
        }
        if address <= *memory::STACK.end() {
            return None;
        }
        if stack_pointer > memory::FIRST_STACK_POINTER {
            return Some(GREW_UPWARD.to_owned());
        }
        Some("there are only 4 KB above the first stack pointer".to_owned())
    }
}

fn is_just_below_the_stack(address: u32) -> bool {
    (memory::STACK.start() - NEAR..*memory::STACK.start()).contains(&address)
}

fn label_of_code(name: &str) -> String {
    format!(
        "`{}` is a label in the code, which only a jump may use: data goes after `.data`",
        shortened(name)
    )
}
