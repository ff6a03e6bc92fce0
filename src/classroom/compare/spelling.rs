//! Programs that test a lexer: comments, white space, letters, and the limits on names and constants.
//! Our own parser says which of them are valid.

use super::style::Style;
use crate::header::{NameLimit, OpenPoint, Phrase};

/// Each program with its title.
pub fn cases(style: Style) -> Vec<(String, String)> {
    let mut cases = Vec::new();
    let mut statements = comments(style).unwrap_or_default();
    statements.extend(spacings(style).unwrap_or_default());
    for (title, digits) in constants(style) {
        statements.extend(style.statement(&format!("x := {digits}")).map(|text| (title, text)));
    }
    for (title, statement) in statements {
        let text = style.write(&format!("declare x; «{statement}»; print(x)"), &[]);
        cases.extend(text.map(|text| (title.to_owned(), text)));
    }
    for (title, names) in names(style) {
        cases.extend(with_names(&names, style).map(|text| (title, text)));
    }
    let digits: Vec<String> = (1..10).map(|digit| format!("print({digit}{digit}0)")).collect();
    cases.extend(style.write(&digits.join("; "), &[]).map(|text| ("each digit".to_owned(), text)));
    if let Some(plain) = style.write("declare x; x := 1; print(x)", &[]) {
        cases.push(("a file with no newline at its end".to_owned(), plain.trim_end().to_owned()));
    }
    cases
}

/// Each is an assignment with comments in it or after it.
fn comments(style: Style) -> Option<Vec<(&'static str, String)>> {
    let plain = style.statement("x := 1")?;
    let header = style.edition.language().header();
    let mut statements = Vec::new();
    for phrase in header.phrases(Phrase::Comment, style.edition.year()) {
        let (open, close) = phrase.split_once("$text")?;
        let is_one_line = close.is_empty();
        let close = if is_one_line { "\n" } else { close };
        let empty = open.trim_end().to_owned() + close.trim_start_matches(' ');
        statements.push(("a comment", format!("{plain} {open}a comment{close}")));
        statements.push(("a comment", format!("{open}if ( ? ; . in it{close} {plain}")));
        let two = format!("{open}one{close}{open}two{close}");
        let (name, rest) = plain.split_once(' ')?;
        statements.push(("a comment", format!("{name}{empty}{}", rest.replace(' ', &two))));
        if !is_one_line {
            statements.push(("a comment", format!("{plain} {open}two\n  lines{close}")));
            statements.push(("a comment that is never closed", format!("{plain} {open}never")));
        }
    }
    Some(statements)
}

fn spacings(style: Style) -> Option<Vec<(&'static str, String)>> {
    let plain = style.statement("x := 1")?;
    let mut statements = vec![("tabs and Windows line ends", plain.replace(' ', "\t\r\n\r\n\t"))];
    if plain.contains(":=") {
        statements.push(("a space inside `:=`", plain.replace(":=", ": =")));
    }
    statements.push(("a letter right after a constant", plain.replace('1', "1x")));
    Some(statements)
}

fn constants(style: Style) -> Vec<(&'static str, String)> {
    let header = style.edition.language().header();
    let largest = *header.constants.end();
    let mut constants = vec![("a constant with leading zeros", "007".to_owned())];
    if !header.open.contains(&OpenPoint::LargestConstant) {
        // Many lexers keep the limit of an earlier year.
        constants.push(("a large constant", largest.min(32768).to_string()));
        constants.push(("a large constant", largest.to_string()));
        constants.push(("a constant that is too large", largest.saturating_add(1).to_string()));
    }
    constants
}

/// Each title with the names for one program.
fn names(style: Style) -> Vec<(String, Vec<String>)> {
    const NAMES_PER_PROGRAM: usize = 13;
    let header = style.edition.language().header();
    let mut names = Vec::new();
    let mut add = |title: &str, name: String| names.push((title.to_owned(), vec![name]));
    if let NameLimit::Longest(limit) | NameLimit::Significant(limit) = header.name_limit {
        for length in [limit, limit + 1] {
            let name = "Abcdefghij0123456789klmnopqrstu".chars().cycle().take(length).collect();
            add(&format!("a name of {length} characters"), name);
        }
    }
    let letters: Vec<char> = ('a'..='z').chain('A'..='Z').chain(header.letters.chars()).collect();
    let mut keywords = style.symbol("while").into_iter().chain(style.lexer().keywords());
    if let Some(keyword) = keywords.find(|word| capitalized(word).starts_with(&letters[..])) {
        add("a name that starts with a keyword", format!("{keyword}x"));
        add("a keyword in capitals as a name", capitalized(keyword));
        add("a keyword as a name", keyword.to_owned());
    }
    add("a name with `_`", "x_1".to_owned());
    add("a name with digits", "x1".to_owned());
    add("a name with digits", "x0123456789".to_owned());
    for chunk in letters.chunks(NAMES_PER_PROGRAM) {
        let doubled = chunk.iter().map(|letter| format!("{letter}{letter}"));
        let usable = doubled.filter(|name| style.lexer().is_name(name)).collect();
        names.push(("each letter in a name".to_owned(), usable));
    }
    names
}

fn capitalized(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A program that gives each name a value, and prints them all.
fn with_names(names: &[String], style: Style) -> Option<String> {
    // The notation could take a name for a keyword of its own, so these stand in at first.
    let stand_ins: Vec<String> = (0..names.len()).map(|index| format!("Q{index}Q")).collect();
    let mut statements = Vec::new();
    for (index, name) in stand_ins.iter().enumerate() {
        statements.insert(index, format!("{name} := {}", index % 8 + 1));
        statements.push(format!("print({name})"));
    }
    let block = format!("declare {}; {}", stand_ins.join(", "), statements.join("; "));
    let mut text = style.write(&block, &[])?;
    for (stand_in, name) in stand_ins.iter().zip(names) {
        text = text.replace(stand_in, name);
    }
    Some(text)
}
