//! The habits in which test programs are written for a compiler, and the phrases of its edition.

use crate::header::{Phrase, hole_at_start};
use crate::language::Edition;
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::lexer::Lexer;

/// Each habit is valid either way, but some compilers take only one way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Style {
    pub edition: Edition,
    /// Whether the last statement of a list has a `;`.
    pub has_last_semicolon: bool,
    /// Whether the program's name is a word, and not `p`.
    pub has_long_name: bool,
    /// Whether the main block declares one variable more than it needs.
    pub has_spare_variable: bool,
    /// Whether programs may use `input`. If not, they assign its values instead.
    pub has_input: bool,
}

impl Style {
    /// Those to try on a compiler. Of two that work as well, the earlier is used.
    pub fn all(edition: Edition) -> Vec<Self> {
        let mut styles = Vec::new();
        for is_cautious in [false, true] {
            for has_last_semicolon in [true, false] {
                styles.push(Self {
                    edition,
                    has_last_semicolon,
                    has_long_name: is_cautious,
                    has_spare_variable: is_cautious,
                    has_input: edition.phrase(Phrase::Input).is_some(),
                });
            }
        }
        styles
    }

    /// One that every edition allows.
    pub fn plain(edition: Edition) -> Self {
        Self { has_last_semicolon: false, ..Self::all(edition)[0] }
    }

    pub fn lexer(self) -> &'static Lexer {
        Grammar::of(self.edition.language()).lexer
    }

    /// What stands between two statements. It is nothing where each has its own `;`, or none has.
    pub fn separator(self) -> &'static str {
        let assignment = self.edition.phrase(Phrase::Assign).unwrap_or("");
        match self.symbol(";") {
            Some(semicolon) if !assignment.ends_with(semicolon) => semicolon,
            _ => "",
        }
    }

    /// The language's spelling of a token of `known.rs`. Any other word stays as it is.
    pub fn symbol(self, word: &str) -> Option<&str> {
        match Kind::ALL.iter().find(|(_, name)| *name == word) {
            Some(&(kind, _)) => self.lexer().spelling(self.lexer().terminal(kind)?),
            None => Some(word),
        }
    }

    /// Puts the language's own keywords between a title's backquotes.
    pub fn title(self, title: &str) -> String {
        let mut parts: Vec<&str> = title.split('`').collect();
        for quoted in parts.iter_mut().skip(1).step_by(2) {
            let phrase = Phrase::named(quoted).and_then(|phrase| self.edition.phrase(phrase));
            let first_word = phrase.and_then(|text| text.split([' ', '(']).next());
            let keyword = first_word.filter(|word| word.starts_with(char::is_alphabetic));
            *quoted = keyword.or(self.symbol(quoted)).unwrap_or(quoted);
        }
        parts.join("`")
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    OneLine,
    /// The items of each list get their own lines, indented.
    Lines,
}

/// Fills the holes of a phrase. A list is given with a line for each item.
pub fn fill(phrase: &str, values: &[(&str, &str)], layout: Layout) -> String {
    const LISTS: [&str; 5] = ["declarations", "subprograms", "statements", "others", "arms"];
    let phrase = without_empty_options(phrase, values);
    let mut pieces = phrase.split('$');
    let mut text = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let hole = hole_at_start(piece);
        let value = value_of(hole, values);
        let rest = &piece[hole.len()..];
        if layout == Layout::Lines && LISTS.contains(&hole) {
            text.truncate(text.trim_end().len());
            for line in value.split_terminator('\n') {
                text += &format!("\n  {line}");
            }
            text += &format!("\n{}", rest.trim_start());
        } else {
            text += value;
            text += rest;
        }
    }
    match layout {
        Layout::OneLine => text.split_whitespace().collect::<Vec<_>>().join(" "),
        Layout::Lines => text.trim_end().to_owned(),
    }
}

fn value_of<'a>(hole: &str, values: &[(&str, &'a str)]) -> &'a str {
    values.iter().find(|(name, _)| *name == hole).map_or("", |(_, value)| value)
}

/// A part between `[[` and `]]` is written only if there is something for a hole in it.
fn without_empty_options(phrase: &str, values: &[(&str, &str)]) -> String {
    let mut pieces = phrase.split("[[");
    let mut text = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let (option, rest) = piece.split_once("]]").unwrap_or((piece, ""));
        let mut holes = option.split('$').skip(1).map(hole_at_start);
        if holes.any(|hole| !value_of(hole, values).is_empty()) {
            text += option;
        }
        text += rest;
    }
    text
}
