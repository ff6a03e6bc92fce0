//! What the page tells a newcomer: a summary of the language, and the explanation of a message.

use std::sync::LazyLock;

use regex::Regex;

use super::Result;
use super::protocol::{Explanation, Summary};
use crate::diagnostics::manual;
use crate::header::Phrase;
use crate::language::Dialect;
use crate::syntax::grammar::Grammar;

const CONSTRUCTS: &[(Phrase, &str)] = &[
    (Phrase::Program, "A program"),
    (Phrase::Declare, "Variables, all integers"),
    (Phrase::Assign, "Assignment"),
    (Phrase::Input, "Read a number"),
    (Phrase::Print, "Print a number"),
    (Phrase::IfElse, "A choice"),
    (Phrase::While, "A loop"),
    (Phrase::Do, "A loop that tests last"),
    (Phrase::Arm, "An arm"),
    (Phrase::Switchcase, "The first arm that holds"),
    (Phrase::Forcase, "The same, again and again"),
    (Phrase::Incase, "Each arm that holds, until none does"),
    (Phrase::Brackets, "Brackets in a condition"),
    (Phrase::Function, "A function"),
    (Phrase::Procedure, "A procedure"),
    (Phrase::InArgument, "An argument by value"),
    (Phrase::InoutArgument, "An argument by reference"),
    (Phrase::Call, "A call"),
    (Phrase::Return, "A function's result"),
    (Phrase::Result, "A function's result"),
    (Phrase::Comment, "A comment"),
];

/// What a help says of the command line, and what does the same in the page.
const REWORDINGS: &[(&str, &str)] = &[
    (r"use `--std (\d+)`", "choose the edition of $1 in the menu of languages"),
    (r"`--std (\d+)`", "the strict edition of $1"),
    (r"pass `--lang (\S+)`.*", "choose $1 in the menu of languages"),
    (r"`cimple grammar`", "the Grammar tab"),
    (r", or raise `--max-steps`", ""),
    (r"`--std`", "a strict edition"),
    (r"\[([^\]]*)\]\([^)]*\.md[^)]*\)", "$1"),
];

pub fn in_the_pages_terms(help: &str) -> String {
    static PATTERNS: LazyLock<Vec<Regex>> = LazyLock::new(|| {
        REWORDINGS
            .iter()
            .map(|(pattern, _)| Regex::new(pattern).expect("a valid pattern"))
            .collect()
    });
    let mut help = help.to_owned();
    // Few helps need it, and the patterns take a moment to compile.
    if help.contains("`--") || help.contains("`cimple ") || help.contains("](") {
        for (pattern, (_, replacement)) in PATTERNS.iter().zip(REWORDINGS) {
            help = pattern.replace_all(&help, *replacement).into_owned();
        }
    }
    help
}

pub fn explain(code: &str) -> Result<Explanation> {
    let (_, section) =
        manual::sections().find(|(name, _)| *name == code).ok_or("There is no such code.")?;
    let mut parts = section[code.len()..].split("```");
    let words: Vec<&str> = parts.next().unwrap_or("").split_whitespace().collect();
    let text = in_the_pages_terms(&words.join(" "));
    // A long example is shortened with a notation that only the manual explains.
    let example = parts.next().and_then(|block| block.split_once('\n')).map(|(_, example)| example);
    Ok(Explanation {
        text, example: example.filter(|text| !text.contains('«')).map(str::to_owned)
    })
}

pub fn summarize(dialect: Dialect) -> Summary {
    let language = dialect.language;
    let edition = dialect.edition.or(language.editions().last());
    let mut constructs = Vec::new();
    for &(phrase, name) in CONSTRUCTS {
        if let Some(form) = edition.and_then(|edition| edition.phrase(phrase)) {
            constructs.push((name.to_owned(), form.replace("[[", "").replace("]]", "")));
        }
    }
    let keywords = Grammar::of(language).lexer.keywords().map(str::to_owned).collect();
    Summary { language: language.to_string(), constructs, keywords }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_help_or_explanation_names_a_flag() {
        for (code, section) in manual::sections() {
            let helps = section.lines().filter_map(|line| Some(line.split_once("; help: ")?.1));
            let mut texts: Vec<String> = helps.map(in_the_pages_terms).collect();
            texts.push(explain(code).unwrap().text);
            for text in texts {
                assert!(!text.contains("`--") && !text.contains("`cimple "), "{code}: {text}");
            }
        }
    }
}
