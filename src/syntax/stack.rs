//! LR parse stacks that share their bottoms, so that going back to an earlier one, or trying a
//! token without committing to it, takes no copying.

use super::automaton::{Action, Automaton, StateId};
use super::lexer::Terminal;

/// One stack: its top state, and where the rest of it is kept.
#[derive(Clone, Copy)]
pub struct Stack {
    pub state: StateId,
    below: u32,
    pub depth: u32,
}

pub struct Stacks<'a> {
    automaton: &'a Automaton,
    nodes: Vec<Stack>,
}

impl Stack {
    pub const EMPTY: Self = Self { state: Automaton::START, below: 0, depth: 0 };
}

impl<'a> Stacks<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        Self { automaton, nodes: Vec::new() }
    }

    fn push(&mut self, stack: Stack, state: StateId) -> Stack {
        self.nodes.push(stack);
        Stack { state, below: self.nodes.len() as u32 - 1, depth: stack.depth + 1 }
    }

    pub fn pop(&self, stack: Stack) -> Option<Stack> {
        (stack.depth > 0).then(|| self.nodes[stack.below as usize])
    }

    /// The stack after all the reductions that `terminal` causes, and its shift.
    /// `None` if it is an error here.
    pub fn feed(&mut self, mut stack: Stack, terminal: Terminal) -> Option<Stack> {
        loop {
            match self.automaton.action(stack.state, terminal)? {
                Action::Shift(state) => return Some(self.push(stack, state)),
                Action::Accept => return Some(stack),
                Action::Reduce(rule) => {
                    let Some(others) = self.automaton.rules[rule].right.len().checked_sub(1) else {
                        stack = self.push(stack, self.automaton.goto(stack.state, rule));
                        continue;
                    };
                    for _ in 0..others {
                        stack = self.pop(stack)?;
                    }
                    stack.state = self.automaton.goto(self.pop(stack)?.state, rule);
                }
            }
        }
    }

    /// How many of `terminals` the parser takes, from `stack`, before an error.
    pub fn count_taken(
        &mut self,
        mut stack: Stack,
        terminals: impl Iterator<Item = Terminal>,
    ) -> usize {
        let kept = self.nodes.len();
        let taken = terminals
            .map_while(|terminal| self.feed(stack, terminal).map(|next| stack = next))
            .count();
        self.nodes.truncate(kept);
        taken
    }

    pub fn takes(&mut self, stack: Stack, terminal: Terminal) -> bool {
        self.count_taken(stack, [terminal].into_iter()) == 1
    }
}
