//! Leads from LALRPOP's output back to places in the grammar.
//!
//! LALRPOP copies each action into its code, with no word of where it stood. So before LALRPOP sees
//! the grammar, each action gets a comment with its offset, as in `=>/*@001234*/ b.not(<>)`.

use std::ops::Range;
use std::sync::LazyLock;

use regex::{Captures, Regex};

use crate::source::Span;

const MARK_LENGTH: usize = "/*@001234*/".len();

static MARK: LazyLock<Regex> = LazyLock::new(|| pattern(r"/\*@([0-9]{6})\*/"));

/// An arrow, or a comment or a string, in which an arrow means nothing.
static PIECE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r##"//.*|/\*(?s:.*?)\*/|r#+"(?s:.*?)"#|(?-u:\b)r"[^"]*"|"(?s:\\.|[^"\\])*"|'"'|=>[?@]?"##,
    )
});

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}

pub fn add(grammar: &str) -> String {
    let marked = PIECE.replace_all(grammar, |found: &Captures| match &found[0] {
        arrow @ ("=>" | "=>?") => format!("{arrow}/*@{:06}*/", found.get_match().end()),
        other => other.to_owned(),
    });
    marked.into_owned()
}

pub fn remove(text: &str) -> String {
    MARK.replace_all(text, "").into_owned()
}

/// Where some bytes of the `marked` grammar stand in the grammar itself.
pub fn original_span(place: Range<usize>, marked: &str, grammar: &str) -> Span {
    let original = |offset: usize| {
        let marks_before = MARK.find_iter(&marked[..offset]).count();
        grammar.floor_char_boundary(offset - marks_before * MARK_LENGTH)
    };
    Span::new(original(place.start), original(place.end))
}

/// Where some bytes of an `action` stand in the grammar. `None` for an action that LALRPOP has written.
pub fn span_in_action(place: Range<usize>, action: &str, grammar: &str) -> Option<Span> {
    let mark = MARK.captures(action)?;
    let start: usize = mark[1].parse().ok()?;
    let before = action.get(mark.get_match().end()..place.start).unwrap_or("");
    let before = remove(before);
    let wanted = remove(action.get(place)?.lines().next().unwrap_or(""));

    // LALRPOP has put names in the place of each `<>`, so the line is right but the column may not be.
    let mut lines = grammar.get(start..)?.split_inclusive('\n');
    let earlier_lines = lines.by_ref().take(before.matches('\n').count());
    let line_start = start + earlier_lines.map(str::len).sum::<usize>();
    let line = lines.next().unwrap_or("").trim_end();
    let column = before.rsplit('\n').next().unwrap_or("").len();
    for text in [&*wanted, "<>", line.trim_start()] {
        let nearest = line.match_indices(text).min_by_key(|(at, _)| at.abs_diff(column));
        if let Some((at, _)) = nearest {
            return Some(Span::new(line_start + at, line_start + at + text.len()));
        }
    }
    None
}

/// Where a rule is defined, or else where the text first stands outside a comment.
pub fn span_of(text: &str, grammar: &str) -> Option<Span> {
    let mut first = None;
    let mut line_start = 0;
    for line in grammar.split_inclusive('\n') {
        let code = line.split("//").next().unwrap_or(line);
        for (at, _) in code.match_indices(text) {
            let span = Span::new(line_start + at, line_start + at + text.len());
            let starts_rule = matches!(&code[..at], "" | "pub ");
            if starts_rule && code[at + text.len()..].trim_start().starts_with([':', '=', '<']) {
                return Some(span);
            }
            first.get_or_insert(span);
        }
        line_start += line.len();
    }
    first
}
