//! Reads the LR automaton from LALRPOP's report, which alone has the rules and the items.

use std::collections::BTreeMap;

use super::Result;
use super::generated_code::{GeneratedCode, unexpected};

#[derive(Default)]
pub struct LalrpopReport<'a> {
    pub states: Vec<ReportedState<'a>>,
    /// By the numbers that the generated code gives them. Rules that nothing uses are left out.
    pub rules: BTreeMap<usize, ReportedRule<'a>>,
}

#[derive(Default)]
pub struct ReportedState<'a> {
    /// Each with the number of symbols before its dot.
    pub items: Vec<(ReportedRule<'a>, usize)>,
    pub gotos: Vec<(&'a str, usize)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ReportedRule<'a> {
    pub left: &'a str,
    pub right: Vec<&'a str>,
}

impl<'a> LalrpopReport<'a> {
    pub fn read(text: &'a str, code: &GeneratedCode) -> Result<Self> {
        let mut report = Self::default();
        let sections = text.split("\nState ").filter(|section| !section.starts_with("Table"));
        for (section, actions) in sections.skip(1).zip(&code.actions) {
            // The code's entry for this state and a terminal. The last is for the end of the file.
            let action = |name: &str| {
                let column = code.terminals.iter().position(|&terminal| terminal == name);
                actions[column.unwrap_or(code.terminals.len())]
            };
            report.read_state(section, action)?;
        }
        if report.states.len() != code.actions.len() {
            return Err(unexpected("as many states in its report as in its code"));
        }
        Ok(report)
    }

    fn read_state(&mut self, text: &'a str, action: impl Fn(&str) -> i32) -> Result<()> {
        let disagreement = || unexpected("the same actions in its report as in its code");
        let mut state = ReportedState::default();
        let mut lines = text.lines().map(str::trim).skip(1);
        while let Some(line) = lines.next() {
            // An item's lookahead says nothing that the actions do not.
            if line.starts_with("lookahead") && !line.contains(" -> ") {
                continue;
            }
            match symbols(line)[..] {
                ["reduction", left, "->", ref right @ ..] => {
                    let rule = ReportedRule { left, right: right.to_vec() };
                    for lookahead in symbols(lines.next().unwrap_or("")).into_iter().skip(1) {
                        let number = usize::try_from(-action(lookahead) - 1);
                        let number = number.map_err(|_| disagreement())?;
                        if *self.rules.entry(number).or_insert_with(|| rule.clone()) != rule {
                            return Err(disagreement());
                        }
                    }
                }
                [left, "->", ref right @ ..] => {
                    let dot = right.iter().position(|&symbol| symbol == ".");
                    let dot = dot.ok_or_else(|| unexpected("a dot in each item"))?;
                    let right = [&right[..dot], &right[dot + 1..]].concat();
                    let item = (ReportedRule { left, right }, dot);
                    if !state.items.contains(&item) {
                        state.items.push(item);
                    }
                }
                [name, "shift", "and", "goto", next]
                    if action(name) - 1 != next.parse::<i32>()? =>
                {
                    return Err(disagreement());
                }
                [name, "goto", next] => state.gotos.push((name, next.parse()?)),
                _ => {}
            }
        }
        self.states.push(state);
        Ok(())
    }

    /// Whether any rule has this symbol on its right side.
    pub fn uses(&self, symbol: &str) -> bool {
        self.rules.values().any(|rule| rule.right.contains(&symbol))
    }
}

/// Splits a line at its spaces, but not inside a symbol such as `Body<End, "all">`.
pub fn symbols(line: &str) -> Vec<&str> {
    let mut depth: u32 = 0;
    let mut is_quoted = false;
    let mut is_escaped = false;
    let is_gap = |c: char| {
        match c {
            '"' if !is_escaped => is_quoted = !is_quoted,
            '<' | '(' if !is_quoted => depth += 1,
            '>' | ')' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = c == '\\' && !is_escaped;
        c == ' ' && depth == 0 && !is_quoted
    };
    line.split(is_gap).filter(|symbol| !symbol.is_empty()).collect()
}
