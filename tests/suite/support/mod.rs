//! What the tests share.

pub mod command;
pub mod evaluator;
pub mod project;
pub mod runners;

use std::fs;
use std::path::{Path, PathBuf};

use cimple::{Dialect, Edition, Language, MessageFormat, Output, Source, SyntaxView};

pub const EDITIONS: [Edition; 3] = [Edition::Cimple2021, Edition::Cimple2022, Edition::Strange2015];

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read(path: &str) -> String {
    fs::read_to_string(in_project(path)).unwrap()
}

pub fn source(text: &str) -> Source {
    Source::decode("test", text).unwrap()
}

/// The Cimple and Strange files of a folder: name, language and text.
pub fn sources_in(folder: &str) -> Vec<(String, Language, String)> {
    let mut files = all_sources_in(folder);
    files.retain(|(_, language, _)| EDITIONS.iter().any(|edition| edition.language() == *language));
    files
}

/// Not only those of `EDITIONS`, which the evaluator and the generator know in full.
pub fn all_sources_in(folder: &str) -> Vec<(String, Language, String)> {
    let mut files = Vec::new();
    for entry in fs::read_dir(in_project(folder)).unwrap() {
        let name = format!("{folder}/{}", entry.unwrap().file_name().to_str().unwrap());
        if let Some(language) = Language::of_extension(name.rsplit('.').next().unwrap()) {
            files.push((name.clone(), language, read(&name)));
        }
    }
    assert!(!files.is_empty());
    files.sort_by(|one, other| one.0.cmp(&other.0));
    files
}

/// All that `check` says, in the short format.
pub fn said(text: &str, dialect: impl Into<Dialect>) -> String {
    let source = source(text);
    cimple::check(&source, dialect.into()).render(&source, MessageFormat::Short)
}

/// The codes in some messages, each with its severity, as in `error[too-deep]`.
pub fn codes(said: &str) -> Vec<&str> {
    said.lines()
        .filter_map(|line| line.split(": ").nth(1))
        .filter(|code| code.ends_with(']'))
        .collect()
}

pub fn parses(text: &str, dialect: impl Into<Dialect>) -> bool {
    !cimple::check_syntax(&source(text), dialect.into()).has_errors()
}

/// A valid program's output, and the warnings about that output.
pub fn build(text: &str, language: Language, output: Output, optimize: bool) -> (String, String) {
    let source = source(text);
    let (program, diagnostics) = cimple::compile(&source, language.into());
    let program = program
        .unwrap_or_else(|| panic!("{}\n{text}", diagnostics.render(&source, MessageFormat::Human)));
    let mut out = Vec::new();
    let warnings =
        if optimize { program.optimized() } else { program }.write(output, &mut out).unwrap();
    (String::from_utf8(out).unwrap(), warnings.render(&source, MessageFormat::Short))
}

pub fn view(text: &str, language: Language, view: SyntaxView) -> String {
    let mut out = Vec::new();
    cimple::write_syntax(&source(text), language.into(), view, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// Where each token of a valid program stands.
pub fn token_ranges(text: &str, language: Language) -> Vec<std::ops::Range<usize>> {
    let mut line_starts = vec![0];
    line_starts.extend(text.match_indices('\n').map(|(at, _)| at + 1));
    let range = |row: &str| {
        let words: Vec<&str> = row.split_whitespace().collect();
        let (line, column) = words[0].split_once(':').unwrap();
        let line_start = line_starts[line.parse::<usize>().unwrap() - 1];
        let before = text[line_start..].chars().take(column.parse::<usize>().unwrap() - 1);
        let start = line_start + before.map(char::len_utf8).sum::<usize>();
        start..start + words[2].len()
    };
    view(text, language, SyntaxView::Tokens).lines().map(range).collect()
}

/// The program with one token deleted, inserted or replaced, and its layout kept.
pub fn mutate_token(text: &str, language: Language, rng: &mut fastrand::Rng) -> String {
    const STRANGERS: &str = "; ; ; , . ( ) [ ] { } := = < + - * x 1 if else while case default incase forcase \
        switchcase when do exit declare enddeclare function procedure in inout copy call return print not and";
    let tokens = token_ranges(text, language);
    let range = tokens[rng.usize(..tokens.len())].clone();
    let (before, old, after) = (&text[..range.start], &text[range.clone()], &text[range.end..]);
    let stranger = rng.choice(STRANGERS.split_whitespace().collect::<Vec<_>>()).unwrap();
    let gap = if before.ends_with(char::is_whitespace) { "" } else { " " };
    match rng.u32(..3) {
        0 => format!("{before}{gap}{after}"),
        1 => format!("{before}{gap}{stranger} {old}{after}"),
        _ => format!("{before}{gap}{stranger} {after}"),
    }
}

/// The fenced blocks of a Markdown text: what follows the opening fence, and the contents.
pub fn fenced_blocks(markdown: &str) -> Vec<(&str, &str)> {
    markdown.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect()
}
