//! Says in a student's words what the parser would have taken. The parser's states supply it all,
//! so the words follow an edit of the grammar.

use super::repair::Edit;
use super::site::Site;
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::lexer::{Lexer, Terminal};

/// If all that can start these rules is expected, one phrase stands for it, and for the tokens
/// after the phrase, which would only distract.
const PHRASES: &[(&[&str], &str, &[&str])] = &[
    (&["Declare", "Subprogram"], "a declaration", &[]),
    (&["Subprogram"], "a subprogram", &[]),
    (&["Statement", "Cases"], "a statement", &[";", "{"]),
    (&["Statement"], "a statement", &[";", "{"]),
    (&["Condition"], "a condition", &[]),
    (&["Expression"], "an expression", &[]),
    (&["AddOperator", "MulOperator"], "an operator", &["("]),
    (&["Relation"], "a comparison such as `=` or `<`", &[]),
];

const MOST_LISTED: usize = 5;

/// The message for an error that is no known mistake. `fix` is an edit that mends it.
pub fn unexpected(site: &Site, fix: Option<&Edit>) -> Diagnostic {
    let found = match site.kind(0) {
        Terminal::END => "the end of the file".to_owned(),
        _ if site.is_keyword(0) => format!("the keyword `{}`", site.written(0)),
        _ => format!("`{}`", site.written(0)),
    };
    let expected = expected(site);
    let message = format!("expected {expected}, found {found}");
    let diagnostic = Diagnostic::new(Code::UnexpectedToken, site.span(0), message);
    match fix.and_then(|fix| suggestion(site, fix)) {
        Some(suggestion) => diagnostic.help(suggestion),
        None => diagnostic,
    }
}

fn expected(site: &Site) -> String {
    let (lexer, automaton) = (site.grammar.lexer, site.grammar.automaton());
    let all = || lexer.all_terminals().chain([Terminal::END]);
    let taken: Vec<Terminal> = all().filter(|&kind| site.takes_kind(0, kind)).collect();
    let (mut left, mut phrases) = (taken.clone(), Vec::new());
    for &(rules, phrase, implied) in PHRASES {
        let first: Vec<&str> =
            rules.iter().flat_map(|rule| automaton.first_symbols(rule)).collect();
        let starters: Vec<Terminal> =
            all().filter(|&kind| first.contains(&lexer.name(kind))).collect();
        if starters.iter().all(|kind| taken.contains(kind))
            && starters.iter().any(|kind| left.contains(kind))
        {
            left.retain(|&kind| {
                !starters.contains(&kind) && !implied.contains(&lexer.spelling(kind).unwrap_or(""))
            });
            phrases.push(phrase.to_owned());
        }
    }
    phrases.extend(left.iter().map(|&kind| describe(lexer, kind)));
    if phrases.len() > MOST_LISTED {
        phrases.truncate(MOST_LISTED - 1);
        phrases.push("the like".to_owned());
    }
    match phrases.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "something else".to_owned(),
    }
}

fn describe(lexer: &Lexer, kind: Terminal) -> String {
    match (lexer.spelling(kind), lexer.name(kind)) {
        (Some(spelling), _) => format!("`{spelling}`"),
        (None, "ID") => "a name".to_owned(),
        (None, "INTEGER") => "a number".to_owned(),
        (None, "EOF") => "the end of the file".to_owned(),
        (None, name) if name.starts_with("r#") => "another kind of token".to_owned(),
        (None, name) => name.to_lowercase().replace('_', " "),
    }
}

fn suggestion(site: &Site, fix: &Edit) -> Option<String> {
    let at = site.offset(fix.tokens.start);
    let (lexer, here) = (site.grammar.lexer, site.written(at));
    let new = |kind: Terminal| {
        let starts =
            |rule: &str| site.grammar.automaton().first_symbols(rule).contains(&lexer.name(kind));
        match kind {
            _ if starts("Relation") => "a comparison".to_owned(),
            _ if starts("AddOperator") || starts("MulOperator") => "an operator".to_owned(),
            _ if lexer.name(kind) == "INTEGER" => "a value".to_owned(),
            _ => describe(lexer, kind),
        }
    };
    Some(match (fix.tokens.len(), &fix.replacement[..]) {
        (0, &[kind]) if fix.tokens.start == 0 => format!("start the file with {}", new(kind)),
        (0, &[kind]) => format!("is {} missing after `{}`?", new(kind), site.written(at - 1)),
        (1, []) => format!("is this `{here}` one too many?"),
        (1, &[kind]) => format!("did you mean {} in place of `{here}`?", new(kind)),
        _ => return None,
    })
}
