//! The way past an error that no small repair mends: to drop tokens until one of the grammar's
//! `Mistake` rules can go on.

use super::route::Detour;
use super::site::Site;
use crate::syntax::automaton::GrammarSymbol;
use crate::syntax::known::Kind;
use crate::syntax::lexer::Terminal;
use crate::syntax::trial::Stack;

/// How many tokens must parse after the `MISTAKE`.
const AFTER_SKIP: usize = 2;

/// The detour, and the stack to take it from. It never leaves the block that the error is in, and
/// drops a bracket only together with its partner.
pub fn skip(site: &Site) -> Option<(Stack, Detour)> {
    let mistake = site.lexer.terminal(Kind::Mistake)?;
    let starts = stacks_that_take(site, mistake);
    let mut next = site.route.at;
    while !starts.is_empty() && next < site.tokens.len() {
        let mut terminals = vec![mistake];
        terminals.extend(site.tokens[next..].iter().take(AFTER_SKIP).map(|token| token.terminal));
        let is_at_flaw = next == site.route.at && site.flaw(0).is_some();
        for &from in &starts {
            if !is_at_flaw && site.route.takes(from, &terminals) {
                let tokens = site.route.at..next;
                return Some((from, Detour { tokens, replacement: vec![mistake] }));
            }
        }
        next = site.brackets.partner(next).unwrap_or(next).max(next) + 1;
    }
    None
}

/// The nearest few stacks, going down from the error, on which the parser would take `mistake`.
fn stacks_that_take(site: &Site, mistake: Terminal) -> Vec<Stack> {
    const MOST: usize = 6;
    let mut found = Vec::new();
    let mut next = Some(site.route.stack());
    while let Some(stack) = next {
        if site.route.takes(stack, &[mistake]) {
            found.push(stack);
            let starts_block = match site.grammar.automaton.state(stack.state).entered_by {
                Some(GrammarSymbol::Terminal(last)) => site.pairs.depth_change(last) > 0,
                _ => false,
            };
            if found.len() == MOST || starts_block {
                break;
            }
        }
        next = site.route.stacks.borrow().pop(stack);
    }
    found
}
