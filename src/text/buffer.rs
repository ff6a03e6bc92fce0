//! The buffer that `put!` writes to.

use std::io::{self, Write};

/// Text that is passed on to a writer a part at a time.
pub struct Text {
    earlier: Vec<u8>,
    /// The latest `len` bytes. Its size is fixed, so one comparison shows that a word fits.
    latest: [u8; LATEST],
    len: usize,
}

const LATEST: usize = 1024;

/// With fewer bytes than this, a write is not worth its cost.
const WORTH_A_WRITE: usize = 1 << 18;

impl Default for Text {
    fn default() -> Self {
        Self { earlier: Vec::new(), latest: [0; LATEST], len: 0 }
    }
}

impl Text {
    #[inline(always)]
    pub fn push_str(&mut self, text: &str) {
        if text.len() > LATEST {
            self.move_latest_to_earlier();
            self.earlier.extend_from_slice(text.as_bytes());
        } else if !text.is_empty() {
            self.push_padded(text.as_bytes(), text.len());
        }
    }

    /// Keeps the first `count` of `bytes`. The rest are padding, which the next push writes over.
    #[inline(always)]
    pub(super) fn push_padded(&mut self, bytes: &[u8], count: usize) {
        let mut at = self.len;
        if at > LATEST - bytes.len() {
            self.move_latest_to_earlier();
            at = 0;
        }
        self.latest[at..][..bytes.len()].copy_from_slice(bytes);
        self.len = at + count;
    }

    #[cold]
    fn move_latest_to_earlier(&mut self) {
        self.earlier.extend_from_slice(&self.latest[..self.len]);
        self.len = 0;
    }

    /// Passes the text on, if there is a lot of it.
    #[inline]
    pub fn flush_if_long(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.earlier.len() < WORTH_A_WRITE { Ok(()) } else { self.flush(out) }
    }

    /// Passes all the text on.
    pub fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.move_latest_to_earlier();
        out.write_all(&self.earlier)?;
        self.earlier.clear();
        Ok(())
    }

    /// Returns the text, and starts afresh.
    pub fn take(&mut self) -> String {
        self.move_latest_to_earlier();
        let text = String::from_utf8_lossy(&self.earlier).into_owned();
        self.earlier.clear();
        text
    }
}
