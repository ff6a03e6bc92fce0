//! The LR parser's move, as the textbook has it. The parser, the replay that shows it, and the trials
//! of error recovery all make this move. They differ only in what they keep on their stacks.

use smallvec::SmallVec;

use super::automaton::{Automaton, ParseAction, RuleId, StateId};
use super::lexer::{Terminal, Token};
use crate::source::Span;

pub trait LrStack {
    fn top(&self) -> StateId;

    fn shift(&mut self, state: StateId, token: Token);

    /// Pops the rule's right side, and follows the GOTO table. Returns `false` if that fails.
    fn reduce(&mut self, rule: RuleId, lookahead: Token) -> bool;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Move {
    Shifted,
    Reduced,
    Accepted(RuleId),
    Failed,
}

#[inline(always)]
pub fn make_move(automaton: &Automaton, stack: &mut impl LrStack, lookahead: Token) -> Move {
    match automaton.action(stack.top(), lookahead.terminal) {
        ParseAction::Shift(state) => {
            stack.shift(state, lookahead);
            Move::Shifted
        }
        ParseAction::Reduce(rule) if stack.reduce(rule, lookahead) => Move::Reduced,
        ParseAction::Accept(rule) => Move::Accepted(rule),
        ParseAction::Reduce(_) | ParseAction::Error => Move::Failed,
    }
}

/// Reduces until the token can be shifted. Returns the last move.
#[inline(always)]
pub fn read_token(automaton: &Automaton, stack: &mut impl LrStack, token: Token) -> Move {
    loop {
        let made = make_move(automaton, stack, token);
        if made != Move::Reduced {
            return made;
        }
    }
}

/// The top two states of a stack.
pub struct Top {
    pub state: StateId,
    pub below: Option<StateId>,
}

/// The stack's top after the reductions that `terminal` would cause, or `None` if it is an error.
/// `states` yields the stack from the top down, and nothing is changed.
pub fn after_reductions(
    automaton: &Automaton,
    mut states: impl Iterator<Item = StateId>,
    terminal: Terminal,
) -> Option<Top> {
    let top = states.next()?;
    let mut preview = Preview { automaton, top, pushed: SmallVec::new(), rest: states };
    if read_token(automaton, &mut preview, Token::new(terminal, Span::default())) == Move::Failed {
        return None;
    }
    Some(Top { state: preview.top, below: preview.pop_below() })
}

/// A stack that only reads the real one.
struct Preview<'a, States> {
    automaton: &'a Automaton,
    top: StateId,
    /// The states between `top` and `rest`.
    pushed: SmallVec<[StateId; 8]>,
    /// What is left of the real stack.
    rest: States,
}

impl<States: Iterator<Item = StateId>> Preview<'_, States> {
    fn pop_below(&mut self) -> Option<StateId> {
        self.pushed.pop().or_else(|| self.rest.next())
    }
}

impl<States: Iterator<Item = StateId>> LrStack for Preview<'_, States> {
    fn top(&self) -> StateId {
        self.top
    }

    /// A preview ends just before the shift.
    fn shift(&mut self, _: StateId, _: Token) {}

    fn reduce(&mut self, rule: RuleId, _: Token) -> bool {
        for _ in self.automaton.rule(rule).right {
            let Some(below) = self.pop_below() else { return false };
            self.top = below;
        }
        self.pushed.push(self.top);
        self.top = self.automaton.goto(self.top, rule);
        true
    }
}
