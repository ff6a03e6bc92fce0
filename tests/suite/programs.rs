//! The programs of `tests/programs`, `tests/languages` and `examples`. Each says in a comment what it must do:
//! `Input: 1 2.`, `Output: 3 4.` and, for a division by zero, `Stops on line: 5.`

use crate::support::evaluator::evaluate;
use crate::support::runners::{Behaviour, Job, Runner, on_every_runner};
use crate::support::{EDITIONS, all_sources_in, said};

pub fn jobs_in(folder: &str) -> Vec<Job> {
    let job = |(name, language, text): (String, _, String)| {
        let field =
            |label: &str| text.split_once(label).map(|(_, rest)| rest.split('.').next().unwrap());
        let lines = |numbers: &str| {
            numbers.split_whitespace().map(|number| format!("{number}\n")).collect()
        };
        let printed = lines(field("Output:").unwrap_or_else(|| panic!("{name} states no output")));
        let expected = Behaviour {
            printed,
            stops_on: field("Stops on line:").map(|line| line.trim().parse().unwrap()),
        };
        Job { name, language, input: lines(field("Input:").unwrap_or("")), expected, text }
    };
    all_sources_in(folder).into_iter().map(job).collect()
}

fn jobs() -> Vec<Job> {
    ["tests/programs", "tests/languages", "examples"].into_iter().flat_map(jobs_in).collect()
}

fn check(runner: Runner) {
    runner.check(&jobs());
}

on_every_runner!(check);

#[test]
fn the_evaluator_agrees_too() {
    for Job { name, language, text, input, expected } in jobs() {
        if EDITIONS.iter().all(|edition| edition.language() != language) {
            continue;
        }
        assert_eq!(
            evaluate(&text, language, &input),
            (expected.printed, expected.stops_on.is_some()),
            "{name}"
        );
    }
}

#[test]
fn sound_programs_get_no_warning() {
    for (name, language, text) in
        ["examples", "benches/programs"].into_iter().flat_map(all_sources_in)
    {
        assert_eq!(said(&text, language), "", "{name}");
    }
}
