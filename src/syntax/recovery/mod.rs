//! Finds and explains all the syntax errors of a file that the parser has rejected.
//!
//! It walks the parser's own states over the tokens. At an error it searches for the cheapest readings
//! of the text: changes of up to three tokens or of one key, and those that the `hints` propose. A
//! reading counts only if the parse then goes on. If there is none, it drops tokens as the grammar's
//! `Mistake` rules allow. No tree is built, so a guess here can never change what a program means.
//!
//! | To | See |
//! | --- | --- |
//! | split the text, with its flaws | `scan`, `flaws`, `spelling` |
//! | ask about the file and the parser | `site`, `route`, `brackets`, `layout`, `names` |
//! | find the readings | `search`, `slips`, `hints`, `repair`, `skip` |
//! | word them | `wording`, `expected` |
//! | go through the whole file | `walk`, `braces` |

mod braces;
mod brackets;
mod expected;
mod flaws;
mod hints;
mod layout;
mod names;
mod repair;
mod route;
mod scan;
mod search;
mod site;
mod skip;
mod slips;
mod spelling;
mod walk;
mod wording;

use scan::Scan;
use site::Site;

use crate::diagnostics::Diagnostics;
use crate::language::Language;
use crate::source::{Source, Span};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;

pub fn diagnose(source: &Source, language: Language) -> Diagnostics {
    // The search and the hints know of programs, and a loaded grammar may describe something else.
    let grammar = Grammar::of(language);
    if grammar.why_no_tree.is_some() || !grammar.lexer.has(Kind::Name) {
        return expected::first_error(source, grammar).into();
    }
    braces::diagnose(source, language)
}

/// The names that a file uses and seems to declare nowhere. It need not parse.
pub fn undeclared_names(source: &Source, language: Language) -> Vec<Span> {
    let scan = Scan::new(source, language);
    let site = Site::new(&scan, &scan.tokens);
    (0..site.end()).filter(|&at| site.is_undeclared(at)).map(|at| site.span(at)).collect()
}

/// Only what is wrong with single tokens.
pub fn diagnose_tokens(source: &Source, language: Language) -> Diagnostics {
    let mut errors = Diagnostics::default();
    Scan::new(source, language).report(u32::MAX, &[], &mut errors);
    errors
}
