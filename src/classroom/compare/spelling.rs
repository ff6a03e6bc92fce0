//! Programs that test a lexer: comments, white space, and the limits on names and constants.

use super::case::Case;
use super::oracle::Oracle;
use crate::language::Language;

/// What each case is about, and what it has in place of the plain program's `x := 1`.
/// `«` and `»` stand for the language's comment brackets. The oracle says which are valid.
const STATEMENTS: &[(&str, &str)] = &[
    ("comments", "x := 1 « a comment »"),
    ("comments", "« two lines, with\n  if ( ? { and . in them » x := 1"),
    ("comments", "x«»:=« one »« two »1"),
    ("comments", "x := 1 « never closed"),
    ("white space", "x:=x+1*(2-x)"),
    ("white space", "x\t:=\r\n\r\n\t1"),
    ("white space", "x : = 1"),
    ("constants", "x := 32767"),
    ("constants", "x := 32768"),
    ("constants", "x := 4294967295"),
    ("constants", "x := 4294967296"),
    ("constants", "x := 007"),
    ("constants", "x := 1x"),
];

/// What it has in place of its variable's name.
const NAMES: &[&str] = &[
    "Abcdefghij0123456789klmnopqrst",
    "Abcdefghij0123456789klmnopqrstu",
    "iffy",
    "While",
    "while",
    "x_1",
];

pub fn cases(plain: &str, oracle: &Oracle) -> Vec<Case> {
    let (open, close) = match oracle.language {
        Language::Cimple => ("#", "#"),
        Language::Strange => ("/*", "*/"),
    };
    let statements = STATEMENTS.iter().map(|&(topic, statement)| {
        (topic, plain.replace("x := 1", &statement.replace('«', open).replace('»', close)))
    });
    let names = NAMES.iter().map(|name| ("names", plain.replace('x', name)));
    let case = |(topic, text): (&str, String)| {
        let case = Case::judged(&text, oracle)?;
        Some(if case.is_valid { Case { cause: topic.to_owned(), ..case } } else { case })
    };
    statements.chain(names).filter_map(case).collect()
}
