//! A test program, kept as tokens so that it can be mutated and shrunk.

use super::oracle::Oracle;
use crate::language::Language;
use crate::source::Source;
use crate::syntax::grammar::Grammar;

#[derive(Clone)]
pub struct Case {
    pub pieces: Vec<Piece>,
    pub is_valid: bool,
    /// What kind of mistake it has or, for a valid test of the lexer, what it is about.
    pub cause: String,
    /// The file that it came from.
    pub file: Option<String>,
}

/// A token or a comment, with the white space before it.
#[derive(Clone)]
pub struct Piece {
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
        let (mut pieces, mut space) = (Vec::new(), "");
        for token in Grammar::of(language).lexer.pieces(text) {
            match &text[token.span.range()] {
                written if written.trim_ascii().is_empty() => space = written,
                written => pieces.push(Piece {
                    space: std::mem::take(&mut space).to_owned(),
                    text: written.to_owned(),
                    role: Role::Kept,
                }),
            }
        }
        pieces.push(Piece { space: space.to_owned(), text: String::new(), role: Role::Kept });
        Self { pieces, is_valid, cause: String::new(), file: None }
    }

    /// `None` if either verdict would be fair.
    pub fn judged(text: &str, oracle: &Oracle) -> Option<Self> {
        let case = Self::new(text, oracle.language, oracle.is_valid(text)?);
        let cause = if case.is_valid { String::new() } else { oracle.complaint(text) };
        Some(Self { cause, ..case })
    }

    pub fn of_file(file: &Source, oracle: &Oracle) -> Option<Self> {
        Some(Self { file: Some(file.name().to_owned()), ..Self::judged(file.text(), oracle)? })
    }

    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    pub fn text(&self) -> String {
        self.text_without(Role::Removed)
    }

    /// The valid program that this is a mutant of.
    pub fn original(&self) -> Option<String> {
        self.pieces
            .iter()
            .any(|piece| piece.role != Role::Kept)
            .then(|| self.text_without(Role::Added))
    }

    fn text_without(&self, role: Role) -> String {
        let mut text = String::new();
        for piece in &self.pieces {
            text += &piece.space;
            text += if piece.role == role { "" } else { &piece.text };
        }
        text
    }
}
