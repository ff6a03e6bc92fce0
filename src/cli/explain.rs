//! `explain`: a code's section of the manual.

use std::io::{self, Write};

use cimple::unstable::manual_sections;

use super::{CliResult, Failure, files};

pub fn explain(wanted: &str) -> CliResult {
    // A code may be pasted from a message, as in `error[missing-dot]`.
    let code =
        wanted.rsplit('[').next().unwrap_or(wanted).trim_end_matches([']', ':']).to_lowercase();
    let sections: Vec<(&str, &str)> = manual_sections().collect();
    if let Some((_, section)) = sections.iter().find(|(name, _)| *name == code) {
        return io::stdout()
            .write_all(as_plain_text(section).as_bytes())
            .map_err(files::stdout_failure);
    }
    let names = sections.iter().map(|(name, _)| *name);
    let nearest =
        names.min_by_key(|name| (!name.contains(&code), strsim::osa_distance(name, &code)));
    Err(Failure::Trouble(format!(
        "there is no code `{wanted}`; did you mean `{}`? A message has its code in brackets",
        nearest.unwrap_or("")
    )))
}

/// Indents the examples, in place of Markdown's fences round them.
fn as_plain_text(markdown: &str) -> String {
    let mut text = String::new();
    let mut is_example = false;
    for line in markdown.trim_end().lines() {
        if line.starts_with("```") {
            is_example = !is_example;
            if is_example && !text.ends_with("\n\n") {
                text += "\n";
            }
        } else {
            text += if is_example { "    " } else { "" };
            text += line;
            text += "\n";
        }
    }
    text
}
