//! Turns a program's input into UTF-8. PowerShell pipes and saves text with a byte order mark, and
//! often in UTF-16.

use std::collections::VecDeque;
use std::io::{self, BufRead};

use encoding_rs::{Decoder, UTF_8, UTF_16LE};

#[derive(Default)]
pub struct InputDecoder {
    /// It is made when the first bytes come.
    decoder: Option<Decoder>,
    decoded: VecDeque<u8>,
    /// Whether the reader had more bytes at hand, after the last that was taken from it.
    is_reader_ahead: bool,
}

impl InputDecoder {
    /// Whether more input has already arrived, so that to read it needs no wait.
    pub fn has_more_at_hand(&self) -> bool {
        self.is_reader_ahead || !self.decoded.is_empty()
    }

    /// The next byte, or `None` at the end. It takes from `input` no more than it needs, so that a
    /// caller's reader is left at the right place.
    pub fn next_byte(&mut self, input: &mut dyn BufRead) -> io::Result<Option<u8>> {
        while self.decoded.is_empty() {
            let available = match input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            self.is_reader_ahead = available.len() > 1;
            let Some(&byte) = available.first() else { return Ok(None) };
            // A decoder follows a mark by itself. With no mark, a second byte of 0 shows UTF-16.
            let is_utf16 = available.get(1) == Some(&0);
            let decoder = self
                .decoder
                .get_or_insert_with(|| if is_utf16 { UTF_16LE } else { UTF_8 }.new_decoder());
            let mut buffer = [0; 16];
            let (_, _, length, _) = decoder.decode_to_utf8(&[byte], &mut buffer, false);
            input.consume(1);
            // Each file that is piped in may bring a mark of its own.
            if buffer[..length] != *"\u{FEFF}".as_bytes() {
                self.decoded.extend(&buffer[..length]);
            }
        }
        Ok(self.decoded.pop_front())
    }
}
