//! The grammars take look-alikes for some punctuation and for a space. This finds where they are.

use super::lexer::Lexer;
use super::messages;
use crate::diagnostics::{Diagnostics, Edit, Fix};
use crate::source::Span;

pub fn report(text: &str, lexer: &Lexer, diagnostics: &mut Diagnostics) {
    if text.is_ascii() {
        return;
    }
    for piece in lexer.pieces(text) {
        let written = &text[piece.span.range()];
        let plain = match lexer.spelling(piece.terminal) {
            Some(plain) if plain != written && lexer.keyword(piece.terminal).is_none() => plain,
            None if written.trim().is_empty() => " ",
            _ => continue,
        };
        let Some(pasted) = written.chars().find(|c| !c.is_ascii()) else { continue };
        // One message does for all the hard spaces between two tokens.
        let mut edits = Vec::new();
        for (offset, c) in written.char_indices().filter(|(_, c)| !c.is_ascii()) {
            let start = piece.span.start as usize + offset;
            edits.push(Edit::replace(Span::new(start, start + c.len_utf8()), plain));
        }
        if plain != " " {
            edits = vec![Edit::replace(piece.span, plain)];
        }
        let said = messages::pasted_character(edits[0].span, pasted, plain);
        diagnostics.push(said.fix(Fix::unrivalled(edits)));
    }
}
