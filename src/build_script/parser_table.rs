//! Writes the LR automaton as the Rust text of a `syntax::automaton::Automaton`.

use std::collections::HashMap;
use std::fmt::Write;

use super::generated_code::{GeneratedCode, unexpected};
use super::lexer_table::FIRST_TERMINAL;
use super::report::{LalrpopReport, ReportedRule, ReportedState};
use super::{Result, names};

struct TableWriter<'a> {
    code: &'a GeneratedCode<'a>,
    report: &'a LalrpopReport<'a>,
    nonterminals: Vec<&'a str>,
    rule_numbers: HashMap<&'a ReportedRule<'a>, usize>,
}

pub fn write(code: &GeneratedCode, report: &LalrpopReport) -> Result<String> {
    // The first nonterminal has no name. It is the left side of the rules that nothing uses.
    let mut nonterminals = vec![""];
    nonterminals.extend(report.rules.values().map(|rule| rule.left));
    nonterminals.dedup();
    let rule_numbers = report.rules.iter().map(|(&number, rule)| (rule, number)).collect();
    let writer = TableWriter { code, report, nonterminals, rule_numbers };

    let mut states = String::new();
    for state in &report.states {
        states += &writer.state(state)?;
    }
    Ok(format!(
        "use crate::syntax::automaton::{{ParseAction::*, *}};
        use crate::syntax::known::Part;
        use crate::syntax::lexer::Terminal;

        pub static AUTOMATON: Automaton = Automaton {{
            lexer: &LEXER,
            nonterminals: &[{}],
            rules: &[{}],
            states: &[{states}],
            actions: &[{}],
            start_symbol: {},
        }};\n",
        writer.nonterminals()?,
        writer.rules()?,
        writer.actions()?,
        writer.nonterminal(code.start_symbol)?,
    ))
}

impl TableWriter<'_> {
    fn nonterminals(&self) -> Result<String> {
        let mut text = String::new();
        for name in &self.nonterminals {
            let part = match names::part(name) {
                Some(part) => format!("Some(Part::{part:?})"),
                None => "None".to_owned(),
            };
            writeln!(text, "NonterminalInfo {{ name: {name:?}, part: {part} }},")?;
        }
        Ok(text)
    }

    fn rules(&self) -> Result<String> {
        let unused = ReportedRule { left: "", right: Vec::new() };
        let last = self.report.rules.keys().max().copied().unwrap_or(0);
        let mut text = String::new();
        for number in 0..=last {
            let rule = self.report.rules.get(&number).unwrap_or(&unused);
            write!(text, "Rule {{ left: {}, right: &[", self.nonterminal(rule.left)?)?;
            for name in &rule.right {
                write!(text, "{}, ", self.symbol(name)?)?;
            }
            text += "] },\n";
        }
        Ok(text)
    }

    fn state(&self, state: &ReportedState) -> Result<String> {
        let mut entered_by = "None".to_owned();
        let mut items = String::new();
        for (rule, dot) in &state.items {
            if *dot > 0 {
                entered_by = format!("Some({})", self.symbol(rule.right[dot - 1])?);
            }
            let Some(number) = self.rule_numbers.get(rule) else {
                return Err(format!("the rule for `{}` can never end", rule.left).into());
            };
            write!(items, "Item {{ rule: RuleId({number}), dot: {dot} }}, ")?;
        }
        let mut gotos = String::new();
        for (name, next) in &state.gotos {
            write!(gotos, "({}, StateId({next})), ", self.nonterminal(name)?)?;
        }
        Ok(format!("State {{ entered_by: {entered_by}, items: &[{items}], gotos: &[{gotos}] }},\n"))
    }

    fn actions(&self) -> Result<String> {
        let mut text = String::new();
        for row in &self.code.actions {
            let Some((&at_end, others)) = row.split_last() else { continue };
            // Our columns start with STRAY, SKIPPED and END.
            for &entry in [0, 0, at_end].iter().chain(others) {
                write!(text, "{}, ", self.action(entry))?;
            }
            text += "\n";
        }
        Ok(text)
    }

    fn action(&self, entry: i32) -> String {
        let number = entry.unsigned_abs().saturating_sub(1) as usize;
        let is_added = |rule: &ReportedRule| rule.left.starts_with(&self.code.prefix);
        match entry {
            0 => "Error".to_owned(),
            1.. => format!("Shift(StateId({number}))"),
            _ if self.report.rules.get(&number).is_some_and(is_added) => {
                format!("Accept(RuleId({number}))")
            }
            _ => format!("Reduce(RuleId({number}))"),
        }
    }

    fn symbol(&self, name: &str) -> Result<String> {
        Ok(match self.code.terminals.iter().position(|&terminal| terminal == name) {
            Some(index) => format!("GrammarSymbol::Terminal(Terminal({}))", FIRST_TERMINAL + index),
            None => format!("GrammarSymbol::Nonterminal({})", self.nonterminal(name)?),
        })
    }

    fn nonterminal(&self, name: &str) -> Result<String> {
        match self.nonterminals.iter().position(|&nonterminal| nonterminal == name) {
            Some(index) => Ok(format!("Nonterminal({index})")),
            None => Err(unexpected(&format!("a rule for `{name}` that can end"))),
        }
    }
}
