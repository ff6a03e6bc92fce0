//! Conditions and expressions.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::escape::shortened;
use crate::syntax::known::Kind::{self, *};
use crate::syntax::recovery::site::{FARTHEST, is_comparison};

/// Whether the token is the `(` after an `if`, a `while` or the keyword of an arm.
fn opens_guard(site: &Site, at: isize) -> bool {
    site.kind(at) == LeftParenthesis && matches!(site.kind(at - 1), If | While | Case | When)
}

fn is_in_guard(site: &Site) -> bool {
    site.open_brackets().any(|at| opens_guard(site, at))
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

/// `if ((a > 1) and (b > 1))` and `not (a > 1)`.
pub fn round_brackets(site: &Site) -> Option<Advice> {
    let after_not = site.has(-1, &[Not, LeftParenthesis]);
    let round = if after_not { 0 } else { site.enclosing(0)? };
    let starts_condition = is_comparison(site.kind(0)) || matches!(site.kind(0), Not | LeftBracket);
    if !after_not && !starts_condition
        || site.kind(round) != LeftParenthesis
        || opens_guard(site, round)
    {
        return None;
    }
    let guard = site.open_brackets().find(|&at| opens_guard(site, at))?;
    let message = "conditions are grouped with `[ ]`, not with `( )`";
    let said = Diagnostic::new(Code::ConditionBrackets, site.span(round), message)
        .label("`( )` is only for arithmetic")
        .help("write it as in `if ([a > 1] and [a < 5])`");
    let repair = square_brackets(site, (guard + 1).max(site.earliest()), site.partner(guard)?)?;
    advise(said, repair.certain())
}

/// `if (a > 1) and (b > 1)`.
pub fn several_parentheses(site: &Site) -> Option<Advice> {
    let first = site.partner(-1)?;
    if !opens_guard(site, first) || !is_connective(site.kind(0)) {
        return None;
    }
    let mut end = 0;
    while is_connective(site.kind(end)) {
        let open = if site.kind(end + 1) == Not { end + 2 } else { end + 1 };
        end = site.partner(open).filter(|&close| close > open)? + 1;
    }
    let message = "the whole condition goes in one pair of `( )`";
    let said = Diagnostic::new(Code::ConditionBrackets, site.span(0), message)
        .help(format!("write it as in `if (a > 1 {} b > 1)`", site.quoted(0)));
    let repair = Repair::insert_before(first, "(")
        .and(square_brackets(site, first, end)?)
        .and(Repair::insert_after(end - 1, ")"));
    advise(said, repair.certain())
}

pub fn not_without_brackets(site: &Site) -> Option<Advice> {
    if site.kind(-1) != Not {
        return None;
    }
    let message = "the condition after `not` must be in `[ ]`";
    let said = Diagnostic::new(Code::ConditionBrackets, site.span(0), message)
        .help("write it as in `not [a = 1]`");
    let end = site.find_kind(0, &[And, Or]);
    if !(0..end).any(|at| is_comparison(site.kind(at))) {
        return advise(
            said,
            Repair::insert_before(0, "[").and(Repair::insert_after(end - 1, " <> 0]")),
        );
    }
    // Before `and` or `or`, it is not sure how much the `not` was meant for.
    advise(said, Repair::surround(0..end, "[", "]").certain_if(!is_connective(site.kind(end))))
}

/// `a < b < c`.
pub fn chained_comparison(site: &Site) -> Option<Advice> {
    if !is_comparison(site.kind(0)) || !site.takes(0, And) || !site.takes(0, Times) {
        return None;
    }
    let middle = site.find_back(0, |at| is_comparison(site.kind(at))) + 1;
    let said =
        Diagnostic::new(Code::UnexpectedToken, site.span(0), "comparisons cannot be chained")
            .help("join two of them, as in `a < b and b < c`");
    advise(said, Repair::insert_after(-1, format!(" and {}", site.text_of(middle..0))))
}

/// `if (n)` and `if (n = 1 or 2)`.
pub fn bare_value(site: &Site) -> Option<Advice> {
    let ends_condition = matches!(site.kind(0), RightParenthesis | RightBracket | And | Or);
    if !ends_condition || !site.takes(0, NotEqual) {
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
        return advise(said, Repair::insert_before(before + 1, format!("{start} ")));
    }
    advise(
        said.help("add a comparison before this, as in `x <> 0`"),
        Repair::insert_after(-1, " <> 0"),
    )
}

/// `while (true)`.
pub fn truth_value(site: &Site) -> Option<Advice> {
    if !site.is_word(-1, &["true", "false"]) || !site.takes(0, Equal) {
        return None;
    }
    let message = format!("{} has no `{}`", site.language, site.text(-1));
    let said = Diagnostic::new(Code::ForeignSyntax, site.span(-1), message)
        .help("compare instead: `1 = 1` always holds, and `1 = 0` never");
    let comparison = if site.is_word(-1, &["true"]) { "1 = 1" } else { "1 = 0" };
    advise(said, Repair::replace_one(-1, comparison))
}

/// `return (v > 0)` and `x := a = b`.
pub fn comparison_as_value(site: &Site) -> Option<Advice> {
    let is_after_value = site.takes(0, Times);
    if !is_comparison(site.kind(0)) || !is_after_value || site.takes(0, Equal) || is_in_guard(site)
    {
        return None;
    }
    if !matches!(site.kind(1), Name | Integer | LeftParenthesis | Minus) {
        return None;
    }
    // After a missing `;`, a line such as `b = 2` is an assignment.
    if site.starts_line(-1) && site.kind(0) == Equal {
        return None;
    }
    let said = Diagnostic::new(Code::UnexpectedToken, site.span(0), "a comparison is not a value")
        .help("test it with an `if`, and give 1 in one branch and 0 in the other");
    let end = site.find(1, |at| matches!(site.kind(at), Semicolon | Comma) || site.starts_line(at));
    advise(said, Repair::pass_over(0..end, &[]))
}

/// `a * -b`.
pub fn sign_after_operator(site: &Site) -> Option<Advice> {
    let is_sign = matches!(site.kind(-1), Minus | Plus);
    if !is_sign || !matches!(site.kind(0), Name | LeftParenthesis) || !site.takes(0, Integer) {
        return None;
    }
    let said =
        Diagnostic::new(Code::UnexpectedToken, site.span(-1), "a sign cannot follow an operator")
            .help("put the signed value in parentheses, as in `a * (-b)`");
    let last = if site.has(0, &[Name, LeftParenthesis]) {
        site.partner(1)?
    } else {
        site.partner(0).unwrap_or(0)
    };
    // `a + +b` may be a slip for `a + b`.
    let is_doubled = site.kind(-2) == site.kind(-1);
    advise(said, Repair::surround(-1..last + 1, "(", ")").certain_if(!is_doubled))
}
