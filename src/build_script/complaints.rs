//! Turns LALRPOP's complaint about a grammar into what its author needs first.

use std::fs;
use std::path::Path;

const MOST_CONFLICTS_LISTED: usize = 5;

pub fn explain(grammar: &str, text: &str, complaint: &str, report: &Path) -> String {
    if complaint.contains("panicked at") {
        return explain_crash(grammar, text, complaint);
    }
    let conflicts = conflicts(&fs::read_to_string(report).unwrap_or_default());
    if conflicts.is_empty() {
        return complaint.to_owned();
    }
    let mut message = format!("{grammar} has a conflict: the parser could not choose.\n");
    for conflict in conflicts.iter().take(MOST_CONFLICTS_LISTED) {
        message += &format!("  {conflict}\n");
    }
    if conflicts.len() > MOST_CONFLICTS_LISTED {
        message += &format!("  and {} more\n", conflicts.len() - MOST_CONFLICTS_LISTED);
    }
    // LALRPOP explains a conflict again for every state and lookahead that has it.
    let heading = format!("\n{grammar}:");
    let first = complaint.trim_start().split(&heading).next().unwrap_or(complaint);
    format!(
        "{message}\n{}\n\nLALRPOP stops at the first state with a conflict, so there may be more. Its report is {}",
        first.trim(),
        report.display()
    )
}

/// Each distinct choice in the report, which gives a conflict a heading and a line for each side.
fn conflicts(report: &str) -> Vec<String> {
    let lines: Vec<&str> = report.lines().collect();
    let mut conflicts = Vec::new();
    for window in lines.windows(3) {
        if window[0].trim_end().ends_with("/reduce conflict") {
            let conflict = format!("{}, or {}?", describe(window[1]), describe(window[2]));
            if !conflicts.contains(&conflict) {
                conflicts.push(conflict);
            }
        }
    }
    conflicts
}

fn describe(choice: &str) -> String {
    let choice = choice.split_whitespace().collect::<Vec<_>>().join(" ");
    match choice.strip_prefix("reduction ") {
        Some(rule) => format!("reduce `{rule}`"),
        None => choice.split(" shift and goto").next().unwrap_or(&choice).to_owned(),
    }
}

fn explain_crash(grammar: &str, text: &str, complaint: &str) -> String {
    match name_given_twice(text) {
        Some((line, name)) => format!(
            "{grammar}:{line}: the `match` block defines the token {name} twice.\n\
             Give one pattern all its spellings, as in `r\"<>|!=\" => \"<>\"`, and remove the other entry."
        ),
        None => format!(
            "{grammar}: LALRPOP has crashed on this grammar. Take back your latest edit, and try \
             it in smaller steps. It said:\n{complaint}"
        ),
    }
}

/// A token that `=>` names in the `match` block and that another entry names too, with its line.
fn name_given_twice(text: &str) -> Option<(usize, &str)> {
    let lines = text.lines().zip(1..).skip_while(|(line, _)| !line.starts_with("match"));
    let mut names = Vec::new();
    let mut renamed = Vec::new();
    for (line, number) in lines.take_while(|(line, _)| line.trim_end() != "}") {
        let words: Vec<&str> = line.split_whitespace().take_while(|word| *word != "//").collect();
        for (index, word) in words.iter().enumerate() {
            let name = word.strip_suffix(',').unwrap_or(word);
            if words.get(index + 1) == Some(&"=>") || matches!(name, "=>" | "{" | "}") {
                continue;
            }
            names.push(name);
            if index > 0 && words[index - 1] == "=>" {
                renamed.push((number, name));
            }
        }
    }
    let is_repeated = |name: &str| names.iter().filter(|&&other| other == name).count() > 1;
    renamed.into_iter().rfind(|&(_, name)| is_repeated(name))
}
