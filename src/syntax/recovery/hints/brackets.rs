//! Brackets that are missing, or too many.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::known::Kind::*;
use crate::syntax::recovery::site::{ALL_THE_WAY, FARTHEST, is_operator};

fn unclosed(opener: &str, at: Span, closer: &str) -> Diagnostic {
    Diagnostic::new(Code::UnclosedBracket, at, format!("this `{opener}` is never closed"))
        .label("opened here")
        .help(format!("add the missing `{closer}`"))
}

/// The same, where it is known where the partner belongs.
pub fn unclosed_at(opener: &str, at: Span, closer: &str, place: Span) -> Diagnostic {
    unclosed(opener, at, closer).related(place, format!("is a `{closer}` missing here?"))
}

pub fn unopened(brace: Span) -> Diagnostic {
    Diagnostic::new(Code::UnopenedBracket, brace, "this `}` has no `{` to close")
        .help("add the missing `{`, or remove this `}`")
}

pub fn unclosed_bracket(site: &Site) -> Option<Advice> {
    let closer_of = |at: isize| if site.kind(at) == LeftBracket { "]" } else { ")" };
    let innermost = site.open_brackets().next()?;
    let mut closers: Vec<&str> =
        site.open_brackets().filter(|&at| site.partner(at).is_none()).map(closer_of).collect();
    if matches!(site.kind(0), RightParenthesis | RightBracket) {
        closers.truncate(1);
    }
    let closer = *closers.first()?;
    let said = unclosed_at(site.text(innermost), site.span(innermost), closer, site.gap(0));
    // With no other bracket after it, the one after a keyword can only close at the very end.
    let is_only_place = site.is_keyword(innermost - 1)
        && site.kind(innermost - 1) != In
        && site.enclosing(innermost).is_none_or(|outer| site.kind(outer) == LeftBrace)
        && (innermost + 1..0).all(|at| site.kind(at) != LeftParenthesis);
    let has_no_operator =
        (innermost..0).all(|at| !is_operator(site.kind(at)) && site.kind(at) != RightParenthesis);
    advise(
        said,
        Repair::insert_after(-1, closers.concat())
            .certain_if(is_only_place || has_no_operator && closer == ")" && innermost < -1),
    )
}

/// Where indentation shows the place of a `}`, `braces` finds it. This hint does not know the place.
pub fn unclosed_brace(site: &Site) -> Option<Advice> {
    if site.brackets.surplus <= 0 || !site.takes(0, RightBrace) {
        return None;
    }
    let innermost = site.enclosing(0)?;
    let is_at_end = site.kind(0) == End || site.has(0, &[Dot, End]);
    let mut closers = vec![RightBrace; if is_at_end { site.brackets.surplus as usize } else { 1 }];
    let lacks_dot = site.kind(0) == End && site.grammar.lexer.has(Dot);
    if lacks_dot {
        closers.push(Dot);
    }
    // If the braces inside are all closed where their lines say, only the outermost is left.
    let is_indented =
        site.starts_line(innermost + 1) && site.indent(innermost + 1) > site.indent(innermost);
    let is_only_brace = || (innermost + 1..0).all(|at| site.kind(at) != LeftBrace);
    let odd_brace = || site.layout.odd_brace(&site.kinds);
    if is_at_end
        && innermost < -1
        && site.brackets.surplus == 1
        && (is_indented && odd_brace().is_none() || is_only_brace())
    {
        let said = unclosed_at("{", site.span(innermost), "}", site.gap(0));
        let space = if is_indented { "\n" } else { " " };
        let dot = if lacks_dot { "." } else { "" };
        return advise(said, Repair::insert_after(-1, format!("{space}}}{dot}")));
    }
    advise(unclosed("{", site.span(innermost), "}"), Repair::pass_over(0..0, &closers))
}

/// `print x` and `if a < b`.
pub fn missing_parentheses(site: &Site) -> Option<Advice> {
    let example = match site.kind(-1) {
        If | While | Case | When => "a < b",
        Print | Return | Input => "x",
        _ => return None,
    };
    if site.kind(0) == Assign || !site.takes(0, LeftParenthesis) {
        return None;
    }
    let end = site.find(0, |at| {
        matches!(
            site.kind(at),
            LeftBrace
                | Semicolon
                | Print
                | Input
                | Call
                | Return
                | If
                | While
                | Do
                | Exit
                | Else
                | Stray
        ) || site.is_word(at, &["then", "do", "begin"])
            || site.kind(at + 1) == Assign
            || at > 0 && site.starts_line(at)
    });
    let word = site.text(-1);
    let message = format!("what follows `{word}` must be in parentheses");
    let said = Diagnostic::new(Code::MissingParentheses, site.span(0), message)
        .help(format!("write it as in `{word} ({example})`"));
    if site.kind(end) == RightParenthesis {
        let has_no_brackets = (0..end).all(|at| site.kind(at) != RightParenthesis);
        return advise(said, Repair::insert_before(0, "(").certain_if(has_no_brackets));
    }
    let repair = Repair::surround(0..end, "(", ")");
    if repair.detour(site).is_some_and(|detour| site.progress(&detour) >= detour.tokens.end) {
        return advise(said, repair.certain());
    }
    if site.kind(1) == LeftParenthesis && site.kind(0) != Name {
        return None;
    }
    let inside = if example == "x" { Name } else { Mistake };
    advise(said, Repair::pass_over(0..end, &[LeftParenthesis, inside, RightParenthesis]))
}

/// `[else ...]` and `(case ...)*`, as the course's grammar writes them.
pub fn copied_from_grammar(site: &Site) -> Option<Advice> {
    let (closer, meaning) = match site.kind(0) {
        LeftBracket => (RightBracket, "`[ ]` marks an optional part"),
        LeftParenthesis => (RightParenthesis, "`( )` marks a part that repeats"),
        _ => return None,
    };
    if !site.is_keyword(1) && site.kind(1) != Comma {
        return None;
    }
    let mut depth = 0;
    let close = (0..FARTHEST).find(|&at| {
        if site.kind(at) == site.kind(0) {
            depth += 1;
        } else if site.kind(at) == closer {
            depth -= 1;
        }
        depth == 0
    })?;
    let end = if matches!(site.kind(close + 1), Times | Plus) { close + 2 } else { close + 1 };
    let message = format!("in the course's grammar {meaning}, and is not typed");
    let said = Diagnostic::new(Code::ForeignSyntax, site.span(0), message)
        .related(site.span(close), "and this")
        .help("remove both brackets");
    let repair = Repair::delete_one(0).and(Repair::delete(close..end));
    let is_certain =
        repair.detour(site).is_some_and(|detour| site.progress(&detour) == ALL_THE_WAY);
    advise(said, repair.certain_if(is_certain))
}
