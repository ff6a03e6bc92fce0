//! Goes from error to error, and chooses what to say at each and how to get past it.

use rustc_hash::FxHashSet;

use super::hints::{self, Advice, Hint};
use super::scan::{Scan, Verdicts};
use super::site::{ALL_THE_WAY, Detour, Site};
use super::{expected, search, speaks_of_lost_token};
use crate::diagnostics::{Code, Diagnostic, Diagnostics};
use crate::syntax::known::Kind;
use crate::syntax::lexer::Token;
use crate::syntax::{MAX_DEPTH, messages};

/// No program within the nesting limit makes the stack this deep.
const MAX_STACK: u32 = 32 * MAX_DEPTH as u32;

/// Past this many errors, which are counted but never shown, the slow search is left out.
const MOST_SEARCHED: usize = 500;

struct Explanation {
    diagnostic: Diagnostic,
    /// `None` if there is no way on.
    detour: Option<Detour>,
}

/// `tokens` are those of `scan`, perhaps with a brace more or less.
pub fn errors(scan: &Scan, tokens: &[Token]) -> Diagnostics {
    let mut site = Site::new(scan.source, scan.language, tokens);
    let mut errors = Diagnostics::default();
    let mut verdicts = Verdicts::default();
    let mut keywords_as_names = FxHashSet::default();
    let mut count = 0;
    // What the scan has found counts only as far as the parse makes sense of the file.
    let mut understood = u32::MAX;

    while site.advance_to_error(MAX_STACK) {
        if site.stack().depth > MAX_STACK {
            errors.push(messages::too_deep(site.span(0)));
            break;
        }
        if let Some(comment) = scan.runaway_comment(&tokens[..=site.at]) {
            understood = comment.place.span.start;
            errors.push(comment);
            break;
        }
        count += 1;
        let Explanation { diagnostic, detour } = explain(&site, count <= MOST_SEARCHED);
        let text = &scan.source.text()[diagnostic.place.span.range()];
        let is_repeat = diagnostic.code == Code::KeywordAsName && !keywords_as_names.insert(text);
        if diagnostic.code == Code::TextAfterEnd {
            understood = diagnostic.place.span.start;
            errors.push(diagnostic);
        } else if let Some(flaw) = scan.flaw_to_blame(&site, &diagnostic) {
            verdicts.note(flaw, &site, diagnostic);
        } else if !is_repeat {
            errors.push(diagnostic);
        }
        match detour {
            Some(detour) => site.take(&detour),
            None => break,
        }
    }
    scan.report(understood, &verdicts, &mut errors);
    errors
}

fn explain(site: &Site, is_thorough: bool) -> Explanation {
    // A habit names its very tokens, so it goes before the slips, which may pass over much more.
    let hint = best_hint(site, hints::HABITS).or_else(|| best_hint(site, hints::SLIPS));
    let is_settled = hint.as_ref().is_some_and(|hint| hint.progress == ALL_THE_WAY);
    let guess = if is_thorough && !is_settled { search::best_guess(site) } else { None };
    let is_sure = guess.as_ref().is_some_and(|guess| guess.progress == ALL_THE_WAY);

    if let Some(Tried { advice, detour, .. }) = hint
        && !is_sure
    {
        let mut diagnostic = advice.diagnostic;
        diagnostic.fixes.extend(advice.repair.fix(site));
        return Explanation { diagnostic, detour: Some(detour) };
    }

    let mut diagnostic = if is_thorough {
        expected::unexpected(site)
    } else {
        Diagnostic::new(Code::UnexpectedToken, site.span(0), "syntax error")
    };
    if let Some(guess) = &guess
        && is_sure
        && let Some(suggestion) = expected::suggestion(site, &guess.detour)
    {
        diagnostic = diagnostic.help(suggestion);
        let repair = expected::repair(site, &guess.detour);
        diagnostic.fixes.extend(repair.and_then(|repair| repair.fix(site)));
    }
    let skip = if is_sure || site.kind(0) == Kind::End { None } else { search::skip(site) };
    let detour = match (guess, skip) {
        (Some(guess), Some(skip)) if site.progress(&skip) > guess.progress => Some(skip),
        (Some(guess), _) => Some(guess.detour),
        (None, skip) => skip,
    };
    Explanation { diagnostic, detour }
}

struct Tried {
    advice: Advice,
    detour: Detour,
    progress: usize,
}

/// The first of the hints whose repairs get furthest past the error.
fn best_hint(site: &Site, hints: &[Hint]) -> Option<Tried> {
    let mut best: Option<Tried> = None;
    for hint in hints {
        let Some(advice) = hint(site) else { continue };
        let Some(detour) = advice.repair.detour(site) else { continue };
        let progress = site.progress(&detour);
        // A hint that knows a whole phrase is sure, even if another error follows at once.
        let knows_a_phrase = detour.tokens.len() > 2;
        let is_past_error = progress > site.at && (progress > detour.tokens.end || knows_a_phrase);
        let is_best = best.as_ref().is_none_or(|best| progress > best.progress);
        if is_past_error && is_best && !is_out_of_date(&advice.diagnostic, site) {
            best = Some(Tried { advice, detour, progress });
        }
    }
    best
}

fn is_out_of_date(diagnostic: &Diagnostic, site: &Site) -> bool {
    let help = diagnostic.help.as_deref().unwrap_or("");
    [&diagnostic.message, help].iter().any(|text| speaks_of_lost_token(text, site.language))
}
