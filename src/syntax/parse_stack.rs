//! The parser's stack of states and values. It is all that touches the code that LALRPOP
//! generates: that code pops a rule's values, runs the rule's action, and follows the GOTO table.

use std::fmt::Display;

use lalrpop_util::ParseError;
use lalrpop_util::lexer::Token as LalrpopToken;
use lalrpop_util::state_machine::{ParserDefinition, SymbolTriple};

use super::ast::Program;
use super::automaton::{Automaton, RuleId, StateId};
use super::lexer::{Lexer, Token};
use super::moves::LrStack;
use super::parser::{Outcome, ValueStack};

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
    /// The program after the last reduction, or why an action has refused its text.
    outcome: Option<Result<Program, String>>,
}

impl<'s, G: Generated<'s>> LrStack for ParseStack<'s, G> {
    #[inline]
    fn top(&self) -> StateId {
        self.states().next().unwrap_or(Automaton::START)
    }

    #[inline]
    fn shift(&mut self, state: StateId, token: Token) {
        let info = self.lexer.info(token.terminal);
        let range = token.span.range();
        let token = LalrpopToken(info.lalrpop_pattern.into(), &self.text[range.clone()]);
        let value = self.generated.token_to_symbol(info.lalrpop_index.into(), token);
        self.states.push(Number::from_u16(state.0));
        self.values.push((range.start, value, range.end));
    }

    #[inline]
    fn reduce(&mut self, rule: RuleId, lookahead: Token) -> bool {
        let rule = Number::from_u16(rule.0);
        let next = lookahead.span.start as usize;
        let ended = self.generated.reduce(rule, Some(&next), &mut self.states, &mut self.values);
        self.outcome = match ended {
            None => return true,
            Some(Ok(program)) => Some(Ok(program)),
            Some(Err(ParseError::User { error })) => Some(Err(error.to_string())),
            Some(Err(_)) => Some(Err("a rule refuses this".to_owned())),
        };
        false
    }
}

impl<'s, G: Generated<'s>> ParseStack<'s, G> {
    pub fn new(generated: G, lexer: &'static Lexer, text: &'s str) -> Self {
        let states = vec![Number::from_u16(Automaton::START.0)];
        Self { generated, lexer, text, states, values: Vec::new(), outcome: None }
    }
}

impl<'s, G: Generated<'s>> ValueStack for ParseStack<'s, G> {
    #[inline]
    fn states(&self) -> impl Iterator<Item = StateId> + Clone {
        self.states.iter().rev().map(|state| StateId(state.to_u16()))
    }

    fn accept(&mut self, rule: RuleId, lookahead: Token) {
        self.reduce(rule, lookahead);
    }

    fn outcome(&self) -> Outcome {
        match &self.outcome {
            Some(Ok(program)) => Outcome::Program(*program),
            Some(Err(message)) => {
                // The rule's values are gone from the stack, so its text starts after what is left.
                let after = self.values.last().map_or(0, |&(_, _, end)| end as u32);
                Outcome::Refused { message: message.clone(), after }
            }
            None => Outcome::NoProgram,
        }
    }
}
