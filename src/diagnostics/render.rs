//! Diagnostics as text, in the three formats.

use std::fmt;

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, SourceCode, ThemeStyles};
use serde_json::{Value, json};

use super::excerpt::Excerpt;
use super::{Annotation, Diagnostic, Diagnostics, Fix, Severity, counted, mended_lines};
use crate::source::escape::for_terminal;
use crate::source::{Position, Source, Span};

/// How to write diagnostics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessageFormat {
    /// With the source line, labels and help.
    Human,
    /// The same, with ANSI colours.
    Colored,
    /// One line each: `FILE:LINE:COLUMN: error[code]: text`.
    Short,
    /// One JSON object a line.
    Json,
}

impl Diagnostics {
    /// Writes at most 50 messages about `source`, then a count of the rest.
    pub fn render(&self, source: &Source, format: MessageFormat) -> String {
        let shown = self.shown();
        let mut text: String = shown.iter().map(|d| d.render(source, format)).collect();

        let shown_errors = shown.iter().filter(|d| d.severity == Severity::Error).count();
        let errors = self.errors.count - shown_errors;
        let warnings = self.warnings.count - (shown.len() - shown_errors);
        let rest: Vec<String> = [(errors, "more error"), (warnings, "more warning")]
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, noun)| counted(count, noun))
            .collect();
        if !rest.is_empty() {
            let message = format!("{} not shown", rest.join(" and "));
            text += &match format {
                MessageFormat::Json => json_line(&json!({
                    "severity": "note", "message": message, "file": source.name(),
                    "omitted_errors": errors, "omitted_warnings": warnings,
                })),
                _ => format!("{}: note: {message}\n", for_terminal(source.name())),
            };
        }
        text
    }
}

impl MessageFormat {
    /// Writes an error that has no place in a source, such as a file that cannot be read.
    pub fn failure(self, message: &str) -> String {
        match self {
            Self::Json => json_line(&json!({ "severity": "error", "message": message })),
            _ => format!("{}: {}\n", self.paint(Severity::Error, "error"), for_terminal(message)),
        }
    }

    fn paint(self, severity: Severity, text: &str) -> String {
        match (self, severity) {
            (Self::Colored, Severity::Error) => format!("\x1B[1;31m{text}\x1B[0m"),
            (Self::Colored, Severity::Warning) => format!("\x1B[1;33m{text}\x1B[0m"),
            _ => text.to_owned(),
        }
    }
}

impl Diagnostic {
    pub fn render(&self, source: &Source, format: MessageFormat) -> String {
        match format {
            MessageFormat::Human | MessageFormat::Colored => self.human(source, format),
            MessageFormat::Short => self.short(source),
            MessageFormat::Json => self.json(source),
        }
    }

    fn heading(&self) -> String {
        format!("{}[{}]", self.severity, self.code.name())
    }

    fn short(&self, source: &Source) -> String {
        let Position { line, column } = source.position(self.place.span.start);
        let name = source.name();
        let heading = self.heading();
        let mut text = format!("{name}:{line}:{column}: {heading}: {}", self.message);
        if let Some(help) = &self.help {
            text += &format!("; help: {}", help.replace("\n  ", " ").replace('\n', "; "));
        }
        for note in self.notes() {
            text += &format!("; note: {}", note.short(source));
        }
        for_terminal(&text) + "\n"
    }

    fn json(&self, source: &Source) -> String {
        let place = |label: &Annotation| {
            let mut object = span_as_json(label.span, source);
            object["label"] = label.text.as_ref().into();
            object
        };
        let mut object = place(&self.place);
        object["file"] = source.name().into();
        object["severity"] = self.severity.to_string().into();
        object["code"] = self.code.name().into();
        object["message"] = self.message.as_str().into();
        object["help"] = self.help.as_deref().into();
        object["related"] = self.related.as_deref().into_iter().map(place).collect();
        object["fixes"] = self.fixes.iter().map(|fix| fix_as_json(fix, source)).collect();
        if !self.notes().is_empty() {
            let mut notes = Vec::new();
            for note in self.notes() {
                let places: Vec<Value> = note.places.iter().map(place).collect();
                notes.push(json!({ "message": note.message, "places": places }));
            }
            object["notes"] = notes.into();
        }
        json_line(&object)
    }

    /// The lines of the source that it points at, with its labels and its help.
    pub(crate) fn snippet(&self, source: &Source, format: MessageFormat) -> String {
        let labels: Vec<&Annotation> =
            std::iter::once(&self.place).chain(self.related.as_deref()).collect();
        let report = Report { diagnostic: self, excerpt: Excerpt::new(source, &labels) };
        let mut theme = GraphicalTheme::unicode();
        theme.styles = match format {
            MessageFormat::Colored => ThemeStyles::ansi(),
            _ => ThemeStyles::none(),
        };
        let mut drawn = String::new();
        GraphicalReportHandler::new_themed(theme)
            .with_width(100)
            .with_break_words(false)
            .with_context_lines(0)
            .render_report(&mut drawn, &report)
            .expect("an excerpt holds its own labels");
        // miette's first line is for the message. Ours has the code beside it, as rustc's does.
        drawn.split_once('\n').map_or("", |(_, rest)| rest).to_owned()
    }

    fn human(&self, source: &Source, format: MessageFormat) -> String {
        let snippet = self.snippet(source, format);
        let heading = format.paint(self.severity, &self.heading());
        // Of several fixes that are as likely, none is shown.
        let fix = match &self.fixes[..] {
            [only] => mended_lines::show(only, source),
            _ => String::new(),
        };
        let mut notes: String = self.notes().iter().map(|note| note.human(source)).collect();
        for line in self.notes.iter().flat_map(|notes| notes.figure.lines()) {
            notes += &(for_terminal(line) + "\n");
        }
        format!("{heading}: {}\n{snippet}{fix}{notes}\n", for_terminal(&self.message))
    }
}

fn span_as_json(span: Span, source: &Source) -> Value {
    let start = source.position(span.start);
    let end = source.position(span.end);
    json!({
        "line": start.line, "column": start.column, "end_line": end.line, "end_column": end.column,
    })
}

fn fix_as_json(fix: &Fix, source: &Source) -> Value {
    let mut edits = Vec::new();
    for edit in &fix.edits {
        let mut object = span_as_json(edit.span, source);
        object["text"] = edit.text.as_str().into();
        edits.push(object);
    }
    json!({ "certainty": fix.certainty.name(), "edits": edits })
}

fn json_line(value: &Value) -> String {
    format!("{value}\n")
}

/// A diagnostic's snippet and help, as miette wants them.
#[derive(Debug)]
struct Report<'a> {
    diagnostic: &'a Diagnostic,
    excerpt: Excerpt,
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.diagnostic.code.name())
    }
}

impl std::error::Error for Report<'_> {}

impl miette::Diagnostic for Report<'_> {
    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        let lines: Vec<_> = self.diagnostic.help.as_ref()?.lines().map(for_terminal).collect();
        Some(Box::new(lines.join("\n")))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(&self.excerpt)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.excerpt.labels.iter().cloned()))
    }
}
