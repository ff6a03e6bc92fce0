//! `show tokens`: each token's position, kind and text.

use std::io::{self, Write};

use crate::source::escape::{for_terminal, shortened};
use crate::source::{Position, Source};
use crate::syntax::lexer::{Lexer, Terminal};

/// Returns whether all of the text is made of tokens.
pub fn write(source: &Source, lexer: &Lexer, out: &mut dyn Write) -> io::Result<bool> {
    let (mut positions, mut is_clean) = (Positions::new(source), true);
    for token in lexer.tokens(source.text()) {
        let written = &source.text()[token.span.range()];
        let kind = match lexer.spelling(token.kind) {
            _ if lexer.keyword(token.kind).is_some() => "keyword",
            Some(_) => "symbol",
            None => lexer.name(token.kind),
        };
        let is_error = token.kind == Terminal::STRAY || kind == "OPEN_COMMENT";
        is_clean &= !is_error;
        let text = for_terminal(&if is_error {
            shortened(written.lines().next().unwrap_or(""))
        } else {
            written.to_owned()
        });
        writeln!(out, "{:8} {kind:8} {text}", positions.at(token.span.start))?;
    }
    Ok(is_clean)
}

/// The positions of offsets that come in order. It never counts a long line twice.
pub struct Positions<'a> {
    text: &'a str,
    offset: usize,
    position: Position,
}

impl<'a> Positions<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { text: source.text(), offset: 0, position: Position { line: 1, column: 1 } }
    }

    /// As `LINE:COLUMN`.
    pub fn at(&mut self, offset: u32) -> String {
        let Position { line, column } = &mut self.position;
        for c in self.text[self.offset..offset as usize].chars() {
            (*line, *column) = if c == '\n' { (*line + 1, 1) } else { (*line, *column + 1) };
        }
        self.offset = offset as usize;
        format!("{line}:{column}")
    }
}
