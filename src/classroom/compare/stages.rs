//! The order in which programs are tried.
//!
//! A fixed set comes first, and has no time limit, so that its results do not depend on the clock.
//! The budget is for the random programs after it, and for shrinking.

use fastrand::Rng;

use super::case::Case;
use super::examiner::Examiner;
use super::features::Feature;
use super::finding::{self, Finding, FindingKind, Origin, Phase, Symptom};
use super::outputs::AT_THE_END;
use super::specimen::Specimen;
use super::{GivenFile, mutate};

/// Programs are tried a few at a time, so that each failure can change what is tried next.
/// If this followed the number of cores, so would the report.
pub const BATCH: usize = 8;

/// What a finding is to be called, if a program leads to one.
#[derive(Clone)]
pub struct Topic {
    pub title: String,
    pub feature: Option<Feature>,
    pub origin: Origin,
    /// Its row in the table of features, if the program is of the fixed set.
    pub row: Option<String>,
    /// The program with a small change, if that is known to pass.
    pub twin: Option<String>,
}

impl Topic {
    pub fn new(title: &str, origin: Origin) -> Self {
        let row = matches!(
            origin,
            Origin::Table | Origin::Lexer | Origin::Spelling | Origin::Family | Origin::Rule
        )
        .then(|| title.to_owned());
        Self { title: title.to_owned(), feature: None, origin, row, twin: None }
    }

    pub fn finding(&self, case: Case, failure: Symptom) -> Finding {
        Finding {
            title: self.title.clone(),
            feature: self.feature,
            cells: self.row.iter().map(|row| (row.clone(), failure.phase)).collect(),
            case,
            failure,
            count: 1,
            origin: self.origin.clone(),
            twin: self.twin.clone(),
            is_named_by_change: false,
            places: Vec::new(),
            own_lines: Default::default(),
            origin_of_none: None,
        }
    }
}

impl Examiner<'_> {
    pub fn run_stages(&mut self) {
        self.note_usual_crash();
        if !self.options.files.is_empty() {
            return self.try_files();
        }
        let reached = self.climb_ladder();
        let plain_programs = self.accepted.len();
        let statements = self.try_other_rules(reached);
        let hosts = if self.tests(Phase::Syntax) { &self.accepted[..] } else { &[] };
        let mutants = mutate::mutants(hosts, &self.oracle, self.options.seed);
        self.try_families(&statements);
        if self.tests(Phase::Names) {
            self.try_names();
        }
        if self.tests(Phase::Syntax) {
            self.try_touching_tokens(plain_programs);
            self.try_spellings();
            self.try_mutants(mutants.core, None);
        }

        self.try_larger_programs(&mut Rng::with_seed(self.options.seed));
        if self.tests(Phase::Syntax) {
            self.try_mutants(mutants.extra, Some(60));
        }
    }

    fn note_usual_crash(&mut self) {
        if self.learnt.success.usual_crash().is_some()
            && let Some(probe) = self.learnt.successes.first()
        {
            let failure = self.failure(Phase::Syntax, FindingKind::Crashes, &probe.seen);
            let case = Case::new(&probe.text, self.oracle.language, true);
            self.add_finding(&Topic::new("every valid program", Origin::Probe), case, failure);
        }
    }

    pub fn add_finding(&mut self, topic: &Topic, case: Case, failure: Symptom) {
        if !self.tests(failure.phase) {
            return;
        }
        if topic.origin == Origin::Composer && !self.has_room_for_a_larger_program(failure.phase) {
            return;
        }
        let is_at_the_end = failure.site.as_deref() == Some(AT_THE_END);
        let mut finding = topic.finding(case, failure);
        if is_at_the_end && topic.feature == Some(Feature::Basics) {
            finding.title = "the end of the main block".to_owned();
        }
        finding::record(&mut self.findings, finding);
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
                invalid.push((topic, Case::new(text, self.oracle.language, false), phase));
            } else {
                self.left_out += 1;
            }
        }
        self.try_all_valid(valid, &Phase::OUTPUTS);
        self.try_all_invalid(invalid);
    }
}
