//! The mistakes that people make, one function each.
//!
//! A hint looks at the tokens round an error and proposes an edit, with a message. It need not be
//! sure: the edit is tried on the parser, the one that gets furthest wins, and the earlier hint wins
//! a tie. In an edit, `!` stands for anything, as it does in the grammar.

use super::brackets::{self, OddBrace, closer_of};
use super::site::{Mend, Site};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::Language;
use crate::source::Span;

pub const HINTS: &[fn(&Site) -> Option<Mend>] = &[
    empty_file,
    missing_heading,
    missing_dot,
    text_after_end,
    equals_for_assignment,
    assignment_for_equals,
    shorthand_assignment,
    |site| misspelt_keyword(site, 0),
    |site| misspelt_keyword(site, -1),
    input_in_strange,
    missing_call,
    call_in_expression,
    missing_mode,
    round_brackets_in_condition,
    not_without_brackets,
    chained_comparison,
    value_as_condition,
    sign_after_operator,
    semicolon_before_continuation,
    semicolon_after_subprogram,
    missing_enddeclare,
    late_declare,
    late_subprogram,
    missing_semicolon,
    missing_default,
    unclosed_bracket,
    unclosed_brace,
    missing_parentheses,
    |site| keyword_as_name(site, 0),
    |site| keyword_as_name(site, -1),
    else_without_if,
];

fn when(condition: bool) -> Option<()> {
    condition.then_some(())
}

fn smallest_program(site: &Site) -> &'static str {
    match site.language {
        Language::Cimple => "program hello { print(1) }.",
        Language::Strange => "program hello { print(1) }",
    }
}

// ---- The ends of the file ----

fn empty_file(site: &Site) -> Option<Mend> {
    when(site.at == 0 && site.token(0) == "EOF")?;
    let said = Diagnostic::new(
        Code::UnexpectedToken,
        site.span(0),
        "the file is empty: there is no program in it",
    )
    .help(format!("a small one is `{}`", smallest_program(site)));
    mend_whole_file(site, said)
}

fn missing_heading(site: &Site) -> Option<Mend> {
    let is_code = site.is_keyword(0) || site.token(1) == ":=";
    when(site.at == 0 && is_code && site.token(site.find(0, &["program"])) == "EOF")?;
    let said = Diagnostic::new(
        Code::MissingKeyword,
        site.span(0),
        "the file does not start with `program` and a name",
    )
    .help(format!("put the code inside a program, as in `{}`", smallest_program(site)));
    mend_whole_file(site, said)
}

fn mend_whole_file(site: &Site, said: Diagnostic) -> Option<Mend> {
    let tokens = ["program", "ID", "{", "}", "."];
    site.mend(
        0..site.find(0, &[]),
        &tokens[..4 + usize::from(site.language == Language::Cimple)],
        said,
    )
}

fn missing_dot(site: &Site) -> Option<Mend> {
    let length = isize::from(site.token(0) == ";");
    when(site.token(length) == "EOF" && site.takes(0, "."))?;
    let said =
        Diagnostic::new(Code::MissingDot, site.gap(0), "the program does not end with a `.`")
            .label("add `.` here");
    site.mend(0..length, &["."], said)
}

fn text_after_end(site: &Site) -> Option<Mend> {
    when(site.takes(0, "EOF"))?;
    let said = |message: &str| Diagnostic::new(Code::TextAfterEnd, site.span(0), message);
    let said = match site.language {
        Language::Cimple => said("there is text after the program's final `.`")
            .help("remove it, or put it in a comment"),
        Language::Strange if site.written(0) == "." => {
            said("a Strange program has no final `.`").help("remove the dot")
        }
        Language::Strange => said("there is text after the end of the program")
            .related(site.span(-1), "the program ends here")
            .help("remove it, or look for a `}` too many"),
    };
    site.mend(0..site.find(0, &[]), &[], said)
}

// ---- Assignment and comparison ----

fn equals_for_assignment(site: &Site) -> Option<Mend> {
    when(site.token(0) == "=" && site.takes(0, ":="))?;
    let said = Diagnostic::new(Code::WrongEquals, site.span(0), "an assignment is written `:=`")
        .label("`=` only compares")
        .help(format!("write `{} := ...`", site.written(-1)));
    site.mend(0..1, &[":="], said)
}

fn assignment_for_equals(site: &Site) -> Option<Mend> {
    when(site.token(0) == ":=" && site.takes(0, "="))?;
    let said = Diagnostic::new(Code::WrongEquals, site.span(0), "a condition compares with `=`")
        .label("`:=` only assigns");
    site.mend(0..1, &["="], said.help("write `=`"))
}

fn shorthand_assignment(site: &Site) -> Option<Mend> {
    let (operator, next) = (site.token(0), site.token(1));
    when(
        matches!(operator, "+" | "-" | "*" | "/")
            && (next == "=" || next == operator)
            && site.takes(0, ":="),
    )?;
    let (name, amount) = (site.written(-1), if next == "=" { "..." } else { "1" });
    let said = Diagnostic::new(
        Code::ForeignOperator,
        site.span(0).to(site.span(1)),
        format!("{} has no `{operator}{next}`", site.language),
    )
    .help(format!("write `{name} := {name} {operator} {amount}`"));
    site.mend(0..2, if next == "=" { &[":="] } else { &[":=", "INTEGER"] }, said)
}

// ---- Keywords ----

fn misspelt_keyword(site: &Site, at: isize) -> Option<Mend> {
    when(site.token(at) == "ID")?;
    let (lexer, written) = (site.grammar.lexer, site.written(at));
    let lower = written.to_lowercase();
    let (distance, keyword) = lexer
        .all_terminals()
        .filter_map(|kind| lexer.keyword(kind))
        .filter(|keyword| keyword.len().abs_diff(lower.len()) <= 2 && lower.len() > 1)
        .map(|keyword| (strsim::osa_distance(&lower, keyword), keyword))
        .filter(|&(distance, keyword)| distance <= keyword.len() / 4 && site.takes(at, keyword))
        .min()?;
    let message = match distance {
        0 => format!("keywords are in lower case, so `{written}` is read as a name"),
        _ => format!("`{written}` is not a keyword"),
    };
    let said = Diagnostic::new(Code::MisspeltKeyword, site.span(at), message)
        .help(format!("write `{keyword}`"));
    site.mend(at..at + 1, &[keyword], said)
}

fn keyword_as_name(site: &Site, at: isize) -> Option<Mend> {
    when(site.is_keyword(at) && site.takes(at, "ID"))?;
    let keyword = site.written(at);
    let said = Diagnostic::new(
        Code::KeywordAsName,
        site.span(at),
        format!("`{keyword}` is a keyword, so it cannot be a name"),
    )
    .help(format!("choose another name, such as `{keyword}1`"));
    site.mend(at..at + 1, &["ID"], said)
}

fn input_in_strange(site: &Site) -> Option<Mend> {
    when(site.token(0) == "(" && site.token(-1) == "ID" && site.written(-1) == "input")?;
    let said = Diagnostic::new(
        Code::UnexpectedToken,
        site.span(-1),
        format!("{} has no `input` statement", site.language),
    )
    .help("assign the value in the program, as in `x := 5`");
    site.mend(-1..0, &["print"], said)
}

fn missing_default(site: &Site) -> Option<Mend> {
    when(site.takes(0, "default") && site.takes(0, "case"))?;
    let said = |span| {
        Diagnostic::new(
            Code::MissingKeyword,
            span,
            "`switchcase` and `forcase` must end with a `default` part",
        )
    };
    match site.token(0) {
        "else" => site.mend(
            0..1,
            &["default"],
            said(site.span(0)).help("write `default` in place of `else`"),
        ),
        "{" => {
            site.mend(0..0, &["default"], said(site.span(0)).help("add `default` before this `{`"))
        }
        _ => site.mend(
            0..0,
            &["default", "{", "}"],
            said(site.gap(0)).help("add `default { }` here, if there is nothing to do"),
        ),
    }
}

fn else_without_if(site: &Site) -> Option<Mend> {
    when(site.token(0) == "else")?;
    let said =
        Diagnostic::new(Code::UnexpectedToken, site.span(0), "this `else` belongs to no `if`");
    site.mend(0..1, &[";"], said.help("if the `if` has several statements, put them in `{ }`"))
}

// ---- Calls ----

fn missing_call(site: &Site) -> Option<Mend> {
    when(site.token(-1) == "ID" && site.takes(0, ":="))?;
    let said = Diagnostic::new(
        Code::MissingKeyword,
        site.span(-1),
        "a call that stands as a statement starts with `call`",
    );
    let name = site.written(-1);
    match site.closer(0).filter(|_| site.token(0) == "(") {
        Some(end) => site.mend(
            -1..end,
            &["call", "ID", "(", "!"],
            said.help(format!("write `call {name}(...)`")),
        ),
        None => site.mend(-1..-1, &["call"], said.help(format!("write `call {name}`"))),
    }
}

fn call_in_expression(site: &Site) -> Option<Mend> {
    when(site.token(0) == "call" && site.takes(0, "INTEGER"))?;
    let said = Diagnostic::new(
        Code::UnexpectedToken,
        site.span(0),
        "a function is called without `call` in an expression",
    );
    site.mend(0..1, &[], said.help("remove `call`"))
}

fn missing_mode(site: &Site) -> Option<Mend> {
    when(matches!(site.token(0), "ID" | "INTEGER" | "(" | "-" | "+") && site.takes(0, "inout"))?;
    let list = site.open_brackets().next()?;
    let value = if matches!(site.token(1), "," | ")") { site.written(0) } else { "...".to_owned() };
    let copy = if site.takes(0, "copy") { ", or `copy`" } else { "" };
    let said = Diagnostic::new(
        Code::MissingMode,
        site.span(0),
        format!("each parameter needs `in` or `inout`{copy} before it, in calls too"),
    )
    .help(format!(
        "write `in {value}` to pass a value, or `inout` to let the subprogram change a variable"
    ));
    site.mend(list + 1..site.closer(list)?, &["!"], said)
}

// ---- Conditions and expressions ----

/// The offset of the `(` after the `if`, `while` or `case` that the error is in.
fn guard(site: &Site) -> Option<isize> {
    let mut open = site.open_brackets().take(64).take_while(|&at| site.token(at) != "{");
    open.find(|&at| matches!(site.token(at - 1), "if" | "while" | "case" | "when"))
}

fn mend_condition(site: &Site, said: Diagnostic) -> Option<Mend> {
    let guard = guard(site)?;
    site.mend(guard + 1..site.closer(guard)?, &["!"], said)
}

fn is_comparison(site: &Site, at: isize) -> bool {
    matches!(site.token(at), "=" | "<>" | "<" | ">" | "<=" | ">=")
}

fn round_brackets_in_condition(site: &Site) -> Option<Mend> {
    when(is_comparison(site, 0) || matches!(site.token(0), "not" | "["))?;
    let round = site
        .open_brackets()
        .next()
        .filter(|&at| site.token(at) == "(" && Some(at) != guard(site))?;
    when(site.token(round - 1) != "ID")?;
    let said = Diagnostic::new(
        Code::ConditionBrackets,
        site.span(round),
        "conditions are grouped with `[ ]`, not with `( )`",
    )
    .label("`( )` is only for arithmetic")
    .help("write it as in `if ([a > 1] and [a < 5])`");
    mend_condition(site, said)
}

fn not_without_brackets(site: &Site) -> Option<Mend> {
    when(site.token(-1) == "not")?;
    let said = Diagnostic::new(
        Code::ConditionBrackets,
        site.span(0),
        "the condition after `not` must be in `[ ]`",
    );
    mend_condition(site, said.help("write it as in `not [a = 1]`"))
}

fn chained_comparison(site: &Site) -> Option<Mend> {
    when(is_comparison(site, 0) && site.takes(0, "and") && site.takes(0, "*"))?;
    let said =
        Diagnostic::new(Code::UnexpectedToken, site.span(0), "comparisons cannot be chained");
    site.mend(0..0, &["and", "ID"], said.help("join two of them, as in `a < b and b < c`"))
}

fn value_as_condition(site: &Site) -> Option<Mend> {
    when(matches!(site.token(0), ")" | "]" | "and" | "or") && site.takes(0, "<>"))?;
    let said =
        Diagnostic::new(Code::UnexpectedToken, site.span(0), "a condition must compare two values");
    site.mend(0..0, &["<>", "INTEGER"], said.help("add a comparison before this, as in `x <> 0`"))
}

fn sign_after_operator(site: &Site) -> Option<Mend> {
    when(
        matches!(site.token(-1), "-" | "+")
            && matches!(site.token(0), "ID" | "(")
            && site.takes(0, "INTEGER"),
    )?;
    let said =
        Diagnostic::new(Code::UnexpectedToken, site.span(-1), "a sign cannot follow an operator");
    site.mend(-1..0, &[], said.help("put the signed value in parentheses, as in `a * (-b)`"))
}

// ---- Semicolons ----

fn semicolon_before_continuation(site: &Site) -> Option<Mend> {
    let keyword = site.token(0);
    when(site.token(-1) == ";" && matches!(keyword, "else" | "case" | "default" | "when"))?;
    let said = Diagnostic::new(
        Code::ExtraSemicolon,
        site.span(-1),
        format!("this `;` ends the statement before its `{keyword}`"),
    )
    .related(site.span(0), "so this belongs to nothing")
    .help("remove the `;`");
    site.mend(-1..0, &[], said)
}

fn semicolon_after_subprogram(site: &Site) -> Option<Mend> {
    // The `;` passes for an empty body, so with nested subprograms the error can come much later.
    when(site.takes(0, ".") || site.takes(0, "function"))?;
    let at = (site.offset(site.floor)..0).find(|&at| {
        site.token(at) == ";"
            && matches!(site.token(at - 1), "}" | ";" | ")")
            && site.takes(at, "function")
            && !site.takes(at, "}")
    })?;
    let said = Diagnostic::new(
        Code::ExtraSemicolon,
        site.span(at),
        "no `;` follows a subprogram or its heading",
    )
    .label("this is read as an empty body")
    .help("remove the `;`");
    site.mend(at..at + 1, &[], said)
}

fn missing_semicolon(site: &Site) -> Option<Mend> {
    let is_boundary = site.starts_line(0)
        || site.is_keyword(0)
        || site.token(1) == ":="
        || matches!(site.token(0), "." | "{" | "}");
    when(is_boundary && site.takes(0, ";"))?;
    let help = match site.token(0) {
        "else" | "case" | "default" => "a body without braces ends with its own `;`",
        _ if site.takes(0, ",") => "a declaration ends with `;`",
        _ => "statements are separated by `;`",
    };
    let said = Diagnostic::new(
        Code::MissingSemicolon,
        site.gap(0),
        format!("missing `;` after `{}`", site.written(-1)),
    );
    site.mend(0..0, &[";"], said.label("add `;` here").help(help))
}

// ---- Declarations ----

fn missing_enddeclare(site: &Site) -> Option<Mend> {
    when(
        site.takes(0, "enddeclare")
            && (site.token(0) != "ID" || site.starts_line(0) || site.token(1) == ":="),
    )?;
    let said = Diagnostic::new(
        Code::MissingKeyword,
        site.gap(0),
        "a `declare` list ends with `enddeclare`",
    );
    match (site.token(0), site.token(1)) {
        (";", "enddeclare") => site.mend(0..1, &[], said.help("remove the `;`")),
        (";", _) => {
            site.mend(0..1, &["enddeclare"], said.help("write `enddeclare` in place of the `;`"))
        }
        _ => site.mend(0..0, &["enddeclare"], said.label("add `enddeclare` here")),
    }
}

fn late_declare(site: &Site) -> Option<Mend> {
    when(site.token(0) == "declare" && site.takes(0, "print"))?;
    let said = Diagnostic::new(Code::LateDeclaration, site.span(0), "this declaration comes too late").help(match site.language {
        Language::Cimple => "declare variables at the start of the program or subprogram, before its subprograms and statements",
        Language::Strange => "a block has one `declare` list, before its subprograms and statements",
    });
    site.mend(0..site.find(0, &[";", "enddeclare"]) + 1, &[], said)
}

fn late_subprogram(site: &Site) -> Option<Mend> {
    when(
        matches!(site.token(0), "function" | "procedure")
            && site.brackets.surplus <= 0
            && site.takes(0, "print"),
    )?;
    let said = Diagnostic::new(
        Code::LateDeclaration,
        site.span(0),
        format!("this {} comes too late", site.token(0)),
    )
    .help("subprograms stand before the statements of their block");
    site.mend(0..site.closer(site.find(0, &["{"]))? + 1, &[], said)
}

// ---- Brackets ----

pub fn unclosed(opener: &str, at: Span, expected_at: Span) -> Diagnostic {
    let closer = closer_of(opener);
    Diagnostic::new(Code::UnclosedBracket, at, format!("this `{opener}` is never closed"))
        .label("opened here")
        .related(expected_at, format!("is a `{closer}` missing here?"))
        .help(format!("add the missing `{closer}`"))
}

pub fn unopened(brace: Span) -> Diagnostic {
    Diagnostic::new(Code::UnopenedBracket, brace, "this `}` has no `{` to close")
        .help("add the missing `{`, or remove this `}`")
}

fn unclosed_bracket(site: &Site) -> Option<Mend> {
    let innermost = site.open_brackets().next().filter(|&at| site.token(at) != "{")?;
    let open = site.open_brackets().take(64).take_while(|&at| site.token(at) != "{");
    let closers: Vec<_> =
        open.filter(|&at| site.closer(at).is_none()).map(|at| closer_of(site.token(at))).collect();
    when(!closers.is_empty())?;
    let closers = if matches!(site.token(0), ")" | "]") { &closers[..1] } else { &closers };
    site.mend(0..0, closers, unclosed(site.token(innermost), site.span(innermost), site.gap(0)))
}

fn unclosed_brace(site: &Site) -> Option<Mend> {
    when(site.brackets.surplus > 0 && site.takes(0, "}"))?;
    let innermost = site.open_brackets().next()?;
    let is_end = site.token(0) == "EOF" || site.token(0) == "." && site.token(1) == "EOF";
    let mut closers = vec!["}"; if is_end { site.open_brackets().count() } else { 1 }];
    if site.token(0) == "EOF" && site.language == Language::Cimple {
        closers.push(".");
    }
    // At the end of the file, the brace that is left open is seldom the one that lacks its `}`.
    let said =
        match is_end.then(|| brackets::odd_brace(site.source, site.grammar.lexer, site.tokens)) {
            Some(Some(OddBrace::Unclosed { opener, before })) => {
                unclosed("{", site.tokens[opener].span, site.gap(site.offset(before)))
            }
            _ => unclosed("{", site.span(innermost), site.gap(0)),
        };
    site.mend(0..0, &closers, said)
}

fn missing_parentheses(site: &Site) -> Option<Mend> {
    let keyword = site.token(-1);
    let (inside, example) = match keyword {
        "if" | "while" | "case" | "when" => ("!", "a < b"),
        "print" | "return" | "input" => ("ID", "x"),
        _ => return None,
    };
    when(site.token(0) != ":=" && site.takes(0, "("))?;
    let is_end = |&at: &isize| {
        matches!(site.token(at), "{" | "}" | ";" | "EOF" | "print" | "call" | "return" | "if")
            || site.token(at + 1) == ":="
            || at > 0 && site.starts_line(at)
    };
    let said = Diagnostic::new(
        Code::MissingParentheses,
        site.span(0),
        format!("what follows `{keyword}` must be in parentheses"),
    )
    .help(format!("write it as in `{keyword} ({example})`"));
    site.mend(0..(0..).find(is_end)?, &["(", inside, ")"], said)
}
