//! The parser after some moves: its stack, the rest of its input, and the trees that it has built.

use std::collections::VecDeque;

use serde_json::{Value, json};

use super::Job;
use super::marks::Offsets;
use crate::classroom::show::grammar::{describe_action, items};
use crate::classroom::show::trace::acceptable;
use crate::source::Span;
use crate::source::escape::shortened;
use crate::syntax::automaton::ParseAction;
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::Terminal;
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

pub fn state_after(job: &Job, wanted_moves: u64) -> Value {
    let grammar = Grammar::of(job.dialect.language);
    let automaton = grammar.automaton;
    let tokens = grammar.lexer.tokens_to_end(job.source.text());
    let text_of = |span: Span| shortened(&job.source.text()[span.range()]);

    let mut replay = Replay::new(grammar, &tokens);
    let mut total_moves: u64 = 0;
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
        stack.push(json!({
            "symbol": automaton.name_before(entry.state),
            "state": entry.state.0,
            "tree": tree(root, &nodes, &is_open),
        }));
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
    json!({
        "moves": moves,
        "totalMoves": total_moves,
        "hiddenEntries": hidden,
        "stack": stack,
        "input": input,
        "isInserted": replay.inserted.is_some(),
        "lookahead": Offsets::new(&job.source).range(replay.lookahead().span),
        "state": replay.state().0,
        "items": items(automaton, replay.state()),
        "move": describe_action(automaton, action),
        "handleLength": if let ParseAction::Reduce(rule) = action { automaton.rule(rule).right.len() } else { 0 },
        "expected": (action == ParseAction::Error).then(|| acceptable(grammar, &tokens[..replay.next])),
    })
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

fn tree(index: usize, nodes: &[Node], is_open: &[bool]) -> Value {
    let node = &nodes[index];
    let mut children = Vec::new();
    if is_open[index] {
        children.extend(node.children.iter().map(|&child| tree(child, nodes, is_open)));
    }
    let kind = match node {
        Node { is_inserted: true, .. } => "inserted",
        Node { is_token: true, .. } => "token",
        _ if children.len() < node.children.len() => "folded",
        _ => "nonterminal",
    };
    json!({ "label": node.label, "kind": kind, "children": children })
}
