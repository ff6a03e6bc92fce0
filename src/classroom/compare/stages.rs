//! The programs that are tried, stage by stage.
//!
//! Each stage must end once a share of the time is used, so that no hang can take it all.

use std::collections::VecDeque;

use fastrand::Rng;

use super::case::Case;
use super::conclusion::FEWEST_INVALID;
use super::examiner::{Examiner, Trial};
use super::features::{Feature, Features};
use super::finding::{self, Finding, FindingKind, Origin, Phase, Symptom};
use super::ladder::{self, Rung};
use super::mutate::{self, Mutant};
use super::names::NameMistake;
use super::outputs::{AT_THE_END, Check};
use super::specimen::Specimen;
use super::{GivenFile, composer, names, spelling};
use crate::parallel;

/// Programs are tried a few at a time, so that each failure can change what is tried next.
fn batch_size() -> usize {
    2 * parallel::cores()
}

/// What a finding is to be called, if a program leads to one.
struct Topic {
    title: String,
    feature: Option<Feature>,
    origin: Origin,
}

impl Topic {
    fn new(title: &str, origin: Origin) -> Self {
        Self { title: title.to_owned(), feature: None, origin }
    }
}

impl Examiner<'_> {
    pub fn run_stages(&mut self) {
        self.note_usual_crash();
        if !self.options.files.is_empty() {
            return self.try_files();
        }
        let mut rng = Rng::with_seed(self.options.seed);
        self.climb_ladder();
        if self.tests(Phase::Names) {
            self.try_names();
        }
        self.try_larger_programs(&mut rng);
        if self.tests(Phase::Syntax) {
            self.try_spellings();
            self.try_mutants(&mut rng);
        }
    }

    fn note_usual_crash(&mut self) {
        if self.learnt.success.usual_crash().is_some()
            && let Some(probe) = self.learnt.successes.first()
        {
            let failure = self.failure(Phase::Syntax, FindingKind::Crashes, &probe.seen);
            let case = Case::new(&probe.text, self.oracle.language, true);
            self.add_finding(&Topic::new("every valid program", Origin::Table), case, failure);
        }
    }

    fn add_finding(&mut self, topic: &Topic, case: Case, failure: Symptom) {
        if !self.tests(failure.phase) {
            return;
        }
        if topic.origin == Origin::Composer && !self.has_room_for_a_larger_program(failure.phase) {
            return;
        }
        let mut title = topic.title.clone();
        if failure.site.as_deref() == Some(AT_THE_END) && topic.feature == Some(Feature::Basics) {
            title = "the end of the main block".to_owned();
        }
        let origin = topic.origin.clone();
        let finding = Finding { title, feature: topic.feature, case, failure, count: 1, origin };
        finding::record(&mut self.findings, finding);
    }

    // ---- Valid programs ----

    fn climb_ladder(&mut self) {
        let rungs = ladder::rungs(self.learnt.style, &self.oracle);
        self.compiler.begin("one feature at a time", Some(rungs.len()), Some(50));
        // The lowest rungs settle how the others are written.
        let (lowest, others) = rungs.split_at(rungs.len().min(4));
        for batch in [lowest].into_iter().chain(others.chunks(batch_size())) {
            let mut specimens = Vec::new();
            for rung in batch {
                for specimen in rung.specimens(self.learnt.style, &self.oracle) {
                    specimens.push((self.topic_of(rung), specimen));
                }
            }
            self.try_all_valid(specimens);
            if self.avoided().contains(&Feature::Input) {
                self.learnt.style.has_input = false;
            }
        }
    }

    fn topic_of(&self, rung: &Rung) -> Topic {
        Topic { feature: rung.feature, ..Topic::new(rung.title, Origin::Table) }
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

    fn try_larger_programs(&mut self, rng: &mut Rng) {
        const COUNT: usize = 40;
        self.compiler.begin("larger programs", Some(COUNT), Some(62));
        let untried_before = self.untried;
        let avoided = self.avoided();
        for first in (0..COUNT).step_by(batch_size()) {
            let mut specimens = Vec::new();
            for number in first..COUNT.min(first + batch_size()) {
                let style = self.learnt.style;
                let specimen =
                    composer::compose(rng, number % 3 > 0, &avoided, style, &self.oracle);
                let topic = Topic::new("several features together", Origin::Composer);
                specimens.extend(specimen.map(|specimen| (topic, specimen)));
            }
            self.try_all_valid(specimens);
            if self.untried > untried_before {
                break;
            }
        }
    }

    /// A larger program takes many runs to shrink, and where much has failed on the ladder, it is
    /// likely to fail for the same reasons.
    fn has_room_for_a_larger_program(&self, phase: Phase) -> bool {
        const MOST_BEFORE: usize = 4;
        let findings =
            || self.findings.iter().filter(|f| f.failure.phase == phase && f.case.is_valid);
        findings().count() <= MOST_BEFORE
            && findings().all(|found| found.origin != Origin::Composer)
    }

    fn try_all_valid(&mut self, mut specimens: Vec<(Topic, Specimen)>) {
        specimens.retain(|(_, specimen)| specimen.features.is_disjoint(&self.refused));
        let trials = parallel::map(specimens, |(topic, specimen)| {
            let trial = self.try_valid(&specimen, &Phase::OUTPUTS);
            (topic, specimen, trial)
        });
        for (topic, specimen, trial) in trials {
            match trial {
                // An earlier one of the same batch may have shown the cause.
                Some(_) if !specimen.features.is_disjoint(&self.refused) => {}
                Some(trial) => self.note_valid(&topic, &specimen, trial),
                None => self.untried += 1,
            }
        }
    }

    fn note_valid(&mut self, topic: &Topic, specimen: &Specimen, trial: Trial) {
        let case = Case::new(&specimen.text, self.oracle.language, true);
        self.tally(Phase::Syntax).tried += 1;
        if let Some(failure) = trial.refusal {
            // It has accepted some plain programs, so those are still worth trying.
            self.refused.extend(topic.feature.filter(|&feature| feature != Feature::Basics));
            self.add_finding(topic, case, failure);
            return;
        }
        self.learnt.success.absorb(&trial.seen);
        for phase in Phase::OUTPUTS {
            self.tally(phase).is_written |= trial.seen.file_for(phase).is_some();
        }
        for (phase, check) in trial.checks {
            let can_judge = self.can_judge(phase, specimen);
            match check {
                Check::Right if can_judge => self.tally(phase).tried += 1,
                Check::Right => {}
                Check::Unreadable(reason) => {
                    self.tally(phase).unreadable.get_or_insert(reason);
                }
                Check::OutOfTime => self.untried += 1,
                Check::Wrong(failures) => self.note_wrong_output(topic, &case, failures, can_judge),
            }
        }
        self.accepted.push(case);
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
            self.add_finding(topic, case.clone(), failure);
        }
    }

    // ---- Invalid programs ----

    fn note_invalid(
        &mut self,
        phase: Phase,
        topic: &Topic,
        case: Case,
        result: Option<Option<Symptom>>,
    ) {
        let Some(failure) = result else {
            self.untried += 1;
            return;
        };
        let tally = self.tally(phase);
        tally.tried += 1;
        tally.invalid += 1;
        if let Some(failure) = failure {
            if failure.kind == FindingKind::Accepts {
                tally.invalid_accepted += 1;
            }
            self.add_finding(topic, case, failure);
        }
    }

    /// Returns the results, unless the compiler rejects none of the programs.
    fn probe_names(&mut self) -> Vec<(NameMistake, Option<Option<Symptom>>)> {
        let mut mistakes = names::mistakes(self.learnt.style, &self.oracle);
        mistakes.retain(|mistake| mistake.mended.features.is_disjoint(&self.refused));
        self.compiler.begin("mistakes in names", Some(mistakes.len()), Some(58));
        let results = parallel::map(mistakes, |mistake| {
            let result = self.try_invalid(&mistake.text, Phase::Names);
            (mistake, result)
        });
        // A stray rejection may be for something else. A real check rejects most programs of its
        // title, and lets them pass without their mistake.
        let mut is_out_of_time = results.iter().any(|(_, result)| result.is_none());
        for group in results.chunk_by(|one, other| one.0.title == other.0.title) {
            let rejected: Vec<_> =
                group.iter().filter(|(_, result)| matches!(result, Some(None))).collect();
            if 5 * rejected.len() < 2 * group.len() {
                continue;
            }
            for (mistake, _) in rejected {
                match self.try_valid(&mistake.mended, &[]) {
                    Some(trial) if trial.refusal.is_none() => return results,
                    Some(_) => {}
                    None => is_out_of_time = true,
                }
            }
        }
        let reason = if is_out_of_time {
            "time ran out"
        } else {
            "it checks no kind of mistake in names, so it has not reached this phase"
        };
        self.tally(Phase::Names).skipped = Some(reason.to_owned());
        // What it refuses is then a matter of its parser.
        for finding in
            self.findings.iter_mut().filter(|finding| finding.failure.phase == Phase::Names)
        {
            finding.failure.phase = Phase::Syntax;
        }
        Vec::new()
    }

    fn try_names(&mut self) {
        for (mistake, result) in self.probe_names() {
            let case = Case::new(&mistake.text, self.oracle.language, false);
            self.note_invalid(
                Phase::Names,
                &Topic::new(mistake.title, Origin::Table),
                case,
                result,
            );
        }
    }

    fn try_spellings(&mut self) {
        let mut valid = Vec::new();
        let mut invalid = Vec::new();
        for (title, text) in spelling::cases(self.learnt.style) {
            let topic = Topic::new(title, Origin::Table);
            match Specimen::new(text.clone(), &[], &self.oracle) {
                // Only its tokens matter, and its values may be past what the course defines.
                Some(specimen) => valid.push((topic, Specimen { runs: Vec::new(), ..specimen })),
                None if self.oracle.is_valid(&text) == Some(false) => invalid.push((topic, text)),
                None => {}
            }
        }
        self.compiler.begin(
            "comments, names, constants",
            Some(valid.len() + invalid.len()),
            Some(70),
        );
        let accepted = self.accepted.len();
        self.try_all_valid(valid);
        self.accepted.truncate(accepted);
        let results = parallel::map(invalid, |(topic, text)| {
            let result = self.try_invalid(&text, Phase::Syntax);
            (topic, text, result)
        });
        for (topic, text, result) in results {
            let case = Case::new(&text, self.oracle.language, false);
            self.note_invalid(Phase::Syntax, &topic, case, result);
        }
    }

    fn try_mutants(&mut self, rng: &mut Rng) {
        let mut mutants = VecDeque::from(mutate::mutants(&self.accepted, &self.oracle, rng));
        let has_much_to_shrink =
            self.findings.iter().any(|finding| finding.origin == Origin::Composer);
        let percent = if has_much_to_shrink { 72 } else { 85 };
        self.compiler.begin("programs with one mistake", Some(mutants.len()), Some(percent));
        self.try_mutants_until(usize::MAX, &mut mutants);
        // On a slow machine, a conclusion is worth more than shorter examples.
        if self.tally(Phase::Syntax).invalid < FEWEST_INVALID && !mutants.is_empty() {
            self.compiler.begin("a few more of those", None, Some(94));
            self.try_mutants_until(FEWEST_INVALID, &mut mutants);
        }
        self.untried += mutants.len();
    }

    /// It stops when the stage's time is up, or when `enough` invalid programs have been tried.
    fn try_mutants_until(&mut self, enough: usize, mutants: &mut VecDeque<Mutant>) {
        const MOST_HANGS: usize = 4;
        let untried_before = self.untried;
        let mut hangs = 0;
        while !mutants.is_empty()
            && self.untried == untried_before
            && self.tally(Phase::Syntax).invalid < enough
        {
            let batch: Vec<Mutant> = mutants.drain(..mutants.len().min(2 * batch_size())).collect();
            let results = parallel::map(batch, |mutant| {
                let result = self.try_invalid(&mutant.case.text(), Phase::Syntax);
                (mutant, result)
            });
            for (mutant, result) in results {
                // Each hang takes the whole time limit, so its kin are not tried.
                if let Some(Some(Symptom { kind: FindingKind::Hangs, .. })) = result {
                    hangs += 1;
                    let is_frequent = hangs > MOST_HANGS;
                    mutants.retain(|other| {
                        other.construct != mutant.construct
                            && !(is_frequent && other.edit == mutant.edit)
                    });
                }
                let topic = Topic::new(&mutant.construct, Origin::Mutation);
                self.note_invalid(Phase::Syntax, &topic, mutant.case, result);
            }
        }
    }

    // ---- Given files ----

    fn try_files(&mut self) {
        let files = &self.options.files;
        let has_name_errors =
            |file: &GivenFile| self.oracle.has_only_name_errors(file.source.text());
        if self.tests(Phase::Names) && files.iter().any(has_name_errors) {
            self.probe_names();
        }
        self.compiler.begin("your files", Some(files.len()), Some(75));
        let mut valid = Vec::new();
        let mut invalid = Vec::new();
        for file in files {
            let text = file.source.text();
            let name = file.source.name();
            let topic = Topic::new(name, Origin::File(name.to_owned()));
            let phase =
                if self.oracle.has_only_name_errors(text) { Phase::Names } else { Phase::Syntax };
            if let Some(specimen) = Specimen::new(text.to_owned(), &file.inputs(), &self.oracle) {
                valid.push((topic, specimen));
            } else if self.tests(phase)
                && (phase == Phase::Names || self.oracle.is_valid(text) == Some(false))
            {
                invalid.push((topic, text, phase));
            } else {
                self.left_out += 1;
            }
        }
        self.try_all_valid(valid);
        let results = parallel::map(invalid, |(topic, text, phase)| {
            (topic, text, phase, self.try_invalid(text, phase))
        });
        for (topic, text, phase, result) in results {
            self.note_invalid(phase, &topic, Case::new(text, self.oracle.language, false), result);
        }
    }
}
