//! `show parse`: the LR parse, move by move.

use std::io::{self, Write};

use super::tokens::Positions;
use crate::source::Source;
use crate::source::escape::{for_terminal, shortened};
use crate::syntax::automaton::{Action, Automaton};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Terminal, Token};
use crate::syntax::replay::{Entry, Replay};
use crate::syntax::stack::{Stack, Stacks};

/// The width of the stack's column. A deeper stack shows its top.
const STACK_WIDTH: usize = 52;

pub fn write(source: &Source, grammar: &Grammar, out: &mut dyn Write) -> io::Result<()> {
    let (automaton, tokens) = (grammar.automaton(), grammar.lexer.tokens_to_end(source.text()));
    let (mut replay, mut positions) = (Replay::new(automaton, &tokens), Positions::new(source));
    writeln!(out, "{:STACK_WIDTH$}  state  {:20}  action", "stack", "lookahead")?;
    loop {
        let token = tokens[replay.next];
        let position = positions.at(token.span.start);
        let (stack, lookahead) =
            (describe_stack(automaton, &replay.stack), describe_token(source, grammar, token));
        write!(
            out,
            "{stack:STACK_WIDTH$}  {:5}  {position:7} {lookahead:12}  ",
            replay.state().index()
        )?;
        match replay.action() {
            Some(action) => {
                writeln!(out, "{}", super::grammar::describe_action(automaton, action))?;
                if action == Action::Accept {
                    return Ok(());
                }
                replay.perform(action);
            }
            None => {
                let state = replay.state();
                writeln!(
                    out,
                    "error\n\nsyntax error at {position}: state {} has no action for {lookahead}. Its items:",
                    state.index()
                )?;
                super::grammar::write_items(automaton, state, out)?;
                return writeln!(
                    out,
                    "\nThe parser would have accepted: {}",
                    acceptable(grammar, &tokens[..replay.next]).join(" ")
                );
            }
        }
    }
}

fn describe_stack(automaton: &Automaton, stack: &[Entry]) -> String {
    let mut text = String::new();
    for entry in stack.iter().rev() {
        let symbol = automaton.symbol_before(entry.state);
        if text.len() + symbol.len() + "...  ".len() > STACK_WIDTH {
            return format!("... {text}");
        }
        text = format!("{symbol} {text}");
    }
    text
}

fn describe_token(source: &Source, grammar: &Grammar, token: Token) -> String {
    let (name, written) = (grammar.lexer.name(token.kind), &source.text()[token.span.range()]);
    match grammar.lexer.spelling(token.kind).is_some() || token.kind == Terminal::END {
        true => name.to_owned(),
        false => format!("{name} {}", for_terminal(&shortened(written))),
    }
}

/// What can follow `tokens`. The last state's own row would not do: the reductions that led to it
/// have already ruled some tokens out, and it may list others that fail one reduction later.
fn acceptable(grammar: &Grammar, tokens: &[Token]) -> Vec<&'static str> {
    let mut stacks = Stacks::new(grammar.automaton());
    let stack = tokens.iter().try_fold(Stack::EMPTY, |stack, token| stacks.feed(stack, token.kind));
    let terminals = grammar.lexer.all_terminals().chain([Terminal::END]);
    terminals
        .filter(|&kind| stack.is_some_and(|stack| stacks.takes(stack, kind)))
        .map(|kind| grammar.lexer.name(kind))
        .collect()
}
