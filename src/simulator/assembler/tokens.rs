//! Cuts a line of assembly into tokens. As in MARS and RARS, a comma is only a blank.

use crate::codegen::Target;
use crate::simulator::instruction::RegisterNumber;
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct AsmToken<'s> {
    pub kind: AsmTokenKind,
    pub text: &'s str,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AsmTokenKind {
    /// A mnemonic, a directive or a label.
    Name,
    Register(RegisterNumber),
    Number(i32),
    String,
    /// `%hi` and `%lo`.
    High,
    Low,
    Colon,
    Open,
    Close,
    Plus,
    Minus,
    Invalid,
}

impl AsmToken<'_> {
    /// Whether a sign after it is an operator, as in `table+4`.
    pub fn is_label(&self) -> bool {
        self.kind == AsmTokenKind::Name && !self.text.starts_with('.')
    }
}

/// The tokens of the line that starts at `start` in its file.
pub fn tokens(line: &str, start: usize, target: Target) -> impl Iterator<Item = AsmToken<'_>> {
    let mut rest = line;
    let mut follows_label = false;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches([' ', '\t', ',']);
        let length = token_length(rest, follows_label)?;
        let text = &rest[..length];
        let offset = start + line.len() - rest.len();
        rest = &rest[length..];
        let span = Span::new(offset, offset + length);
        let token = AsmToken { kind: kind_of(text, target), text, span };
        follows_label = token.is_label();
        Some(token)
    })
}

/// `None` at a comment, or at the end of the line.
fn token_length(rest: &str, follows_label: bool) -> Option<usize> {
    let word_end = |from: usize| {
        let is_end = |byte: &u8| b" \t,#:()+-\"'".contains(byte);
        from + rest.as_bytes()[from..].iter().position(is_end).unwrap_or(rest.len() - from)
    };
    Some(match *rest.as_bytes() {
        [] | [b'#', ..] => return None,
        [quote @ (b'"' | b'\''), ..] => quoted_length(rest, quote).unwrap_or(rest.len()),
        // After a label, a sign is an operator, as in `table+4`.
        [b'+' | b'-', b'0'..=b'9', ..] if !follows_label => word_end(1),
        [b':' | b'(' | b')' | b'+' | b'-', ..] => 1,
        _ => word_end(0),
    })
}

fn quoted_length(text: &str, quote: u8) -> Option<usize> {
    let mut is_escaped = false;
    for (index, byte) in text.bytes().enumerate().skip(1) {
        if byte == quote && !is_escaped {
            return Some(index + 1);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}

pub fn kind_of(text: &str, target: Target) -> AsmTokenKind {
    match text.as_bytes()[0] {
        b':' => AsmTokenKind::Colon,
        b'(' => AsmTokenKind::Open,
        b')' => AsmTokenKind::Close,
        b'+' if text.len() == 1 => AsmTokenKind::Plus,
        b'-' if text.len() == 1 => AsmTokenKind::Minus,
        b'0'..=b'9' | b'+' | b'-' => {
            number(text, target).map_or(AsmTokenKind::Invalid, AsmTokenKind::Number)
        }
        b'\'' => character(text).map_or(AsmTokenKind::Invalid, AsmTokenKind::Number),
        // MARS lets the end of the line close a string.
        b'"' if target == Target::Mips || quoted_length(text, b'"').is_some() => {
            AsmTokenKind::String
        }
        b'%' if text == "%hi" && target == Target::RiscV => AsmTokenKind::High,
        b'%' if text == "%lo" && target == Target::RiscV => AsmTokenKind::Low,
        _ if let Some(register) = RegisterNumber::named(text, target) => {
            AsmTokenKind::Register(register)
        }
        _ if text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '.' | '$')) => {
            AsmTokenKind::Name
        }
        _ => AsmTokenKind::Invalid,
    }
}

/// Decimal, hexadecimal after `0x`, or octal after `0`.
fn digits_and_radix(unsigned: &str) -> (&str, u32) {
    match unsigned.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&unsigned[2..], 16),
        [b'0', _, ..] => (unsigned, 8),
        _ => (unsigned, 10),
    }
}

/// The value of a number that fits in 64 bits. Only the data of RARS may have one past 32.
pub fn long_number(text: &str) -> Option<i64> {
    let (digits, radix) = digits_and_radix(text.trim_start_matches(['+', '-']));
    let magnitude = u64::from_str_radix(digits, radix).ok()?;
    if text.starts_with('-') {
        0_i64.checked_sub_unsigned(magnitude)
    } else if radix == 16 {
        Some(magnitude as i64)
    } else {
        i64::try_from(magnitude).ok()
    }
}

/// The value of a number as MARS or RARS reads it into 32 bits.
fn number(text: &str, target: Target) -> Option<i32> {
    let unsigned = text.trim_start_matches(['+', '-']);
    let is_signed = unsigned.len() < text.len();
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let (digits, radix) = digits_and_radix(unsigned);
    if let Ok(magnitude) = u32::from_str_radix(digits, radix) {
        if let Ok(value) = i32::try_from(sign * i64::from(magnitude)) {
            return Some(value);
        }
        let may_set_top_bit = if target == Target::RiscV { digits.len() <= 8 } else { !is_signed };
        if radix == 16 && may_set_top_bit {
            return Some((magnitude as i32).wrapping_mul(sign as i32));
        }
    }
    // Both let a decimal number that is too large wrap round. RARS does so only for up to ten
    // digits, and only if the result is not negative.
    let mut wrapped: i32 = 0;
    for c in unsigned.chars() {
        wrapped = wrapped.wrapping_mul(10).wrapping_add(c.to_digit(10)? as i32);
    }
    match target {
        Target::Mips if !is_signed => Some(wrapped),
        Target::RiscV if radix == 10 && digits.len() <= 10 && wrapped >= 0 => {
            Some(wrapped * sign as i32)
        }
        _ => None,
    }
}

/// The code of `'a'`, `'\n'` or `'\101'`.
fn character(text: &str) -> Option<i32> {
    let inside: Vec<char> = text[1..].strip_suffix('\'')?.chars().collect();
    match inside[..] {
        ['\\', letter] => Some(escaped(letter)? as i32),
        ['\\', _, _, _] => u8::from_str_radix(&text[2..text.len() - 1], 8).ok().map(i32::from),
        [c] => Some(c as i32),
        _ => None,
    }
}

/// What a backslash and this letter stand for.
fn escaped(letter: char) -> Option<char> {
    match letter {
        'n' => Some('\n'),
        't' => Some('\t'),
        'r' => Some('\r'),
        'b' => Some('\x08'),
        'f' => Some('\x0C'),
        '0' => Some('\0'),
        '\\' | '\'' | '"' => Some(letter),
        _ => None,
    }
}

/// The characters of a string token.
pub fn unquoted(text: &str, target: Target) -> String {
    let mut inside = text[1..].chars();
    inside.next_back();
    let mut string = String::new();
    while let Some(c) = inside.next() {
        if c != '\\' {
            string.push(c);
        } else if target == Target::RiscV
            && let Some(digits) = inside.as_str().strip_prefix('u').and_then(|rest| rest.get(..4))
            && let Ok(code) = u32::from_str_radix(digits, 16)
        {
            string.push(char::from_u32(code).unwrap_or('?'));
            inside.nth(4);
        } else if let Some(letter) = inside.next() {
            string.push(escaped(letter).unwrap_or(letter));
        }
    }
    string
}
