//! Calls, and the headings of subprograms.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::known::Kind::*;

/// The modes in the list after the name at `index`. `None` if a parameter there has none.
fn modes_after<'a>(site: &Site<'a>, index: usize) -> Option<Vec<&'a str>> {
    let open = site.offset(index) + 1;
    let close = if site.kind(open) == LeftParenthesis { site.partner(open)? } else { open };
    let mut modes = Vec::new();
    for at in (open..close).filter(|&at| at == open || site.is_comma_of(open, at)) {
        match site.kind(at + 1) {
            In | Inout | Copy => modes.push(site.text(at + 1)),
            RightParenthesis => {}
            _ => return None,
        }
    }
    Some(modes)
}

/// One message for all the parameters of a list that lack a mode, and for a missing `call` too.
pub fn missing_modes(site: &Site) -> Option<Advice> {
    let lacks_call = site.has(-1, &[Name, LeftParenthesis])
        && site.names.headings.contains_key(site.text(-1))
        && site.takes_statement(-1);
    // `ina` is `in a`, which the search will find.
    let is_run_together =
        site.text(0).starts_with("in") && site.names.counts.get(site.text(0)) == Some(&1);
    if !lacks_call && (!site.takes(0, &[In, Name]) || is_run_together || site.is_undeclared(0)) {
        return None;
    }
    let list = if lacks_call { 0 } else { site.enclosing(0)? };
    let name = site.text(list - 1);
    // A heading and its calls have the same modes, so each can show what the other lacks.
    let (other, other_side) = match site.names.headings.get(name).map(Vec::as_slice) {
        _ if site.declares(list) => (site.names.calls.get(name), "called"),
        Some([heading]) => (Some(heading), "declared"),
        _ => (None, "declared"),
    };
    let known = other.and_then(|&index| modes_after(site, index)).unwrap_or_default();

    let call = site.lexer.terminal(Call).and_then(|call| site.lexer.spelling(call)).unwrap_or("");
    let mut repairs = Vec::new();
    if lacks_call {
        repairs.push(Repair::insert_before(-1, format!("{call} ")));
    }
    let mut shown = Vec::new();
    let starts = (list..site.partner(list)?).filter(|&at| at == list || site.is_comma_of(list, at));
    for (position, start) in starts.map(|separator| separator + 1).enumerate() {
        if start >= 0
            && site.lexer.has(In)
            && !matches!(site.kind(start), In | Inout | Copy | RightParenthesis)
        {
            let mode = known.get(position).copied().unwrap_or("in");
            let mut repair = Repair::insert_before(start, format!("{mode} "));
            repair.is_example = position >= known.len();
            repairs.push(repair);
            let is_one_token = matches!(site.kind(start + 1), Comma | RightParenthesis);
            shown.push(format!(
                "`{mode} {}`",
                if is_one_token { site.quoted(start) } else { "...".to_owned() }
            ));
        }
    }
    let repair = repairs.into_iter().reduce(Repair::and)?;
    let shown = shown[..shown.len().min(4)].join(" and ");
    let help = if shown.is_empty() {
        format!("write `{call} {}(...)`", site.quoted(-1))
    } else if repair.is_example {
        format!("write {shown} to pass a value, or `inout` to let the subprogram change a variable")
    } else {
        format!("write {shown}, as `{}` is {other_side}", site.quoted(list - 1))
    };
    let said = if lacks_call {
        let message = format!("a call that stands as a statement starts with `{call}`");
        Diagnostic::new(Code::MissingKeyword, site.span(-1), message)
    } else {
        let copy = if site.lexer.has(Copy) { ", or `copy`" } else { "" };
        let message = format!("each parameter needs `in` or `inout`{copy} before it, in calls too");
        Diagnostic::new(Code::MissingMode, site.span(0), message)
    };
    advise(said.help(help), repair)
}

pub fn call_in_expression(site: &Site) -> Option<Advice> {
    if site.kind(0) != Call || site.starts_line(0) || !site.takes(0, &[Integer]) {
        return None;
    }
    let message = format!("a function is called without `{}` in an expression", site.text(0));
    let said = Diagnostic::new(Code::UnexpectedToken, site.span(0), message);
    advise(said.help(format!("remove `{}`", site.text(0))), Repair::delete_one(0))
}
