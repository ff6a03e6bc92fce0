//! The simple way in: tests a parser that gives its own verdicts.

use super::compiler::{CRuns, Compiler, Delivery, Ending, Run};
use super::finding::Phase;
use super::{Conclusion, GivenFile, Options, examine};
use crate::diagnostics::MessageFormat;
use crate::language::{Dialect, Language};
use crate::source::Source;

/// The parser under test. It is called from several threads at once.
pub trait Subject: Sync {
    /// Runs it on a program, and returns its verdict and what it said, of which one line is shown.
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
    /// Whether it gave the grammar's verdict on every program, and enough were tried.
    pub agrees: bool,
    /// The findings, for a person to read.
    pub report: String,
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
    let copy = |file: &Source| GivenFile {
        source: Source::new(file.name(), file.text().to_owned()),
        input: None,
    };
    let options = Options {
        language: Some(dialect.language),
        edition: dialect.edition,
        phases: vec![Phase::Syntax],
        files: files.iter().map(copy).collect(),
        seed,
        format,
        gives_verdicts: true,
        ..Options::default()
    };
    let examination = examine(&Parser(subject), &options);
    Comparison { agrees: examination.conclusion == Conclusion::Clean, report: examination.report }
}

struct Parser<'a>(&'a dyn Subject);

impl Compiler for Parser<'_> {
    fn compile(&self, text: &str, _: Language, _: &Delivery) -> Option<Run> {
        let (verdict, said) = self.0.judge(text)?;
        let ending = match verdict {
            Verdict::Accepted => Ending::Exited(0),
            Verdict::Rejected => Ending::Exited(1),
            Verdict::Crashed => Ending::Killed("a crash".to_owned()),
            Verdict::Hung => Ending::Stopped,
        };
        Some(Run { ending, output: said.into_bytes(), files: Vec::new() })
    }

    fn has_c_compiler(&self) -> bool {
        false
    }

    fn run_c(&self, _: &str, _: &str, _: &[String]) -> Option<CRuns> {
        None
    }

    fn begin(&self, stage: &str, runs: Option<usize>, _: Option<u32>) {
        self.0.begin(stage, runs);
    }
}
