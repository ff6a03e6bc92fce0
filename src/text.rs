//! An output buffer for listings of millions of lines, where `write!` would be most of the time.

use std::io::{self, Write};

/// Text that is passed on to a writer a piece at a time.
pub struct Text {
    earlier: Vec<u8>,
    /// The latest `len` bytes. Its size is fixed, so one comparison shows that a word fits.
    latest: [u8; LATEST],
    len: usize,
}

const LATEST: usize = 1024;

/// At most 8 bytes, such as a register's name.
#[derive(Clone, Copy)]
pub struct Word([u8; 8], u8);

/// The numbers below 1000, without leading zeros and with them.
static SMALL_NUMBERS: [Word; 1000] = numbers(1);
static THREE_DIGITS: [Word; 1000] = numbers(3);

const fn numbers(fewest_digits: u32) -> [Word; 1000] {
    let (mut words, mut number) = ([Word::new(""); 1000], 0);
    while number < words.len() {
        let (word, mut power) = (&mut words[number], 100);
        while power > 0 {
            if number >= power || power < 10_usize.pow(fewest_digits) {
                word.0[word.1 as usize] = b'0' + (number / power % 10) as u8;
                word.1 += 1;
            }
            power /= 10;
        }
        number += 1;
    }
    words
}

impl Word {
    pub const fn new(text: &str) -> Self {
        let mut bytes = [0; 8];
        bytes.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
        Self(bytes, text.len() as u8)
    }

    pub const fn all<const N: usize>(texts: [&str; N]) -> [Self; N] {
        let (mut words, mut index) = ([Self::new(""); N], 0);
        while index < N {
            words[index] = Self::new(texts[index]);
            index += 1;
        }
        words
    }
}

impl Default for Text {
    fn default() -> Self {
        Self { earlier: Vec::new(), latest: [0; LATEST], len: 0 }
    }
}

impl Text {
    /// Copies `bytes`, of which the first `count` are kept. The rest are padding, to be written over.
    #[inline(always)]
    fn put(&mut self, bytes: &[u8], count: usize) -> &mut Self {
        let mut at = self.len;
        if at > LATEST - bytes.len() {
            self.settle();
            at = 0;
        }
        self.latest[at..][..bytes.len()].copy_from_slice(bytes);
        self.len = at + count;
        self
    }

    #[cold]
    fn settle(&mut self) -> &mut Vec<u8> {
        self.earlier.extend_from_slice(&self.latest[..std::mem::take(&mut self.len)]);
        &mut self.earlier
    }

    #[inline(always)]
    pub fn str(&mut self, text: &str) -> &mut Self {
        if text.len() > LATEST {
            self.settle().extend_from_slice(text.as_bytes());
            return self;
        }
        self.put(text.as_bytes(), text.len())
    }

    #[inline(always)]
    pub fn word(&mut self, word: Word) -> &mut Self {
        self.put(&word.0, word.1.into())
    }

    #[inline]
    pub fn number(&mut self, number: impl Into<i64>) -> &mut Self {
        let number = number.into();
        if number < 0 {
            self.str("-");
        }
        match number.unsigned_abs() {
            small @ ..1000 => self.word(SMALL_NUMBERS[small as usize]),
            large => self.large_number(large),
        }
    }

    fn large_number(&mut self, number: u64) -> &mut Self {
        self.number((number / 1000) as i64).word(THREE_DIGITS[(number % 1000) as usize])
    }

    /// Passes the text on if there is enough of it for a write to be worth its cost.
    #[inline]
    pub fn drain_some(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.earlier.len() < 1 << 17 { Ok(()) } else { self.drain(out) }
    }

    pub fn drain(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self.settle()).map(|()| self.earlier.clear())
    }

    pub fn take(&mut self) -> String {
        String::from_utf8_lossy(&std::mem::take(self.settle())).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_writes_what_format_would() {
        let (mut text, mut expected) = (Text::default(), String::new());
        let edges = [100_007, 1_000_000, i32::MIN.into(), u32::MAX.into()];
        for number in (-1100..1100_i64).chain(edges) {
            let padding = "x".repeat(number.unsigned_abs() as usize % 2000);
            text.number(number).word(Word::new(", ")).str(&padding);
            expected += &format!("{number}, {padding}");
        }
        assert!(text.take() == expected);
    }
}
