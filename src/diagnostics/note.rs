//! A list of places under a message, such as the calls that led to a fault.

use super::Annotation;
use crate::source::Source;
use crate::source::escape::{for_terminal, shortened};

#[derive(Clone, Debug, Default)]
pub struct Notes {
    pub(super) lists: Vec<Note>,
    pub(super) figure: String,
}

#[derive(Clone, Debug)]
pub struct Note {
    pub message: String,
    /// In the order in which they are shown. Each lies within one line.
    pub places: Vec<Annotation>,
}

impl Note {
    /// A row for each place, with its line, its text and its label.
    pub(super) fn human(&self, source: &Source) -> String {
        let mut text = format!("  note: {}\n", for_terminal(&self.message));
        for place in &self.places {
            let line = source.line_of(place.span.start);
            let quoted = shortened(&source.text()[place.span.range()]).replace('\t', " ");
            let row = format!("{line:>9} │ {quoted:24}  {}", place.text);
            text += &for_terminal(row.trim_end());
            text += "\n";
        }
        text
    }

    /// As one line.
    pub fn short(&self, source: &Source) -> String {
        let mut places = Vec::new();
        for place in &self.places {
            let line = source.line_of(place.span.start);
            places.push(format!("line {line} {}", place.text).trim_end().to_owned());
        }
        format!("{}: {}", self.message, places.join(", "))
    }
}
