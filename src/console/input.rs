//! What `input` reads: one word between white space, which must be a 32-bit integer.
//! `c/runtime.rs` has the same rules in C.

use super::Console;
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;
use crate::source::escape::shortened;

/// Enough of a bad word to recognise it by.
const MOST_KEPT: usize = 41;

#[derive(Debug)]
pub enum BadInput {
    Ended,
    NotAnInteger(String),
    Unreadable(String),
}

pub fn read_integer(console: &mut Console) -> Result<i32, BadInput> {
    let mut word = Vec::new();
    // `None` once the word is too large or has a wrong character.
    let mut magnitude = Some(0_i64);
    while let Some(byte) =
        console.read_byte().map_err(|error| BadInput::Unreadable(error.to_string()))?
    {
        let is_space = matches!(byte, b' ' | b'\t'..=b'\r');
        if is_space && word.is_empty() {
            continue;
        }
        let is_hopeless = magnitude.is_none() && word.len() == MOST_KEPT;
        if is_space || is_hopeless {
            break;
        }
        let is_sign = word.is_empty() && matches!(byte, b'+' | b'-');
        if !is_sign {
            magnitude = magnitude.and_then(|so_far| with_digit(so_far, byte));
        }
        if word.len() < MOST_KEPT {
            word.push(byte);
        }
    }
    let value = match word[..] {
        [] => return Err(BadInput::Ended),
        [b'+' | b'-'] => None,
        [b'-', ..] => magnitude.map(|magnitude| -magnitude),
        _ => magnitude,
    };
    match value.map(i32::try_from) {
        Some(Ok(value)) => Ok(value),
        _ => Err(BadInput::NotAnInteger(String::from_utf8_lossy(&word).into_owned())),
    }
}

fn with_digit(magnitude: i64, byte: u8) -> Option<i64> {
    let digit = char::from(byte).to_digit(10)?;
    Some(magnitude * 10 + i64::from(digit)).filter(|&longer| longer <= 1 << 31)
}

impl BadInput {
    /// `reader` names what wanted the number, as in "`input`".
    pub fn explain(&self, reader: &str, span: Span) -> Diagnostic {
        let error = |message: String| Diagnostic::new(Code::BadInput, span, message);
        match self {
            Self::Ended => error(format!("{reader} needs an integer, but the input has ended"))
                .help("give one number for each `input`"),
            Self::NotAnInteger(word) => {
                error(format!("{reader} needs a 32-bit integer, but read `{}`", shortened(word)))
                    .help("give a whole number between -2147483648 and 2147483647")
            }
            Self::Unreadable(cause) => {
                error(format!("{reader} cannot read: {cause}")).help("check what standard input is")
            }
        }
    }
}
