//! The parser's loop: it reads one token after another, with the moves of `moves.rs`.

use super::ast::Program;
use super::automaton::{RuleId, StateId};
use super::grammar::Grammar;
use super::lexer::{Terminal, Token};
use super::moves::{LrStack, Move, read_token};
use crate::source::Span;

/// A stack that runs the grammar's actions as it reduces.
pub trait ValueStack: LrStack {
    /// From the top down.
    fn states(&self) -> impl Iterator<Item = StateId> + Clone;

    /// Makes the last reduction.
    fn accept(&mut self, rule: RuleId, lookahead: Token);

    fn outcome(&self) -> Outcome;
}

/// What the actions have made, once the parser has stopped.
pub enum Outcome {
    Program(Program),
    NoProgram,
    /// An action has refused its text, which starts with the first token `after` this offset.
    Refused {
        message: String,
        after: u32,
    },
}

pub struct Parsed {
    /// `None` for a grammar that builds no tree.
    pub program: Option<Program>,
    /// The offset of each `;` that was omitted. An offset may come several times.
    pub omitted_semicolons: Vec<u32>,
}

/// Why the parser stopped. `recovery` finds and explains the syntax errors afterwards.
#[derive(Debug, PartialEq, Eq)]
pub enum ParseFailure {
    /// The ACTION table has no entry for the token at this offset.
    Syntax(u32),
    /// An action written with `=>?` has refused its text.
    Refused { message: String, span: Span },
}

pub fn parse(
    mut stack: impl ValueStack,
    grammar: &Grammar,
    text: &str,
    mut tokens: impl Iterator<Item = Token>,
) -> Result<Parsed, ParseFailure> {
    let automaton = grammar.automaton;
    let semicolons = grammar.semicolons();
    let mut omitted_semicolons = Vec::new();
    // Where the latest token ends.
    let mut end = 0;
    let mut next = tokens.next();
    loop {
        let mut lookahead = next.unwrap_or(Token::new(Terminal::END, Span::at(end)));
        if let Some(semicolon) = semicolons.omitted_before(lookahead.terminal, stack.states()) {
            lookahead = Token::new(semicolon, Span::at(end));
            omitted_semicolons.push(end);
        } else {
            next = tokens.next();
        }

        match read_token(automaton, &mut stack, lookahead) {
            Move::Shifted | Move::Reduced => {}
            Move::Accepted(rule) => {
                stack.accept(rule, lookahead);
                let program = match stack.outcome() {
                    Outcome::Program(program) => Some(program),
                    _ => None,
                };
                return Ok(Parsed { program, omitted_semicolons });
            }
            Move::Failed => {
                let Outcome::Refused { message, after } = stack.outcome() else {
                    return Err(ParseFailure::Syntax(lookahead.span.start));
                };
                let first = grammar.lexer.tokens(text).find(|token| token.span.start >= after);
                let start = first.map_or(end, |token| token.span.start.min(end));
                return Err(ParseFailure::Refused { message, span: Span { start, end } });
            }
        }
        end = lookahead.span.end;
    }
}
