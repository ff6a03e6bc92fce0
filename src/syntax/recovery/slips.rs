//! The slips that may have been made at one token, each with the repair that undoes it. Only the
//! grammar says which tokens are tried, so this serves any language.

use super::repair::Repair;
use super::site::Site;
use super::spelling::{TYPES, distance, is_synonym, near_keys};
use crate::syntax::known::{Kind, Part};
use crate::syntax::lexer::Terminal;
use crate::syntax::trial::Stack;

/// The rarer a slip, the more its repair costs.
pub type Cost = u32;

/// A word of another language, a capital letter, or a letter that only looks right.
pub const HABIT: Cost = 0;
/// A mark that was forgotten, a `;` too many, or a key or a token that was typed twice.
pub const OVERSIGHT: Cost = 3;
/// A key that was missed, or swapped with the next, or taken for its neighbour.
pub const KEY: Cost = 4;
/// A key too many, or a word too few.
pub const WORD: Cost = 5;
/// A word too many, or one mark for another.
pub const BLUNDER: Cost = 6;
/// One token for another that is nothing like it.
pub const ANYTHING: Cost = 8;

/// Words that other languages have where ours may have nothing.
pub const FILLERS: &[&str] = &["then", "do"];

/// What may have been left out inside a token.
const SEPARATORS: &str = " ,;()[]+-*/=<>";

#[derive(Clone)]
pub struct Slip {
    pub repair: Repair,
    pub cost: Cost,
}

/// Every change of the token at `at`, or before it, that the parser would take on `stack`.
pub fn of_token(site: &Site, at: isize, stack: Stack) -> Vec<Slip> {
    let mut slips = Vec::new();
    for terminal in site.lexer.all_terminals() {
        if site.route.takes(stack, &[terminal]) {
            slips.extend(insertion(site, at, terminal));
            slips.extend(replacement(site, at, terminal));
        }
    }
    if site.kind(at) != Kind::End {
        slips.push(deletion(site, at));
        slips.extend(of_pair(site, at));
    }
    if site.kind(at + 1) != Kind::End && !site.starts_line(at + 1) {
        let first = Repair::replace_one(at, site.text(at + 1));
        let repair = first.and(Repair::replace_one(at + 1, site.text(at)));
        slips.push(Slip { repair, cost: BLUNDER });
    }
    slips
}

/// Adds a token before `at`, with the spaces that people would write.
pub fn insert(site: &Site, at: isize, text: &str) -> Repair {
    use Kind::*;
    let is_word = text.starts_with(char::is_alphanumeric);
    match site.lexer.kind(site.lexer.token_at(text, 0).terminal) {
        Semicolon | Comma | Dot | RightParenthesis | RightBracket => {
            Repair::insert_after(at - 1, text)
        }
        LeftParenthesis | LeftBracket => Repair::insert_before(at, text),
        Enddeclare => Repair::insert_after(at - 1, format!(" {text}")),
        _ if site.index(at) == Some(0) => Repair::insert_before(at, format!("{text} ")),
        _ if is_word && site.starts_line(at) => Repair::insert_before(at, format!("{text} ")),
        _ if site.gap(at).start == site.span(at).start && site.kind(at) != End => {
            Repair::insert_before(at, text)
        }
        _ => Repair::insert_after(at - 1, format!(" {text}")),
    }
}

fn insertion(site: &Site, at: isize, terminal: Terminal) -> Option<Slip> {
    use Kind::*;
    let kind = site.lexer.kind(terminal);
    let Some(text) = site.lexer.spelling(terminal) else {
        let repair = match example(site, at, kind)? {
            "" => Repair::pass_over(at..at, &[kind]),
            text => insert(site, at, text).as_example(),
        };
        return Some(Slip { repair, cost: KEY });
    };
    let repair = insert(site, at, text);
    // Only indentation can tell where a block starts or ends, and `braces` has asked it.
    if site.pairs.depth_change(terminal) != 0 {
        return Some(Slip { repair: repair.as_example(), cost: KEY });
    }
    let starts = |part: Part| site.grammar.automaton.first(part).contains(&terminal);
    let is_declared = text.starts_with(char::is_alphabetic)
        && site.kind(at) == Name
        && !site.is_undeclared(at)
        && !site.declares(at);
    let cost = match kind {
        // That would declare the name a second time.
        _ if is_declared && (starts(Part::Declare) || starts(Part::Subprogram)) => ANYTHING,
        _ if site.kind(at) == Semicolon && starts(Part::Declare) => ANYTHING,
        Assign if site.is_undeclared(at - 1) => ANYTHING,
        Semicolon if site.kind(at - 1) == Semicolon => WORD,
        Semicolon if site.starts_line(at) => OVERSIGHT,
        Comma | Dot | LeftParenthesis | RightParenthesis | LeftBracket | RightBracket => OVERSIGHT,
        // A statement seldom goes on in the next line.
        _ if site.lexer.keyword(terminal).is_some() || site.starts_line(at) => WORD,
        _ => KEY,
    };
    Some(Slip { repair, cost })
}

/// The text to show for a missing name or number. It is empty if there is none to show.
fn example<'a>(site: &Site<'a>, at: isize, kind: Kind) -> Option<&'a str> {
    match kind {
        Kind::Integer => Some("0"),
        Kind::Name if site.takes(at, &[Kind::Integer]) => None,
        Kind::Name if site.index(at) == Some(1) => Some("p"),
        Kind::Name if site.declares(at) => Some(site.names.undeclared.unwrap_or("")),
        Kind::Name => {
            let earlier = site.find_back(at, |earlier| site.kind(earlier) == Kind::Name);
            Some(if site.kind(earlier) == Kind::Name { site.text(earlier) } else { "" })
        }
        _ => None,
    }
}

fn deletion(site: &Site, at: isize) -> Slip {
    let repair = Repair::delete_one(at);
    let text = site.text(at);
    let follows_heading = !site.starts_line(at) && site.kind(at - 1) != Kind::Semicolon;
    let is_filler = site.is_word(at, FILLERS)
        && follows_heading
        && site.is_undeclared(at)
        && site.takes_statement(at);
    let is_type = site.is_word(at, TYPES) && site.declares(at) && site.kind(at + 1) == Kind::Name;
    let ends_pascal_heading = text == ";" && site.index(at) == Some(2);
    if is_filler || is_type || ends_pascal_heading {
        Slip { repair, cost: HABIT }
    } else if text == site.text(at - 1) && !site.starts_line(at) || site.kind(at) == Kind::Semicolon
    {
        Slip { repair, cost: OVERSIGHT }
    } else if text.chars().count() == 1 && site.pairs.depth_change(site.terminal(at)) == 0 {
        Slip { repair, cost: WORD }
    } else {
        // A whole word is seldom typed for nothing, so something else may be missing.
        Slip { repair: repair.as_example(), cost: BLUNDER }
    }
}

fn replacement(site: &Site, at: isize, terminal: Terminal) -> Option<Slip> {
    let kind = site.lexer.kind(terminal);
    if site.kind(at) == Kind::End || terminal == site.terminal(at) && site.flaw(at).is_none() {
        return None;
    }
    if kind == Kind::Name && site.is_keyword(at) {
        let is_used =
            site.names.declared.contains(site.text(at)) || site.kind(at + 1) == Kind::Assign;
        let cost = if is_used { WORD } else { ANYTHING };
        return Some(Slip { repair: Repair::pass_over(at..at + 1, &[kind]), cost });
    }
    let Some(text) = site.lexer.spelling(terminal) else {
        let repair = match example(site, at, kind)? {
            "" => Repair::pass_over(at..at + 1, &[kind]),
            text => Repair::replace_one(at, text).as_example(),
        };
        let is_mark = !site.text(at).starts_with(char::is_alphanumeric);
        return Some(Slip { repair, cost: if is_mark { BLUNDER } else { ANYTHING } });
    };
    let mut cost = respelling_cost(site.text(at), kind, text);
    // Whoever declares `print2` means it.
    if site.kind(at) == Kind::Name && !site.is_undeclared(at) && !site.declares(at) {
        cost += KEY;
    }
    Some(Slip { repair: Repair::replace_one(at, text), cost })
}

pub fn respelling_cost(written: &str, kind: Kind, spelling: &str) -> Cost {
    let length = spelling.chars().count();
    if is_synonym(written, kind) {
        return HABIT;
    }
    if written.chars().count().abs_diff(length) > 3 {
        return ANYTHING;
    }
    let is_word = spelling.starts_with(char::is_alphabetic);
    match distance(written, spelling) {
        0 => HABIT,
        1 if is_word && length > 3 => OVERSIGHT,
        1 if is_word => KEY,
        1 if matches!((written, spelling), ("=", ":=") | (":=", "=")) => OVERSIGHT,
        1 if spelling.contains(written) => KEY,
        1 => BLUNDER,
        2 if !is_word && !written.starts_with(char::is_alphanumeric) => BLUNDER,
        2 if length > 5 => WORD,
        _ => ANYTHING,
    }
}

/// Both brackets of a pair may be too many, or of the wrong shape.
fn of_pair(site: &Site, open: isize) -> Vec<Slip> {
    let Some(close) = site.partner(open).filter(|&close| close > open) else { return Vec::new() };
    let repair = Repair::delete_one(open).and(Repair::delete_one(close));
    let mut slips = vec![Slip { repair, cost: WORD }];
    for &(opener, closer) in site.pairs.small.iter().chain(site.pairs.blocks.first()) {
        if let Some((opener, closer)) = site.lexer.spelling(opener).zip(site.lexer.spelling(closer))
        {
            let repair = Repair::replace_one(open, opener).and(Repair::replace_one(close, closer));
            slips.push(Slip { repair, cost: WORD });
        }
    }
    slips
}

// ---- Single keys ----

/// The slips of one key, in the token at `at` or in the space after it, that split tokens, join them
/// or change their kinds: `print(10;` may be `print(1);` without Shift.
pub fn of_keys(site: &Site, at: isize) -> Vec<Slip> {
    const LONGEST: usize = 100;
    let first = if at > site.earliest() && !site.starts_line(at) { at - 1 } else { at };
    // A swap with the next token may reach into the one after that.
    let last =
        (at..at + 2).find(|&last| site.kind(last + 1) == Kind::End || site.starts_line(last + 1));
    let around = first..last.unwrap_or(at + 2) + 1;
    let text = site.text_of(around.clone());
    if text.len() > LONGEST || site.kind(at) == Kind::End {
        return Vec::new();
    }
    let start = (site.span(at).start - site.span(first).start) as usize;
    let end = text.len().min((site.span(at + 1).start - site.span(first).start) as usize);

    let mut slips = Vec::new();
    for (retyped, cost) in retypings(text, start..end) {
        if let Some(repair) = difference(site, around.clone(), &retyped) {
            slips.push(Slip { repair, cost });
        }
    }
    slips
}

/// `text` with one key changed inside `range`.
fn retypings(text: &str, range: std::ops::Range<usize>) -> Vec<(String, Cost)> {
    let mut retyped = Vec::new();
    for (offset, typed) in text.char_indices().filter(|(offset, _)| range.contains(offset)) {
        let before = &text[..offset];
        let after = &text[offset + typed.len_utf8()..];
        let cost = match typed {
            // As in `< =`.
            ' ' if !before.ends_with(char::is_alphanumeric) => OVERSIGHT,
            ' ' => KEY,
            _ if before.ends_with(typed) => OVERSIGHT,
            _ => WORD,
        };
        retyped.push((format!("{before}{after}"), cost));
        if let Some(next) = after.chars().next() {
            retyped.push((format!("{before}{next}{typed}{}", &after[next.len_utf8()..]), KEY));
        }
        for meant in near_keys(typed) {
            // One letter for another changes only the spelling of a word.
            if !typed.is_alphabetic() || !meant.is_alphabetic() {
                retyped.push((format!("{before}{meant}{after}"), KEY));
            }
        }
        if offset > range.start && typed != ' ' {
            for missed in SEPARATORS.chars() {
                let cost = if missed == ' ' { OVERSIGHT } else { KEY };
                retyped.push((format!("{before}{missed}{typed}{after}"), cost));
            }
        }
    }
    retyped
}

/// The smallest repair that turns the tokens `old` into `text`, if it replaces some tokens by others.
fn difference(site: &Site, mut old: std::ops::Range<isize>, text: &str) -> Option<Repair> {
    let tokens: Vec<_> = site.lexer.tokens(text).collect();
    let mut new = &tokens[..];
    while let [first, rest @ ..] = new
        && !old.is_empty()
        && &text[first.span.range()] == site.text(old.start)
    {
        new = rest;
        old.start += 1;
    }
    while let [rest @ .., last] = new
        && !old.is_empty()
        && &text[last.span.range()] == site.text(old.end - 1)
    {
        new = rest;
        old.end -= 1;
    }
    let span = new.first()?.span.to(new.last()?.span);
    if old.is_empty() {
        return None;
    }
    let is_value = |kind: Kind| matches!(kind, Kind::Name | Kind::Integer);
    let had_value = old.clone().any(|at| is_value(site.kind(at)));
    let mut repair = Repair::replace(old, &text[span.range()]);
    // Where a value is missing, any other would fit as well as the one on the next key.
    repair.is_example =
        !had_value && new.iter().any(|token| is_value(site.lexer.kind(token.terminal)));
    Some(repair)
}
