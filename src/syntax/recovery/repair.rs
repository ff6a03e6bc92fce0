//! Ways past an error that need no knowledge of the language.

use std::ops::Range;

use super::site::Site;
use crate::syntax::lexer::Terminal;
use crate::syntax::stack::Stack;

/// Read `replacement` in place of some tokens, starting from the stack `from`.
pub struct Edit {
    pub from: Stack,
    pub tokens: Range<usize>,
    pub replacement: Vec<Terminal>,
}

/// How many tokens before the error the real mistake may be.
const LOOK_BACK: isize = 3;

/// How many tokens must parse after a `!`, and after a guess.
const AFTER_SKIP: usize = 2;
const AFTER_GUESS: usize = 3;

/// The insertion, deletion, replacement or swap that gets furthest, and how far that is.
/// On a tie, the one that balances the braces wins, and then the one nearest the error.
pub fn best_small_edit(site: &Site) -> Option<(usize, Edit)> {
    let mut edits = Vec::new();
    for at in (-LOOK_BACK..=0).rev() {
        let terminals = site.grammar.lexer.all_terminals();
        let fitting: Vec<Terminal> = terminals.filter(|&kind| site.takes_kind(at, kind)).collect();
        edits.extend(fitting.iter().map(|&kind| site.edit(at..at, vec![kind])));
        edits.push(site.edit(at..at + 1, vec![]));
        edits.extend(fitting.iter().map(|&kind| site.edit(at..at + 1, vec![kind])));
        edits.push(site.edit(at..at + 2, vec![site.kind(at + 1), site.kind(at)]));
    }
    let surplus = site.brackets.surplus;
    let imbalance = |edit: &Edit| (surplus + site.brace_change(edit)).abs();
    edits
        .into_iter()
        .flatten()
        .filter(|edit| imbalance(edit) <= surplus.abs())
        .map(|edit| (site.reach(&edit), edit))
        .filter(|&(reach, _)| reach >= site.at + AFTER_GUESS)
        .min_by_key(|(reach, edit)| (std::cmp::Reverse(*reach), imbalance(edit)))
}

/// Drops tokens until one of the grammar's `!` rules can go on. It never leaves the braces that
/// the error is in, and drops a bracket only together with its partner.
pub fn skip(site: &Site) -> Option<Edit> {
    let starts = mistake_starts(site);
    let mut next = site.at;
    while !starts.is_empty() && next < site.tokens.len() {
        let ahead = &site.tokens[next..site.tokens.len().min(next + AFTER_SKIP)];
        for &from in &starts {
            let terminals =
                [Terminal::MISTAKE].into_iter().chain(ahead.iter().map(|token| token.kind));
            if site.stacks.borrow_mut().count_taken(from, terminals) > ahead.len() {
                return Some(Edit {
                    from,
                    tokens: site.at..next,
                    replacement: vec![Terminal::MISTAKE],
                });
            }
        }
        next = site.brackets.closer(next).unwrap_or(next) + 1;
    }
    None
}

/// The nearest few stacks, going down from the error, on which the parser would take a `!`.
fn mistake_starts(site: &Site) -> Vec<Stack> {
    const MOST: usize = 6;
    let automaton = site.grammar.automaton();
    let is_after_brace = |stack: Stack| automaton.symbol_before(stack.state) == "\"{\"";
    let mut stacks = site.stacks.borrow_mut();
    let (mut starts, mut next) = (Vec::new(), Some(site.stack()));
    while let Some(stack) = next.filter(|_| starts.len() < MOST) {
        next = stacks.pop(stack);
        if stacks.takes(stack, Terminal::MISTAKE) {
            starts.push(stack);
            next = next.filter(|_| !is_after_brace(stack));
        }
    }
    starts
}
