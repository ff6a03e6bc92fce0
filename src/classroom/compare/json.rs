//! The result of a comparison, for a program to read.

use serde_json::{Map, Value, json};

use super::conclusion::Doubt;
use super::coverage::FeatureResult;
use super::examiner::Examiner;
use super::finding::{Finding, Phase};
use super::locate::Whereabouts;

pub fn write(examiner: &Examiner, doubt: Option<&Doubt>) -> String {
    let mut phases = Map::new();
    for (phase, tally) in &examiner.tallies {
        let counts =
            json!({ "tried": tally.tried, "invalid": tally.invalid, "skipped": tally.skipped });
        phases.insert(phase.to_string(), counts);
    }
    let editions: Vec<String> = examiner.oracle.editions.iter().map(ToString::to_string).collect();
    text(&json!({
        "language": examiner.oracle.language.to_string(),
        "edition": examiner.learnt.style.edition.to_string(),
        "editions": editions,
        "conclusive": doubt.is_none(),
        "reason": doubt.map(|doubt| &doubt.reason),
        "untried": examiner.untried,
        "phases": phases,
        "features": features(examiner),
        "findings": examiner.findings.iter().map(finding).collect::<Vec<_>>(),
    }))
}

/// For a compiler of which nothing could be learnt.
pub fn write_doubt(doubt: &Doubt) -> String {
    let skipped = json!({ "tried": 0, "invalid": 0, "skipped": doubt.reason });
    let phases: Map<String, Value> =
        Phase::ALL.iter().map(|phase| (phase.to_string(), skipped.clone())).collect();
    text(&json!({
        "edition": null, "editions": [], "conclusive": false, "reason": doubt.reason,
        "language": null, "untried": 0, "phases": phases, "features": [],
        "findings": doubt.finding.iter().map(finding).collect::<Vec<_>>(),
    }))
}

fn features(examiner: &Examiner) -> Vec<Value> {
    let mut cells = Vec::new();
    for row in examiner.feature_table() {
        for (phase, result) in Phase::ALL.into_iter().zip(row.results) {
            let (word, finding, why) = match result {
                FeatureResult::Passed => ("passed", None, None),
                FeatureResult::Failed(number) => ("failed", number, None),
                FeatureResult::Untried(obstacle) => ("untried", None, Some(obstacle.to_string())),
            };
            cells.push(json!({
                "name": row.name, "phase": phase.to_string(), "result": word,
                "finding": finding, "why": why,
            }));
        }
    }
    cells
}

fn finding(Finding { title, case, failure, count, twin, places, .. }: &Finding) -> Value {
    let run = failure.run.as_ref();
    let mut said = failure.said.clone();
    if let Some(site) = failure.site.as_ref().filter(|_| !Phase::OUTPUTS.contains(&failure.phase)) {
        said = format!("{said} ({site})").trim_start().to_owned();
    }
    let lines = failure.divergence.iter().flat_map(|divergence| &divergence.theirs);
    json!({
        "phase": failure.phase.to_string(),
        "kind": failure.kind.to_string(),
        "title": title,
        "program": case.text(),
        "valid": case.is_valid,
        "cases": count,
        "input": run.map_or(&[][..], |run| &run.input),
        "expected": run.map_or(&[][..], |run| &run.expected),
        "got": run.map_or(&[][..], |run| &run.got),
        "said": said,
        "passes": twin.clone().or_else(|| case.original()),
        "where": places.iter().map(place).collect::<Vec<_>>(),
        "lines": lines.map(|(number, text)| json!({ "line": number, "text": text })).collect::<Vec<_>>(),
    })
}

fn place(Whereabouts { line, source, seen }: &Whereabouts) -> Value {
    json!({ "file": source.name(), "line": line.line, "function": line.function, "seen": seen })
}

fn text(value: &Value) -> String {
    format!("{value:#}\n")
}
