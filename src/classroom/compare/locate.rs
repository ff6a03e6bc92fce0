//! Points at the lines of a student's Python compiler that have to do with each finding.
//! Each place comes with what was seen there, and never with a guess at the cause.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::examiner::Examiner;
use super::finding::{self, Finding, FindingKind, Phase, Symptom};
use super::trace::{CodeLine, Trace};
use crate::parallel;
use crate::source::Source;

const MOST_PLACES: usize = 3;

/// The lines that only one program runs are shown only if they are this few, or lie in this few
/// functions.
const MOST_OWN_LINES: usize = 5;
const MOST_OWN_FUNCTIONS: usize = 2;

#[derive(Clone)]
pub struct Whereabouts {
    pub line: CodeLine,
    pub source: Arc<Source>,
    /// As in "this line refused it".
    pub seen: String,
}

struct Locator<'a> {
    trace: &'a Trace,
    places: Vec<Whereabouts>,
}

impl Examiner<'_> {
    /// It also merges the findings that turn out to have one place and one message.
    pub fn locate_findings(&mut self) {
        if self.findings.is_empty() || !self.compiler.can_trace() {
            return;
        }
        self.compiler.begin("where in your code", None, None);
        let mut usual_lines = BTreeMap::new();
        for finding in &self.findings {
            let phase = finding.failure.phase;
            usual_lines.entry(phase).or_insert_with(|| self.usual_lines(phase));
        }

        let located = parallel::map(std::mem::take(&mut self.findings), |mut finding| {
            if let Some(trace) = self.trace(&finding.case.text()) {
                finding.own_lines = &trace.lines() - &usual_lines[&finding.failure.phase];
                finding.origin_of_none = trace.origin_of_none(&finding.failure.said).cloned();
                finding.places = self.places_of(&finding, &trace);
            }
            finding
        });
        for finding in located {
            finding::record(&mut self.findings, finding);
        }
    }

    /// The lines that run for a sample of the programs that pass in a phase.
    fn usual_lines(&self, phase: Phase) -> BTreeSet<CodeLine> {
        const SAMPLES: usize = 8;
        // The last are the larger programs, each of which has many features.
        let passed = &self.tallies[&phase].passed;
        let stride = passed.len().div_ceil(SAMPLES).max(1);
        let mut samples: Vec<&String> = passed.iter().rev().step_by(stride).collect();
        samples.extend(passed.iter().rev().skip(1).take(SAMPLES / 2));
        let traces = parallel::map(samples, |text| self.trace(text));
        traces.iter().flatten().flat_map(Trace::lines).collect()
    }

    fn trace(&self, text: &str) -> Option<Trace> {
        Trace::read(&self.compiler.trace(text, self.oracle.language, &self.learnt.delivery)?)
    }

    fn places_of(&self, finding: &Finding, trace: &Trace) -> Vec<Whereabouts> {
        let failure = &finding.failure;
        let mut locator = Locator { trace, places: Vec::new() };
        let mut ending = Vec::new();
        if !Phase::OUTPUTS.contains(&failure.phase) {
            ending = locator.add_ending(failure.kind, &failure.said);
        }
        let makers = makers(failure, trace);
        if let Some((calls, seen)) = makers.first() {
            locator.add_if_elsewhere(calls.first().copied(), seen);
        }

        // A line that only the failing program runs tells most, above all if it had a part in the failure.
        const OWN: &str = "the programs that pass did not run this line";
        let involved = ending.iter().chain(makers.iter().flat_map(|(calls, _)| calls));
        let mut own =
            involved.filter(|call| finding.own_lines.contains(call) && !trace.is_helper(call));
        locator.add_if_elsewhere(own.find(|call| locator.is_elsewhere(call)).copied(), OWN);
        let twin = finding.twin.clone().or_else(|| finding.case.original());
        let twins_lines = twin.and_then(|text| self.trace(&text)).map(|trace| trace.lines());
        let is_own =
            |line: &&CodeLine| twins_lines.as_ref().is_none_or(|others| !others.contains(line));
        locator.add_few(finding.own_lines.iter().filter(is_own), OWN);

        if failure.kind == FindingKind::Rejects {
            locator.add_returns(&ending);
        }
        if let Some(others) = &twins_lines {
            let lines = trace.lines();
            locator.add_few(
                lines.difference(others),
                "this line ran, but not for the changed program",
            );
            locator
                .add_few(others.difference(&lines), "this line ran only for the changed program");
        }
        locator.add_callers(makers.first().map_or(&ending, |(calls, _)| calls));
        for (calls, seen) in &makers {
            locator.add_if_elsewhere(calls.first().copied(), seen);
        }
        locator.places
    }
}

/// For each suspect line of the output, the calls that made it, and words that say so.
fn makers<'a>(failure: &Symptom, trace: &'a Trace) -> Vec<(Vec<&'a CodeLine>, String)> {
    let unread = failure.unread_quads.iter().map(|(_, line)| (line, true));
    let wrong = failure.divergence.iter().map(|lines| (lines, failure.phase == Phase::Quads));
    let mut makers = Vec::new();
    for (divergence, is_quad) in unread.chain(wrong) {
        // With nothing of ours beside them, the other lines are shown only as context.
        let shown = if divergence.ours.is_empty() { &[] } else { &divergence.theirs[..] };
        for &line in divergence.suspects.iter().chain(shown.iter().map(|(line, _)| line)) {
            if let Some(calls) = trace.origin_of_output(&divergence.text, line, is_quad) {
                makers.push((
                    calls,
                    format!("this line wrote line {line} of {}", divergence.text.name()),
                ));
            }
        }
    }
    makers
}

/// Where the compiler stopped on a valid program, when nothing else could be learnt of it.
pub fn places_of_ending(trace: &Trace, kind: FindingKind, said: &str) -> Vec<Whereabouts> {
    let mut locator = Locator { trace, places: Vec::new() };
    let ending = locator.add_ending(kind, said);
    if kind == FindingKind::Rejects {
        locator.add_returns(&ending);
    }
    locator.add_callers(&ending);
    locator.places
}

impl<'a> Locator<'a> {
    /// Adds where the compiler refused the program, crashed or hung. Returns the calls open there.
    fn add_ending(&mut self, kind: FindingKind, said: &str) -> Vec<&'a CodeLine> {
        let mut calls = self.trace.ending();
        let seen = match kind {
            FindingKind::Crashes => "it crashed here",
            FindingKind::Hangs => "it was still in this loop",
            FindingKind::Rejects => {
                calls = self.trace.origin_of_message(said).unwrap_or(calls);
                // A parser refuses through helpers such as `expect` and `error`, whose caller tells more.
                let helpers = calls.iter().position(|call| !self.trace.is_helper(call));
                calls.drain(..helpers.unwrap_or(0));
                "the refusal came from this line"
            }
            _ => return Vec::new(),
        };
        self.add_if_elsewhere(calls.first().copied(), seen);
        self.add_if_elsewhere(self.trace.origin_of_none(said), "this call had returned `None`");
        calls
    }

    /// A function that stops too early has just returned when the parser refuses.
    fn add_returns(&mut self, calls: &[&CodeLine]) {
        if !calls.is_empty() {
            for line in self.trace.last_returned(calls).into_iter().take(2).rev() {
                self.add_if_elsewhere(Some(line), "it had just returned from here");
            }
        }
    }

    /// The callers of the innermost call, as far as there is room.
    fn add_callers(&mut self, calls: &[&CodeLine]) {
        const MOST_CALLERS: usize = 2;
        for &call in calls.iter().skip(1).take(MOST_CALLERS) {
            if call.function != "<module>" {
                self.add_if_elsewhere(Some(call), "this call was in progress");
            }
        }
    }

    /// A second line of one function would tell little.
    fn is_elsewhere(&self, line: &CodeLine) -> bool {
        self.places.iter().all(|place| place.line.function != line.function)
    }

    fn add_if_elsewhere(&mut self, line: Option<&CodeLine>, seen: &str) {
        if let Some(line) = line
            && let Some(source) = self.trace.sources.get(&line.path)
            && (1..=source.line_count()).contains(&line.line)
            && self.is_elsewhere(line)
            && self.places.len() < MOST_PLACES
        {
            let source = Arc::clone(source);
            self.places.push(Whereabouts { line: line.clone(), source, seen: seen.to_owned() });
        }
    }

    /// The first line in each function, if they are few lines or lie in few functions.
    fn add_few<'b>(&mut self, lines: impl Iterator<Item = &'b CodeLine>, seen: &str) {
        let mut lines: Vec<&CodeLine> = lines.filter(|line| !self.trace.is_helper(line)).collect();
        let is_few = lines.len() <= MOST_OWN_LINES;
        lines.dedup_by_key(|line| &line.function);
        if is_few || lines.len() <= MOST_OWN_FUNCTIONS {
            for line in lines {
                self.add_if_elsewhere(Some(line), seen);
            }
        }
    }
}
