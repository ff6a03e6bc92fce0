//! Finds and explains all the syntax errors of a file that the parser has rejected.
//!
//! It walks the parser's own states over the tokens. At an error it tries repairs: first those that
//! the `hints` propose for known mistakes, then every change of one token. A repair counts only if
//! the parse then goes on. Failing that, it drops tokens as the grammar's `Mistake` rules allow.
//! No tree is built, so a guess here can never change what a program means.
//!
//! Each file uses only those listed before it: `brackets`, `layout`, `names`, `site`, `repair`, `search`,
//! `expected`, `hints`, `flaws`, `scan`, `walk`, `braces`, `language`.

mod braces;
mod brackets;
mod expected;
mod flaws;
mod hints;
mod language;
mod layout;
mod lost_tokens;
mod names;
mod repair;
mod scan;
mod search;
mod site;
mod walk;

pub use lost_tokens::speaks_of_lost_token;
use scan::Scan;

use crate::diagnostics::Diagnostics;
use crate::language::Language;
use crate::source::Source;

/// The file's syntax errors, or one error that says it is in another language.
pub fn diagnose(source: &Source, language: Language) -> Diagnostics {
    language::check(source, language, braces::errors(source, language))
}

/// Only what is wrong with single tokens.
pub fn diagnose_tokens(source: &Source, language: Language) -> Diagnostics {
    let mut errors = Diagnostics::default();
    Scan::new(source, language).report(u32::MAX, &Default::default(), &mut errors);
    errors
}
