//! What the build, or the loader, has made of each grammar file.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::automaton::Automaton;
use super::builder::Builder;
use super::lexer::{Lexer, Token};
use super::parser::{ParseFailure, Parsed};
use super::semicolons::Semicolons;
use crate::language::Language;
use crate::parallel::{self, Ahead};

/// Starts `parser::parse` with one grammar's actions.
pub type Parser = dyn for<'s> Fn(&mut Builder<'s>, &'s str, &Grammar, Ahead<Token>) -> Result<Parsed, ParseFailure>
    + Sync;

pub struct Grammar {
    pub language: Language,
    pub lexer: &'static Lexer,
    pub automaton: &'static Automaton,
    /// A loaded grammar may do no more than parse.
    pub why_no_tree: Option<String>,
    parser: &'static Parser,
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
            why_no_tree: None,
            parser: &actions::start_parser,
            semicolons: OnceLock::new(),
        }
    }};
}

// `GRAMMARS`, which has a `generated!` for each language.
include!(concat!(env!("OUT_DIR"), "/grammars.rs"));

fn loaded() -> MutexGuard<'static, Vec<&'static Grammar>> {
    static LOADED: Mutex<Vec<&Grammar>> = Mutex::new(Vec::new());
    LOADED.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Grammar {
    pub fn of(language: Language) -> &'static Self {
        let is_it = |grammar: &&Self| grammar.language == language;
        let found = GRAMMARS.iter().find(is_it).or_else(|| loaded().iter().copied().find(is_it));
        found.expect("the loader adds a grammar for each language that it makes")
    }

    pub fn add(
        language: Language,
        automaton: &'static Automaton,
        parser: Box<Parser>,
        why_no_tree: Option<String>,
    ) {
        let lexer = automaton.lexer;
        let parser = Box::leak(parser);
        let grammar =
            Self { language, lexer, automaton, why_no_tree, parser, semicolons: OnceLock::new() };
        loaded().push(Box::leak(Box::new(grammar)));
    }

    /// Runs the lexer and the parser. They stop at the first error.
    pub fn parse<'s>(
        &self,
        builder: &mut Builder<'s>,
        text: &'s str,
    ) -> Result<Parsed, ParseFailure> {
        let tokens = self.lexer.tokens(text);
        parallel::ahead(text.len(), tokens, |tokens| (self.parser)(builder, text, self, tokens))
    }

    pub fn semicolons(&self) -> &Semicolons {
        self.semicolons.get_or_init(|| Semicolons::new(self.automaton, self.language.header()))
    }
}
