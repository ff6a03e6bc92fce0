//! Advice as data: the edits that would mend a mistake.

use std::collections::BTreeMap;

use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub certainty: Certainty,
    /// In the order of the text. They do not overlap.
    pub edits: Vec<Edit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Certainty {
    /// It is one way to go on, for the author to judge.
    Possible,
    /// The syntax allows no other reading. It is shown as possible, unless `advice` makes it certain.
    Unrivalled,
    /// The author can have meant nothing else, so `cimple fix` makes the edits.
    Certain,
}

/// Puts `text` in place of `span`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn insert(offset: u32, text: impl Into<String>) -> Self {
        Self::replace(Span::at(offset), text)
    }

    /// Removes `span` from `text`, with the spaces that would be left over. A line that has
    /// nothing else goes too.
    pub fn remove(span: Span, text: &str) -> Self {
        const BLANKS: [char; 2] = [' ', '\t'];
        let before = text[..span.start as usize].trim_end_matches(BLANKS);
        let after = text[span.end as usize..].trim_start_matches(BLANKS);
        let after_blanks = text.len() - after.len();
        let starts_line = before.is_empty() || before.ends_with('\n');
        let has_space_before = before.len() < span.start as usize;
        let has_space_after = after_blanks > span.end as usize;

        let span = if starts_line && after.starts_with('\n') {
            Span::new(before.len(), after_blanks + 1)
        } else if starts_line || before.ends_with(['(', '[']) {
            Span::new(span.start as usize, after_blanks)
        } else if has_space_before && (has_space_after || after.starts_with(['\n', ';', ',', ')']))
        {
            Span::new(before.len(), span.end as usize)
        } else {
            span
        };
        Self::replace(span, "").kept_apart(text)
    }

    /// The same edit, with a space wherever two words would otherwise run together.
    pub fn kept_apart(mut self, text: &str) -> Self {
        let follows_word = text[..self.span.start as usize].ends_with(char::is_alphanumeric);
        let precedes_word = text[self.span.end as usize..].starts_with(char::is_alphanumeric);
        if self.text.is_empty() && follows_word && precedes_word {
            self.text.push(' ');
        }
        if follows_word && self.text.starts_with(char::is_alphanumeric) {
            self.text.insert(0, ' ');
        }
        if precedes_word && self.text.ends_with(char::is_alphanumeric) {
            self.text.push(' ');
        }
        self
    }
}

impl Fix {
    pub fn unrivalled(edits: impl Into<Vec<Edit>>) -> Self {
        Self { certainty: Certainty::Unrivalled, edits: edits.into() }
    }

    pub fn possible(edits: impl Into<Vec<Edit>>) -> Self {
        Self { certainty: Certainty::Possible, edits: edits.into() }
    }

    /// From its first edit to its last.
    pub fn span(&self) -> Span {
        self.edits.iter().map(|edit| edit.span).reduce(Span::to).unwrap_or_default()
    }
}

impl Certainty {
    pub fn name(self) -> &'static str {
        match self {
            Self::Certain => "certain",
            Self::Possible | Self::Unrivalled => "possible",
        }
    }
}

/// Edits of one text that can all be made together.
#[derive(Default)]
pub struct Patch {
    /// In the order of the text.
    edits: Vec<Edit>,
    /// For each edit, where its new text starts in the patched text.
    new_starts: Vec<u32>,
}

impl Patch {
    /// Takes each of the fixes whose edits overlap none of an earlier one. Also says which it took.
    pub fn of(fixes: &[&Fix]) -> (Self, Vec<bool>) {
        // Edits at one place keep the order of their fixes.
        let mut edits: BTreeMap<(Span, usize), &Edit> = BTreeMap::new();
        let mut are_taken = Vec::new();
        for fix in fixes {
            let is_free = |edit: &Edit| {
                let before_end = edits.range(..(Span::at(edit.span.end), 0)).next_back();
                before_end.is_none_or(|(_, other)| other.span.end <= edit.span.start)
            };
            let is_taken = fix.edits.iter().all(is_free);
            are_taken.push(is_taken);
            for edit in fix.edits.iter().filter(|_| is_taken) {
                edits.insert((edit.span, edits.len()), edit);
            }
        }
        let mut patch = Self::default();
        for edit in edits.into_values() {
            patch.new_starts.push(patch.new_offset_after_edits(edit.span.start));
            patch.edits.push(edit.clone());
        }
        (patch, are_taken)
    }

    /// Where an offset that follows all the edits so far ends up.
    fn new_offset_after_edits(&self, offset: u32) -> u32 {
        match (self.edits.last(), self.new_starts.last()) {
            (Some(last), Some(start)) => start + last.text.len() as u32 + (offset - last.span.end),
            _ => offset,
        }
    }

    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    pub fn apply(&self, text: &str) -> String {
        let mut patched = String::new();
        let mut copied = 0;
        for edit in &self.edits {
            patched += &text[copied..edit.span.start as usize];
            patched += &edit.text;
            copied = edit.span.end as usize;
        }
        patched + &text[copied..]
    }

    /// Where a span of the patched text was before. New text counts as what it replaced.
    pub fn original_span(&self, span: Span) -> Span {
        let start = self.original_offset(span.start, |edit| edit.span.start);
        let end = self.original_offset(span.end, |edit| edit.span.end);
        Span { start, end: if span.start == span.end { start } else { end } }
    }

    fn original_offset(&self, offset: u32, if_inside: fn(&Edit) -> u32) -> u32 {
        let earlier = self.new_starts.partition_point(|&start| start < offset);
        let Some(index) = earlier.checked_sub(1) else { return offset };
        let edit = &self.edits[index];
        match offset.checked_sub(self.new_starts[index] + edit.text.len() as u32) {
            Some(distance) => edit.span.end + distance,
            None => if_inside(edit),
        }
    }
}
