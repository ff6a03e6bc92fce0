//! Random derivations that go through a chosen rule of a grammar.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::syntax::automaton::{Automaton, GrammarSymbol, Nonterminal, RuleId};
use crate::syntax::known::Kind;

/// Past this depth, each nonterminal takes its quickest way to terminals.
const FREE_DEPTH: usize = 5;

pub struct Deriver {
    automaton: &'static Automaton,
    /// For each rule that leads to a sentence, the height of its lowest derivation tree.
    heights: FxHashMap<RuleId, usize>,
    /// Ready text for some nonterminals, by their `family`.
    stock: FxHashMap<String, Vec<String>>,
    /// What an `ID` can be.
    pub names: &'static [&'static str],
}

/// The ways to one rule.
pub struct Routes {
    target: RuleId,
    /// For each nonterminal, how many steps lie between it and the rule's left side.
    distances: Vec<Option<usize>>,
}

impl Routes {
    pub fn distance(&self, from: Nonterminal) -> Option<usize> {
        self.distances[usize::from(from.0)]
    }

    fn distance_of_symbol(&self, symbol: GrammarSymbol) -> Option<usize> {
        match symbol {
            GrammarSymbol::Nonterminal(nonterminal) => self.distance(nonterminal),
            GrammarSymbol::Terminal(_) => None,
        }
    }
}

impl Deriver {
    pub fn new(automaton: &'static Automaton) -> Self {
        let mut deriver = Self {
            automaton,
            heights: FxHashMap::default(),
            stock: FxHashMap::default(),
            names: &[],
        };
        for height in 0.. {
            let mut ready: Vec<RuleId> = automaton.rule_ids().collect();
            ready.retain(|&rule| !deriver.is_useful(rule) && deriver.can_finish(rule));
            if ready.is_empty() {
                break;
            }
            deriver.heights.extend(ready.into_iter().map(|rule| (rule, height)));
        }
        deriver
    }

    /// Whether a program can use the rule. Those for recovery from errors cannot be used.
    pub fn is_useful(&self, rule: RuleId) -> bool {
        self.heights.contains_key(&rule)
    }

    fn can_finish(&self, rule: RuleId) -> bool {
        self.automaton.rule(rule).right.iter().all(|&symbol| match symbol {
            GrammarSymbol::Terminal(terminal) => {
                self.automaton.lexer.kind(terminal) != Kind::Mistake
            }
            GrammarSymbol::Nonterminal(nonterminal) => !self.rules_of(nonterminal).is_empty(),
        })
    }

    fn rules_of(&self, left: Nonterminal) -> Vec<RuleId> {
        let is_its =
            |&rule: &RuleId| self.automaton.rule(rule).left == left && self.is_useful(rule);
        self.automaton.rule_ids().filter(is_its).collect()
    }

    /// The copies of a macro that differ only in a token, such as `Body<"else">`, are one family.
    fn family(&self, nonterminal: Nonterminal) -> String {
        let name = self.automaton.name(GrammarSymbol::Nonterminal(nonterminal));
        name.split('"').step_by(2).collect()
    }

    pub fn add_stock(&mut self, nonterminal: Nonterminal, text: String) {
        let texts = self.stock.entry(self.family(nonterminal)).or_default();
        if !texts.contains(&text) {
            texts.push(text);
        }
    }

    /// A breadth-first search, backwards from the rule.
    pub fn routes_to(&self, target: RuleId) -> Routes {
        let mut routes =
            Routes { target, distances: vec![None; self.automaton.nonterminals.len()] };
        routes.distances[usize::from(self.automaton.rule(target).left.0)] = Some(0);
        for distance in 0..self.automaton.nonterminals.len() {
            for id in self.automaton.rule_ids() {
                let rule = self.automaton.rule(id);
                let is_next = |&symbol| routes.distance_of_symbol(symbol) == Some(distance);
                if rule.right.iter().any(is_next) && self.is_useful(id) {
                    routes.distances[usize::from(rule.left.0)].get_or_insert(distance + 1);
                }
            }
        }
        routes
    }

    /// Text for `from` that uses the target of `routes`, by one of the shortest ways.
    pub fn derive(&self, from: Nonterminal, routes: &Routes, rng: &mut Rng) -> Option<String> {
        let distance = routes.distance(from)?;
        // Each choice is a rule, and the index of the symbol by which the way goes on.
        let mut choices = Vec::new();
        for rule in self.rules_of(from) {
            for (index, &symbol) in self.automaton.rule(rule).right.iter().enumerate() {
                if routes.distance_of_symbol(symbol).is_some_and(|rest| rest + 1 == distance) {
                    choices.push((rule, Some(index)));
                }
            }
        }
        let (rule, onward) = rng.choice(choices).unwrap_or((routes.target, None));
        let mut text = String::new();
        for (index, &symbol) in self.automaton.rule(rule).right.iter().enumerate() {
            let piece = match symbol {
                GrammarSymbol::Nonterminal(next) if onward == Some(index) => {
                    self.derive(next, routes, rng)?
                }
                _ => self.fill(symbol, 0, rng)?,
            };
            append(&mut text, &piece);
        }
        Some(text)
    }

    /// `None` for a token that has a pattern of its own, since we know no text for it.
    fn fill(&self, symbol: GrammarSymbol, depth: usize, rng: &mut Rng) -> Option<String> {
        let lexer = self.automaton.lexer;
        let nonterminal = match symbol {
            GrammarSymbol::Nonterminal(nonterminal) => nonterminal,
            GrammarSymbol::Terminal(terminal) => {
                return match lexer.kind(terminal) {
                    Kind::Name => rng.choice(self.names).map(|&name| name.to_owned()),
                    Kind::Integer => Some(rng.u32(1..=4).to_string()),
                    _ => lexer.spelling(terminal).map(String::from),
                };
            }
        };
        if let Some(texts) = self.stock.get(&self.family(nonterminal)) {
            return rng.choice(texts).cloned();
        }
        let mut rules = self.rules_of(nonterminal);
        if depth > FREE_DEPTH {
            rules.sort_by_key(|rule| self.heights[rule]);
            rules.truncate(1);
        }
        let mut text = String::new();
        for &part in self.automaton.rule(rng.choice(rules)?).right {
            append(&mut text, &self.fill(part, depth + 1, rng)?);
        }
        Some(text)
    }
}

/// With a space between the two, where a person would put one.
fn append(text: &mut String, piece: &str) {
    let is_attached = piece.starts_with([')', ']', ',', ';']) || piece == ":";
    if !(text.is_empty() || piece.is_empty() || is_attached || text.ends_with(['(', '['])) {
        text.push(' ');
    }
    *text += piece;
}
