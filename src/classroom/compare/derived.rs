//! Makes programs for the rules that no rung reaches, such as one that was just added to the grammar.
//!
//! A part of a small host program is replaced by a random derivation through the rule, with stock
//! conditions and statements in its holes. Our own compiler gives the meaning. The programs that
//! end, and that run most of their code, are kept.

use std::cmp::Reverse;
use std::ops::Range;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::derivation::{Deriver, Routes};
use super::features::Feature;
use super::oracle::Oracle;
use super::specimen::Specimen;
use super::style::Style;
use super::survey::Survey;
use crate::diagnostics::Code;
use crate::source::Source;
use crate::syntax::automaton::{Automaton, GrammarSymbol, Nonterminal, RuleId};
use crate::syntax::grammar::Grammar;

/// Its parts fill the holes. Each statement brings some condition nearer to changing.
const STOCK: &str = "declare x, y, z, i; if (x > y) { print(y); y := y + 1 }; \
    if (x > 1) { x := x - 1; print(x) }; if (3 > z) { z := z + 1; print(z) }; \
    if (y > 2) { y := y + 1 }; if (z > y) { print(5) }; if (3 > i) { print(i) }; \
    if (x > 3) { y := 1 } else { y := 2 }";
const LONGEST_STOCK: usize = 20;

/// The statement of the first host that is replaced, in whole or in part.
const SLOT: &str = "if (x > 2) { y := y + 2 }";
const SUBPROGRAMS: &str = "function f(in a) { print(a); return (a + 1) } \
    function g() { print(6); return (7) } procedure q() { declare u; print(5) } \
    x := f(in 1); x := g(); call q();";

const INPUTS: [i32; 4] = [3, 1, 4, 0];
const MOST_TRIES: usize = 600;

/// The programs for one rule. There are none if it could not be tried.
pub struct Derived {
    pub title: String,
    pub feature: Option<Feature>,
    pub specimens: Vec<Specimen>,
    /// The best of the statements that were put in the slot, if the rule brings a new token.
    pub statement: Option<String>,
}

struct Host {
    text: String,
    /// The part of the text that may change.
    slot: Range<usize>,
    /// The nodes of the parse tree in that part.
    parts: Vec<(Nonterminal, Range<usize>)>,
    names: &'static [&'static str],
}

struct Candidate {
    specimen: Specimen,
    statement: Option<String>,
}

impl Candidate {
    fn runs(&self) -> bool {
        !self.specimen.runs.is_empty()
    }
}

struct Search<'a> {
    oracle: &'a Oracle,
    automaton: &'static Automaton,
    deriver: Deriver,
    hosts: Vec<Host>,
    rng: Rng,
}

/// `reached` are the rules that the ladder uses. The result does not depend on the user's seed.
pub fn programs(mut reached: FxHashSet<RuleId>, style: Style, oracle: &Oracle) -> Vec<Derived> {
    let mut search = Search::new(style, oracle);
    let mut rules: Vec<RuleId> = search.automaton.rule_ids().collect();
    rules.retain(|&rule| search.deriver.is_useful(rule));
    // A rule with a new token gets several programs, which reach many lesser rules on the way.
    rules.sort_by_key(|&rule| search.new_token_of(rule).is_none());

    let mut all: Vec<Derived> = Vec::new();
    for rule in rules {
        if reached.contains(&rule) {
            continue;
        }
        let token = search.new_token_of(rule);
        let feature = token.filter(|_| all.iter().all(|known| known.feature != token));
        let wanted = if feature.is_some() { 8 } else { 1 };
        let Some(candidates) = search.best_candidates(rule, wanted) else { continue };
        let title = match feature.and_then(|feature| feature.token_title(oracle.language)) {
            Some(title) => title,
            None => format!("the rule `{}`", search.automaton.describe(rule, None)),
        };
        let statement = feature.and_then(|_| candidates.first()?.statement.clone());
        let specimens: Vec<Specimen> = candidates.into_iter().map(|one| one.specimen).collect();
        for specimen in &specimens {
            reached.extend(Survey::new(&specimen.text, oracle.language).rules);
        }
        all.push(Derived { title, feature, specimens, statement });
    }
    all
}

impl<'a> Search<'a> {
    fn new(style: Style, oracle: &'a Oracle) -> Self {
        let automaton = Grammar::of(oracle.language).automaton;
        let mut deriver = Deriver::new(automaton);
        let stock = style.write(STOCK, &[]).unwrap_or_default();
        for (nonterminal, range) in parts_of(&stock, oracle) {
            let text = stock[range].split_whitespace().collect::<Vec<_>>().join(" ");
            if automaton.lexer.tokens(&text).count() <= LONGEST_STOCK {
                deriver.add_stock(nonterminal, text);
            }
        }
        let hosts = [Host::new(false, style, oracle), Host::new(true, style, oracle)];
        let hosts = hosts.into_iter().flatten().collect();
        Self { oracle, automaton, deriver, hosts, rng: Rng::with_seed(0) }
    }

    /// The first token of the rule that no phrase has.
    fn new_token_of(&self, rule: RuleId) -> Option<Feature> {
        self.automaton.rule(rule).right.iter().find_map(|&symbol| match symbol {
            GrammarSymbol::Terminal(terminal) if self.oracle.new_tokens.contains(&terminal) => {
                Some(Feature::Token(terminal))
            }
            _ => None,
        })
    }

    /// `None` if the rule is no part of the edition, so that there is nothing to try.
    fn best_candidates(&mut self, rule: RuleId, wanted: usize) -> Option<Vec<Candidate>> {
        let routes = self.deriver.routes_to(rule);
        routes.distance(self.automaton.start_symbol)?;
        let mut candidates = Vec::new();
        for host in 0..self.hosts.len() {
            candidates.extend(self.candidates(host, rule, &routes, 8 * wanted)?);
            // Those with no result to check are a last resort, as for an operator that is new to us.
            if candidates.iter().any(Candidate::runs) {
                candidates.retain(Candidate::runs);
                break;
            }
        }
        candidates.sort_by_key(|one| (Reverse(liveliness(&one.specimen)), one.specimen.text.len()));
        // The very best are much alike, so these are spread over the better half.
        let stride = (candidates.len() / (2 * wanted)).max(1);
        Some(candidates.into_iter().step_by(stride).take(wanted).collect())
    }

    /// It stops once `enough` of them run.
    fn candidates(
        &mut self,
        host: usize,
        rule: RuleId,
        routes: &Routes,
        enough: usize,
    ) -> Option<Vec<Candidate>> {
        const PROOFS_OF_EXTENSION: usize = 12;
        let host = &self.hosts[host];
        self.deriver.names = host.names;
        let nearest = host.parts.iter().filter_map(|part| routes.distance(part.0)).min();
        let mut parts = host.parts.clone();
        parts.retain(|part| nearest.is_some() && routes.distance(part.0) == nearest);

        let inputs = INPUTS.map(|first| vec![first, 2, 5, 1]);
        let mut seen = FxHashSet::default();
        let mut candidates: Vec<Candidate> = Vec::new();
        let mut extensions = 0;
        // Whether the edition itself has allowed some program with the rule.
        let mut is_allowed = false;
        for _ in 0..MOST_TRIES {
            let Some((nonterminal, range)) = self.rng.choice(&parts) else { break };
            let Some(piece) = self.deriver.derive(*nonterminal, routes, &mut self.rng) else {
                continue;
            };
            let mut text = host.text.clone();
            text.replace_range(range.clone(), &piece);
            if !seen.insert(text.clone())
                || !Survey::new(&text, self.oracle.language).rules.contains(&rule)
            {
                continue;
            }
            let statement = host.statement_in(&text);
            match Specimen::new(text.clone(), &inputs, self.oracle) {
                Some(specimen) => {
                    is_allowed = true;
                    if self.is_fair(&specimen) {
                        candidates.push(Candidate { specimen, statement });
                    }
                }
                None if self.oracle.is_only_tolerated(&text) => extensions += 1,
                None => is_allowed |= self.oracle.is_valid(&text).is_none(),
            }
            let running = candidates.iter().filter(|candidate| candidate.runs()).count();
            if running == enough || !is_allowed && extensions == PROOFS_OF_EXTENSION {
                break;
            }
        }
        (is_allowed || extensions == 0).then_some(candidates)
    }

    /// A compiler may well refuse a function with no result, even one that is never called.
    fn is_fair(&self, specimen: &Specimen) -> bool {
        let said = self.oracle.errors(&Source::new("", specimen.text.clone()));
        said.shown()
            .iter()
            .all(|warning| !matches!(warning.code, Code::NoReturn | Code::MissingReturn))
    }
}

/// How many quads its runs reach, and how much they print. More of each shows more bugs.
fn liveliness(specimen: &Specimen) -> usize {
    const MOST_PRINTS: usize = 10;
    specimen
        .runs
        .iter()
        .map(|run| run.quads_reached.len() + run.printed.len().min(MOST_PRINTS))
        .sum()
}

impl Host {
    /// Any part of the host with subprograms may change.
    fn new(has_subprograms: bool, style: Style, oracle: &Oracle) -> Option<Self> {
        let subprograms = if has_subprograms { SUBPROGRAMS } else { "" };
        let block = format!(
            "declare x, y, z, i; {subprograms} input(x); y := 0; z := 0; {SLOT}; \
            print(x); print(y); print(z)"
        );
        let text = style.write(&block, &INPUTS)?;
        let mut slot = 0..text.len();
        let mut names: &[&str] = &["x", "y", "i", "a", "f", "g", "q"];
        if !has_subprograms {
            let statement = style.statement(SLOT)?;
            slot.start = text.find(&statement)?;
            slot.end = slot.start + statement.len();
            names = &["x", "y", "z", "i", "i"];
        }
        let mut parts = parts_of(&text, oracle);
        parts.retain(|(_, range)| slot.start <= range.start && range.end <= slot.end);
        Some(Self { text, slot, parts, names })
    }

    /// What has become of the slot in a changed text, if the slot is a statement.
    fn statement_in(&self, changed: &str) -> Option<String> {
        let end = changed.len() - (self.text.len() - self.slot.end);
        (self.slot.start > 0).then(|| changed[self.slot.start..end].to_owned())
    }
}

/// Each node of the parse tree that has some text, with the range of that text.
fn parts_of(text: &str, oracle: &Oracle) -> Vec<(Nonterminal, Range<usize>)> {
    let grammar = Grammar::of(oracle.language);
    let tokens = grammar.lexer.tokens_to_end(text);
    let mut parts = Vec::new();
    for node in Survey::new(text, oracle.language).nodes {
        if let [first, .., end] = node.bounds[..]
            && first < end
        {
            let range = tokens[first].span.range().start..tokens[end - 1].span.range().end;
            parts.push((grammar.automaton.rule(node.rule).left, range));
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::super::ladder;
    use super::*;
    use crate::language::Edition;

    #[test]
    fn every_rule_of_every_edition_is_reached() {
        for edition in Edition::all() {
            let style = Style::plain(edition);
            let oracle = Oracle::of(edition);
            let rungs = ladder::rungs(style, &oracle);
            let reached = ladder::rules_of(rungs.iter(), style, &oracle);
            let mut untried = programs(reached, style, &oracle);
            untried.retain(|derived| derived.specimens.is_empty());
            let titles: Vec<&str> = untried.iter().map(|derived| &*derived.title).collect();
            assert!(titles.is_empty(), "{edition}: {titles:#?}");
        }
    }
}
