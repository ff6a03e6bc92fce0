//! Shortens LALRPOP's complaint about a grammar to what its author needs first.

use std::fs;
use std::path::Path;

/// LALRPOP explains a conflict again for every state and lookahead that has it. This keeps the
/// first explanation, and lists each distinct pair of clashing rules once.
pub fn explain(grammar: &str, complaint: &str, report: &Path) -> String {
    let clashes = clashes(&fs::read_to_string(report).unwrap_or_default());
    if clashes.is_empty() {
        return complaint.to_owned();
    }
    let mut headings = complaint.match_indices(&format!("{grammar}:")).collect::<Vec<_>>();
    headings.retain(|&(at, _)| at == 0 || complaint[..at].ends_with('\n'));
    let first = &complaint[..headings.get(1).map_or(complaint.len(), |&(at, _)| at)];

    let mut text = format!("{grammar} has a conflict: the parser could not choose.\n");
    for clash in clashes.iter().take(MOST_LISTED) {
        text += &format!("  {clash}\n");
    }
    if clashes.len() > MOST_LISTED {
        text += &format!("  and {} more\n", clashes.len() - MOST_LISTED);
    }
    format!("{text}\n{}\n\nEvery state is listed in {}", first.trim(), report.display())
}

const MOST_LISTED: usize = 5;

fn clashes(report: &str) -> Vec<String> {
    let lines: Vec<String> =
        report.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let mut clashes = Vec::new();
    for window in lines.windows(3).filter(|window| window[0].ends_with("/reduce conflict")) {
        let [one, other] =
            [&window[1], &window[2]].map(|choice| match choice.strip_prefix("reduction ") {
                Some(rule) => format!("reduce `{rule}`"),
                None => choice.split(" shift and goto").next().unwrap_or(choice).to_owned(),
            });
        let clash = format!("{one}, or {other}?");
        if !clashes.contains(&clash) {
            clashes.push(clash);
        }
    }
    clashes
}
