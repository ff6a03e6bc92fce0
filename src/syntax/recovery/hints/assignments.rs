//! Assignments, and the `=` that is easy to mix up with `:=`.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::known::Kind::*;
use crate::syntax::recovery::site::is_operator;

pub fn equals_for_assignment(site: &Site) -> Option<Advice> {
    if site.kind(0) != Equal || !site.takes(0, Assign) {
        return None;
    }
    let said = Diagnostic::new(Code::WrongEquals, site.span(0), "an assignment is written `:=`")
        .label(format!("`{}` only compares", site.quoted(0)))
        .help(format!("write `{} := ...`", site.quoted(-1)));
    advise(said, Repair::replace_one(0, ":=").certain())
}

pub fn assignment_for_equals(site: &Site) -> Option<Advice> {
    if site.kind(0) != Assign || !site.takes(0, Equal) {
        return None;
    }
    let said = Diagnostic::new(Code::WrongEquals, site.span(0), "a condition compares with `=`")
        .label("`:=` only assigns")
        .help("write `=`");
    advise(said, Repair::replace_one(0, "=").certain())
}

/// The message for `++` or `+=`, whose two tokens start at `at`.
fn no_shorthand(site: &Site, at: isize, longhand: &str) -> Diagnostic {
    let message = format!("{} has no `{}{}`", site.language, site.text(at), site.text(at + 1));
    Diagnostic::new(Code::ForeignOperator, site.span(at).to(site.span(at + 1)), message)
        .help(format!("write `{longhand}`"))
}

/// `x += 2` and `x++`.
pub fn shorthand(site: &Site) -> Option<Advice> {
    if !is_operator(site.kind(0)) || !site.takes(0, Assign) {
        return None;
    }
    let name = site.text(-1);
    let operator = site.text(0);
    let space = if site.gap(0).start == site.span(0).start { " " } else { "" };
    let longhand = format!("{space}:= {name} {operator}");
    let shown = format!("{0} := {0} {operator}", site.quoted(-1));
    if site.kind(1) == site.kind(0) && matches!(site.kind(0), Plus | Minus) {
        let repair = Repair::replace(0..2, format!("{longhand} 1"));
        return advise(no_shorthand(site, 0, &format!("{shown} 1")), repair.certain());
    }
    if site.kind(1) != Equal {
        return None;
    }
    // `x -= a + b` is `x := x - (a + b)`.
    let end = site.find(2, |at| site.kind(at) == Semicolon || at > 2 && site.starts_line(at));
    let is_one_operand = site.find(2, |at| at >= end || is_operator(site.kind(at))) >= end;
    let starts_with_sign = matches!(site.kind(2), Plus | Minus);
    let mut repair = Repair::replace(0..2, longhand);
    if starts_with_sign || !is_one_operand && site.kind(0) != Plus {
        repair = repair.and(Repair::surround(2..end, "(", ")"));
    }
    let goes_on = is_operator(site.kind(end));
    advise(no_shorthand(site, 0, &format!("{shown} ...")), repair.certain_if(!goes_on))
}

/// `++x`.
pub fn shorthand_before_name(site: &Site) -> Option<Advice> {
    let is_doubled = site.has(0, &[Plus, Plus, Name]) || site.has(0, &[Minus, Minus, Name]);
    if !is_doubled || !site.takes_statement(0) {
        return None;
    }
    let longhand = format!("{0} := {0} {1} 1", site.text(2), site.text(0));
    advise(no_shorthand(site, 0, &longhand), Repair::replace(0..3, longhand).certain())
}

/// `a := b := 0`.
pub fn chained(site: &Site) -> Option<Advice> {
    if !site.has(-2, &[Assign, Name, Assign]) || site.starts_line(-1) {
        return None;
    }
    let said = Diagnostic::new(Code::ForeignSyntax, site.span(0), "assignments cannot be chained")
        .help("write a statement for each variable");
    advise(said, Repair::pass_over(-1..1, &[]))
}
