//! The stages that try valid programs, and what is noted of each such program.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::case::Case;
use super::coverage::{FeatureResult, Obstacle};
use super::difference::Respelt;
use super::examiner::{Examiner, Trial};
use super::features::{Feature, Features};
use super::finding::{Finding, FindingKind, Origin, Phase, Symptom};
use super::ladder::{self, Rung};
use super::outputs::{AT_THE_END, Check};
use super::specimen::{Specimen, usual_inputs};
use super::stages::{BATCH, Topic};
use super::{composer, derived, families, spelling, touching};
use crate::parallel;
use crate::syntax::automaton::RuleId;

impl Examiner<'_> {
    /// Returns the rules of the grammar that the ladder uses.
    pub fn climb_ladder(&mut self) -> FxHashSet<RuleId> {
        let rungs = ladder::rungs(self.learnt.style, &self.oracle);
        let rules = ladder::rules_of(rungs.iter(), self.learnt.style, &self.oracle);
        self.compiler.begin("one feature at a time", Some(rungs.len()), None);
        // The lowest rungs settle how the others are written.
        let (lowest, others) = rungs.split_at(rungs.len().min(4));
        self.try_rungs(lowest, &Origin::Table);
        if self.avoided().contains(&Feature::Input) {
            self.learnt.style.has_input = false;
        }
        self.try_rungs(others, &Origin::Table);
        rules
    }

    fn try_rungs(&mut self, rungs: &[Rung], origin: &Origin) {
        for batch in rungs.chunks(BATCH) {
            let mut specimens = Vec::new();
            for rung in batch {
                let topic =
                    Topic { feature: rung.feature, ..Topic::new(&rung.title, origin.clone()) };
                let own = rung.specimens(self.learnt.style, &self.oracle);
                self.coverage.note_untried(&rung.title, &Obstacle::NoProgram);
                specimens.extend(own.into_iter().map(|specimen| (topic.clone(), specimen)));
            }
            self.try_all_valid(specimens, &Phase::OUTPUTS);
        }
    }

    /// Returns an example of each new kind of statement, for `try_families` to put in each place.
    pub fn try_other_rules(&mut self, reached: FxHashSet<RuleId>) -> Vec<String> {
        let all = derived::programs(reached, self.learnt.style, &self.oracle);
        let count = all.iter().map(|derived| derived.specimens.len()).sum();
        self.compiler.begin("the other rules", Some(count), None);
        let mut statements = Vec::new();
        for derived in all {
            self.coverage.note_untried(&derived.title, &Obstacle::NoProgram);
            let topic =
                Topic { feature: derived.feature, ..Topic::new(&derived.title, Origin::Rule) };
            let mut specimens = derived.specimens;
            // The first to fail becomes the example.
            specimens.sort_by_key(|specimen| specimen.text.len());
            let specimens = specimens.into_iter().map(|specimen| (topic.clone(), specimen));
            self.try_all_valid(specimens.collect(), &Phase::OUTPUTS);
            statements.extend(derived.statement);
        }
        statements
    }

    pub fn try_families(&mut self, derived_statements: &[String]) {
        let mut rungs = families::rungs(derived_statements, self.learnt.style);
        rungs.retain(|rung| !rung.specimens(self.learnt.style, &self.oracle).is_empty());
        self.compiler.begin("each feature in each place", Some(rungs.len()), None);
        self.try_rungs(&rungs, &Origin::Family);
    }

    /// They are made from the first `count` programs that it has accepted.
    pub fn try_touching_tokens(&mut self, count: usize) {
        let programs = touching::programs(&self.accepted[..count], &self.oracle);
        self.compiler.begin("tokens that touch", Some(programs.len()), None);
        let topic = Topic::new("tokens with no space between them", Origin::Lexer);
        let trial_of = |text: String| {
            let specimen = Specimen::new(text, &usual_inputs(), &self.oracle)?;
            if !specimen.features.is_disjoint(&self.refused) {
                return None;
            }
            let trial = self.try_valid(&specimen, &[Phase::Quads])?;
            Some((specimen, trial))
        };
        let trials = parallel::map(programs, |program| {
            let (specimen, trial) = trial_of(program.tight)?;
            // If it fails with the spaces too, the cause is another.
            let is_for_spaces =
                trial.failures().is_empty() || trial_of(program.loose)?.1.failures().is_empty();
            is_for_spaces.then_some((specimen, trial))
        });
        self.coverage.note_untried(&topic.title, &Obstacle::OtherPhase);
        for (specimen, trial) in trials.into_iter().flatten() {
            let respelt = trial.is_refused_at_once().then(|| self.respell(&specimen, &[]));
            self.note_with_twin(&topic, &specimen, trial, respelt.flatten(), &[Phase::Quads]);
        }
    }

    pub fn try_spellings(&mut self) {
        let mut valid = Vec::new();
        let mut invalid = Vec::new();
        for (title, text) in spelling::cases(self.learnt.style) {
            let topic = Topic::new(&title, Origin::Lexer);
            if let Some(specimen) = Specimen::new(text.clone(), &[], &self.oracle) {
                valid.push((topic, specimen));
            } else if self.oracle.is_valid(&text) == Some(false) {
                invalid.push((topic, Case::new(&text, self.oracle.language, false), Phase::Syntax));
            }
        }
        self.compiler.begin("comments, names, constants", Some(valid.len() + invalid.len()), None);
        self.try_all_valid(valid, &Phase::OUTPUTS);
        self.try_all_invalid(invalid);
    }

    /// The features that have failed in any phase that still has something to show.
    pub fn avoided(&self) -> Features {
        let mut avoided = self.refused.clone();
        for tally in self.tallies.values().filter(|tally| !tally.broken.contains(&Feature::Basics))
        {
            avoided.extend(&tally.broken);
        }
        avoided
    }

    pub fn try_larger_programs(&mut self, rng: &mut Rng) {
        const COUNT: usize = 5 * BATCH;
        self.compiler.begin("larger programs", Some(COUNT), Some(30));
        let untried_before = self.untried;
        let avoided = self.avoided();
        let topic = Topic::new("a larger program", Origin::Composer);
        for first in (0..COUNT).step_by(BATCH) {
            let mut specimens = Vec::new();
            for number in first..first + BATCH {
                let style = self.learnt.style;
                let specimen =
                    composer::compose(rng, number % 3 > 0, &avoided, style, &self.oracle);
                specimens.extend(specimen.map(|specimen| (topic.clone(), specimen)));
            }
            self.try_all_valid(specimens, &Phase::OUTPUTS);
            if self.untried > untried_before {
                break;
            }
        }
    }

    /// What the compiler writes is run for `phases`.
    pub fn try_all_valid(&mut self, specimens: Vec<(Topic, Specimen)>, phases: &[Phase]) {
        let trials = parallel::map(specimens, |(topic, specimen)| {
            // A C compiler is slow, so it gets nothing that could not be judged.
            let mut phases = phases.to_vec();
            phases.retain(|&phase| phase != Phase::C || self.can_judge(phase, &specimen));
            let is_fair = specimen.features.is_disjoint(&self.refused);
            let trial = if is_fair { self.try_valid(&specimen, &phases) } else { None };
            // A user's file is shrunk instead.
            let is_refused = trial.as_ref().is_some_and(Trial::is_refused_at_once)
                && !matches!(topic.origin, Origin::File(_));
            let respelt = if is_refused { self.respell(&specimen, &phases) } else { None };
            (topic, specimen, trial, respelt)
        });
        for (topic, specimen, trial, respelt) in trials {
            // An earlier one of the same batch may have shown the cause.
            if !specimen.features.is_disjoint(&self.refused) {
                self.note_untried(&topic, &Obstacle::NeedsRefused);
            } else if let Some(trial) = trial {
                self.note_with_twin(&topic, &specimen, trial, respelt, phases);
            } else {
                self.note_untried(&topic, &Obstacle::OutOfTime);
                self.untried += 1;
            }
        }
    }

    fn note_untried(&mut self, topic: &Topic, obstacle: &Obstacle) {
        if let Some(row) = &topic.row {
            self.coverage.note_untried(row, obstacle);
        }
    }

    pub fn note_result(&mut self, topic: &Topic, phase: Phase, result: FeatureResult) {
        if let Some(row) = &topic.row {
            self.coverage.note(row, phase, result);
        }
    }

    /// If only its spelling is refused, the respelt program stands in for it in the table.
    fn note_with_twin(
        &mut self,
        topic: &Topic,
        specimen: &Specimen,
        trial: Trial,
        respelt: Option<Respelt>,
        phases: &[Phase],
    ) {
        let Some(respelt) = respelt else { return self.note_valid(topic, specimen, trial, phases) };
        let mut cause = Topic::new(&respelt.title, Origin::Spelling);
        cause.twin = Some(respelt.specimen.text.clone());
        if topic.origin == Origin::Lexer {
            cause.row = topic.row.clone();
            if respelt.is_vague {
                cause.title = topic.title.clone();
            }
        } else {
            cause.row = cause.row.filter(|_| topic.row.is_some());
            self.note_valid(topic, &respelt.specimen, respelt.trial, phases);
        }
        self.note_valid(&cause, specimen, trial, phases);
    }

    fn note_valid(&mut self, topic: &Topic, specimen: &Specimen, trial: Trial, phases: &[Phase]) {
        let case = Case::new(&specimen.text, self.oracle.language, true);
        self.tally(Phase::Syntax).tried += 1;
        if let Some(failure) = trial.refusal {
            // It has accepted some plain programs, so those are still worth trying.
            self.refused.extend(topic.feature.filter(|&feature| feature != Feature::Basics));
            self.note_untried(topic, &Obstacle::Refused);
            self.note_result(topic, failure.phase, FeatureResult::Failed(None));
            self.add_finding(topic, case, failure);
            return;
        }
        self.learnt.success.absorb(&trial.seen);
        for phase in [Phase::Syntax, Phase::Names] {
            self.tally(phase).passed.push(specimen.text.clone());
        }
        self.note_result(topic, Phase::Syntax, FeatureResult::Passed);
        self.note_result(topic, Phase::Names, FeatureResult::Passed);
        for &phase in phases {
            self.tally(phase).is_written |= trial.seen.file_for(phase).is_some();
            let obstacle = self.obstacle(phase, specimen, &trial);
            self.note_result(topic, phase, FeatureResult::Untried(obstacle));
        }
        for (phase, check) in trial.checks {
            let can_judge = self.can_judge(phase, specimen);
            match check {
                Check::Right if can_judge => {
                    self.tally(phase).tried += 1;
                    self.tally(phase).passed.push(specimen.text.clone());
                    self.note_result(topic, phase, FeatureResult::Passed);
                }
                Check::Right => {}
                Check::Unreadable(reason) | Check::UnreadLine(reason, _) => {
                    let obstacle = Obstacle::Said(reason.clone());
                    self.note_result(topic, phase, FeatureResult::Untried(obstacle));
                    self.tally(phase).unreadable.get_or_insert(reason);
                }
                Check::OutOfTime => self.untried += 1,
                Check::Wrong(failures) => self.note_wrong_output(topic, &case, failures, can_judge),
            }
        }
        self.accepted.push(case);
    }

    /// Why an accepted program has no result in a phase, if it gets none.
    fn obstacle(&self, phase: Phase, specimen: &Specimen, trial: &Trial) -> Obstacle {
        if phase == Phase::C && specimen.has_subprograms {
            Obstacle::HasSubprograms
        } else if specimen.runs.is_empty() {
            Obstacle::NoResult
        } else if !self.can_judge(phase, specimen) {
            Obstacle::NeedsBroken
        } else if trial.failures().iter().any(|failure| failure.phase == Phase::Quads) {
            Obstacle::WrongQuads
        } else if trial.seen.file_for(phase).is_none() {
            Obstacle::NoFile
        } else {
            Obstacle::NeedsBroken
        }
    }

    fn note_wrong_output(
        &mut self,
        topic: &Topic,
        case: &Case,
        failures: Vec<Symptom>,
        can_judge: bool,
    ) {
        let Some(phase) = failures.first().map(|failure| failure.phase) else { return };
        let is_bad_end = |known: &Finding| known.failure.site.as_deref() == Some(AT_THE_END);
        let has_bad_end = phase == Phase::Assembly && self.findings.iter().any(is_bad_end);
        let tally = self.tally(phase);
        tally.tried += 1;
        // The assembler's messages tell one mistake from another, even in a program with a known one.
        let mut combined: Option<Symptom> = None;
        for mut failure in failures {
            // After a return from the main block, some programs go round and print again.
            if has_bad_end
                && failure.run.as_ref().is_some_and(|run| run.got.starts_with(&run.expected))
            {
                failure.site = Some(AT_THE_END.to_owned());
            }
            if failure.site.as_deref() != Some(AT_THE_END) && can_judge {
                tally.broken.extend(topic.feature);
            }
            match &failure.site {
                Some(site)
                    if failure.kind == FindingKind::Malformed && tally.sites.contains(site) =>
                {
                    continue;
                }
                Some(site) if failure.kind == FindingKind::Malformed => {
                    tally.sites.push(site.clone())
                }
                _ if !can_judge => continue,
                _ => {}
            }
            match &mut combined {
                Some(first) => first.add(failure),
                None => combined = Some(failure),
            }
        }
        if let Some(failure) = combined {
            self.note_result(topic, phase, FeatureResult::Failed(None));
            self.add_finding(topic, case.clone(), failure);
        }
    }
}
