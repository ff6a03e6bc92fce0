//! What the editor draws on the text: the colours of the tokens, and the messages.

use super::help::in_the_pages_terms;
use super::protocol::{Colour, Edit, Fix, Message, Range};
use crate::diagnostics::{Certainty, Diagnostic, Diagnostics, Severity};
use crate::source::{Source, Span};
use crate::syntax::known::Kind;
use crate::syntax::lexer::{Lexer, Terminal};

/// JavaScript counts a text in UTF-16 units, and we count it in bytes.
pub struct Offsets(Vec<u32>);

impl Offsets {
    pub fn new(source: &Source) -> Self {
        let mut units = Vec::new();
        let mut count = 0;
        for c in source.text().chars() {
            units.extend(std::iter::repeat_n(count, c.len_utf8()));
            count += c.len_utf16() as u32;
        }
        units.push(count);
        Self(units)
    }

    pub fn range(&self, span: Span) -> Range {
        Range { from: self.0[span.start as usize], to: self.0[span.end as usize] }
    }
}

/// Plain names have no colour.
pub fn colours(source: &Source, lexer: &Lexer) -> Vec<(u32, u32, Colour)> {
    let offsets = Offsets::new(source);
    let mut colours = Vec::new();
    for piece in lexer.pieces(source.text()) {
        let colour = match lexer.kind(piece.terminal) {
            Kind::Name | Kind::Stray => continue,
            Kind::Integer => Colour::Number,
            Kind::OpenComment => Colour::Comment,
            _ if lexer.keyword(piece.terminal).is_some() => Colour::Keyword,
            _ if piece.terminal != Terminal::SKIPPED => Colour::Symbol,
            _ if source.text()[piece.span.range()].trim().is_empty() => continue,
            _ => Colour::Comment,
        };
        let Range { from, to } = offsets.range(piece.span);
        colours.push((from, to, colour));
    }
    colours
}

pub fn messages(diagnostics: &Diagnostics, source: &Source) -> Vec<Message> {
    let shown = diagnostics.shown();
    if shown.is_empty() {
        return Vec::new();
    }
    let offsets = Offsets::new(source);
    shown.into_iter().map(|said| message(said, source, &offsets)).collect()
}

fn message(said: &Diagnostic, source: &Source, offsets: &Offsets) -> Message {
    let mut fix = None;
    // Of several fixes that are as likely, none gets a button.
    if let [only] = &said.fixes[..] {
        let mut edits = Vec::new();
        for edit in &only.edits {
            let Range { from, to } = offsets.range(edit.span);
            edits.push(Edit { from, to, insert: edit.text.clone() });
        }
        fix = Some(Fix { is_certain: only.certainty == Certainty::Certain, edits });
    }
    let mut notes = Vec::new();
    if let Some(related) = &said.related {
        notes.push(format!("line {}: {}", source.line_of(related.span.start), related.text));
    }
    notes.extend(said.help.iter().flat_map(|help| help.lines()).map(in_the_pages_terms));
    notes.extend(said.notes().iter().map(|note| note.short(source)));
    Message {
        range: offsets.range(said.place.span),
        line: source.line_of(said.place.span.start),
        is_error: said.severity == Severity::Error,
        code: said.code.name().to_owned(),
        text: said.message.clone(),
        notes,
        fix,
    }
}
