//! A `;` too many, or too few.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::known::Kind::*;

/// `if (c); { ... }` and `procedure q(); declare x; ...`.
pub fn after_heading(site: &Site) -> Option<Advice> {
    let at = if site.kind(0) == Semicolon { 0 } else { -1 };
    if !site.has(at - 1, &[RightParenthesis, Semicolon])
        || !matches!(site.kind(at + 1), LeftBrace | Declare)
    {
        return None;
    }
    let said =
        Diagnostic::new(Code::ExtraSemicolon, site.span(at), "this `;` is read as the whole body");
    advise(said.help("remove it"), Repair::delete_one(at).certain())
}

fn ends_statement_early(site: &Site, at: isize) -> Option<Advice> {
    let message = format!("this `;` ends the statement before its `{}`", site.text(at + 1));
    let said = Diagnostic::new(Code::ExtraSemicolon, site.span(at), message)
        .related(site.span(at + 1), "so this belongs to nothing")
        .help("remove the `;`");
    advise(said, Repair::delete_one(at).certain())
}

/// `}; else`, where the statement could have ended.
pub fn before_continuation(site: &Site) -> Option<Advice> {
    if site.kind(-1) != Semicolon || !matches!(site.kind(0), Else | Case | Default | When) {
        return None;
    }
    ends_statement_early(site, -1)
}

/// `}; case`, where the statement could not have ended.
pub fn between_arms(site: &Site) -> Option<Advice> {
    if site.kind(0) != Semicolon {
        return None;
    }
    match site.kind(1) {
        Case | Default | When => ends_statement_early(site, 0),
        RightBrace if site.takes(0, When) => {
            let said = Diagnostic::new(Code::ExtraSemicolon, site.span(0), "no `;` follows an arm");
            advise(said.help("remove it"), Repair::delete_one(0).certain())
        }
        _ => None,
    }
}

pub fn after_subprogram(site: &Site) -> Option<Advice> {
    if !site.takes(0, Dot) && !site.takes(0, Function) {
        return None;
    }
    // The `;` passes for an empty body, so with nested subprograms the error can come much later.
    let at = (site.earliest()..=0).find(|&at| {
        site.kind(at) == Semicolon
            && matches!(site.kind(at - 1), RightBrace | Semicolon | RightParenthesis)
            && site.takes(at, Function)
            && !site.takes(at, RightBrace)
    })?;
    let message = "no `;` follows a subprogram or its heading";
    let said = Diagnostic::new(Code::ExtraSemicolon, site.span(at), message)
        .label("this is read as an empty body")
        .help("remove the `;`");
    advise(said, Repair::delete_one(at).certain())
}

pub fn missing(site: &Site) -> Option<Advice> {
    let is_comma = site.kind(0) == Comma && (site.is_keyword(1) || site.kind(2) == Assign);
    let is_boundary = site.starts_line(0)
        || site.is_keyword(0)
        || site.kind(1) == Assign
        || matches!(site.kind(0), Dot | LeftBrace | RightBrace);
    if !is_comma && !is_boundary || !site.takes(0, Semicolon) {
        return None;
    }
    let help = match site.kind(0) {
        Else | Case | Default => "a body without braces ends with its own `;`",
        _ if site.takes(0, Comma) => "a declaration ends with `;`",
        _ => "statements are separated by `;`",
    };
    let message = format!("missing `;` after `{}`", site.quoted(-1));
    let said = Diagnostic::new(Code::MissingSemicolon, site.gap(0), message).label("add `;` here");
    let repair = if is_comma { Repair::replace_one(0, ";") } else { Repair::insert_after(-1, ";") };
    // Where a body could start, a `;` would be an empty one, which nobody means. Before a `{`, it
    // is more likely that the heading of a statement is wrong.
    let follows_statement = !site.takes_statement(0);
    let is_certain = follows_statement && (site.kind(0) != LeftBrace || site.takes(0, Comma));
    advise(said.help(help), repair.certain_if(is_certain))
}
