//! Errors and warnings as data. Each stage words its own in a `messages` module.

mod code;
mod excerpt;
pub(crate) mod fix;
pub(crate) mod manual;
mod mended_lines;
mod note;
mod render;

use std::fmt;

use code::Class;
pub(crate) use code::Code;
pub(crate) use fix::{Certainty, Edit, Fix, Patch};
pub(crate) use note::Note;
use note::Notes;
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
    pub place: Annotation,
    /// A second place, such as a declaration.
    pub related: Option<Box<Annotation>>,
    pub help: Option<String>,
    /// If there are several, they are all as likely.
    pub fixes: Vec<Fix>,
    /// Few messages have any, and the box keeps the others small.
    pub notes: Option<Box<Notes>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Annotation {
    pub span: Span,
    pub text: Box<str>,
}

/// What the compiler has to say about one file.
#[derive(Debug, Default)]
pub struct Diagnostics {
    errors: Earliest,
    warnings: Earliest,
    /// The edition to hold the file to.
    edition: Option<Edition>,
    /// Every fix that has no rival, also of the messages that are not kept.
    unrivalled: Vec<(Code, Fix)>,
    /// The place of every error, also of those that are not kept.
    faults: Vec<Span>,
    /// The same for the warnings that the indentation and the meaning disagree.
    misleading_places: Vec<Span>,
    /// Whether the parser has rejected the file.
    pub(crate) has_syntax_errors: bool,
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
        let place = Annotation { span, text: Box::default() };
        let message = message.into();
        Self {
            code,
            severity,
            message,
            place,
            related: None,
            help: None,
            fixes: Vec::new(),
            notes: None,
        }
    }

    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.place.text = text.into().into_boxed_str();
        self
    }

    pub fn related(self, span: Span, text: impl Into<String>) -> Self {
        Self {
            related: Some(Box::new(Annotation { span, text: text.into().into_boxed_str() })),
            ..self
        }
    }

    pub fn help(self, text: impl Into<String>) -> Self {
        Self { help: Some(text.into()), ..self }
    }

    pub fn more_help(self, text: &str) -> Self {
        match self.help.clone() {
            Some(help) => self.help(format!("{help}; {text}")),
            None => self.help(text),
        }
    }

    pub fn note(mut self, note: Note) -> Self {
        self.notes.get_or_insert_default().lists.push(note);
        self
    }

    /// Adds lines that are shown under the message just as they are.
    pub fn figure(mut self, text: String) -> Self {
        self.notes.get_or_insert_default().figure = text;
        self
    }

    pub fn notes(&self) -> &[Note] {
        self.notes.as_ref().map_or(&[], |notes| &notes.lists)
    }

    pub fn fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    /// The same message about the text as it was before `patch`.
    fn before(mut self, patch: &Patch) -> Self {
        self.place.span = patch.original_span(self.place.span);
        if let Some(related) = &mut self.related {
            related.span = patch.original_span(related.span);
        }
        for fix in &mut self.fixes {
            for edit in &mut fix.edits {
                edit.span = patch.original_span(edit.span);
            }
        }
        self
    }
}

impl Diagnostics {
    pub(crate) fn new(edition: Option<Edition>) -> Self {
        Self { edition, ..Self::default() }
    }

    /// No messages yet, for the same edition as these.
    pub(crate) fn with_same_edition(&self) -> Self {
        Self::new(self.edition)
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
        if let Some(fix) = diagnostic.fixes.first()
            && fix.certainty == Certainty::Unrivalled
        {
            self.unrivalled.push((diagnostic.code, fix.clone()));
        }
        let span = diagnostic.place.span;
        if diagnostic.code.class() == Class::Error {
            self.faults.push(span);
        } else if diagnostic.code == Code::MisleadingIndentation {
            let heading = diagnostic.related.as_ref().map_or(span, |related| related.span);
            self.misleading_places.push(heading.to(span));
        }
        let list = match diagnostic.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        list.count += 1;
        list.keep(diagnostic);
    }

    pub(crate) fn append(&mut self, other: Diagnostics) {
        self.errors.append(other.errors);
        self.warnings.append(other.warnings);
        self.unrivalled.extend(other.unrivalled);
        self.faults.extend(other.faults);
        self.misleading_places.extend(other.misleading_places);
    }

    pub(crate) fn faults(&self) -> &[Span] {
        &self.faults
    }

    pub(crate) fn misleading_places(&self) -> &[Span] {
        &self.misleading_places
    }

    /// Whether every error has a fix with no rival.
    pub(crate) fn are_all_errors_fixable(&self) -> bool {
        self.unrivalled.len() >= self.errors.count
    }

    /// Makes those unrivalled fixes certain whose places `is_right` picks.
    pub(crate) fn make_certain(&mut self, is_right: impl Fn(Span) -> bool) {
        let kept = self.errors.kept.iter_mut().chain(&mut self.warnings.kept);
        let shown = kept.flat_map(|diagnostic| &mut diagnostic.fixes);
        for fix in shown.chain(self.unrivalled.iter_mut().map(|(_, fix)| fix)) {
            if fix.certainty == Certainty::Unrivalled && is_right(fix.span()) {
                fix.certainty = Certainty::Certain;
            }
        }
    }

    /// As many fixes of this certainty as can be made together, with the code and place of each.
    pub(crate) fn patch(&self, certainty: Certainty) -> (Patch, Vec<(Code, Span)>) {
        let mut fixes: Vec<&(Code, Fix)> = self.unrivalled.iter().collect();
        fixes.retain(|(_, fix)| fix.certainty == certainty);
        fixes.sort_by_key(|(_, fix)| fix.span());
        let (patch, are_taken) = Patch::of(&fixes.iter().map(|(_, fix)| fix).collect::<Vec<_>>());
        let mut fixed = Vec::new();
        for ((code, fix), is_taken) in fixes.into_iter().zip(are_taken) {
            if is_taken {
                fixed.push((*code, fix.span()));
            }
        }
        (patch, fixed)
    }

    /// The same errors about the text as it was before `patch`, with no warnings.
    pub(crate) fn errors_before(self, patch: &Patch) -> Self {
        let kept = self.errors.kept.into_iter().map(|error| error.before(patch)).collect();
        let errors = Earliest { kept, count: self.errors.count };
        Self { errors, ..Self::default() }
    }

    /// Rewords each help. Where `reword` gives `None`, the help goes.
    pub(crate) fn reword_help(&mut self, reword: impl Fn(&str) -> Option<String>) {
        for diagnostic in self.errors.kept.iter_mut().chain(&mut self.warnings.kept) {
            diagnostic.help = diagnostic.help.as_deref().and_then(&reword);
        }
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
    fn append(&mut self, other: Earliest) {
        self.count += other.count;
        for diagnostic in other.kept {
            self.keep(diagnostic);
        }
    }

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
