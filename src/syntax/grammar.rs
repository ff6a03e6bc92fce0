//! What the build made of each grammar file.

use std::sync::OnceLock;

use lalrpop_util::ParseError;

use super::ast::Program;
use super::automaton::Automaton;
use super::builder::Builder;
use super::lexer::{Lexer, Token};
use crate::language::Language;
use crate::parallel::{self, Ahead};

pub struct Grammar {
    pub lexer: &'static Lexer,
    parser: for<'s> fn(&mut Builder<'s>, &'s str, Ahead<Token>) -> Result<Program, usize>,
    report: &'static str,
    automaton: OnceLock<Automaton>,
}

macro_rules! generated {
    ($name:ident) => {{
        #[allow(clippy::all, dead_code, unused_imports)]
        mod parser {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".parser.rs"));
        }
        Grammar {
            lexer: &parser::LEXER,
            parser: parser::parse,
            report: include_str!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".report")),
            automaton: OnceLock::new(),
        }
    }};
}

static CIMPLE: Grammar = generated!(cimple);
static STRANGE: Grammar = generated!(strange);

pub fn error_offset<T, E>(error: ParseError<usize, T, E>) -> usize {
    match error {
        ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token } => token.0,
        ParseError::UnrecognizedEof { location, .. } | ParseError::InvalidToken { location } => {
            location
        }
        ParseError::User { .. } => 0,
    }
}

impl Grammar {
    pub fn of(language: Language) -> &'static Self {
        match language {
            Language::Cimple => &CIMPLE,
            Language::Strange => &STRANGE,
        }
    }

    /// Runs the generated parser. It stops at the first error, and gives its offset.
    pub fn parse<'s>(&self, builder: &mut Builder<'s>, text: &'s str) -> Result<Program, usize> {
        parallel::ahead(text.len(), self.lexer.tokens(text), |tokens| {
            (self.parser)(builder, text, tokens)
        })
    }

    /// The parser's states. They are read on first use, so a file without errors never pays.
    pub fn automaton(&self) -> &Automaton {
        self.automaton.get_or_init(|| Automaton::read(self.report, self.lexer))
    }
}
