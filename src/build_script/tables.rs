//! Writes a grammar's lexer and automaton as Rust statics, so that the compiler starts at once.

use std::fmt::Debug;

use crate::syntax::automaton::{Automaton, GrammarSymbol};

pub fn write(automaton: &Automaton) -> String {
    let lexer = automaton.lexer;
    let terminals = slice(lexer.terminals, |info| {
        format!(
            "TerminalInfo {{ name: {:?}, kind: Kind::{:?}, lalrpop_index: {}, lalrpop_pattern: {} }}",
            info.name, info.kind, info.lalrpop_index, info.lalrpop_pattern
        )
    });
    let nonterminals = slice(automaton.nonterminals, |info| {
        let part = option(info.part.map(|part| format!("Part::{part:?}")));
        format!("NonterminalInfo {{ name: {:?}, part: {part} }}", info.name)
    });
    let rules = slice(automaton.rules, |rule| {
        format!("Rule {{ left: {:?}, right: {} }}", rule.left, slice(rule.right, symbol))
    });
    let states = slice(automaton.states, |state| {
        let entered_by = option(state.entered_by.as_ref().map(symbol));
        let items = plain_slice(state.items);
        let gotos = plain_slice(state.gotos);
        format!("State {{ entered_by: {entered_by}, items: {items}, gotos: {gotos} }}")
    });
    format!(
        "use crate::syntax::automaton::{{ParseAction::*, *}};
        use crate::syntax::known::{{Kind, Part}};
        use crate::syntax::lexer::{{Lexer, Terminal, TerminalInfo}};

        pub static LEXER: Lexer = Lexer {{
            columns: {:?}, width: {}, rows: {}, terminals: {terminals},
        }};

        pub static AUTOMATON: Automaton = Automaton {{
            lexer: &LEXER, nonterminals: {nonterminals}, rules: {rules}, states: {states},
            actions: {}, start_symbol: {:?},
        }};\n",
        lexer.columns,
        lexer.width,
        plain_slice(lexer.rows),
        plain_slice(automaton.actions),
        automaton.start_symbol,
    )
}

fn symbol(symbol: &GrammarSymbol) -> String {
    format!("GrammarSymbol::{symbol:?}")
}

fn option(value: Option<String>) -> String {
    value.map_or("None".to_owned(), |value| format!("Some({value})"))
}

fn slice<T>(items: &[T], write_item: impl Fn(&T) -> String) -> String {
    format!("&[{}]", items.iter().map(write_item).collect::<Vec<_>>().join(",\n"))
}

/// For items whose `Debug` text is Rust as it stands.
fn plain_slice(items: &[impl Debug]) -> String {
    format!("&{items:?}")
}
