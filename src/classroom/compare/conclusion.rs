//! Decides whether a comparison can be trusted, and words the advice when it cannot.

use std::cmp::Reverse;

use super::Options;
use super::case::Case;
use super::compiler::{Compiler, Input};
use super::examiner::Examiner;
use super::finding::{Finding, FindingKind, Origin, Phase, Symptom};
use super::learn::{Likeness, Probe, Puzzle};
use super::locate::{Whereabouts, places_of_ending};
use super::stages::Topic;
use super::success::{crash_site, is_complaint};
use super::trace::Trace;

/// With fewer programs than these, a clean result would mean little.
const FEWEST_INVALID: usize = 40;
const FEWEST_VALID: usize = 10;

/// A script that runs more lines than this after it has opened the program has set to work on it.
const FEWEST_STEPS: usize = 5;

/// Why nothing can be concluded.
pub struct Doubt {
    pub reason: String,
    pub advice: String,
    /// The program that the reason speaks of, and what the compiler said to it.
    pub example: Option<(String, String)>,
    /// Where the compiler stopped on that program.
    pub places: Vec<Whereabouts>,
    /// That failure as a finding, if the compiler is known to have read the program.
    pub finding: Option<Finding>,
}

impl Doubt {
    fn new(reason: &str, advice: &str) -> Self {
        let reason = reason.to_owned();
        Self { reason, advice: advice.to_owned(), example: None, places: Vec::new(), finding: None }
    }

    fn out_of_time(reason: &str) -> Self {
        Self::new(reason, "A larger `--budget` gives more time.")
    }

    pub fn of_puzzle(puzzle: Puzzle, compiler: &dyn Compiler, options: &Options) -> Self {
        let examples = match puzzle {
            Puzzle::AllAlike(examples) => examples,
            Puzzle::OutOfTime => return Self::out_of_time("time ran out in the first tries"),
            Puzzle::BadScript { place, words } => {
                let reason = format!("Python cannot read {place}: {words}");
                return Self::new(&reason, "Mend that line, and run it again.");
            }
            Puzzle::NoProbes => {
                return Self::new(
                    "the grammar does not allow the plainest test programs",
                    "In its header, mend the phrases `program`, `declare`, `assign` and `print`.",
                );
            }
        };
        // It gets furthest into a program of its own language.
        let mut traced = Vec::new();
        for (likeness, probe) in examples {
            let language = probe.style.edition.language();
            let json = compiler
                .can_trace()
                .then(|| compiler.trace(&probe.text, language, &options.delivery));
            traced.push((likeness, probe, json.flatten().and_then(|json| Trace::read(&json))));
        }
        traced.sort_by_key(|(_, _, trace)| {
            Reverse(trace.as_ref().map_or(0, |trace| trace.steps_on_program))
        });
        let (likeness, example, trace) = traced.swap_remove(0);
        Self::of_example(likeness, example, trace, options)
    }

    fn of_example(
        likeness: Likeness,
        example: Probe,
        trace: Option<Trace>,
        options: &Options,
    ) -> Self {
        let (kind, reason) = match likeness {
            Likeness::Accepts => {
                (FindingKind::Accepts, "it accepted every program, even plain nonsense")
            }
            Likeness::Rejects => {
                (FindingKind::Rejects, "it rejected every program, even the plainest")
            }
            Likeness::Crashes => (FindingKind::Crashes, "it crashed on every program"),
            Likeness::Hangs => (FindingKind::Hangs, "it never finished, on any program"),
        };
        let Probe { style, text, seen, .. } = example;
        let said = match (crash_site(&seen), &seen.exception) {
            (Some(site), Some(exception)) => format!("{} ({site})", exception.words),
            (Some(site), None) => site,
            (None, _) => seen.lines().next_back().unwrap_or("").to_owned(),
        };
        let mut doubt = Self::new(reason, &advice(likeness, options));
        if let Some(trace) = trace {
            doubt.places = places_of_ending(&trace, kind, &said);
            if !doubt.places.is_empty() && trace.steps_on_program > FEWEST_STEPS {
                let topic = Topic::new("every valid program", Origin::Probe);
                let case = Case::new(&text, style.edition.language(), true);
                let failure = Symptom::new(Phase::Syntax, kind, said.clone());
                let places = doubt.places.clone();
                doubt.finding = Some(Finding { places, ..topic.finding(case, failure) });
                doubt.advice =
                    "It did read the program. Mend this, and run it again. If it is for \
                    a language that `--lang` lacks, give its grammar with `--grammar`."
                        .to_owned();
            }
        }
        doubt.example = Some((text, said));
        doubt
    }
}

/// It suggests only the flags that were not given.
fn advice(likeness: Likeness, options: &Options) -> String {
    let has_pattern = options.overrides.accepts.is_some() || options.overrides.rejects.is_some();
    let mut advice = vec!["Check what the command does with this program by hand."];
    match likeness {
        Likeness::Hangs => advice.push("It may be waiting for something, or be too slow for the time limit."),
        Likeness::Crashes => advice.push("It runs in an empty folder, so it finds no file of yours by a relative name."),
        Likeness::Accepts | Likeness::Rejects if has_pattern => {
            advice.push("Your pattern must tell its output on success from its errors.");
        }
        Likeness::Accepts => advice.push(
            "If only its words tell, give those for success with `--accepts REGEX`, or those for an error with `--rejects REGEX`.",
        ),
        Likeness::Rejects => advice.push("If this is how it reports success, give its words with `--accepts REGEX`."),
    }
    if likeness != Likeness::Hangs && options.delivery.names.is_empty() {
        advice.push("If it opens a file of a fixed name, give that with `--file-name NAME`.");
    }
    if likeness != Likeness::Hangs && options.delivery.input == Input::Nothing {
        advice.push("If it asks for the file, give the answer with `--stdin 'TEXT {}'`.");
    }
    advice.join("\n")
}

impl Examiner<'_> {
    /// Gives a reason to each phase that had no program, and returns any doubt about the whole.
    pub fn conclude(&mut self) -> Option<Doubt> {
        let has_files = !self.options.files.is_empty();
        let has_wrong_quads =
            self.findings.iter().any(|finding| finding.failure.phase == Phase::Quads);
        for (&phase, tally) in &mut self.tallies {
            if tally.skipped.is_some() {
                tally.tried = 0;
                tally.invalid = 0;
            } else if tally.tried == 0 {
                let reason = match phase {
                    Phase::Quads if !tally.is_written => "it writes no .int file".to_owned(),
                    Phase::C if !tally.is_written => "it writes no .c file".to_owned(),
                    Phase::Assembly if !tally.is_written => "it writes no .asm file".to_owned(),
                    _ if let Some(reason) = tally.unreadable.take() => reason,
                    Phase::C | Phase::Assembly if has_wrong_quads => {
                        "its quads are wrong, so mend those first".to_owned()
                    }
                    _ if has_files => "none of the files can show it".to_owned(),
                    _ => "no program got this far".to_owned(),
                };
                tally.skipped = Some(reason);
            }
        }
        if self.tallies.values().all(|tally| tally.tried == 0) && self.untried == 0 {
            return Some(Doubt::new("nothing could be tested", "The table says why."));
        }
        if has_files {
            let reason = format!("time ran out with {} of your files untried", self.untried);
            return (self.untried > 0).then(|| Doubt::out_of_time(&reason));
        }
        self.doubt_about_verdicts()
    }

    fn doubt_about_verdicts(&mut self) -> Option<Doubt> {
        let syntax = &self.tallies[&Phase::Syntax];
        let invalid = syntax.invalid;
        let invalid_accepted = syntax.invalid_accepted;
        let has_few_invalid = self.tests(Phase::Syntax) && invalid < FEWEST_INVALID;
        let has_few_valid = self.accepted.len() < FEWEST_VALID;
        // These cannot have been misread, and they explain why so few programs got through.
        let is_plain_refusal = |Finding { case, failure, .. }: &Finding| {
            case.is_valid && (failure.kind == FindingKind::Crashes || is_complaint(&failure.said))
        };
        if (has_few_valid || has_few_invalid) && self.findings.iter().any(is_plain_refusal) {
            return None;
        }
        if self.untried > 0 && (has_few_invalid || has_few_valid) {
            let valid = self.accepted.len();
            return Some(Doubt::out_of_time(&format!(
                "time ran out after only {valid} valid programs and {invalid} invalid ones"
            )));
        }
        let (likeness, kind, reason) = if has_few_valid || has_few_invalid {
            (
                Likeness::Rejects,
                FindingKind::Rejects,
                "it rejects nearly every valid program".to_owned(),
            )
        } else if 10 * invalid_accepted > 8 * invalid {
            (
                Likeness::Accepts,
                FindingKind::Accepts,
                format!(
                    "it seems to accept nearly everything: {invalid_accepted} of {invalid} invalid programs"
                ),
            )
        } else {
            return None;
        };
        // These verdicts may well have been misread, so one serves as the example and none as a finding.
        let is_suspect = |finding: &mut Finding| finding.failure.kind == kind;
        let suspects: Vec<_> = self.findings.extract_if(.., is_suspect).collect();
        let example = suspects.first().map(|first| (first.case.text(), first.failure.said.clone()));
        Some(Doubt { example, ..Doubt::new(&reason, &advice(likeness, self.options)) })
    }
}
