//! Conditions and expressions.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::escape::shortened;
use crate::syntax::known::Kind::{self, *};
use crate::syntax::recovery::site::{FARTHEST, is_comparison};

/// The keyword of the statement whose condition the error is in, or right after.
fn heading(site: &Site) -> Option<isize> {
    let outermost = site.open_brackets().last().unwrap_or(0);
    let is_outside = |at: isize| site.is_keyword(at) || site.kind(at) == Semicolon;
    let keyword = site.find_back(outermost, |at| is_outside(at) && !is_logical(site.kind(at)));
    matches!(site.kind(keyword), If | While | Case | When).then_some(keyword)
}

fn is_logical(kind: Kind) -> bool {
    is_connective(kind) || kind == Not
}

fn is_connective(kind: Kind) -> bool {
    matches!(kind, And | Or)
}

/// Whether these brackets hold a condition, perhaps inside more brackets, and not a number.
fn holds_condition(site: &Site, open: isize) -> bool {
    let end = site.partner(open).unwrap_or(open);
    (open..end).any(|at| is_comparison(site.kind(at)))
}

/// Writes `[ ]` for each pair of `( )` round a condition, between `start` and `end`.
fn square_brackets(site: &Site, start: isize, end: isize) -> Option<Repair> {
    let mut repairs = Vec::new();
    for at in start..end.min(start + FARTHEST) {
        let is_call = site.kind(at - 1) == Name;
        match site.kind(at) {
            LeftParenthesis if !is_call && holds_condition(site, at) => {
                repairs.push(Repair::replace_one(at, "["));
            }
            RightParenthesis if holds_condition(site, site.partner(at)?) => {
                repairs.push(Repair::replace_one(at, "]"));
            }
            _ => {}
        }
    }
    repairs.into_iter().reduce(Repair::and)
}

/// `if ((a > 1) and (b > 1))`, `if (a > 1) and (b > 1)` and `not (a > 1)`.
pub fn round_brackets(site: &Site) -> Option<Advice> {
    let start = heading(site)? + 1;
    let round = if site.kind(0) == LeftParenthesis { 0 } else { site.enclosing(0).unwrap_or(0) };
    let message = "conditions are grouped with `[ ]`, not with `( )`";
    let said = Diagnostic::new(Code::ConditionBrackets, site.span(round), message)
        .label("`( )` is only for arithmetic")
        .help("write it as in `[a > 1]`");
    let end = site.find(start, |at| !is_logical(site.kind(at)) && site.kind(at) != LeftParenthesis);
    if site.takes(start, &[LeftBracket]) {
        // In this language, a condition has no `( )` of its own.
        return advise(said, square_brackets(site, start, end)?);
    }
    if site.partner(start)? + 1 == end || !is_connective(site.kind(0)) {
        let inside = (start + 1).max(site.earliest());
        return advise(said, square_brackets(site, inside, site.partner(start)?)?);
    }
    let message = "the whole condition goes in one pair of `( )`";
    let said = Diagnostic::new(Code::ConditionBrackets, site.span(0), message)
        .help(format!("write it as in `(a > 1 {} b > 1)`", site.quoted(0)));
    let repair = Repair::insert_before(start, "(")
        .and(square_brackets(site, start, end)?)
        .and(Repair::insert_after(end - 1, ")"));
    advise(said, repair)
}

/// `if (n)` and `if (n = 1 or 2)`.
pub fn bare_value(site: &Site) -> Option<Advice> {
    if !site.takes(0, &[NotEqual]) {
        return None;
    }
    let said =
        Diagnostic::new(Code::UnexpectedToken, site.span(0), "a condition must compare two values");
    let before = site.find_back(0, |at| is_connective(site.kind(at)));
    let earlier_start = site.find_back(before, |at| is_connective(site.kind(at))) + 1;
    let relation = site.find(earlier_start, |at| at >= before || is_comparison(site.kind(at)));
    let is_constant = site.kind(-1) == Integer && before >= -3;
    if is_connective(site.kind(before)) && relation < before && is_constant {
        let start = site.text_of(earlier_start..relation + 1);
        let whole = format!(
            "{} {start} {}",
            site.text_of(earlier_start..before + 1),
            site.text_of(before + 1..0)
        );
        let said = said.help(format!("repeat the comparison: `{}`", shortened(&whole)));
        return advise(said, Repair::insert_before(before + 1, format!("{start} ")).as_example());
    }
    advise(
        said.help("add a comparison before this, as in `x <> 0`"),
        Repair::insert_after(-1, " <> 0").as_example(),
    )
}
