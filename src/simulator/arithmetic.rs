//! The operations of the two machines that Rust has no single operator for.

use super::instruction::{Sign, Wide};

/// RISC-V does not stop on a divisor of 0. The quotient is then -1.
pub fn quotient(a: i32, b: i32, sign: Sign) -> i32 {
    match sign {
        _ if b == 0 => -1,
        Sign::Signed => a.wrapping_div(b),
        Sign::Unsigned => (a as u32 / b as u32) as i32,
    }
}

pub fn remainder(a: i32, b: i32, sign: Sign) -> i32 {
    match sign {
        _ if b == 0 => a,
        Sign::Signed => a.wrapping_rem(b),
        Sign::Unsigned => (a as u32 % b as u32) as i32,
    }
}

/// The upper 32 bits of a product.
pub fn high_half(a: i32, a_sign: Sign, b: i32, b_sign: Sign) -> i32 {
    (widened(a, a_sign).wrapping_mul(widened(b, b_sign)) >> 32) as i32
}

/// What MIPS puts in `HI` and `LO`, as one number. `old` is what they held.
pub fn wide_result(wide: Wide, sign: Sign, a: i32, b: i32, old: i64) -> i64 {
    let product = widened(a, sign).wrapping_mul(widened(b, sign));
    match wide {
        Wide::Multiply => product,
        Wide::MultiplyAndAdd => old.wrapping_add(product),
        Wide::MultiplyAndSubtract => old.wrapping_sub(product),
        Wide::Divide if b == 0 => old,
        Wide::Divide => pair(remainder(a, b, sign), quotient(a, b, sign)),
    }
}

pub fn pair(high: i32, low: i32) -> i64 {
    i64::from(high) << 32 | widened(low, Sign::Unsigned)
}

fn widened(value: i32, sign: Sign) -> i64 {
    match sign {
        Sign::Signed => i64::from(value),
        Sign::Unsigned => i64::from(value as u32),
    }
}
