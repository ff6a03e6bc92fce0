//! Writes the Rust that lists the languages: their enums, and their grammars.

use std::fmt::Write;

use crate::header::Header;
use crate::lalrpop_output::Result;

/// A file without an extension that tells is read in this language, so it comes first.
const DEFAULT: &str = "Cimple";

pub struct GrammarFile<'a> {
    /// As in `grammar/cimple.lalrpop`.
    pub path: &'a str,
    pub header: Header<'a>,
}

impl GrammarFile<'_> {
    /// The language's name in Rust: `case++` is `CasePlusPlus`.
    pub fn variant(&self) -> String {
        let name = self.header.name.replace('+', "Plus").replace('#', "Sharp");
        let letters: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
        letters[..1].to_uppercase() + &letters[1..]
    }

    /// What must tell it from every other language.
    fn marks(&self) -> Vec<String> {
        let mut marks = vec![format!("the name {}", self.variant().to_lowercase())];
        marks.extend(self.header.years.iter().map(|year| format!("the year {year}")));
        marks.extend(
            self.header.extensions.iter().map(|extension| format!("the extension {extension}")),
        );
        marks
    }
}

pub fn sort_and_check(files: &mut [GrammarFile]) -> Result<()> {
    files.sort_by_key(|file| (file.header.name != DEFAULT, file.header.years.clone()));
    for (index, file) in files.iter().enumerate() {
        for earlier in &files[..index] {
            if let Some(mark) = file.marks().into_iter().find(|mark| earlier.marks().contains(mark))
            {
                return Err(format!("{} and {} both have {mark}", earlier.path, file.path).into());
            }
        }
    }
    Ok(())
}

/// For `src/language.rs`.
pub fn write_enums(files: &[GrammarFile]) -> Result<String> {
    let mut variants = String::new();
    let mut rows = String::new();
    let mut editions = Vec::new();
    for file in files {
        let variant = file.variant();
        writeln!(variants, "/// The language of `{}`.\n{variant},", file.path)?;
        writeln!(rows, "(Language::{variant}, {:?}),", file.header.grammar)?;
        editions.extend(file.header.years.iter().map(|&year| (year, variant.clone())));
    }
    let mut text = write_enum("A source language.", "Language", &variants);
    writeln!(text, "const LANGUAGES: &[(Language, &str)] = &[{rows}];")?;

    editions.sort();
    variants.clear();
    rows.clear();
    for (year, language) in editions {
        writeln!(variants, "/// [`Language::{language}`] as it was in {year}.\n{language}{year},")?;
        writeln!(rows, "(Edition::{language}{year}, Language::{language}, {year}),")?;
    }
    text += &write_enum("One year's grammar of the course.", "Edition", &variants);
    writeln!(text, "const EDITIONS: &[(Edition, Language, u16)] = &[{rows}];")?;
    Ok(text)
}

fn write_enum(comment: &str, name: &str, variants: &str) -> String {
    format!(
        "/// {comment}\n#[derive(Clone, Copy, Debug, PartialEq, Eq)]\n#[non_exhaustive]\n\
         pub enum {name} {{\n{variants}#[doc(hidden)]\nLoaded(Loaded{name}),\n}}\n"
    )
}

/// For `src/syntax/grammar.rs`.
pub fn write_grammars(files: &[GrammarFile]) -> String {
    let entries: Vec<String> =
        files.iter().map(|file| format!("generated!({})", file.variant())).collect();
    format!("static GRAMMARS: [Grammar; {}] = [{}];\n", files.len(), entries.join(", "))
}
