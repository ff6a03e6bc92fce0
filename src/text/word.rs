//! Short texts that are copied in one machine instruction.

use super::{Piece, Text};

/// At most 8 bytes, such as a register's name.
#[derive(Clone, Copy)]
pub struct Word {
    bytes: [u8; 8],
    len: u8,
}

impl Word {
    pub const fn new(text: &str) -> Self {
        let mut bytes = [0; 8];
        bytes.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
        Self { bytes, len: text.len() as u8 }
    }

    pub const fn all<const N: usize>(texts: [&str; N]) -> [Self; N] {
        let mut words = [Self::new(""); N];
        let mut index = 0;
        while index < N {
            words[index] = Self::new(texts[index]);
            index += 1;
        }
        words
    }
}

impl Piece for Word {
    #[inline(always)]
    fn put_in(self, text: &mut Text) {
        text.push_padded(&self.bytes, self.len.into());
    }
}

/// The numbers below 1000, without leading zeros and with them.
static SMALL_NUMBERS: [Word; 1000] = numbers(1);
static THREE_DIGITS: [Word; 1000] = numbers(3);

const fn numbers(fewest_digits: u32) -> [Word; 1000] {
    let mut words = [Word::new(""); 1000];
    let mut number = 0;
    while number < words.len() {
        let word = &mut words[number];
        let mut power = 100;
        while power > 0 {
            if number >= power || power < 10_usize.pow(fewest_digits) {
                word.bytes[word.len as usize] = b'0' + (number / power % 10) as u8;
                word.len += 1;
            }
            power /= 10;
        }
        number += 1;
    }
    words
}

#[inline]
pub fn put_number(number: u32, text: &mut Text) {
    if number < 1000 {
        SMALL_NUMBERS[number as usize].put_in(text);
    } else {
        put_large_number(number, text);
    }
}

#[inline]
fn put_large_number(number: u32, text: &mut Text) {
    let thousands = number / 1000;
    if thousands < 1000 {
        SMALL_NUMBERS[thousands as usize].put_in(text);
    } else {
        put_huge_number(thousands, text);
    }
    THREE_DIGITS[number as usize % 1000].put_in(text);
}

#[cold]
fn put_huge_number(number: u32, text: &mut Text) {
    text.push_str(&number.to_string());
}
