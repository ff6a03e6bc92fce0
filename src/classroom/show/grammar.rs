//! `cimple grammar`: the productions and the automaton, as LALRPOP made them from the grammar file.

use std::io::{self, Write};

use crate::syntax::automaton::{Automaton, GrammarSymbol, ParseAction, StateId};
use crate::syntax::known::Kind;
use crate::syntax::lexer::Terminal;

/// From the start symbol down, each nonterminal in the order of its first mention.
pub fn write_productions(automaton: &Automaton, out: &mut dyn Write) -> io::Result<()> {
    let mut pending = vec![automaton.start_symbol];
    let mut written = Vec::new();
    while let Some(nonterminal) = pending.pop() {
        if written.contains(&nonterminal) {
            continue;
        }
        if !written.is_empty() {
            writeln!(out)?;
        }
        written.push(nonterminal);
        let mut mentioned = Vec::new();
        for rule in automaton.rule_ids().filter(|&rule| automaton.rule(rule).left == nonterminal) {
            writeln!(out, "{}", automaton.describe(rule, None))?;
            for &symbol in automaton.rule(rule).right {
                if let GrammarSymbol::Nonterminal(inner) = symbol {
                    mentioned.push(inner);
                }
            }
        }
        pending.extend(mentioned.into_iter().rev());
    }
    Ok(())
}

pub fn write_states(automaton: &Automaton, out: &mut dyn Write) -> io::Result<()> {
    let lexer = automaton.lexer;
    let mut terminals: Vec<Terminal> = lexer.all_terminals().collect();
    terminals.extend(lexer.terminal(Kind::Mistake));
    terminals.push(Terminal::END);
    for state in automaton.state_ids() {
        if state != Automaton::START {
            writeln!(out)?;
        }
        writeln!(out, "State {}", state.0)?;
        for item in items(automaton, state) {
            writeln!(out, "  {item}")?;
        }
        writeln!(out)?;

        // Terminals with the same action share a line.
        let mut lines: Vec<(ParseAction, Vec<&str>)> = Vec::new();
        for &terminal in &terminals {
            let action = automaton.action(state, terminal);
            match lines.iter_mut().find(|(listed, _)| *listed == action) {
                Some((_, names)) => names.push(lexer.name(terminal)),
                None if action == ParseAction::Error => {}
                None => lines.push((action, vec![lexer.name(terminal)])),
            }
        }
        for (action, names) in lines {
            writeln!(out, "  on {}: {}", names.join(" "), describe_action(automaton, action))?;
        }
        for &(nonterminal, next) in automaton.state(state).gotos {
            let name = automaton.name(GrammarSymbol::Nonterminal(nonterminal));
            writeln!(out, "  after {name}: goto {}", next.0)?;
        }
    }
    Ok(())
}

/// The kernel items come first.
pub fn items(automaton: &Automaton, state: StateId) -> Vec<String> {
    let mut items = automaton.state(state).items.to_vec();
    items.sort_by_key(|item| item.dot == 0);
    items.iter().map(|item| automaton.describe(item.rule, Some(item.dot))).collect()
}

pub fn describe_action(automaton: &Automaton, action: ParseAction) -> String {
    match action {
        ParseAction::Shift(state) => format!("shift {}", state.0),
        ParseAction::Reduce(rule) => format!("reduce {}", automaton.describe(rule, None)),
        ParseAction::Accept(_) => "accept".to_owned(),
        ParseAction::Error => "error".to_owned(),
    }
}
