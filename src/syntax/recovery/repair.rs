//! What a hint proposes. One repair gives both the parser's way past the error and the edit of the
//! text, so an edit is offered only after the parser has tried it.

use std::ops::Range;

use super::site::{Detour, Site};
use crate::diagnostics::{Certainty, Edit, Fix};
use crate::syntax::known::Kind;
use crate::syntax::lexer::Terminal;

pub struct Repair {
    /// In the order of the text.
    changes: Vec<TokenChange>,
    certainty: Certainty,
}

struct TokenChange {
    /// Offsets from the error. If there are none, the change adds something before `tokens.start`.
    tokens: Range<isize>,
    new: New,
}

enum New {
    Text(String),
    /// Text that is written right after the token before, not right before the next one.
    Suffix(String),
    /// Tokens that let the parse go on, but that the author did not mean. They give no edit.
    StandIns(Vec<Kind>),
}

impl Repair {
    fn new(tokens: Range<isize>, new: New) -> Self {
        Self { changes: vec![TokenChange { tokens, new }], certainty: Certainty::Possible }
    }

    pub fn replace(tokens: Range<isize>, text: impl Into<String>) -> Self {
        Self::new(tokens, New::Text(text.into()))
    }

    pub fn replace_one(token: isize, text: impl Into<String>) -> Self {
        Self::replace(token..token + 1, text)
    }

    pub fn delete(tokens: Range<isize>) -> Self {
        Self::replace(tokens, "")
    }

    pub fn delete_one(token: isize) -> Self {
        Self::delete(token..token + 1)
    }

    pub fn insert_before(token: isize, text: impl Into<String>) -> Self {
        Self::replace(token..token, text)
    }

    pub fn insert_after(token: isize, text: impl Into<String>) -> Self {
        Self::new(token + 1..token + 1, New::Suffix(text.into()))
    }

    /// Puts `open` and `close` round some tokens.
    pub fn surround(tokens: Range<isize>, open: &str, close: &str) -> Self {
        Self::insert_before(tokens.start, open).and(Self::insert_after(tokens.end - 1, close))
    }

    /// Reads `stand_ins` in place of some tokens, where no edit is known. `Kind::Mistake` stands
    /// for anything, as it does in the grammar.
    pub fn pass_over(tokens: Range<isize>, stand_ins: &[Kind]) -> Self {
        Self::new(tokens, New::StandIns(stand_ins.to_vec()))
    }

    /// This repair, and one that comes later in the text.
    pub fn and(mut self, later: Self) -> Self {
        self.changes.extend(later.changes);
        self
    }

    /// Says that the author can have meant nothing else.
    pub fn certain(self) -> Self {
        self.certain_if(true)
    }

    pub fn certain_if(mut self, is_certain: bool) -> Self {
        if is_certain {
            self.certainty = Certainty::Certain;
        }
        self
    }

    /// `None` if the grammar lacks one of its tokens, or the parser is already past its start.
    pub fn detour(&self, site: &Site) -> Option<Detour> {
        let lexer = site.grammar.lexer;
        let start = self.changes.first()?.tokens.start;
        let mut end = start;
        let mut terminals: Vec<Terminal> = Vec::new();
        for TokenChange { tokens, new } in &self.changes {
            if tokens.start < end || tokens.end < tokens.start {
                return None;
            }
            terminals.extend((end..tokens.start).map(|offset| site.terminal(offset)));
            match new {
                New::Text(text) | New::Suffix(text) => {
                    terminals.extend(lexer.tokens(text).map(|token| token.terminal));
                }
                New::StandIns(kinds) => {
                    for &kind in kinds {
                        terminals.push(lexer.terminal(kind)?);
                    }
                }
            }
            end = tokens.end;
        }
        site.detour(start..end, terminals)
    }

    pub fn fix(&self, site: &Site) -> Option<Fix> {
        let text = site.source.text();
        let mut fix = Fix { certainty: self.certainty, edits: Vec::new() };
        for TokenChange { tokens, new } in &self.changes {
            let first = site.span(tokens.start);
            let span = first.to(site.span(tokens.end - 1));
            let mut edit = match new {
                New::StandIns(_) => return None,
                New::Suffix(new) => Edit::replace(site.gap(tokens.start), new),
                New::Text(new) if tokens.is_empty() => Edit::insert(first.start, new),
                New::Text(new) if new.is_empty() => Edit::remove(span, text),
                New::Text(new) => Edit::replace(span, new),
            };
            // A removal takes spaces with it, which the edit before may have taken already.
            if let Some(earlier) = fix.edits.last() {
                edit.span.start = edit.span.start.max(earlier.span.end);
                edit.span.end = edit.span.end.max(edit.span.start);
            }
            fix.edits.push(edit.kept_apart(text));
            if has_comment_inside(site, tokens.clone()) {
                fix.certainty = Certainty::Possible;
            }
        }
        Some(fix)
    }
}

fn has_comment_inside(site: &Site, tokens: Range<isize>) -> bool {
    (tokens.start + 1..tokens.end).any(|offset| {
        let gap = site.span(offset - 1).end as usize..site.span(offset).start as usize;
        !site.source.text()[gap].trim().is_empty()
    })
}
