//! The control-flow graphs as SVG, side by side.
//!
//! Blocks stand in one column, in the order of the listing. Jumps run in lanes beside it: forward on
//! the right and backward on the left, with the shorter ones inside. A general layout, such as
//! layout-rs makes, panics on some of these graphs and takes minutes on a few dozen blocks.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::Quads;
use super::cfg::{Drawing, Edge, drawing};

// In pixels.
const CHARACTER: usize = 8;
const LINE: usize = 17;
const PADDING: usize = 8;
const GAP: usize = 26;
const LANE: usize = 14;
/// Between the column and its first lane, for a label.
const SHOULDER: usize = 44;
const MARGIN: usize = 20;
const TITLE: usize = 50;

pub fn write(quads: &Quads, out: &mut dyn Write) -> io::Result<()> {
    let (mut groups, mut width, mut height) = (String::new(), MARGIN, 0);
    for body in &quads.bodies {
        let (name, drawing) = (quads.routine_name(body.routine), drawing(quads, body));
        let column = Column::new(&drawing);
        groups += &format!("<g transform=\"translate({width} 0)\">\n");
        groups += &format!(
            "<text x=\"{}\" y=\"32\" font-size=\"17\" font-weight=\"bold\">{name}</text>\n",
            column.left
        );
        groups.extend(
            drawing.nodes.iter().enumerate().map(|(node, lines)| column.block(node, lines)),
        );
        groups.extend(drawing.edges.iter().map(|edge| column.arrow(edge)));
        groups += "</g>\n";
        width += column.extent + MARGIN;
        height = height.max(column.bottom(drawing.nodes.len() - 1) + MARGIN);
    }
    write!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         font-family=\"monospace\" font-size=\"13\">\n\
         <marker id=\"head\" markerWidth=\"9\" markerHeight=\"7\" refX=\"9\" refY=\"3.5\" orient=\"auto\">\
         <path d=\"M0 0L9 3.5L0 7z\" fill=\"#345\"/></marker>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{groups}</svg>\n"
    )
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Left,
    Right,
}

/// Where one routine's parts go.
struct Column {
    /// Of each block, and of one more after the last.
    tops: Vec<usize>,
    left: usize,
    right: usize,
    /// The width of it all.
    extent: usize,
    /// All the jumps to one block from one side share a lane.
    lanes: BTreeMap<(Side, usize), usize>,
}

/// `None` for an edge to the next block, which goes straight down.
fn side(edge: &Edge) -> Option<Side> {
    (edge.to != edge.from + 1).then_some(if edge.to > edge.from { Side::Right } else { Side::Left })
}

impl Column {
    fn new(Drawing { nodes, edges }: &Drawing) -> Self {
        let mut spans: BTreeMap<(Side, usize), (usize, usize)> = BTreeMap::new();
        for (edge, side) in edges.iter().filter_map(|edge| Some((edge, side(edge)?))) {
            let (first, last) = spans.entry((side, edge.to)).or_insert((edge.to, edge.to));
            (*first, *last) = (edge.from.min(*first), edge.from.max(*last));
        }
        let mut spans: Vec<_> = spans.into_iter().collect();
        spans.sort_by_key(|&(_, (first, last))| last - first);

        // For each side, how many lanes are taken beside the top and the bottom of each block.
        let mut taken = [vec![0; 2 * nodes.len()], vec![0; 2 * nodes.len()]];
        let mut lanes = BTreeMap::new();
        for (key @ (side, _), (first, last)) in spans {
            let halves = if side == Side::Left {
                2 * first..=2 * last + 1
            } else {
                2 * first + 1..=2 * last
            };
            let beside = &mut taken[side as usize][halves];
            let lane = beside.iter().copied().max().unwrap_or(0);
            beside.fill(lane + 1);
            lanes.insert(key, lane);
        }

        let [on_left, on_right] = taken.map(|counts| {
            counts
                .into_iter()
                .max()
                .filter(|&most| most > 0)
                .map_or(0, |most| SHOULDER + most * LANE)
        });
        let longest = nodes.iter().flatten().map(String::len).max().unwrap_or(0);
        let right = on_left + longest * CHARACTER + 2 * PADDING;
        let mut tops = vec![TITLE];
        nodes
            .iter()
            .for_each(|lines| tops.push(tops[tops.len() - 1] + lines.len() * LINE + PADDING + GAP));
        Self { tops, left: on_left, right, extent: right + on_right, lanes }
    }

    fn bottom(&self, node: usize) -> usize {
        self.tops[node + 1] - GAP
    }

    fn block(&self, node: usize, lines: &[String]) -> String {
        let (x, y) = (self.left, self.tops[node]);
        let (width, height) = (self.right - x, self.bottom(node) - y);
        let mut svg = format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"4\" fill=\"#f3f6fb\" stroke=\"#345\"/>\n"
        );
        for (line, row) in lines.iter().zip(1..) {
            svg += &text(
                x + PADDING,
                y + row * LINE,
                "black",
                &line.replace('<', "&lt;").replace('>', "&gt;"),
            );
        }
        svg
    }

    /// A jump leaves from near its block's bottom, and arrives near its target's top.
    fn arrow(&self, edge: &Edge) -> String {
        let (bottom, top) = (self.bottom(edge.from), self.tops[edge.to]);
        let (start, end) = (bottom - PADDING + 2, top + PADDING - 2);
        let reach = |side: Side| SHOULDER + self.lanes[&(side, edge.to)] * LANE;
        let (middle, Self { left, right, .. }) = (self.left.midpoint(self.right), self);
        let (path, x, y) = match side(edge) {
            None => (format!("M{middle} {bottom}V{top}"), middle + PADDING, bottom + LINE),
            Some(Side::Left) => (
                format!("M{left} {start}H{}V{end}H{left}", left - reach(Side::Left)),
                left - SHOULDER + 4,
                start + 14,
            ),
            Some(Side::Right) => (
                format!("M{right} {start}H{}V{end}H{right}", right + reach(Side::Right)),
                right + 4,
                start + 14,
            ),
        };
        let color = edge.answer.map_or("#345", |answer| if answer { "#17803a" } else { "#b3261e" });
        let label =
            edge.answer.map_or(String::new(), |answer| text(x, y, color, &answer.to_string()));
        format!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{color}\" marker-end=\"url(#head)\"/>\n{label}"
        )
    }
}

fn text(x: usize, y: usize, color: &str, contents: &str) -> String {
    format!("<text x=\"{x}\" y=\"{y}\" fill=\"{color}\">{contents}</text>\n")
}
