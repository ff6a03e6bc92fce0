//! A valid test program, with what it must print.

use std::io;

use super::features::{self, Features};
use super::oracle::Oracle;
use crate::classroom::listing::{self, Effect, ListingMachine};
use crate::console::Console;
use crate::diagnostics::Diagnostics;
use crate::quads::{self, Quads};
use crate::source::Source;
use crate::{scopes, syntax};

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
}

impl Specimen {
    /// `None` unless our own compiler says that it is valid.
    pub fn new(text: String, inputs: &[Vec<i32>], oracle: &Oracle) -> Option<Self> {
        if oracle.is_valid(&text) != Some(true) {
            return None;
        }
        let source = Source::new("", text.clone());
        let tree = syntax::parse(&source, oracle.language.into(), &mut Diagnostics::default())?;
        let has_subprograms = !tree.ast.blocks[tree.program.block].subprograms.is_empty();
        let mut specimen =
            Self { text, features: Features::new(), runs: Vec::new(), has_subprograms };
        if tree.ast.tallest.levels() > DEEPEST {
            return Some(specimen);
        }
        let scopes = scopes::resolve(&tree, &mut Diagnostics::default())?;
        let usage = features::usage(source.text(), &tree, &scopes.table, &scopes.meanings);
        specimen.features = usage.features;
        if !usage.depends_on_order {
            let quads = quads::generate(&tree, scopes, None);
            let text = listing_of(&quads);
            let no_input = [Vec::new()];
            for input in if inputs.is_empty() { &no_input } else { inputs } {
                specimen.runs.extend(expectation(&text, &quads, input));
            }
        }
        Some(specimen)
    }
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
    loop {
        match machine.step(&mut console).ok()?.ok()? {
            Effect::Print(value) => printed.push(value),
            Effect::Halt => break,
            _ => {}
        }
    }
    let read = input.len() - unread.iter().filter(|&&byte| byte == b'\n').count();
    Some(Expectation { input: input[..read].to_vec(), printed, steps: machine.steps })
}
