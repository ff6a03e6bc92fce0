//! `cimple grammar --first-follow`: the FIRST and FOLLOW sets, and whether the grammar is LL(1).

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::grammar::nonterminals_from_the_top;
use crate::diagnostics::counted;
use crate::syntax::automaton::{Automaton, GrammarSymbol, Nonterminal, RuleId};
use crate::syntax::known::Kind;
use crate::syntax::lexer::Terminal;

/// What a string of symbols can start with.
#[derive(Clone, Default, PartialEq, Eq)]
struct First {
    terminals: BTreeSet<Terminal>,
    can_be_empty: bool,
}

struct Sets<'a> {
    automaton: &'a Automaton,
    /// All but those for error recovery, which a hand-written parser does not have.
    rules: Vec<RuleId>,
    /// These two have an entry for each nonterminal.
    first: Vec<First>,
    follow: Vec<BTreeSet<Terminal>>,
}

pub fn write(automaton: &Automaton, out: &mut dyn Write) -> io::Result<()> {
    let sets = Sets::new(automaton);
    let mut nonterminals = nonterminals_from_the_top(automaton);
    nonterminals.retain(|&nonterminal| !sets.rules_of(nonterminal).is_empty());
    for &nonterminal in &nonterminals {
        let name = sets.name(nonterminal);
        let first = &sets.first[index(nonterminal)];
        let mut members = sets.names(&first.terminals);
        members.extend(first.can_be_empty.then_some("ε"));
        writeln!(out, "FIRST({name}) = {{ {} }}", members.join(", "))?;
        writeln!(
            out,
            "FOLLOW({name}) = {{ {} }}\n",
            sets.names(&sets.follow[index(nonterminal)]).join(", ")
        )?;
    }

    let mut troubled = 0;
    for &nonterminal in &nonterminals {
        let obstacles = sets.obstacles(nonterminal);
        if !obstacles.is_empty() {
            troubled += 1;
        }
        for obstacle in obstacles {
            writeln!(out, "{obstacle}\n")?;
        }
    }
    if troubled == 0 {
        return writeln!(
            out,
            "The grammar is LL(1): one token of lookahead will do for recursive descent."
        );
    }
    let count = counted(troubled, "nonterminal");
    writeln!(
        out,
        "The grammar is not LL(1): in {count}, one token of lookahead would not do for recursive descent."
    )
}

fn index(nonterminal: Nonterminal) -> usize {
    nonterminal.0.into()
}

/// The rules that can derive a text with no MISTAKE in it, and that the start symbol can reach.
fn rules_without_mistakes(automaton: &Automaton) -> Vec<RuleId> {
    let mut is_usable = vec![false; automaton.nonterminals.len()];
    let mut rules = Vec::new();
    loop {
        let can_derive = |symbol: &GrammarSymbol| match *symbol {
            GrammarSymbol::Terminal(terminal) => automaton.lexer.kind(terminal) != Kind::Mistake,
            GrammarSymbol::Nonterminal(nonterminal) => is_usable[index(nonterminal)],
        };
        let found: Vec<RuleId> = automaton
            .rule_ids()
            .filter(|&rule| automaton.rule(rule).right.iter().all(can_derive))
            .collect();
        if found == rules {
            return rules;
        }
        rules = found;
        for &rule in &rules {
            is_usable[index(automaton.rule(rule).left)] = true;
        }
    }
}

impl<'a> Sets<'a> {
    /// As in the textbook, the sets grow until a round adds nothing.
    fn new(automaton: &'a Automaton) -> Self {
        let count = automaton.nonterminals.len();
        let mut sets = Self {
            automaton,
            rules: rules_without_mistakes(automaton),
            first: vec![First::default(); count],
            follow: vec![BTreeSet::new(); count],
        };
        sets.follow[index(automaton.start_symbol)].insert(Terminal::END);
        loop {
            let before = (sets.first.clone(), sets.follow.clone());
            for rule in sets.rules.clone() {
                sets.add_from(rule);
            }
            if before.0 == sets.first && before.1 == sets.follow {
                return sets;
            }
        }
    }

    fn add_from(&mut self, rule: RuleId) {
        let rule = self.automaton.rule(rule);
        let own = self.first_of(rule.right);
        self.first[index(rule.left)].terminals.extend(own.terminals);
        self.first[index(rule.left)].can_be_empty |= own.can_be_empty;
        for (position, &symbol) in rule.right.iter().enumerate() {
            if let GrammarSymbol::Nonterminal(inner) = symbol {
                let following = self.lookaheads(&rule.right[position + 1..], rule.left);
                self.follow[index(inner)].extend(following);
            }
        }
    }

    fn first_of(&self, symbols: &[GrammarSymbol]) -> First {
        let mut terminals = BTreeSet::new();
        for &symbol in symbols {
            let can_be_empty = match symbol {
                GrammarSymbol::Terminal(terminal) => {
                    terminals.insert(terminal);
                    false
                }
                GrammarSymbol::Nonterminal(inner) => {
                    terminals.extend(&self.first[index(inner)].terminals);
                    self.first[index(inner)].can_be_empty
                }
            };
            if !can_be_empty {
                return First { terminals, can_be_empty };
            }
        }
        First { terminals, can_be_empty: true }
    }

    /// The tokens that can come next, when `symbols` are all that is left of a rule for `left`.
    fn lookaheads(&self, symbols: &[GrammarSymbol], left: Nonterminal) -> BTreeSet<Terminal> {
        let mut first = self.first_of(symbols);
        if first.can_be_empty {
            first.terminals.extend(&self.follow[index(left)]);
        }
        first.terminals
    }

    fn rules_of(&self, nonterminal: Nonterminal) -> Vec<RuleId> {
        let is_own = |&rule: &RuleId| self.automaton.rule(rule).left == nonterminal;
        self.rules.iter().copied().filter(is_own).collect()
    }

    /// The nonterminals that a rule's function would call before it reads a token.
    fn called_first(&self, rule: RuleId) -> Vec<Nonterminal> {
        let mut called = Vec::new();
        for &symbol in self.automaton.rule(rule).right {
            let GrammarSymbol::Nonterminal(inner) = symbol else { break };
            called.push(inner);
            if !self.first[index(inner)].can_be_empty {
                break;
            }
        }
        called
    }

    fn is_left_recursive(&self, rule: RuleId) -> bool {
        let mut pending = self.called_first(rule);
        let mut reached = Vec::new();
        while let Some(nonterminal) = pending.pop() {
            if !reached.contains(&nonterminal) {
                reached.push(nonterminal);
                for inner in self.rules_of(nonterminal) {
                    pending.extend(self.called_first(inner));
                }
            }
        }
        reached.contains(&self.automaton.rule(rule).left)
    }

    /// Each reason why the next token does not tell which of a nonterminal's rules to take.
    fn obstacles(&self, nonterminal: Nonterminal) -> Vec<String> {
        let name = self.name(nonterminal);
        let mut obstacles = Vec::new();
        let (recursive, others): (Vec<RuleId>, Vec<RuleId>) =
            self.rules_of(nonterminal).into_iter().partition(|&rule| self.is_left_recursive(rule));
        if !recursive.is_empty() {
            let rules = self.listed(&recursive);
            obstacles.push(format!(
                "{name} is left-recursive, so its function would call itself for ever:{rules}"
            ));
        }

        // The tokens that leave the same rules to choose from share an entry.
        let mut clashes: Vec<(Vec<RuleId>, BTreeSet<Terminal>)> = Vec::new();
        let lookaheads =
            |&rule: &RuleId| self.lookaheads(self.automaton.rule(rule).right, nonterminal);
        let predictions: Vec<(RuleId, BTreeSet<Terminal>)> =
            others.iter().map(|rule| (*rule, lookaheads(rule))).collect();
        for terminal in self.automaton.lexer.all_terminals().chain([Terminal::END]) {
            let fitting = predictions.iter().filter(|(_, tokens)| tokens.contains(&terminal));
            let rules: Vec<RuleId> = fitting.map(|(rule, _)| *rule).collect();
            if let Some((_, tokens)) = clashes.iter_mut().find(|(known, _)| *known == rules) {
                tokens.insert(terminal);
            } else if rules.len() > 1 {
                clashes.push((rules, BTreeSet::from([terminal])));
            }
        }
        for (rules, tokens) in clashes {
            let can_be_empty =
                |&rule: &RuleId| self.first_of(self.automaton.rule(rule).right).can_be_empty;
            let kind = if rules.iter().any(can_be_empty) { "FIRST/FOLLOW" } else { "FIRST/FIRST" };
            let tokens = self.names(&tokens).join(", ");
            obstacles
                .push(format!("{name} has a {kind} conflict on {tokens}:{}", self.listed(&rules)));
        }
        obstacles
    }

    fn listed(&self, rules: &[RuleId]) -> String {
        rules.iter().map(|&rule| format!("\n  {}", self.automaton.describe(rule, None))).collect()
    }

    fn name(&self, nonterminal: Nonterminal) -> &'static str {
        self.automaton.name(GrammarSymbol::Nonterminal(nonterminal))
    }

    /// With the end of the file last.
    fn names(&self, terminals: &BTreeSet<Terminal>) -> Vec<&'static str> {
        let mut terminals: Vec<Terminal> = terminals.iter().copied().collect();
        terminals.sort_by_key(|&terminal| terminal == Terminal::END);
        terminals.into_iter().map(|terminal| self.automaton.lexer.name(terminal)).collect()
    }
}
