//! The lines of a source as a fix would leave them, for the human format.

use super::fix::{Certainty, Edit, Fix};
use crate::source::Source;
use crate::source::escape::for_terminal;

const MOST_LINES: usize = 4;

/// The most bytes of a line that are shown on either side of its edits.
const MARGIN: usize = 70;

pub fn show(fix: &Fix, source: &Source) -> String {
    let line_of = |edit: &Edit| source.line_of(edit.span.start);
    let mut rows = Vec::new();
    for edits in fix.edits.chunk_by(|one, next| line_of(one) == line_of(next)) {
        let number = line_of(&edits[0]);
        let mended = mended_line(edits, source);
        if mended.trim().is_empty() {
            rows.push(format!("{number} │ (remove this line)"));
            continue;
        }
        // Only an edit that adds a line has a line break. The lines after it have no number yet.
        let mut margin = number.to_string();
        for line in mended.lines() {
            rows.push(format!("{margin} │ {}", for_terminal(&line.replace('\t', "    "))));
            margin = " ".repeat(margin.len());
        }
    }
    let mut heading = if fix.certainty == Certainty::Certain { "fix:" } else { "try:" };
    let mut text = String::new();
    for row in rows.iter().take(MOST_LINES) {
        text += &format!("  {heading:5} {row}\n");
        heading = "";
    }
    text
}

/// The edits all start on one line.
fn mended_line(edits: &[Edit], source: &Source) -> String {
    let text = source.text();
    let first = edits[0].span.start;
    let last = edits[edits.len() - 1].span.end;
    let line_start = source.line_span(source.line_of(first)).start as usize;
    if first as usize == line_start && text[..last as usize].ends_with('\n') && last > first {
        return edits[0].text.clone();
    }
    let line_end = source.line_span(source.line_of(last)).end as usize;
    let start = text.floor_char_boundary((first as usize).saturating_sub(MARGIN).max(line_start));
    let end = text.floor_char_boundary((last as usize + MARGIN).min(line_end));

    let mut line = if start > line_start { "...".to_owned() } else { String::new() };
    let mut copied = start;
    for edit in edits {
        line += &shortened(&text[copied..edit.span.start as usize]);
        line += &shortened(&edit.text);
        copied = edit.span.end as usize;
    }
    line += &text[copied..end];
    if end < line_end {
        line += "...";
    }
    line
}

fn shortened(text: &str) -> String {
    if text.len() <= 2 * MARGIN {
        return text.to_owned();
    }
    let start = &text[..text.floor_char_boundary(MARGIN)];
    let end = &text[text.floor_char_boundary(text.len() - MARGIN)..];
    format!("{start} ... {end}")
}
