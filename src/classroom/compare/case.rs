//! A test program, kept as tokens so that it can be mutated and shrunk.

use crate::language::Language;
use crate::source::escape::shortened;
use crate::syntax::grammar::Grammar;

#[derive(Clone)]
pub struct Case {
    /// The last has no text, and holds the white space at the end.
    pub pieces: Vec<CasePiece>,
    pub is_valid: bool,
}

/// A token or a comment, with the white space before it.
#[derive(Clone)]
pub struct CasePiece {
    pub space: String,
    pub text: String,
    pub role: Role,
}

/// A mutant keeps the tokens that it lost, so that the valid program can be had back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Kept,
    Added,
    Removed,
}

impl Case {
    pub fn new(text: &str, language: Language, is_valid: bool) -> Self {
        let mut pieces = Vec::new();
        let mut space = String::new();
        for token in Grammar::of(language).lexer.pieces(text) {
            let written = &text[token.span.range()];
            if written.trim_ascii().is_empty() {
                space += written;
            } else {
                let space = std::mem::take(&mut space);
                pieces.push(CasePiece { space, text: written.to_owned(), role: Role::Kept });
            }
        }
        pieces.push(CasePiece { space, text: String::new(), role: Role::Kept });
        Self { pieces, is_valid }
    }

    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    pub fn text(&self) -> String {
        self.text_without(Role::Removed)
    }

    /// The valid program that this is a mutant of.
    pub fn original(&self) -> Option<String> {
        let is_mutant = self.pieces.iter().any(|piece| piece.role != Role::Kept);
        is_mutant.then(|| self.text_without(Role::Added))
    }

    fn text_without(&self, role: Role) -> String {
        let mut text = String::new();
        let mut follows_a_gap = false;
        for piece in &self.pieces {
            let is_left_out = piece.role == role;
            if !(is_left_out && follows_a_gap) {
                text += &piece.space;
            }
            if !is_left_out {
                text += &piece.text;
            }
            follows_a_gap = is_left_out;
        }
        text
    }

    /// The index of the bracket that closes the one at `opener`.
    pub fn partner(&self, opener: usize) -> Option<usize> {
        let mut depth = 0;
        for index in opener..self.len() {
            depth += self.pieces[index].nesting();
            if depth <= 0 {
                return (index > opener).then_some(index);
            }
        }
        None
    }

    /// What makes a mutant invalid, as in "a missing `)`".
    pub fn describe_mutation(&self) -> String {
        let quoted = |role: Role| {
            // Each is a run of tokens.
            let mut runs = Vec::new();
            for run in self.pieces.chunk_by(|one, next| one.role == next.role) {
                if run[0].role == role {
                    let text: String =
                        run.iter().map(|p| format!("{}{}", p.space, p.text)).collect();
                    let words: Vec<&str> = text.split_whitespace().collect();
                    runs.push(format!("`{}`", shortened(&words.join(" "))));
                }
            }
            runs.join(" and ")
        };
        match (quoted(Role::Added), quoted(Role::Removed)) {
            (added, removed) if added.is_empty() => format!("a missing {removed}"),
            (added, removed) if removed.is_empty() => format!("an extra {added}"),
            (added, removed) => format!("{added} for {removed}"),
        }
    }
}

impl CasePiece {
    /// How it changes the depth of brackets.
    pub fn nesting(&self) -> isize {
        match self.text.as_str() {
            _ if self.role == Role::Added => 0,
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}
