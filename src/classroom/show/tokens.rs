//! `show tokens`: each token's position, kind and text.

use std::io::{self, Write};

use crate::source::escape::{for_terminal, shortened};
use crate::source::{Position, Source};
use crate::syntax::known::Kind;
use crate::syntax::lexer::{Lexer, Terminal};

/// Returns whether all of the text is made of tokens.
pub fn write(source: &Source, lexer: &Lexer, out: &mut dyn Write) -> io::Result<bool> {
    let mut positions = Positions::new(source);
    let mut is_clean = true;
    for token in lexer.tokens(source.text()) {
        let written = &source.text()[token.span.range()];
        let kind = category(lexer, token.terminal);
        let mut text = for_terminal(written);
        if matches!(lexer.kind(token.terminal), Kind::Stray | Kind::OpenComment) {
            is_clean = false;
            text = for_terminal(&shortened(written.lines().next().unwrap_or("")));
        }
        writeln!(out, "{:8} {kind:8} {text}", positions.at(token.span.start))?;
    }
    Ok(is_clean)
}

/// `keyword`, `symbol`, or the terminal's own name.
pub fn category(lexer: &Lexer, terminal: Terminal) -> &'static str {
    if lexer.keyword(terminal).is_some() {
        "keyword"
    } else if lexer.spelling(terminal).is_some() {
        "symbol"
    } else {
        lexer.name(terminal)
    }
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
            if c == '\n' {
                *line += 1;
                *column = 1;
            } else {
                *column += 1;
            }
        }
        self.offset = offset as usize;
        format!("{line}:{column}")
    }
}
