//! Writes a test program in the edition, and with the semicolons, that a compiler likes.
//!
//! Test programs are kept as the inside of a main block of Cimple 2022.

use std::iter::Peekable;
use std::vec::IntoIter;

use crate::language::{Edition, Language};
use crate::syntax::grammar::Grammar;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Style {
    pub edition: Edition,
    /// Whether the last statement between braces has a `;`. Both ways are valid, but many
    /// compilers take only one.
    pub has_last_semicolon: bool,
    /// Whether programs may use `input`. If not, they assign its values instead.
    pub has_input: bool,
}

impl Style {
    /// With and without the last semicolon, the commoner first.
    pub fn both(edition: Edition) -> [Self; 2] {
        let is_cimple = edition.language() == Language::Cimple;
        [is_cimple, !is_cimple].map(|has_last_semicolon| Self {
            edition,
            has_last_semicolon,
            has_input: is_cimple,
        })
    }

    /// `input` is what the program is going to read.
    pub fn write(self, body: &str, input: &[i32]) -> String {
        let text = format!("{{ {body} }}");
        let text = if self.has_input { text } else { with_assignments(&text, input) };
        let mut writer = Writer { style: self, words: words(&text), text: "program p".to_owned() };
        writer.block(0);
        writer.text + if self.is_strange() { "\n" } else { ".\n" }
    }

    fn is_strange(self) -> bool {
        self.edition.language() == Language::Strange
    }
}

/// Replaces each `input(x)` by an assignment of the next value.
fn with_assignments(text: &str, input: &[i32]) -> String {
    let mut pieces = text.split("input(");
    let mut result = pieces.next().unwrap_or("").to_owned();
    for (index, piece) in pieces.enumerate() {
        let (name, rest) = piece.split_once(')').unwrap_or((piece, ""));
        let value = input.get(index).copied().unwrap_or(1);
        let minus = if value < 0 { "0 - " } else { "" };
        result += &format!("{name} := {minus}{}{rest}", value.unsigned_abs());
    }
    result
}

struct ProgramWord<'a> {
    text: &'a str,
    follows_space: bool,
}

fn words(text: &str) -> Peekable<IntoIter<ProgramWord<'_>>> {
    let mut words = Vec::new();
    for token in Grammar::of(Language::Cimple).lexer.tokens(text) {
        let range = token.span.range();
        words.push(ProgramWord {
            follows_space: text[..range.start].ends_with(' '),
            text: &text[range],
        });
    }
    words.into_iter().peekable()
}

struct Writer<'a> {
    style: Style,
    words: Peekable<IntoIter<ProgramWord<'a>>>,
    text: String,
}

impl<'a> Writer<'a> {
    fn peek(&mut self) -> &'a str {
        self.words.peek().map_or("", |word| word.text)
    }

    fn new_line(&mut self, depth: usize) {
        self.text += "\n";
        self.text += &"  ".repeat(depth);
    }

    fn copy_word(&mut self) {
        let Some(word) = self.words.next() else { return };
        if self.style.is_strange() && word.text == "(" && self.peek() == ")" {
            self.words.next();
            return;
        }
        if word.follows_space && !self.text.ends_with([' ', '\n']) {
            self.text += " ";
        }
        self.text += word.text;
    }

    fn copy_until(&mut self, end: &str) {
        while self.peek() != end && !self.peek().is_empty() {
            self.copy_word();
        }
    }

    fn block(&mut self, depth: usize) {
        let has_members_inside = self.style.edition != Edition::Cimple2021;
        self.words.next();
        if has_members_inside {
            self.new_line(depth);
            self.text += "{";
        }
        while self.peek() == "declare" {
            self.new_line(depth + 1);
            self.copy_until(";");
            self.words.next();
            self.text += if self.style.is_strange() { " enddeclare" } else { ";" };
        }
        while matches!(self.peek(), "function" | "procedure") {
            self.new_line(depth + 1);
            self.copy_until("{");
            self.block(depth + 1);
        }
        if !has_members_inside {
            self.new_line(depth);
            self.text += "{";
        }
        self.statements(depth + 1);
        self.words.next();
        self.new_line(depth);
        self.text += "}";
    }

    /// Up to the `}` of a block. Each statement gets a line, and so does each arm.
    fn statements(&mut self, depth: usize) {
        let mut open_braces = 0;
        let mut starts_statement = true;
        loop {
            let word = self.peek();
            if word == "}" && self.style.has_last_semicolon && !self.text.ends_with(['{', ';']) {
                self.text += ";";
            }
            match word {
                "" => return,
                "}" if open_braces == 0 => return,
                ";" => {}
                "case" | "default" | "when" | "else" => self.new_line(depth + open_braces + 1),
                _ if starts_statement => self.new_line(depth),
                _ => {}
            }
            match word {
                "{" => open_braces += 1,
                "}" => open_braces -= 1,
                _ => {}
            }
            starts_statement = word == ";" && open_braces == 0;
            self.copy_word();
        }
    }
}
