//! What is done with the messages once the stages have had their say.

mod certainty;
mod other_language;

use crate::diagnostics::Diagnostics;
use crate::language::Dialect;
use crate::source::Source;
use crate::syntax::grammar::Grammar;
use crate::syntax::own_words::in_own_words;

/// Decides which fixes are certain. Returns the errors in names that the syntax errors have hidden.
pub fn complete(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) -> Diagnostics {
    if diagnostics.has_syntax_errors
        && let Some(said) = other_language::check(source, dialect.language, diagnostics)
    {
        *diagnostics = said.into();
        return Diagnostics::default();
    }
    let mut hidden = certainty::decide(source, dialect.language, diagnostics);
    let lexer = Grammar::of(dialect.language).lexer;
    for messages in [diagnostics, &mut hidden] {
        messages.reword_help(|help| in_own_words(help, lexer, source.text()));
    }
    hidden
}
