//! `cimple grammar`: the productions and the automaton, as LALRPOP made them from the grammar file.

use std::io::{self, Write};

use crate::syntax::automaton::{Automaton, GrammarSymbol, Nonterminal, ParseAction, StateId};
use crate::syntax::known::Kind;
use crate::syntax::lexer::Terminal;

/// From the start symbol down, each in the order of its first mention.
pub fn nonterminals_from_the_top(automaton: &Automaton) -> Vec<Nonterminal> {
    let mut pending = vec![automaton.start_symbol];
    let mut found = Vec::new();
    while let Some(nonterminal) = pending.pop() {
        if found.contains(&nonterminal) {
            continue;
        }
        found.push(nonterminal);
        for rule in automaton.rules.iter().rev().filter(|rule| rule.left == nonterminal) {
            for &symbol in rule.right.iter().rev() {
                if let GrammarSymbol::Nonterminal(inner) = symbol {
                    pending.push(inner);
                }
            }
        }
    }
    found
}

pub fn write_productions(automaton: &Automaton, out: &mut dyn Write) -> io::Result<()> {
    for nonterminal in nonterminals_from_the_top(automaton) {
        if nonterminal != automaton.start_symbol {
            writeln!(out)?;
        }
        for rule in automaton.rule_ids().filter(|&rule| automaton.rule(rule).left == nonterminal) {
            writeln!(out, "{}", automaton.describe(rule, None))?;
        }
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
