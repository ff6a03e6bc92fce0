//! The verdict that the parser under test should give.

use crate::diagnostics::Diagnostics;
use crate::language::{Dialect, Edition, Language};
use crate::source::Source;
use crate::{pipeline, syntax};

pub struct Oracle {
    pub language: Language,
    /// A program is valid if it is so in any of these.
    pub editions: Vec<Edition>,
}

impl Oracle {
    pub fn new(language: Language, editions: Vec<Edition>) -> Self {
        Self { language, editions }
    }

    /// What a program must fail under to be surely wrong. A parser that reads both editions may
    /// well let them mix.
    fn widest(&self) -> Dialect {
        if let [only] = self.editions[..] { only.into() } else { self.language.into() }
    }

    /// Whether it is valid. `None` if either verdict is fair, as for a semantic error, which a bare
    /// parser lets through and a whole compiler does not.
    pub fn is_valid(&self, text: &str) -> Option<bool> {
        let source = Source::new("", text.to_owned());
        let parses = |dialect: Dialect| {
            syntax::try_parse(&source, dialect).is_some_and(|(_, said)| !said.has_errors())
        };
        if !parses(self.widest()) {
            return Some(false);
        }
        self.editions
            .iter()
            .any(|&edition| !pipeline::check(&source, edition.into()).has_errors())
            .then_some(true)
    }

    pub fn errors(&self, source: &Source) -> Diagnostics {
        let errors = pipeline::check_syntax(source, self.widest());
        errors.first_error().cloned().map(Diagnostics::from).unwrap_or_default()
    }

    /// What is wrong with an invalid program, in words that leave out its own names and numbers.
    pub fn complaint(&self, text: &str) -> String {
        let errors = self.errors(&Source::new("", text.to_owned()));
        let message = errors.first_error().map_or("", |error| &error.message);
        [", found", " after "]
            .iter()
            .fold(message, |message, cut| message.split(cut).next().unwrap_or(message))
            .to_owned()
    }

    /// Whether that complaint is all that is wrong with the program's syntax.
    pub fn has_only(&self, text: &str, complaint: &str) -> bool {
        self.complaint(text) == complaint
            && pipeline::check_syntax(&Source::new("", text.to_owned()), self.widest())
                .error_count()
                == 1
    }

    pub fn name(&self) -> String {
        let years: Vec<String> = self.editions.iter().map(Edition::to_string).collect();
        format!("{} {}", self.language, years.join(" or "))
    }
}
