//! Text that is not made of the language's tokens: the operators and comments of other languages,
//! and characters that only look right.

use super::spelling::{foreign_operator, latin_twin, normalised};
use crate::diagnostics::{Code, Diagnostic, Edit, Fix};
use crate::header::Phrase;
use crate::language::Language;
use crate::source::Span;
use crate::source::escape::{is_invisible, shortened};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::lexer::{Lexer, Terminal, Token};

pub const REMAINDER: &str = "the remainder of `a` by `b` is `a - a / b * b`";
const POWERS: &str = "there are no powers: multiply, in a loop if need be";

/// Operators that we have nothing for, each with its help.
const MISSING_OPERATORS: &[(&str, &str)] = &[("%", REMAINDER), ("**", POWERS), ("^", POWERS)];

/// How a comment starts and ends.
pub type Delimiters = (&'static str, &'static str);

const COMMENTS: &[Delimiters] =
    &[("#", "#"), ("/*", "*/"), ("\\*", "*\\"), ("(*", "*)"), ("//", "\n")];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    /// It stands for one of our operators.
    ForeignOperator(Kind),
    /// With its help.
    MissingOperator(&'static str),
    /// A `//` that may be Python's division, or the start of a comment.
    Slashes,
    Comment(Delimiters),
    BadName,
    String,
    Stray,
}

/// The flaw that `rest` starts with, and its length. `token` is what the lexer has made of it, so a
/// grammar that gains one of these spellings no longer has that flaw.
pub fn flaw_at(lexer: &Lexer, rest: &str, token: Token, previous: Kind) -> Option<(usize, Flaw)> {
    let lexed = if token.terminal == Terminal::STRAY { 0 } else { token.span.range().len() };
    let beats_lexer = |spelling: &str| spelling.len() > lexed && rest.starts_with(spelling);

    if let Some((written, meant)) = foreign_operator(rest)
        && beats_lexer(written)
    {
        return Some((written.len(), Flaw::ForeignOperator(meant)));
    }
    for &(written, help) in MISSING_OPERATORS {
        if beats_lexer(written) {
            return Some((written.len(), Flaw::MissingOperator(help)));
        }
    }
    if beats_lexer("//") && may_divide(lexer, &rest["//".len()..], previous) {
        return Some(("//".len(), Flaw::Slashes));
    }
    for &delimiters in COMMENTS {
        if beats_lexer(delimiters.0)
            && let Some(length) = comment_length(rest, delimiters)
        {
            return Some((length, Flaw::Comment(delimiters)));
        }
    }
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
    if word > lexed && rest[..word].contains(char::is_alphanumeric) {
        // `1and` is two tokens, and valid.
        let is_two_tokens =
            lexed > 0 && lexer.keyword(lexer.token_at(rest, lexed).terminal).is_some();
        return if is_two_tokens { None } else { Some((word, Flaw::BadName)) };
    }
    if lexed > 0 {
        return None;
    }
    match string_length(rest) {
        Some(length) => Some((length, Flaw::String)),
        None => Some((stray_length(lexer, rest), Flaw::Stray)),
    }
}

/// `//` may divide if it stands between two values, and what follows does not read as words.
fn may_divide(lexer: &Lexer, rest: &str, previous: Kind) -> bool {
    const LONGEST_LINE: usize = 200;
    let is_value = |kind: Kind| matches!(kind, Kind::Name | Kind::Integer);
    let line = rest[..rest.floor_char_boundary(LONGEST_LINE)].lines().next().unwrap_or("");
    let kinds: Vec<Kind> = lexer.tokens(line).map(|token| lexer.kind(token.terminal)).collect();
    let reads_as_words = kinds.windows(2).any(|pair| is_value(pair[0]) && is_value(pair[1]));
    let follows_value = is_value(previous) || previous == Kind::RightParenthesis;
    follows_value && !reads_as_words && kinds.first().is_some_and(|&first| first != Kind::Stray)
}

pub fn comment_length(rest: &str, (open, close): Delimiters) -> Option<usize> {
    let inside = &rest[open.len()..];
    let line = || inside.find('\n').unwrap_or(inside.len());
    let length = match open {
        "//" => line(),
        // A `#` comment is taken to end with its line, as it does in Python.
        "#" => inside[..line()].find('#').map_or_else(line, |end| end + 1),
        // `(*` and `/*` may be slips in an expression.
        _ => inside[..inside.floor_char_boundary(10_000)].find(close)? + close.len(),
    };
    Some(open.len() + length)
}

fn string_length(rest: &str) -> Option<usize> {
    let is_quote = |c: char| "\"'“”".contains(c);
    let inside = rest.strip_prefix(is_quote)?;
    let (at, end) = inside.char_indices().find(|&(_, c)| is_quote(c) || c == '\n')?;
    is_quote(end).then(|| rest.len() - inside.len() + at + end.len_utf8())
}

/// Stray characters in a row count as one. So does `:-`, which looks like one operator.
fn stray_length(lexer: &Lexer, rest: &str) -> usize {
    for (at, c) in rest.char_indices().skip(1) {
        let is_stray = !c.is_alphanumeric() && lexer.token_at(rest, at).terminal == Terminal::STRAY;
        let joins_colon = &rest[..at] == ":" && "+-".contains(c);
        if !is_stray && !joins_colon {
            return at;
        }
    }
    rest.len()
}

impl Flaw {
    /// The token that trials read in its place.
    pub fn stands_for(self, lexer: &Lexer) -> Terminal {
        let kind = match self {
            Self::Comment(_) => return Terminal::SKIPPED,
            Self::ForeignOperator(meant) => meant,
            Self::MissingOperator(_) => Kind::Times,
            Self::Slashes => Kind::Divide,
            Self::BadName => Kind::Name,
            Self::String => Kind::Integer,
            Self::Stray => Kind::Stray,
        };
        lexer.terminal(kind).unwrap_or(Terminal::STRAY)
    }

    pub fn explain(self, language: Language, text: &str, span: Span) -> Diagnostic {
        let written = &text[span.range()];
        let message = format!("{language} has no `{}`", shortened(written));
        let foreign = Diagnostic::new(Code::ForeignOperator, span, message);
        match self {
            Self::ForeignOperator(_) => foreign,
            Self::MissingOperator(help) => foreign.help(help),
            Self::Slashes => foreign.help("write `/`, which already drops the remainder"),
            Self::Comment((open, _)) => {
                let opener = Span { end: span.start + open.len() as u32, ..span };
                let message = format!("`{open}` does not start a comment in {language}");
                let said = Diagnostic::new(Code::ForeignComment, opener, message);
                let Some((open, close)) = own_comment(language) else { return said };
                said.help(format!("write a comment `{open} like this {close}`"))
            }
            Self::BadName => bad_name(language, written, span),
            Self::String => {
                Diagnostic::new(Code::StrayCharacter, span, format!("{language} has no strings"))
                    .help("every value is an integer, and only numbers can be printed")
            }
            Self::Stray if written.starts_with(':') && written.len() > 1 => foreign,
            Self::Stray => stray(language, written, span),
        }
    }
}

// ---- Comments ----

fn own_comment(language: Language) -> Option<Delimiters> {
    let (open, close) = language.phrase(Phrase::Comment)?.split_once("$text")?;
    Some((open.trim(), close.trim()))
}

/// A foreign comment as one of ours, if its text allows that.
pub fn as_own_comment(
    language: Language,
    comment: &str,
    (open, close): Delimiters,
) -> Option<String> {
    let (own_open, own_close) = own_comment(language)?;
    let inside = &comment[open.len()..];
    let inside = match inside.strip_suffix(close) {
        Some(inside) => inside.to_owned(),
        None => format!("{inside} "),
    };
    let own = format!("{own_open}{inside}{own_close}");
    let is_one_piece =
        Grammar::of(language).lexer.token_at(&own, 0).span.range().len() == own.len();
    is_one_piece.then_some(own)
}

pub fn open_comment(language: Language, text: &str, comment: Span) -> Diagnostic {
    let rest = &text[comment.range()];
    let mut known = COMMENTS.iter().copied().chain(own_comment(language));
    let (open, close) = known.find(|(open, _)| rest.starts_with(open)).unwrap_or(("", ""));
    let span = Span { end: comment.start + open.len() as u32, ..comment };
    if rest.len() > open.len() && rest.ends_with(open) && open != close {
        let inner = Span { start: comment.end - open.len() as u32, ..comment };
        return Diagnostic::new(Code::UnclosedComment, inner, "a comment cannot hold another")
            .related(span, format!("this one is still open: end it with `{close}`"));
    }
    let said = Diagnostic::new(Code::UnclosedComment, span, "this comment is never closed");
    closed_on_first_line(said, text, comment, close)
}

pub fn runaway_comment(text: &str, comment: Span) -> Diagnostic {
    let start = Span { end: comment.start + 1, ..comment };
    let end = Span { start: comment.end - 1, ..comment };
    let said =
        Diagnostic::new(Code::UnclosedComment, start, "this comment seems to lack its closing `#`")
            .related(end, "so it runs on to here, and what follows is read as code");
    closed_on_first_line(said, text, comment, "#")
}

fn closed_on_first_line(said: Diagnostic, text: &str, comment: Span, close: &str) -> Diagnostic {
    let first_line = text[comment.range()].lines().next().unwrap_or("").trim_end();
    let edit = Edit::insert(comment.start + first_line.len() as u32, format!(" {close}"));
    said.label("it starts here")
        .help(format!("end it with `{close}`; a comment does not stop at the end of its line"))
        .fix(Fix::possible([edit]))
}

// ---- Names and stray characters. The lexer says what a name may be. ----

/// The name in plain letters and without `_`, if that makes it a name.
pub fn mended_name(lexer: &Lexer, name: &str) -> Option<String> {
    let plain = normalised(name);
    let choices = [plain.trim_start_matches('_').to_owned(), plain.replace('_', "")];
    choices.into_iter().find(|choice| lexer.is_name(choice))
}

fn bad_name(language: Language, name: &str, span: Span) -> Diagnostic {
    let lexer = Grammar::of(language).lexer;
    let forbidden = name.chars().find(|c| !lexer.is_name(&format!("x{c}")));
    let fault = match forbidden {
        None if name.starts_with(|c: char| c.is_ascii_digit()) => {
            "a name cannot start with a digit".to_owned()
        }
        None => format!("a name cannot start with `{}`", name.chars().next().unwrap_or(' ')),
        Some(c) if let Some(twin) = latin_twin(c) => {
            format!("this name has {}, which only looks like the Latin `{twin}`", character(c))
        }
        Some(c) => format!("a name cannot contain {}", character(c)),
    };
    let said = Diagnostic::new(Code::BadName, span, fault);
    match mended_name(lexer, name) {
        Some(mended) => said.help(format!("write `{}`", shortened(&mended))),
        None if lexer.is_name("xα") => said.help("start it with a letter"),
        None => said.help("a name is a Latin letter, followed by Latin letters and digits"),
    }
}

fn character(c: char) -> String {
    match c {
        '\u{370}'..='\u{3FF}' | '\u{1F00}'..='\u{1FFF}' => format!("the Greek letter `{c}`"),
        '\u{400}'..='\u{4FF}' => format!("the Cyrillic letter `{c}`"),
        '\u{FB00}'..='\u{FB06}' => format!("the ligature `{c}`"),
        _ => format!("`{c}`"),
    }
}

fn stray(language: Language, written: &str, span: Span) -> Diagnostic {
    let first = written.chars().next().unwrap_or(' ');
    let shown = if first.is_ascii_graphic() {
        format!("`{first}`")
    } else if is_invisible(first) || first.is_whitespace() {
        format!("U+{:04X}, which cannot be seen,", u32::from(first))
    } else {
        format!("`{first}` (U+{:04X})", u32::from(first))
    };
    let message = format!("the character {shown} has no meaning in {language}");
    Diagnostic::new(Code::StrayCharacter, span, message)
}
