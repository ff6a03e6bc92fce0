//! The mistakes that take more to explain than a change of a few tokens, one function each.
//!
//! A hint looks at the tokens round an error, and proposes a reading with a message. It has no say in
//! whether it is right: the search tries it on the parser and weighs it against all the others. A hint
//! is dropped if its help speaks of a token that the grammar does not have.

mod calls;
mod conditions;
mod declarations;
mod ends;
mod flawed;
pub mod lacking;
mod statements;

use super::repair::Repair;
use super::site::Site;
use super::slips::{Cost, HABIT, KEY};
use crate::diagnostics::Diagnostic;
use crate::syntax::own_words::in_own_words;

type Hint = fn(&Site) -> Option<Advice>;

pub struct Advice {
    pub diagnostic: Diagnostic,
    pub repair: Repair,
}

fn advise(diagnostic: Diagnostic, repair: Repair) -> Option<Advice> {
    Some(Advice { diagnostic, repair })
}

/// Each with its cost: a form from another language, or a mistake that a slip of a key could give too.
const HINTS: &[(Hint, Cost)] = &[
    (flawed::as_it_stands, HABIT),
    (flawed::as_comment, HABIT),
    (flawed::type_after_name, HABIT),
    (flawed::colon_before_body, HABIT),
    (flawed::product, KEY),
    (statements::shorthand, HABIT),
    (statements::else_if, HABIT),
    (statements::input_as_value, HABIT),
    (statements::copied_from_grammar, HABIT),
    (statements::several_in_one_body, KEY),
    (calls::missing_modes, HABIT),
    (calls::call_in_expression, KEY),
    (conditions::round_brackets, HABIT),
    (conditions::bare_value, KEY),
    (declarations::with_value, HABIT),
    (declarations::too_late, KEY),
    (declarations::semicolon_after_subprogram, KEY),
    (ends::missing_main_block, HABIT),
    (ends::text_after_end, KEY),
];

/// What the hints propose for this error, each with its cost.
pub fn all(site: &Site) -> Vec<(Advice, Cost)> {
    let mut proposed = Vec::new();
    for &(hint, cost) in HINTS {
        let Some(advice) = hint(site) else { continue };
        let help = advice.diagnostic.help.as_deref().unwrap_or("");
        if in_own_words(help, site.lexer, site.text_of(-1..1)).is_some() {
            proposed.push((advice, cost));
        }
    }
    proposed
}

/// The offset of one of `words` at the error. A name can start a statement, so the parser may have
/// taken the word, and rejected only the token after it.
fn word_at_error(site: &Site, words: &[&str]) -> Option<isize> {
    [-1, 0]
        .into_iter()
        .find(|&at| site.is_word(at, words) && site.is_undeclared(at) && at >= site.earliest())
}
