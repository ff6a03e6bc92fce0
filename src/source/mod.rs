//! A source file as text, and places in it.

pub(crate) mod decode;
pub(crate) mod escape;
mod span;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use decode::SavedAs;
pub use decode::{DecodeError, decode_output};
pub(crate) use span::Span;

/// A decoded source file. Every line of it ends in `\n` alone.
pub struct Source {
    name: String,
    text: String,
    saved_as: SavedAs,
    line_starts: OnceLock<Vec<u32>>,
}

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

impl Source {
    /// The size of the largest file that [`Source::decode`] takes.
    pub const MAX_BYTES: usize = 64 << 20;

    /// Decodes UTF-8, UTF-16, Windows-1253 or ISO-8859-7, with any line endings.
    /// Messages call the file `name`.
    pub fn decode(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self, DecodeError> {
        let bytes = bytes.into();
        let saved_as = SavedAs::of(&bytes);
        Ok(Self { saved_as, ..Self::new(name, decode::decode(bytes)?) })
    }

    pub(crate) fn new(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), text, saved_as: SavedAs::Plain, line_starts: OnceLock::new() }
    }

    pub(crate) fn saved_as(&self) -> SavedAs {
        self.saved_as
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_breaks =
                memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at as u32 + 1);
            std::iter::once(0).chain(after_breaks).collect()
        })
    }

    pub(crate) fn line_count(&self) -> u32 {
        self.line_starts().len() as u32
    }

    pub(crate) fn line_of(&self, offset: u32) -> u32 {
        self.line_starts().partition_point(|&start| start <= offset) as u32
    }

    /// The line's text, without its `\n`.
    pub(crate) fn line_span(&self, line: u32) -> Span {
        let starts = self.line_starts();
        let end = starts.get(line as usize).map_or(self.text.len() as u32, |next| next - 1);
        Span { start: starts[line as usize - 1], end }
    }

    pub(crate) fn line(&self, line: u32) -> &str {
        &self.text[self.line_span(line).range()]
    }

    /// The white space at the start of the line that `offset` is on.
    pub(crate) fn margin_at(&self, offset: u32) -> &str {
        let line = self.line(self.line_of(offset));
        &line[..line.len() - line.trim_start().len()]
    }

    pub(crate) fn position(&self, offset: u32) -> Position {
        let line = self.line_of(offset);
        let before = &self.text[self.line_span(line).start as usize..offset as usize];
        Position { line, column: before.chars().count() as u32 + 1 }
    }
}

/// How far the white space at the start of `line` reaches. A tab counts as four spaces.
pub(crate) fn margin_width(line: &str) -> u32 {
    let margin = line.chars().take_while(|c| c.is_whitespace());
    margin.map(|c| if c == '\t' { 4 } else { 1 }).sum()
}

/// Finds the lines of offsets that mostly come in order, without a search for each.
pub(crate) struct LineCursor<'a> {
    line_starts: &'a [u32],
    /// The line of the last offset, or 0 before the first.
    line: usize,
    /// The offsets on that line.
    offsets: Range<u32>,
}

impl<'a> LineCursor<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { line_starts: source.line_starts(), line: 0, offsets: 0..0 }
    }

    /// The line of `offset`, unless the last call was on the same line.
    #[inline]
    pub fn enter(&mut self, offset: u32) -> Option<u32> {
        if self.offsets.contains(&offset) {
            return None;
        }
        self.line = self.line_of(offset);
        let end = self.line_starts.get(self.line).copied().unwrap_or(u32::MAX);
        self.offsets = self.line_starts[self.line - 1]..end;
        Some(self.line as u32)
    }

    /// It searches the lines nearby if the offset is among them, and else all of them.
    fn line_of(&self, offset: u32) -> usize {
        const NEARBY: usize = 16;
        let starts = self.line_starts;
        let mut first = self.line.saturating_sub(NEARBY);
        let mut end = starts.len().min(self.line + NEARBY);
        if offset < starts[first] || starts.get(end).is_some_and(|&next| next <= offset) {
            first = 0;
            end = starts.len();
        }
        first + starts[first..end].partition_point(|&start| start <= offset)
    }
}
