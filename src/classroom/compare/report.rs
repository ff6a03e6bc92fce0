//! The wording of a comparison's result.

use super::case::Case;
use super::oracle::Oracle;
use super::{Finding, MOST_SHRUNK, Trial, Verdict};
use crate::diagnostics::{MessageFormat, counted};
use crate::source::Source;
use crate::source::escape::for_terminal;

/// A program that could not be shrunk is shown only this far.
const MOST_LINES: usize = 25;

pub struct Totals<'a> {
    pub trials: &'a [Trial],
    pub planned: usize,
    pub skipped_files: usize,
    pub seed: Option<u64>,
}

pub fn findings(
    findings: &[Finding],
    oracle: &Oracle,
    totals: Totals,
    format: MessageFormat,
) -> String {
    let mut text = String::new();
    for (number, finding) in (1..).zip(findings).take(MOST_SHRUNK) {
        text += &format!("{number}. {}\n", describe(finding, oracle, format));
    }
    if findings.len() > MOST_SHRUNK {
        text += &format!(
            "There are {} more. Mend these, and run again.\n\n",
            findings.len() - MOST_SHRUNK
        );
    }

    let Totals { trials, planned, skipped_files, seed } = totals;
    let valid = trials.iter().filter(|trial| trial.case.is_valid).count();
    let more = if seed.is_some() { " Another `--seed` tries others." } else { "" };
    let seed = seed.map_or(String::new(), |seed| format!(", from seed {seed}"));
    text += &format!(
        "Tried {} of {}{seed}: {valid} valid, {} with a syntax error.\n",
        counted(trials.len(), "program"),
        oracle.name(),
        trials.len() - valid
    );
    if planned > trials.len() {
        text += &format!(
            "Time ran out with {} untried; `--budget` gives more.\n",
            planned - trials.len()
        );
    }
    if skipped_files > 0 {
        text += &format!(
            "Left out {}, on which either verdict is fair: they have only semantic errors, or mix the editions.\n",
            counted(skipped_files, "file")
        );
    }
    let wrong: usize = findings.iter().map(|finding| finding.count).sum();
    text + &match wrong {
        0 => {
            format!("No disagreements on those that were tried.{more}\n")
        }
        _ => format!("Your compiler got {wrong} wrong, in {}.\n", counted(findings.len(), "way")),
    }
}

fn describe(
    Finding { example, count }: &Finding,
    oracle: &Oracle,
    format: MessageFormat,
) -> String {
    let Trial { case, verdict, output } = example;
    let deed = match verdict {
        Verdict::Accepted => "accepts",
        Verdict::Rejected => "rejects",
        Verdict::Crashed => "crashes on",
        Verdict::Hung => "hangs on",
    };
    let kind = kind(case);
    let from = case
        .file
        .as_ref()
        .map_or(String::new(), |file| format!(", shrunk from {}", for_terminal(file)));
    let mut text = format!("Your compiler {deed} {kind} ({}{from}):\n\n", counted(*count, "case"));

    let source = Source::new("example", case.text());
    let lines: Vec<&str> = source.text().trim_end().lines().collect();
    for (number, line) in (1..).zip(&lines).take(MOST_LINES) {
        text += &format!("   {number:2} | {}\n", clipped(&line.replace('\t', "    ")));
    }
    text += if lines.len() > MOST_LINES { "      | ...\n\n" } else { "\n" };
    if *verdict != Verdict::Accepted && !last_line(output).is_empty() {
        text += &format!("   It said: {}\n\n", clipped(last_line(output)));
    }
    if !case.is_valid {
        let ours = oracle.errors(&source).render(&source, format);
        text.extend(ours.trim_end().lines().map(|line| format!("   {line}\n")));
    }
    text.trim_end().to_owned() + "\n"
}

pub fn same_verdict(probes: &[Trial], oracle: &Oracle) -> String {
    let Some(Trial { case, verdict, output }) = probes.iter().find(|trial| !trial.is_right())
    else {
        return "Time ran out before the first run; `--budget` gives more.\n".to_owned();
    };
    let advice = match verdict {
        Verdict::Accepted => "accepted every program, even plain nonsense.\nIf it exits with status 0 after an error, tell its messages by their text, as in `--rejects '(?i)error'`.".to_owned(),
        Verdict::Rejected => format!(
            "rejected every program, even the plainest of {}.\nCheck that the command works on a file by hand, that `--std` names its edition, and that `--rejects` does not match what it prints on success.",
            oracle.name()
        ),
        Verdict::Crashed => "crashed on every program.\nCheck that the command works on a file by hand. It runs in an empty folder.".to_owned(),
        Verdict::Hung => "never finished, on any program.\nCheck that it takes the file from its arguments, or raise `--timeout`.".to_owned(),
    };
    let said = Some(last_line(output))
        .filter(|line| !line.is_empty())
        .map_or(String::new(), |line| format!("On {} it said: {}\n", kind(case), clipped(line)));
    format!("Your compiler gave the same verdict on everything: it {advice}\n{said}")
}

fn kind(case: &Case) -> &'static str {
    if case.is_valid { "a valid program" } else { "an invalid program" }
}

pub fn last_line(output: &str) -> &str {
    output.trim().lines().last().unwrap_or("").trim()
}

fn clipped(line: &str) -> String {
    for_terminal(&line[..line.floor_char_boundary(200)])
}
