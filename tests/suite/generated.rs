//! Generated programs must behave on every back end as the evaluator says.
//!
//! `CIMPLE_SEEDS=0..3000` chooses others, and `docs/architecture.md` has the command for a campaign.

use std::ops::Range;

use cimple::{Output, Program, Target};

use crate::support::evaluator::evaluate;
use crate::support::runners::{
    Behaviour, Job, Runner, behaviour, interpret, run_our_code, run_program,
};
use crate::support::{EDITIONS, said, source};

fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("CIMPLE_SEEDS") else { return usual };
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

/// It compiles and optimizes each program once, so that a campaign can be long.
#[test]
fn on_the_interpreter_and_both_targets() {
    let check = |seed: u64| {
        let job = job(seed);
        let source = source(&job.text);
        let check_runs = |program: &Program| {
            let mut runs = vec![run_program(program, &source, &job.input)];
            for target in [Target::Mips, Target::RiscV] {
                let mut assembly = Vec::new();
                program.write(Output::Assembly(target), &mut assembly).unwrap();
                runs.push(run_our_code(
                    str::from_utf8(&assembly).unwrap(),
                    Some(target),
                    &job.input,
                ));
            }
            for ran in runs {
                let said = ran.stderr.clone();
                assert_eq!(behaviour(ran).as_ref(), Some(&job.expected), "{said}");
            }
        };
        let program = cimple::compile(&source, job.language.into()).0.unwrap();
        check_runs(&program);
        check_runs(&program.optimized());
    };
    // A panic inside the compiler names no seed.
    let fails = |&seed: &u64| std::panic::catch_unwind(|| check(seed)).is_err();
    let failures: Vec<u64> = seeds(0..400).filter(fails).collect();
    if let Some(&seed) = failures.first() {
        let text = cimple::generate(EDITIONS[seed as usize % EDITIONS.len()], seed).text;
        panic!("these seeds fail: {failures:?}. The first gives:\n{text}");
    }
}

fn check_a_sample(runner: Runner) {
    runner.check(&seeds(0..30).map(job).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs SPIM and a C compiler: use tests/run"]
fn on_spim_and_as_c() {
    check_a_sample(Runner::Spim);
    check_a_sample(Runner::C);
}

#[test]
#[ignore = "needs MARS and RARS: use tests/run"]
fn on_mars_and_rars() {
    check_a_sample(Runner::Mars);
    check_a_sample(Runner::Rars);
}

#[test]
fn a_seed_always_gives_the_same_program() {
    assert_eq!(cimple::generate(EDITIONS[0], 7).text, cimple::generate(EDITIONS[0], 7).text);
    assert_ne!(cimple::generate(EDITIONS[0], 7).text, cimple::generate(EDITIONS[0], 8).text);
}

#[test]
fn the_quick_batch_has_every_construct() {
    let jobs: Vec<Job> = (0..400).map(job).collect();
    let all: String = jobs.iter().map(|job| job.text.as_str()).collect();
    for construct in "switchcase forcase incase while do exit else copy inout input call return not or -2147483648 2147483647".split(' ') {
        assert!(all.contains(construct), "{construct}");
    }
    assert!(jobs.iter().any(|job| job.expected.stops_on.is_some()));
}
