//! `switchcase`, `forcase` and `incase`.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::known::Kind::*;

const FORM: &str = "write it as in `switchcase case (x = 1) { ... } default { ... }`";

/// C's `switch (x) { case 1: ... }`.
pub fn value_to_switch_on(site: &Site) -> Option<Advice> {
    let is_switch = site.kind(-1) == Switchcase || site.is_word(-1, &["switch"]);
    if !is_switch || site.kind(0) != LeftParenthesis {
        return None;
    }
    let message = "a list of cases has no value to test, and no braces round it";
    let said = Diagnostic::new(Code::ForeignSyntax, site.span(-1), message).help(FORM);
    let after = site.partner(0)? + 1;
    if site.kind(after) == LeftBrace {
        return advise(
            said,
            Repair::pass_over(-1..site.partner(after)? + 1, &[Mistake, Semicolon]),
        );
    }
    advise(said, Repair::replace(-1..after, "switchcase"))
}

pub fn braces_round_arms(site: &Site) -> Option<Advice> {
    if !matches!(site.kind(-1), Switchcase | Forcase | Incase) || !site.has(0, &[LeftBrace, Case]) {
        return None;
    }
    let said = Diagnostic::new(
        Code::ForeignSyntax,
        site.span(0),
        "a list of cases has no braces round it",
    );
    advise(said.help(FORM), Repair::delete_one(0).and(Repair::delete_one(site.partner(0)?)))
}

pub fn default_in_strange(site: &Site) -> Option<Advice> {
    let at = if site.is_word(0, &["default"]) { 0 } else { -1 };
    if !site.is_word(at, &["default"]) || !site.takes(at, When) {
        return None;
    }
    let message = format!("{} has no `default`", site.language);
    let said = Diagnostic::new(Code::ForeignSyntax, site.span(at), message)
        .help("write its statements after the loop");
    advise(said, Repair::pass_over(at..site.find_kind(at, &[]), &[]))
}

/// The next `case` or `default` in these braces, if it belongs to the statement that the error is in.
fn next_arm(site: &Site) -> Option<isize> {
    let next = site.find_kind(0, &[Case, Default, Switchcase, Forcase, Incase]);
    matches!(site.kind(next), Case | Default).then_some(next)
}

pub fn arm_with_several_statements(site: &Site) -> Option<Advice> {
    if !site.takes(0, Case) || site.kind(-1) != Semicolon {
        return None;
    }
    let next = next_arm(site)?;
    let keyword = site.find_back(0, |at| site.kind(at) == Case);
    let condition_end = site.partner(keyword + 1)?;
    let message = "a `case` without braces has only one statement";
    let said = Diagnostic::new(Code::UnexpectedToken, site.span(0), message)
        .related(site.span(-1), "the case ends here")
        .help("put the statements of this case in `{ }`");
    advise(
        said,
        Repair::insert_after(condition_end, " {").and(Repair::insert_after(next - 1, " }")),
    )
}

pub fn missing_default(site: &Site) -> Option<Advice> {
    if !site.takes(0, Default) || !site.takes(0, Case) || site.takes(0, Semicolon) {
        return None;
    }
    if next_arm(site).is_some() {
        return None;
    }
    let message = "`switchcase` and `forcase` must end with a `default` part";
    let said = |span| Diagnostic::new(Code::MissingKeyword, span, message);
    match site.kind(0) {
        Else => {
            let said = said(site.span(0)).help("write `default` in place of `else`");
            advise(said, Repair::replace_one(0, "default"))
        }
        LeftBrace => {
            let said = said(site.span(0)).help("add `default` before this `{`");
            advise(said, Repair::insert_before(0, "default "))
        }
        _ => {
            let said = said(site.gap(0)).help("add `default { }` here, if there is nothing to do");
            advise(said, Repair::insert_after(-1, " default { }"))
        }
    }
}
