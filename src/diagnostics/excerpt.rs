//! The few source lines that one message shows.
//!
//! miette sees only this. Given the whole file it takes quadratic time, panics far into a long
//! line, drops a label at the very end, counts columns in bytes, and prints control characters.

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use super::Annotation;
use crate::source::escape::{for_terminal, is_invisible};
use crate::source::{Position, Source, Span};

/// The most bytes of a line shown on either side of a label, or under one.
const MARGIN: usize = 70;

#[derive(Debug)]
pub struct Excerpt {
    name: String,
    text: String,
    lines: Vec<ShownLine>,
    pub labels: Vec<LabeledSpan>,
    /// For each label, its column in the real line.
    columns: Vec<u32>,
}

#[derive(Debug)]
struct ShownLine {
    number: u32,
    /// What is shown of it, in the source and in the excerpt.
    shown: Span,
    copy: Span,
}

impl Excerpt {
    /// The first label is the primary one.
    pub fn new(source: &Source, labels: &[&Annotation]) -> Self {
        let mut excerpt = Self {
            name: for_terminal(source.name()),
            text: String::new(),
            lines: Vec::new(),
            labels: Vec::new(),
            columns: Vec::new(),
        };
        let mut in_order: Vec<_> = labels.iter().enumerate().collect();
        in_order.sort_by_key(|(_, label)| label.span.start);
        for (index, label) in in_order {
            excerpt.add(source, label, index == 0);
        }
        excerpt
    }

    fn add(&mut self, source: &Source, label: &Annotation, is_primary: bool) {
        let Position { line, column } = source.position(label.span.start);
        let text = source.text();
        let whole = source.line_span(line).range();
        let within_line = |at: usize| text.floor_char_boundary(at.clamp(whole.start, whole.end));
        let start = label.span.start as usize;
        let end = within_line((label.span.end as usize).min(start + MARGIN));

        if self.lines.last().is_none_or(|last| (last.shown.end as usize) < end) {
            let shown = within_line(start.saturating_sub(MARGIN))..within_line(end + MARGIN);
            let copy_start = self.text.len();
            self.text += if shown.start > whole.start { "..." } else { "" };
            self.text.extend(text[shown.clone()].chars().map(visible));
            self.text += if shown.end < whole.end { "...\n" } else { "\n" };
            let copy = Span::new(copy_start, self.text.len());
            self.lines.push(ShownLine {
                number: line,
                shown: Span::new(shown.start, shown.end),
                copy,
            });
        }

        let last = &self.lines[self.lines.len() - 1];
        let dots = if last.shown.start as usize > whole.start { "...".len() } else { 0 };
        let width = |text: &str| text.chars().map(|c| visible(c).len_utf8()).sum::<usize>();
        let offset =
            last.copy.start as usize + dots + width(&text[last.shown.start as usize..start]);
        let span = SourceSpan::new(offset.into(), width(&text[start..end]));
        let caption = (!label.text.is_empty()).then(|| for_terminal(&label.text));
        self.labels.push(if is_primary {
            LabeledSpan::new_primary_with_span(caption, span)
        } else {
            LabeledSpan::new_with_span(caption, span)
        });
        self.columns.push(column);
    }
}

fn visible(c: char) -> char {
    if c != '\t' && is_invisible(c) { '�' } else { c }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let line_at = |offset: usize| {
            let index = self.lines.iter().position(|line| line.copy.range().contains(&offset));
            index.ok_or(MietteError::OutOfBounds)
        };
        let first = line_at(span.offset())?;
        let last = line_at(span.offset() + span.len())?;
        // Two pieces make one snippet only if they are neighbouring lines of the file.
        if (self.lines[last].number - self.lines[first].number) as usize != last - first {
            return Err(MietteError::OutOfBounds);
        }
        let range = self.lines[first].copy.to(self.lines[last].copy).range();
        let label = self.labels.iter().position(|label| label.offset() == span.offset());
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            self.text[range.clone()].as_bytes(),
            range.into(),
            self.lines[first].number as usize - 1,
            label.map_or(0, |label| self.columns[label] as usize - 1),
            last - first + 1,
        )))
    }
}
