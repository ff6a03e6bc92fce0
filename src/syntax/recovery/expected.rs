//! Says in a student's words what the parser would have taken. The parser's states supply it all,
//! so the words follow an edit of the grammar.

use super::repair::Repair;
use super::search::lost_declaration;
use super::site::{Detour, Site};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::known::{Kind, Part};
use crate::syntax::lexer::{Lexer, Terminal};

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

/// The message for an error that is no known mistake.
pub fn unexpected(site: &Site) -> Diagnostic {
    let found = match site.kind(0) {
        Kind::End => "the end of the file".to_owned(),
        _ if site.is_keyword(0) => format!("the keyword `{}`", site.quoted(0)),
        _ => format!("`{}`", site.quoted(0)),
    };
    let message = format!("expected {}, found {found}", expected(site));
    Diagnostic::new(Code::UnexpectedToken, site.span(0), message)
}

fn expected(site: &Site) -> String {
    let lexer = site.grammar.lexer;
    let mut taken: Vec<Terminal> = lexer.all_terminals().chain([Terminal::END]).collect();
    taken.retain(|&terminal| site.takes_terminal(0, terminal));

    let mut unmentioned = taken.clone();
    let mut choices = Vec::new();
    for phrase in PHRASES {
        let mut starters: Vec<Terminal> =
            phrase.parts.iter().flat_map(|&part| site.grammar.automaton.first(part)).collect();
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

/// A question that suggests a change of one token.
pub fn suggestion(site: &Site, guess: &Detour) -> Option<String> {
    let at = site.offset(guess.tokens.start);
    let here = site.quoted(at);
    let new = |terminal: Terminal| {
        let starts = |part: Part| site.grammar.automaton.first(part).contains(&terminal);
        if starts(Part::Relation) {
            "a comparison".to_owned()
        } else if starts(Part::AddOperator) || starts(Part::MulOperator) {
            "an operator".to_owned()
        } else if site.grammar.lexer.kind(terminal) == Kind::Integer {
            "a value".to_owned()
        } else {
            describe(site.grammar.lexer, terminal)
        }
    };
    // Only indentation can tell where a brace belongs, and `braces` has asked it.
    if guess.replacement.len() == 1 && site.brace_change(guess) != 0 && guess.tokens.is_empty() {
        return None;
    }
    Some(match (guess.tokens.len(), &guess.replacement[..]) {
        (0, &[first]) if guess.tokens.start == 0 => format!("start the file with {}", new(first)),
        (0, &[missing]) => format!("is {} missing after `{}`?", new(missing), site.quoted(at - 1)),
        (1, []) => format!("is this `{here}` one too many?"),
        (1, &[meant]) => format!("did you mean {} in place of `{here}`?", new(meant)),
        _ => format!("are `{here}` and `{}` in the wrong order?", site.quoted(at + 1)),
    })
}

/// The same change as an edit of the text. There is none for a name that cannot be guessed.
pub fn repair(site: &Site, guess: &Detour) -> Option<Repair> {
    let lexer = site.grammar.lexer;
    let at = site.offset(guess.tokens.start);
    let terminal = match guess.replacement[..] {
        [] => return Some(Repair::delete_one(at)),
        [terminal] => terminal,
        _ => {
            let first = Repair::replace_one(at, site.text(at + 1));
            return Some(first.and(Repair::replace_one(at + 1, site.text(at))));
        }
    };
    let kind = lexer.kind(terminal);
    let text = match kind {
        Kind::Integer => "0",
        Kind::Name if site.kind(at - 1) == Kind::Program => "p",
        Kind::Name => lost_declaration(site, at)?,
        _ => lexer.spelling(terminal)?,
    };
    Some(match kind {
        _ if !guess.tokens.is_empty() => Repair::replace_one(at, text),
        Kind::Semicolon | Kind::Comma | Kind::Dot | Kind::RightParenthesis | Kind::RightBracket => {
            Repair::insert_after(at - 1, text)
        }
        Kind::LeftParenthesis | Kind::LeftBracket => Repair::insert_before(at, text),
        _ if site.starts_line(at) && lexer.keyword(terminal).is_some()
            || guess.tokens.start == 0 =>
        {
            Repair::insert_before(at, format!("{text} "))
        }
        _ if site.gap(at).start == site.span(at).start => Repair::insert_before(at, text),
        _ => Repair::insert_after(at - 1, format!(" {text}")),
    })
}
