//! Calls, and the headings of subprograms.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::known::Kind::*;
use crate::syntax::recovery::site::is_operator;

pub fn missing_call(site: &Site) -> Option<Advice> {
    if site.kind(-1) != Name || !site.takes(0, Assign) {
        return None;
    }
    let message = "a call that stands as a statement starts with `call`";
    let said = Diagnostic::new(Code::MissingKeyword, site.span(-1), message);
    let name = site.quoted(-1);
    let call = Repair::insert_before(-1, "call ");
    if site.kind(0) != LeftParenthesis {
        return advise(said.help(format!("write `call {name}`")), call);
    }
    let said = said.help(format!("write `call {name}(...)`"));
    if matches!(site.kind(1), In | Inout | Copy | RightParenthesis) {
        return advise(said, call.certain_if(site.declared_modes(site.text(-1)).is_some()));
    }
    // With no modes either, it may be no call at all.
    advise(said, call.and(Repair::pass_over(1..site.partner(0)?, &[Mistake])))
}

pub fn call_in_expression(site: &Site) -> Option<Advice> {
    if site.kind(0) != Call || !site.takes(0, Integer) {
        return None;
    }
    let message = "a function is called without `call` in an expression";
    let said = Diagnostic::new(Code::UnexpectedToken, site.span(0), message);
    advise(said.help("remove `call`"), Repair::delete_one(0).certain_if(!site.starts_line(0)))
}

/// `procedure q { ... }` and `call q`.
pub fn missing_parentheses(site: &Site) -> Option<Advice> {
    let is_subprogram =
        matches!(site.kind(-2), Function | Procedure | Call) && site.kind(-1) == Name;
    if !is_subprogram || matches!(site.kind(0), In | Inout | RightParenthesis) {
        return None;
    }
    let message = "a subprogram's name is followed by `( )`, even with no parameters";
    let said = Diagnostic::new(Code::MissingParentheses, site.span(-1), message)
        .help(format!("write `{}()`", site.quoted(-1)));
    advise(said, Repair::insert_after(-1, "()").certain())
}

/// One message for all the parameters of a list that lack a mode.
pub fn missing_modes(site: &Site) -> Option<Advice> {
    let starts_value = matches!(site.kind(0), Name | Integer | LeftParenthesis | Minus | Plus);
    if !starts_value || !site.takes(0, Inout) {
        return None;
    }
    let list = site.enclosing(0)?;
    let is_heading = matches!(site.kind(list - 2), Function | Procedure);
    let name = site.text(list - 1);
    // A heading and its calls have the same modes, so each can show what the other lacks.
    let known = if is_heading { site.called_modes(name) } else { site.declared_modes(name) };
    let known = known.unwrap_or_default();
    let mut position = (list..0).filter(|&at| site.is_comma_of(list, at)).count();

    let mut repairs = Vec::new();
    let mut shown = Vec::new();
    let mut is_certain = true;
    let mut start = 0;
    loop {
        let end = site.find_kind(start, &[Comma, Semicolon]);
        if !matches!(site.kind(start), In | Inout | Copy) {
            let mode = known.get(position).copied();
            is_certain &= mode.is_some();
            let mode = mode.unwrap_or("in");
            repairs.push(Repair::insert_before(start, format!("{mode} ")));
            let value = if end == start + 1 { site.quoted(start) } else { "...".to_owned() };
            shown.push(format!("`{mode} {value}`"));
        }
        if site.kind(end) != Comma {
            break;
        }
        start = end + 1;
        position += 1;
    }

    shown.truncate(4);
    let copy = if site.takes(0, Copy) { ", or `copy`" } else { "" };
    let message = format!("each parameter needs `in` or `inout`{copy} before it, in calls too");
    let help = if is_certain {
        let other_side = if is_heading { "called" } else { "declared" };
        format!("write {}, as `{}` is {other_side}", shown.join(" and "), site.quoted(list - 1))
    } else {
        format!(
            "write {} to pass a value, or `inout` to let the subprogram change a variable",
            shown.join(" and ")
        )
    };
    let said = Diagnostic::new(Code::MissingMode, site.span(0), message).help(help);
    advise(said, repairs.into_iter().reduce(Repair::and)?.certain_if(is_certain))
}

/// `f(in a in b)` and `f(in a; in b)`.
pub fn missing_comma(site: &Site) -> Option<Advice> {
    let is_mode = |at: isize| matches!(site.kind(at), In | Inout | Copy);
    let repair = match site.kind(0) {
        Semicolon if is_mode(1) => Repair::replace_one(0, ","),
        _ if is_mode(0) && !matches!(site.kind(1), Comma | RightParenthesis) => {
            Repair::insert_after(-1, ",")
        }
        _ => return None,
    };
    let said =
        Diagnostic::new(Code::UnexpectedToken, site.gap(0), "parameters are separated by `,`");
    advise(said.help(format!("write `,` after `{}`", site.quoted(-1))), repair.certain())
}

/// `inout 5` and `inout a + 1`.
pub fn value_for_inout(site: &Site) -> Option<Advice> {
    let mode = match site.kind(0) {
        Integer | LeftParenthesis | Minus if matches!(site.kind(-1), Inout | Copy) => -1,
        kind if is_operator(kind) && matches!(site.kind(-2), Inout | Copy) => -2,
        _ => return None,
    };
    let message = "only a variable can be passed for the subprogram to change";
    let said = Diagnostic::new(Code::UnexpectedToken, site.span(0), message)
        .help("pass a value with `in`, or assign it to a variable first");
    advise(said, Repair::replace_one(mode, "in"))
}

pub fn return_without_value(site: &Site) -> Option<Advice> {
    let end = match site.kind(0) {
        Semicolon | RightBrace if site.kind(-1) == Return => 0,
        RightParenthesis if site.has(-2, &[Return, LeftParenthesis]) => 1,
        _ => return None,
    };
    let keyword = -1 - end;
    let said = Diagnostic::new(
        Code::MissingParentheses,
        site.span(keyword),
        "`return` needs a value",
    )
    .help("write it as in `return (x)`; a procedure has no `return`, and simply reaches its end");
    advise(said, Repair::pass_over(keyword..end, &[Mistake]))
}
