//! An output buffer for listings of millions of lines, where `write!` would be most of the time.

use std::io::{self, Write};

/// Text that is passed on to a writer a piece at a time.
#[derive(Default)]
pub struct Text {
    /// Longer than `len`, so that a short word can be copied with its padding in one move.
    bytes: Vec<u8>,
    len: usize,
}

/// At most 8 bytes, such as a register's name.
#[derive(Clone, Copy)]
pub struct Word([u8; 8], u8);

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

impl Text {
    #[inline]
    fn room(&mut self, count: usize) -> &mut [u8] {
        if self.bytes.len() < self.len + count {
            self.grow(count);
        }
        &mut self.bytes[self.len..self.len + count]
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        self.bytes.resize(self.len + count + 4096, 0);
    }

    #[inline]
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.len += bytes.len();
        self
    }

    #[inline]
    pub fn str(&mut self, text: &str) -> &mut Self {
        self.bytes(text.as_bytes())
    }

    #[inline]
    pub fn word(&mut self, word: Word) -> &mut Self {
        self.room(8).copy_from_slice(&word.0);
        self.len += usize::from(word.1);
        self
    }

    #[inline]
    pub fn number(&mut self, number: impl Into<i64>) -> &mut Self {
        let number = number.into();
        if number < 0 {
            self.str("-");
        }
        let mut rest = number.unsigned_abs();
        let digits = rest.checked_ilog10().unwrap_or(0) as usize + 1;
        for digit in self.room(digits).iter_mut().rev() {
            *digit = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
        self.len += digits;
        self
    }

    /// Passes the text on if there is enough of it for a write to be worth its cost.
    #[inline]
    pub fn drain_some(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.len < 1 << 17 { Ok(()) } else { self.drain(out) }
    }

    pub fn drain(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.bytes[..std::mem::take(&mut self.len)])
    }

    pub fn take(&mut self) -> String {
        String::from_utf8_lossy(&self.bytes[..std::mem::take(&mut self.len)]).into_owned()
    }
}
