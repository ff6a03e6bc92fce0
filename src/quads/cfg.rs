//! Basic blocks: runs of quads that are entered only at the top and left only at the bottom.

use std::io::{self, Write};
use std::ops::Range;

use super::{Body, Label, Quad, Quads};

pub struct QuadRange {
    pub range: Range<usize>,
    /// The index of the block that its last quad jumps to.
    pub target: Option<usize>,
}

pub fn basic_blocks(quads: &Quads, body: &Body) -> Vec<QuadRange> {
    let mut starts = vec![body.range.start, body.range.end];
    for label in body.labels() {
        let quad = quads.list[label];
        if quad.target().is_some() || matches!(quad, Quad::Return(_) | Quad::Halt) {
            starts.push(label.index() + 1);
        }
        starts.extend(quad.target().map(Label::index));
    }
    starts.sort_unstable();
    starts.dedup();
    let block = |bounds: &[usize]| {
        let target = quads.list[Label::new(bounds[1] - 1)].target();
        QuadRange {
            range: bounds[0]..bounds[1],
            target: target.map(|label| starts.partition_point(|&start| start < label.index())),
        }
    };
    starts.windows(2).map(block).collect()
}

/// A routine's graph, as it is drawn.
pub struct Drawing {
    /// Each block's quads.
    pub nodes: Vec<Vec<String>>,
    pub edges: Vec<Edge>,
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// For an edge that leaves a test, the answer that takes it.
    pub answer: Option<bool>,
}

pub fn drawing(quads: &Quads, body: &Body) -> Drawing {
    let blocks = basic_blocks(quads, body);
    let mut nodes = Vec::new();
    for block in &blocks {
        nodes.push(block.range.clone().map(|index| quads.text_of(Label::new(index))).collect());
    }
    let mut edges = Vec::new();
    for (from, block) in blocks.iter().enumerate() {
        let edge = |to: usize, answer: Option<bool>| Edge { from, to, answer };
        match (quads.list[Label::new(block.range.end - 1)], block.target) {
            (Quad::Branch { .. }, Some(target)) => {
                edges.extend([edge(target, Some(true)), edge(from + 1, Some(false))])
            }
            (_, Some(target)) => edges.push(edge(target, None)),
            (Quad::EndBlock(_), _) => {}
            (Quad::Return(_) | Quad::Halt, _) => edges.push(edge(blocks.len() - 1, None)),
            _ => edges.push(edge(from + 1, None)),
        }
    }
    Drawing { nodes, edges }
}

/// Writes Graphviz DOT, with a cluster for each routine.
pub fn write_dot(quads: &Quads, out: &mut dyn Write) -> io::Result<()> {
    let out = &mut io::BufWriter::new(out);
    writeln!(out, "digraph cfg {{\n  node [shape=box, fontname=\"monospace\"];")?;
    for (cluster, body) in quads.bodies.iter().enumerate() {
        let Drawing { nodes, edges } = drawing(quads, body);
        writeln!(
            out,
            "  subgraph cluster_{cluster} {{\n    label=\"{}\";",
            escaped(quads.routine_name(body.routine))
        )?;
        for (index, lines) in nodes.iter().enumerate() {
            let lines: Vec<String> = lines.iter().map(|line| escaped(line)).collect();
            writeln!(out, "    b{cluster}_{index} [label=\"{}\\l\"];", lines.join("\\l"))?;
        }
        for Edge { from, to, answer } in edges {
            let attributes =
                answer.map_or(String::new(), |answer| format!(" [label=\"{answer}\"]"));
            writeln!(out, "    b{cluster}_{from} -> b{cluster}_{to}{attributes};")?;
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")?;
    out.flush()
}

/// A changed grammar may allow these characters in a name.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}
