//! Each stage's output, with the source line that each of its lines comes from.

use super::protocol::{
    Analysis, Block, Graph, Jump, Label as ShownLabel, Listing, RoutineGraph, ShownStage, Stage,
};
use super::{Job, Result, marks, written};
use crate::classroom::show::{tokens, tree};
use crate::codegen::Target;
use crate::diagnostics::Diagnostics;
use crate::program::{Output, Program};
use crate::quads::picture::{self, DrawnArrow, DrawnBlock, DrawnText};
use crate::quads::{Body, Label, Quads};
use crate::syntax;
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;

/// A graph of more quads than this is no longer a picture.
const MOST_DRAWN_QUADS: usize = 3000;

const DEEPEST_INDENTED: usize = 40;

pub fn analyze(job: &Job, stages: &[Stage]) -> Analysis {
    let (program, diagnostics) = job.compile();
    let program = program.as_ref().map_err(|&problem| problem);
    let shown = |&stage: &Stage| {
        show(job, program, stage).unwrap_or_else(|problem| ShownStage::Problem(problem.to_owned()))
    };
    Analysis {
        name: program_name(job),
        colours: marks::colours(&job.source, Grammar::of(job.dialect.language).lexer),
        messages: marks::messages(&diagnostics, &job.source),
        stages: stages.iter().map(shown).collect(),
    }
}

/// The first name in the text, so that a program with errors has one too.
fn program_name(job: &Job) -> Option<String> {
    let lexer = Grammar::of(job.dialect.language).lexer;
    let name =
        lexer.tokens(job.source.text()).find(|token| lexer.kind(token.terminal) == Kind::Name)?;
    Some(job.source.text()[name.span.range()].to_owned())
}

fn show(job: &Job, program: Result<&Program>, stage: Stage) -> Result<ShownStage> {
    Ok(ShownStage::Listing(match stage {
        Stage::Tokens => token_listing(job),
        Stage::Tree => tree_listing(job).ok_or(job.why_no_program())?,
        Stage::Symbols => symbol_listing(program?),
        Stage::Quads => quad_listing(&program?.quads),
        Stage::Graph => return Ok(ShownStage::Graph(graph(program?)?)),
        Stage::Mips => assembly_listing(program?, Target::Mips),
        Stage::Riscv => assembly_listing(program?, Target::RiscV),
        Stage::C => commented_listing(output_of(program?, Output::C), "    /* line "),
    }))
}

fn output_of(program: &Program, output: Output) -> String {
    written(|out| program.write(output, out))
}

fn graph(program: &Program) -> Result<Graph> {
    let quads = &program.quads;
    if quads.list.len() > MOST_DRAWN_QUADS {
        return Err("The program is too large to draw.");
    }
    let routines = quads.bodies.iter().map(|body| routine_graph(quads, body)).collect();
    Ok(Graph { routines, file: output_of(program, Output::Svg) })
}

fn routine_graph(quads: &Quads, body: &Body) -> RoutineGraph {
    let picture = picture::lay_out(quads, body);
    let shown = |DrawnText { x, y, text }, line| ShownLabel { x, y, text, line };
    // The blocks have the quads in the order of the listing.
    let mut lines = body.labels().map(|label| quads.line_of(label));
    let mut blocks = Vec::new();
    for DrawnBlock { x, y, width, height, quads } in picture.blocks {
        let quads = quads.into_iter().map(|quad| shown(quad, lines.next().unwrap_or(0))).collect();
        blocks.push(Block { x, y, width, height, quads });
    }
    let mut arrows = Vec::new();
    for DrawnArrow { path, answer, label } in picture.arrows {
        arrows.push(Jump { path, answer, label: shown(label, 0) });
    }
    let name = quads.routine_name(body.routine).to_owned();
    RoutineGraph { name, width: picture.width, height: picture.height, blocks, arrows }
}

fn token_listing(job: &Job) -> Listing {
    let lexer = Grammar::of(job.dialect.language).lexer;
    let text = written(|out| tokens::write(&job.source, lexer, out));
    let lines = lexer.tokens(job.source.text()).map(|token| job.source.line_of(token.span.start));
    Listing { text, lines: lines.collect() }
}

fn tree_listing(job: &Job) -> Option<Listing> {
    let tree = syntax::try_parse(&job.source, job.dialect, &mut Diagnostics::default()).ok()??;
    let mut listing = Listing { text: String::new(), lines: Vec::new() };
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
fn symbol_listing(program: &Program) -> Listing {
    let quads = &program.quads;
    let text = output_of(program, Output::Symbols);
    let mut headings = quads.bodies.iter().map(|body| quads.line_of(Label::new(body.range.start)));
    let line = |row: &str| if row.starts_with("scope ") { headings.next().unwrap_or(0) } else { 0 };
    let lines = text.lines().map(line).collect();
    Listing { text, lines }
}

pub fn assembly_listing(program: &Program, target: Target) -> Listing {
    commented_listing(output_of(program, Output::Assembly(target)), "# line ")
}

/// Assembly and C have a comment before the code of each source line. A blank line ends a routine.
fn commented_listing(text: String, comment: &str) -> Listing {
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
    Listing { text, lines }
}

/// The number before the `:` of a comment such as `5: + s n T_1`.
pub fn leading_number(text: &str) -> Option<u32> {
    text.split_once(':')?.0.parse().ok()
}

pub fn quad_listing(quads: &Quads) -> Listing {
    let text = quads.list.ids().map(|label| quads.text_of(label) + "\n").collect();
    Listing { text, lines: quads.list.ids().map(|label| quads.line_of(label)).collect() }
}
