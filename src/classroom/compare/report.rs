//! The result of a comparison, for a person to read.

use super::compiler::{Delivery, Input, PathForm};
use super::conclusion::Doubt;
use super::coverage::FeatureResult;
use super::divergence::Divergence;
use super::examiner::{Examiner, Tally};
use super::finding::{Finding, FindingKind, Origin, Phase, WrongRun};
use super::learn::has_other_extension;
use super::locate::Whereabouts;
use crate::diagnostics::{Code, Diagnostic, MessageFormat, counted};
use crate::language::Language;
use crate::source::Source;
use crate::source::escape::for_terminal;

/// A program that could not be shrunk is shown only this far.
const MOST_LINES: usize = 40;

pub fn write(examiner: &Examiner, doubt: Option<&Doubt>) -> String {
    let mut text = what_was_learnt(examiner) + "\n";
    text += &feature_table(examiner);
    text += &(table(examiner) + "\n");
    for (number, finding) in (1..).zip(&examiner.findings) {
        let Finding { title, failure, .. } = finding;
        text += &clipped(&format!("{number:3}  {:7}{:14}{title}", failure.phase, failure.kind));
        text += "\n";
    }
    let in_full = examiner.options.most_in_full.unwrap_or(usize::MAX);
    for (number, finding) in (1..).zip(&examiner.findings).take(in_full) {
        text += &format!("\n{number}. {}", details(finding, examiner));
    }
    if examiner.findings.len() > in_full {
        text += &format!(
            "\nThese are the first {in_full} of {}. `--all` shows the others too.\n",
            examiner.findings.len()
        );
    }
    if !examiner.findings.is_empty() {
        text += "\n";
    }
    text + &closing_words(examiner, doubt)
}

pub fn write_doubt(doubt: &Doubt, format: MessageFormat) -> String {
    let mut text = format!("The comparison is inconclusive: {}.\n", clipped(&doubt.reason));
    if let Some((program, said)) = &doubt.example {
        text += &format!("\n{}\n{}\n", numbered(program), what_it_said(said));
    }
    for place in &doubt.places {
        text += &format!("{}\n", excerpt(place, format));
    }
    text + &doubt.advice + "\n"
}

fn what_was_learnt(examiner: &Examiner) -> String {
    let learnt = &examiner.learnt;
    let mut text = format!("Your compiler reads {}", examiner.oracle.name());
    if examiner.options.gives_verdicts {
        return text + ".\n";
    }
    text +=
        &format!(", and {}.", how_it_takes_the_file(&learnt.delivery, examiner.oracle.language));
    let mut text = clipped(&text) + "\n";
    if let Some(probe) = learnt.successes.first() {
        text += &clipped(&format!("On success it {}.", learnt.success.describe(&probe.seen)));
        text += "\n";
    }
    text
}

fn how_it_takes_the_file(delivery: &Delivery, language: Language) -> String {
    match (&delivery.input, delivery.path) {
        (Input::Line(line), _) => {
            format!("reads `{}` from standard input", line.replace("{}", "FILE"))
        }
        (Input::Program, _) => "reads the program from standard input".to_owned(),
        _ if !delivery.names.is_empty() && !has_other_extension(delivery, language) => {
            format!("opens {}", delivery.names.join(", "))
        }
        (_, PathForm::Relative) => "takes the file as an argument".to_owned(),
        (_, PathForm::Absolute) => "takes the file's absolute path as an argument".to_owned(),
        (_, PathForm::Stem) => {
            "takes the file's name, without its extension, as an argument".to_owned()
        }
    }
}

/// A phase that is not tested at all has no column, since the next table says why.
fn feature_table(examiner: &Examiner) -> String {
    let rows = examiner.feature_table();
    if rows.is_empty() {
        return String::new();
    }
    let mut text = String::new();
    for phase in Phase::ALL.into_iter().filter(|&phase| examiner.tests(phase)) {
        text += &format!("{phase:8}");
    }
    text += "Feature\n";
    // A letter stands for each reason.
    let letter = |index: usize| ('a'..='z').nth(index).unwrap_or('?');
    let mut obstacles = Vec::new();
    for row in rows {
        let cells = Phase::ALL.into_iter().zip(row.results);
        for (_, result) in cells.filter(|&(phase, _)| examiner.tests(phase)) {
            let cell = match result {
                FeatureResult::Passed => "ok".to_owned(),
                FeatureResult::Failed(Some(number)) => format!("FAIL {number}"),
                FeatureResult::Failed(None) => "FAIL".to_owned(),
                FeatureResult::Untried(obstacle) => {
                    let known = obstacles.iter().position(|known| *known == obstacle);
                    let index = known.unwrap_or(obstacles.len());
                    obstacles.extend(known.is_none().then_some(obstacle));
                    format!("-{}", letter(index))
                }
            };
            text += &format!("{cell:8}");
        }
        text += &(clipped(row.name) + "\n");
    }
    for (index, obstacle) in obstacles.iter().enumerate() {
        text += &(clipped(&format!("-{}  Untried: {obstacle}.", letter(index))) + "\n");
    }
    text + "\n"
}

fn table(examiner: &Examiner) -> String {
    let mut text = "Phase   Programs  Findings\n".to_owned();
    for (&phase, Tally { tried, skipped, unreadable, .. }) in &examiner.tallies {
        let count =
            examiner.findings.iter().filter(|finding| finding.failure.phase == phase).count();
        let row = match (skipped, unreadable) {
            (Some(reason), _) => format!("{phase:7} {:>8}  {reason}", "-"),
            (None, Some(reason)) => {
                format!("{phase:7} {tried:8}  {count:8}  (some were left out: {reason})")
            }
            (None, None) => format!("{phase:7} {tried:8}  {count:8}"),
        };
        text += &(clipped(&row) + "\n");
    }
    text
}

fn closing_words(examiner: &Examiner, doubt: Option<&Doubt>) -> String {
    let [syntax, names] = [Phase::Syntax, Phase::Names].map(|phase| &examiner.tallies[&phase]);
    let invalid = syntax.invalid + names.invalid;
    let valid = examiner.accepted.len().max(syntax.tried - syntax.invalid);
    let mut text = format!("Tried {}", counted(valid + invalid, "program"));
    if examiner.options.files.is_empty() {
        text += &format!(", from seed {}", examiner.options.seed);
    }
    text += &format!(": {valid} valid and {invalid} invalid.\n");
    if examiner.left_out > 0 {
        text += &format!(
            "Left out {}, on which either verdict is fair.\n",
            counted(examiner.left_out, "file")
        );
    }
    if examiner.unlisted > 0 {
        text += &format!(
            "It also accepts a mistake in {}.\n",
            counted(examiner.unlisted, "more construct")
        );
    }
    if let Some(doubt) = doubt {
        return text + &write_doubt(doubt, examiner.options.format);
    }
    if examiner.untried > 0 {
        text += &format!(
            "There was no time for {} more random ones; a larger `--budget` tries them.\n",
            examiner.untried
        );
    }
    if examiner.findings.is_empty() {
        text += "No disagreements on those that were tried.\n";
    } else if !examiner.avoided().is_empty() {
        text +=
            "Later programs left out the features that had failed. Mend these, and run it again.\n";
    }
    text
}

fn deed(finding: &Finding) -> String {
    let program = if finding.case.is_valid { "a valid program" } else { "an invalid program" };
    let output = match finding.failure.phase {
        Phase::Syntax | Phase::Names => "",
        Phase::Quads => "quads that",
        Phase::C => "C that",
        Phase::Assembly => "assembly that",
    };
    let plural = finding.failure.phase == Phase::Quads;
    let (s, es) = if plural { ("", "") } else { ("s", "es") };
    match finding.failure.kind {
        FindingKind::Accepts => format!("accepts {program}"),
        FindingKind::Rejects => format!("rejects {program}"),
        FindingKind::Crashes => format!("crashes on {program}"),
        FindingKind::Hangs if output.is_empty() => format!("hangs on {program}"),
        FindingKind::Hangs => format!("writes {output} never end{s}"),
        FindingKind::Malformed => format!("writes {output} cannot be run"),
        FindingKind::WrongResult => format!("writes {output} print{s} the wrong result"),
        FindingKind::Faults => format!("writes {output} do{es} not run to the end"),
    }
}

fn details(finding: &Finding, examiner: &Examiner) -> String {
    let Finding { title, case, failure, count, origin, .. } = finding;
    let mut about = title.clone();
    if *count > 1 {
        about += &format!("; {count} cases");
    }
    if let Origin::File(name) = origin {
        about += &format!("; shrunk from {name}");
    }
    let mut text = clipped(&format!("Your compiler {} ({about}):", deed(finding)));
    text += &format!("\n\n{}\n", numbered(&case.text()));

    if let Some(WrongRun { input, expected, got }) = &failure.run {
        if !input.is_empty() {
            text += &format!("   Input:    {}\n", numbers(input));
        }
        text += &format!("   Expected: {}\n   Got:      {}\n", numbers(expected), numbers(got));
    }
    if Phase::OUTPUTS.contains(&failure.phase) {
        for line in failure.said.lines() {
            text += &format!("   Problem:  {}\n", clipped(line));
        }
    } else {
        if let Some(site) = &failure.site {
            text += &format!("   Crash: {}\n", clipped(site));
        }
        text += &what_it_said(&failure.said);
    }
    if let Some(note) = &failure.note {
        text += &format!("   {note}\n");
    }
    if let Some((reason, _)) = &failure.unread_quads {
        text += &format!("   The cause may be in its quads: we {}\n", clipped(reason));
    }
    if let Some(divergence) = &failure.divergence {
        text += &format!("\n{}", side_by_side(divergence));
    }
    if let Some(twin) = &finding.twin {
        text += &change(&case.text(), twin);
    }
    for place in &finding.places {
        text += &format!("\n{}", excerpt(place, examiner.options.format));
    }
    let source = Source::new("example", case.text());
    if let Some(error) = examiner.oracle.first_error(&source) {
        let format = match examiner.options.format {
            MessageFormat::Json => MessageFormat::Short,
            other => other,
        };
        text += "\n";
        for line in error.render(&source, format).trim_end().lines() {
            text += &format!("   {line}\n");
        }
    }
    text
}

fn what_it_said(said: &str) -> String {
    match said {
        "" => "   It printed nothing.\n".to_owned(),
        _ => format!("   It said: {}\n", clipped(said)),
    }
}

fn numbered(program: &str) -> String {
    let lines: Vec<&str> = program.trim_end().lines().collect();
    let mut text = String::new();
    for (number, line) in (1..).zip(&lines).take(MOST_LINES) {
        text += format!("   {number:2} | {}", clipped(&line.replace('\t', "    "))).trim_end();
        text += "\n";
    }
    if lines.len() > MOST_LINES {
        text += "      | ...\n";
    }
    text
}

fn numbers(values: &[i32]) -> String {
    let words: Vec<String> = values.iter().map(i32::to_string).collect();
    if values.is_empty() { "nothing".to_owned() } else { clipped(&words.join(" ")) }
}

/// The lines in which the program differs from one that passes.
fn change(program: &str, twin: &str) -> String {
    let mut text = "\n   It passes with this change:\n".to_owned();
    for (sign, one, other) in [('-', program, twin), ('+', twin, program)] {
        let own = one.lines().filter(|line| other.lines().all(|known| known != *line));
        for line in own.take(MOST_LINES) {
            text += &format!("    {sign} {}\n", clipped(line.trim()));
        }
    }
    text
}

fn excerpt(Whereabouts { line, source, seen }: &Whereabouts, format: MessageFormat) -> String {
    let mut span = source.line_span(line.line);
    let written = source.line(line.line);
    span.start += (written.len() - written.trim_start().len()) as u32;
    span.end = span.start + written.trim().len() as u32;
    let label = match &*line.function {
        "<module>" => seen.clone(),
        function => format!("in `{function}`: {seen}"),
    };
    // Only its excerpt is shown, so its code and its message play no part.
    Diagnostic::new(Code::UnexpectedToken, span, "")
        .label(for_terminal(&label))
        .snippet(source, format)
}

fn side_by_side(Divergence { text, theirs, ours, source_line, .. }: &Divergence) -> String {
    let mut left = vec![format!("Yours, in {}", clipped(text.name()))];
    left.extend(theirs.iter().map(|(number, line)| format!("{number:4}  {}", clipped(line))));
    let mut right = Vec::new();
    if !ours.is_empty() {
        right.push(source_line.map_or("Ours".to_owned(), |line| format!("Ours, for line {line}")));
        right.extend(ours.iter().map(|line| format!("  {line}")));
    }
    let width = left.iter().map(|line| line.chars().count()).max().unwrap_or(0) + 4;
    let mut text = String::new();
    for row in 0..left.len().max(right.len()) {
        let cell = |column: &[String]| column.get(row).cloned().unwrap_or_default();
        text += format!("   {:width$}{}", cell(&left), cell(&right)).trim_end();
        text += "\n";
    }
    text
}

fn clipped(line: &str) -> String {
    for_terminal(&line[..line.floor_char_boundary(320)].replace('\t', " "))
}
