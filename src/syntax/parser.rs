//! The LR parser's loop, as the textbook has it.

use super::ast::Program;
use super::automaton::ParseAction;
use super::grammar::Grammar;
use super::lexer::{Terminal, Token};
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

        // Reduce until the lookahead can be shifted.
        loop {
            match automaton.action(stack.top(), lookahead.terminal) {
                ParseAction::Shift(state) => {
                    stack.shift(state, lookahead);
                    break;
                }
                ParseAction::Reduce(rule) | ParseAction::Accept(rule) => {
                    if let Some(program) = stack.reduce(rule, lookahead, end)? {
                        return Ok(Parsed { program, omitted_semicolons });
                    }
                }
                ParseAction::Error => return Err(ParseFailure::Syntax(lookahead.span.start)),
            }
        }
        end = lookahead.span.end;
    }
}
