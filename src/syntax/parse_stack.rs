//! The parser's stack of states and values. It is all that touches the code that LALRPOP
//! generates: that code pops a rule's values, runs the rule's action, and follows the GOTO table.

use std::fmt::Display;

use lalrpop_util::ParseError;
use lalrpop_util::lexer::Token as LalrpopToken;
use lalrpop_util::state_machine::{ParserDefinition, SymbolTriple};

use super::ast::Program;
use super::automaton::{Automaton, RuleId, StateId};
use super::lexer::{Lexer, Token};
use super::parser::ParseFailure;
use crate::source::Span;

/// What LALRPOP generates from one of our grammars.
pub trait Generated<'s>:
    ParserDefinition<
        Location = usize,
        Token = LalrpopToken<'s>,
        TokenIndex = usize,
        Success = Program,
        Error: Display,
        StateIndex: Number,
        ReduceIndex: Number,
    >
{
}

/// LALRPOP numbers states and rules with the smallest type that will do.
pub trait Number: Copy {
    fn from_u16(number: u16) -> Self;
    fn to_u16(self) -> u16;
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Number for $type {
            fn from_u16(number: u16) -> Self { number as Self }
            fn to_u16(self) -> u16 { self as u16 }
        }
    )*};
}
numbers!(i8, i16, i32);

pub struct ParseStack<'s, G: Generated<'s>> {
    generated: G,
    lexer: &'static Lexer,
    text: &'s str,
    states: Vec<G::StateIndex>,
    /// Each symbol's value, between the offsets of its start and its end.
    values: Vec<SymbolTriple<G>>,
}

impl<'s, G: Generated<'s>> ParseStack<'s, G> {
    pub fn new(generated: G, lexer: &'static Lexer, text: &'s str) -> Self {
        let states = vec![Number::from_u16(Automaton::START.0)];
        Self { generated, lexer, text, states, values: Vec::new() }
    }

    #[inline]
    pub fn top(&self) -> StateId {
        self.states().next().unwrap_or(Automaton::START)
    }

    /// From the top down.
    #[inline]
    pub fn states(&self) -> impl Iterator<Item = StateId> + Clone {
        self.states.iter().rev().map(|state| StateId(state.to_u16()))
    }

    #[inline]
    pub fn shift(&mut self, state: StateId, token: Token) {
        let info = self.lexer.info(token.terminal);
        let range = token.span.range();
        let token = LalrpopToken(info.lalrpop_pattern.into(), &self.text[range.clone()]);
        let value = self.generated.token_to_symbol(info.lalrpop_index.into(), token);
        self.states.push(Number::from_u16(state.0));
        self.values.push((range.start, value, range.end));
    }

    /// Returns the program, if this was the last reduction. The rule's text ends at `end`.
    #[inline]
    pub fn reduce(
        &mut self,
        rule: RuleId,
        lookahead: Token,
        end: u32,
    ) -> Result<Option<Program>, ParseFailure> {
        let rule = Number::from_u16(rule.0);
        let next = lookahead.span.start as usize;
        match self.generated.reduce(rule, Some(&next), &mut self.states, &mut self.values) {
            None => Ok(None),
            Some(Ok(program)) => Ok(Some(program)),
            Some(Err(ParseError::User { error })) => Err(self.refusal(error.to_string(), end)),
            Some(Err(_)) => Err(self.refusal("a rule refuses this".to_owned(), end)),
        }
    }

    /// The rule's values are gone from the stack, so its text starts after what is left.
    #[cold]
    fn refusal(&self, message: String, end: u32) -> ParseFailure {
        let earlier = self.values.last().map_or(0, |&(_, _, end)| end as u32);
        let first = self.lexer.tokens(self.text).find(|token| token.span.start >= earlier);
        let start = first.map_or(end, |token| token.span.start.min(end));
        ParseFailure::Refused { message, span: Span { start, end } }
    }
}
