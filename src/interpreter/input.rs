//! What `input` reads: one word between white space, which must be a 32-bit integer.
//! `c/runtime.rs` has the same rules in C.

use std::io::{BufRead, Read};

use super::fault::Fault;

/// Enough of a bad word to recognise it by.
const MOST_KEPT: usize = 41;

pub fn read_integer(input: &mut dyn BufRead) -> Result<i32, Fault> {
    let is_space = |byte: u8| matches!(byte, b' ' | b'\t'..=b'\r');
    let mut word = Vec::new();
    // Once it is too large or has a wrong character, `None`.
    let mut magnitude = Some(0_i64);
    for byte in input.bytes() {
        let byte = byte.map_err(|error| Fault::Unreadable(error.to_string()))?;
        match byte {
            _ if is_space(byte) && word.is_empty() => continue,
            _ if is_space(byte) || magnitude.is_none() && word.len() == MOST_KEPT => break,
            b'+' | b'-' if word.is_empty() => {}
            b'0'..=b'9' => {
                magnitude = magnitude
                    .map(|sum| sum * 10 + i64::from(byte - b'0'))
                    .filter(|&sum| sum <= 1 << 31)
            }
            _ => magnitude = None,
        }
        word.extend((word.len() < MOST_KEPT).then_some(byte));
    }
    let value = match word[..] {
        [] => return Err(Fault::NoInput),
        [b'+' | b'-'] => None,
        [b'-', ..] => magnitude.map(|magnitude| -magnitude),
        _ => magnitude,
    };
    value
        .and_then(|value| value.try_into().ok())
        .ok_or_else(|| Fault::NotAnInteger(String::from_utf8_lossy(&word).into_owned()))
}
