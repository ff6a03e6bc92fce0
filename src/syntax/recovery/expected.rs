//! Says in a student's words what the parser would have taken. The parser's states supply it all,
//! so the words follow an edit of the grammar.

use super::site::Site;
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Source;
use crate::source::escape::shortened;
use crate::syntax::construct;
use crate::syntax::grammar::Grammar;
use crate::syntax::known::{Kind, Part};
use crate::syntax::lexer::{Lexer, Terminal, Token};
use crate::syntax::replay::Replay;
use crate::syntax::trial::{Stack, acceptable_after};

/// Stands for all the tokens that can start some nonterminals.
struct Phrase {
    parts: &'static [Part],
    words: &'static str,
    /// Other tokens that go without saying.
    implied: &'static [Kind],
}

const PHRASES: &[Phrase] = &[
    Phrase { parts: &[Part::Declare, Part::Subprogram], words: "a declaration", implied: &[] },
    Phrase { parts: &[Part::Subprogram], words: "a subprogram", implied: &[] },
    Phrase {
        parts: &[Part::Item],
        words: "a statement",
        implied: &[Kind::Semicolon, Kind::LeftBrace],
    },
    Phrase { parts: &[Part::Condition], words: "a condition", implied: &[] },
    Phrase { parts: &[Part::Expression], words: "an expression", implied: &[] },
    Phrase {
        parts: &[Part::AddOperator, Part::MulOperator],
        words: "an operator",
        implied: &[Kind::LeftParenthesis],
    },
    Phrase { parts: &[Part::Relation], words: "a comparison such as `=` or `<`", implied: &[] },
];

const MOST_LISTED: usize = 5;

/// All that can be said of an error without a guess.
pub fn unexpected(site: &Site) -> Diagnostic {
    let found = match site.kind(0) {
        Kind::End => "the end of the file".to_owned(),
        _ if site.is_keyword(0) => format!("the keyword `{}`", site.quoted(0)),
        _ => format!("`{}`", site.quoted(0)),
    };
    let mut taken: Vec<Terminal> = site.lexer.all_terminals().chain([Terminal::END]).collect();
    taken.retain(|&terminal| site.route.takes(site.route.stack(), &[terminal]));
    let message = format!("expected {}, found {found}", in_words(site.grammar, &taken));
    Diagnostic::new(Code::UnexpectedToken, site.span(0), message)
}

/// The same for the token at which the parser stops, with no attempt to go on.
pub fn first_error(source: &Source, grammar: &Grammar) -> Diagnostic {
    let tokens = grammar.lexer.tokens_to_end(source.text());
    let mut replay = Replay::new(grammar, &tokens);
    while replay.advance() {}
    let Token { terminal, span } = replay.lookahead();
    let quoted = format!("`{}`", shortened(&source.text()[span.range()]));
    let (code, found) = match terminal {
        Terminal::END => (Code::UnexpectedToken, "the end of the file".to_owned()),
        Terminal::STRAY => (Code::StrayCharacter, format!("{quoted}, which starts no token")),
        _ => (Code::UnexpectedToken, quoted),
    };
    let expected = in_words(grammar, &acceptable_after(grammar, &tokens[..replay.next]));
    Diagnostic::new(code, span, format!("expected {expected}, found {found}"))
}

/// The form of the construct that the parser is reading, when it has this stack.
pub fn form(site: &Site, stack: Stack) -> String {
    construct::form(site.grammar.automaton, site.route.stacks.borrow().states(stack))
}

fn in_words(grammar: &Grammar, taken: &[Terminal]) -> String {
    let lexer = grammar.lexer;
    let mut unmentioned = taken.to_vec();
    let mut choices = Vec::new();
    for phrase in PHRASES {
        let mut starters: Vec<Terminal> =
            phrase.parts.iter().flat_map(|&part| grammar.automaton.first(part)).collect();
        starters.retain(|&starter| !matches!(lexer.kind(starter), Kind::Mistake | Kind::LeftBrace));
        let are_all_taken = starters.iter().all(|starter| taken.contains(starter));
        if are_all_taken && starters.iter().any(|starter| unmentioned.contains(starter)) {
            unmentioned.retain(|terminal| !starters.contains(terminal));
            unmentioned.retain(|&terminal| !phrase.implied.contains(&lexer.kind(terminal)));
            choices.push(phrase.words.to_owned());
        }
    }
    choices.extend(unmentioned.iter().map(|&terminal| describe(lexer, terminal)));
    if choices.len() > MOST_LISTED {
        choices.truncate(MOST_LISTED - 1);
        choices.push("the like".to_owned());
    }
    match choices.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "something else".to_owned(),
    }
}

fn describe(lexer: &Lexer, terminal: Terminal) -> String {
    if let Some(spelling) = lexer.spelling(terminal) {
        return format!("`{spelling}`");
    }
    match lexer.kind(terminal) {
        Kind::Name => "a name".to_owned(),
        Kind::Integer => "a number".to_owned(),
        Kind::End => "the end of the file".to_owned(),
        _ if lexer.name(terminal).starts_with("r#") => "another kind of token".to_owned(),
        _ => lexer.name(terminal).to_lowercase().replace('_', " "),
    }
}
