//! `show parse`: the LR parse, move by move.

use std::io::{self, Write};

use super::grammar::{describe_action, items};
use super::tokens::Positions;
use crate::source::Source;
use crate::source::escape::{for_terminal, shortened};
use crate::syntax::automaton::{Automaton, ParseAction};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Terminal, Token};
use crate::syntax::replay::{Entry, Replay};
use crate::syntax::trial::acceptable_after;

/// The width of the stack's column. A deeper stack shows its top.
const STACK_WIDTH: usize = 52;

pub fn write(source: &Source, grammar: &Grammar, out: &mut dyn Write) -> io::Result<()> {
    let automaton = grammar.automaton;
    let tokens = grammar.lexer.tokens_to_end(source.text());
    let mut replay = Replay::new(grammar, &tokens);
    let mut positions = Positions::new(source);
    writeln!(out, "{:STACK_WIDTH$}  state  {:20}  action", "stack", "lookahead")?;
    loop {
        let stack = describe_stack(automaton, &replay.stack);
        let state = replay.state().0;
        let position = positions.at(replay.lookahead().span.start);
        let mut lookahead = describe_token(source, grammar, replay.lookahead());
        if replay.inserted.is_some() {
            lookahead += " inserted";
        }
        let action = describe_action(automaton, replay.action());
        writeln!(out, "{stack:STACK_WIDTH$}  {state:5}  {position:7} {lookahead:12}  {action}")?;

        if replay.action() == ParseAction::Error {
            writeln!(
                out,
                "\nsyntax error at {position}: state {state} has no action for {lookahead}. Its items:"
            )?;
            for item in items(automaton, replay.state()) {
                writeln!(out, "  {item}")?;
            }
            let acceptable = acceptable(grammar, &tokens[..replay.next]);
            writeln!(out, "\nThe parser would have accepted: {}", acceptable.join(" "))?;
        }
        if !replay.advance() {
            return Ok(());
        }
    }
}

fn describe_stack(automaton: &Automaton, stack: &[Entry]) -> String {
    let mut text = String::new();
    for entry in stack.iter().rev() {
        let symbol = automaton.name_before(entry.state);
        if text.len() + symbol.len() + "...  ".len() > STACK_WIDTH {
            return format!("... {text}");
        }
        text = format!("{symbol} {text}");
    }
    text
}

fn describe_token(source: &Source, grammar: &Grammar, token: Token) -> String {
    let name = grammar.lexer.name(token.terminal);
    if grammar.lexer.spelling(token.terminal).is_some() || token.terminal == Terminal::END {
        return name.to_owned();
    }
    format!("{name} {}", for_terminal(&shortened(&source.text()[token.span.range()])))
}

/// The names of the terminals that can follow `tokens`.
pub fn acceptable(grammar: &Grammar, tokens: &[Token]) -> Vec<&'static str> {
    let terminals = acceptable_after(grammar, tokens);
    terminals.into_iter().map(|terminal| grammar.lexer.name(terminal)).collect()
}
