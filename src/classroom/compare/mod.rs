//! Tests a student's compiler: runs it on programs whose verdict and output are known, groups its
//! mistakes by their cause, and shrinks one example of each.
//!
//! `learn` finds out how to run it, `stages` chooses the programs, `examiner` tries each, and
//! `shrink`, `locate`, `conclusion` and `report` sum up.

mod case;
mod class;
mod compiler;
mod composer;
mod conclusion;
mod coverage;
mod cuts;
mod derivation;
mod derived;
mod difference;
pub(super) mod divergence;
mod examiner;
mod exception;
mod families;
mod features;
mod finding;
mod invalid_stages;
mod json;
mod ladder;
mod learn;
mod locate;
mod mutate;
mod names;
mod notation;
mod observation;
mod open_points;
mod oracle;
mod outputs;
pub(super) mod recording;
mod replace;
mod report;
mod shrink;
pub(super) mod specimen;
mod spelling;
mod stages;
mod style;
mod subject;
mod success;
mod survey;
mod touching;
mod trace;
mod valid_stages;

pub use class::{Submission, Summary, class_csv, class_page};
pub use compiler::{CRuns, Compiler, Delivery, Ending, Input, PathForm, Run};
use conclusion::Doubt;
use examiner::Examiner;
use finding::Finding;
pub use finding::Phase;
use specimen::as_lines;
pub use subject::{Comparison, Subject, Verdict, compare};
pub use success::Overrides;

use crate::diagnostics::MessageFormat;
use crate::language::{Edition, Language};
use crate::parallel;
use crate::source::Source;

/// What the user has said. The rest is learnt.
pub struct Options {
    /// The language that the compiler reads.
    pub language: Option<Language>,
    /// The edition that it reads.
    pub edition: Option<Edition>,
    /// How it takes the file.
    pub delivery: Delivery,
    /// How to tell its verdict.
    pub overrides: Overrides,
    /// Whether an exit status of 0 is all there is to success.
    pub gives_verdicts: bool,
    /// What to test.
    pub phases: Vec<Phase>,
    /// Programs to try instead of our own.
    pub files: Vec<GivenFile>,
    /// Chooses the generated programs.
    pub seed: u64,
    /// How to show our own errors in the report.
    pub format: MessageFormat,
    /// How many findings the report shows in full, if not all.
    pub most_in_full: Option<usize>,
}

/// A program of the user's.
pub struct GivenFile {
    /// The program.
    pub source: Source,
    /// The text of the `.in` file beside it.
    pub input: Option<String>,
}

/// The result of [`examine`].
pub struct Examination {
    /// The overall result.
    pub conclusion: Conclusion,
    /// For a person to read.
    pub report: String,
    /// For a program to read.
    pub json: String,
    /// For the tables of a class.
    pub summary: Summary,
    /// The name and the text of the files that show the findings again.
    pub files_to_keep: Vec<(String, String)>,
}

/// The overall result of a comparison.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conclusion {
    /// Enough programs were tried, and none showed a bug.
    Clean,
    /// Some showed a bug.
    HasFindings,
    /// The result cannot be trusted.
    Inconclusive,
}

/// Tests every phase that a compiler has, as far as `options` ask.
pub fn examine(compiler: &dyn Compiler, options: &Options) -> Examination {
    let learnt = match learn::learn(compiler, options) {
        Ok(learnt) => learnt,
        Err(_) if compiler.stop_shortcuts() => return examine(compiler, options),
        Err(puzzle) => {
            let doubt = Doubt::of_puzzle(puzzle, compiler, options);
            return Examination {
                conclusion: Conclusion::Inconclusive,
                report: report::write_doubt(&doubt, options.format),
                json: json::write_doubt(&doubt),
                summary: Summary { trouble: Some(doubt.reason), ..Summary::default() },
                files_to_keep: Vec::new(),
            };
        }
    };
    let mut examiner = Examiner::new(compiler, options, learnt);
    examiner.run_stages();
    let doubt = examiner.conclude();
    examiner.shrink_findings();
    if compiler.stop_shortcuts() {
        compiler.begin(
            "the findings again, with your command",
            Some(examiner.findings.len()),
            None,
        );
        let findings: Vec<&Finding> = examiner.findings.iter().collect();
        if parallel::map(findings, |finding| examiner.fails_again(finding)).contains(&false) {
            // The shortcut has changed a verdict, so none of its results can be trusted.
            return examine(compiler, options);
        }
    }
    examiner.locate_findings();

    let conclusion = match doubt {
        Some(_) => Conclusion::Inconclusive,
        None if examiner.findings.is_empty() => Conclusion::Clean,
        None => Conclusion::HasFindings,
    };
    let mut files_to_keep = Vec::new();
    for (number, finding) in (1..).zip(&examiner.findings) {
        files_to_keep.extend(files_of(finding, number, examiner.oracle.language));
    }
    Examination {
        conclusion,
        report: report::write(&examiner, doubt.as_ref()),
        json: json::write(&examiner, doubt.as_ref()),
        summary: examiner.summary(doubt.map(|doubt| doubt.reason)),
        files_to_keep,
    }
}

/// A valid program of any edition that has phrases, and its input.
pub(super) fn composed(edition: Edition, seed: u64) -> Option<(String, String)> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let style = style::Style::plain(edition);
    let oracle = oracle::Oracle::of(edition);
    let specimen = composer::compose(&mut rng, true, &Default::default(), style, &oracle)?;
    let input = as_lines(&specimen.runs.first()?.input);
    Some((specimen.text, input))
}

/// The program and, if it was run, its input and its right output.
fn files_of(finding: &Finding, number: u32, language: Language) -> Vec<(String, String)> {
    let words = finding.title.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).take(6).collect();
    let stem = format!("{number:02}-{}-{}", finding.failure.phase, words.join("-"));
    let mut files = vec![(format!("{stem}.{}", language.extension()), finding.case.text())];
    if let Some(run) = &finding.failure.run {
        files.push((format!("{stem}.in"), as_lines(&run.input)));
        files.push((format!("{stem}.out"), as_lines(&run.expected)));
    }
    files
}

impl Default for Options {
    fn default() -> Self {
        Self {
            language: None,
            edition: None,
            delivery: Delivery::default(),
            overrides: Overrides::default(),
            gives_verdicts: false,
            phases: Phase::ALL.to_vec(),
            files: Vec::new(),
            seed: 0,
            format: MessageFormat::Human,
            most_in_full: None,
        }
    }
}

impl Options {
    /// Those that the compiler may read.
    fn editions(&self) -> Vec<Edition> {
        let mut editions: Vec<Edition> = match self.language {
            Some(given) => given.editions().collect(),
            None => Language::all().flat_map(Language::editions).collect(),
        };
        editions.retain(|&edition| self.edition.is_none_or(|given| given == edition));
        editions
    }

    fn languages(&self) -> Vec<Language> {
        let mut languages: Vec<Language> =
            self.editions().into_iter().map(Edition::language).collect();
        languages.dedup();
        languages
    }
}

impl GivenFile {
    /// Its own input, or else a few lists of small numbers.
    fn inputs(&self) -> Vec<Vec<i32>> {
        match &self.input {
            Some(text) => {
                vec![text.split_whitespace().map_while(|word| word.parse().ok()).collect()]
            }
            None => specimen::usual_inputs(),
        }
    }
}
