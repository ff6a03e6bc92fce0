//! The verdict that the compiler under test should give. It is always that of our own.

use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::language::{Dialect, Edition, Language};
use crate::source::Source;
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::lexer::Terminal;
use crate::{pipeline, syntax};

pub struct Oracle {
    pub language: Language,
    /// A program is valid if it is so in any of these.
    pub editions: Vec<Edition>,
    /// The keywords and symbols that no phrase of the header has, and so no rung either.
    pub new_tokens: Vec<Terminal>,
}

impl Oracle {
    /// The editions are of one language, and there is at least one.
    pub fn new(editions: Vec<Edition>) -> Self {
        let language = editions[0].language();
        Self { language, editions, new_tokens: new_tokens(language) }
    }

    pub fn of(edition: Edition) -> Self {
        Self::new(vec![edition])
    }

    /// What a program must fail under to be surely wrong. A parser that reads both editions may
    /// well let them mix.
    fn widest(&self) -> Dialect {
        if let [only] = self.editions[..] { only.into() } else { self.language.into() }
    }

    /// `None` if a bare parser may give either verdict, as for a mistake in names.
    pub fn is_valid(&self, text: &str) -> Option<bool> {
        let source = Source::new("", text.to_owned());
        if !parses(&source, self.widest()) {
            return Some(false);
        }
        let is_valid_in =
            |&edition: &Edition| !pipeline::check(&source, edition.into()).has_errors();
        self.editions.iter().any(is_valid_in).then_some(true)
    }

    /// Whether it compiles by default, but in none of the editions.
    pub fn is_only_tolerated(&self, text: &str) -> bool {
        let source = Source::new("", text.to_owned());
        parses(&source, self.language.into())
            && !self.editions.iter().any(|&edition| parses(&source, edition.into()))
    }

    /// Whether its syntax is right, and it has an error that no edition allows.
    pub fn has_only_name_errors(&self, text: &str) -> bool {
        let source = Source::new("", text.to_owned());
        self.editions.iter().any(|&edition| parses(&source, edition.into()))
            && pipeline::check(&source, self.language.into()).has_errors()
    }

    pub fn first_error(&self, source: &Source) -> Option<Diagnostic> {
        self.errors(source).first_error().cloned()
    }

    pub fn errors(&self, source: &Source) -> Diagnostics {
        pipeline::check(source, self.widest())
    }

    pub fn name(&self) -> String {
        let years: Vec<String> = self.editions.iter().map(Edition::to_string).collect();
        format!("{} {}", self.language, years.join(" or "))
    }
}

fn new_tokens(language: Language) -> Vec<Terminal> {
    let lexer = Grammar::of(language).lexer;
    let mut terminals: Vec<Terminal> = lexer.all_terminals().collect();
    terminals.retain(|&terminal| match lexer.kind(terminal) {
        Kind::And | Kind::Or => false,
        Kind::Other => true,
        _ => lexer.keyword(terminal).is_some(),
    });
    for token in language.header().all_phrases().flat_map(|phrase| lexer.tokens(phrase)) {
        terminals.retain(|&terminal| terminal != token.terminal);
    }
    terminals
}

fn parses(source: &Source, dialect: Dialect) -> bool {
    let mut said = Diagnostics::default();
    syntax::try_parse(source, dialect, &mut said).is_ok() && !said.has_errors()
}
