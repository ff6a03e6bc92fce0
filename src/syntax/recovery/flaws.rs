//! Text that is not made of the language's tokens: the operators and comments of other languages,
//! and characters that only look right.

use super::hints::habits::REMAINDER;
use super::site::{is_comparison, is_operator};
use crate::diagnostics::{Code, Diagnostic, Edit, Fix};
use crate::language::Language;
use crate::source::Span;
use crate::source::escape::{is_invisible, shortened};
use crate::syntax::known::Kind;
use crate::syntax::lexer::{Lexer, Terminal, Token};

/// What people write for one of our operators, and that operator.
#[rustfmt::skip]
const RESPELLINGS: &[(&str, &str)] = &[
    ("===", "="), ("==", "="), ("= =", "="), (":==", ":="), (": =", ":="),
    ("!==", "<>"), ("!=", "<>"), ("! =", "<>"), ("≠", "<>"), ("><", "<>"), ("< >", "<>"),
    ("=<", "<="), ("< =", "<="), ("≤", "<="), ("=>", ">="), ("> =", ">="), ("≥", ">="),
    ("&&", "and"), ("&", "and"), ("||", "or"), ("|", "or"), ("!", "not"), ("×", "*"), ("÷", "/"),
];

/// Operators that we have nothing for, each with its help.
const MISSING_OPERATORS: &[(&str, &str)] = &[("%", REMAINDER), ("**", POWERS), ("^", POWERS)];
const POWERS: &str = "there are no powers: multiply, in a loop if need be";

/// How comments start and end elsewhere.
const COMMENTS: &[(&str, &str)] =
    &[("//", "\n"), ("/*", "*/"), ("\\*", "*\\"), ("(*", "*)"), ("#", "#")];

/// Greek letters, and below each the Latin one that it passes for.
const LOOK_ALIKES: [&str; 2] = ["ΑΒΕΖΗΙΚΜΝΟΡΤΥΧαικνορυχ", "ABEZHIKMNOPTYXaikvopux"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    /// One of our operators was meant.
    Respelling(&'static str),
    /// With its help.
    MissingOperator(&'static str),
    /// Python's `//`.
    FloorDivision,
    /// With how it starts and ends.
    Comment(&'static str, &'static str),
    BadName,
    /// `2n`, where a value belongs.
    Product,
    String,
    Stray,
}

/// The flaw that `rest` starts with, and its length. `token` is what the lexer has made of it, so a
/// grammar that gains one of these spellings loses the hint.
pub fn flaw_at(lexer: &Lexer, rest: &str, token: Token, previous: Kind) -> Option<(usize, Flaw)> {
    let lexed = if token.terminal == Terminal::STRAY { 0 } else { token.span.range().len() };
    let beats_lexer = |spelling: &str| spelling.len() > lexed && rest.starts_with(spelling);

    if let Some(&(written, meant)) = RESPELLINGS.iter().find(|(written, _)| beats_lexer(written)) {
        return Some((written.len(), Flaw::Respelling(meant)));
    }
    if let Some(&(written, help)) =
        MISSING_OPERATORS.iter().find(|(written, _)| beats_lexer(written))
    {
        return Some((written.len(), Flaw::MissingOperator(help)));
    }
    if beats_lexer("//") && is_floor_division(lexer, &rest["//".len()..], previous) {
        return Some(("//".len(), Flaw::FloorDivision));
    }
    if let Some(&(open, close)) = COMMENTS.iter().find(|(open, _)| beats_lexer(open))
        && let Some(length) = comment_length(rest, open, close)
    {
        return Some((length, Flaw::Comment(open, close)));
    }
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
    if word > lexed {
        let follower = lexer.token_at(rest, lexed);
        // `1and` is two tokens, and valid.
        if lexed > 0 && lexer.keyword(follower.terminal).is_some() {
            return None;
        }
        let is_product = lexer.kind(token.terminal) == Kind::Integer
            && lexer.kind(follower.terminal) == Kind::Name
            && follower.span.end as usize == word
            && !rest.starts_with('0')
            && precedes_value(previous);
        return Some((word, if is_product { Flaw::Product } else { Flaw::BadName }));
    }
    if lexed > 0 {
        return None;
    }
    if let Some(length) = string_length(rest) {
        return Some((length, Flaw::String));
    }
    let is_stray = |at: usize, c: char| {
        !c.is_alphanumeric() && lexer.token_at(rest, at).terminal == Terminal::STRAY
    };
    let first_other = rest.char_indices().find(|&(at, c)| !is_stray(at, c));
    Some((first_other.map_or(rest.len(), |(at, _)| at), Flaw::Stray))
}

fn precedes_value(kind: Kind) -> bool {
    is_operator(kind) || is_comparison(kind) || matches!(kind, Kind::Assign | Kind::LeftParenthesis)
}

/// After a value, `//` divides if the rest of its line reads as code and not as words.
fn is_floor_division(lexer: &Lexer, rest: &str, previous: Kind) -> bool {
    const LONGEST_LINE: usize = 200;
    let is_value = |kind: Kind| matches!(kind, Kind::Name | Kind::Integer);
    let line = rest[..rest.floor_char_boundary(LONGEST_LINE)].lines().next().unwrap_or("");
    let kinds: Vec<Kind> = lexer.tokens(line).map(|token| lexer.kind(token.terminal)).collect();
    let end =
        kinds.iter().position(|kind| matches!(kind, Kind::Semicolon | Kind::RightParenthesis));
    let operand = &kinds[..end.unwrap_or(kinds.len())];
    (is_value(previous) || previous == Kind::RightParenthesis)
        && operand.first().is_some_and(|&first| is_value(first) || first == Kind::LeftParenthesis)
        && !operand.windows(2).any(|pair| is_value(pair[0]) && is_value(pair[1]))
        && (end.is_some() || operand == [Kind::Integer])
}

fn comment_length(rest: &str, open: &str, close: &str) -> Option<usize> {
    let inside = &rest[open.len()..];
    let line = || inside.find('\n').unwrap_or(inside.len());
    let length = match open {
        "//" => line(),
        // A `#` comment is taken to end with its line, as it does in Python.
        "#" => inside[..line()].find('#').map_or_else(line, |end| end + 1),
        // `(*` may be a slip in an expression.
        "(*" => inside[..inside.floor_char_boundary(1000)].find(close)? + close.len(),
        _ => inside.find(close).map_or(inside.len(), |end| end + close.len()),
    };
    Some(open.len() + length)
}

fn string_length(rest: &str) -> Option<usize> {
    let is_quote = |c: char| "\"'“”".contains(c);
    let inside = rest.strip_prefix(is_quote)?;
    let (at, end) = inside.char_indices().find(|&(_, c)| is_quote(c) || c == '\n')?;
    is_quote(end).then(|| rest.len() - inside.len() + at + end.len_utf8())
}

impl Flaw {
    /// The token that the parser reads in its place.
    pub fn stands_for(self, lexer: &Lexer) -> Terminal {
        let kind = match self {
            Self::Respelling(meant) => return lexer.token_at(meant, 0).terminal,
            Self::Comment(..) => return Terminal::SKIPPED,
            Self::MissingOperator(_) => Kind::Times,
            Self::FloorDivision => Kind::Divide,
            Self::BadName => Kind::Name,
            Self::String | Self::Product => Kind::Integer,
            Self::Stray => Kind::Stray,
        };
        lexer.terminal(kind).unwrap_or(Terminal::STRAY)
    }

    pub fn explain(self, language: Language, text: &str, span: Span) -> Diagnostic {
        let written = &text[span.range()];
        let foreign = Diagnostic::new(
            Code::ForeignOperator,
            span,
            format!("{language} has no `{}`", shortened(written)),
        );
        let edit = |meant: &str| [Edit::replace(span, meant).kept_apart(text)];
        match self {
            Self::Respelling(meant) => {
                let help = match meant {
                    _ if written.contains(' ') => format!("write `{meant}`, with no space inside"),
                    "=" => "compare with a single `=`".to_owned(),
                    "<>" => "write `<>` for \"not equal\"".to_owned(),
                    "not" => "write `not [ ... ]`".to_owned(),
                    _ => format!("write `{meant}`"),
                };
                foreign.help(help).fix(Fix::certain(edit(meant)))
            }
            Self::MissingOperator(help) => foreign.help(help),
            Self::FloorDivision => foreign
                .help("write `/`, which already drops the remainder")
                .fix(Fix::certain(edit("/"))),
            Self::Comment(open, close) => foreign_comment(language, written, span, open, close),
            Self::BadName => bad_name(written, span),
            Self::Product => {
                let digits = written.find(|c: char| !c.is_ascii_digit()).unwrap_or(0);
                let product = format!("{} * {}", &written[..digits], &written[digits..]);
                Diagnostic::new(Code::BadName, span, "a name cannot start with a digit")
                    .help(format!("to multiply, write `{}`", shortened(&product)))
                    .fix(Fix::possible(edit(&product)))
            }
            Self::String => {
                Diagnostic::new(Code::StrayCharacter, span, format!("{language} has no strings"))
                    .help("every value is an integer, and `print` writes only numbers")
            }
            Self::Stray => stray(language, written, span),
        }
    }
}

fn foreign_comment(
    language: Language,
    written: &str,
    span: Span,
    open: &str,
    close: &str,
) -> Diagnostic {
    let (our_open, our_close, help) = match language {
        Language::Cimple => ("#", "#", "put a comment between two `#`: `# like this #`"),
        Language::Strange => ("/*", "*/", "write a comment `/* like this */`"),
    };
    let opener = Span { end: span.start + open.len() as u32, ..span };
    let message = format!("`{open}` does not start a comment in {language}");
    let said = Diagnostic::new(Code::ForeignComment, opener, message).help(help);

    let inside = &written[open.len()..];
    let (inside, ending) = match inside.strip_suffix(close) {
        Some(inside) => (
            inside,
            Edit::replace(Span { start: span.end - close.len() as u32, ..span }, our_close),
        ),
        None if !inside.contains('\n') => (inside, Edit::insert(span.end, format!(" {our_close}"))),
        None => return said,
    };
    if inside.contains(our_close) {
        return said;
    }
    said.fix(Fix::certain([Edit::replace(opener, our_open), ending]))
}

/// A Greek letter, and the Latin one that it passes for.
fn latin_twin(letter: char) -> Option<char> {
    let index = LOOK_ALIKES[0].chars().position(|greek| greek == letter)?;
    LOOK_ALIKES[1].chars().nth(index)
}

/// The name without what it may not have, if that leaves a name.
pub fn mended_name(name: &str) -> Option<String> {
    let letters = name.chars().filter(|&c| c != '_');
    let mended: String = letters.map(|c| latin_twin(c).unwrap_or(c)).collect();
    (mended.is_ascii() && mended.starts_with(char::is_alphabetic)).then_some(mended)
}

fn bad_name(name: &str, span: Span) -> Diagnostic {
    let fault = match name.chars().find(|c| !c.is_ascii_alphanumeric()) {
        None => "a name cannot start with a digit".to_owned(),
        Some('_') => "a name cannot contain `_`".to_owned(),
        Some(c) if let Some(twin) = latin_twin(c) => format!(
            "this name has the Greek letter `{c}`, which only looks like the Latin `{twin}`"
        ),
        Some(c @ ('\u{370}'..='\u{3FF}' | '\u{1F00}'..='\u{1FFF}')) => {
            format!("a name cannot contain the Greek letter `{c}`")
        }
        Some(c) => format!("a name cannot contain `{c}`"),
    };
    let help = match mended_name(name) {
        Some(mended) => format!("write `{}`, in Latin letters and digits only", shortened(&mended)),
        None => "a name is a Latin letter, followed by Latin letters and digits".to_owned(),
    };
    Diagnostic::new(Code::BadName, span, fault).help(help)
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
    Diagnostic::new(Code::StrayCharacter, span, message).help("delete it")
}

pub fn open_comment(text: &str, comment: Span) -> Diagnostic {
    let rest = &text[comment.range()];
    let known = COMMENTS.iter().find(|(open, _)| rest.starts_with(open));
    let (open, close) = known.copied().unwrap_or(("", ""));
    let span = Span { end: comment.start + open.len() as u32, ..comment };
    Diagnostic::new(Code::UnclosedComment, span, "this comment is never closed")
        .label("it starts here")
        .help(format!("end it with `{close}`; a comment does not stop at the end of its line"))
        .fix(close_on_first_line(text, comment, close))
}

fn close_on_first_line(text: &str, comment: Span, close: &str) -> Fix {
    let first_line = text[comment.range()].lines().next().unwrap_or("").trim_end();
    Fix::possible([Edit::insert(comment.start + first_line.len() as u32, format!(" {close}"))])
}

pub fn runaway_comment(text: &str, comment: Span) -> Diagnostic {
    Diagnostic::new(
        Code::UnclosedComment,
        Span { end: comment.start + 1, ..comment },
        "this comment seems to lack its closing `#`",
    )
    .label("it starts here")
    .related(
        Span { start: comment.end - 1, ..comment },
        "so it runs on to here, and what follows is read as code",
    )
    .help("end it with `#`; a comment does not stop at the end of its line")
    .fix(close_on_first_line(text, comment, "#"))
}
