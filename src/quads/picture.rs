//! The control-flow graphs as SVG, side by side. layout-rs places the boxes and routes the arrows.

use std::io::{self, Write};

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::Quads;
use super::cfg::{Drawing, drawing};

/// The layout takes cubic time, and a larger picture is of no use to the eye.
const MOST_BLOCKS: usize = 120;

const CHARACTER_WIDTH: f64 = 7.9;
const LINE_HEIGHT: f64 = 17.0;
const PADDING: f64 = 8.0;
const TITLE_HEIGHT: f64 = 30.0;

pub fn write(quads: &Quads, out: &mut dyn Write) -> io::Result<()> {
    let (mut groups, mut size) = (String::new(), Point::zero());
    for body in &quads.bodies {
        let (name, drawing) = (quads.routine_name(body.routine), drawing(quads, body));
        if drawing.nodes.len() > MOST_BLOCKS {
            let count = drawing.nodes.len();
            return Err(io::Error::other(format!(
                "`{name}` has {count} blocks, and a picture holds {MOST_BLOCKS}; write DOT for Graphviz instead"
            )));
        }
        let Canvas { shapes, extent, .. } = draw(&drawing);
        groups += &format!("<g transform=\"translate({:.0} {TITLE_HEIGHT})\">\n", size.x);
        groups += &format!(
            "<text x=\"30\" y=\"6\" font-size=\"18\" font-weight=\"bold\">{name}</text>\n{shapes}</g>\n"
        );
        let width = extent.x.max(30.0 + 11.0 * name.len() as f64);
        size = Point::new(size.x + width + 30.0, size.y.max(extent.y + 2.0 * TITLE_HEIGHT));
    }
    let Point { x: width, y: height } = size;
    write!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" font-family=\"monospace\" font-size=\"13\">\n\
         <defs><marker id=\"head\" markerWidth=\"9\" markerHeight=\"7\" refX=\"9\" refY=\"3.5\" orient=\"auto\"><path d=\"M0 0L9 3.5L0 7z\"/></marker>\n\
         <marker id=\"tail\" markerWidth=\"9\" markerHeight=\"7\" refX=\"0\" refY=\"3.5\" orient=\"auto\"><path d=\"M9 0L0 3.5L9 7z\"/></marker></defs>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{groups}</svg>\n"
    )
}

fn draw(Drawing { nodes, edges }: &Drawing) -> Canvas {
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let mut add_node = |lines: &Vec<String>| {
        let widest = lines.iter().map(String::len).max().unwrap_or(0);
        let size = Point::new(
            widest as f64 * CHARACTER_WIDTH + 2.0 * PADDING,
            lines.len() as f64 * LINE_HEIGHT + PADDING,
        );
        graph.add_node(Element::create(
            ShapeKind::new_box(&lines.join("\n")),
            StyleAttr::simple(),
            Orientation::LeftToRight,
            size,
        ))
    };
    let handles: Vec<_> = nodes.iter().map(&mut add_node).collect();
    // The edges that close a cycle are turned round for the layout, so the forward ones go first.
    let (forward, backward): (Vec<_>, Vec<_>) = edges.iter().partition(|(from, to, _)| from < to);
    for &(from, to, label) in forward.into_iter().chain(backward) {
        graph.add_edge(Arrow::simple(label), handles[from], handles[to]);
    }
    let mut canvas = Canvas { shapes: String::new(), extent: Point::zero(), open_box: None };
    graph.do_it(false, false, false, &mut canvas);
    canvas
}

/// The library's own SVG centres each line, in a proportional font, which suits no listing.
struct Canvas {
    shapes: String,
    extent: Point,
    /// The corner of the box that the next text belongs in.
    open_box: Option<Point>,
}

impl Canvas {
    fn cover(&mut self, point: Point) {
        self.extent = Point::new(self.extent.x.max(point.x), self.extent.y.max(point.y));
    }
}

impl RenderBackend for Canvas {
    fn draw_rect(
        &mut self,
        corner: Point,
        size: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
        let Point { x, y } = corner;
        self.shapes += &format!(
            "<rect x=\"{x:.0}\" y=\"{y:.0}\" width=\"{:.0}\" height=\"{:.0}\" rx=\"4\" fill=\"#f3f6fb\" stroke=\"#345\"/>\n",
            size.x, size.y
        );
        self.cover(corner.add(size));
        self.open_box = Some(corner);
    }

    fn draw_text(&mut self, center: Point, text: &str, _: &StyleAttr) {
        // Text outside a box is an edge's label, which goes beside its line.
        let start = self.open_box.take().map_or(center.add(Point::new(-6.0, 4.0)), |corner| {
            corner.add(Point::new(PADDING, LINE_HEIGHT))
        });
        for (index, line) in text.lines().enumerate() {
            let (x, y) = (start.x, start.y + index as f64 * LINE_HEIGHT);
            self.shapes += &format!(
                "<text x=\"{x:.0}\" y=\"{y:.0}\">{}</text>\n",
                line.replace('<', "&lt;").replace('>', "&gt;")
            );
            self.cover(Point::new(x + line.len() as f64 * CHARACTER_WIDTH, y));
        }
    }

    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (is_reversed, _): (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut data = String::new();
        for (index, &(one, other)) in path.iter().enumerate() {
            let (command, between) =
                [("M", " C"), ("", "")].get(index).copied().unwrap_or(("S", ""));
            data += &format!(
                "{command}{:.0} {:.0}{between} {:.0} {:.0} ",
                one.x, one.y, other.x, other.y
            );
            self.cover(one);
            self.cover(other);
        }
        let marker =
            if is_reversed { "marker-start=\"url(#tail)\"" } else { "marker-end=\"url(#head)\"" };
        self.shapes +=
            &format!("<path d=\"{}\" fill=\"none\" stroke=\"#345\" {marker}/>\n", data.trim_end());
    }

    // Only shapes other than boxes need these.

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
