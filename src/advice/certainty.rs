//! The one place that calls a fix certain.
//!
//! A fix comes here as *unrivalled* if the syntax allows no other reading of about the same cost. All
//! such fixes are then made in a copy of the text, and the copy is checked. A fix is certain if its
//! statement is then valid, names included, and no indentation near it says otherwise.

use crate::diagnostics::{Certainty, Diagnostics, Patch};
use crate::language::Language;
use crate::source::{Source, Span, margin_width};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::recovery;
use crate::{lints, scopes, syntax};

/// Returns the errors in names that only the mended copy shows.
pub fn decide(source: &Source, language: Language, diagnostics: &mut Diagnostics) -> Diagnostics {
    let (patch, fixes) = diagnostics.patch(Certainty::Unrivalled);
    if fixes.is_empty() {
        return Diagnostics::default();
    }
    // The fixes of a file that parses change no meaning, so what is known of that file will do.
    if !diagnostics.has_syntax_errors {
        let doubts = doubts_in(diagnostics, source);
        spare(doubts, source, &Patch::default(), language, diagnostics);
        return Diagnostics::default();
    }

    let mended = Source::new(source.name(), patch.apply(source.text()));
    let mut found = Diagnostics::default();
    let mut name_errors = Diagnostics::default();
    let mut doubts = Vec::new();
    if let Some(tree) = syntax::parse(&mended, language.into(), &mut found) {
        if let Some(scopes) = scopes::resolve(&tree, &mut name_errors) {
            lints::check_layout(&tree, &scopes, &mut found);
        }
    } else {
        doubts = recovery::undeclared_names(&mended, language);
    }
    doubts.extend(doubts_in(&found, &mended));
    doubts.extend(doubts_in(&name_errors, &mended));
    spare(doubts, &mended, &patch, language, diagnostics);
    name_errors.errors_before(&patch)
}

/// The places of errors, and of misleading indentation.
fn doubts_in(messages: &Diagnostics, source: &Source) -> Vec<Span> {
    let mut doubts = messages.faults().to_vec();
    for &misleading in messages.misleading_places() {
        doubts.push(with_indented_lines(source, misleading));
    }
    doubts
}

/// Makes the unrivalled fixes certain, but spares the statements that have `doubts`. Those are places
/// in `mended`, which is the text after `patch`.
fn spare(
    doubts: Vec<Span>,
    mended: &Source,
    patch: &Patch,
    language: Language,
    diagnostics: &mut Diagnostics,
) {
    let statements =
        if doubts.is_empty() { Statements::default() } else { Statements::of(mended, language) };
    let mut doubted: Vec<Span> =
        doubts.into_iter().map(|doubt| patch.original_span(statements.around(doubt))).collect();
    doubted.sort();
    let doubted = merged(doubted);
    diagnostics.make_certain(|fix| {
        let next = doubted.partition_point(|statement| statement.end < fix.start);
        doubted.get(next).is_none_or(|statement| statement.start > fix.end)
    });
}

/// The places between which the statements stand.
#[derive(Default)]
struct Statements {
    separators: Vec<Span>,
    end: u32,
}

impl Statements {
    fn of(source: &Source, language: Language) -> Self {
        let lexer = Grammar::of(language).lexer;
        let mut separators = Vec::new();
        for token in lexer.tokens(source.text()) {
            if matches!(
                lexer.kind(token.terminal),
                Kind::Semicolon | Kind::LeftBrace | Kind::RightBrace
            ) {
                separators.push(token.span);
            }
        }
        Self { separators, end: source.text().len() as u32 }
    }

    /// The statements that `span` touches, with the separator after them.
    fn around(&self, span: Span) -> Span {
        let before = self.separators.partition_point(|separator| separator.end <= span.start);
        let after = self.separators.partition_point(|separator| separator.end < span.end);
        let start = before.checked_sub(1).map_or(0, |index| self.separators[index].end + 1);
        let end = self.separators.get(after).map_or(self.end, |separator| separator.end);
        Span { start: start.min(span.start), end }
    }
}

/// `span`, and the lines after it that are indented more than its first.
fn with_indented_lines(source: &Source, span: Span) -> Span {
    const MOST_LINES: u32 = 1000;
    let margin = margin_width(source.line(source.line_of(span.start)));
    let mut last = source.line_of(span.end);
    let limit = source.line_count().min(last + MOST_LINES);
    while last < limit && margin_width(source.line(last + 1)) > margin {
        last += 1;
    }
    span.to(source.line_span(last))
}

/// Joins the spans that overlap. They are in the order of their starts.
fn merged(spans: Vec<Span>) -> Vec<Span> {
    let mut merged: Vec<Span> = Vec::new();
    for span in spans {
        match merged.last_mut() {
            Some(last) if span.start <= last.end => *last = last.to(span),
            _ => merged.push(span),
        }
    }
    merged
}
