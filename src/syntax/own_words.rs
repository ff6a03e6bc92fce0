//! Keeps advice true in every language, and after a change to the grammar. A help is written with the
//! keywords of `known.rs`, and no help may speak of a token that the grammar does not have.

use super::known::Kind;
use super::lexer::Lexer;

/// The help, with the grammar's own keywords in the code that it quotes in backticks. `None` if that
/// code has a token which the grammar lacks. A word of `source` is the user's, and stays as it is.
pub fn in_own_words(help: &str, lexer: &Lexer, source: &str) -> Option<String> {
    let mut parts: Vec<String> = help.split('`').map(str::to_owned).collect();
    for code in parts.iter_mut().skip(1).step_by(2) {
        for &(kind, usual) in Kind::ALL {
            let own =
                lexer.terminal(kind).map(|terminal| lexer.spelling(terminal).unwrap_or(usual));
            if own == Some(usual) || !mentions(code, usual) {
                continue;
            }
            let is_users = usual.starts_with(char::is_alphabetic) && mentions(source, usual);
            if !is_users {
                *code = code.replace(usual, own?);
            }
        }
    }
    Some(parts.join("`"))
}

fn mentions(code: &str, spelling: &str) -> bool {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    if !spelling.starts_with(char::is_alphabetic) {
        // Dots also stand for what is left out.
        return code.replace("...", "").contains(spelling);
    }
    code.match_indices(spelling).any(|(at, _)| {
        !code[..at].ends_with(is_in_word) && !code[at + spelling.len()..].starts_with(is_in_word)
    })
}
