//! `cimple fix`: makes the certain edits. One may uncover another, so it works in rounds.

mod patch_bytes;

use std::fmt;

use patch_bytes::patch_bytes;
use serde_json::json;

use crate::diagnostics::{Certainty, Code, Diagnostics, MOST_SHOWN, MessageFormat, counted};
use crate::language::Dialect;
use crate::pipeline::{check, compile};
use crate::program::Output;
use crate::source::escape::for_terminal;
use crate::source::{DecodeError, Source};

const MOST_ROUNDS: usize = 20;

/// A file after its certain fixes.
pub struct Fixed {
    before: Source,
    /// The mended text.
    pub after: Source,
    /// In the encoding of the original.
    pub bytes: Vec<u8>,
    /// What is still wrong with it.
    pub remaining: Diagnostics,
    /// The line and the code of each fix.
    made: Vec<(u32, Code)>,
}

#[derive(Debug)]
pub enum FixError {
    Undecodable(DecodeError),
    /// The edits cannot be written without changing other bytes too.
    Unencodable,
}

/// Messages call the file `name`.
pub fn fix(name: &str, bytes: Vec<u8>, dialect: Dialect) -> Result<Fixed, FixError> {
    let before = Source::decode(name, bytes.clone()).map_err(FixError::Undecodable)?;
    let after = Source::new(name, before.text().to_owned());
    let remaining = check(&after, dialect);
    let mut fixed = Fixed { before, after, bytes, remaining, made: Vec::new() };
    for _ in 0..MOST_ROUNDS {
        let (patch, fixes) = fixed.remaining.patch(Certainty::Certain);
        if fixes.is_empty() {
            break;
        }
        let text = fixed.after.text();
        let mended = Source::new(name, patch.apply(text));
        if changes_meaning(&fixed.after, &mended, dialect) {
            break;
        }
        fixed.bytes = patch_bytes(&fixed.bytes, text, &patch).ok_or(FixError::Unencodable)?;
        for (code, span) in fixes {
            fixed.made.push((fixed.after.line_of(span.start), code));
        }
        fixed.remaining = check(&mended, dialect);
        fixed.after = mended;
    }
    fixed.made.sort_by_key(|&(line, _)| line);
    Ok(fixed)
}

/// A last guard, which matters after a change to the grammar: a valid program keeps its quads.
fn changes_meaning(before: &Source, after: &Source, dialect: Dialect) -> bool {
    let quads = |source: &Source| {
        let mut listing = Vec::new();
        compile(source, dialect.language.into()).0?.write(Output::Quads, &mut listing).ok()?;
        Some(listing)
    };
    quads(before).is_some_and(|listing| Some(listing) != quads(after))
}

impl Fixed {
    /// Whether any fix was made.
    pub fn has_changed(&self) -> bool {
        !self.made.is_empty()
    }

    /// The text before and after.
    pub fn texts(&self) -> [&str; 2] {
        [self.before.text(), self.after.text()]
    }

    /// A line for each fix, and then their count. `verb` is "fixed" or "would fix".
    pub fn report(&self, verb: &str, format: MessageFormat) -> String {
        let name = self.after.name();
        let summary = match self.made.len() {
            0 => "nothing is certain enough to fix".to_owned(),
            count => format!("{verb} {}", counted(count, "mistake")),
        };
        if format == MessageFormat::Json {
            let made =
                self.made.iter().map(|(line, code)| json!({ "line": line, "code": code.name() }));
            let made: Vec<_> = made.collect();
            let note =
                json!({ "severity": "note", "file": name, "message": summary, "fixed": made });
            return format!("{note}\n");
        }
        let name = for_terminal(name);
        let mut text = String::new();
        for (line, code) in self.made.iter().take(MOST_SHOWN) {
            text += &format!("{name}:{line}: {verb} {}\n", code.name());
        }
        if self.has_changed() || self.remaining.has_errors() {
            text += &format!("{name}: {summary}");
            if self.remaining.has_errors() {
                text +=
                    &format!("; {} left for you", counted(self.remaining.error_count(), "error"));
            }
            text += "\n";
        }
        text
    }
}

impl fmt::Display for FixError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Undecodable(error) => error.fmt(f),
            Self::Unencodable => f.write_str("its encoding is damaged; save it again as UTF-8"),
        }
    }
}
