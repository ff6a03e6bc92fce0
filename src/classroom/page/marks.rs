//! What the editor draws on the text: the colours of the tokens, and the messages.

use serde_json::{Value, json};

use crate::diagnostics::{Diagnostic, Diagnostics};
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

    pub fn range(&self, span: Span) -> Value {
        json!({ "from": self.0[span.start as usize], "to": self.0[span.end as usize] })
    }
}

/// Each is `[from, to, class]`. Plain names have no colour.
pub fn colours(source: &Source, lexer: &Lexer, offsets: &Offsets) -> Value {
    let mut colours = Vec::new();
    for piece in lexer.pieces(source.text()) {
        let class = match lexer.kind(piece.terminal) {
            Kind::Name | Kind::Stray => continue,
            Kind::Integer => "number",
            Kind::OpenComment => "comment",
            _ if lexer.keyword(piece.terminal).is_some() => "keyword",
            _ if piece.terminal != Terminal::SKIPPED => "symbol",
            _ if source.text()[piece.span.range()].trim().is_empty() => continue,
            _ => "comment",
        };
        let Span { start, end } = piece.span;
        colours.push(json!([offsets.0[start as usize], offsets.0[end as usize], class]));
    }
    colours.into()
}

pub fn messages(diagnostics: &Diagnostics, source: &Source, offsets: &Offsets) -> Value {
    diagnostics.shown().into_iter().map(|said| message(said, source, offsets)).collect()
}

fn message(said: &Diagnostic, source: &Source, offsets: &Offsets) -> Value {
    let mut fixes = Vec::new();
    // Of several fixes that are as likely, none gets a button.
    if let [fix] = &said.fixes[..] {
        let mut edits = Vec::new();
        for edit in &fix.edits {
            let mut change = offsets.range(edit.span);
            change["insert"] = edit.text.as_str().into();
            edits.push(change);
        }
        fixes.push(json!({ "certainty": fix.certainty.name(), "edits": edits }));
    }
    let mut message = offsets.range(said.place.span);
    message["line"] = source.line_of(said.place.span.start).into();
    message["severity"] = said.severity.to_string().into();
    message["code"] = said.code.name().into();
    message["message"] = said.message.as_str().into();
    message["help"] = said.help.as_deref().into();
    message["fixes"] = fixes.into();
    message
}
