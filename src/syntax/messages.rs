//! The wording of what a successful parse can find. `recovery` words the syntax errors.

use super::MAX_DEPTH;
use super::extension::Extension;
use crate::diagnostics::{Code, Diagnostic, Edit, Fix};
use crate::header::Phrase;
use crate::language::{Edition, Language};
use crate::source::Span;
use crate::source::escape::shortened;

pub fn name_too_long(name: &str, span: Span, longest: usize) -> Diagnostic {
    let length = name.chars().count();
    Diagnostic::new(Code::NameTooLong, span, format!("a name has at most {longest} characters"))
        .label(format!("this one has {length}"))
        .help("choose a shorter name")
}

pub fn constant_too_large(span: Span, language: Language) -> Diagnostic {
    let (least, most) = language.header().constants.clone().into_inner();
    let help = if most > i32::MAX.into() {
        format!("the largest constant is {most}")
    } else {
        format!("a constant lies between {least} and {most}; compute larger values")
    };
    Diagnostic::new(Code::ConstantTooLarge, span, "this constant is too large").help(help)
}

pub fn constant_too_small(span: Span, least: i32) -> Diagnostic {
    Diagnostic::new(Code::OutOfRange, span, format!("this constant must be at least {least}"))
}

pub fn parameter_without_mode(name: &str, span: Span) -> Diagnostic {
    let message = format!("no list says how the parameter `{}` is passed", shortened(name));
    Diagnostic::new(Code::MissingMode, span, message)
        .help("name it in one of the lists after the heading")
}

pub fn parameter_listed_twice(name: &str, span: Span, first: Span) -> Diagnostic {
    Diagnostic::new(Code::DeclaredTwice, span, format!("`{}` is listed twice", shortened(name)))
        .related(first, "first listed here")
        .help("a parameter is passed in just one way, so remove one")
}

pub fn listed_name_is_no_parameter(name: &str, span: Span) -> Diagnostic {
    let message = format!("`{}` is not among the parameters of the heading", shortened(name));
    Diagnostic::new(Code::UndeclaredName, span, message)
        .help("add it to the heading, or remove it here")
}

pub fn unreadable_constant(digits: &str, span: Span) -> Diagnostic {
    let message = format!("`b.constant` cannot read `{}` as an integer", shortened(digits));
    Diagnostic::new(Code::AddedRule, span, message).help(
        "it reads decimal digits, or digits after `0x`, `0o` or `0b`; \
         for another form, let the rule's action work out the value and call `b.number`",
    )
}

pub fn refused_by_rule(message: String, span: Span) -> Diagnostic {
    Diagnostic::new(Code::AddedRule, span, message).label("a rule of the grammar refuses this")
}

pub fn constant_wraps(span: Span, exact: i64, wrapped: i32) -> Diagnostic {
    let message = format!("{exact} does not fit in 32 bits, and wraps to {wrapped}");
    Diagnostic::new(Code::ConstantWraps, span, message)
        .help("values lie between -2147483648 and 2147483647")
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::TooDeep,
        span,
        format!("nesting is deeper than the limit of {MAX_DEPTH} levels"),
    )
    .help("move inner parts into variables or subprograms; each `else if` counts as a level")
}

pub fn empty_body(span: Span) -> Diagnostic {
    Diagnostic::new(Code::EmptyBody, span, "the body ends here, with nothing in it")
        .help("remove the `;`, if what follows is meant to be the body")
}

pub fn pasted_character(span: Span, pasted: char, plain: &str) -> Diagnostic {
    let shown = if plain == " " { "a space".to_owned() } else { format!("`{plain}`") };
    let message = format!("the character U+{:04X} only looks like {shown}", u32::from(pasted));
    Diagnostic::new(Code::PastedCharacter, span, message)
        .label(format!("read as {shown}"))
        .help("it was probably pasted from a PDF: delete it and type it again")
}

/// Several are missing at one place when the unbraced bodies of nested statements end together.
pub fn omitted_semicolons(offset: u32, count: usize, text: &str) -> Diagnostic {
    let (needed, help) = match text[..offset as usize].chars().next_back() {
        _ if count > 1 => (
            format!("{count} more `;` here"),
            "each statement that ends here takes one: add them, or put the outer bodies in `{ }`",
        ),
        Some('}') => ("a `;` here".to_owned(), "add `;`: it ends a statement even after a `}`"),
        Some(';' | '\u{37E}') => (
            "a second `;` here".to_owned(),
            "this one ends the body: add another to end the statement, or put a longer body in `{ }`",
        ),
        _ => ("a `;` after a body without braces".to_owned(), "add `;`, or put the body in `{ }`"),
    };
    let message = format!("the course's grammar needs {needed}");
    Diagnostic::new(Code::OmittedSemicolon, Span::at(offset), message)
        .help(help)
        .fix(Fix::unrivalled([Edit::insert(offset, ";".repeat(count))]))
}

pub fn extension(extension: Extension, span: Span) -> Diagnostic {
    let (code, message, help) = match extension {
        Extension::SemicolonBetweenSubprograms => (
            Code::SubprogramSemicolon,
            "the course's grammar has no `;` between subprograms",
            "remove the `;`",
        ),
        Extension::TrailingSemicolon => (
            Code::TrailingSemicolon,
            "the course's grammar has no `;` after the last statement",
            "remove the `;`",
        ),
        Extension::GroupAsStatement => (
            Code::GroupAsStatement,
            "in the course's grammar, `{ }` is not a statement by itself",
            "remove the braces",
        ),
        Extension::DefaultInIncase => (
            Code::DefaultInIncase,
            "in the course's grammar, `incase` has no `default`",
            "it runs once, when the loop ends, so write its statements after the `incase`",
        ),
        Extension::SignAfterOperator => (
            Code::SignedConstant,
            "the course's grammar allows no sign after an operator",
            "put the constant in parentheses, as in `4 * (-3)`",
        ),
        Extension::EmptyParentheses => (
            Code::EmptyParentheses,
            "with no parameters, the course's grammar has no parentheses",
            "remove the `()`",
        ),
    };
    let said = Diagnostic::new(code, span, message).help(help);
    let first = Span { end: span.start + 1, ..span };
    let last = Span { start: span.end.saturating_sub(1), ..span };
    match extension {
        Extension::SemicolonBetweenSubprograms | Extension::TrailingSemicolon => {
            said.fix(Fix::unrivalled([Edit::replace(span, "")]))
        }
        Extension::EmptyParentheses => {
            said.fix(Fix::unrivalled([Edit::replace(first, ""), Edit::replace(last, "")]))
        }
        Extension::SignAfterOperator => {
            said.fix(Fix::unrivalled([Edit::insert(span.start, "("), Edit::insert(span.end, ")")]))
        }
        Extension::GroupAsStatement | Extension::DefaultInIncase => said,
    }
}

fn block_form(edition: Edition) -> String {
    format!(
        "in {edition}, {}",
        edition.phrase(Phrase::Blocks).unwrap_or("blocks have another form")
    )
}

pub fn file_of_other_edition(span: Span, found: Edition, wanted: Edition) -> Diagnostic {
    let message = format!("this file is written in the {found} edition, not that of {wanted}");
    Diagnostic::new(Code::WrongEdition, span, message)
        .label(format!("a block in the form of {found}"))
        .help(format!("use `--std {found}`, or rewrite its blocks: {}", block_form(wanted)))
}

pub fn block_of_other_edition(span: Span, found: Edition, wanted: Edition) -> Diagnostic {
    let message = format!("this block has the form of the {found} edition, not that of {wanted}");
    Diagnostic::new(Code::WrongEdition, span, message).help(block_form(wanted))
}

pub fn blank_in_name(span: Span) -> Diagnostic {
    Diagnostic::new(Code::BadName, span, "a name cannot contain a blank or a control character")
}
