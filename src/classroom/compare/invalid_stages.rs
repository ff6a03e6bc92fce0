//! The stages that try invalid programs.

use std::collections::VecDeque;

use super::case::Case;
use super::coverage::FeatureResult;
use super::examiner::Examiner;
use super::finding::{FindingKind, Origin, Phase, Symptom};
use super::mutate::Mutant;
use super::names::{self, NameMistake};
use super::stages::{BATCH, Topic};
use super::survey::AFTER_THE_END;
use crate::parallel;

/// As from `Examiner::try_invalid`.
type InvalidResult = Option<Option<Symptom>>;

impl Examiner<'_> {
    /// Each comes with the phase that should reject it.
    pub fn try_all_invalid(&mut self, programs: Vec<(Topic, Case, Phase)>) {
        let results = parallel::map(programs, |(topic, case, phase)| {
            let result = self.try_invalid(&case.text(), phase);
            (topic, case, phase, result)
        });
        for (topic, case, phase, result) in results {
            self.note_invalid(phase, &topic, case, result);
        }
    }

    fn note_invalid(&mut self, phase: Phase, topic: &Topic, case: Case, result: InvalidResult) {
        let Some(failure) = result else {
            self.untried += 1;
            return;
        };
        let tally = self.tally(phase);
        tally.tried += 1;
        tally.invalid += 1;
        let Some(failure) = failure else {
            return self.note_result(topic, phase, FeatureResult::Passed);
        };
        if failure.kind == FindingKind::Accepts {
            tally.invalid_accepted += 1;
        }
        self.note_result(topic, phase, FeatureResult::Failed(None));
        self.add_finding(topic, case, failure);
    }

    /// Returns the results, unless the compiler rejects none of the programs.
    pub fn probe_names(&mut self) -> Vec<(NameMistake, InvalidResult)> {
        let mut mistakes = names::mistakes(self.learnt.style, &self.oracle);
        mistakes.retain(|mistake| mistake.mended.features.is_disjoint(&self.refused));
        self.compiler.begin("mistakes in names", Some(mistakes.len()), None);
        let results = parallel::map(mistakes, |mistake| {
            let result = self.try_invalid(&mistake.text, Phase::Names);
            (mistake, result)
        });
        // A stray rejection may be for something else. A real check rejects most programs of its
        // title, and lets them pass without their mistake.
        for group in results.chunk_by(|one, other| one.0.title == other.0.title) {
            let rejected: Vec<_> =
                group.iter().filter(|(_, result)| matches!(result, Some(None))).collect();
            if 5 * rejected.len() < 2 * group.len() {
                continue;
            }
            for (mistake, _) in rejected {
                let trial = self.try_valid(&mistake.mended, &[]);
                if trial.is_some_and(|trial| trial.refusal.is_none()) {
                    return results;
                }
            }
        }
        let reason = "it checks no kind of mistake in names, so it has not reached this phase";
        self.tally(Phase::Names).skipped = Some(reason.to_owned());
        // What it refuses is then a matter of its parser.
        for finding in &mut self.findings {
            if finding.failure.phase == Phase::Names {
                finding.failure.phase = Phase::Syntax;
                for (row, phase) in &mut finding.cells {
                    *phase = Phase::Syntax;
                    self.coverage.note(row, Phase::Syntax, FeatureResult::Failed(None));
                }
            }
        }
        Vec::new()
    }

    pub fn try_names(&mut self) {
        for (mistake, result) in self.probe_names() {
            let case = Case::new(&mistake.text, self.oracle.language, false);
            let topic = Topic::new(&mistake.title, Origin::Table);
            self.note_invalid(Phase::Names, &topic, case, result);
        }
    }

    /// Without a `percent` of the budget to end at, they are of the fixed set.
    pub fn try_mutants(&mut self, mutants: Vec<Mutant>, percent: Option<u32>) {
        const MOST_HANGS: usize = 4;
        let stage = if percent.is_some() { "more mistakes" } else { "programs with one mistake" };
        self.compiler.begin(stage, Some(mutants.len()), percent);
        let mut mutants = VecDeque::from(mutants);
        let untried_before = self.untried;
        while !mutants.is_empty() && self.untried == untried_before {
            // Each hang takes the whole time limit, so its kin are not tried.
            let is_frequent = self.hangs.len() > MOST_HANGS;
            for (construct, edit) in &self.hangs {
                let is_kin = |other: &Mutant| {
                    other.construct == *construct || is_frequent && other.edit == *edit
                };
                mutants.retain(|other| !is_kin(other));
            }
            let batch: Vec<Mutant> = mutants.drain(..mutants.len().min(BATCH)).collect();
            let results = parallel::map(batch, |mutant| {
                let result = self.try_invalid(&mutant.case.text(), Phase::Syntax);
                (mutant, result)
            });
            for (mutant, result) in results {
                let mut topic = Topic::new(&mutant.construct, Origin::Mutation);
                if percent.is_none() {
                    let start =
                        if mutant.construct == AFTER_THE_END { "" } else { "a mistake in " };
                    topic.row = Some(format!("{start}{}", mutant.construct));
                }
                if let Some(Some(Symptom { kind: FindingKind::Hangs, .. })) = result {
                    self.hangs.push((mutant.construct, mutant.edit));
                }
                self.note_invalid(Phase::Syntax, &topic, mutant.case, result);
            }
        }
        self.untried += mutants.len();
    }
}
