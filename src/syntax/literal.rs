//! The value of a constant, and each language's limit on it.

use super::messages;
use crate::diagnostics::Diagnostics;
use crate::language::Language;
use crate::source::Span;

pub fn value(
    language: Language,
    is_negative: bool,
    digits: &str,
    span: Span,
    diagnostics: &mut Diagnostics,
) -> i32 {
    let magnitude = digits.parse::<u32>().ok().map(i64::from);
    let exact = magnitude.map(|magnitude| if is_negative { -magnitude } else { magnitude });
    let allowed =
        exact.filter(|&exact| language == Language::Cimple || i16::try_from(exact).is_ok());
    let Some(exact) = allowed else {
        diagnostics.push(messages::constant_too_large(span, language));
        // Not 0, which would bring a warning if this is a divisor.
        return 1;
    };
    let wrapped = exact as i32;
    if i64::from(wrapped) != exact {
        diagnostics.push(messages::constant_wraps(span, exact, wrapped));
    }
    wrapped
}
