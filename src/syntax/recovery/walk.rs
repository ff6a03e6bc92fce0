//! Goes from error to error, and chooses what to say at each and how to get past it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::flaws::Flaw;
use super::hints::lacking;
use super::route::Detour;
use super::scan::Scan;
use super::search::{self, Reading};
use super::site::Site;
use super::slips::{KEY, OVERSIGHT};
use super::{skip, wording};
use crate::diagnostics::{Code, Diagnostic, Diagnostics, Fix, MOST_SHOWN};
use crate::syntax::lexer::Token;
use crate::syntax::{MAX_DEPTH, messages};

/// No program within the nesting limit makes the stack this deep.
const MAX_STACK: u32 = 32 * MAX_DEPTH as u32;

/// Past this many errors, which are counted but never shown, the search is left out.
const MOST_SEARCHED: usize = 2 * MOST_SHOWN;

/// How many readings that tie are offered as fixes.
const MOST_OFFERED: usize = 4;

/// `tokens` are those of `scan`, perhaps with a brace more or less.
pub fn errors(scan: &Scan, tokens: &[Token]) -> Diagnostics {
    let mut site = Site::new(scan, tokens);
    let mut errors = Diagnostics::default();
    let mut keywords_as_names = FxHashSet::default();
    // The text whose flaws have had their message.
    let mut explained: Vec<Range<u32>> = Vec::new();
    // What the scan has found counts only as far as the parse makes sense of the file.
    let mut understood = u32::MAX;

    while advance_to_error(&mut site) {
        if site.route.stack().depth > MAX_STACK {
            errors.push(messages::too_deep(site.span(0)));
            break;
        }
        if let Some(comment) = scan.runaway_comment(&tokens[..=site.route.at]) {
            understood = comment.place.span.start;
            errors.push(comment);
            break;
        }
        let mut readings = Vec::new();
        let mut said = Diagnostic::new(Code::UnexpectedToken, site.span(0), "syntax error");
        if errors.error_count() < MOST_SEARCHED {
            readings = search::readings(&site);
            said = explain(&site, &mut readings);
        }
        if said.code == Code::TextAfterEnd {
            understood = said.place.span.start;
        }
        let text = &scan.source.text()[said.place.span.range()];
        let is_repeat = said.code == Code::KeywordAsName && !keywords_as_names.insert(text);
        if !is_repeat {
            errors.push(said);
        }
        if !get_past(&mut site, readings.first(), &mut explained) {
            break;
        }
    }
    explained.sort_by_key(|range| range.start);
    scan.report(understood, &explained, &mut errors);
    errors
}

/// Parses on. Returns whether it stopped short of the end: at an error, a flaw, or on a deep stack.
fn advance_to_error(site: &mut Site) -> bool {
    loop {
        let has_flaw = match site.flaw(0) {
            // A bad name that stands elsewhere too is meant as a name.
            Some(Flaw::BadName) => site.names.counts[site.text(0)] == 1 && !site.declares(0),
            flaw => flaw.is_some(),
        };
        if has_flaw && !site.route.is_removed(site.route.at) || site.route.stack().depth > MAX_STACK
        {
            return true;
        }
        if !site.route.advance() {
            return !site.route.has_ended();
        }
    }
}

/// If it knows better than the readings, it drops them.
fn explain(site: &Site, readings: &mut Vec<Reading>) -> Diagnostic {
    let is_slip = readings.first().is_some_and(|best| {
        let is_alone = readings.get(1).is_none_or(|next| next.cost > best.cost);
        let mends_braces = site.surplus != 0 && site.surplus_after(&best.detours) == 0;
        best.is_proven && (is_alone && best.slip_cost <= KEY || mends_braces)
    });
    if !is_slip && let Some(said) = lacking::explain(site) {
        readings.clear();
        return said;
    }
    let Some(best) = readings.first().filter(|best| is_believable(site, best)) else {
        return wording::explain(site, &[]);
    };
    let tied = &readings[..readings.partition_point(|reading| reading.cost == best.cost)];
    // A hint knows the mistake, so only another hint can tie with it.
    let hints = tied.partition_point(|reading| reading.advice.is_some());
    let tied = if hints > 0 { &tied[..hints] } else { tied };
    let mut said = wording::explain(site, tied);
    for edits in tied.iter().filter_map(|reading| reading.repair.edits(site)).take(MOST_OFFERED) {
        let is_unrivalled = search::is_unrivalled(site, readings);
        said.fixes.push(if is_unrivalled { Fix::unrivalled(edits) } else { Fix::possible(edits) });
    }
    said
}

/// A common slip is believed even if another error follows at once.
fn is_believable(site: &Site, reading: &Reading) -> bool {
    // A file whose very first words take several changes has no heading at all.
    let is_far_fetched = site.route.at == 0 && reading.repair.changes.len() > 1;
    reading.is_proven && !is_far_fetched
        || reading.slip_cost <= OVERSIGHT
        || reading.advice.is_some()
}

/// Takes the best reading, or else drops tokens. Returns `false` if there is no way on.
fn get_past(site: &mut Site, best: Option<&Reading>, explained: &mut Vec<Range<u32>>) -> bool {
    let tokens = site.tokens;
    let mut note = |detour: &Detour| {
        explained
            .push(tokens[detour.tokens.start].span.start..tokens[detour.tokens.end].span.start);
    };
    let Some(best) = best.filter(|best| is_believable(site, best)) else {
        let Some((from, detour)) = skip::skip(site) else {
            note(&Detour { tokens: site.route.at..tokens.len() - 1, replacement: Vec::new() });
            return false;
        };
        note(&detour);
        site.surplus = site.surplus_after(std::slice::from_ref(&detour));
        site.route.resume(from, &detour);
        return true;
    };
    for detour in &best.detours {
        note(detour);
    }
    site.surplus = site.surplus_after(&best.detours);
    site.route.take(&best.detours);
    true
}
