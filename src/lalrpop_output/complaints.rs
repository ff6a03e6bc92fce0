//! Turns what LALRPOP says of a grammar that it refuses into what the author needs first.

use std::ops::Range;

/// LALRPOP starts each message with the file's name, and then the place.
const FILE: &str = "grammar.lalrpop:";

pub struct Complaint {
    /// Bytes of the grammar.
    pub place: Range<usize>,
    pub message: String,
    /// For a conflict, each choice that the parser cannot make.
    pub choices: Vec<String>,
    /// LALRPOP's example of the first conflict, or other help.
    pub details: String,
}

impl Complaint {
    fn new(place: Range<usize>, message: &str, details: &str) -> Self {
        Self {
            place,
            message: message.to_owned(),
            choices: Vec::new(),
            details: details.to_owned(),
        }
    }
}

pub fn explain(grammar: &str, said: &str, report: &str) -> Complaint {
    // LALRPOP explains a conflict again for every state and lookahead that has it.
    let first = said.split(&format!("\n{FILE}")).find(|part| !part.trim().is_empty()).unwrap_or("");
    let first = first.trim_start().trim_start_matches(FILE);
    let (place, words) = split_place(grammar, first).unwrap_or((0..0, first));
    let choices = choices(report);
    if !choices.is_empty() {
        let example = words.split_once('\n').map_or("", |(_, body)| body);
        // Its advice is for those who can use all of LALRPOP.
        let paragraphs = example.split("\n\n").map(|paragraph| paragraph.trim_matches('\n'));
        let is_useful = |paragraph: &&str| {
            !paragraph.trim().is_empty() && !paragraph.contains("LALRPOP")
                || paragraph.contains("#[inline]")
        };
        let example =
            with_plain_places(&paragraphs.filter(is_useful).collect::<Vec<_>>().join("\n\n"));
        let message = "the grammar has a conflict: the parser could not choose";
        return Complaint { choices, ..Complaint::new(place, message, &example) };
    }
    if let Some(message) = words.strip_prefix("error: ").and_then(|rest| rest.lines().next()) {
        let has_no_type = message.starts_with("cannot infer type");
        let help = if has_no_type {
            "give the rule a type, as in `E: () = ...` if it has no actions"
        } else {
            ""
        };
        return Complaint::new(place, message, help);
    }
    if said.contains("no public symbols") {
        return Complaint::new(
            0..0,
            "the grammar has no start symbol",
            "write `pub` before its rule",
        );
    }
    explain_crash(grammar)
}

/// Writes `line 7` for each place, since the file's name is only that of LALRPOP's copy.
fn with_plain_places(text: &str) -> String {
    let mut pieces = text.split(FILE);
    let mut plain = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let line = piece.split(':').next().unwrap_or("");
        let rest = piece.trim_start_matches(|c: char| matches!(c, '0'..='9' | ':' | ' ' | '\n'));
        plain += &format!("line {line}{rest}");
    }
    plain
}

/// Reads `LINE:COLUMN: LINE:COLUMN` from the start of a message. The columns count bytes.
fn split_place<'a>(grammar: &str, message: &'a str) -> Option<(Range<usize>, &'a str)> {
    let length = message.find(|c: char| !matches!(c, '0'..='9' | ':' | ' '))?;
    let numbers = message[..length].split([':', ' ']).filter_map(|digits| digits.parse().ok());
    let [first_line, first_column, last_line, last_column] = numbers.collect::<Vec<usize>>()[..]
    else {
        return None;
    };
    let offset = |line: usize, column: usize| {
        let earlier_lines = grammar.split_inclusive('\n').take(line.saturating_sub(1));
        grammar.floor_char_boundary(earlier_lines.map(str::len).sum::<usize>() + column)
    };
    let start = offset(first_line, first_column.saturating_sub(1));
    Some((start..offset(last_line, last_column).max(start), &message[length..]))
}

/// Each distinct choice in the report, which gives a conflict a heading and a line for each side.
fn choices(report: &str) -> Vec<String> {
    const MOST_LISTED: usize = 5;
    let lines: Vec<&str> = report.lines().collect();
    let mut choices = Vec::new();
    for window in lines.windows(3) {
        if window[0].trim_end().ends_with("/reduce conflict") && choices.len() < MOST_LISTED {
            let choice = format!("{}, or {}?", describe(window[1]), describe(window[2]));
            if !choices.contains(&choice) {
                choices.push(choice);
            }
        }
    }
    choices
}

fn describe(choice: &str) -> String {
    let choice = choice.split_whitespace().collect::<Vec<_>>().join(" ");
    match choice.strip_prefix("reduction ") {
        Some(rule) => format!("reduce `{rule}`"),
        None => choice.split(" shift and goto").next().unwrap_or(&choice).to_owned(),
    }
}

fn explain_crash(grammar: &str) -> Complaint {
    let Some((offset, name)) = name_given_twice(grammar) else {
        return Complaint::new(
            0..0,
            "LALRPOP cannot handle this grammar, and has stopped without saying why",
            "take back your latest edit, and try it in smaller steps",
        );
    };
    Complaint::new(
        offset..offset + name.len(),
        &format!("the `match` block defines the token {name} twice"),
        "give one pattern all its spellings, as in `r\"<>|!=\" => \"<>\"`, and remove the other entry",
    )
}

/// A token that `=>` names in the `match` block and that another entry names too, with its offset.
fn name_given_twice(grammar: &str) -> Option<(usize, &str)> {
    let lines = grammar.lines().skip_while(|line| !line.starts_with("match"));
    let mut names = Vec::new();
    let mut renamed = Vec::new();
    for line in lines.take_while(|line| line.trim_end() != "}") {
        let words: Vec<&str> = line.split_whitespace().take_while(|word| *word != "//").collect();
        for (index, word) in words.iter().enumerate() {
            let name = word.strip_suffix(',').unwrap_or(word);
            let is_before_arrow = words.get(index + 1).is_some_and(|next| next.starts_with("=>"));
            if is_before_arrow || name.starts_with("=>") || matches!(name, "{" | "}") {
                continue;
            }
            names.push(name);
            if index > 0 && words[index - 1].starts_with("=>") {
                renamed.push(name);
            }
        }
    }
    let is_repeated = |name: &&str| names.iter().filter(|&other| other == name).count() > 1;
    let name = renamed.into_iter().rfind(is_repeated)?;
    Some((name.as_ptr().addr() - grammar.as_ptr().addr(), name))
}
