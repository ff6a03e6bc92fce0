//! What the language lacks. No edit mends these mistakes, so they have a message and no repair.

use super::{Site, word_at_error};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::known::Kind::*;
use crate::syntax::recovery::flaws::REMAINDER;
use crate::syntax::recovery::site::{is_comparison, is_operator};
use crate::syntax::recovery::wording::no_such_word;

/// Words of other languages, and what to write in their place.
const WORDS: &[(&[&str], &str)] = &[
    (&["for"], "use `while`: set the counter before the loop, and change it in the body"),
    (&["do", "repeat", "until"], "use `while`, which repeats for as long as its condition holds"),
    (&["break", "continue"], "put the test in the loop's condition, or the rest in an `if`"),
    (&["pass"], "write `{ }` for a body that does nothing"),
    (&["switch"], "use `switchcase`, which has no value to test: each arm has a condition"),
    (&["scanf"], "read with `input`, which takes one variable and no format"),
    (&["printf"], "write with `print`, which takes one value and no format"),
    (&["input"], "assign the value in the program, as in `x := 5`"),
    (&["true", "false"], "compare instead: `1 = 1` always holds, and `1 = 0` never"),
    (&["mod"], REMAINDER),
];

pub fn explain(site: &Site) -> Option<Diagnostic> {
    for &(words, help) in WORDS {
        // A loop's word in the midst of a statement is more likely to be a stray one.
        if let Some(at) = word_at_error(site, words)
            && (site.takes_statement(at) || !site.is_word(at, &["for", "do", "repeat"]))
        {
            return Some(no_such_word(site, at).help(help));
        }
    }
    let foreign = |message: &str| Diagnostic::new(Code::ForeignSyntax, site.span(0), message);
    let unexpected = |message: &str| Diagnostic::new(Code::UnexpectedToken, site.span(0), message);
    let lacks = |what: &str| foreign(&format!("{} has no {what}", site.language));
    let is_chain = site.has(-2, &[Assign, Name, Assign]) && !site.starts_line(-1);
    let is_list = site.has(-1, &[Name, Comma, Name]) && site.takes_statement(-1);
    let compares_value = is_comparison(site.kind(0)) && site.takes(0, &[Times]);
    let keyword = site.enclosing(0).map_or(End, |list| site.kind(list - 1));
    let mode = site.kind(if is_operator(site.kind(0)) { -2 } else { -1 });

    Some(if is_chain || is_list && site.kind(site.find_kind(0, &[Assign, Semicolon])) == Assign {
        foreign("an assignment sets only one variable")
            .help("write a statement for each variable; to swap two, keep one in a third")
    } else if site.kind(0) == Comma && matches!(keyword, Print | Input) {
        foreign("this statement takes only one value").help("write a statement for each")
    } else if site.kind(-1) == Integer && site.text(0) == "." && site.kind(1) == Integer {
        lacks("fractions").help("every value is an integer")
    } else if site.has(-1, &[Name, LeftBracket]) && site.kind(2) == RightBracket {
        lacks("arrays").help("each variable holds one integer")
    } else if compares_value && site.takes(0, &[And]) {
        unexpected("comparisons cannot be chained").help("join two, as in `a < b and b < c`")
    } else if compares_value && !site.starts_line(-1) {
        unexpected("a comparison is not a value")
            .help("test it with an `if`, and give 1 in one branch and 0 in the other")
    } else if matches!(site.kind(-1), Minus | Plus) && site.kind(0) == Name {
        unexpected("a sign cannot follow an operator").help("use parentheses, as in `a * (-b)`")
    } else if matches!(mode, Inout | Copy) && !matches!(site.kind(0), Comma | RightParenthesis) {
        unexpected("only a variable can be passed for the subprogram to change")
            .help("assign the value to a variable first")
    } else if site.kind(-1) == Return && matches!(site.kind(0), Semicolon | RightBrace) {
        Diagnostic::new(Code::MissingParentheses, site.span(-1), "`return` needs a value")
            .help("with nothing to give, a subprogram simply reaches its end")
    } else {
        return None;
    })
}
