//! What the build has made of each grammar file.

use std::sync::OnceLock;

use super::automaton::Automaton;
use super::builder::Builder;
use super::lexer::{Lexer, Token};
use super::parser::{ParseFailure, Parsed};
use super::semicolons::Semicolons;
use crate::language::Language;
use crate::parallel::{self, Ahead};

pub struct Grammar {
    pub language: Language,
    pub lexer: &'static Lexer,
    pub automaton: &'static Automaton,
    /// Starts `parser::parse` with this grammar's actions.
    start: for<'s> fn(
        &mut Builder<'s>,
        &'s str,
        &Grammar,
        Ahead<Token>,
    ) -> Result<Parsed, ParseFailure>,
    semicolons: OnceLock<Semicolons>,
}

macro_rules! generated {
    ($name:ident) => {{
        #[allow(clippy::all, dead_code, unused_imports)]
        mod actions {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), "_actions.rs"));
        }
        mod tables {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), "_tables.rs"));
        }
        Grammar {
            language: Language::$name,
            lexer: &tables::LEXER,
            automaton: &tables::AUTOMATON,
            start: actions::start_parser,
            semicolons: OnceLock::new(),
        }
    }};
}

// `GRAMMARS`, which has a `generated!` for each language.
include!(concat!(env!("OUT_DIR"), "/grammars.rs"));

impl Grammar {
    pub fn of(language: Language) -> &'static Self {
        &GRAMMARS[language as usize]
    }

    /// Runs the lexer and the parser. They stop at the first error.
    pub fn parse<'s>(
        &self,
        builder: &mut Builder<'s>,
        text: &'s str,
    ) -> Result<Parsed, ParseFailure> {
        let tokens = self.lexer.tokens(text);
        parallel::ahead(text.len(), tokens, |tokens| (self.start)(builder, text, self, tokens))
    }

    pub fn semicolons(&self) -> &Semicolons {
        self.semicolons.get_or_init(|| Semicolons::new(self.automaton, self.language.header()))
    }
}
