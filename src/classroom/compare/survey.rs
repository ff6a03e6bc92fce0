//! Which rules a valid program uses, and which of them takes each token.

use rustc_hash::FxHashSet;

use crate::language::Language;
use crate::syntax::automaton::{Action, RuleId};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::Terminal;
use crate::syntax::replay::Replay;

pub const AFTER_THE_END: &str = "text after the end of the program";

pub struct Survey {
    pub rules: FxHashSet<RuleId>,
    /// One for each token, and one for the end of the text.
    pub owners: Vec<Owner>,
}

/// The rule that takes a token. The copies of a macro count as one rule.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Owner {
    /// The terminals on its right side.
    terminals: Vec<Terminal>,
    /// What a student would call the part of the program that the token is in.
    pub construct: String,
}

/// What to call a part that has no keyword, by the name of its nonterminal. A part that is not
/// listed takes the name of the one around it.
const CONSTRUCTS: &[(&str, &str)] = &[
    ("Program", "the program"),
    ("Block", "a block"),
    ("Subprogram", "a subprogram's heading"),
    ("Formal", "a parameter"),
    ("Actual", "an argument"),
    ("Actuals", "a list of arguments"),
    ("Body", "a body"),
    ("Separated", "a list of statements"),
    ("Simple", "an assignment"),
    ("Statement", "an assignment"),
    ("Condition", "a condition"),
    ("Expression", "an expression"),
];

impl Survey {
    pub fn new(text: &str, language: Language) -> Self {
        let grammar = Grammar::of(language);
        let automaton = grammar.automaton();
        let tokens = grammar.lexer.tokens_to_end(text);
        let mut rules = FxHashSet::default();
        let mut owners = vec![Owner::default(); tokens.len()];
        let mut replay = Replay::new(automaton, &tokens);
        // Beside the parser's stack, the index of each entry's first token.
        let mut firsts: Vec<usize> = Vec::new();
        while let Some(action) = replay.next_move() {
            let mut first = replay.next;
            if let Action::Reduce(id) = action {
                let rule = &automaton.rules[id];
                let start = replay.stack.len() - rule.right.len();
                let own: Vec<usize> =
                    replay.stack[start..].iter().filter_map(|part| part.token).collect();
                for &index in &own {
                    owners[index].terminals = own.iter().map(|&index| tokens[index].kind).collect();
                }
                first = firsts.drain(start..).next().unwrap_or(first);

                let nonterminal = automaton.nonterminals[rule.left].split('<').next().unwrap_or("");
                let listed = CONSTRUCTS.iter().find(|(name, _)| *name == nonterminal);
                let keyword = own.first().filter(|&&index| index == first);
                let keyword = keyword.and_then(|&index| grammar.lexer.keyword(tokens[index].kind));
                let construct = match (keyword, listed) {
                    (_, Some((_, construct)))
                        if !["Simple", "Statement"].contains(&nonterminal) =>
                    {
                        Some((*construct).to_owned())
                    }
                    (Some("function" | "procedure" | "not"), _) => None,
                    (Some(keyword), _) => Some(format!("`{keyword}`")),
                    (None, listed) => listed.map(|(_, construct)| (*construct).to_owned()),
                };
                if let Some(construct) = construct {
                    for owner in owners[first..replay.next]
                        .iter_mut()
                        .filter(|owner| owner.construct.is_empty())
                    {
                        owner.construct.clone_from(&construct);
                    }
                }
                rules.insert(id);
            }
            firsts.push(first);
            replay.perform(action);
        }
        for owner in owners.iter_mut().filter(|owner| owner.construct.is_empty()) {
            AFTER_THE_END.clone_into(&mut owner.construct);
        }
        Self { rules, owners }
    }
}
