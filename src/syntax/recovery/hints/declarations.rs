//! Declarations that are in the wrong form, or in the wrong place.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::Language;
use crate::syntax::known::Kind::*;

/// Whether the error is among the names of a `declare`.
fn is_in_declaration(site: &Site) -> bool {
    site.takes(0, Comma) && site.open_brackets().next().is_none()
}

pub fn missing_enddeclare(site: &Site) -> Option<Advice> {
    let may_be_next_name = site.kind(0) == Name && !site.starts_line(0) && site.kind(1) != Assign;
    if !site.takes(0, Enddeclare) || may_be_next_name {
        return None;
    }
    let message = "a `declare` list ends with `enddeclare`";
    let said = Diagnostic::new(Code::MissingKeyword, site.gap(0), message);
    let (said, repair) = match (site.kind(0), site.kind(1)) {
        (Semicolon, Enddeclare) => (said.help("remove the `;`"), Repair::delete_one(0)),
        (Semicolon, _) => (
            said.help("write `enddeclare` in place of the `;`"),
            Repair::replace_one(0, "enddeclare"),
        ),
        _ => (said.label("add `enddeclare` here"), Repair::insert_after(-1, " enddeclare")),
    };
    advise(said, repair.certain())
}

/// `declare a b;`
pub fn missing_comma(site: &Site) -> Option<Advice> {
    if site.kind(0) != Name
        || !is_in_declaration(site)
        || !matches!(site.kind(1), Comma | Semicolon | Enddeclare | Name)
    {
        return None;
    }
    let said =
        Diagnostic::new(Code::UnexpectedToken, site.gap(0), "declared names are separated by `,`")
            .help(format!("write `{}, {}`", site.quoted(-1), site.quoted(0)));
    advise(said, Repair::insert_after(-1, ","))
}

/// `declare a := 1;`
pub fn initial_value(site: &Site) -> Option<Advice> {
    if !matches!(site.kind(0), Assign | Equal) || !is_in_declaration(site) || site.starts_line(-1) {
        return None;
    }
    let said =
        Diagnostic::new(Code::ForeignSyntax, site.span(0), "a declaration cannot give a value")
            .help("list only the names here, and assign to them among the statements");
    advise(said, Repair::pass_over(0..site.find_kind(0, &[Semicolon, Enddeclare]), &[]))
}

/// `const limit = 3;`
pub fn constant(site: &Site) -> Option<Advice> {
    if !site.is_word(-1, &["const", "final"]) || site.kind(0) != Name {
        return None;
    }
    let message = format!("{} has no `{}`", site.language, site.text(-1));
    let said = Diagnostic::new(Code::ForeignSyntax, site.span(-1), message)
        .help("declare a variable, and assign the value to it among the statements");
    advise(said, Repair::pass_over(-1..site.find_kind(0, &[Semicolon]) + 1, &[]))
}

pub fn late_declare(site: &Site) -> Option<Advice> {
    if site.kind(0) != Declare || !site.takes_statement(0) {
        return None;
    }
    let help = match site.language {
        Language::Cimple => {
            "declare variables at the start of the program or subprogram, before its subprograms and statements"
        }
        Language::Strange => {
            "a block has one `declare` list, before its subprograms and statements"
        }
    };
    let said =
        Diagnostic::new(Code::LateDeclaration, site.span(0), "this declaration comes too late");
    let end = site.find_kind(0, &[Semicolon, Enddeclare]) + 1;
    advise(said.help(help), Repair::pass_over(0..end, &[]))
}

fn too_late(site: &Site) -> Diagnostic {
    Diagnostic::new(
        Code::LateDeclaration,
        site.span(0),
        format!("this {} comes too late", site.text(0)),
    )
    .help("subprograms stand before the statements of their block")
}

pub fn late_subprogram(site: &Site) -> Option<Advice> {
    if !matches!(site.kind(0), Function | Procedure)
        || site.brackets.surplus > 0
        || !site.takes_statement(0)
    {
        return None;
    }
    if site.kind(1) != Name || site.kind(2) == Assign {
        return None;
    }
    let end = site.partner(site.find_kind(0, &[LeftBrace]))? + 1;
    advise(too_late(site), Repair::pass_over(0..end, &[]))
}

/// In 2021, the first statement is the program's whole body, unless it has braces.
pub fn subprogram_after_main_statement(site: &Site) -> Option<Advice> {
    let is_after_statement =
        site.kind(-1) == Semicolon && !matches!(site.kind(-2), Semicolon | RightBrace);
    if !matches!(site.kind(0), Function | Procedure) || !site.takes(0, Dot) || !is_after_statement {
        return None;
    }
    let said = too_late(site).related(site.span(-1), "the program's statements end here");
    advise(said, Repair::pass_over(0..site.end(), &[Dot]))
}
