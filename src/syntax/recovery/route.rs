//! The parser's way through a faulty file, with the detours that it has taken round the errors.
//! Tokens are known by their indices.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Terminal, Token};
use crate::syntax::trial::{Stack, Stacks};

/// A trial that parses this many tokens after the error has no more to prove.
const HORIZON: usize = 1000;

/// The progress of such a trial.
pub const ALL_THE_WAY: usize = usize::MAX;

/// Reads `replacement` in place of some tokens.
#[derive(Clone)]
pub struct Detour {
    pub tokens: Range<usize>,
    pub replacement: Vec<Terminal>,
}

pub struct Route {
    pub stacks: RefCell<Stacks<'static>>,
    /// For each token, what is read. It is `SKIPPED` where a detour has removed the token.
    terminals: Vec<Terminal>,
    /// What the detours have added, by the token that it comes before.
    added: FxHashMap<usize, Vec<Terminal>>,
    /// The stack that each token met, from `floor` to `at`.
    stacks_met: Vec<Stack>,
    /// The token that comes next.
    pub at: usize,
    /// The first token after the latest error's detour. No other can start before it.
    pub floor: usize,
}

impl Route {
    pub fn new(grammar: &'static Grammar, tokens: &[Token]) -> Self {
        Self {
            stacks: Stacks::new(grammar).into(),
            terminals: tokens.iter().map(|token| token.terminal).collect(),
            added: FxHashMap::default(),
            stacks_met: vec![Stack::EMPTY; tokens.len()],
            at: 0,
            floor: 0,
        }
    }

    pub fn stack(&self) -> Stack {
        self.stacks_met[self.at]
    }

    pub fn stack_before(&self, index: usize) -> Option<Stack> {
        (self.floor..=self.at).contains(&index).then(|| self.stacks_met[index])
    }

    pub fn is_removed(&self, index: usize) -> bool {
        self.terminals[index] == Terminal::SKIPPED
    }

    pub fn takes(&self, stack: Stack, terminals: &[Terminal]) -> bool {
        let mut stacks = self.stacks.borrow_mut();
        let mark = stacks.mark();
        let is_taken = stacks.feed_all(stack, terminals).is_some();
        stacks.forget_since(mark);
        is_taken
    }

    // ---- Moving on ----

    /// Reads the next token. Returns `false` at an error, and at the end of the file.
    pub fn advance(&mut self) -> bool {
        let stacks = self.stacks.get_mut();
        let Some(stack) = stacks.feed(self.stacks_met[self.at], self.terminals[self.at]) else {
            return false;
        };
        if self.at + 1 == self.terminals.len() {
            return false;
        }
        // An error nearer by may have spoilt what a far detour adds, such as a closing bracket.
        let added = self.added.remove(&(self.at + 1)).unwrap_or_default();
        self.at += 1;
        self.stacks_met[self.at] = stacks.feed_all(stack, &added).unwrap_or(stack);
        if !added.is_empty() {
            self.floor = self.at;
        }
        true
    }

    pub fn has_ended(&self) -> bool {
        self.at + 1 == self.terminals.len() && self.takes(self.stack(), &[Terminal::END])
    }

    /// Takes the first of the detours now, and the others when the parse comes to them.
    pub fn take(&mut self, detours: &[Detour]) {
        for detour in &detours[1..] {
            self.terminals[detour.tokens.clone()].fill(Terminal::SKIPPED);
            self.added.entry(detour.tokens.end).or_default().extend(&detour.replacement);
        }
        self.resume(self.stacks_met[detours[0].tokens.start], &detours[0]);
    }

    /// Goes on after `detour`, whose replacement is read from the stack `from`.
    pub fn resume(&mut self, from: Stack, detour: &Detour) {
        self.at = detour.tokens.end;
        self.floor = self.at;
        let stacks = self.stacks.get_mut();
        let stack = stacks.feed_all(from, &detour.replacement).unwrap_or(from);
        let added = self.added.remove(&self.at).unwrap_or_default();
        self.stacks_met[self.at] = stacks.feed_all(stack, &added).unwrap_or(stack);
    }

    // ---- Trials ----

    /// The first token that fails with these detours, or `None` if they cannot be taken at all.
    pub fn progress(&self, detours: &[Detour]) -> Option<usize> {
        let mark = self.stacks.borrow().mark();
        let limit = self.terminals.len().min(self.at + HORIZON);
        let stopped = self.run(detours, limit);
        self.stacks.borrow_mut().forget_since(mark);
        stopped.map(|(index, _)| if index >= limit { ALL_THE_WAY } else { index })
    }

    /// The stack right after the last of the detours.
    pub fn stack_after(&self, detours: &[Detour]) -> Option<Stack> {
        let end = detours.last()?.tokens.end;
        let (index, stack) = self.run(detours, end)?;
        (index == end).then_some(stack)
    }

    /// Parses from the first detour to an error or to `limit`. Returns that place, and its stack.
    fn run(&self, detours: &[Detour], limit: usize) -> Option<(usize, Stack)> {
        for detour in detours {
            if detour.tokens.clone().any(|index| self.is_removed(index)) {
                return None;
            }
        }
        let mut stacks = self.stacks.borrow_mut();
        let mut index = detours.first()?.tokens.start;
        let mut stack = self.stack_before(index)?;
        let mut rest = detours.iter().peekable();
        loop {
            while let Some(detour) = rest.next_if(|detour| detour.tokens.start == index) {
                stack = stacks.feed_all(stack, &detour.replacement)?;
                index = detour.tokens.end;
            }
            if index >= limit {
                return Some((index, stack));
            }
            let added = self.added.get(&index).map_or(&[][..], Vec::as_slice);
            let before = stacks.feed_all(stack, added).unwrap_or(stack);
            let Some(next) = stacks.feed(before, self.terminals[index]) else {
                return Some((index, stack));
            };
            stack = next;
            index += 1;
        }
    }
}
