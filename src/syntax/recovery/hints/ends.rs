//! The start and the end of the file.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::known::Kind::*;
use crate::syntax::known::Part;

pub fn missing_main_block(site: &Site) -> Option<Advice> {
    let is_at_end = site.kind(0) == End || site.has(0, &[Dot, End]);
    if !is_at_end
        || !site.takes(0, &[LeftBrace])
        || !site.takes(0, &[Function])
        || site.surplus != 0
    {
        return None;
    }
    let message = "the program has no statements of its own";
    let said = Diagnostic::new(Code::UnexpectedToken, site.span(0), message)
        .help("write its main block, `{ ... }`, before the final `.`");
    let block = if site.kind(0) == End { "\n{ }." } else { "\n{ }" };
    advise(said, Repair::insert_after(-1, block).as_example())
}

pub fn text_after_end(site: &Site) -> Option<Advice> {
    if !site.takes(0, &[End]) {
        return None;
    }
    let said = |message: &str| Diagnostic::new(Code::TextAfterEnd, site.span(0), message);
    let rest = 0..site.end();
    if site.starts(0, Part::Subprogram) && site.surplus == 0 {
        let said = said(&format!("this {} stands after the end of the program", site.text(0)))
            .help("move it inside the program, before the statements");
        return advise(said, Repair::pass_over(rest, &[]));
    }
    let said = said(&format!("there is text after the program's final `{}`", site.quoted(-1)))
        .help("remove it, or put it in a comment");
    let is_one_mark = rest.len() == 1 && !site.text(0).starts_with(char::is_alphanumeric);
    advise(said, if is_one_mark { Repair::delete(rest) } else { Repair::pass_over(rest, &[]) })
}
