//! Makes edits in the bytes of a file, so that everything else in it stays exactly as it was: its
//! encoding, its byte order mark and its line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::diagnostics::Patch;
use crate::source::decode::{decode, encoding_of};

/// `patch` is of the decoded text. `None` if the result would not decode to the patched text, as
/// when the file has bytes that its encoding does not allow.
pub fn patch_bytes(bytes: &[u8], text: &str, patch: &Patch) -> Option<Vec<u8>> {
    let encoding = encoding_of(bytes);
    let raw = encoding.decode_without_bom_handling(bytes).0;
    let line_end = first_line_end(&raw);
    let mut cursor = Cursor { encoding, rest: &raw, in_bytes: 0, in_text: 0 };
    while cursor.rest.starts_with('\u{FEFF}') {
        cursor.pass("\u{FEFF}".len());
    }

    let mut patched = Vec::new();
    let mut copied = 0;
    for edit in patch.edits() {
        patched.extend(bytes.get(copied..cursor.advance_to(edit.span.start)?)?);
        patched.extend(encode(&edit.text.replace('\n', line_end), encoding));
        copied = cursor.advance_to(edit.span.end)?;
    }
    patched.extend(bytes.get(copied..)?);
    let is_right = decode(patched.clone()).ok()? == patch.apply(text);
    is_right.then_some(patched)
}

/// Each of these is one `\n` in the decoded text.
const LINE_ENDS: [&str; 4] = ["\r\r\n", "\r\n", "\r", "\n"];

fn line_end_at_start(text: &str) -> Option<&'static str> {
    LINE_ENDS.into_iter().find(|&line_end| text.starts_with(line_end))
}

fn first_line_end(raw: &str) -> &'static str {
    let first = raw.find(['\r', '\n']).unwrap_or(raw.len());
    line_end_at_start(&raw[first..]).unwrap_or("\n")
}

/// One place, as an offset in the bytes and as one in the decoded text.
struct Cursor<'a> {
    encoding: &'static Encoding,
    /// The file's characters from there on, with their own line ends.
    rest: &'a str,
    in_bytes: usize,
    in_text: usize,
}

impl Cursor<'_> {
    /// Returns the offset in the bytes.
    fn advance_to(&mut self, offset_in_text: u32) -> Option<usize> {
        while self.in_text < offset_in_text as usize {
            if let Some(line_end) = line_end_at_start(self.rest) {
                self.pass(line_end.len());
                self.in_text += 1;
            } else {
                let length = self.rest.chars().next()?.len_utf8();
                self.pass(length);
                self.in_text += length;
            }
        }
        Some(self.in_bytes)
    }

    fn pass(&mut self, length: usize) {
        let (passed, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.in_bytes += if self.encoding == UTF_8 {
            length
        } else if self.encoding.is_single_byte() {
            passed.chars().count()
        } else {
            2 * passed.encode_utf16().count()
        };
    }
}

fn encode(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    if encoding == UTF_16LE {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    } else if encoding == UTF_16BE {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    } else {
        encoding.encode(text).0.into_owned()
    }
}
