//! Points at the lines of a student's Python compiler that have to do with each finding.
//! Each place comes with what was seen there, and never with a guess at the cause.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::examiner::Examiner;
use super::finding::{self, Finding, FindingKind, Phase};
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
        if !Phase::OUTPUTS.contains(&failure.phase) {
            locator.add_ending(failure.kind, &failure.said);
        }

        // Each suspect line of the output, with the calls that made it.
        let mut makers = Vec::new();
        if let Some(divergence) = &failure.divergence {
            // With nothing of ours beside them, the other lines are shown only as context.
            let shown = if divergence.ours.is_empty() { &[] } else { &divergence.theirs[..] };
            let shown = shown.iter().map(|(line, _)| line);
            for &line in divergence.suspects.iter().chain(shown) {
                let calls =
                    trace.origin_of_output(&divergence.text, line, failure.phase == Phase::Quads);
                let seen = format!("this line wrote line {line} of {}", divergence.text.name());
                makers.extend(calls.map(|calls| (calls, seen)));
            }
        }
        if let Some((calls, seen)) = makers.first() {
            locator.add_if_elsewhere(calls.first().copied(), seen);
        }

        let twin = finding.twin.clone().or_else(|| finding.case.original());
        let twins_lines = twin.and_then(|text| self.trace(&text)).map(|trace| trace.lines());
        let lines = trace.lines();
        let is_own =
            |line: &&CodeLine| twins_lines.as_ref().is_none_or(|others| !others.contains(line));
        let own_lines = finding.own_lines.iter().filter(is_own);
        locator.add_few(own_lines, "the programs that pass did not run this line");
        if let Some(others) = &twins_lines {
            locator.add_few(
                lines.difference(others),
                "this line ran, but not for the changed program",
            );
            locator
                .add_few(others.difference(&lines), "this line ran only for the changed program");
        }
        if let Some((calls, seen)) = makers.first() {
            locator.add_calls(calls, seen);
        }
        for (calls, seen) in &makers {
            locator.add_if_elsewhere(calls.first().copied(), seen);
        }
        locator.places
    }
}

/// Where the compiler stopped on a valid program, when nothing else could be learnt of it.
pub fn places_of_ending(trace: &Trace, kind: FindingKind, said: &str) -> Vec<Whereabouts> {
    let mut locator = Locator { trace, places: Vec::new() };
    locator.add_ending(kind, said);
    locator.places
}

impl Locator<'_> {
    /// Where the compiler refused the program, crashed or hung.
    fn add_ending(&mut self, kind: FindingKind, said: &str) {
        let ending = self.trace.ending();
        match kind {
            FindingKind::Rejects => {
                self.add_refusal(&self.trace.origin_of_message(said).unwrap_or(ending));
            }
            FindingKind::Crashes => self.add_calls(&ending, "it crashed here"),
            FindingKind::Hangs => self.add_calls(&ending, "it was still in this loop"),
            _ => {}
        }
    }

    fn add(&mut self, line: &CodeLine, seen: &str) {
        let is_new = self.places.iter().all(|place| place.line != *line);
        if let Some(source) = self.trace.sources.get(&line.path)
            && (1..=source.line_count()).contains(&line.line)
            && is_new
            && self.places.len() < MOST_PLACES
        {
            let source = Arc::clone(source);
            self.places.push(Whereabouts { line: line.clone(), source, seen: seen.to_owned() });
        }
    }

    /// A second line of one function would tell little.
    fn add_if_elsewhere(&mut self, line: Option<&CodeLine>, seen: &str) {
        if let Some(line) = line
            && self.places.iter().all(|place| place.line.function != line.function)
        {
            self.add(line, seen);
        }
    }

    /// The innermost call and, if that is in a helper, its caller.
    fn add_calls(&mut self, calls: &[&CodeLine], seen: &str) {
        let Some(innermost) = calls.first() else { return };
        self.add(innermost, seen);
        if self.trace.is_helper(innermost) {
            let caller = calls.iter().find(|call| call.function != innermost.function);
            self.add_if_elsewhere(caller.copied(), "it was called from here");
        }
    }

    /// A parser refuses through helpers such as `expect` and `error`, whose caller tells more.
    fn add_refusal(&mut self, calls: &[&CodeLine]) {
        let first_own = calls.iter().position(|call| !self.trace.is_helper(call));
        let Some(own) = calls.get(first_own.unwrap_or(0)..).filter(|own| !own.is_empty()) else {
            return;
        };
        self.add(own[0], "the refusal came from this line");
        let returned = self.trace.last_returned(own);
        for line in returned.into_iter().take(2).rev() {
            self.add_if_elsewhere(Some(line), "it had just returned from here");
        }
    }

    /// The first line in each function, if they are few lines or lie in few functions.
    fn add_few<'a>(&mut self, lines: impl Iterator<Item = &'a CodeLine>, seen: &str) {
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
