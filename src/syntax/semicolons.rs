//! The semicolons that real programs leave out, and that the parser puts in with a warning.
//!
//! A `;` is put in where the next token would otherwise be an error, if both of these hold:
//!
//! - The next token is `}`, or it starts a statement and the last token was `}` or `;`.
//! - The `;` would follow a whole item of a sequence, or end the unbraced body of a statement.

use super::automaton::{Automaton, GrammarSymbol, ParseAction, StateId};
use super::known::{Kind, Part};
use super::lexer::Terminal;
use super::moves::after_reductions;
use crate::header::Header;

pub struct Semicolons {
    automaton: &'static Automaton,
    /// `None` if the grammar does not ask for this, or has no place for an omitted `;`.
    semicolon: Option<Terminal>,
    /// For each terminal, whether it can start a statement.
    starts_statement: Vec<bool>,
}

impl Semicolons {
    pub fn new(automaton: &'static Automaton, header: &Header) -> Self {
        let lexer = automaton.lexer;
        let mut starts_statement = vec![false; lexer.terminals.len()];
        for terminal in automaton.first(Part::Item) {
            starts_statement[usize::from(terminal.0)] = lexer.kind(terminal) != Kind::LeftBrace;
        }
        // After an item that may be empty, there would be room for one `;` after another for ever.
        let leading_rules = automaton.leading_rules(Part::Item);
        let may_be_empty = leading_rules.iter().any(|&rule| automaton.rule(rule).right.is_empty());
        let is_tolerated = header.tolerates_omitted_semicolons && !may_be_empty;
        let semicolon = if is_tolerated { lexer.terminal(Kind::Semicolon) } else { None };
        Self { automaton, semicolon, starts_statement }
    }

    /// The `;` to read before `next`, if one is omitted there. `stack` yields the parser's states
    /// from the top down, as they are right after a shift: a reduction could not be taken back.
    #[inline]
    pub fn omitted_before(
        &self,
        next: Terminal,
        stack: impl Iterator<Item = StateId> + Clone,
    ) -> Option<Terminal> {
        let is_closing_brace = self.automaton.lexer.kind(next) == Kind::RightBrace;
        if !is_closing_brace && !self.starts_statement[usize::from(next.0)] {
            return None;
        }
        let state = stack.clone().next()?;
        if let ParseAction::Shift(_) = self.automaton.action(state, next) {
            return None;
        }
        if !is_closing_brace && !self.follows_brace_or_semicolon(state) {
            return None;
        }
        if after_reductions(self.automaton, stack.clone(), next).is_some() {
            return None;
        }
        self.semicolon.filter(|&semicolon| self.would_end_a_statement(semicolon, stack))
    }

    fn follows_brace_or_semicolon(&self, state: StateId) -> bool {
        let Some(GrammarSymbol::Terminal(last)) = self.automaton.state(state).entered_by else {
            return false;
        };
        matches!(self.automaton.lexer.kind(last), Kind::RightBrace | Kind::Semicolon)
    }

    #[cold]
    fn would_end_a_statement(
        &self,
        semicolon: Terminal,
        stack: impl Iterator<Item = StateId>,
    ) -> bool {
        let automaton = self.automaton;
        let Some(top) = after_reductions(automaton, stack, semicolon) else { return false };
        match automaton.state(top.state).entered_by.and_then(|symbol| automaton.part(symbol)) {
            Some(Part::Item) => true,
            Some(Part::Statement) => !top.below.is_some_and(|below| self.awaits_blocks_body(below)),
            _ => false,
        }
    }

    /// Whether the state has an item such as `Block -> Declarations • Body`.
    fn awaits_blocks_body(&self, state: StateId) -> bool {
        let automaton = self.automaton;
        automaton.state(state).items.iter().any(|item| {
            let next = automaton.rule(item.rule).right.get(usize::from(item.dot));
            automaton.left_part(item.rule) == Some(Part::Block)
                && next.is_some_and(|&next| automaton.part(next) == Some(Part::Body))
        })
    }
}
