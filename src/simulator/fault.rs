//! What can stop a program in assembly, and the likely cause of each.

use super::instruction::{BasicInstruction, BasicOperation, RegisterNumber, Wide, ZERO};
use super::memory::{self, BadAccess};
use super::services::{ServiceRegisters, SystemService};
use super::{Simulator, shown};
use crate::codegen::Target;
use crate::console::input::BadInput;
use crate::console::{division_error, step_limit_error};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;

/// An address this close to a segment has probably run off its end.
const NEAR: u32 = 1 << 20;

pub enum MachineFault {
    BadAccess(BadAccess),
    BadJump,
    Overflow,
    Trap,
    UnknownService(i32),
    UnsupportedService(i32),
    NoRoomInHeap(i32),
    Input(BadInput),
    StepLimit,
}

impl Simulator<'_> {
    pub fn explain(&self, fault: &MachineFault) -> Diagnostic {
        let span = self.span();
        let error = match *fault {
            MachineFault::BadAccess(access) => self.bad_access(access),
            MachineFault::BadJump => self.bad_jump(),
            MachineFault::Overflow => self.overflow(),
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
                Diagnostic::new(Code::BadAddress, span, message)
                    .help("it holds 3840 KiB in all, and a size cannot be negative")
            }
            MachineFault::Input(ref bad_input) => {
                let error = bad_input.explain("the system call", span);
                if self.executable.reads_words {
                    error
                } else {
                    error.more_help("one on each line")
                }
            }
            MachineFault::StepLimit => {
                step_limit_error(self.processor.steps, self.next_span().unwrap_or(span))
            }
        };
        if error.place.text.is_empty() { error.label("the program stopped here") } else { error }
    }

    fn instruction(&self) -> BasicInstruction {
        self.executable.code[self.processor.last]
    }

    fn span(&self) -> Span {
        self.executable.spans[self.processor.last]
    }

    fn name(&self, register: RegisterNumber) -> &'static str {
        register.name(self.executable.target)
    }

    fn bad_access(&self, access: BadAccess) -> Diagnostic {
        let instruction = self.instruction();
        let base = match instruction.operation {
            BasicOperation::SystemCall => self.buffer_register(),
            _ => instruction.left,
        };
        let verb = match instruction.operation {
            BasicOperation::LoadWord | BasicOperation::LoadPart(_) => "load from",
            BasicOperation::SystemCall => "use",
            _ => "store to",
        };
        let value = self.processor.registers[base];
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
        let holds = format!("`{}` holds {}", self.name(base), shown(value));
        let message =
            format!("cannot {verb} the address {address:#010x}, which {problem}; {holds}");
        let error = Diagnostic::new(code, self.span(), message).help(cause_of_bad_access(
            address,
            value,
            self.name(base),
        ));
        self.with_origin_of(base, error)
    }

    /// The register that holds the address for the current system call.
    fn buffer_register(&self) -> RegisterNumber {
        let convention = ServiceRegisters::of(self.executable.target);
        let number = self.processor.registers[convention.number];
        match SystemService::numbered(number, self.executable.target) {
            Some(SystemService::Read | SystemService::Write) => convention.arguments[1],
            _ => convention.arguments[0],
        }
    }

    fn bad_jump(&self) -> Diagnostic {
        let BasicInstruction { operation, left, .. } = self.instruction();
        let address = self.processor.next;
        let mut message = format!("the jump goes to {address:#010x}, where there is no code");
        if operation != BasicOperation::JumpToRegister {
            return Diagnostic::new(Code::BadJump, self.span(), message)
                .help("its label is in `.data`: put `.text` before the code");
        }
        let name = self.name(left);
        let value = self.processor.registers[left];
        message += &format!("; `{name}` holds {}", shown(value));
        let is_return = left == RegisterNumber::return_address(self.executable.target);
        let help = match (is_return, value) {
            (true, 0) => "this looks like a return from the main block, which nothing has called: \
                end it with service 10 (exit) instead. In a subprogram, check that the return \
                address is saved, and loaded from the same place"
                .to_owned(),
            (true, _) => "the return address was overwritten, or is loaded from the wrong place: \
                check the offsets and the length of the frame"
                .to_owned(),
            (false, _) => format!("`{name}` must hold the address of an instruction"),
        };
        self.with_origin_of(left, Diagnostic::new(Code::BadJump, self.span(), message).help(help))
    }

    fn overflow(&self) -> Diagnostic {
        let BasicInstruction { operation, left, right, immediate, .. } = self.instruction();
        let registers = &self.processor.registers;
        let sign = if operation == BasicOperation::AddChecked { '+' } else { '-' };
        let first = registers[left];
        let second = registers[right].wrapping_add(immediate);
        let message = format!(
            "arithmetic overflow: {first} {sign} {second} does not fit in 32 bits; `{}` holds {}",
            self.name(left),
            shown(first)
        );
        let is_on_the_stack = memory::STACK.contains(&(first as u32)) && first % 4 == 0;
        let help = if is_on_the_stack && (0..NEAR as i32).contains(&second) && sign == '+' {
            GREW_UPWARD
        } else {
            "`add`, `addi` and `sub` stop on overflow, but `addu`, `addiu` and `subu` wrap round"
        };
        Diagnostic::new(Code::Overflow, self.span(), message).help(help)
    }

    fn trap(&self) -> Diagnostic {
        let index = self.processor.last;
        let is_same_line = |other: usize| self.executable.spans.get(other) == Some(&self.span());
        if !is_same_line(index + 1) {
            return Diagnostic::new(Code::Trap, self.span(), "the instruction stops the program")
                .help("`break` always does so, and a trap does when its condition holds");
        }
        // The `break` is part of a pseudo-instruction.
        match self.executable.code[index + 1] {
            BasicInstruction {
                operation: BasicOperation::Wide(Wide::Divide, _), right, ..
            } => division_error(self.span()).label(format!("`{}` holds 0", self.name(right))),
            _ => {
                Diagnostic::new(Code::Overflow, self.span(), "the product does not fit in 32 bits")
                    .help("`mulo` and `mulou` stop on overflow, but `mul` wraps round")
            }
        }
    }

    fn unknown_service(&self, number: i32) -> Diagnostic {
        let target = self.executable.target;
        let register = ServiceRegisters::of(target).number;
        let name = self.name(register);
        let message =
            format!("{} has no service {number}, which `{name}` asks for", target.simulator());
        let help = if target == Target::Mips && number == 93 {
            "only RARS exits with 93: use 10, or 17 to give a status".to_owned()
        } else {
            format!(
                "set `{name}` first: 1 prints an integer, 4 a string, 5 reads one, and 10 exits"
            )
        };
        let error = Diagnostic::new(Code::UnknownService, self.span(), message).help(help);
        self.with_origin_of(register, error)
    }

    /// Points at the line that set the register, if it is shortly before and nothing jumps between.
    fn with_origin_of(&self, register: RegisterNumber, error: Diagnostic) -> Diagnostic {
        const FURTHEST: usize = 20;
        let code = &self.executable.code;
        let is_jumped_to = |index: usize| {
            let address = super::TEXT_START as i32 + 4 * index as i32;
            code.iter().any(|other| is_jump(other.operation) && other.immediate == address)
        };
        for index in (0..self.processor.last).rev().take(FURTHEST) {
            if register == ZERO || is_jump(code[index].operation) || is_jumped_to(index + 1) {
                break;
            }
            let span = self.executable.spans[index];
            if code[index].to == register && span != self.span() {
                return error.related(span, format!("`{}` was set here", self.name(register)));
            }
        }
        error
    }
}

const GREW_UPWARD: &str = "the stack grew upward past its 4 KB: that is all the room above the \
    first stack pointer. Subtract a frame's length to push it, and add it to pop it";

fn is_jump(operation: BasicOperation) -> bool {
    use BasicOperation::{Branch, BranchAndLink, Jump, JumpToRegister};
    matches!(operation, Branch(_) | BranchAndLink(_) | Jump | JumpToRegister)
}

fn is_just_below_the_stack(address: u32) -> bool {
    (memory::STACK.start() - NEAR..*memory::STACK.start()).contains(&address)
}

fn cause_of_bad_access(address: u32, base: i32, name: &str) -> String {
    let just_above_the_stack = memory::STACK.end() + 1..memory::STACK.end() + NEAR;
    if just_above_the_stack.contains(&address) {
        GREW_UPWARD.to_owned()
    } else if is_just_below_the_stack(address) {
        "the stack has used its 4 MiB: look for an endless recursion, or for a frame that is \
        pushed and never popped"
            .to_owned()
    } else if base == 0 {
        format!(
            "`{name}` was never set, or was loaded from a place that was never stored to, such \
            as an access link or the address of an `inout` parameter"
        )
    } else if base.unsigned_abs() < NEAR {
        format!("`{name}` seems to hold a value, where its address is needed")
    } else if memory::TEXT.contains(&address) {
        "that is the code, which only a jump may use: check for a return address in the place of \
        another address, and that data follows `.data`"
            .to_owned()
    } else {
        format!("check the offset, and how `{name}` was computed: a word takes 4 bytes")
    }
}
