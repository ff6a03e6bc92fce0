//! Tries one program on the compiler, and keeps count of what has been tried and found.

use std::collections::BTreeMap;

use super::Options;
use super::case::Case;
use super::compiler::Compiler;
use super::coverage::Coverage;
use super::features::{Feature, Features};
use super::finding::{Finding, FindingKind, Origin, Phase, Symptom};
use super::learn::Learnt;
use super::mutate::Mutation;
use super::observation::Observation;
use super::oracle::Oracle;
use super::outputs::{self, Check};
use super::specimen::Specimen;
use super::success::{Judgement, crash_site, seems_to_praise};
use crate::pipeline;
use crate::source::Source;

pub struct Examiner<'a> {
    pub compiler: &'a dyn Compiler,
    pub options: &'a Options,
    pub learnt: Learnt,
    pub oracle: Oracle,
    pub tallies: BTreeMap<Phase, Tally>,
    pub findings: Vec<Finding>,
    pub coverage: Coverage,
    /// The construct and the edit of each mutant that it hung on.
    pub hangs: Vec<(String, Mutation)>,
    /// The features that make it refuse a valid program, crash or hang.
    pub refused: Features,
    /// The valid programs that it has accepted.
    pub accepted: Vec<Case>,
    /// How many programs there was no time for.
    pub untried: usize,
    /// How many given files were left out, since either verdict on them is fair.
    pub left_out: usize,
    /// How many findings were dropped to keep the list short.
    pub unlisted: usize,
}

#[derive(Default)]
pub struct Tally {
    pub tried: usize,
    /// How many of those were invalid, and how many of these it accepted.
    pub invalid: usize,
    pub invalid_accepted: usize,
    /// Why the phase is not tested.
    pub skipped: Option<String>,
    /// Whether the compiler has written this phase's file for any program.
    pub is_written: bool,
    /// Why some output could not be judged.
    pub unreadable: Option<String>,
    /// The valid programs that showed no fault in this phase.
    pub passed: Vec<String>,
    /// The features that have failed in this phase.
    pub broken: Features,
    /// The sites of the errors that its output has had.
    pub sites: Vec<String>,
}

/// What came of one valid program.
pub struct Trial {
    pub seen: Observation,
    /// `None` if it was accepted.
    pub refusal: Option<Symptom>,
    pub checks: Vec<(Phase, Check)>,
}

impl Trial {
    /// Whether it was refused without a hang, so that it is cheap to try changed copies of it.
    pub fn is_refused_at_once(&self) -> bool {
        self.refusal.as_ref().is_some_and(|refusal| refusal.kind != FindingKind::Hangs)
    }

    /// The refusal, or else what is wrong in the outputs.
    pub fn failures(&self) -> Vec<&Symptom> {
        let mut failures = Vec::from_iter(&self.refusal);
        for (_, check) in &self.checks {
            if let Check::Wrong(more) = check {
                failures.extend(more);
            }
        }
        failures
    }
}

impl<'a> Examiner<'a> {
    pub fn new(compiler: &'a dyn Compiler, options: &'a Options, learnt: Learnt) -> Self {
        let mut tallies = BTreeMap::new();
        for phase in Phase::ALL {
            let mut tally = Tally::default();
            if !options.phases.contains(&phase) {
                tally.skipped = Some("not among the phases that were asked for".to_owned());
            }
            tally.is_written =
                learnt.successes.iter().any(|probe| probe.seen.file_for(phase).is_some());
            tallies.insert(phase, tally);
        }
        Self {
            compiler,
            options,
            oracle: Oracle::new(learnt.editions.clone()),
            learnt,
            tallies,
            findings: Vec::new(),
            coverage: Coverage::default(),
            hangs: Vec::new(),
            refused: Features::new(),
            accepted: Vec::new(),
            untried: 0,
            left_out: 0,
            unlisted: 0,
        }
    }

    pub fn tally(&mut self, phase: Phase) -> &mut Tally {
        self.tallies.entry(phase).or_default()
    }

    pub fn tests(&self, phase: Phase) -> bool {
        self.tallies[&phase].skipped.is_none()
    }

    /// Whether the program is free of all that has failed in the phase.
    pub fn can_judge(&self, phase: Phase, specimen: &Specimen) -> bool {
        // What is made from wrong quads may be wrong only because of them.
        let mut in_quads = specimen.features.intersection(&self.tallies[&Phase::Quads].broken);
        specimen.features.is_disjoint(&self.tallies[&phase].broken)
            && in_quads.all(|&feature| feature == Feature::Basics)
    }

    fn observe(&self, text: &str) -> Option<Observation> {
        let run = self.compiler.compile(text, self.oracle.language, &self.learnt.delivery)?;
        Some(Observation::new(run))
    }

    pub fn failure(&self, phase: Phase, kind: FindingKind, seen: &Observation) -> Symptom {
        let success = &self.learnt.success;
        let mut failure = Symptom::new(phase, kind, String::new());
        match success.line_that_matters(seen) {
            Some(line) => failure.said = line,
            None if kind == FindingKind::Hangs => {}
            None => {
                failure.said = success.telling_line(seen).unwrap_or("").to_owned();
                failure.note =
                    success.what_is_lacking(seen).filter(|_| kind == FindingKind::Rejects);
            }
        }
        if kind == FindingKind::Crashes {
            failure.site = crash_site(seen);
        }
        failure
    }

    /// The outer `None` means that time has run out, and the inner one that it was rejected.
    pub fn try_invalid(&self, text: &str, phase: Phase) -> Option<Option<Symptom>> {
        let seen = self.observe(text)?;
        let kind = match self.learnt.success.judge(&seen) {
            Judgement::Rejected | Judgement::Doubtful => return Some(None),
            // It may have crashed before it came to the mistake.
            Judgement::Accepted if crash_site(&seen).is_some() && !shows_a_whole_parse(&seen) => {
                FindingKind::Crashes
            }
            Judgement::Accepted => FindingKind::Accepts,
            Judgement::Crashed => FindingKind::Crashes,
            Judgement::Hung => FindingKind::Hangs,
        };
        Some(Some(self.failure(phase, kind, &seen)))
    }

    /// Runs what the compiler writes for `phases`. `None` if time has run out.
    pub fn try_valid(&self, specimen: &Specimen, phases: &[Phase]) -> Option<Trial> {
        let seen = self.observe(&specimen.text)?;
        let kind = match self.learnt.success.judge(&seen) {
            Judgement::Accepted | Judgement::Doubtful => {
                let checks = self.check_outputs(specimen, &seen, phases);
                return Some(Trial { seen, refusal: None, checks });
            }
            Judgement::Rejected => FindingKind::Rejects,
            Judgement::Crashed => FindingKind::Crashes,
            Judgement::Hung => FindingKind::Hangs,
        };
        let is_about_scope =
            specimen.features.contains(&Feature::Shadowing) && self.tests(Phase::Names);
        let phase = if is_about_scope { Phase::Names } else { Phase::Syntax };
        Some(Trial { refusal: Some(self.failure(phase, kind, &seen)), seen, checks: Vec::new() })
    }

    /// Whether the finding's program fails in the same way once more.
    pub fn fails_again(&self, finding: &Finding) -> bool {
        let known = &finding.failure;
        let text = finding.case.text();
        if finding.origin == Origin::Probe {
            return self.observe(&text).is_none_or(|seen| crash_site(&seen) == known.site);
        }
        let is_alike = |failure: &Symptom| failure.kind == known.kind;
        match Specimen::new(text.clone(), &known.inputs(), &self.oracle) {
            Some(specimen) => {
                let trial = self.try_valid(&specimen, &[known.phase]);
                trial.is_none_or(|trial| trial.failures().into_iter().any(is_alike))
            }
            None => {
                self.try_invalid(&text, known.phase).is_none_or(|found| found.iter().any(is_alike))
            }
        }
    }

    fn check_outputs(
        &self,
        specimen: &Specimen,
        seen: &Observation,
        phases: &[Phase],
    ) -> Vec<(Phase, Check)> {
        let mut checks = Vec::new();
        let wants = |phase: Phase| self.tests(phase) && phases.contains(&phase);
        if specimen.runs.is_empty() || !Phase::OUTPUTS.into_iter().any(wants) {
            return checks;
        }
        let source = Source::new("", specimen.text.clone());
        let Some(ours) = pipeline::compile(&source, self.oracle.language.into()).0 else {
            return checks;
        };

        // Code that is made from wrong quads is not to blame, so they are checked even unasked.
        let mut unread_quads = None;
        if let Some(file) = seen.file_for(Phase::Quads) {
            let check = outputs::check_quads(file, specimen, &ours.quads);
            let is_wrong = matches!(check, Check::Wrong(_));
            if let Check::UnreadLine(reason, line) = &check {
                unread_quads = Some((reason.clone(), line.clone()));
            }
            if wants(Phase::Quads) {
                checks.push((Phase::Quads, check));
            }
            if is_wrong {
                return checks;
            }
        }
        // The course asks for C only of programs without subprograms.
        if wants(Phase::C)
            && !specimen.has_subprograms
            && let Some(file) = seen.file_for(Phase::C)
        {
            checks.push((Phase::C, outputs::check_c(file, specimen, self.compiler)));
        }
        if wants(Phase::Assembly)
            && let Some(file) = seen.file_for(Phase::Assembly)
        {
            checks.push((Phase::Assembly, outputs::check_assembly(file, specimen, &ours.quads)));
        }
        for (_, check) in &mut checks {
            if let Check::Wrong(failures) = check {
                failures[0].unread_quads.clone_from(&unread_quads);
            }
        }
        for phase in [Phase::Quads, Phase::Assembly] {
            let is_usual =
                self.learnt.successes.iter().all(|probe| probe.seen.file_for(phase).is_some());
            if wants(phase) && is_usual && seen.file_for(phase).is_none() {
                let failure = Symptom::new(
                    phase,
                    FindingKind::Malformed,
                    "the file is missing or empty".to_owned(),
                );
                checks.push((phase, Check::Wrong(vec![failure])));
            }
        }
        checks
    }
}

fn shows_a_whole_parse(seen: &Observation) -> bool {
    seems_to_praise(seen) || seen.file_for(Phase::Quads).is_some()
}
