//! Which rules a valid program uses, and which of them takes each token.

use rustc_hash::FxHashSet;

use crate::language::Language;
use crate::syntax::automaton::{Action, RuleId};
use crate::syntax::grammar::Grammar;
use crate::syntax::replay::Replay;

pub struct Survey {
    pub rules: FxHashSet<RuleId>,
    /// The list rules that it uses twice in a row, as `a + b + c` does.
    pub repeated: FxHashSet<RuleId>,
    /// The rules that have a token of their own or are repeated, named so that a macro's copies are one.
    pub features: FxHashSet<String>,
    /// For each token, that name of the rule that takes it.
    pub owners: Vec<String>,
}

impl Survey {
    pub fn new(text: &str, language: Language) -> Self {
        let grammar = Grammar::of(language);
        let (automaton, tokens) = (grammar.automaton(), grammar.lexer.tokens_to_end(text));
        let mut survey = Self {
            rules: FxHashSet::default(),
            repeated: FxHashSet::default(),
            features: FxHashSet::default(),
            owners: vec![String::new(); tokens.len()],
        };
        let mut replay = Replay::new(automaton, &tokens);
        // Beside the parser's stack, the rule that made each entry.
        let mut makers: Vec<Option<RuleId>> = Vec::new();
        while let Some(action) = replay.next_move() {
            if let Action::Reduce(id) = action {
                let rule = &automaton.rules[id];
                let parts = &replay.stack[replay.stack.len() - rule.right.len()..];
                let own: Vec<usize> = parts.iter().filter_map(|part| part.token).collect();
                let family = automaton.nonterminals[rule.left].split('<').next().unwrap_or("");
                let name = own.iter().fold(family.to_owned(), |name, &token| {
                    name + " " + grammar.lexer.name(tokens[token].kind)
                });
                own.iter().for_each(|&token| survey.owners[token].clone_from(&name));
                if makers.drain(makers.len() - parts.len()..).next() == Some(Some(id)) {
                    survey.repeated.insert(id);
                    survey.features.insert(format!("{name}, repeated"));
                }
                survey.features.extend((!own.is_empty()).then_some(name));
                survey.rules.insert(id);
                makers.push(Some(id));
            } else {
                makers.push(None);
            }
            replay.perform(action);
        }
        survey
    }
}
