//! Readings of a token that has a flaw.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::escape::shortened;
use crate::syntax::known::Kind::*;
use crate::syntax::recovery::flaws::{Flaw, as_own_comment, comment_length, mended_name};
use crate::syntax::recovery::spelling::TYPES;

fn explain(site: &Site, flaw: Flaw) -> Diagnostic {
    flaw.explain(site.language, site.scan.source.text(), site.span(0))
}

/// The flaw is all that is wrong.
pub fn as_it_stands(site: &Site) -> Option<Advice> {
    let flaw = site.flaw(0)?;
    let repair = match flaw {
        Flaw::BadName => match mended_name(site.lexer, site.text(0)) {
            Some(name) => Repair::replace_one(0, name).as_example(),
            None if site.text(0).starts_with(char::is_alphabetic) => {
                Repair::pass_over(0..1, &[Name])
            }
            None => return None,
        },
        Flaw::MissingOperator(_) | Flaw::String => Repair::pass_over(0..1, &[site.kind(0)]),
        Flaw::Slashes => Repair::replace_one(0, "/"),
        Flaw::ForeignOperator(_) => {
            let ours = site.lexer.spelling(site.terminal(0))?;
            return advise(
                explain(site, flaw).help(format!("write `{ours}`")),
                Repair::replace_one(0, ours),
            );
        }
        _ => return None,
    };
    advise(explain(site, flaw), repair)
}

pub fn as_comment(site: &Site) -> Option<Advice> {
    site.flaw(0).filter(|&flaw| flaw == Flaw::Slashes)?;
    let delimiters = ("//", "\n");
    let rest = &site.scan.source.text()[site.span(0).start as usize..];
    let comment = as_own_comment(
        site.language,
        rest[..comment_length(rest, delimiters)?].trim_end(),
        delimiters,
    )?;
    let end = (1..=site.end()).find(|&at| site.starts_line(at)).unwrap_or(site.end());
    advise(explain(site, Flaw::Comment(delimiters)), Repair::replace(0..end, comment))
}

/// `2n`.
pub fn product(site: &Site) -> Option<Advice> {
    let flaw = site.flaw(0).filter(|&flaw| flaw == Flaw::BadName)?;
    let written = site.text(0);
    let (number, name) = written.split_at(written.find(|c: char| !c.is_ascii_digit())?);
    let product = format!("{number} * {name}");
    let said = explain(site, flaw).help(format!("to multiply, write `{}`", shortened(&product)));
    advise(said, Repair::replace_one(0, product).as_example())
}

/// Pascal's `x: integer`.
pub fn type_after_name(site: &Site) -> Option<Advice> {
    if site.text(0) != ":" || !site.is_word(1, TYPES) {
        return None;
    }
    let message = format!("{} has no `: {}`", site.language, site.text(1));
    let said = Diagnostic::new(Code::ForeignOperator, site.span(0).to(site.span(1)), message)
        .help("every value is an integer, so no type is written");
    advise(said, Repair::delete(0..2))
}

/// `case (c):`, and Python's `else:`.
pub fn colon_before_body(site: &Site) -> Option<Advice> {
    let follows_heading = site.kind(-1) == RightParenthesis || site.is_keyword(-1);
    if site.text(0) != ":" || !follows_heading || !site.takes_statement(0) {
        return None;
    }
    let said = Diagnostic::new(Code::StrayCharacter, site.span(0), "no `:` stands before a body");
    advise(said.help("remove it"), Repair::delete_one(0))
}
