//! Hints that are only a pattern of tokens, one row each. Most are habits from other languages.
//!
//! As with [`super::hints`], a row counts only if the parse goes on after its edit.

use super::pattern::{self, Match};
use super::site::{Mend, Site};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::Language;

struct Habit {
    /// Each way that it is written, as a [`pattern`], with the tokens to read in its place.
    forms: &'static [(&'static str, &'static str)],
    only_in: Option<Language>,
    code: Code,
    /// In these two, `$` stands for the token that the pattern marks, and `@` for the language.
    message: &'static str,
    help: &'static str,
}

const FOREIGN: Habit = Habit {
    forms: &[],
    only_in: None,
    code: Code::ForeignSyntax,
    message: "@ has no `$`",
    help: "",
};
const OF_CIMPLE: Habit = Habit { only_in: Some(Language::Cimple), ..FOREIGN };
const OF_STRANGE: Habit = Habit { only_in: Some(Language::Strange), ..FOREIGN };

const HABITS: &[Habit] = &[
    // ---- Headings and declarations ----
    Habit {
        forms: &[("program ID ^;", "program ID"), ("program ID ^( .. )", "program ID")],
        message: "the program's block follows right after its name",
        help: "write it as in `program p { ... }`",
        ..FOREIGN
    },
    Habit {
        forms: &[("^begin", "{"), ("^end", "}")],
        help: "a block stands between `{` and `}`",
        ..FOREIGN
    },
    Habit {
        forms: &[("^end declare", "enddeclare"), ("^end", "enddeclare")],
        code: Code::MisspeltKeyword,
        message: "a `declare` list ends with `enddeclare`",
        help: "write it as one word",
        ..OF_STRANGE
    },
    Habit {
        forms: &[("^int|void|def|func ID (", "function ID (")],
        help: "a subprogram starts with `function`, or with `procedure` if it returns nothing",
        ..FOREIGN
    },
    Habit {
        forms: &[("function|procedure ^ID", "function ID ( )"), ("call ^ID", "call ID ( )")],
        code: Code::MissingParentheses,
        message: "a subprogram's name is followed by `( )`, even with no parameters",
        help: "write `$()`",
        ..OF_CIMPLE
    },
    Habit {
        forms: &[
            ("^int|integer|var|let ID =|:= .. ;", "declare ID ;"),
            ("^int|integer|var|let ID =|:=", "ID :="),
            ("^int|integer|var|let ID", "declare ID"),
            ("^int|integer|var|let ID", "ID"),
            ("^int|integer ID", "in ID"),
        ],
        help: "every value is an integer: `declare` lists the variables, and no type is written",
        ..FOREIGN
    },
    Habit {
        forms: &[
            ("declare .. ^:=|= ID|INTEGER|- .. ;", "declare ID ;"),
            ("declare .. ^:=|= ID|INTEGER|- .. enddeclare", "declare ID enddeclare"),
        ],
        message: "a declaration cannot give a value",
        help: "list only the names here, and assign to them among the statements",
        ..FOREIGN
    },
    Habit {
        forms: &[("ID ^[ ID|INTEGER ]", "ID")],
        message: "@ has no arrays",
        help: "each variable holds one integer",
        ..FOREIGN
    },
    // ---- Statements ----
    Habit {
        forms: &[(") ^; {", ") {"), (") ^; declare", ") declare")],
        code: Code::ExtraSemicolon,
        message: "this `;` is read as the whole body",
        help: "remove it",
        ..FOREIGN
    },
    Habit {
        forms: &[("^; when", "when")],
        code: Code::ExtraSemicolon,
        message: "no `;` stands between the arms",
        help: "remove it",
        ..OF_STRANGE
    },
    Habit {
        forms: &[(") ^then|do", ")")],
        help: "remove it: the body follows right after the condition",
        ..FOREIGN
    },
    Habit { forms: &[("^elif|elsif|elseif", "else if")], help: "write `else if`", ..FOREIGN },
    Habit {
        forms: &[("^for .. {", "while ( ! ) {"), ("^for ( .. ; .. ; .. )", "while ( ! )")],
        help: "use `while`: set the counter before the loop, and change it at the end of the body",
        ..FOREIGN
    },
    Habit {
        forms: &[("^do|repeat { .. } while|until ( .. )", "print ( ID )")],
        help: "use `while`, which tests its condition before the body",
        ..OF_CIMPLE
    },
    Habit {
        forms: &[("^until", "while")],
        help: "write `while`, with the opposite condition",
        ..OF_STRANGE
    },
    Habit { forms: &[("^break", "exit")], help: "`exit` leaves a loop", ..OF_STRANGE },
    Habit {
        forms: &[("^break|continue", "print ( ID )")],
        help: "put the test in the loop's condition, or the rest of the body in an `if`",
        ..FOREIGN
    },
    Habit {
        forms: &[
            ("^switchcase|switch ( .. ) { .. }", "print ( ID )"),
            ("^switchcase|forcase { .. }", "print ( ID )"),
            ("^switchcase ( .. )", "switchcase"),
        ],
        message: "a list of cases has no value to test, and no braces round it",
        help: "write it as in `switchcase case (x = 1) { ... } default { ... }`",
        ..OF_CIMPLE
    },
    Habit {
        forms: &[("^default { .. }", ""), ("^default ..", "")],
        help: "write its statements after the loop",
        ..OF_STRANGE
    },
    Habit {
        forms: &[("^return ;", ";"), ("^return }", "}")],
        code: Code::MissingParentheses,
        message: "`return` needs a value",
        help: "write it as in `return (x)`; a procedure has no `return`, and simply reaches its end",
        ..FOREIGN
    },
    // ---- Input and output ----
    Habit {
        forms: &[("^read|readln|scan|scanf ( ID )", "input ( ID )")],
        help: "`input(x)` reads a number",
        ..OF_CIMPLE
    },
    Habit {
        forms: &[("ID := ^input ( .. )", "input ( ID )")],
        message: "`input` is a statement, and has no value",
        help: "name the variable inside it, as in `input(x)`",
        ..OF_CIMPLE
    },
    Habit {
        forms: &[("^write|writeln|println|printf|echo (", "print (")],
        help: "`print(x)` writes a number",
        ..FOREIGN
    },
    Habit {
        forms: &[("print|input ( .. ^, ID|INTEGER .. )", "print ( ID )")],
        message: "this statement takes only one value",
        help: "write a statement for each",
        ..FOREIGN
    },
    // ---- Conditions and values ----
    Habit {
        forms: &[(") ^and|or ( .. )", ")"), (") ^and|or ( .. ) and|or ( .. )", ")")],
        code: Code::ConditionBrackets,
        message: "the whole condition goes in one pair of `( )`",
        help: "write it as in `if (a > 1 $ b > 1)`",
        ..FOREIGN
    },
    Habit {
        forms: &[("^true|false )", "ID = ID )")],
        help: "compare instead: `1 = 1` always holds, and `1 = 0` never",
        ..FOREIGN
    },
    Habit {
        forms: &[("INTEGER ^. INTEGER", "INTEGER")],
        message: "@ has no fractions",
        help: "every value is an integer",
        ..FOREIGN
    },
    Habit {
        forms: &[("^mod", "*")],
        code: Code::ForeignOperator,
        help: super::spelling::REMAINDER,
        ..FOREIGN
    },
    Habit {
        forms: &[("^div", "/")],
        code: Code::ForeignOperator,
        help: "write `/`, which drops the remainder",
        ..FOREIGN
    },
    Habit {
        forms: &[("inout|copy ^INTEGER|(|- ..", "in ID"), ("inout|copy ID ^+|-|*|/ ..", "in ID")],
        code: Code::UnexpectedToken,
        message: "only a variable can be passed for the subprogram to change",
        help: "pass a value with `in`, or assign it to a variable first",
        ..FOREIGN
    },
];

pub fn mends<'a>(site: &'a Site) -> impl Iterator<Item = Mend> + 'a {
    let habits =
        HABITS.iter().filter(|habit| habit.only_in.is_none_or(|only| only == site.language));
    habits.flat_map(move |habit| {
        habit.forms.iter().filter_map(move |&(written, meant)| {
            let Match { tokens, mark } = pattern::find(site, written)?;
            let fill = |text: &str| {
                text.replace('@', &site.language.to_string()).replace('$', &site.written(mark))
            };
            let said = Diagnostic::new(habit.code, site.span(mark), fill(habit.message));
            site.mend(
                tokens,
                &meant.split_whitespace().collect::<Vec<_>>(),
                said.help(fill(habit.help)),
            )
        })
    })
}
