//! Each stage's output, with the source line that each of its lines comes from.

use serde_json::{Value, json};

use super::Job;
use super::marks::{self, Offsets};
use crate::classroom::show::{tokens, tree};
use crate::codegen::Target;
use crate::diagnostics::Diagnostics;
use crate::program::{Output, Program};
use crate::quads::{Label, Quads};
use crate::syntax;
use crate::syntax::grammar::Grammar;

/// A graph of more quads than this is no longer a picture.
const MOST_DRAWN_QUADS: usize = 3000;

const DEEPEST_INDENTED: usize = 40;

/// A stage's text. For each of its lines, `lines` has a source line, or 0 for none.
pub struct ShownListing {
    pub text: String,
    pub lines: Vec<u32>,
}

impl ShownListing {
    pub fn to_json(&self) -> Value {
        json!({ "text": self.text, "lines": self.lines })
    }
}

pub fn analyze(job: &Job, stages: &Value) -> Value {
    let (program, diagnostics) = job.compile();
    let offsets = Offsets::new(&job.source);
    let mut listings = Vec::new();
    for stage in stages.as_array().into_iter().flatten() {
        listings.push(match listing(job, program.as_ref(), stage.as_str().unwrap_or("")) {
            Ok(listing) => listing.to_json(),
            Err(problem) => json!({ "problem": problem }),
        });
    }
    json!({
        "colours": marks::colours(&job.source, Grammar::of(job.dialect.language).lexer, &offsets),
        "messages": marks::messages(&diagnostics, &job.source, &offsets),
        "listings": listings,
    })
}

pub const HAS_ERRORS: &str = "The program has errors. They are listed under it.";

fn listing(
    job: &Job,
    program: Option<&Program>,
    stage: &str,
) -> Result<ShownListing, &'static str> {
    match stage {
        "tokens" => return Ok(token_listing(job)),
        "tree" => return tree_listing(job).ok_or(HAS_ERRORS),
        _ => {}
    }
    let program = program.ok_or(HAS_ERRORS)?;
    let quads = &program.quads;
    Ok(match stage {
        "symbols" => symbol_listing(program),
        "quads" => quad_listing(quads),
        "graph" if quads.list.len() > MOST_DRAWN_QUADS => {
            return Err("The program is too large to draw.");
        }
        "graph" => ShownListing { text: written(program, Output::Svg), ..quad_listing(quads) },
        "mips" => assembly_listing(program, Target::Mips),
        "riscv" => assembly_listing(program, Target::RiscV),
        _ => commented_listing(written(program, Output::C), "    /* line "),
    })
}

fn written(program: &Program, output: Output) -> String {
    let mut bytes = Vec::new();
    program.write(output, &mut bytes).expect("a vector takes any write");
    String::from_utf8_lossy(&bytes).into_owned()
}

fn token_listing(job: &Job) -> ShownListing {
    let lexer = Grammar::of(job.dialect.language).lexer;
    let mut bytes = Vec::new();
    tokens::write(&job.source, lexer, &mut bytes).expect("a vector takes any write");
    let lines = lexer.tokens(job.source.text()).map(|token| job.source.line_of(token.span.start));
    ShownListing { text: String::from_utf8_lossy(&bytes).into_owned(), lines: lines.collect() }
}

fn tree_listing(job: &Job) -> Option<ShownListing> {
    let tree = syntax::try_parse(&job.source, job.dialect, &mut Diagnostics::default()).ok()??;
    let mut listing = ShownListing { text: String::new(), lines: Vec::new() };
    for row in tree::rows(&tree) {
        listing.text += &"│ ".repeat(row.depth.min(DEEPEST_INDENTED));
        if row.depth > DEEPEST_INDENTED {
            listing.text += &format!("[{}] ", row.depth);
        }
        listing.text += &format!("{}\n", row.label);
        listing.lines.push(job.source.line_of(row.origin));
    }
    Some(listing)
}

/// A scope's heading is linked to that of its routine.
fn symbol_listing(program: &Program) -> ShownListing {
    let quads = &program.quads;
    let text = written(program, Output::Symbols);
    let mut headings = quads.bodies.iter().map(|body| quads.line_of(Label::new(body.range.start)));
    let line = |row: &str| if row.starts_with("scope ") { headings.next().unwrap_or(0) } else { 0 };
    let lines = text.lines().map(line).collect();
    ShownListing { text, lines }
}

pub fn assembly_listing(program: &Program, target: Target) -> ShownListing {
    commented_listing(written(program, Output::Assembly(target)), "# line ")
}

/// Assembly and C have a comment before the code of each source line. A blank line ends a routine.
fn commented_listing(text: String, comment: &str) -> ShownListing {
    let mut lines = Vec::new();
    let mut line = 0;
    for row in text.lines() {
        if let Some(rest) = row.strip_prefix(comment) {
            line = leading_number(rest).unwrap_or(0);
        } else if row.is_empty() || row == "}" || row.starts_with("zero") {
            line = 0;
        }
        lines.push(line);
    }
    ShownListing { text, lines }
}

/// The number before the `:` of a comment such as `5: + s n T_1`.
pub fn leading_number(text: &str) -> Option<u32> {
    text.split_once(':')?.0.parse().ok()
}

pub fn quad_listing(quads: &Quads) -> ShownListing {
    let text = quads.list.ids().map(|label| quads.text_of(label) + "\n").collect();
    ShownListing { text, lines: quads.list.ids().map(|label| quads.line_of(label)).collect() }
}
