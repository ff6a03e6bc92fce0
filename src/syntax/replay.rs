//! Runs a parser's automaton over tokens one move at a time, for those who want to watch.

use super::automaton::{Action, Automaton, StateId};
use super::lexer::Token;

/// A symbol on the stack.
#[derive(Clone, Copy)]
pub struct Entry {
    pub state: StateId,
    /// The index of the token, if it is one and not the result of a reduction.
    pub token: Option<usize>,
}

pub struct Replay<'a> {
    automaton: &'a Automaton,
    /// They end with `Terminal::END`.
    tokens: &'a [Token],
    pub stack: Vec<Entry>,
    /// The index of the lookahead.
    pub next: usize,
}

impl<'a> Replay<'a> {
    pub fn new(automaton: &'a Automaton, tokens: &'a [Token]) -> Self {
        Self { automaton, tokens, stack: Vec::new(), next: 0 }
    }

    pub fn state(&self) -> StateId {
        self.stack.last().map_or(Automaton::START, |top| top.state)
    }

    /// What the parser does next. `None` is a syntax error.
    pub fn action(&self) -> Option<Action> {
        self.automaton.action(self.state(), self.tokens[self.next].kind)
    }

    pub fn perform(&mut self, action: Action) {
        match action {
            Action::Shift(state) => {
                self.stack.push(Entry { state, token: Some(self.next) });
                self.next += 1;
            }
            Action::Reduce(rule) => {
                self.stack.truncate(self.stack.len() - self.automaton.rules[rule].right.len());
                self.stack
                    .push(Entry { state: self.automaton.goto(self.state(), rule), token: None });
            }
            Action::Accept => {}
        }
    }
}
