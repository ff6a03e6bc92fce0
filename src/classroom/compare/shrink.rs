//! Cuts each finding's program down for as long as it fails in the same way, and then groups the
//! findings again.
//!
//! Our own compiler sorts out the cuts that make sense, so the slow one under test sees few.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::case::Case;
use super::cuts::{cuts_from, statement_cuts_from, statements_of};
use super::examiner::Examiner;
use super::features::{Feature, Features};
use super::finding::{self, Finding, FindingKind, Origin, Phase, Symptom};
use super::ladder::{self, Rung};
use super::specimen::Specimen;
use super::survey::{AFTER_THE_END, Survey};
use crate::diagnostics::Code;
use crate::parallel;
use crate::source::Source;
use crate::syntax::automaton::RuleId;

/// Bounds the work of our own compiler on a large file, in tokens.
const MOST_TOKENS_PARSED: usize = 5_000_000;

struct Shrinker<'a> {
    examiner: &'a Examiner<'a>,
    finding: Finding,
    /// Where the statements and the subprograms of the finding's program are.
    statements: Vec<Range<usize>>,
    /// What a cut must not bring in, since it is known to fail for another reason.
    avoided: Features,
    /// The rules of the grammar that a cut may use. Any other could fail for a reason of its own.
    rules: FxHashSet<RuleId>,
    /// The first of our errors for an invalid program.
    code: Option<Code>,
    runs_left: usize,
    tokens_left: usize,
}

impl Examiner<'_> {
    pub fn shrink_findings(&mut self) {
        self.compiler.begin("shrinking", None, Some(100));
        self.keep_the_commonest_acceptances();
        let mut findings = std::mem::take(&mut self.findings);
        let style = self.learnt.style;
        let rungs = ladder::rungs(style, &self.oracle);
        let plain_rungs = rungs.iter().filter(|rung| rung.feature.is_some());
        let plain_rules = ladder::rules_of(plain_rungs, style, &self.oracle);
        // The longest need it most, and time may run out.
        let mut order: Vec<usize> = (0..findings.len()).collect();
        order.sort_by_key(|&index| findings[index].origin == Origin::Table);
        let shrunk = parallel::map(order, |index| {
            let mut finding = Shrinker::new(self, findings[index].clone(), &plain_rules).run();
            self.replace_tokens(&mut finding);
            (index, finding)
        });
        for (index, finding) in shrunk {
            findings[index] = finding;
        }

        for mut finding in findings {
            self.retitle(&mut finding, &rungs);
            finding::record(&mut self.findings, finding);
        }
        for finding in self.findings.iter_mut().filter(|finding| finding.origin == Origin::Mutation)
        {
            if finding.title != AFTER_THE_END {
                finding.title =
                    format!("{} in {}", finding.case.describe_mutation(), finding.title);
            }
        }
        let mut findings = std::mem::take(&mut self.findings);
        findings.sort_by_cached_key(|finding| self.urgency(finding));
        self.findings = findings;
    }

    /// What fails on the plainest valid program comes first. Then come the invalid programs, and
    /// last the refusals of a form that few programs have.
    fn urgency(&self, finding: &Finding) -> (u8, Option<Feature>, Phase) {
        let Symptom { phase, kind, .. } = finding.failure;
        let Some(specimen) = Specimen::new(finding.case.text(), &[], &self.oracle) else {
            return (if kind == FindingKind::Accepts { 2 } else { 1 }, None, phase);
        };
        let is_rare_form = matches!(finding.origin, Origin::Table | Origin::Rule | Origin::Lexer)
            && finding.feature.is_none()
            && kind == FindingKind::Rejects;
        let highest = finding.feature.or(specimen.features.last().copied());
        (if is_rare_form { 3 } else { 0 }, highest, phase)
    }

    /// A parser that checks little accepts a mistake in every construct, and a few show that.
    fn keep_the_commonest_acceptances(&mut self) {
        const MOST_KEPT: usize = 6;
        let is_acceptance = |finding: &mut Finding| {
            finding.origin == Origin::Mutation && finding.failure.kind == FindingKind::Accepts
        };
        let mut acceptances: Vec<Finding> = self.findings.extract_if(.., is_acceptance).collect();
        acceptances.sort_by_key(|finding| std::cmp::Reverse(finding.count));
        self.unlisted = acceptances.len().saturating_sub(MOST_KEPT);
        self.findings.extend(acceptances.into_iter().take(MOST_KEPT));
    }

    /// Names a valid program after the highest feature that is left in it.
    fn retitle(&self, finding: &mut Finding, rungs: &[Rung]) {
        let text = finding.case.text();
        let Some(specimen) = Specimen::new(text.clone(), &[], &self.oracle) else {
            if let (Origin::File(_), Some(error)) =
                (&finding.origin, self.oracle.first_error(&Source::new("", text)))
            {
                finding.title = error.message;
            }
            return;
        };
        let has_its_feature = finding.feature.is_none_or(|own| specimen.features.contains(&own));
        let keeps_its_title = match finding.origin {
            Origin::Table => has_its_feature,
            Origin::Lexer | Origin::Spelling | Origin::Family | Origin::Probe => true,
            Origin::Rule => finding.feature.is_some() && has_its_feature,
            _ => false,
        };
        if keeps_its_title || finding.is_named_by_change {
            return;
        }
        let title_of = |&feature: &Feature| {
            let rung = rungs.iter().find(|rung| rung.feature == Some(feature));
            rung.map(|rung| rung.title.clone()).or(feature.token_title(self.oracle.language))
        };
        // Best is a feature that the program passes without.
        let twin = finding.twin.clone().and_then(|text| Specimen::new(text, &[], &self.oracle));
        let needed = twin.map(|twin| &specimen.features - &twin.features).unwrap_or_default();
        let is_larger = finding.origin == Origin::Composer && specimen.features.len() > 3;
        finding.title = match needed.iter().rev().find_map(title_of) {
            Some(title) if is_larger => format!("a larger program that passes without {title}"),
            None if is_larger => "a larger program".to_owned(),
            _ => {
                let highest = specimen.features.iter().rev().find_map(title_of);
                highest.unwrap_or_else(|| "a deeply nested program".to_owned())
            }
        };
    }
}

impl<'a> Shrinker<'a> {
    fn new(examiner: &'a Examiner<'a>, finding: Finding, plain_rules: &FxHashSet<RuleId>) -> Self {
        let text = finding.case.text();
        let runs_left = match (&finding.origin, finding.failure.kind) {
            // It was written to be small, and its title speaks of what it has.
            (Origin::Table, _) if finding.feature.is_none() => 0,
            (Origin::Probe | Origin::Lexer | Origin::Spelling, _) => 0,
            // A cut could lose one of the several errors that it shows.
            (_, FindingKind::Malformed) if finding.failure.said.contains('\n') => 0,
            // Each of these may take the whole time limit.
            (Origin::Table | Origin::Mutation, FindingKind::Hangs) => 0,
            (_, FindingKind::Hangs) => 10,
            (Origin::Table | Origin::Mutation, _) => 12,
            (Origin::Family | Origin::Rule, _) => 50,
            (Origin::Composer | Origin::File(_), _) => 150,
        };
        let mut avoided = examiner.refused.clone();
        avoided.extend(&examiner.tallies[&finding.failure.phase].broken);
        let valid_text = finding.case.original().unwrap_or_else(|| text.clone());
        if let Some(specimen) = Specimen::new(valid_text.clone(), &[], &examiner.oracle) {
            avoided.retain(|feature| !specimen.features.contains(feature));
        }
        let code = examiner.oracle.first_error(&Source::new("", text)).map(|error| error.code);
        let mut rules = Survey::new(&valid_text, examiner.oracle.language).rules;
        rules.extend(plain_rules);
        let statements = statements_of(&finding.case, examiner.oracle.language);
        Self {
            examiner,
            finding,
            statements,
            avoided,
            rules,
            code,
            runs_left,
            tokens_left: MOST_TOKENS_PARSED,
        }
    }

    fn run(mut self) -> Finding {
        for only_statements in [true, false] {
            let mut length = usize::MAX;
            while self.finding.case.len() < length {
                length = self.finding.case.len();
                // From the end, so that a call goes before the subprogram that it needs.
                for start in (0..length - 1).rev() {
                    while start + 1 < self.finding.case.len() && self.cut_at(start, only_statements)
                    {
                    }
                }
            }
        }
        self.finding
    }

    /// Returns whether some cut from `start` has worked.
    fn cut_at(&mut self, start: usize, only_statements: bool) -> bool {
        if self.runs_left == 0 || self.tokens_left == 0 {
            return false;
        }
        let cuts = if only_statements {
            statement_cuts_from(&self.finding.case, start, &self.statements)
        } else {
            cuts_from(&self.finding.case, start)
        };
        for cut in cuts {
            if self.runs_left == 0 || self.tokens_left == 0 {
                break;
            }
            self.tokens_left = self.tokens_left.saturating_sub(self.finding.case.len());
            let case = cut.apply(&self.finding.case);
            if let Some(failure) = self.failure_on(&case) {
                self.statements = statements_of(&case, self.examiner.oracle.language);
                self.finding.case = case;
                self.finding.twin = None;
                self.finding.failure = failure;
                return true;
            }
        }
        false
    }

    /// `None` unless the program makes sense, and fails as the finding's does.
    fn failure_on(&mut self, case: &Case) -> Option<Symptom> {
        let examiner = self.examiner;
        let known = &self.finding.failure;
        let text = case.text();
        let failures = if case.is_valid {
            let specimen = self.plain_specimen(text, &known.inputs())?;
            // The outputs of a program that is not run are not checked, so it would seem to pass.
            if Phase::OUTPUTS.contains(&known.phase) && specimen.runs.is_empty() {
                return None;
            }
            let trial = examiner.try_valid(&specimen, &[known.phase]);
            // A program that prints less may only hide the fault.
            let prints = specimen.runs.first().map(|run| run.printed.len());
            let prints_as_much =
                known.run.as_ref().is_none_or(|run| prints >= Some(run.expected.len()));
            let is_nearer =
                self.finding.twin.as_ref().is_none_or(|twin| twin.len() < specimen.text.len());
            if prints_as_much
                && is_nearer
                && trial.as_ref().is_some_and(|trial| trial.failures().is_empty())
            {
                self.finding.twin = Some(specimen.text);
            }
            trial.map(|trial| trial.failures().into_iter().cloned().collect())
        } else if self.is_wrong_alike(case, &text) {
            examiner.try_invalid(&text, known.phase).map(Vec::from_iter)
        } else {
            return None;
        };
        self.runs_left = if failures.is_some() { self.runs_left - 1 } else { 0 };
        // A refusal in other words has another cause.
        let has_same_words = |failure: &Symptom| {
            let words = |said: &str| said.replace(|c: char| c.is_ascii_digit(), "");
            let start = |said: &str| words(said).chars().take(24).collect::<String>();
            failure.kind != FindingKind::Rejects || start(&failure.said) == start(&known.said)
        };
        failures?.into_iter().find(|failure| failure.is_like(known) && has_same_words(failure))
    }

    /// `None` unless it is valid, and has nothing new that could fail for another reason.
    fn plain_specimen(&self, text: String, inputs: &[Vec<i32>]) -> Option<Specimen> {
        let specimen = Specimen::new(text, inputs, &self.examiner.oracle)?;
        let rules = Survey::new(&specimen.text, self.examiner.oracle.language).rules;
        // The place of a crash shows by itself whether the cause is the same.
        let is_plain = rules.is_subset(&self.rules)
            || self.finding.failure.kind == FindingKind::Crashes
                && self.finding.origin != Origin::Table;
        (is_plain && specimen.features.is_disjoint(&self.avoided)).then_some(specimen)
    }

    fn is_wrong_alike(&self, case: &Case, text: &str) -> bool {
        let oracle = &self.examiner.oracle;
        if let Some(original) = case.original() {
            return oracle.is_valid(text) == Some(false)
                && self.plain_specimen(original, &[]).is_some();
        }
        let errors = oracle.errors(&Source::new("", text.to_owned()));
        errors.error_count() == 1 && errors.first_error().map(|error| error.code) == self.code
    }
}
