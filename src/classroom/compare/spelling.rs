//! Programs that test a lexer: comments, white space, and the limits on names and constants.

use super::style::Style;
use crate::language::Language;

/// A title, and what the case has in place of the plain program's `x := 1`.
/// `«` and `»` stand for the language's comment brackets. Our own parser says which are valid.
const STATEMENTS: &[(&str, &str)] = &[
    ("a comment", "x := 1 « a comment »"),
    ("a comment", "« two lines, with\n  if ( ? { and . in them » x := 1"),
    ("a comment", "x«»:=« one »« two »1"),
    ("a comment that is never closed", "x := 1 « never closed"),
    ("tokens with no space between them", "x:=1;x:=x"),
    ("tabs and Windows line ends", "x\t:=\r\n\r\n\t1"),
    ("a space inside `:=`", "x : = 1"),
    ("a large constant", "x := 32768"),
    ("a large constant", "x := 4294967295"),
    ("a constant that is too large", "x := 4294967296"),
    ("a constant with leading zeros", "x := 007"),
    ("a letter right after a constant", "x := 1x"),
];

/// A title, and what the case has in place of its variable's name.
const NAMES: &[(&str, &str)] = &[
    ("a name of 30 characters", "Abcdefghij0123456789klmnopqrst"),
    ("a name of 31 characters", "Abcdefghij0123456789klmnopqrstu"),
    ("a name that starts with a keyword", "iffy"),
    ("a keyword in capitals as a name", "While"),
    ("a keyword as a name", "while"),
    ("a name with `_`", "x_1"),
];

/// Each program with its title.
pub fn cases(style: Style) -> Vec<(&'static str, String)> {
    let plain = style.write("declare x; x := 1; print(x)", &[]);
    let (open, close) = match style.edition.language() {
        Language::Cimple => ("#", "#"),
        _ => ("/*", "*/"),
    };
    let mut cases = Vec::new();
    for &(title, statement) in STATEMENTS {
        let statement = statement.replace('«', open).replace('»', close);
        cases.push((title, plain.replace("x := 1", &statement)));
    }
    for &(title, name) in NAMES {
        cases.push((title, plain.replace('x', name)));
    }
    cases.push(("a file with no newline at its end", plain.trim_end().to_owned()));
    cases
}
