//! The LR automaton of a grammar: its rules, its states, and the ACTION and GOTO tables.
//! `lalrpop_output` copies it from what LALRPOP has computed.

use super::known::Part;
use super::lexer::{Lexer, Terminal};

pub struct Automaton {
    pub lexer: &'static Lexer,
    pub nonterminals: &'static [NonterminalInfo],
    pub rules: &'static [Rule],
    pub states: &'static [State],
    /// A row for each state, with a column for each terminal.
    pub actions: &'static [ParseAction],
    pub start_symbol: Nonterminal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StateId(pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleId(pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Nonterminal(pub u16);

pub struct NonterminalInfo {
    pub name: &'static str,
    pub part: Option<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GrammarSymbol {
    Terminal(Terminal),
    Nonterminal(Nonterminal),
}

/// One production. Its `RuleId` is the number that LALRPOP gives it.
pub struct Rule {
    pub left: Nonterminal,
    pub right: &'static [GrammarSymbol],
}

pub struct State {
    /// The symbol that leads into this state. The start state has none.
    pub entered_by: Option<GrammarSymbol>,
    pub items: &'static [Item],
    pub gotos: &'static [(Nonterminal, StateId)],
}

/// A rule that the parser may be in, with a dot after the symbols that it has seen.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub rule: RuleId,
    pub dot: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParseAction {
    Shift(StateId),
    Reduce(RuleId),
    /// Reduces by the rule that LALRPOP adds above the start symbol.
    Accept(RuleId),
    Error,
}

impl Automaton {
    pub const START: StateId = StateId(0);

    #[inline]
    pub fn action(&self, state: StateId, terminal: Terminal) -> ParseAction {
        self.actions[usize::from(state.0) * self.lexer.terminals.len() + usize::from(terminal.0)]
    }

    /// Where the parser goes from `state`, once it has reduced by `rule` back to there.
    pub fn goto(&self, state: StateId, rule: RuleId) -> StateId {
        let left = self.rule(rule).left;
        for &(nonterminal, next) in self.state(state).gotos {
            if nonterminal == left {
                return next;
            }
        }
        unreachable!("a state that can start a rule has a goto for it")
    }

    #[inline]
    pub fn state(&self, state: StateId) -> &'static State {
        &self.states[usize::from(state.0)]
    }

    #[inline]
    pub fn rule(&self, rule: RuleId) -> &'static Rule {
        &self.rules[usize::from(rule.0)]
    }

    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len() as u16).map(StateId)
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u16).map(RuleId)
    }

    /// What the Rust code knows a symbol as, if it is a nonterminal.
    pub fn part(&self, symbol: GrammarSymbol) -> Option<Part> {
        match symbol {
            GrammarSymbol::Nonterminal(Nonterminal(index)) => {
                self.nonterminals[usize::from(index)].part
            }
            GrammarSymbol::Terminal(_) => None,
        }
    }

    pub fn left_part(&self, rule: RuleId) -> Option<Part> {
        self.part(GrammarSymbol::Nonterminal(self.rule(rule).left))
    }

    /// The rules of `part`, and the rules of each nonterminal that can stand first in it.
    pub fn leading_rules(&self, part: Part) -> Vec<RuleId> {
        let mut rules: Vec<RuleId> = self.rule_ids().collect();
        rules.retain(|&rule| self.left_part(rule) == Some(part));
        let mut next = 0;
        while let Some(&rule) = rules.get(next) {
            next += 1;
            let Some(&GrammarSymbol::Nonterminal(first)) = self.rule(rule).right.first() else {
                continue;
            };
            for other in self.rule_ids() {
                if self.rule(other).left == first && !rules.contains(&other) {
                    rules.push(other);
                }
            }
        }
        rules
    }

    /// The terminals that `part` can start with: its FIRST set, if no leading rule is empty.
    pub fn first(&self, part: Part) -> Vec<Terminal> {
        let mut terminals = Vec::new();
        for rule in self.leading_rules(part) {
            if let Some(&GrammarSymbol::Terminal(first)) = self.rule(rule).right.first() {
                terminals.push(first);
            }
        }
        terminals
    }

    /// Whether some rule makes a list of `part`.
    pub fn repeats(&self, part: Part) -> bool {
        self.rules.iter().any(|rule| match *rule.right {
            [GrammarSymbol::Nonterminal(first), item] => {
                first == rule.left && self.part(item) == Some(part)
            }
            _ => false,
        })
    }

    // ---- As text ----

    pub fn name(&self, symbol: GrammarSymbol) -> &'static str {
        match symbol {
            GrammarSymbol::Terminal(terminal) => self.lexer.name(terminal),
            GrammarSymbol::Nonterminal(Nonterminal(index)) => {
                self.nonterminals[usize::from(index)].name
            }
        }
    }

    /// The name of the symbol that leads into a state.
    pub fn name_before(&self, state: StateId) -> &'static str {
        self.state(state).entered_by.map_or("", |symbol| self.name(symbol))
    }

    /// `Left -> a b c`, with a dot after `dot` symbols if that is given.
    pub fn describe(&self, rule: RuleId, dot: Option<u16>) -> String {
        let rule = self.rule(rule);
        let mut symbols: Vec<&str> = rule.right.iter().map(|&symbol| self.name(symbol)).collect();
        match dot {
            Some(dot) => symbols.insert(dot.into(), "•"),
            None if symbols.is_empty() => symbols.push("ε"),
            None => {}
        }
        format!("{} -> {}", self.name(GrammarSymbol::Nonterminal(rule.left)), symbols.join(" "))
    }
}
