//! The table of every feature in every phase. Only the fixed set of programs counts in it, so it
//! is the same on every machine.

use std::collections::BTreeMap;
use std::fmt;

use super::class::Summary;
use super::examiner::Examiner;
use super::finding::Phase;

#[derive(Default)]
pub struct Coverage {
    rows: Vec<(String, BTreeMap<Phase, FeatureResult>)>,
}

/// Of the results of a feature's programs, the greatest stands for all.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum FeatureResult {
    Untried(Obstacle),
    Passed,
    /// With the number of the finding that shows it, once that is known.
    Failed(Option<usize>),
}

/// Why a feature was not tried in a phase.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    OtherPhase,
    NoProgram,
    NoResult,
    HasSubprograms,
    NoFile,
    OutOfTime,
    NeedsRefused,
    NeedsBroken,
    Refused,
    WrongQuads,
    /// The reason for the whole phase, or why its output could not be read.
    Said(String),
}

/// A row of the finished table, with a result for each of `Phase::ALL`.
pub struct FeatureRow<'a> {
    pub name: &'a str,
    pub results: [FeatureResult; Phase::ALL.len()],
}

impl Coverage {
    pub fn note(&mut self, name: &str, phase: Phase, result: FeatureResult) {
        let index = self.rows.iter().position(|row| row.0 == name).unwrap_or(self.rows.len());
        if index == self.rows.len() {
            self.rows.push((name.to_owned(), BTreeMap::new()));
        }
        let cell = self.rows[index].1.entry(phase).or_insert(result.clone());
        if *cell < result {
            *cell = result;
        }
    }

    /// For each phase that has no better result.
    pub fn note_untried(&mut self, name: &str, obstacle: &Obstacle) {
        for phase in Phase::ALL {
            self.note(name, phase, FeatureResult::Untried(obstacle.clone()));
        }
    }
}

impl Examiner<'_> {
    pub fn feature_table(&self) -> Vec<FeatureRow<'_>> {
        let mut table = Vec::new();
        for (name, cells) in &self.coverage.rows {
            let results =
                Phase::ALL.map(|phase| match (&self.tallies[&phase].skipped, cells.get(&phase)) {
                    (Some(reason), _) => FeatureResult::Untried(Obstacle::Said(reason.clone())),
                    (_, None) => FeatureResult::Untried(Obstacle::OtherPhase),
                    (_, Some(FeatureResult::Failed(_))) => {
                        FeatureResult::Failed(self.finding_for(name, phase))
                    }
                    (_, Some(result)) => result.clone(),
                });
            table.push(FeatureRow { name, results });
        }
        table
    }

    pub fn summary(&self, trouble: Option<String>) -> Summary {
        let mut features = Vec::new();
        for FeatureRow { name, results } in self.feature_table() {
            let mut failed = Phase::ALL.to_vec();
            failed.retain(|&phase| matches!(results[phase as usize], FeatureResult::Failed(_)));
            if !failed.is_empty() || results.contains(&FeatureResult::Passed) {
                features.push((name.to_owned(), failed));
            }
        }
        Summary { language: self.oracle.name(), findings: self.findings.len(), trouble, features }
    }

    fn finding_for(&self, name: &str, phase: Phase) -> Option<usize> {
        let cell = (name.to_owned(), phase);
        Some(self.findings.iter().position(|finding| finding.cells.contains(&cell))? + 1)
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OtherPhase => "its programs test another phase",
            Self::NoProgram => "no valid program could be made for it from the grammar's header",
            Self::NoResult => "the course leaves the result of its programs open",
            Self::HasSubprograms => "the course asks for C only without subprograms",
            Self::NoFile => "the compiler wrote no such file for it",
            Self::OutOfTime => "there was no time",
            Self::NeedsRefused => "it needs a feature that the compiler refuses",
            Self::NeedsBroken => "it needs a feature that has failed",
            Self::Refused => "the compiler refuses it",
            Self::WrongQuads => "its quads are wrong",
            Self::Said(reason) => reason,
        })
    }
}
