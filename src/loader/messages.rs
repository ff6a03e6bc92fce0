//! What is said of a grammar that cannot be loaded. `actions/faults.rs` words the faults of actions.

use super::marks;
use crate::diagnostics::{Code, Diagnostic};
use crate::header::HeaderError;
use crate::lalrpop_output::complaints::{self, Complaint};
use crate::source::{Source, Span};

pub fn too_large(why: &str) -> Diagnostic {
    Diagnostic::new(Code::GrammarTooLarge, Span::at(0), format!("the grammar is too large: {why}"))
        .help("look for a macro that uses itself, many `?` in one rule, or a pattern with a long repetition")
}

pub fn bad_header(error: HeaderError, grammar: &Source) -> Diagnostic {
    Diagnostic::new(Code::BadGrammar, grammar.line_span(error.line), error.message)
}

/// It points at the first thing that the message quotes.
pub fn bad_grammar(message: &str, grammar: &Source) -> Diagnostic {
    let quoted = message.split('`').nth(1);
    let span = quoted.and_then(|quoted| marks::span_of(quoted, grammar.text()));
    let code = if message.contains("too large") { Code::GrammarTooLarge } else { Code::BadGrammar };
    Diagnostic::new(code, span.unwrap_or_default(), message)
}

pub fn missing_name(warning: String) -> Diagnostic {
    Diagnostic::new(Code::MissingName, Span::at(0), warning)
}

/// With the place in the grammar itself, and with no marks in what it quotes.
pub fn complaint(grammar: &Source, said: &str, report: &str) -> (Complaint, Span) {
    let marked = marks::add(grammar.text());
    let mut complaint = complaints::explain(&marked, said, report);
    complaint.message = marks::remove(&complaint.message);
    complaint.details = marks::remove(&complaint.details);
    let span = marks::original_span(complaint.place.clone(), &marked, grammar.text());
    (complaint, span)
}

pub fn refusal(grammar: &Source, said: &str, report: &str) -> Diagnostic {
    let (Complaint { message, choices, details, .. }, span) = complaint(grammar, said, report);
    if choices.is_empty() {
        let error = Diagnostic::new(Code::BadGrammar, span, message);
        return if details.is_empty() { error } else { error.help(details) };
    }
    Diagnostic::new(Code::GrammarConflict, span, message).help(choices.join("\n")).figure(details)
}
