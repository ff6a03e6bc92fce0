//! Hints for text that is not made of the language's tokens: habits from other languages, and
//! characters that only look right.

use crate::diagnostics::{Code, Diagnostic};
use crate::language::Language;
use crate::source::Span;
use crate::source::escape::{is_invisible, shortened};
use crate::syntax::lexer::{Lexer, Terminal, Token};

pub const REMAINDER: &str = "the remainder of `a` by `b` is `a - a / b * b`";

/// What people write, the token to read in its place, and the help.
const OPERATORS: &[(&str, &str, &str)] = &[
    ("===", "=", "compare with a single `=`"),
    ("==", "=", "compare with a single `=`"),
    ("!=", "<>", "write `<>` for \"not equal\""),
    ("≠", "<>", "write `<>` for \"not equal\""),
    ("><", "<>", "write `<>` for \"not equal\""),
    ("=<", "<=", "write `<=`"),
    ("≤", "<=", "write `<=`"),
    ("=>", ">=", "write `>=`"),
    ("≥", ">=", "write `>=`"),
    (": =", ":=", "write `:=`, with no space inside"),
    (": integer", "", "every value is an integer, so no type is written"),
    ("&&", "and", "write `and`"),
    ("&", "and", "write `and`"),
    ("||", "or", "write `or`"),
    ("|", "or", "write `or`"),
    ("!", "not", "write `not [ ... ]`"),
    ("%", "*", REMAINDER),
    ("**", "*", "there are no powers: multiply, in a loop if need be"),
    ("^", "*", "there are no powers: multiply, in a loop if need be"),
    ("×", "*", "write `*`"),
    ("÷", "/", "write `/`"),
];

/// How comments start and end elsewhere.
const COMMENTS: &[(&str, &str)] = &[("//", "\n"), ("/*", "*/"), ("\\*", "*\\"), ("#", "#")];

/// Greek letters, and below each the Latin one that it passes for.
const LOOK_ALIKES: [&str; 2] = ["ΑΒΕΖΗΙΚΜΝΟΡΤΥΧαικνορυχ", "ABEZHIKMNOPTYXaikvopux"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    /// A row of [`OPERATORS`].
    Operator(u8),
    Comment,
    BadName,
    Text,
    Stray,
}

/// The flaw that `rest` starts with, and its length. `token` is what the lexer made of it, so a
/// grammar that gains one of these spellings loses the hint.
pub fn flaw_at(lexer: &Lexer, rest: &str, token: Token) -> Option<(usize, Flaw)> {
    let lexed = if token.kind == Terminal::STRAY { 0 } else { token.span.range().len() };
    let beats_lexer = |spelling: &str| spelling.len() > lexed && rest.starts_with(spelling);

    if let Some(row) = OPERATORS.iter().position(|row| beats_lexer(row.0)) {
        return Some((OPERATORS[row].0.len(), Flaw::Operator(row as u8)));
    }
    if let Some(&(open, close)) = COMMENTS.iter().find(|comment| beats_lexer(comment.0)) {
        // A `#` comment is taken to end with its line, as it does in Python.
        let ends = |at: usize| {
            rest[at..].starts_with(close) || open == "#" && rest[at..].starts_with('\n')
        };
        let end = rest.char_indices().map(|(at, _)| at).skip(open.len()).find(|&at| ends(at));
        return Some((end.map_or(rest.len(), |end| end + close.len()), Flaw::Comment));
    }
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
    if word > lexed {
        // `1and` is two tokens, and valid.
        let follower = lexer.token_at(rest, lexed);
        let is_valid = lexed > 0 && lexer.keyword(follower.kind).is_some();
        return (!is_valid).then_some((word, Flaw::BadName));
    }
    if lexed > 0 {
        return None;
    }
    let is_quote = |c: char| "\"'“”".contains(c);
    if let Some(quoted) = rest.strip_prefix(is_quote)
        && let Some((at, end)) = quoted.char_indices().find(|&(_, c)| is_quote(c) || c == '\n')
        && end != '\n'
    {
        return Some((rest.len() - quoted.len() + at + end.len_utf8(), Flaw::Text));
    }
    let is_stray = |at: usize, c: char| {
        !c.is_alphanumeric() && lexer.token_at(rest, at).kind == Terminal::STRAY
    };
    let end =
        rest.char_indices().find(|&(at, c)| !is_stray(at, c)).map_or(rest.len(), |found| found.0);
    Some((end, Flaw::Stray))
}

impl Flaw {
    pub fn stands_for(self, lexer: &Lexer) -> Terminal {
        let token = match self {
            Self::Operator(row) => OPERATORS[usize::from(row)].1,
            Self::BadName => "ID",
            Self::Text => "INTEGER",
            Self::Comment => return Terminal::SKIPPED,
            Self::Stray => return Terminal::STRAY,
        };
        lexer.terminal(token).unwrap_or(Terminal::STRAY)
    }

    pub fn explain(self, language: Language, text: &str, span: Span) -> Diagnostic {
        let written = &text[span.range()];
        match self {
            Self::Operator(row) => Diagnostic::new(
                Code::ForeignOperator,
                span,
                format!("{language} has no `{written}`"),
            )
            .help(OPERATORS[usize::from(row)].2),
            Self::Comment => {
                let open = if written.starts_with('#') { "#" } else { &written[..2] };
                let span = Span::new(span.start as usize, span.start as usize + open.len());
                Diagnostic::new(
                    Code::ForeignComment,
                    span,
                    format!("`{open}` does not start a comment in {language}"),
                )
                .help(match language {
                    Language::Cimple => "put a comment between two `#`: `# like this #`",
                    Language::Strange => "write a comment `/* like this */`",
                })
            }
            Self::BadName => bad_name(written, span),
            Self::Text => {
                Diagnostic::new(Code::StrayCharacter, span, format!("{language} has no strings"))
                    .help("every value is an integer, and `print` writes only numbers")
            }
            Self::Stray => stray(language, written, span),
        }
    }
}

fn bad_name(name: &str, span: Span) -> Diagnostic {
    let latin =
        |c: char| LOOK_ALIKES[0].chars().zip(LOOK_ALIKES[1].chars()).find(|pair| pair.0 == c);
    let mended: String =
        name.chars().filter(|&c| c != '_').map(|c| latin(c).map_or(c, |pair| pair.1)).collect();
    let fault = match name.chars().find(|c| !c.is_ascii_alphanumeric()) {
        None => "a name cannot start with a digit".to_owned(),
        Some('_') => "a name cannot contain `_`".to_owned(),
        Some(c) if let Some((_, twin)) = latin(c) => format!(
            "this name has the Greek letter `{c}`, which only looks like the Latin `{twin}`"
        ),
        Some(c @ ('\u{370}'..='\u{3FF}' | '\u{1F00}'..='\u{1FFF}')) => {
            format!("a name cannot contain the Greek letter `{c}`")
        }
        Some(c) => format!("a name cannot contain `{c}`"),
    };
    let help = match mended.is_ascii() && mended.starts_with(char::is_alphabetic) {
        true => format!("write `{}`, in Latin letters and digits only", shortened(&mended)),
        false => "a name is a Latin letter, followed by Latin letters and digits".to_owned(),
    };
    Diagnostic::new(Code::BadName, span, fault).help(help)
}

fn stray(language: Language, written: &str, span: Span) -> Diagnostic {
    let first = written.chars().next().unwrap_or(' ');
    let shown = match first {
        _ if first.is_ascii_graphic() => format!("`{first}`"),
        _ if is_invisible(first) || first.is_whitespace() => {
            format!("U+{:04X}, which cannot be seen,", u32::from(first))
        }
        _ => format!("`{first}` (U+{:04X})", u32::from(first)),
    };
    Diagnostic::new(
        Code::StrayCharacter,
        span,
        format!("the character {shown} has no meaning in {language}"),
    )
    .help(if first == ':' { "delete it, or write `:=` to assign" } else { "delete it" })
}

pub fn open_comment(text: &str, comment: Span) -> Diagnostic {
    let rest = &text[comment.range()];
    let (open, close) = *COMMENTS.iter().find(|kind| rest.starts_with(kind.0)).unwrap_or(&("", ""));
    let span = Span { end: comment.start + open.len() as u32, ..comment };
    Diagnostic::new(Code::UnclosedComment, span, "this comment is never closed")
        .label("it starts here")
        .help(format!("end it with `{close}`; a comment does not stop at the end of its line"))
}

pub fn runaway_comment(comment: Span) -> Diagnostic {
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
}
