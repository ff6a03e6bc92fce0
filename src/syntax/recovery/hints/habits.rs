//! Words and statements from C, Pascal and Python. Each is a name to us, so a hint here stops when
//! the grammar gains its word as a keyword.

use super::{Advice, Repair, Site, advise};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::known::Kind::*;
use crate::syntax::recovery::site::is_comparison;

pub const REMAINDER: &str = "the remainder of `a` by `b` is `a - a / b * b`";

/// Words that one of ours can take the place of.
struct ForeignWord {
    words: &'static [&'static str],
    ours: &'static str,
    help: &'static str,
}

const BLOCK: &str = "a block stands between `{` and `}`";
const HEADING: &str =
    "a subprogram starts with `function`, or with `procedure` if it returns nothing";
const NO_TYPES: &str =
    "every value is an integer: `declare` lists the variables, and no type is written";

/// The first row that fits the place is taken.
const TRANSLATIONS: &[ForeignWord] = &[
    ForeignWord { words: &["begin"], ours: "{", help: BLOCK },
    ForeignWord { words: &["end"], ours: "}", help: BLOCK },
    ForeignWord { words: &["end"], ours: "enddeclare", help: "write `enddeclare`, as one word" },
    ForeignWord {
        words: &["then", "do"],
        ours: "",
        help: "remove it: the body follows right after the condition",
    },
    ForeignWord { words: &["elif", "elsif", "elseif"], ours: "else if", help: "write `else if`" },
    ForeignWord { words: &["void"], ours: "procedure", help: HEADING },
    ForeignWord { words: &["def", "func"], ours: "function", help: HEADING },
    ForeignWord { words: &["var", "let"], ours: "declare", help: NO_TYPES },
    ForeignWord { words: &["enddeclare"], ours: ";", help: "a `declare` list ends with `;`" },
    ForeignWord { words: &["switch"], ours: "switchcase", help: "write `switchcase`" },
    ForeignWord {
        words: &["read", "readln", "scan", "scanf"],
        ours: "input",
        help: "`input(x)` reads a number",
    },
    ForeignWord {
        words: &["write", "writeln", "println", "printf", "echo"],
        ours: "print",
        help: "`print(x)` writes a number",
    },
    ForeignWord { words: &["break"], ours: "exit", help: "`exit` leaves a loop" },
    ForeignWord { words: &["div"], ours: "/", help: "write `/`, which drops the remainder" },
];

const TYPES: &[&str] = &["int", "integer", "long", "longint"];

fn no_such_word(site: &Site, at: isize) -> Diagnostic {
    let code =
        if site.is_word(at, &["div", "mod"]) { Code::ForeignOperator } else { Code::ForeignSyntax };
    Diagnostic::new(code, site.span(at), format!("{} has no `{}`", site.language, site.quoted(at)))
}

/// The offset of one of `words` at the error. A name can start a statement, so the parser may have
/// taken the word, and rejected only the token after it.
fn word_at_error(site: &Site, words: &[&str]) -> Option<isize> {
    [-1, 0].into_iter().find(|&at| site.is_word(at, words) && at >= site.earliest())
}

pub fn foreign_word(site: &Site) -> Option<Advice> {
    if site.is_word(0, &["mod"]) {
        return advise(no_such_word(site, 0).help(REMAINDER), Repair::pass_over(0..1, &[Times]));
    }
    for ForeignWord { words, ours, help } in TRANSLATIONS {
        let Some(at) = word_at_error(site, words) else { continue };
        // In Strange, `end declare`.
        let end =
            if *ours == "enddeclare" && site.kind(at + 1) == Declare { at + 2 } else { at + 1 };
        let repair = Repair::replace(at..end, *ours);
        let is_own_subprogram = site.declared_modes(site.text(at)).is_some();
        let is_misplaced = ours.is_empty() && site.kind(at - 1) != RightParenthesis;
        if is_own_subprogram || is_misplaced {
            continue;
        }
        // A word that is no keyword of this language lexes as a name, and must not be advised.
        let is_ours = site
            .grammar
            .lexer
            .tokens(ours)
            .all(|token| site.grammar.lexer.kind(token.terminal) != Name);
        if is_ours
            && repair.detour(site).is_some_and(|detour| site.progress(&detour) >= detour.tokens.end)
        {
            // Only its body tells whether a `def` is a function.
            let is_certain = *ours != "function";
            let mut said = no_such_word(site, at).help(*help);
            if *ours == "enddeclare" {
                said.code = Code::MisspeltKeyword;
            }
            return advise(said, repair.certain_if(is_certain));
        }
    }
    None
}

/// `int x;`, `int f(int a)` and `int x = 1;`
pub fn type_before_name(site: &Site) -> Option<Advice> {
    let at = word_at_error(site, TYPES).or_else(|| word_at_error(site, &["var", "let"]))?;
    if site.kind(at + 1) != Name {
        return None;
    }
    let said = no_such_word(site, at).help(NO_TYPES);
    if site.takes(at, Inout) {
        let mode = if site.is_word(at, &["var"]) { "inout" } else { "in" };
        let said = said.help(format!(
            "a parameter has a mode and no type: write `{mode} {}`",
            site.quoted(at + 1)
        ));
        return advise(said, Repair::replace_one(at, mode).certain());
    }
    if matches!(site.kind(at - 1), Declare | In | Inout | Function) {
        return advise(said, Repair::delete_one(at).certain());
    }
    match site.kind(at + 2) {
        LeftParenthesis => {
            advise(said.help(HEADING), Repair::replace_one(at, "function").certain())
        }
        Equal | Assign => {
            let end = site.find_kind(at, &[Semicolon]);
            let end = if site.kind(end) == Semicolon { end + 1 } else { end };
            advise(said, Repair::pass_over(at..end, &[]))
        }
        _ if site.takes(at, Declare) => advise(said, Repair::replace_one(at, "declare").certain()),
        _ if site.takes_statement(at) => {
            advise(said, Repair::pass_over(at..site.find_kind(at, &[Semicolon]), &[]))
        }
        _ => None,
    }
}

/// `case (c):`, Python's `else:`, and Pascal's `x: integer`.
pub fn colon(site: &Site) -> Option<Advice> {
    if site.kind(0) != Stray || site.text(0) != ":" {
        return None;
    }
    if site.is_word(1, TYPES) {
        let message = format!("{} has no `: {}`", site.language, site.text(1));
        let said = Diagnostic::new(Code::ForeignOperator, site.span(0).to(site.span(1)), message)
            .help("every value is an integer, so no type is written");
        return advise(said, Repair::delete(0..2).certain());
    }
    let said = |message: &str| Diagnostic::new(Code::StrayCharacter, site.span(0), message);
    if site.takes(0, Assign) {
        return advise(
            said("an assignment is written `:=`").help("add the `=`"),
            Repair::replace_one(0, ":=").certain(),
        );
    }
    if !site.takes(0, LeftBrace) || !matches!(site.kind(-1), RightParenthesis | Else | Default) {
        return None;
    }
    let said = said("no `:` stands before a body");
    let is_indented = |at: isize| site.starts_line(at) && site.indent(at) > site.indent(0);
    let second_line = site.find(2, |at| site.starts_line(at));
    if is_indented(1) && is_indented(second_line) && site.kind(1) != LeftBrace {
        // Indentation means nothing here, so the lines need braces.
        let end = site.find(2, |at| site.starts_line(at) && !is_indented(at));
        let margin = site.source.margin_at(site.span(0).start);
        let repair = Repair::replace_one(0, " {")
            .and(Repair::insert_after(end - 1, format!("\n{margin}}}")));
        return advise(said.help("remove it, and put the body in `{ }`"), repair);
    }
    advise(said.help("remove it"), Repair::delete_one(0).certain())
}

pub fn for_loop(site: &Site) -> Option<Advice> {
    let at = word_at_error(site, &["for"])?;
    let said = no_such_word(site, at)
        .help("use `while`: set the counter before the loop, and change it at the end of the body");
    let is_body = |at: isize| {
        site.kind(at) == LeftBrace || site.is_word(at - 1, &["do"]) || site.starts_line(at)
    };
    let body = (at + 2..at + 60).find(|&at| is_body(at) || site.kind(at) == End)?;
    // C's three parts end at a `)`, and the body may follow on the same line.
    let closer = (at + 2..body)
        .rfind(|&at| site.kind(at) == RightParenthesis && site.kind(at + 2) == Assign);
    let end = closer.map_or(body, |closer| closer + 1);
    advise(said, Repair::pass_over(at..end, &[While, LeftParenthesis, Mistake, RightParenthesis]))
}

/// `do { ... } while (c)` and `repeat ... until c`.
pub fn loop_with_test_last(site: &Site) -> Option<Advice> {
    if site.takes(0, While) && site.is_word(0, &["until"]) && site.grammar.lexer.has(Do) {
        let said = no_such_word(site, 0).help("write `while`, with the opposite condition");
        return advise(said, Repair::pass_over(0..1, &[While]));
    }
    let at = word_at_error(site, &["do", "repeat"])?;
    let test = if site.is_word(at, &["do"]) {
        site.partner(at + 1).filter(|&close| site.kind(close + 1) == While)? + 1
    } else {
        Some(site.find(at, |at| site.is_word(at, &["until"])))
            .filter(|&at| site.kind(at) == Name)?
    };
    let said =
        no_such_word(site, at).help("use `while`, which tests its condition before the body");
    advise(said, Repair::pass_over(at..site.find_kind(test, &[Semicolon]), &[Mistake]))
}

pub fn jump_statement(site: &Site) -> Option<Advice> {
    let at = word_at_error(site, &["break", "continue", "pass"])?;
    let help = if site.is_word(at, &["pass"]) {
        "write `{ }` for a body that does nothing"
    } else {
        "put the test in the loop's condition, or the rest of the body in an `if`"
    };
    advise(no_such_word(site, at).help(help), Repair::pass_over(at..at + 1, &[Mistake]))
}

/// `x := input()`.
pub fn input_as_value(site: &Site) -> Option<Advice> {
    if !site.has(-2, &[Name, Assign, Input, LeftParenthesis]) {
        return None;
    }
    let said = Diagnostic::new(
        Code::ForeignSyntax,
        site.span(0),
        "`input` is a statement, and has no value",
    )
    .help(format!("name the variable inside it: `input({})`", site.quoted(-2)));
    let repair = Repair::replace(-2..site.partner(1)? + 1, format!("input({})", site.text(-2)));
    advise(said, repair.certain_if(site.kind(2) == RightParenthesis))
}

/// `print(a, b)`.
pub fn several_values(site: &Site) -> Option<Advice> {
    let list = site.enclosing(0)?;
    let is_after_string = site.text(-1).ends_with(['"', '\'']);
    if site.kind(0) != Comma || !matches!(site.kind(list - 1), Print | Input) {
        return None;
    }
    let said =
        Diagnostic::new(Code::ForeignSyntax, site.span(0), "this statement takes only one value")
            .help("write a statement for each");
    let close = site.partner(list)?;
    if is_after_string {
        return advise(said, Repair::pass_over(0..close, &[]));
    }
    let commas = (0..close).filter(|&at| site.is_comma_of(list, at));
    let repairs = commas.map(|at| Repair::replace_one(at, format!("); {}(", site.text(list - 1))));
    advise(said, repairs.reduce(Repair::and)?)
}

pub fn array(site: &Site) -> Option<Advice> {
    let is_indexed = site.has(-1, &[Name, LeftBracket]) && matches!(site.kind(1), Name | Integer);
    let close = site.partner(0).filter(|_| is_indexed && !site.takes(0, LeftBracket))?;
    // `a [b > 1]` lacks only an `and`.
    if (0..close).any(|at| is_comparison(site.kind(at))) {
        return None;
    }
    let said = Diagnostic::new(
        Code::ForeignSyntax,
        site.span(0),
        format!("{} has no arrays", site.language),
    );
    advise(said.help("each variable holds one integer"), Repair::pass_over(0..close + 1, &[]))
}

pub fn fraction(site: &Site) -> Option<Advice> {
    if site.kind(-1) != Integer || site.text(0) != "." || site.kind(1) != Integer {
        return None;
    }
    let said = Diagnostic::new(
        Code::ForeignSyntax,
        site.span(0),
        format!("{} has no fractions", site.language),
    );
    advise(said.help("every value is an integer"), Repair::pass_over(0..2, &[]))
}
