//! Ways past an error that need no knowledge of the language.

use std::cmp::Reverse;

use super::site::{Detour, Site};
use crate::syntax::automaton::GrammarSymbol;
use crate::syntax::known::Kind;
use crate::syntax::lexer::Terminal;
use crate::syntax::trial::Stack;

/// How many tokens before the error the real mistake may be.
const LOOK_BACK: isize = 3;

/// How many tokens must parse after a `MISTAKE`, and after a guess.
const AFTER_SKIP: usize = 2;
const AFTER_GUESS: usize = 3;

/// A change of one token, or a swap of two.
pub struct Guess {
    pub detour: Detour,
    pub progress: usize,
}

/// The guess that gets furthest. Of several, the one that balances the braces wins, and then the
/// one that reads most like the rest of the file.
pub fn best_guess(site: &Site) -> Option<Guess> {
    let imbalance = |detour: &Detour| (site.brackets.surplus + site.brace_change(detour)).abs();
    let mut guesses = Vec::new();
    for detour in small_detours(site) {
        let progress = site.progress(&detour);
        if progress >= site.at + AFTER_GUESS && imbalance(&detour) <= site.brackets.surplus.abs() {
            guesses.push(Guess { detour, progress });
        }
    }
    guesses.into_iter().min_by_key(|guess| {
        (Reverse(guess.progress), imbalance(&guess.detour), unlikeliness(site, &guess.detour))
    })
}

/// From the error backwards.
fn small_detours(site: &Site) -> Vec<Detour> {
    let mut detours = Vec::new();
    for at in (-LOOK_BACK..=0).rev() {
        let mut fitting: Vec<Terminal> = site.grammar.lexer.all_terminals().collect();
        fitting.retain(|&terminal| site.takes_terminal(at, terminal));
        for &terminal in &fitting {
            detours.extend(site.detour(at..at, vec![terminal]));
        }
        detours.extend(site.detour(at..at + 1, vec![]));
        for &terminal in &fitting {
            detours.extend(site.detour(at..at + 1, vec![terminal]));
        }
        detours.extend(site.detour(at..at + 2, vec![site.terminal(at + 1), site.terminal(at)]));
    }
    detours
}

/// The lower, the likelier it is that the detour undoes the real slip.
fn unlikeliness(site: &Site, detour: &Detour) -> u32 {
    let at = site.offset(detour.tokens.start);
    let new = detour.replacement.first().map(|&terminal| site.grammar.lexer.kind(terminal));
    let is_content = |kind: Kind| matches!(kind, Kind::Name | Kind::Integer);
    let is_unknown_name =
        site.kind(at) == Kind::Name && !site.names.declared.contains(site.text(at));
    match (detour.tokens.len(), new) {
        // A token that was typed twice.
        (1, None) if site.text(at) == site.text(at - 1) => 0,
        (0 | 1, Some(Kind::Name)) if lost_declaration(site, at).is_some() => 0,
        (1, None) if is_unknown_name || site.is_keyword(at) => 1,
        (2, _) if site.starts_line(at + 1) => 9,
        (2, _) => 1,
        // Punctuation is forgotten more often than a name or a number is.
        (0, Some(Kind::Comma | Kind::Semicolon | Kind::Assign)) => 2,
        (0, Some(Kind::LeftParenthesis | Kind::RightParenthesis)) => 2,
        (0, Some(Kind::LeftBracket | Kind::RightBracket)) => 2,
        (1, None) if !is_content(site.kind(at)) => 3,
        (0, Some(Kind::Times | Kind::Equal | Kind::Integer)) => 4,
        (0, _) => 5,
        (1, None) => 6,
        (_, Some(Kind::Integer)) => 7,
        _ => 8,
    }
}

/// If a name is declared at `at`, the one that the file uses and never declares.
pub fn lost_declaration<'a>(site: &Site<'a>, at: isize) -> Option<&'a str> {
    let is_declaration = match site.enclosing(at) {
        Some(open) if site.kind(open) == Kind::LeftParenthesis => {
            matches!(site.kind(open - 2), Kind::Function | Kind::Procedure)
        }
        _ => matches!(
            site.kind(at - 1),
            Kind::Declare | Kind::Comma | Kind::Function | Kind::Procedure
        ),
    };
    site.names.undeclared.filter(|_| is_declaration)
}

/// Drops tokens until one of the grammar's `Mistake` rules can go on. It never leaves the braces
/// that the error is in, and drops a bracket only together with its partner.
pub fn skip(site: &Site) -> Option<Detour> {
    let mistake = site.grammar.lexer.terminal(Kind::Mistake)?;
    let starts = stacks_that_take(site, mistake);
    let mut next = site.at;
    while !starts.is_empty() && next < site.tokens.len() {
        let ahead = &site.tokens[next..site.tokens.len().min(next + AFTER_SKIP)];
        for &from in &starts {
            let terminals = [mistake].into_iter().chain(ahead.iter().map(|token| token.terminal));
            if site.stacks.borrow_mut().count_taken(from, terminals) > ahead.len() {
                return Some(Detour { from, tokens: site.at..next, replacement: vec![mistake] });
            }
        }
        next = site.brackets.partner(next).unwrap_or(next).max(next) + 1;
    }
    None
}

/// The nearest few stacks, going down from the error, on which the parser would take `mistake`.
fn stacks_that_take(site: &Site, mistake: Terminal) -> Vec<Stack> {
    const MOST: usize = 6;
    let brace = site.grammar.lexer.terminal(Kind::LeftBrace).map(GrammarSymbol::Terminal);
    let mut stacks = site.stacks.borrow_mut();
    let mut found = Vec::new();
    let mut next = Some(site.stack());
    while let Some(stack) = next {
        if stacks.takes(stack, mistake) {
            found.push(stack);
            if found.len() == MOST || site.grammar.automaton.state(stack.state).entered_by == brace
            {
                break;
            }
        }
        next = stacks.pop(stack);
    }
    found
}
