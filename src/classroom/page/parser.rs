//! The parser after some moves: its stack, the rest of its input, and the trees that it has built.

use std::collections::VecDeque;

use super::Job;
use super::marks::Offsets;
use super::protocol::{NodeKind, ParserState, ShownItem, StackEntry, Tree};
use crate::classroom::show::grammar::describe_action;
use crate::classroom::show::trace::acceptable;
use crate::diagnostics::counted;
use crate::source::Span;
use crate::source::escape::shortened;
use crate::syntax::automaton::{GrammarSymbol, Item, ParseAction};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Terminal, Token};
use crate::syntax::replay::Replay;

// What is shown: the top of the stack, the next tokens, and the upper nodes of the trees.
const MOST_ENTRIES: usize = 24;
const MOST_TOKENS: usize = 24;
const MOST_NODES: usize = 160;

struct Node {
    label: String,
    is_token: bool,
    is_inserted: bool,
    children: Vec<usize>,
}

pub fn state_after(job: &Job, wanted_moves: u32) -> ParserState {
    let grammar = Grammar::of(job.dialect.language);
    let automaton = grammar.automaton;
    let tokens = grammar.lexer.tokens_to_end(job.source.text());
    let text_of = |span: Span| shortened(&job.source.text()[span.range()]);

    let mut replay = Replay::new(grammar, &tokens);
    let mut total_moves: u32 = 0;
    while replay.advance() {
        total_moves += 1;
    }

    let moves = wanted_moves.min(total_moves);
    let mut replay = Replay::new(grammar, &tokens);
    let mut nodes = Vec::new();
    // The root of the tree of each entry of the stack.
    let mut roots: Vec<usize> = Vec::new();
    for _ in 0..moves {
        let action = replay.action();
        let is_inserted = replay.inserted.is_some();
        let token = if is_inserted { ";".to_owned() } else { text_of(replay.lookahead().span) };
        replay.advance();
        nodes.push(if let ParseAction::Reduce(rule) = action {
            let children = roots.split_off(roots.len() - automaton.rule(rule).right.len());
            let label = automaton.name_before(replay.state()).to_owned();
            Node { label, is_token: false, is_inserted: false, children }
        } else {
            Node { label: token, is_token: true, is_inserted, children: Vec::new() }
        });
        roots.push(nodes.len() - 1);
    }

    let hidden = replay.stack.len().saturating_sub(MOST_ENTRIES);
    let is_open = nodes_to_open(&nodes, &roots[hidden..]);
    let mut stack = Vec::new();
    for (entry, &root) in replay.stack.iter().zip(&roots).skip(hidden) {
        let symbol = automaton.name_before(entry.state).to_owned();
        stack.push(StackEntry { symbol, state: entry.state.0, tree: tree(root, &nodes, &is_open) });
    }
    let mut input: Vec<String> = replay.inserted.iter().map(|_| ";".to_owned()).collect();
    for token in tokens[replay.next..].iter().take(MOST_TOKENS) {
        input.push(if token.terminal == Terminal::END {
            "EOF".to_owned()
        } else {
            text_of(token.span)
        });
    }
    let action = replay.action();
    let mut handle_length = 0;
    if let ParseAction::Reduce(rule) = action {
        handle_length = automaton.rule(rule).right.len();
    }
    ParserState {
        moves,
        total_moves,
        hidden_entries: hidden,
        stack,
        input,
        is_inserted: replay.inserted.is_some(),
        lookahead: Offsets::new(&job.source).range(replay.lookahead().span),
        state: replay.state().0,
        items: items(grammar, &replay),
        action: describe_action(automaton, action),
        reason: reason(grammar, &replay, &tokens),
        is_error: action == ParseAction::Error,
        handle_length,
    }
}

/// The kernel items come first.
fn items(grammar: &Grammar, replay: &Replay) -> Vec<ShownItem> {
    let automaton = grammar.automaton;
    let mut items = automaton.state(replay.state()).items.to_vec();
    items.sort_by_key(|item| item.dot == 0);
    let shown = |Item { rule, dot }: Item| {
        let after_dot = automaton.rule(rule).right.get(usize::from(dot)).copied();
        let is_reason = match replay.action() {
            ParseAction::Shift(_) => {
                after_dot == Some(GrammarSymbol::Terminal(replay.lookahead().terminal))
            }
            ParseAction::Reduce(used) | ParseAction::Accept(used) => {
                used == rule && after_dot.is_none()
            }
            ParseAction::Error => false,
        };
        ShownItem { text: automaton.describe(rule, Some(dot)), is_reason }
    };
    items.into_iter().map(shown).collect()
}

fn reason(grammar: &Grammar, replay: &Replay, tokens: &[Token]) -> String {
    let automaton = grammar.automaton;
    let next = grammar.lexer.name(replay.lookahead().terminal);
    let reason = match replay.action() {
        ParseAction::Shift(_) => {
            format!("A marked item has its dot before {next}, so the parser pushes that token.")
        }
        ParseAction::Reduce(rule) => {
            let rule = automaton.rule(rule);
            let left = automaton.name(GrammarSymbol::Nonterminal(rule.left));
            let deed = match rule.right.len() {
                0 => format!("pushes an empty {left}"),
                count => {
                    format!("replaces {} on top of the stack by {left}", counted(count, "symbol"))
                }
            };
            format!(
                "The marked item has its dot at the end, and {next} may follow, so the parser {deed}."
            )
        }
        ParseAction::Accept(_) => {
            let start = automaton.name(GrammarSymbol::Nonterminal(automaton.start_symbol));
            format!("The whole input has become one {start}, so the parser accepts it.")
        }
        ParseAction::Error => {
            let expected = acceptable(grammar, &tokens[..replay.next]).join("  ");
            format!("No item allows {next} here. The parser expected one of  {expected}")
        }
    };
    match replay.inserted {
        Some(_) => format!("The text omits a ; here, so the parser reads one. {reason}"),
        None => reason,
    }
}

/// Whether each node's children are drawn. The newest trees get their room first, from the top down.
fn nodes_to_open(nodes: &[Node], roots: &[usize]) -> Vec<bool> {
    let mut is_open = vec![false; nodes.len()];
    let mut queue: VecDeque<usize> = roots.iter().rev().copied().collect();
    let mut count = roots.len();
    while let Some(node) = queue.pop_front() {
        count += nodes[node].children.len();
        if count > MOST_NODES {
            break;
        }
        is_open[node] = true;
        queue.extend(nodes[node].children.iter().rev());
    }
    is_open
}

fn tree(index: usize, nodes: &[Node], is_open: &[bool]) -> Tree {
    let node = &nodes[index];
    let mut children = Vec::new();
    if is_open[index] {
        children.extend(node.children.iter().map(|&child| tree(child, nodes, is_open)));
    }
    let kind = match node {
        Node { is_inserted: true, .. } => NodeKind::Inserted,
        Node { is_token: true, .. } => NodeKind::Token,
        _ if children.len() < node.children.len() => NodeKind::Folded,
        _ => NodeKind::Nonterminal,
    };
    Tree { label: node.label.clone(), kind, children }
}
