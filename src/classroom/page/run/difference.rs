//! Runs another compiler's code and ours on one input, and finds where they part, as `compare` does.

use crate::classroom::compare::divergence::{self, Divergence};
use crate::classroom::compare::recording::{Recording, RecordingEnd};
use crate::classroom::compare::specimen::listing_of;
use crate::classroom::listing;
use crate::classroom::page::protocol::{CodeKind, Difference, OwnCode};
use crate::classroom::page::{Job, Result, source_of};
use crate::diagnostics::{Code, counted};
use crate::simulator::assemble;

/// Each step is recorded. Their code may take twenty times as many as our quads.
const MOST_QUADS: u64 = 300_000;
const MOST_STEPS: u64 = 20 * MOST_QUADS;

const CANNOT_RUN: &str = "Your code has errors, so it cannot be run.";

pub fn first_difference(job: &Job, own: &OwnCode, input: &str) -> Result<Difference> {
    let input: Option<Vec<i32>> = input.split_whitespace().map(|word| word.parse().ok()).collect();
    let input = input.ok_or("The input may have only whole numbers.")?;
    let program = job.plain_program()?;
    let ours = &program.quads;
    let our_text = listing_of(ours);
    let our_listing = listing::read(&our_text, ours).0.ok_or("This program cannot be compared.")?;
    let our_run = Recording::of_quads(&our_listing, &input, MOST_QUADS);
    match &our_run.stop {
        RecordingEnd::Ended => {}
        RecordingEnd::Endless => {
            return Err("The program runs too long to be compared. Try a smaller input.");
        }
        RecordingEnd::Failed(error) if error.code == Code::BadInput => {
            return Err(
                "The program reads more numbers than the input has. Add some, and try again.",
            );
        }
        RecordingEnd::Failed(_) => {
            return Err("With this input, the program itself stops with an error.");
        }
    }

    let text = source_of("your code", &own.text);
    let (run, divergence) = match own.kind {
        CodeKind::Assembly => {
            let executable = assemble(&text, None).0.ok_or(CANNOT_RUN)?;
            let run = Recording::of_assembly(&executable, &input, MOST_STEPS);
            let divergence =
                divergence::in_assembly(&text, &run, executable.target(), ours, &input);
            (run, divergence)
        }
        CodeKind::Quads => {
            let run = Recording::of_quads(
                &listing::read(&text, ours).0.ok_or(CANNOT_RUN)?,
                &input,
                MOST_STEPS,
            );
            let divergence = divergence::in_quads(&text, &run, ours, &input);
            (run, divergence)
        }
    };

    let expected = our_run.printed();
    let (summary, divergence) = match how_it_differs(&run, &expected) {
        Some(summary) => (summary, divergence),
        None => (
            format!("No difference: both print the same {}.", counted(expected.len(), "number")),
            None,
        ),
    };
    Ok(match divergence {
        Some(Divergence { theirs, ours, source_line, .. }) => {
            Difference { summary, yours: theirs, ours, line: source_line }
        }
        None => Difference { summary, yours: Vec::new(), ours: Vec::new(), line: None },
    })
}

fn how_it_differs(run: &Recording, expected: &[i32]) -> Option<String> {
    let got = run.printed();
    let same = got.iter().zip(expected).take_while(|(one, other)| one == other).count();
    let yours = match (got.get(same), &run.stop) {
        (Some(value), _) => format!("prints {value}"),
        (None, RecordingEnd::Ended) if same == expected.len() => return None,
        (None, RecordingEnd::Ended) => "ends".to_owned(),
        (None, RecordingEnd::Endless) => "does not end".to_owned(),
        (None, RecordingEnd::Failed(error)) => format!("stops with an error ({})", error.message),
    };
    let ours = expected.get(same).map_or("ends".to_owned(), |value| format!("prints {value}"));
    let when = if same == 0 {
        "At first".to_owned()
    } else {
        format!("After {}", counted(same, "number"))
    };
    Some(format!("{when}, ours {ours}, but yours {yours}."))
}
