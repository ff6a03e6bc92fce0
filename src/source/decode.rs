//! From the bytes that an editor saved to text.

use std::fmt;

use encoding_rs::{Encoding, ISO_8859_7, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1253};

use super::Source;

/// Why some bytes are not a source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// There are more than [`Source::MAX_BYTES`].
    TooLarge,
    /// They are not text.
    Binary,
    /// They are text in UTF-32.
    Utf32,
}

/// What decoding has hidden about a file, and other tools may trip over.
#[derive(Clone, Copy)]
pub(crate) enum SavedAs {
    Plain,
    Utf8WithMark,
    Utf16,
}

impl SavedAs {
    pub(super) fn of(bytes: &[u8]) -> Self {
        match Encoding::for_bom(bytes) {
            Some((encoding, _)) if encoding == UTF_8 => Self::Utf8WithMark,
            None if unmarked_utf16(bytes).is_none() => Self::Plain,
            _ => Self::Utf16,
        }
    }
}

pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, DecodeError> {
    if bytes.len() > Source::MAX_BYTES {
        return Err(DecodeError::TooLarge);
    }
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(DecodeError::Utf32);
    }
    let encoding = encoding_of(&bytes);
    let mut text = if encoding == UTF_8 {
        // This way, a valid file is not copied.
        String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    } else {
        encoding.decode_without_bom_handling(&bytes).0.into_owned()
    };
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    // Some tools add a mark to a file that has one, and DOS editors end a file with Ctrl-Z.
    let trimmed = text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A');
    if trimmed.len() < text.len() {
        text = trimmed.to_owned();
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

pub(crate) fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        marked
    } else if let Some(utf16) = unmarked_utf16(bytes) {
        utf16
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        greek(bytes)
    }
}

/// What another program has printed or written. It is never refused, whatever its bytes.
pub fn decode_output(bytes: &[u8]) -> String {
    decode(bytes.to_vec()).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into_owned())
}

/// Programs are mostly ASCII, so in UTF-16 the zeros fall on one side of each pair of bytes.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.chunks_exact(2).take(4096);
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let is_mostly = |low: usize| {
        let ascii = pairs.clone().filter(|pair| is_text(pair[low]) && pair[1 - low] == 0).count();
        ascii > 1 && ascii * 8 > pairs.len()
    };
    if is_mostly(0) {
        Some(UTF_16LE)
    } else if is_mostly(1) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// The two Greek code pages differ in one letter, `Ά`, and only Windows uses 0x80 to 0x9F.
fn greek(bytes: &[u8]) -> &'static Encoding {
    let is_iso = bytes.contains(&0xB6) && !bytes.iter().any(|byte| (0x80..0xA0).contains(byte));
    if is_iso { ISO_8859_7 } else { WINDOWS_1253 }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => write!(f, "it is over the limit of {} MiB", Source::MAX_BYTES >> 20),
            Self::Binary => f.write_str("it is a binary file, not source text"),
            Self::Utf32 => f.write_str("it is saved as UTF-32; save it as UTF-8"),
        }
    }
}

impl std::error::Error for DecodeError {}
