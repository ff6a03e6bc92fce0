//! What the build made of each grammar file.

use std::sync::OnceLock;

use super::ast::Program;
use super::automaton::Automaton;
use super::builder::Builder;
use super::lexer::Lexer;
use crate::language::Language;

pub struct Grammar {
    pub lexer: &'static Lexer,
    /// The generated parser. It stops at the first error.
    pub parse: for<'s> fn(&mut Builder<'s>, &'s str) -> Option<Program>,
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
            parse: parser::parse,
            report: include_str!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".report")),
            automaton: OnceLock::new(),
        }
    }};
}

static CIMPLE: Grammar = generated!(cimple);
static STRANGE: Grammar = generated!(strange);

impl Grammar {
    pub fn of(language: Language) -> &'static Self {
        match language {
            Language::Cimple => &CIMPLE,
            Language::Strange => &STRANGE,
        }
    }

    /// The parser's states. They are read on first use, so a file without errors never pays.
    pub fn automaton(&self) -> &Automaton {
        self.automaton.get_or_init(|| Automaton::read(self.report, self.lexer))
    }
}
