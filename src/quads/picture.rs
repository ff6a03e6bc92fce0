//! The control-flow graphs as SVG, side by side.
//!
//! Blocks stand in one column, in the order of the listing. Jumps run in lanes beside it: forward on
//! the right and backward on the left, with the shorter ones inside. A general layout, such as
//! layout-rs makes, panics on some of these graphs and takes minutes on a few dozen blocks.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::cfg::{Drawing, Edge, drawing};
use super::{Body, Quads};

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

/// One routine's graph, laid out.
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub blocks: Vec<DrawnBlock>,
    pub arrows: Vec<DrawnArrow>,
}

pub struct DrawnBlock {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
    pub quads: Vec<DrawnText>,
}

pub struct DrawnArrow {
    /// In the notation of SVG.
    pub path: String,
    pub answer: Option<bool>,
    /// It is empty for an arrow with no answer.
    pub label: DrawnText,
}

pub struct DrawnText {
    pub x: usize,
    pub y: usize,
    pub text: String,
}

pub fn lay_out(quads: &Quads, body: &Body) -> Picture {
    let drawing = drawing(quads, body);
    let column = Column::new(&drawing);
    let blocks = drawing.nodes.iter().enumerate().map(|(node, lines)| column.block(node, lines));
    Picture {
        width: column.extent,
        height: column.bottom(drawing.nodes.len() - 1) + MARGIN,
        blocks: blocks.collect(),
        arrows: drawing.edges.iter().map(|edge| column.arrow(edge)).collect(),
    }
}

pub fn write(quads: &Quads, out: &mut dyn Write) -> io::Result<()> {
    let mut groups = String::new();
    let mut width = MARGIN;
    let mut height = 0;
    for body in &quads.bodies {
        let name = escaped(quads.routine_name(body.routine));
        let picture = lay_out(quads, body);
        groups += &format!("<g transform=\"translate({width} 0)\">\n");
        groups += &format!(
            "<text x=\"{}\" y=\"32\" font-size=\"17\" font-weight=\"bold\">{name}</text>\n",
            picture.blocks[0].x
        );
        groups.extend(picture.blocks.iter().map(block_as_svg));
        groups.extend(picture.arrows.iter().map(arrow_as_svg));
        groups += "</g>\n";
        width += picture.width + MARGIN;
        height = height.max(picture.height);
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
    if edge.to == edge.from + 1 {
        None
    } else if edge.to > edge.from {
        Some(Side::Right)
    } else {
        Some(Side::Left)
    }
}

/// For each side of each block that is jumped to, the first of the lanes that is free all the way.
fn assign_lanes(Drawing { nodes, edges }: &Drawing) -> BTreeMap<(Side, usize), usize> {
    // The first and the last block that each lane passes.
    let mut spans: BTreeMap<(Side, usize), (usize, usize)> = BTreeMap::new();
    for edge in edges {
        let Some(side) = side(edge) else { continue };
        let (first, last) = spans.entry((side, edge.to)).or_insert((edge.to, edge.to));
        *first = edge.from.min(*first);
        *last = edge.from.max(*last);
    }
    let mut spans: Vec<_> = spans.into_iter().collect();
    spans.sort_by_key(|&(_, (first, last))| last - first);

    // For each side, how many lanes are taken beside the top and the bottom of each block.
    let mut taken = [vec![0; 2 * nodes.len()], vec![0; 2 * nodes.len()]];
    let mut lanes = BTreeMap::new();
    for ((side, target), (first, last)) in spans {
        let halves = match side {
            Side::Left => 2 * first..=2 * last + 1,
            Side::Right => 2 * first + 1..=2 * last,
        };
        let beside = &mut taken[side as usize][halves];
        let lane = beside.iter().copied().max().unwrap_or(0);
        beside.fill(lane + 1);
        lanes.insert((side, target), lane);
    }
    lanes
}

impl Column {
    fn new(drawing: &Drawing) -> Self {
        let lanes = assign_lanes(drawing);
        let mut room = [0, 0];
        for (&(side, _), &lane) in &lanes {
            room[side as usize] = room[side as usize].max(SHOULDER + (lane + 1) * LANE);
        }
        let [on_left, on_right] = room;
        let longest =
            drawing.nodes.iter().flatten().map(|line| line.chars().count()).max().unwrap_or(0);
        let right = on_left + longest * CHARACTER + 2 * PADDING;

        let mut top = TITLE;
        let mut tops = vec![top];
        for lines in &drawing.nodes {
            top += lines.len() * LINE + PADDING + GAP;
            tops.push(top);
        }
        Self { tops, left: on_left, right, extent: right + on_right, lanes }
    }

    fn bottom(&self, node: usize) -> usize {
        self.tops[node + 1] - GAP
    }

    fn block(&self, node: usize, lines: &[String]) -> DrawnBlock {
        let x = self.left;
        let y = self.tops[node];
        let mut quads = Vec::new();
        for (line, row) in lines.iter().zip(1..) {
            quads.push(DrawnText { x: x + PADDING, y: y + row * LINE, text: line.clone() });
        }
        DrawnBlock { x, y, width: self.right - x, height: self.bottom(node) - y, quads }
    }

    /// A jump leaves from near its block's bottom, and arrives near its target's top.
    fn arrow(&self, edge: &Edge) -> DrawnArrow {
        let bottom = self.bottom(edge.from);
        let top = self.tops[edge.to];
        let middle = self.left.midpoint(self.right);
        let mut path = format!("M{middle} {bottom}V{top}");
        let mut label_x = middle + PADDING;
        let mut label_y = bottom + LINE;
        if let Some(side) = side(edge) {
            let out = SHOULDER + self.lanes[&(side, edge.to)] * LANE;
            let border = if side == Side::Left { self.left } else { self.right };
            let lane = if side == Side::Left { border - out } else { border + out };
            let start = bottom - PADDING + 2;
            let end = top + PADDING - 2;
            path = format!("M{border} {start}H{lane}V{end}H{border}");
            label_x = if side == Side::Left { border - SHOULDER + 4 } else { border + 4 };
            label_y = start + 14;
        }
        let text = edge.answer.map_or(String::new(), |answer| answer.to_string());
        DrawnArrow { path, answer: edge.answer, label: DrawnText { x: label_x, y: label_y, text } }
    }
}

fn block_as_svg(DrawnBlock { x, y, width, height, quads }: &DrawnBlock) -> String {
    let mut svg = format!(
        "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"4\" fill=\"#f3f6fb\" stroke=\"#345\"/>\n"
    );
    svg.extend(quads.iter().map(|quad| text_as_svg(quad, "black")));
    svg
}

fn arrow_as_svg(DrawnArrow { path, answer, label }: &DrawnArrow) -> String {
    let color = match answer {
        None => "#345",
        Some(true) => "#17803a",
        Some(false) => "#b3261e",
    };
    let mut svg = format!(
        "<path d=\"{path}\" fill=\"none\" stroke=\"{color}\" marker-end=\"url(#head)\"/>\n"
    );
    if answer.is_some() {
        svg += &text_as_svg(label, color);
    }
    svg
}

fn text_as_svg(DrawnText { x, y, text }: &DrawnText, color: &str) -> String {
    format!("<text x=\"{x}\" y=\"{y}\" fill=\"{color}\">{}</text>\n", escaped(text))
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
