//! The start and the end of the file.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::Language;
use crate::syntax::known::Kind::*;

fn smallest_program(site: &Site) -> &'static str {
    match site.language {
        Language::Cimple => "program hello { print(1) }.",
        Language::Strange => "program hello { print(1) }",
    }
}

/// Reads an empty program in place of the whole file.
fn pass_over_file(site: &Site) -> Repair {
    let mut stand_ins = vec![Program, Name, LeftBrace, RightBrace];
    if site.language == Language::Cimple {
        stand_ins.push(Dot);
    }
    Repair::pass_over(0..site.end(), &stand_ins)
}

pub fn empty_file(site: &Site) -> Option<Advice> {
    if site.at > 0 || site.kind(0) != End {
        return None;
    }
    let message = "the file is empty: there is no program in it";
    let said = Diagnostic::new(Code::UnexpectedToken, site.span(0), message)
        .help(format!("a small one is `{}`", smallest_program(site)));
    advise(said, pass_over_file(site))
}

pub fn missing_heading(site: &Site) -> Option<Advice> {
    let is_code = site.is_keyword(0) && !site.has(1, &[Name, LeftBrace]) || site.kind(1) == Assign;
    if site.at > 0 || !is_code || site.kinds.contains(&Program) {
        return None;
    }
    let message = "the file does not start with `program` and a name";
    let said = Diagnostic::new(Code::MissingKeyword, site.span(0), message)
        .help(format!("put the code inside a program, as in `{}`", smallest_program(site)));
    advise(said, pass_over_file(site))
}

/// Pascal's `program p;` and `program p(input, output)`.
pub fn text_after_program_name(site: &Site) -> Option<Advice> {
    let at = site.offset(2);
    if !site.has(at - 2, &[Program, Name]) {
        return None;
    }
    let mut end = at;
    if site.kind(end) == LeftParenthesis {
        end = site.partner(end)? + 1;
    }
    if site.kind(end) == Semicolon {
        end += 1;
    }
    if end == at || end < 0 {
        return None;
    }
    let message = "the program's block follows right after its name";
    let said = Diagnostic::new(Code::ForeignSyntax, site.span(at), message)
        .help("write it as in `program p { ... }`");
    advise(said, Repair::delete(at..end).certain())
}

pub fn missing_dot(site: &Site) -> Option<Advice> {
    let repair = match (site.kind(0), site.kind(1)) {
        (End, _) => Repair::insert_after(-1, "."),
        (Semicolon | Comma, End) => Repair::replace_one(0, "."),
        _ => return None,
    };
    let said =
        Diagnostic::new(Code::MissingDot, site.gap(0), "the program does not end with a `.`");
    advise(said.label("add `.` here"), repair.certain())
}

pub fn missing_main_block(site: &Site) -> Option<Advice> {
    let is_at_end = site.kind(0) == End || site.has(0, &[Dot, End]);
    if !is_at_end || !site.takes(0, LeftBrace) || !site.takes(0, Function) {
        return None;
    }
    let message = "the program has no statements of its own";
    let said = Diagnostic::new(Code::UnexpectedToken, site.span(0), message)
        .help("write its main block, `{ ... }`, before the final `.`");
    let block = if site.kind(0) == End { "\n{ }." } else { "\n{ }" };
    advise(said, Repair::insert_after(-1, block))
}

pub fn text_after_end(site: &Site) -> Option<Advice> {
    if !site.takes(0, End) {
        return None;
    }
    let said = |message: &str| Diagnostic::new(Code::TextAfterEnd, site.span(0), message);
    let rest = 0..site.end();
    if matches!(site.kind(0), Function | Procedure) && site.brackets.surplus == 0 {
        let said = said(&format!("this {} stands after the end of the program", site.text(0)))
            .help("move it inside the program, before the statements");
        return advise(said, Repair::pass_over(rest, &[]));
    }
    let said = match site.language {
        Language::Cimple => said("there is text after the program's final `.`")
            .help("remove it, or put it in a comment"),
        Language::Strange if site.text(0) == "." => {
            said("a Strange program has no final `.`").help("remove the dot")
        }
        Language::Strange => said("there is text after the end of the program")
            .related(site.span(-1), "the program ends here")
            .help("remove it, or look for a `}` too many"),
    };
    if rest.len() == 1 {
        advise(said, Repair::delete(rest).certain_if(matches!(site.text(0), "." | ";")))
    } else {
        advise(said, Repair::pass_over(rest, &[]))
    }
}
