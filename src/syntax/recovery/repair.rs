//! A change to the tokens round an error. One repair gives both the parser's way past the error and
//! the edit of the text, so an edit is offered only after the parser has tried it.

use std::ops::Range;

use super::route::Detour;
use super::site::Site;
use crate::diagnostics::Edit;
use crate::syntax::known::Kind;
use crate::syntax::lexer::Terminal;

#[derive(Clone)]
pub struct Repair {
    /// In the order of the text.
    pub changes: Vec<Change>,
    /// Whether it is one of many that nothing can tell apart, as a `0` is for a value that is missing.
    pub is_example: bool,
}

#[derive(Clone)]
pub struct Change {
    /// Offsets from the error. If there are none, the change adds something before `tokens.start`.
    pub tokens: Range<isize>,
    pub new: New,
}

#[derive(Clone)]
pub enum New {
    Text(String),
    /// Text that is written right after the token before, not right before the next one.
    Suffix(String),
    /// Tokens that let the parse go on, but that the author did not mean. They give no edit.
    StandIns(Vec<Kind>),
}

impl Repair {
    fn new(tokens: Range<isize>, new: New) -> Self {
        Self { changes: vec![Change { tokens, new }], is_example: false }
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
        Self::new(tokens, New::StandIns(stand_ins.to_vec())).as_example()
    }

    /// This repair, and one that comes later in the text.
    pub fn and(mut self, later: Self) -> Self {
        self.changes.extend(later.changes);
        self.is_example |= later.is_example;
        self
    }

    #[expect(clippy::wrong_self_convention, reason = "it reads as in `repair.as_example()`")]
    pub fn as_example(self) -> Self {
        Self { is_example: true, ..self }
    }

    /// From its first change to its last.
    pub fn extent(&self) -> Range<isize> {
        self.changes[0].tokens.start..self.changes[self.changes.len() - 1].tokens.end
    }

    pub fn removes(&self, offset: isize) -> bool {
        self.changes.iter().any(|change| change.tokens.contains(&offset))
    }

    /// `None` if the grammar lacks one of its tokens, or if its changes overlap.
    pub fn detours(&self, site: &Site) -> Option<Vec<Detour>> {
        let mut detours: Vec<Detour> = Vec::new();
        for Change { tokens, new } in &self.changes {
            let tokens = site.index(tokens.start)?..site.index(tokens.end)?;
            let earliest = detours.last().map_or(0, |last| last.tokens.end);
            if tokens.start < earliest || tokens.end < tokens.start {
                return None;
            }
            let replacement: Option<Vec<Terminal>> = match new {
                New::Text(text) | New::Suffix(text) => {
                    Some(site.lexer.tokens(text).map(|token| token.terminal).collect())
                }
                New::StandIns(kinds) => {
                    kinds.iter().map(|&kind| site.lexer.terminal(kind)).collect()
                }
            };
            detours.push(Detour { tokens, replacement: replacement? });
        }
        Some(detours)
    }

    /// `None` if it has stand-ins, or would take a comment away.
    pub fn edits(&self, site: &Site) -> Option<Vec<Edit>> {
        let text = site.scan.source.text();
        let mut edits: Vec<Edit> = Vec::new();
        for Change { tokens, new } in &self.changes {
            if has_comment_inside(site, tokens.clone()) {
                return None;
            }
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
            if let Some(earlier) = edits.last() {
                edit.span.start = edit.span.start.max(earlier.span.end);
                edit.span.end = edit.span.end.max(edit.span.start);
                if earlier.span.end == edit.span.start
                    && earlier.text.ends_with(char::is_alphanumeric)
                {
                    edit.text.insert(0, ' ');
                }
            }
            edits.push(edit.kept_apart(text));
        }
        Some(edits)
    }

    /// The words that stand at `offsets` after the repair.
    pub fn words<'a>(&'a self, site: &Site<'a>, offsets: Range<isize>) -> Vec<&'a str> {
        let mut words = Vec::new();
        let mut next = offsets.start;
        for Change { tokens, new } in &self.changes {
            words.extend((next..tokens.start).map(|offset| site.text(offset)));
            match new {
                New::Text(text) | New::Suffix(text) => {
                    words.extend(site.lexer.tokens(text).map(|token| &text[token.span.range()]));
                }
                New::StandIns(_) => words.push(""),
            }
            next = tokens.end;
        }
        words.extend((next..offsets.end).map(|offset| site.text(offset)));
        words
    }
}

fn has_comment_inside(site: &Site, tokens: Range<isize>) -> bool {
    (tokens.start + 1..tokens.end).any(|offset| {
        let gap = site.span(offset - 1).end as usize..site.span(offset).start as usize;
        !site.scan.source.text()[gap].trim().is_empty()
    })
}
