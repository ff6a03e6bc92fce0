//! Errors and warnings as data. Each stage words its own in a `messages` module.

mod code;
mod excerpt;
mod render;

use std::fmt;

use code::Class;
pub(crate) use code::Code;
pub use render::MessageFormat;

use crate::language::Edition;
use crate::source::Span;

/// The most messages shown for one file. The rest are counted.
pub(crate) const MOST_SHOWN: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub place: Label,
    /// A second place, such as a declaration.
    pub related: Option<Label>,
    pub help: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub span: Span,
    pub text: String,
}

/// What the compiler has to say about one file.
#[derive(Debug, Default)]
pub struct Diagnostics {
    errors: Earliest,
    warnings: Earliest,
    /// The edition to hold the file to.
    edition: Option<Edition>,
}

/// Counts diagnostics, and keeps enough of those nearest the top of the file to show.
#[derive(Debug, Default)]
struct Earliest {
    kept: Vec<Diagnostic>,
    count: usize,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let severity =
            if code.class() == Class::Error { Severity::Error } else { Severity::Warning };
        let place = Label { span, text: String::new() };
        Self { code, severity, message: message.into(), place, related: None, help: None }
    }

    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.place.text = text.into();
        self
    }

    pub fn related(self, span: Span, text: impl Into<String>) -> Self {
        Self { related: Some(Label { span, text: text.into() }), ..self }
    }

    pub fn help(self, text: impl Into<String>) -> Self {
        Self { help: Some(text.into()), ..self }
    }

    pub fn more_help(mut self, text: &str) -> Self {
        let help = self.help.take().map_or(text.to_owned(), |help| format!("{help}; {text}"));
        self.help(help)
    }
}

impl Diagnostics {
    pub(crate) fn new(edition: Option<Edition>) -> Self {
        Self { edition, ..Self::default() }
    }

    /// Whether the file failed.
    pub fn has_errors(&self) -> bool {
        self.errors.count > 0
    }

    /// Whether it failed only because it uses something that our simulator lacks.
    pub fn is_unsupported(&self) -> bool {
        self.first_error().is_some_and(|error| error.code == Code::NotSupported)
    }

    pub(crate) fn error_count(&self) -> usize {
        self.errors.count
    }

    pub(crate) fn push(&mut self, mut diagnostic: Diagnostic) {
        if let (Class::Extension, Some(edition)) = (diagnostic.code.class(), self.edition) {
            diagnostic.severity = Severity::Error;
            diagnostic = diagnostic.more_help(&format!("`--std {edition}` makes this an error"));
        }
        let list = match diagnostic.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        list.count += 1;
        list.keep(diagnostic);
    }

    pub(crate) fn append(&mut self, other: Diagnostics) {
        for (list, more) in [(&mut self.errors, other.errors), (&mut self.warnings, other.warnings)]
        {
            list.count += more.count;
            more.kept.into_iter().for_each(|diagnostic| list.keep(diagnostic));
        }
    }

    pub(crate) fn without_warnings(self) -> Self {
        Self { warnings: Earliest::default(), ..self }
    }

    /// The messages to show, in source order. Warnings get only the room that errors leave.
    pub(crate) fn shown(&self) -> Vec<&Diagnostic> {
        let mut shown: Vec<_> = self.errors.kept.iter().chain(&self.warnings.kept).collect();
        shown.sort_by_key(|d| (d.severity == Severity::Warning, d.place.span.start));
        shown.truncate(MOST_SHOWN);
        shown.sort_by_key(|d| d.place.span.start);
        shown
    }

    /// The errors that are shown, in source order.
    pub(crate) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.shown().into_iter().filter(|diagnostic| diagnostic.severity == Severity::Error)
    }

    pub(crate) fn first_error(&self) -> Option<&Diagnostic> {
        self.errors.kept.iter().min_by_key(|diagnostic| diagnostic.place.span.start)
    }
}

impl Earliest {
    fn keep(&mut self, diagnostic: Diagnostic) {
        self.kept.push(diagnostic);
        if self.kept.len() > 4 * MOST_SHOWN {
            self.kept.sort_by_key(|diagnostic| diagnostic.place.span.start);
            self.kept.truncate(MOST_SHOWN);
        }
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut diagnostics = Self::default();
        diagnostics.push(diagnostic);
        diagnostics
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// "1 argument", "2 arguments".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
