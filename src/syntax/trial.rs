//! Parse stacks to try tokens on. They share their bottoms, so that going back to an earlier
//! stack takes no copying. They hold only states, and no tree is built.

use super::automaton::{Automaton, RuleId, StateId};
use super::grammar::Grammar;
use super::lexer::{Terminal, Token};
use super::moves::{LrStack, Move, read_token};
use crate::source::Span;

/// One stack: its top state, and where the rest of it is kept.
#[derive(Clone, Copy)]
pub struct Stack {
    pub state: StateId,
    below: u32,
    pub depth: u32,
}

pub struct Stacks<'a> {
    grammar: &'a Grammar,
    nodes: Vec<Stack>,
}

impl Stack {
    pub const EMPTY: Self = Self { state: Automaton::START, below: 0, depth: 0 };
}

impl<'a> Stacks<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, nodes: Vec::new() }
    }

    fn push(&mut self, stack: Stack, state: StateId) -> Stack {
        self.nodes.push(stack);
        Stack { state, below: self.nodes.len() as u32 - 1, depth: stack.depth + 1 }
    }

    pub fn pop(&self, stack: Stack) -> Option<Stack> {
        if stack.depth == 0 { None } else { Some(self.nodes[stack.below as usize]) }
    }

    /// From the top down.
    pub fn states(&self, stack: Stack) -> impl Iterator<Item = StateId> + Clone {
        std::iter::successors(Some(stack), |&above| self.pop(above)).map(|stack| stack.state)
    }

    /// The stack after `terminal`, and after any `;` that is omitted before it.
    /// `None` if it is an error here.
    pub fn feed(&mut self, mut stack: Stack, terminal: Terminal) -> Option<Stack> {
        if terminal == Terminal::SKIPPED {
            return Some(stack);
        }
        loop {
            match self.grammar.semicolons().omitted_before(terminal, self.states(stack)) {
                Some(semicolon) => stack = self.reduce_and_shift(stack, semicolon)?,
                None => return self.reduce_and_shift(stack, terminal),
            }
        }
    }

    fn reduce_and_shift(&mut self, stack: Stack, terminal: Terminal) -> Option<Stack> {
        let automaton = self.grammar.automaton;
        let mut trial = Trial { stacks: self, stack };
        let made = read_token(automaton, &mut trial, Token::new(terminal, Span::default()));
        if made == Move::Failed { None } else { Some(trial.stack) }
    }

    pub fn feed_all(&mut self, mut stack: Stack, terminals: &[Terminal]) -> Option<Stack> {
        for &terminal in terminals {
            stack = self.feed(stack, terminal)?;
        }
        Some(stack)
    }

    pub fn mark(&self) -> usize {
        self.nodes.len()
    }

    /// Frees the stacks that were made after `mark`.
    pub fn forget_since(&mut self, mark: usize) {
        self.nodes.truncate(mark);
    }
}

/// One stack, as it changes.
struct Trial<'a, 'g> {
    stacks: &'a mut Stacks<'g>,
    stack: Stack,
}

impl LrStack for Trial<'_, '_> {
    fn top(&self) -> StateId {
        self.stack.state
    }

    fn shift(&mut self, state: StateId, _: Token) {
        self.stack = self.stacks.push(self.stack, state);
    }

    fn reduce(&mut self, rule: RuleId, _: Token) -> bool {
        let automaton = self.stacks.grammar.automaton;
        let length = automaton.rule(rule).right.len();
        if length == 0 {
            self.stack = self.stacks.push(self.stack, automaton.goto(self.stack.state, rule));
            return true;
        }
        // The new state takes the place of the rule's first symbol, and needs no new node.
        for _ in 1..length {
            self.stack = self.stacks.nodes[self.stack.below as usize];
        }
        let below = self.stacks.nodes[self.stack.below as usize];
        self.stack.state = automaton.goto(below.state, rule);
        true
    }
}

/// What can follow `tokens`. The last state's own row would not do: the reductions that led to it
/// have already ruled some tokens out, and it may list others that fail one reduction later.
pub fn acceptable_after(grammar: &Grammar, tokens: &[Token]) -> Vec<Terminal> {
    let mut stacks = Stacks::new(grammar);
    let mut stack = Stack::EMPTY;
    for token in tokens {
        let Some(next) = stacks.feed(stack, token.terminal) else { return Vec::new() };
        stack = next;
    }
    let terminals = grammar.lexer.all_terminals().chain([Terminal::END]);
    terminals.filter(|&terminal| stacks.feed(stack, terminal).is_some()).collect()
}
