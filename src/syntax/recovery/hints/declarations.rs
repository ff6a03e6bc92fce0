//! Declarations that are in the wrong form, or in the wrong place.

use super::{Advice, Repair, Site, advise, word_at_error};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::known::Kind::*;
use crate::syntax::known::Part;
use crate::syntax::recovery::spelling::TYPES;
use crate::syntax::recovery::wording::no_such_word;

/// `declare a := 1;`, `const limit = 3;` and `int x = 1;`
pub fn with_value(site: &Site) -> Option<Advice> {
    let help = "only the names are declared: assign to them among the statements";
    let end = site.find_kind(0, &[Semicolon, Enddeclare]);
    if matches!(site.kind(0), Assign | Equal)
        && site.declares(0)
        && site.takes(0, &[Comma])
        && !site.starts_line(-1)
    {
        let said =
            Diagnostic::new(Code::ForeignSyntax, site.span(0), "a declaration cannot give a value");
        return advise(said.help(help), Repair::pass_over(0..end, &[]));
    }
    let at = word_at_error(site, &["const", "final", "var", "let"])
        .or_else(|| word_at_error(site, TYPES))?;
    let has_value = (at + 2..end).any(|at| matches!(site.kind(at), Assign | Equal));
    let is_late = !site.takes(at, &[Declare]) && site.takes_statement(at);
    if site.kind(at + 1) != Name || site.kind(at + 2) == LeftParenthesis || !has_value && !is_late {
        return None;
    }
    let help =
        "`declare` lists the variables at the start of the block, and statements assign to them";
    let end = if site.kind(end) == Semicolon { end + 1 } else { end };
    advise(no_such_word(site, at).help(help), Repair::pass_over(at..end, &[]))
}

/// A declaration or a subprogram among the statements, or after them.
pub fn too_late(site: &Site) -> Option<Advice> {
    let said = |what: &str| {
        Diagnostic::new(Code::LateDeclaration, site.span(0), format!("this {what} comes too late"))
            .help("a block declares its variables first, then its subprograms, and both before its statements")
    };
    if site.kind(1) != Name || site.kind(2) == Assign || site.route.at == 0 {
        return None;
    }
    if site.starts(0, Part::Declare) {
        let end = site.find(1, |at| !matches!(site.kind(at), Name | Comma));
        let end = if matches!(site.kind(end), Semicolon | Enddeclare) { end + 1 } else { end };
        return advise(said("declaration"), Repair::pass_over(0..end, &[]));
    }
    if !site.starts(0, Part::Subprogram) || site.surplus > 0 {
        return None;
    }
    // In 2021, the first statement is the program's whole body, unless it has braces.
    if site.takes(0, &[Dot])
        && site.kind(-1) == Semicolon
        && !matches!(site.kind(-2), Semicolon | RightBrace)
    {
        let said = said(site.text(0)).related(site.span(-1), "the program's statements end here");
        return advise(said, Repair::pass_over(0..site.end(), &[Dot]));
    }
    let opener = site.find(0, |at| site.pairs.depth_change(site.terminal(at)) > 0);
    let end = site.partner(opener).filter(|_| site.takes_statement(0))? + 1;
    advise(said(site.text(0)), Repair::pass_over(0..end, &[]))
}

/// The `;` passes for an empty body, so with nested subprograms the error can come much later.
pub fn semicolon_after_subprogram(site: &Site) -> Option<Advice> {
    if !site.takes(0, &[Dot]) && !site.takes(0, &[Function]) {
        return None;
    }
    let at = (site.earliest()..=0).find(|&at| {
        site.kind(at) == Semicolon
            && matches!(site.kind(at - 1), RightBrace | Semicolon | RightParenthesis)
            && site.takes(at, &[Function])
            && !site.takes(at, &[RightBrace])
    })?;
    let message = "no `;` follows a subprogram or its heading";
    let said = Diagnostic::new(Code::ExtraSemicolon, site.span(at), message)
        .label("this is read as an empty body")
        .help("remove the `;`");
    advise(said, Repair::delete_one(at))
}
