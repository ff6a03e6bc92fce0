//! Finds and explains all the syntax errors of a file that the parser has rejected.
//!
//! It walks the generated parser's own states over the tokens. At an error it tries edits: first
//! those that [`habits`] and [`hints`] propose for known mistakes, then every edit of one token. An
//! edit counts if the parse then goes on. Failing that, it drops tokens as the `!` rules allow.
//! No tree is built, so a guess here can never change what a program means.

mod brackets;
mod expected;
mod habits;
mod hints;
mod pattern;
mod repair;
mod scan;
mod site;
mod spelling;

use brackets::Brackets;
use rustc_hash::FxHashSet;
use scan::Scan;
use site::{Mend, Site};

use super::grammar::Grammar;
use super::lexer::{Terminal, Token};
use super::stack::{Stack, Stacks};
use super::{MAX_DEPTH, messages};
use crate::diagnostics::{Code, Diagnostic, Diagnostics};
use crate::language::Language;
use crate::source::Source;

/// No program within the nesting limit makes the stack this deep.
const MAX_STACK: u32 = 32 * MAX_DEPTH as u32;

/// Past this many errors, which are counted but never shown, the slow search for edits is left out.
const MOST_SEARCHED: usize = 500;

pub fn diagnose(source: &Source, language: Language) -> Diagnostics {
    let scan = Scan::new(source, language);
    let mut best = walk(source, language, &scan, &scan.tokens);
    // A missing brace shows up far from its place, often as several errors. Indentation says
    // where it may belong, and the count of errors that are then left says if that is right.
    let rank = |errors: &Diagnostics| {
        let is_vague = errors
            .shown()
            .iter()
            .any(|error| matches!(error.code, Code::UnexpectedToken | Code::TextAfterEnd));
        (errors.error_count(), is_vague)
    };
    for (tokens, diagnostic) in brackets::rebalanced(source, language, &scan.tokens) {
        let mut errors = walk(source, language, &scan, &tokens);
        errors.push(diagnostic);
        if rank(&errors) < rank(&best) {
            best = errors;
        }
    }
    best
}

/// Only what is wrong with single tokens.
pub fn diagnose_tokens(source: &Source, language: Language) -> Diagnostics {
    let mut errors = Diagnostics::default();
    Scan::new(source, language).report(source, u32::MAX, &mut errors);
    errors
}

fn walk(source: &Source, language: Language, scan: &Scan, tokens: &[Token]) -> Diagnostics {
    let grammar = Grammar::of(language);
    let mut site = Site {
        source,
        language,
        grammar,
        tokens,
        brackets: Brackets::new(tokens, grammar.lexer),
        stacks: Stacks::new(grammar.automaton()).into(),
        before: vec![Stack::EMPTY; tokens.len()],
        at: 0,
        floor: 0,
    };
    let mut errors = Diagnostics::default();
    let mut searches_left = MOST_SEARCHED;
    let mut reserved_names = FxHashSet::default();
    // What the scan found counts only as far as the parse makes sense of the file.
    let mut understood = u32::MAX;

    while site.advance_to_error(MAX_STACK) {
        if site.stack().depth > MAX_STACK {
            errors.push(messages::too_deep(site.span(0)));
            break;
        }
        if let Some(comment) = scan.runaway_comment(source, &tokens[..=site.at]) {
            understood = comment.place.span.start;
            errors.push(comment);
            break;
        }
        let (edit, diagnostic) = explain(&site, searches_left > 0);
        searches_left = searches_left.saturating_sub(1);
        let name = &source.text()[diagnostic.place.span.range()];
        let is_repeat = diagnostic.code == Code::KeywordAsName && !reserved_names.insert(name);
        if diagnostic.code == Code::TextAfterEnd {
            understood = diagnostic.place.span.start;
            errors.push(diagnostic);
        } else if !is_repeat && !scan.has_flaw_near(site.span(0), site.span(-1)) {
            errors.push(diagnostic);
        }
        match edit {
            Some(edit) => site.apply(&edit),
            None => break,
        }
    }
    scan.report(source, understood, &mut errors);
    errors
}

/// The error at `site`, and the edit that gets past it, if one does.
fn explain(site: &Site, is_thorough: bool) -> (Option<repair::Edit>, Diagnostic) {
    // A habit names its very tokens, so it goes before the hints, which may pass over much more.
    let habit = is_thorough.then(|| furthest(site, habits::mends(site))).flatten();
    let hint = habit.or_else(|| furthest(site, hints::HINTS.iter().filter_map(|hint| hint(site))));
    let is_settled = hint.as_ref().is_some_and(|hint| hint.0 == site::ALL_THE_WAY);
    let guess = (is_thorough && !is_settled).then(|| repair::best_small_edit(site)).flatten();
    let is_sure = guess.as_ref().is_some_and(|guess| guess.0 == site::ALL_THE_WAY);

    if let (Some((_, mend)), false) = (hint, is_sure) {
        return (Some(mend.edit), mend.diagnostic);
    }
    let diagnostic = match is_thorough {
        true => {
            expected::unexpected(site, guess.as_ref().filter(|_| is_sure).map(|guess| &guess.1))
        }
        false => Diagnostic::new(Code::UnexpectedToken, site.span(0), "syntax error"),
    };
    let skip = (!is_sure && site.kind(0) != Terminal::END).then(|| repair::skip(site)).flatten();
    let edits = skip.map(|edit| (site.reach(&edit), edit)).into_iter().chain(guess);
    (edits.max_by_key(|(reach, _)| *reach).map(|(_, edit)| edit), diagnostic)
}

/// The first of the mends that get furthest past the error, and how far that is.
fn furthest(site: &Site, mends: impl Iterator<Item = Mend>) -> Option<(usize, Mend)> {
    let tried = mends.map(|mend| (site.reach(&mend.edit), mend));
    // One that knows a whole phrase is sure, even if another error follows at once.
    let is_past_error = |(reach, Mend { edit, .. }): &(usize, Mend)| {
        *reach > site.at && (*reach > edit.tokens.end || edit.tokens.len() > 2)
    };
    tried.filter(is_past_error).min_by_key(|&(reach, _)| std::cmp::Reverse(reach))
}
