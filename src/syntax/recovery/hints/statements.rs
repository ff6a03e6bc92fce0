//! Statements that are written as in C, Pascal or Python, or as in the notation of the grammar.

use super::{Advice, Repair, Site, advise, word_at_error};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::known::Kind::*;
use crate::syntax::recovery::flaws::Flaw;
use crate::syntax::recovery::site::is_operator;
use crate::syntax::recovery::wording::no_such_word;

/// Where the statement ends that has the token at `from`.
fn statement_end(site: &Site, from: isize) -> isize {
    site.find(from, |at| site.kind(at) == Semicolon || at > from && site.starts_line(at))
}

pub fn else_if(site: &Site) -> Option<Advice> {
    let at = word_at_error(site, &["elif", "elsif", "elseif"])?;
    advise(no_such_word(site, at).help("write `else if`"), Repair::replace_one(at, "else if"))
}

/// `x += 2`, `x++` and `++x`.
pub fn shorthand(site: &Site) -> Option<Advice> {
    if !is_operator(site.kind(0)) || matches!(site.flaw(0), Some(Flaw::MissingOperator(_))) {
        return None;
    }
    let operator = site.lexer.spelling(site.terminal(0))?;
    let is_doubled = site.kind(1) == site.kind(0) && matches!(site.kind(0), Plus | Minus);
    let name = if is_doubled && site.kind(-1) != Name { 2 } else { -1 };
    if site.kind(name) != Name || !site.takes_statement(name.min(0)) {
        return None;
    }
    let longhand = format!("{0} := {0} {operator}", site.text(name));
    let message = format!("{} has no `{}{}`", site.language, site.text(0), site.text(1));
    let said = Diagnostic::new(Code::ForeignOperator, site.span(0).to(site.span(1)), message);
    let tokens = if name == 2 { 0..3 } else { -1..2 };
    let shown = format!("{0} := {0} {operator}", site.quoted(name));
    if is_doubled {
        return advise(
            said.help(format!("write `{shown} 1`")),
            Repair::replace(tokens, format!("{longhand} 1")),
        );
    }
    if site.kind(1) != Equal {
        return None;
    }
    // `x -= a + b` is `x := x - (a + b)`.
    let end = statement_end(site, 2);
    let is_one_operand = site.find(2, |at| at >= end || is_operator(site.kind(at))) >= end;
    let mut repair = Repair::replace(tokens, longhand);
    if is_operator(site.kind(2)) || !is_one_operand && site.kind(0) != Plus {
        repair = repair.and(Repair::surround(2..end, "(", ")"));
    }
    // The value may go on in the next line.
    repair.is_example = is_operator(site.kind(end));
    advise(said.help(format!("write `{shown} ...`")), repair)
}

/// `x := input()`.
pub fn input_as_value(site: &Site) -> Option<Advice> {
    if !site.has(-2, &[Name, Assign, Input, LeftParenthesis, RightParenthesis]) {
        return None;
    }
    let said = Diagnostic::new(
        Code::ForeignSyntax,
        site.span(0),
        "`input` is a statement, and has no value",
    )
    .help(format!("name the variable inside it: `input({})`", site.quoted(-2)));
    advise(said, Repair::replace(-2..3, format!("input({})", site.text(-2))))
}

/// A body without braces that goes on past its first statement: with a `,`, with no `;`, or up to an
/// `else` or a `case`.
pub fn several_in_one_body(site: &Site) -> Option<Advice> {
    let is_heading = |at: isize| matches!(site.kind(at), If | While | Case);
    let keyword = site.find_back(0, |at| is_heading(at) || site.kind(at) == Else);
    let body = if is_heading(keyword) { site.partner(keyword + 1)? + 1 } else { keyword + 1 };
    let first_end = site.find_kind(body, &[Semicolon]);
    if !site.is_keyword(keyword)
        || site.kind(body) == LeftBrace
        || body >= 0
        || !site.takes_statement(body)
    {
        return None;
    }
    let mut repair = Repair::insert_after(body - 1, " {");
    let next_part = site.find_kind(0, &[Else, Case, Default, If, Switchcase, Forcase, Incase]);
    if first_end >= 0 {
        // On a line of its own, the second statement may well be meant to follow the body.
        let is_inside = !site.starts_line(0) || site.indent(0) > site.indent(keyword);
        let separator = match site.kind(0) {
            Comma => Repair::replace_one(0, ";"),
            _ => Repair::insert_after(-1, ";"),
        };
        let closer = Repair::insert_after(first_end - 1, " }");
        repair = Some(repair.and(separator).and(closer)).filter(|_| is_inside)?;
    } else if next_part == 0
        || site.kind(keyword) == Case && matches!(site.kind(next_part), Case | Default)
    {
        let has_second = first_end + 1 < next_part && site.kind(first_end + 1) != Semicolon;
        repair =
            Some(repair.and(Repair::insert_after(next_part - 1, " }"))).filter(|_| has_second)?;
    } else {
        return None;
    }
    let message =
        format!("without braces, the body of `{}` is only one statement", site.text(keyword));
    let said = Diagnostic::new(Code::UnexpectedToken, site.span(0), message)
        .help("put its statements in `{ }`, with `;` between them");
    advise(said, repair.as_example())
}

/// `[else ...]` and `(case ...)*`, as the course's grammar writes them.
pub fn copied_from_grammar(site: &Site) -> Option<Advice> {
    let meaning = match site.kind(0) {
        LeftBracket => "`[ ]` marks an optional part",
        LeftParenthesis => "`( )` marks a part that repeats",
        _ => return None,
    };
    let close = site.partner(0).filter(|_| matches!(site.kind(1), Else | Case | When | Comma))?;
    let end = if matches!(site.kind(close + 1), Times | Plus) { close + 2 } else { close + 1 };
    let message = format!("in the course's grammar {meaning}, and is not typed");
    let said = Diagnostic::new(Code::ForeignSyntax, site.span(0), message)
        .related(site.span(close), "and this")
        .help("remove both brackets");
    advise(said, Repair::delete_one(0).and(Repair::delete(close..end)))
}
