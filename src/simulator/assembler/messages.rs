//! What is wrong with a line of assembly, and how to mend it.

use super::expansion::Expansion;
use super::mnemonic::Mnemonic;
use super::operands::Operands;
use super::tokens::{AsmToken, AsmTokenKind};
use crate::codegen::Target;
use crate::diagnostics::{Code, Diagnostic, counted};
use crate::simulator::instruction::RegisterNumber;
use crate::simulator::memory;
use crate::source::Span;
use crate::source::escape::shortened;

/// Instructions that the other machine has, or that none has, and what to write instead.
#[rustfmt::skip]
const HABITS: &[(Target, &str, &str)] = &[
    (Target::RiscV, "move", "`move` is `mv` here"),
    (Target::RiscV, "syscall", "`syscall` is `ecall` here, with the service in `a7`"),
    (Target::RiscV, "addu", "`addu` is `add` here"),
    (Target::RiscV, "addiu", "`addiu` is `addi` here"),
    (Target::RiscV, "subu", "`subu` is `sub` here"),
    (Target::RiscV, "subi", "add the negative instead, as in `addi sp, sp, -16`"),
    (Target::RiscV, "mult", "`mult` is `mul t0, t1, t2` here"),
    (Target::RiscV, "mflo", "`mul` and `div` name their result here, as in `div t0, t1, t2`"),
    (Target::RiscV, "mfhi", "the remainder is `rem t0, t1, t2` here"),
    (Target::Mips, "mv", "`mv` is `move` here"),
    (Target::Mips, "ecall", "`ecall` is `syscall` here, with the service in `$v0`"),
    (Target::Mips, "ret", "`ret` is `jr $ra` here"),
    (Target::Mips, "call", "`call` is `jal` here"),
    (Target::Mips, "slli", "`slli` is `sll` here"),
    (Target::Mips, "jump", "`jump` is `j` here"),
    (Target::RiscV, "jump", "`jump` is `j` here"),
];

fn quoted(token: AsmToken) -> String {
    format!("`{}`", shortened(token.text))
}

/// The name that is at most two small slips away, and the first in the alphabet of equal ones.
pub fn most_similar<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 60;
    let allowed = if name.len() > 4 { 2 } else { 1 };
    let wanted = name.to_lowercase();
    let mut best = None;
    for other in known {
        // `L7` is no slip for `L8`.
        let differs_in_digits = !other.matches(char::is_numeric).eq(name.matches(char::is_numeric));
        if name.len() > LONGEST || other.len().abs_diff(name.len()) > allowed || differs_in_digits {
            continue;
        }
        let distance = strsim::osa_distance(&wanted, &other.to_lowercase());
        if distance <= allowed && best.is_none_or(|best| (distance, other) < best) {
            best = Some((distance, other));
        }
    }
    best.map(|(_, other)| other)
}

pub fn not_supported(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::NotSupported, span, format!("{what} is not supported"))
        .help("this is no fault of the program: run it in MARS or RARS")
}

/// `reason` and `help` come from `quirks`.
pub fn will_not_assemble(span: Span, target: Target, reason: &str, help: &str) -> Diagnostic {
    let message = format!("{} will not assemble this: {reason}", target.simulator());
    Diagnostic::new(Code::WillNotAssemble, span, message).help(help)
}

// ---- Labels ----

pub fn two_labels(second: AsmToken, target: Target) -> Diagnostic {
    let message = format!("{} takes only one label on a line", target.simulator());
    Diagnostic::new(Code::BadLabel, second.span, message).help("start a new line before this one")
}

pub fn bad_label(name: AsmToken, is_reserved: bool) -> Diagnostic {
    let help = if is_reserved || matches!(name.kind, AsmTokenKind::Register(_)) {
        "that is the name of a register: put a prefix before it, such as `L_`"
    } else {
        "a label has only letters, digits, `_`, `.` and `$`, and does not start with a digit"
    };
    let message = format!("{} cannot be a label", quoted(name));
    Diagnostic::new(Code::BadLabel, name.span, message).help(help)
}

pub fn label_defined_twice(name: AsmToken, earlier: Span) -> Diagnostic {
    let message = format!("the label {} is defined twice", quoted(name));
    Diagnostic::new(Code::DuplicateLabel, name.span, message)
        .related(earlier, "the first time")
        .help("delete one, or give it another name")
}

pub fn undefined_label(label: AsmToken, similar: Option<&str>, target: Target) -> Diagnostic {
    if let Some(error) = misspelt_register(label, target) {
        return error;
    }
    let help = match similar {
        Some(similar) => format!("did you mean `{similar}`?"),
        None => format!("write `{}:` at the place that it stands for", shortened(label.text)),
    };
    let message = format!("the label {} is never defined", quoted(label));
    Diagnostic::new(Code::UndefinedLabel, label.span, message).help(help)
}

pub fn label_too_far(label: AsmToken, address: u32) -> Diagnostic {
    let help = if memory::DATA.contains(&address) {
        "the label is in `.data`: put `.text` before the code"
    } else {
        "a branch reaches 4 KiB, and `j` or `jal` 1 MiB: branch round a `j`, or use `call` or `tail`"
    };
    let message = format!("the label {} is too far away", quoted(label));
    Diagnostic::new(Code::OutOfRange, label.span, message).help(help)
}

// ---- Instructions ----

pub fn unknown_instruction(tokens: &[AsmToken], target: Target) -> Diagnostic {
    let first = tokens[0];
    if first.kind == AsmTokenKind::Invalid {
        return invalid_token(first);
    }
    let name = first.text.to_lowercase();
    let habit = HABITS.iter().find(|habit| habit.0 == target && habit.1 == name);
    let is_followed_by_code =
        tokens.get(1).is_some_and(|next| Mnemonic::named(next.text, target).is_some());
    let similar = most_similar(&name, Mnemonic::all(target).keys().copied());
    let help = if let Some((_, _, advice)) = habit {
        (*advice).to_owned()
    } else if Mnemonic::named(&name, target.other()).is_some() {
        format!("only {} has it", target.other())
    } else if let Some(similar) = similar.filter(|_| !is_followed_by_code && name.len() > 2) {
        format!("did you mean `{similar}`?")
    } else if first.kind == AsmTokenKind::Name && (tokens.len() == 1 || is_followed_by_code) {
        format!("if it is a label, write `{}:`", shortened(first.text))
    } else {
        "a line is an instruction, a label or a directive, and a comment starts with `#`".to_owned()
    };
    let message = format!("{} is not an instruction of {target}", quoted(first));
    Diagnostic::new(Code::UnknownInstruction, first.span, message).help(help)
}

pub fn instruction_in_data(name: AsmToken, target: Target) -> Diagnostic {
    let message = format!("{} ignores an instruction in `.data`", target.simulator());
    Diagnostic::new(Code::IgnoredLine, name.span, message).help("put `.text` before the code")
}

/// `tokens` start with the mnemonic.
pub fn bad_operands(mnemonic: Mnemonic, tokens: &[AsmToken], target: Target) -> Diagnostic {
    let name = tokens[0].text.to_lowercase();
    let operands = &tokens[1..tokens.len().min(12)];
    for &token in operands {
        if token.kind == AsmTokenKind::Invalid {
            return invalid_token(token);
        }
        if let Some(error) = misspelt_register(token, target) {
            return error;
        }
    }
    // Would it fit with another token in one place?
    let fits_with = |index: usize, kind: AsmTokenKind| {
        let mut changed = operands.to_vec();
        changed[index].kind = kind;
        Operands::parse(&changed)
            .is_some_and(|operands| mnemonic.expand(operands.list(), &mut Expansion::default()))
    };
    for (index, &token) in operands.iter().enumerate() {
        let fits_number = |value: i32| fits_with(index, AsmTokenKind::Number(value));
        let takes_register = fits_with(index, AsmTokenKind::Register(RegisterNumber(5)));
        match token.kind {
            AsmTokenKind::Number(_) if fits_number(1) => {
                return out_of_range(token, &name, fits_number);
            }
            AsmTokenKind::Number(_) if takes_register => {
                return constant_for_register(token, &name, target);
            }
            AsmTokenKind::Name if takes_register => {
                let message = format!("{} is not a register of {target}", quoted(token));
                return Diagnostic::new(Code::UnknownRegister, token.span, message)
                    .help(registers_of(target));
            }
            _ => {}
        }
    }
    let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
    let usage = format!("{name} {}", mnemonic.usage());
    Diagnostic::new(Code::BadOperands, span, format!("`{name}` does not take these operands"))
        .help(format!("it is written like `{}`", usage.trim_end()))
}

fn invalid_token(token: AsmToken) -> Diagnostic {
    let (message, help) = match token.text.as_bytes() {
        [b';', ..] | [b'/', b'/' | b'*', ..] | [.., b';'] => (
            "means nothing in assembly",
            "a line holds one instruction, and a comment starts with `#`",
        ),
        [b'"', ..] => ("is never closed", "end the string with `\"`"),
        [b'\'', ..] => ("is not a character", "write one like `'a'` or `'\\n'`"),
        [b'0'..=b'9' | b'+' | b'-', ..] => (
            "is not a 32-bit integer",
            "write one from -2147483648 to 2147483647, or in hexadecimal like `0xffffffff`",
        ),
        _ => ("means nothing in assembly", "an operand is a register, a number or a label"),
    };
    Diagnostic::new(Code::BadToken, token.span, format!("{} {message}", quoted(token))).help(help)
}

/// The error for a name that was surely meant as a register.
fn misspelt_register(token: AsmToken, target: Target) -> Option<Diagnostic> {
    if token.kind != AsmTokenKind::Name {
        return None;
    }
    let bare = token.text.trim_start_matches('$').to_lowercase();
    let meant = if target == Target::Mips { format!("${bare}") } else { bare.clone() };
    let help = if RegisterNumber::named(&meant, target).is_some() {
        format!("write `{meant}`")
    } else if token.text.starts_with('$') {
        registers_of(target).to_owned()
    } else {
        return None;
    };
    let message = format!("{} is not a register of {target}", quoted(token));
    Some(Diagnostic::new(Code::UnknownRegister, token.span, message).help(help))
}

fn registers_of(target: Target) -> &'static str {
    match target {
        Target::Mips => {
            "it has `$t0` to `$t9`, `$s0` to `$s7`, `$a0` to `$a3`, `$v0`, `$v1`, `$zero`, `$sp`, \
            `$fp`, `$gp` and `$ra`"
        }
        Target::RiscV => {
            "it has `t0` to `t6`, `s0` to `s11`, `a0` to `a7`, `zero`, `sp`, `fp`, `gp` and `ra`"
        }
    }
}

fn out_of_range(token: AsmToken, name: &str, fits: impl Fn(i32) -> bool) -> Diagnostic {
    let lowest = [-0x8_0000, -32768, -2048].into_iter().find(|&low| fits(low)).unwrap_or(0);
    let highest = [0xF_FFFF, 65535, 32767, 2047].into_iter().find(|&high| fits(high)).unwrap_or(31);
    let message =
        format!("{} is out of range: `{name}` takes {lowest} to {highest}", quoted(token));
    Diagnostic::new(Code::OutOfRange, token.span, message)
        .help("load a larger number into a register with `li`, and use that register")
}

fn constant_for_register(token: AsmToken, name: &str, target: Target) -> Diagnostic {
    let with_immediate = format!("{name}i");
    let help = if Mnemonic::named(&with_immediate, target).is_some() {
        format!("`{with_immediate}` takes a constant as its last operand")
    } else if name == "sub" {
        "add the negative instead, with `addi`".to_owned()
    } else if name == "mv" || name == "move" {
        "`li` loads a constant".to_owned()
    } else {
        "load the constant into a register first, with `li`".to_owned()
    };
    let message = format!("`{name}` needs a register here, not {}", quoted(token));
    Diagnostic::new(Code::BadOperands, token.span, message).help(help)
}

// ---- Directives ----

pub fn unknown_directive(name: AsmToken, target: Target) -> Diagnostic {
    let help = match (name.text.to_lowercase().as_str(), target) {
        (".asciiz", Target::RiscV) => "it defines nothing: write `.asciz`",
        (".asciz" | ".string", Target::Mips) => "it defines nothing: write `.asciiz`",
        (".global", Target::Mips) => "write `.globl`",
        (".equ", _) => "write `.eqv`",
        (".zero", _) => "it defines nothing: write `.space`",
        _ => "check its spelling, or delete it",
    };
    let message = format!("{} ignores the directive {}", target.simulator(), quoted(name));
    Diagnostic::new(Code::IgnoredLine, name.span, message).help(help)
}

pub fn bad_directive(name: AsmToken, example: &str) -> Diagnostic {
    let message = format!("{} does not take these operands", quoted(name));
    Diagnostic::new(Code::BadDirective, name.span, message)
        .help(format!("it is written like `{} {example}`", name.text))
}

pub fn alias_defined_twice(name: AsmToken, earlier: Span) -> Diagnostic {
    let message = format!("`.eqv` has already given {} another meaning", quoted(name));
    Diagnostic::new(Code::BadDirective, name.span, message)
        .related(earlier, "the first time")
        .help("delete one, or give it another name")
}

/// `rest` follows `.text:` or `.data:` on its line.
pub fn ignored_after_segment(name: AsmToken, rest: Span, target: Target) -> Diagnostic {
    let message =
        format!("{} ignores the rest of the line after {}", target.simulator(), quoted(name));
    Diagnostic::new(Code::IgnoredLine, rest, message).help("put it on a line of its own")
}

pub fn needless_section(name: AsmToken) -> Diagnostic {
    let message = format!("RARS does not take {} after `.section`", quoted(name));
    Diagnostic::new(Code::BadDirective, name.span, message).help("delete `.section`")
}

pub fn data_in_text(name: AsmToken) -> Diagnostic {
    let message = format!("{} cannot stand among the instructions", quoted(name));
    Diagnostic::new(Code::BadDirective, name.span, message)
        .help("put `.data` before the data, and `.text` after it")
}

pub fn bad_value(token: AsmToken, wanted: &str) -> Diagnostic {
    if token.kind == AsmTokenKind::Invalid {
        return invalid_token(token);
    }
    Diagnostic::new(Code::BadDirective, token.span, format!("{} cannot stand here", quoted(token)))
        .help(format!("the directive needs {wanted}"))
}

pub fn value_is_cut(token: AsmToken, size: u32) -> Diagnostic {
    let message = format!("{} does not fit in {}", quoted(token), counted(size as usize, "byte"));
    let help = if size < 4 {
        "only its low bits are kept; `.word` holds 32"
    } else {
        "only its low 32 bits are kept"
    };
    Diagnostic::new(Code::ConstantWraps, token.span, message).help(help)
}

pub fn dword_is_misread(token: AsmToken, value: i64) -> Diagnostic {
    let message = format!("RARS reads {} as a 32-bit number, {value}", quoted(token));
    Diagnostic::new(Code::ConstantWraps, token.span, message)
        .help("write it in hexadecimal, with all 16 digits")
}

pub fn segment_is_full(segment: &str, span: Span) -> Diagnostic {
    let message = format!("this is outside the memory for {segment}");
    Diagnostic::new(Code::OutOfRange, span, message)
        .help("MARS and RARS have 4 MiB for the code, and 4 MiB from 0x10000000 for the data")
}
