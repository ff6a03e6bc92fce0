//! Makes trees of the diagrams with which LALRPOP shows the two readings of a conflict:
//!
//! ```text
//! E "+" E "+" E
//! ├─E───┘     │
//! └─E─────────┘
//! ```

use super::protocol::{NodeKind, Tree};
use crate::lalrpop_output::report::symbols;

/// For each diagram, the trees that it shows side by side.
pub fn readings(explanation: &str) -> Vec<Vec<Tree>> {
    let lines: Vec<&str> = explanation.lines().collect();
    let mut readings = Vec::new();
    for (number, pair) in lines.windows(2).enumerate() {
        if !pair[0].contains('─') && pair[1].contains('─') {
            let brackets = lines[number + 1..].iter().take_while(|line| line.contains('─'));
            readings.push(trees(pair[0], brackets.copied()));
        }
    }
    readings
}

fn trees<'a>(heading: &str, brackets: impl Iterator<Item = &'a str>) -> Vec<Tree> {
    // Each tree with the column in which it starts.
    let mut roots = Vec::new();
    for symbol in symbols(heading) {
        // An empty production has only the tops of its bracket in this line.
        if !symbol.contains('╷') {
            let before = &heading[..symbol.as_ptr().addr() - heading.as_ptr().addr()];
            roots.push((before.chars().count(), leaf(symbol)));
        }
    }
    for bracket in brackets {
        let Some((before, rest)) = bracket.split_once('─') else { continue };
        let first = before.chars().count().saturating_sub(1);
        let last = first + 2 + rest.chars().take_while(|c| !"┘┤".contains(*c)).count();
        let inside = roots.extract_if(.., |(column, _)| (first..=last).contains(column));
        let mut children: Vec<Tree> = inside.map(|(_, tree)| tree).collect();
        if children.is_empty() {
            children.push(leaf("ε"));
        }
        let label = rest.split('─').next().unwrap_or(rest).to_owned();
        roots.push((first, Tree { label, kind: NodeKind::Nonterminal, children }));
        roots.sort_by_key(|&(column, _)| column);
    }
    roots.into_iter().map(|(_, tree)| tree).collect()
}

fn leaf(symbol: &str) -> Tree {
    Tree { label: symbol.to_owned(), kind: NodeKind::Token, children: Vec::new() }
}
