//! Words a reading that the search has found. The tokens that it removes and adds choose the message.

use super::expected::{self, form};
use super::repair::New;
use super::search::Reading;
use super::site::Site;
use super::slips::{ANYTHING, FILLERS, HABIT, respelling_cost};
use super::spelling::{TYPES, is_synonym};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;
use crate::source::escape::shortened;
use crate::syntax::known::Kind::{self, *};
use crate::syntax::lexer::Terminal;

/// The message for an error whose cheapest readings are `tied`. With several, it says only what they
/// have in common.
pub fn explain(site: &Site, tied: &[Reading]) -> Diagnostic {
    let advice: Vec<Diagnostic> =
        tied.iter().filter_map(|reading| reading.advice.clone()).collect();
    if !advice.is_empty() {
        return with_other_help(advice);
    }
    if tied.is_empty() && site.route.at == 0 && site.flaw(0).is_none() {
        return no_heading(site);
    }
    let named: Vec<Diagnostic> = tied.iter().filter_map(|reading| name(site, reading)).collect();
    let text = site.scan.source.text();
    let flaw = site.flaw(0).map(|flaw| flaw.explain(site.language, text, site.span(0)));
    if let Some(first) = named.first()
        && named.len() == tied.len()
        && named.iter().all(|other| other.message == first.message)
        && (flaw.is_none() || first.code == Code::MisspeltKeyword)
    {
        return with_other_help(named);
    }

    let has_own_help = flaw.as_ref().is_some_and(|flaw| flaw.help.is_some());
    let said = flaw.unwrap_or_else(|| expected::unexpected(site));
    match tied {
        [only] if let Some(help) = suggestion(site, only) => said.help(help),
        _ if has_own_help => said,
        _ => said.help(form(site, site.route.stack())),
    }
}

/// The first of some messages, with the second one's help too. It keeps no place that they disagree on.
fn with_other_help(mut messages: Vec<Diagnostic>) -> Diagnostic {
    let mut said = messages.remove(0);
    let Some(other) = messages.first() else { return said };
    said.related = None;
    match &other.help {
        Some(help) if other.help != said.help => said.more_help(&format!("or {help}")),
        _ => said,
    }
}

fn no_heading(site: &Site) -> Diagnostic {
    let (code, message) = match site.kind(0) {
        End => (Code::UnexpectedToken, "the file is empty: there is no program in it"),
        _ => (Code::MissingKeyword, "the file does not start with a program's heading"),
    };
    Diagnostic::new(code, site.span(0), message).help(form(site, site.route.stack()))
}

/// What a reading does to the tokens.
struct Difference {
    /// The offset of its first change.
    at: isize,
    removed: Vec<Kind>,
    added: Vec<Kind>,
    added_terminals: Vec<Terminal>,
    /// The text of the first change, before and after.
    old: String,
    new: String,
}

impl Difference {
    fn of(site: &Site, reading: &Reading) -> Self {
        let mut removed = Vec::new();
        let mut added_terminals = Vec::new();
        for detour in &reading.detours {
            removed.extend(detour.tokens.clone().map(|index| site.kind(site.offset(index))));
            added_terminals.extend(&detour.replacement);
        }
        let added = added_terminals.iter().map(|&terminal| site.lexer.kind(terminal)).collect();
        let first = &reading.repair.changes[0];
        let old = if first.tokens.is_empty() { "" } else { site.text_of(first.tokens.clone()) };
        let new = match &first.new {
            New::Text(text) | New::Suffix(text) => text.trim(),
            New::StandIns(_) => "",
        };
        let at = first.tokens.start;
        Self { at, removed, added, added_terminals, old: shortened(old), new: shortened(new) }
    }
}

/// The message for a kind of slip that has a code of its own.
fn name(site: &Site, reading: &Reading) -> Option<Diagnostic> {
    let Difference { at, removed, added, added_terminals, old, new } =
        Difference::of(site, reading);
    let here = |code: Code, message: &str| Diagnostic::new(code, site.span(at), message);
    let in_gap = |code: Code, message: &str| Diagnostic::new(code, site.gap(at), message);
    let previous = site.quoted(at - 1);
    let form_after = || Some(form(site, site.route.stack_after(&reading.detours[..1])?));
    let first_added = added_terminals.first().copied().unwrap_or(Terminal::STRAY);
    let adds_keyword = site.lexer.keyword(first_added).is_some();
    let is_foreign = site.kind(at) == Name && reading.slip_cost == HABIT;

    Some(match (&removed[..], &added[..]) {
        ([] | [Comma], [Semicolon]) => {
            let help = match site.kind(0) {
                Else | Case | Default => "a body without braces ends with its own `;`",
                _ if site.declares(at) => "a declaration ends with `;`",
                _ => "statements are separated by `;`",
            };
            let message = format!("missing `;` after `{previous}`");
            in_gap(Code::MissingSemicolon, &message).label("add `;` here").help(help)
        }
        ([Semicolon], []) => {
            let message = if site.terminal(at + 1) == Terminal::END {
                "no `;` belongs at the end of the program".to_owned()
            } else {
                format!("no `;` belongs before `{}`", site.quoted(at + 1))
            };
            here(Code::ExtraSemicolon, &message).help("remove the `;`")
        }
        ([] | [Semicolon | Comma], [Dot]) => {
            in_gap(Code::MissingDot, "the program does not end with a `.`").label("add `.` here")
        }
        ([Equal], [Assign]) => here(Code::WrongEquals, "an assignment is written `:=`")
            .label("`=` only compares")
            .help(format!("write `{previous} := ...`")),
        ([Assign], [Equal]) => here(Code::WrongEquals, "a condition compares with `=`")
            .label("`:=` only assigns")
            .help("write `=`"),
        ([], [LeftParenthesis] | [LeftParenthesis, RightParenthesis])
            if site.kind(at - 1) == Name || site.is_keyword(at - 1) =>
        {
            let message = format!("`{previous}` must be followed by parentheses");
            here(Code::MissingParentheses, &message).help(form_after()?)
        }
        ([], [LeftBracket, RightBracket])
        | ([LeftParenthesis, RightParenthesis], [LeftBracket, RightBracket]) => {
            let message = format!("the condition after `{previous}` must be in `[ ]`");
            here(Code::ConditionBrackets, &message).help(form_after()?)
        }
        ([], [_, ..]) if let Some(opener) = site.pairs.opener_of(first_added) => {
            let open = std::iter::successors(site.enclosing(at), |&inner| site.enclosing(inner))
                .find(|&open| site.terminal(open) == opener)?;
            let said = unclosed(site.text(open), site.span(open), &new);
            // Only indentation can tell where a block ends.
            let is_unplaced = site.pairs.depth_change(opener) != 0 && at < site.end() - 1;
            if is_unplaced { said } else { missing_here(said, &new, site.gap(at)) }
        }
        ([_], []) if let Some(opener) = site.pairs.opener_of(site.terminal(at)) => {
            unopened(&old, site.span(at), site.lexer.spelling(opener)?)
        }
        ([_], []) if let Some(closer) = site.pairs.closer_of(site.terminal(at)) => {
            unclosed(&old, site.span(at), site.lexer.spelling(closer)?).help("remove it")
        }
        ([], [In | Inout | Copy]) => {
            here(Code::MissingMode, "a parameter needs its mode before it").help(form_after()?)
        }
        ([] | [Semicolon], [_, ..])
            if adds_keyword
                && reading.detours.iter().all(|d| d.tokens == reading.detours[0].tokens) =>
        {
            let message = format!("`{new}` is missing after `{previous}`");
            let place = if added[0] == Call { site.span(at) } else { site.gap(at) };
            Diagnostic::new(Code::MissingKeyword, place, message).help(form_after()?)
        }
        ([_], [Name]) if site.is_keyword(at) && new.is_empty() => {
            here(Code::KeywordAsName, &format!("`{old}` is a keyword, so it cannot be a name"))
                .help(format!("choose another name, such as `{old}1`"))
        }
        ([Name], [] | [_]) if is_foreign && site.is_word(at, TYPES) => {
            let instead =
                if new.is_empty() { "remove it".to_owned() } else { format!("write `{new}`") };
            no_such_word(site, at)
                .help(format!("every value is an integer, so no type is written: {instead}"))
        }
        ([Name], []) if site.is_word(at, FILLERS) => no_such_word(site, at).help("remove it"),
        ([Name], [kind]) if is_synonym(site.text(at), *kind) => {
            no_such_word(site, at).help(format!("write `{new}`"))
        }
        ([Name], [kind])
            if adds_keyword && respelling_cost(site.text(at), *kind, &new) < ANYTHING =>
        {
            let message = if old.to_lowercase() == new {
                format!("keywords are in lower case, so `{old}` is read as a name")
            } else {
                format!(
                    "`{old}` {}",
                    if old.is_ascii() == new.is_ascii() {
                        "is not a keyword"
                    } else {
                        "has a letter of another alphabet"
                    }
                )
            };
            here(Code::MisspeltKeyword, &message).help(format!("write `{new}`"))
        }
        ([_, _], [_])
            if old.replace(' ', "") == new && site.lexer.spelling(first_added).is_some() =>
        {
            let code = if adds_keyword { Code::MisspeltKeyword } else { Code::ForeignOperator };
            here(code, &format!("{} has no `{old}`", site.language))
                .help(format!("write `{new}`, with no space inside"))
        }
        _ => return None,
    })
}

/// A help that proposes the reading, unless it is too far-fetched.
fn suggestion(site: &Site, reading: &Reading) -> Option<String> {
    let Difference { at, removed, added, old, new, .. } = Difference::of(site, reading);
    let is_habit = reading.slip_cost == HABIT;
    let is_unlikely = reading.slip_cost >= ANYTHING && !added.is_empty() || !reading.is_proven;
    if (reading.repair.is_example || is_unlikely) && !is_habit && site.flaw(0).is_none() {
        return None;
    }
    let is_pair = reading.repair.changes.len() == 2
        && site.partner(at) == Some(reading.repair.extent().end - 1);
    Some(match (&removed[..], &added[..]) {
        ([_, _], []) if is_pair => {
            format!("remove this `{old}` and its `{}`", site.text(site.partner(at)?))
        }
        ([_, _], [_, _]) if is_pair => format!("these brackets should be `{new}` and its partner"),
        ([_, _, _, ..], []) if site.partner(at).is_some() => {
            format!("remove this `{old}` and the bracket after it, with their partners")
        }
        _ if reading.repair.changes.len() > 1 && site.flaw(0).is_none() => return None,
        _ if reading.repair.is_example && !added.is_empty() => return None,
        ([Name | Integer], []) if site.flaw(0).is_none() && old != site.text(at - 1) => {
            return None;
        }
        ([_], []) if old == site.text(at - 1) => format!("`{old}` is written twice: remove one"),
        ([_], []) if at == 0 => "remove it".to_owned(),
        (_, []) => format!("remove the `{old}`"),
        ([], _) if site.is_undeclared(at - 1) || site.is_undeclared(at) => return None,
        ([], _) => format!("is `{new}` missing after `{}`?", site.quoted(at - 1)),
        _ if site.flaw(0).is_some() && at == 0 && removed.len() == 1 => format!("write `{new}`"),
        _ => format!("did you mean `{new}` in place of `{old}`?"),
    })
}

pub fn no_such_word(site: &Site, at: isize) -> Diagnostic {
    let is_operator = site.is_word(at, &["div", "mod"]);
    let code = if is_operator { Code::ForeignOperator } else { Code::ForeignSyntax };
    Diagnostic::new(code, site.span(at), format!("{} has no `{}`", site.language, site.quoted(at)))
}

pub fn unclosed(opener: &str, at: Span, closer: &str) -> Diagnostic {
    Diagnostic::new(Code::UnclosedBracket, at, format!("this `{opener}` is never closed"))
        .label("opened here")
        .help(format!("add the missing `{closer}`"))
}

pub fn unopened(closer: &str, at: Span, opener: &str) -> Diagnostic {
    Diagnostic::new(
        Code::UnopenedBracket,
        at,
        format!("this `{closer}` has no `{opener}` to close"),
    )
    .help(format!("add the missing `{opener}`, or remove this `{closer}`"))
}

pub fn missing_here(said: Diagnostic, bracket: &str, place: Span) -> Diagnostic {
    said.related(place, format!("is a `{bracket}` missing here?"))
}
