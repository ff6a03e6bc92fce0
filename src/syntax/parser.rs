//! The parser's loop: it reads one token after another, with the moves of `moves.rs`.

use super::ast::Program;
use super::grammar::Grammar;
use super::lexer::{Terminal, Token};
use super::moves::{Move, read_token};
use super::parse_stack::{Generated, ParseStack};
use crate::source::Span;

pub struct Parsed {
    pub program: Program,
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

pub fn parse<'s>(
    mut stack: ParseStack<'s, impl Generated<'s>>,
    grammar: &Grammar,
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
                let program = stack.accept(rule, lookahead, end)?;
                return Ok(Parsed { program, omitted_semicolons });
            }
            Move::Failed => return Err(stack.failure(lookahead, end)),
        }
        end = lookahead.span.end;
    }
}
