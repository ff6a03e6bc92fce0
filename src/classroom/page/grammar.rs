//! The Grammar tab: loads an edited grammar, and shows what has been made of one.

use super::marks::messages;
use super::protocol::{
    Generated, GrammarView, LanguageInfo, Loaded, ParseTable, Prepared, ShownGrammar,
};
use super::{Result, conflict, source_of, written};
use crate::classroom::show::grammar::nonterminals_from_the_top;
use crate::classroom::show::{write_first_follow, write_productions, write_states};
use crate::lalrpop_output::LalrpopRun;
use crate::language::Language;
use crate::loader;
use crate::syntax::automaton::{Automaton, GrammarSymbol, ParseAction};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::lexer::Terminal;

const NAME: &str = "grammar.lalrpop";

/// A browser takes seconds to lay out a larger table.
const MOST_CELLS: usize = 100_000;

pub fn prepare(text: &str) -> Prepared {
    let source = source_of(NAME, text);
    match loader::for_lalrpop(&source) {
        Ok(marked) => Prepared { for_lalrpop: Some(marked), messages: Vec::new() },
        Err(errors) => Prepared { for_lalrpop: None, messages: messages(&errors, &source) },
    }
}

pub fn load(text: &str, run: Generated) -> (Loaded, Option<Language>) {
    let source = source_of(NAME, text);
    let run = match run {
        Generated::Accepted { code, report } => LalrpopRun::Accepted { code, report },
        Generated::Refused { said, report } => LalrpopRun::Refused { said, report },
        Generated::GaveUp => LalrpopRun::GaveUp,
    };
    let mut readings = Vec::new();
    if let LalrpopRun::Refused { said, report } = &run {
        readings =
            conflict::readings(&loader::messages::complaint(&source, said, report).0.details);
    }
    let (language, diagnostics) = loader::load(&source, &run);
    let messages = messages(&diagnostics, &source);
    (Loaded { language: language.map(info), messages, readings }, language)
}

fn info(language: Language) -> LanguageInfo {
    LanguageInfo {
        name: language.to_string(),
        years: language.editions().map(|edition| edition.to_string()).collect(),
        extensions: language.header().extensions.iter().map(|&text| text.to_owned()).collect(),
    }
}

pub fn show(language: Language, view: GrammarView) -> Result<ShownGrammar> {
    Ok(ShownGrammar::Text(match view {
        GrammarView::Source => loader::grammar_file(language).replace("\r\n", "\n"),
        GrammarView::Productions => written(|out| write_productions(language, out)),
        GrammarView::States => written(|out| write_states(language, out)),
        GrammarView::Sets => written(|out| write_first_follow(language, out)),
        GrammarView::Table => {
            return Ok(ShownGrammar::Table(table(Grammar::of(language).automaton)?));
        }
    }))
}

/// As in the textbook: `s5` shifts to state 5, and `r2` reduces by rule 2.
fn table(automaton: &Automaton) -> Result<ParseTable> {
    let lexer = automaton.lexer;
    let mut terminals: Vec<Terminal> = lexer.all_terminals().collect();
    terminals.extend(lexer.terminal(Kind::Mistake));
    terminals.push(Terminal::END);
    let nonterminals = nonterminals_from_the_top(automaton);
    if automaton.states.len() * (terminals.len() + nonterminals.len()) > MOST_CELLS {
        return Err("The table is too large to show. The states have the same entries.");
    }

    let mut rows = Vec::new();
    for state in automaton.state_ids() {
        let mut row = Vec::new();
        for &terminal in &terminals {
            row.push(match automaton.action(state, terminal) {
                ParseAction::Shift(next) => format!("s{}", next.0),
                ParseAction::Reduce(rule) => format!("r{}", rule.0),
                ParseAction::Accept(_) => "acc".to_owned(),
                ParseAction::Error => String::new(),
            });
        }
        for nonterminal in &nonterminals {
            let entry = automaton.state(state).gotos.iter().find(|(known, _)| known == nonterminal);
            row.push(entry.map_or(String::new(), |(_, next)| next.0.to_string()));
        }
        rows.push(row);
    }
    let name = |symbol: GrammarSymbol| automaton.name(symbol).to_owned();
    Ok(ParseTable {
        terminals: terminals.into_iter().map(GrammarSymbol::Terminal).map(name).collect(),
        nonterminals: nonterminals.into_iter().map(GrammarSymbol::Nonterminal).map(name).collect(),
        rows,
        rules: automaton.rule_ids().map(|rule| automaton.describe(rule, None)).collect(),
    })
}
