//! Keywords that are misspelt, or out of place.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::Language;
use crate::syntax::known::Kind::*;

pub fn misspelt(site: &Site, at: isize) -> Option<Advice> {
    const LONGEST: usize = 20;
    if site.kind(at) != Name || !(2..LONGEST).contains(&site.text(at).len()) {
        return None;
    }
    let lexer = site.grammar.lexer;
    let written = site.text(at);
    let lower = written.to_lowercase();
    let mut near = Vec::new();
    for terminal in lexer.all_terminals() {
        let Some(keyword) = lexer.keyword(terminal) else { continue };
        let distance = strsim::osa_distance(&lower, keyword);
        // Two letters that have changed places are a slip even in a short word.
        let is_swap = distance == 1 && strsim::levenshtein(&lower, keyword) == 2;
        if (distance <= keyword.len() / 4 || is_swap) && site.takes_terminal(at, terminal) {
            near.push((distance, keyword));
        }
    }
    near.sort_unstable();
    let &(distance, keyword) = near.first()?;
    let message = match distance {
        0 => format!("keywords are in lower case, so `{written}` is read as a name"),
        _ => format!("`{written}` is not a keyword"),
    };
    let said = Diagnostic::new(Code::MisspeltKeyword, site.span(at), message)
        .help(format!("write `{keyword}`"));
    let is_certain = distance == 0 || distance == 1 && near.len() == 1;
    advise(said, Repair::replace_one(at, keyword).certain_if(is_certain))
}

pub fn used_as_name(site: &Site, at: isize) -> Option<Advice> {
    if !site.is_keyword(at) || !site.takes(at, Name) {
        return None;
    }
    let keyword = site.quoted(at);
    let message = format!("`{keyword}` is a keyword, so it cannot be a name");
    let said = Diagnostic::new(Code::KeywordAsName, site.span(at), message)
        .help(format!("choose another name, such as `{keyword}1`"));
    advise(said, Repair::pass_over(at..at + 1, &[Name]))
}

pub fn input_in_strange(site: &Site) -> Option<Advice> {
    let is_strange = site.language == Language::Strange;
    if !is_strange || site.kind(0) != LeftParenthesis || !site.is_word(-1, &["input"]) {
        return None;
    }
    let message = format!("{} has no `input` statement", site.language);
    let said = Diagnostic::new(Code::UnexpectedToken, site.span(-1), message)
        .help("assign the value in the program, as in `x := 5`");
    advise(said, Repair::pass_over(-1..0, &[Print]))
}

pub fn else_without_if(site: &Site) -> Option<Advice> {
    if site.kind(0) != Else {
        return None;
    }
    let said =
        Diagnostic::new(Code::UnexpectedToken, site.span(0), "this `else` belongs to no `if`")
            .help("if the `if` has several statements, put them in `{ }`");
    let keyword = site.find_back(0, |at| site.kind(at) == If && site.indent(at) <= site.indent(0));
    if site.kind(keyword) == If
        && let Some(condition_end) = site.partner(keyword + 1)
        && site.kind(condition_end + 1) != LeftBrace
        && condition_end + 1 >= site.earliest()
    {
        let open = Repair::insert_after(condition_end, " {");
        return advise(said, open.and(Repair::insert_before(0, "} ")));
    }
    advise(said, Repair::pass_over(0..1, &[Semicolon]))
}

pub fn doubled(site: &Site) -> Option<Advice> {
    if !site.is_keyword(0) || site.kind(0) != site.kind(-1) || site.starts_line(0) {
        return None;
    }
    let message = format!("`{}` is written twice", site.text(0));
    let said = Diagnostic::new(Code::UnexpectedToken, site.span(0), message);
    advise(said.help("remove one"), Repair::delete_one(0))
}
