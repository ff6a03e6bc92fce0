//! Keeps advice true when the grammar is changed: no message may speak of a token that is gone.

use crate::language::Language;
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;

/// The tokens that only one of the course's two languages has.
const ONLY_IN_CIMPLE: &[Kind] =
    &[Kind::Switchcase, Kind::Case, Kind::Default, Kind::Input, Kind::Dot];
const ONLY_IN_STRANGE: &[Kind] = &[Kind::Enddeclare, Kind::Copy, Kind::Do, Kind::Exit, Kind::When];

/// Whether the code that `advice` quotes in backticks has a token that the course's grammar has,
/// and this one no longer does.
pub fn speaks_of_lost_token(advice: &str, language: Language) -> bool {
    let lexer = Grammar::of(language).lexer;
    let never_had = if language == Language::Cimple { ONLY_IN_STRANGE } else { ONLY_IN_CIMPLE };
    for &(kind, spelling) in Kind::ALL {
        if lexer.has(kind) || never_had.contains(&kind) {
            continue;
        }
        for code in advice.split('`').skip(1).step_by(2) {
            let is_mentioned = if spelling.starts_with(char::is_alphabetic) {
                code.split(|c: char| !c.is_alphanumeric()).any(|word| word == spelling)
            } else {
                code.contains(spelling)
            };
            if is_mentioned {
                return true;
            }
        }
    }
    false
}
