//! Builds the `Automaton` from LALRPOP's ACTION table and from its report.

use std::collections::HashMap;

use super::generated_code::GeneratedCode;
use super::lexer_table::FIRST_TERMINAL;
use super::report::{LalrpopReport, ReportedRule, ReportedState};
use super::{Result, names};
use crate::syntax::automaton::*;
use crate::syntax::lexer::{Lexer, Terminal};

/// Rules and states are numbered with 16 bits, and error recovery slows down with their number.
const MOST_RULES: usize = 2000;
const MOST_STATES: usize = 10_000;

struct TableBuilder<'a> {
    code: &'a GeneratedCode<'a>,
    report: &'a LalrpopReport<'a>,
    nonterminals: Vec<&'a str>,
    rule_numbers: HashMap<&'a ReportedRule<'a>, usize>,
}

pub fn build(
    code: &GeneratedCode,
    report: &LalrpopReport,
    lexer: &'static Lexer,
) -> Result<Automaton> {
    let rule_count = report.rules.keys().max().map_or(0, |last| last + 1);
    let state_count = report.states.len();
    if rule_count > MOST_RULES || state_count > MOST_STATES {
        return Err(format!(
            "the grammar is too large: it has {rule_count} productions and {state_count} states, \
             and the limits are {MOST_RULES} and {MOST_STATES}"
        )
        .into());
    }
    // The first nonterminal has no name. It is the left side of the rules that nothing uses.
    let mut nonterminals = vec![""];
    nonterminals.extend(report.rules.values().map(|rule| rule.left));
    nonterminals.dedup();
    let rule_numbers = report.rules.iter().map(|(&number, rule)| (rule, number)).collect();
    let builder = TableBuilder { code, report, nonterminals, rule_numbers };
    builder.check_that_rules_end()?;

    let mut infos = Vec::new();
    for &name in &builder.nonterminals {
        infos.push(NonterminalInfo { name: name.to_owned().leak(), part: names::part(name) });
    }
    let mut rules = Vec::new();
    for number in 0..rule_count {
        rules.push(builder.rule(number)?);
    }
    let mut states = Vec::new();
    for state in &report.states {
        states.push(builder.state(state)?);
    }
    Ok(Automaton {
        lexer,
        nonterminals: infos.leak(),
        rules: rules.leak(),
        states: states.leak(),
        actions: builder.actions().leak(),
        start_symbol: builder.nonterminal(code.start_symbol)?,
    })
}

fn never_ends(nonterminal: &str) -> Box<dyn std::error::Error> {
    format!("the rule for `{nonterminal}` can never end: give it an alternative without recursion")
        .into()
}

impl TableBuilder<'_> {
    /// LALRPOP accepts a nonterminal that derives no text at all.
    fn check_that_rules_end(&self) -> Result<()> {
        let mut ending = self.code.terminals.clone();
        let mut pending: Vec<&ReportedRule> = self.report.rules.values().collect();
        let ends = |rule: &ReportedRule, ending: &[&str]| {
            rule.right.iter().all(|symbol| ending.contains(symbol))
        };
        while let Some(rule) = pending.iter().copied().find(|rule| ends(rule, &ending)) {
            ending.push(rule.left);
            pending.retain(|other| other.left != rule.left);
        }
        let is_recursive = |rule: &&&ReportedRule| rule.right.contains(&rule.left);
        match pending.iter().find(is_recursive).or(pending.first()) {
            Some(rule) => Err(never_ends(rule.left)),
            None => Ok(()),
        }
    }

    fn rule(&self, number: usize) -> Result<Rule> {
        let Some(rule) = self.report.rules.get(&number) else {
            return Ok(Rule { left: self.nonterminal("")?, right: &[] });
        };
        let mut right = Vec::new();
        for name in &rule.right {
            right.push(self.symbol(name)?);
        }
        Ok(Rule { left: self.nonterminal(rule.left)?, right: right.leak() })
    }

    fn state(&self, state: &ReportedState) -> Result<State> {
        let mut entered_by = None;
        let mut items = Vec::new();
        for (rule, dot) in &state.items {
            if *dot > 0 {
                entered_by = Some(self.symbol(rule.right[dot - 1])?);
            }
            let number = *self.rule_numbers.get(rule).ok_or_else(|| never_ends(rule.left))?;
            items.push(Item { rule: RuleId(number as u16), dot: *dot as u16 });
        }
        let mut gotos = Vec::new();
        for &(name, next) in &state.gotos {
            gotos.push((self.nonterminal(name)?, StateId(next as u16)));
        }
        Ok(State { entered_by, items: items.leak(), gotos: gotos.leak() })
    }

    fn actions(&self) -> Vec<ParseAction> {
        let mut actions = Vec::new();
        for row in &self.code.actions {
            let Some((&at_end, others)) = row.split_last() else { continue };
            // Our columns start with STRAY, SKIPPED and END.
            for &entry in [0, 0, at_end].iter().chain(others) {
                actions.push(self.action(entry));
            }
        }
        actions
    }

    fn action(&self, entry: i32) -> ParseAction {
        let number = entry.unsigned_abs().saturating_sub(1) as u16;
        let is_added = |rule: &ReportedRule| rule.left.starts_with(&self.code.prefix);
        match entry {
            0 => ParseAction::Error,
            1.. => ParseAction::Shift(StateId(number)),
            _ if self.report.rules.get(&number.into()).is_some_and(is_added) => {
                ParseAction::Accept(RuleId(number))
            }
            _ => ParseAction::Reduce(RuleId(number)),
        }
    }

    fn symbol(&self, name: &str) -> Result<GrammarSymbol> {
        Ok(match self.code.terminals.iter().position(|&terminal| terminal == name) {
            Some(index) => GrammarSymbol::Terminal(Terminal((FIRST_TERMINAL + index) as u16)),
            None => GrammarSymbol::Nonterminal(self.nonterminal(name)?),
        })
    }

    fn nonterminal(&self, name: &str) -> Result<Nonterminal> {
        match self.nonterminals.iter().position(|&nonterminal| nonterminal == name) {
            Some(index) => Ok(Nonterminal(index as u16)),
            None => Err(never_ends(name)),
        }
    }
}
