//! Tests another parser against the grammar: runs it on programs whose verdict is known, groups
//! its mistakes by their cause, and shrinks one example of each.

mod case;
mod mutate;
mod oracle;
mod report;
mod shrink;
mod spelling;
mod survey;

use case::Case;
use fastrand::Rng;
use oracle::Oracle;
use rustc_hash::FxHashSet;
use survey::Survey;

use crate::classroom::generator::{Size, generate_sized};
use crate::diagnostics::MessageFormat;
use crate::language::{Dialect, Edition, Language};
use crate::parallel;
use crate::source::Source;

/// The most causes that get an example.
const MOST_SHRUNK: usize = 12;

/// The parser under test. It is called from several threads at once.
pub trait Subject: Sync {
    /// Runs it on a program, and returns its verdict and what it said, of which the last line is shown.
    /// `None` stops that part of the comparison, as when time has run out.
    fn judge(&self, text: &str) -> Option<(Verdict, String)>;

    /// Announces the next stage, and how many runs it will take, if that is known.
    fn begin(&self, stage: &str, runs: Option<usize>);
}

/// What the parser under test did with a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It took the program.
    Accepted,
    /// It reported an error.
    Rejected,
    /// It failed in a way that it did not mean to.
    Crashed,
    /// It did not finish in time.
    Hung,
}

/// The result of [`compare`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether it gave the grammar's verdict on every program.
    pub agrees: bool,
    /// The findings, for a person to read.
    pub report: String,
}

/// One run of the parser under test.
#[derive(Clone)]
struct Trial {
    case: Case,
    verdict: Verdict,
    output: String,
}

/// The mistakes that seem to have one cause.
struct Finding {
    example: Trial,
    count: usize,
}

/// Compares `subject` with the grammar, on `files` or else on programs generated from `seed`.
/// Without an edition in `dialect`, it first finds out which edition `subject` reads.
pub fn compare(
    subject: &dyn Subject,
    dialect: Dialect,
    files: &[Source],
    seed: u64,
    format: MessageFormat,
) -> Comparison {
    let (probes, editions) = probe(subject, dialect, seed);
    let oracle = Oracle::new(dialect.language, editions);
    let is_uniform =
        |trials: &[Trial]| trials.windows(2).all(|pair| pair[0].verdict == pair[1].verdict);

    let mut rng = Rng::with_seed(seed);
    let (planned, trials) = match files {
        [] if is_uniform(&probes) => (0, Vec::new()),
        [] => try_generated(subject, &oracle, &mut rng),
        _ => {
            let cases: Vec<Case> =
                files.iter().filter_map(|file| Case::of_file(file, &oracle)).collect();
            (cases.len(), run_all(subject, "your files", cases))
        }
    };
    let mistakes = trials.iter().filter(|trial| !trial.is_right()).count();
    if is_uniform(&probes) && is_uniform(&trials) && (files.is_empty() || mistakes > 1) {
        return Comparison { agrees: false, report: report::same_verdict(&probes, &oracle) };
    }

    subject.begin("shrinking", None);
    let mut findings = group(subject, &oracle, &trials);
    findings
        .sort_by_key(|finding| (!finding.example.case.is_valid, std::cmp::Reverse(finding.count)));
    let totals = report::Totals {
        trials: &trials,
        planned,
        skipped_files: files.len().saturating_sub(planned),
        seed: files.is_empty().then_some(seed),
    };
    Comparison {
        agrees: findings.is_empty(),
        report: report::findings(&findings, &oracle, totals, format),
    }
}

impl From<Trial> for Finding {
    fn from(example: Trial) -> Self {
        Self { example, count: 1 }
    }
}

impl Trial {
    fn is_right(&self) -> bool {
        self.verdict == if self.case.is_valid { Verdict::Accepted } else { Verdict::Rejected }
    }
}

fn plain(edition: Edition) -> &'static str {
    match edition {
        Edition::Cimple2021 => "program p\ndeclare x;\n{\n  x := 1;\n  print(x)\n}.\n",
        Edition::Cimple2022 => "program p\n{\n  declare x;\n  x := 1;\n  print(x)\n}.\n",
        Edition::Strange2015 => "program p\n{\n  declare x enddeclare\n  x := 1;\n  print(x)\n}\n",
    }
}

/// Tries a few plain programs and plain errors. Returns the trials, and the editions to test.
fn probe(subject: &dyn Subject, dialect: Dialect, seed: u64) -> (Vec<Trial>, Vec<Edition>) {
    let mut editions = match (dialect.edition, dialect.language) {
        (Some(edition), _) => vec![edition],
        (None, Language::Cimple) => vec![Edition::Cimple2021, Edition::Cimple2022],
        (None, Language::Strange) => vec![Edition::Strange2015],
    };
    let mut texts: Vec<(String, bool)> =
        editions.iter().map(|&edition| (plain(edition).to_owned(), true)).collect();
    texts.push((generate_sized(editions[0], seed, Size::Small).text, true));
    texts.extend([
        (plain(editions[0]).replace("x := 1", "x := := )"), false),
        ("} print program (\n".to_owned(), false),
    ]);
    let trials = run_all(
        subject,
        "first tries",
        texts
            .into_iter()
            .map(|(text, is_valid)| Case::new(&text, dialect.language, is_valid))
            .collect(),
    );

    let is_read = |edition: &Edition| {
        trials
            .iter()
            .any(|trial| trial.verdict == Verdict::Accepted && trial.case.text() == plain(*edition))
    };
    if editions.iter().any(is_read) {
        editions.retain(is_read);
    }
    (trials, editions)
}

/// Returns how many runs were planned, and those that were made.
fn try_generated(subject: &dyn Subject, oracle: &Oracle, rng: &mut Rng) -> (usize, Vec<Trial>) {
    let valid = mutate::valid_programs(oracle, rng);
    let planned = valid.len();
    let mut trials = run_all(subject, "valid programs", valid);
    // A program that it rejects anyway would hide what it makes of an added mistake.
    let accepted: Vec<&Case> =
        trials.iter().filter(|trial| trial.is_right()).map(|trial| &trial.case).collect();
    let mutants = mutate::mutants(&accepted, oracle, rng);
    let spellings = spelling::cases(plain(oracle.editions[0]), oracle);
    let planned = planned + spellings.len() + mutants.len();
    trials.extend(run_all(subject, "comments, names, constants", spellings));
    trials.extend(run_all(subject, "programs with one mistake", mutants));
    (planned, trials)
}

fn run_all(subject: &dyn Subject, stage: &str, cases: Vec<Case>) -> Vec<Trial> {
    subject.begin(stage, Some(cases.len()));
    let run = |case: Case| {
        subject.judge(&case.text()).map(|(verdict, output)| Trial { case, verdict, output })
    };
    parallel::map(cases, run).into_iter().flatten().collect()
}

fn group(subject: &dyn Subject, oracle: &Oracle, trials: &[Trial]) -> Vec<Finding> {
    let mut mistakes: Vec<Trial> =
        trials.iter().filter(|trial| !trial.is_right()).cloned().collect();
    mistakes.sort_by_key(|trial| trial.case.len());
    let (valid, invalid): (Vec<Trial>, _) =
        mistakes.into_iter().partition(|trial| trial.case.is_valid);
    let (rules, spellings) =
        valid.into_iter().partition(|trial: &Trial| trial.case.cause.is_empty());
    let mut findings = group_valid(subject, oracle, rules, trials);
    findings.extend(group_spellings(subject, oracle, spellings));
    findings.extend(group_invalid(subject, oracle, invalid));
    findings
}

/// The rules that are left in a program after shrinking are its cause, and so explain every other
/// program that has them. Any that no accepted program has are enough by themselves.
fn group_valid(
    subject: &dyn Subject,
    oracle: &Oracle,
    mistakes: Vec<Trial>,
    trials: &[Trial],
) -> Vec<Finding> {
    if mistakes.is_empty() {
        return Vec::new();
    }
    let features = |trial: &Trial| Survey::new(&trial.case.text(), oracle.language).features;
    let accepted = trials.iter().filter(|trial| trial.case.is_valid && trial.is_right());
    let understood: FxHashSet<String> = accepted.flat_map(features).collect();

    let mut findings: Vec<(FxHashSet<String>, Finding)> = Vec::new();
    for trial in mistakes {
        let present = features(&trial);
        let known = findings.iter_mut().find(|(cause, finding)| {
            finding.example.verdict == trial.verdict && cause.is_subset(&present)
        });
        if let Some((_, finding)) = known {
            finding.count += 1;
            continue;
        }
        let example = shrink::shrink(subject, oracle, trial);
        let mut cause = features(&example);
        if findings.len() >= MOST_SHRUNK / 2 {
            // One last finding takes all the rest.
            cause.clear();
        } else if !cause.is_subset(&understood) {
            cause.retain(|feature| !understood.contains(feature));
        }
        findings.push((cause, example.into()));
    }
    merge(findings.into_iter().map(|(_, finding)| finding), |trial| {
        trial.case.text().split_whitespace().collect()
    })
}

/// Valid programs that test the lexer, by their topic.
fn group_spellings(subject: &dyn Subject, oracle: &Oracle, mistakes: Vec<Trial>) -> Vec<Finding> {
    let by_topic = merge(mistakes.into_iter().map(Finding::from), |trial| trial.case.cause.clone());
    parallel::map(by_topic, |Finding { example, count }| Finding {
        example: shrink::shrink(subject, oracle, example),
        count,
    })
}

/// First by how each was made, and after shrinking by what our own parser says of it.
fn group_invalid(subject: &dyn Subject, oracle: &Oracle, invalid: Vec<Trial>) -> Vec<Finding> {
    let mut by_cause = merge(invalid.into_iter().map(Finding::from), |trial| match trial.verdict {
        Verdict::Accepted => trial.case.cause.clone(),
        _ => report::last_line(&trial.output).chars().take_while(|&c| c != ':').collect(),
    });
    by_cause.sort_by_key(|finding| std::cmp::Reverse(finding.count));
    let shrunk = parallel::map(
        by_cause.into_iter().enumerate().collect(),
        |(rank, Finding { example, count })| Finding {
            example: if rank < 2 * MOST_SHRUNK {
                shrink::shrink(subject, oracle, example)
            } else {
                example
            },
            count,
        },
    );
    merge(shrunk.into_iter(), |trial| oracle.complaint(&trial.case.text()))
}

/// Joins the findings that have the same verdict and key. The first of each stays as the example.
fn merge(findings: impl Iterator<Item = Finding>, key: impl Fn(&Trial) -> String) -> Vec<Finding> {
    let mut merged: Vec<((Verdict, String), Finding)> = Vec::new();
    for finding in findings {
        let key = (finding.example.verdict, key(&finding.example));
        match merged.iter_mut().find(|known| known.0 == key) {
            Some((_, known)) => known.count += finding.count,
            None => merged.push((key, finding)),
        }
    }
    merged.into_iter().map(|(_, finding)| finding).collect()
}
