//! Generated programs must behave on every back end as the evaluator says.
//!
//! `CIMPLE_SEEDS=0..3000 tests/run generated` tries more of them.

use crate::support::evaluator::evaluate;
use crate::support::runners::{Behaviour, Job, Runner, behaviour, interpret, on_every_runner};
use crate::support::{EDITIONS, said};

fn seeds(runner: Runner) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("CIMPLE_SEEDS") else {
        return 0..if runner == Runner::Interpreter { 300 } else { 60 };
    };
    let (first, end) = range.split_once("..").expect("CIMPLE_SEEDS is a range, such as 0..3000");
    first.parse().unwrap()..end.parse().unwrap()
}

fn job(seed: u64) -> Job {
    let edition = EDITIONS[seed as usize % EDITIONS.len()];
    let (sample, language) = (cimple::generate(edition, seed), edition.language());
    let said = said(&sample.text, edition);
    assert!(!said.contains(": error["), "seed {seed}\n{}\n{said}", sample.text);

    let (printed, stops) = evaluate(&sample.text, language, &sample.input);
    // The tree has no lines, so the line is the interpreter's, and the others must agree with it.
    let line = || {
        behaviour(interpret(&sample.text, language, &sample.input, false))
            .and_then(|seen| seen.stops_on)
            .unwrap_or(0)
    };
    let expected = Behaviour { printed, stops_on: stops.then(line) };
    Job { name: format!("seed {seed}"), language, text: sample.text, input: sample.input, expected }
}

fn check(runner: Runner) {
    let seeds: Vec<u64> = seeds(runner).collect();
    for batch in seeds.chunks(25) {
        let checked = std::panic::catch_unwind(|| {
            runner.check(&batch.iter().copied().map(job).collect::<Vec<_>>())
        });
        if checked.is_err() {
            // A panic inside the compiler names no seed, so find the one that causes it.
            let fails =
                |&&seed: &&u64| std::panic::catch_unwind(|| runner.check(&[job(seed)])).is_err();
            let seed = *batch.iter().find(fails).unwrap_or(&batch[0]);
            panic!(
                "seed {seed} fails:\n{}",
                cimple::generate(EDITIONS[seed as usize % EDITIONS.len()], seed).text
            );
        }
    }
}

on_every_runner!(check);

#[test]
fn a_seed_always_gives_the_same_program() {
    assert_eq!(cimple::generate(EDITIONS[0], 7).text, cimple::generate(EDITIONS[0], 7).text);
    assert_ne!(cimple::generate(EDITIONS[0], 7).text, cimple::generate(EDITIONS[0], 8).text);
}

#[test]
fn the_quick_batch_has_every_construct() {
    let jobs: Vec<Job> = (0..60).map(job).collect();
    let all: String = jobs.iter().map(|job| job.text.as_str()).collect();
    for construct in "switchcase forcase incase while do exit else copy inout input call return not or -2147483648 2147483647".split(' ') {
        assert!(all.contains(construct), "{construct}");
    }
    assert!(jobs.iter().any(|job| job.expected.stops_on.is_some()));
}
