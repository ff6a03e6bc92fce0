//! A valid test program, with what it must print.

use std::io;

use rustc_hash::FxHashSet;

use super::features::{self, Features};
use super::open_points;
use super::oracle::Oracle;
use crate::arena::Id;
use crate::classroom::listing::{self, Effect, ListingMachine, StepId};
use crate::console::Console;
use crate::diagnostics::Diagnostics;
use crate::header::OpenPoint;
use crate::quads::{self, Quads};
use crate::scopes::{self, Scopes};
use crate::source::Source;
use crate::syntax::{self, Tree};

/// A program that takes more quads than this is not run.
const MOST_STEPS: u64 = 20_000;

/// The features of a deeper program are not looked for, since the search recurses.
const DEEPEST: usize = 32;

#[derive(Clone)]
pub struct Specimen {
    pub text: String,
    pub features: Features,
    /// Only those whose result the course defines.
    pub runs: Vec<Expectation>,
    pub has_subprograms: bool,
}

#[derive(Clone)]
pub struct Expectation {
    /// As much as it reads.
    pub input: Vec<i32>,
    pub printed: Vec<i32>,
    /// How many of our quads that takes.
    pub steps: u64,
    /// Which ones those are.
    pub quads_reached: FxHashSet<StepId>,
}

impl Specimen {
    /// `None` unless our own compiler says that it is valid.
    pub fn new(text: String, inputs: &[Vec<i32>], oracle: &Oracle) -> Option<Self> {
        if oracle.is_valid(&text) != Some(true) {
            return None;
        }
        let source = Source::new("", text.clone());
        let mut tree = syntax::parse(&source, oracle.language.into(), &mut Diagnostics::default())?;
        let has_subprograms = !tree.ast.blocks[tree.program.block].subprograms.is_empty();
        let mut specimen =
            Self { text, features: Features::new(), runs: Vec::new(), has_subprograms };
        if tree.ast.tallest.levels() > DEEPEST {
            return Some(specimen);
        }
        let scopes = scopes::resolve(&tree, &mut Diagnostics::default())?;
        specimen.features = features::features_of(&tree, &scopes, &oracle.new_tokens);
        if open_points::has_open_meaning(&tree, &scopes) {
            return Some(specimen);
        }
        let no_input = [Vec::new()];
        specimen.runs =
            expectations(&tree, scopes, if inputs.is_empty() { &no_input } else { inputs });

        let is_last_value_open = oracle.language.header().open.contains(&OpenPoint::LastValue);
        if is_last_value_open && !tree.ast.for_loops.values().is_empty() {
            for index in 0..tree.ast.for_loops.len() {
                tree.ast.for_loops[Id::new(index)].includes_last ^= true;
            }
            let scopes = scopes::resolve(&tree, &mut Diagnostics::default())?;
            let inputs: Vec<Vec<i32>> = specimen.runs.iter().map(|run| run.input.clone()).collect();
            let others = expectations(&tree, scopes, &inputs);
            specimen.runs.retain(|run| {
                others.iter().any(|other| other.input == run.input && other.printed == run.printed)
            });
        }
        Some(specimen)
    }
}

/// For a program that comes with no input of its own.
pub fn usual_inputs() -> Vec<Vec<i32>> {
    [[5, 3, 4, 2, 1, 0], [2, 7, 1, 6, 0, 3]].map(|numbers| numbers.repeat(10)).to_vec()
}

fn expectations(tree: &Tree, scopes: Scopes, inputs: &[Vec<i32>]) -> Vec<Expectation> {
    // A constant past 31 bits is valid, but no text says what becomes of it.
    let text = tree.source.text();
    let is_huge = |digits: &str| digits.len() > 9 && digits.parse::<i32>().is_err();
    let mut constants = tree.ast.constants.values().iter();
    if constants.any(|constant| is_huge(&text[constant.span.range()])) {
        return Vec::new();
    }
    let quads = quads::generate(tree, scopes, None);
    let listing = listing_of(&quads);
    inputs.iter().filter_map(|input| expectation(&listing, &quads, input)).collect()
}

pub fn listing_of(quads: &Quads) -> Source {
    let mut bytes = Vec::new();
    quads::listing::write(quads, &mut bytes).expect("a vector takes any write");
    Source::new("", String::from_utf8_lossy(&bytes).into_owned())
}

pub fn as_lines(numbers: &[i32]) -> String {
    numbers.iter().map(|number| format!("{number}\n")).collect()
}

/// `None` if the run does anything that the course leaves open, or needs much time or stack.
fn expectation(text: &Source, quads: &Quads, input: &[i32]) -> Option<Expectation> {
    let listing = listing::read(text, quads).0?;
    let lines = as_lines(input);
    let mut unread = lines.as_bytes();
    let mut output = io::sink();
    let mut errors = io::sink();
    let mut console = Console::new(&mut unread, &mut output, &mut errors);
    console.max_steps = Some(MOST_STEPS);

    let mut machine = ListingMachine::strict(&listing);
    let mut printed = Vec::new();
    let mut reached = FxHashSet::default();
    loop {
        reached.insert(machine.next);
        match machine.step(&mut console).ok()?.ok()? {
            Effect::Print(value) => printed.push(value),
            Effect::Halt => break,
            _ => {}
        }
    }
    let read = input.len() - unread.iter().filter(|&&byte| byte == b'\n').count();
    let input = input[..read].to_vec();
    Some(Expectation { input, printed, steps: machine.steps, quads_reached: reached })
}
