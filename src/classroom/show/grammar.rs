//! `cimple grammar`: the productions and the automaton, as LALRPOP made them from the grammar file.

use std::io::{self, Write};

use crate::syntax::automaton::{Action, Automaton, StateId};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::Terminal;

/// From the start symbol down, each nonterminal in the order of its first mention.
pub fn write_productions(grammar: &Grammar, out: &mut dyn Write) -> io::Result<()> {
    let automaton = grammar.automaton();
    let mut pending = vec!["Program"];
    let mut written = Vec::new();
    while let Some(name) = pending.pop() {
        let rules =
            automaton.rules.iter().filter(|(_, rule)| automaton.nonterminals[rule.left] == name);
        let rules: Vec<_> = rules.collect();
        if rules.is_empty() || written.contains(&name) {
            continue;
        }
        write!(out, "{}", if written.is_empty() { "" } else { "\n" })?;
        written.push(name);
        rules.iter().try_for_each(|&(id, _)| writeln!(out, "{}", automaton.describe(id, None)))?;
        pending.extend(rules.iter().flat_map(|(_, rule)| &rule.right).rev());
    }
    Ok(())
}

pub fn write_states(grammar: &Grammar, out: &mut dyn Write) -> io::Result<()> {
    let (lexer, automaton) = (grammar.lexer, grammar.automaton());
    for (id, state) in automaton.states.iter() {
        writeln!(out, "{}State {}", if id == Automaton::START { "" } else { "\n" }, id.index())?;
        write_items(automaton, id, out)?;
        writeln!(out)?;

        let mut actions: Vec<(Action, Vec<&str>)> = Vec::new();
        for terminal in lexer.all_terminals().chain([Terminal::MISTAKE, Terminal::END]) {
            let Some(action) = automaton.action(id, terminal) else { continue };
            match actions.iter_mut().find(|known| known.0 == action) {
                Some((_, names)) => names.push(lexer.name(terminal)),
                None => actions.push((action, vec![lexer.name(terminal)])),
            }
        }
        for (action, names) in actions {
            writeln!(out, "  on {}: {}", names.join(" "), describe_action(automaton, action))?;
        }
        for &(nonterminal, next) in &state.gotos {
            writeln!(
                out,
                "  after {}: goto {}",
                automaton.nonterminals[nonterminal],
                next.index()
            )?;
        }
    }
    Ok(())
}

pub fn write_items(automaton: &Automaton, state: StateId, out: &mut dyn Write) -> io::Result<()> {
    let mut items = automaton.states[state].items.clone();
    items.sort_by_key(|&(_, seen)| seen == 0);
    items
        .into_iter()
        .try_for_each(|(rule, seen)| writeln!(out, "  {}", automaton.describe(rule, Some(seen))))
}

pub fn describe_action(automaton: &Automaton, action: Action) -> String {
    match action {
        Action::Shift(state) => format!("shift {}", state.index()),
        Action::Reduce(rule) => format!("reduce {}", automaton.describe(rule, None)),
        Action::Accept => "accept".to_owned(),
    }
}
