//! The value of a constant, and each language's limit on it.

use std::num::{IntErrorKind, ParseIntError};

use super::messages;
use crate::diagnostics::Diagnostics;
use crate::language::Language;
use crate::source::Span;

/// What a faulty constant counts as. A 0 would bring a second message, if it is a divisor.
const AFTER_ERROR: i32 = 1;

pub fn value(
    language: Language,
    is_negative: bool,
    digits: &str,
    span: Span,
    diagnostics: &mut Diagnostics,
) -> i32 {
    let exact = match magnitude(digits) {
        Ok(magnitude) if is_negative => -i64::from(magnitude),
        Ok(magnitude) => i64::from(magnitude),
        Err(error) => {
            diagnostics.push(match error.kind() {
                IntErrorKind::PosOverflow => messages::constant_too_large(span, language),
                _ => messages::unreadable_constant(digits, span),
            });
            return AFTER_ERROR;
        }
    };
    if !language.header().constants.contains(&exact) {
        diagnostics.push(messages::constant_too_large(span, language));
        return AFTER_ERROR;
    }
    let wrapped = exact as i32;
    if i64::from(wrapped) != exact {
        diagnostics.push(messages::constant_wraps(span, exact, wrapped));
    }
    wrapped
}

/// The course's lexer gives only decimal digits. The other forms are for a changed grammar.
fn magnitude(digits: &str) -> Result<u32, ParseIntError> {
    if let Ok(decimal) = digits.parse() {
        return Ok(decimal);
    }
    let digits = digits.replace('_', "").to_lowercase();
    for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
        if let Some(rest) = digits.strip_prefix(prefix) {
            return u32::from_str_radix(rest, radix);
        }
    }
    digits.parse()
}
