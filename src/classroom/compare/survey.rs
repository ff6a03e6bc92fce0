//! Which rules a valid program uses, and which of them takes each token.

use rustc_hash::FxHashSet;

use crate::language::Language;
use crate::syntax::automaton::{ParseAction, RuleId};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::{Kind, Part};
use crate::syntax::lexer::Terminal;
use crate::syntax::replay::Replay;

pub const AFTER_THE_END: &str = "text after the end of the program";

pub struct Survey {
    pub rules: FxHashSet<RuleId>,
    /// One for each token, and one for the end of the text.
    pub owners: Vec<Owner>,
    /// The inner nodes of the parse tree, each after its children.
    pub nodes: Vec<ParseNode>,
}

pub struct ParseNode {
    pub rule: RuleId,
    /// The index of the first token of each symbol on the right side, and then of the token after.
    pub bounds: Vec<usize>,
    own_token: Option<usize>,
}

/// The rule that takes a token. The copies of a macro count as one rule.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Owner {
    /// The terminals on its right side.
    terminals: Vec<Terminal>,
    /// What a student would call the part of the program that the token is in.
    pub construct: String,
}

impl Survey {
    pub fn new(text: &str, language: Language) -> Self {
        let grammar = Grammar::of(language);
        let tokens = grammar.lexer.tokens_to_end(text);
        let mut rules = FxHashSet::default();
        let mut owners = vec![Owner::default(); tokens.len()];
        let mut nodes = Vec::new();
        let mut replay = Replay::new(grammar, &tokens);
        // Beside the parser's stack, the index of each entry's first token.
        let mut firsts: Vec<usize> = Vec::new();
        loop {
            let mut first = replay.next;
            if let ParseAction::Reduce(rule) = replay.action() {
                rules.insert(rule);
                let start = replay.stack.len() - grammar.automaton.rule(rule).right.len();
                let own: Vec<usize> =
                    replay.stack[start..].iter().filter_map(|part| part.token).collect();
                for &index in &own {
                    owners[index].terminals =
                        own.iter().map(|&index| tokens[index].terminal).collect();
                }
                let mut bounds = firsts.split_off(start);
                bounds.push(replay.next);
                first = bounds[0];
                nodes.push(ParseNode { rule, bounds, own_token: own.first().copied() });
                let leading = (own.first() == Some(&first)).then(|| tokens[first].terminal);
                if let Some(construct) = construct(grammar, rule, leading) {
                    name_the_unnamed(&mut owners[first..replay.next], &construct);
                }
            }
            firsts.push(first);
            if !replay.advance() {
                break;
            }
        }
        name_the_unnamed(&mut owners, AFTER_THE_END);
        Self { rules, owners, nodes }
    }

    /// What a node is part of: the construct of a token of its own, or else that of `other_token`.
    pub fn construct_of(&self, node: &ParseNode, other_token: usize) -> &str {
        &self.owners[node.own_token.unwrap_or(other_token)].construct
    }
}

fn name_the_unnamed(owners: &mut [Owner], construct: &str) {
    for owner in owners.iter_mut().filter(|owner| owner.construct.is_empty()) {
        construct.clone_into(&mut owner.construct);
    }
}

/// What to call the text of a rule that starts with the token `leading`. With `None`, that text
/// takes the name of the part around it.
fn construct(grammar: &Grammar, rule: RuleId, leading: Option<Terminal>) -> Option<String> {
    let automaton = grammar.automaton;
    let keyword = leading.and_then(|terminal| grammar.lexer.keyword(terminal));
    let kind = leading.map(|terminal| grammar.lexer.kind(terminal));
    let name = match automaton.left_part(rule) {
        _ if automaton.rule(rule).left == automaton.start_symbol => "the program",
        Some(Part::Block) => "a block",
        Some(Part::Subprogram) => "a subprogram's heading",
        Some(Part::Formal) => "a parameter",
        Some(Part::Actual) => "an argument",
        Some(Part::Body) => "a body",
        Some(Part::Separated) => "a list of statements",
        Some(Part::Condition) => "a condition",
        Some(Part::Expression) => "an expression",
        Some(Part::Statement) if keyword.is_none() => "an assignment",
        _ if matches!(kind, Some(Kind::Function | Kind::Procedure | Kind::Not)) => return None,
        _ => return Some(format!("`{}`", keyword?)),
    };
    Some(name.to_owned())
}
