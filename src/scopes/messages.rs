//! The wording of the semantic errors.

use crate::diagnostics::{Code, Diagnostic, Edit, Fix, counted};
use crate::header::Phrase;
use crate::language::Language;
use crate::source::Span;
use crate::source::escape::shortened;
use crate::syntax::ast::{Actual, Ast, Expression, Formal, List, Mode};
use crate::syntax::visit::Access;

/// A use of a name, and where the name is declared.
#[derive(Clone, Copy)]
pub struct Mention<'s> {
    pub name: &'s str,
    pub span: Span,
    pub declaration: Span,
}

impl Mention<'_> {
    /// A message that starts with the name.
    fn says(self, code: Code, predicate: &str) -> Diagnostic {
        Diagnostic::new(code, self.span, format!("`{}` {predicate}", shortened(self.name)))
            .related(self.declaration, "declared here")
    }
}

pub fn undeclared(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::UndeclaredName, span, format!("`{}` is not declared", shortened(name)))
}

// These four add their help to `undeclared`.

pub fn own_name_of_program(undeclared: Diagnostic) -> Diagnostic {
    undeclared.help("that is the program's own name, which is neither a variable nor a subprogram")
}

pub fn of_another_scope(undeclared: Diagnostic, name: &str, owner: &str) -> Diagnostic {
    let name = shortened(name);
    let owner = shortened(owner);
    undeclared.help(format!("the `{name}` of `{owner}` can be used only inside `{owner}`"))
}

pub fn similar_name(undeclared: Diagnostic, similar: &str, declaration: Span) -> Diagnostic {
    let fix = Fix::possible([Edit::replace(undeclared.place.span, similar)]);
    undeclared
        .related(declaration, "a similar name")
        .help(format!("did you mean `{similar}`?"))
        .fix(fix)
}

pub fn unknown_subprogram(undeclared: Diagnostic) -> Diagnostic {
    undeclared.help("a subprogram is declared before its use, in this block or one around it")
}

pub fn declared_later(mention: Mention) -> Diagnostic {
    mention.says(Code::DeclaredLater, "is declared later, so it cannot be called here").help(
        "move it before this subprogram; if the two call each other, declare one inside the other",
    )
}

pub fn declared_twice(mention: Mention) -> Diagnostic {
    mention
        .says(Code::DeclaredTwice, "is declared twice in one block")
        .label("declared again")
        .related(mention.declaration, "first declared here")
        .help("rename one: a block's parameters, variables and subprograms share their names")
}

pub fn variable_declared_again(mention: Mention, is_parameter: bool, text: &str) -> Diagnostic {
    let help = if is_parameter {
        "it is a parameter already, and needs no `declare`: remove it from this list"
    } else {
        "remove it here, or give it another name if it is meant to be a second variable"
    };
    let said = declared_twice(mention).help(help);
    let before = text[..mention.span.start as usize].trim_end();
    let after = text[mention.span.end as usize..].trim_start();
    let after_start = text.len() - after.len();
    let span = if before.ends_with(',') {
        Span::new(before.len() - 1, mention.span.end as usize)
    } else if after.starts_with(',') {
        Span::new(mention.span.start as usize, after_start + 1)
    } else if before.ends_with("declare") && after.starts_with(';') {
        Span::new(before.len() - "declare".len(), after_start + 1)
    } else {
        mention.span
    };
    said.fix(Fix::possible([Edit::remove(span, text)]))
}

/// `heading` is the first declaration, which has a `;` in place of a block.
pub fn prototype(mention: Mention, heading: Span, text: &str) -> Diagnostic {
    let message = format!("`{}` is declared twice in one block", shortened(mention.name));
    Diagnostic::new(Code::DeclaredTwice, mention.declaration, message)
        .label("declared here with an empty body")
        .related(mention.span, "and again here")
        .help("there are no prototypes: remove this heading, and declare a subprogram before those that call it")
        .fix(Fix::possible([Edit::remove(heading, text)]))
}

pub fn not_a_variable(mention: Mention, is_function: bool, access: Access) -> Diagnostic {
    let kind = if is_function { "function" } else { "procedure" };
    let name = shortened(mention.name);
    mention.says(Code::NotAVariable, &format!("is a {kind}, not a variable")).help(match access {
        Access::Write if is_function => {
            "a function gives its result with `return (...)`".to_owned()
        }
        Access::Read if is_function => format!("call it with parentheses: `{name}(...)`"),
        Access::Pass => "only a variable can be passed this way".to_owned(),
        _ => format!("declare a variable with another name, or run this with `call {name}`"),
    })
}

pub fn not_a_subprogram(mention: Mention) -> Diagnostic {
    mention
        .says(Code::NotASubprogram, "is a variable, so it cannot be called")
        .help("only a function or a procedure can")
}

pub fn procedure_as_value(mention: Mention) -> Diagnostic {
    mention
        .says(Code::ProcedureAsValue, "is a procedure, so it has no value")
        .help("run it with `call`, or declare it as a function")
}

pub fn dropped_result(mention: Mention) -> Diagnostic {
    mention
        .says(Code::DroppedResult, "is a function, and `call` drops its result")
        .help("use it in an expression, or declare it as a procedure")
}

pub fn argument_count(
    mention: Mention,
    given: usize,
    ast: &Ast,
    formals: List<Formal>,
    language: Language,
) -> Diagnostic {
    const MOST_LISTED: usize = 8;
    let wanted = ast.items(formals).count();
    let mut listed = Vec::new();
    for formal in ast.items(formals).take(MOST_LISTED) {
        let mark = mark_of(formal.mode, language);
        listed.push(format!("{mark}{}", shortened(ast.spelling(formal.name))));
    }
    if wanted > MOST_LISTED {
        listed.push("...".to_owned());
    }
    let predicate = format!("takes {}, but this call gives {given}", counted(wanted, "argument"));
    mention.says(Code::ArgumentCount, &predicate).help(format!(
        "it is called as in `{}({})`",
        shortened(mention.name),
        listed.join(", ")
    ))
}

/// What stands before an argument of this mode, such as `inout ` or `%`.
fn mark_of(mode: Mode, language: Language) -> &'static str {
    let phrase = language.phrase(match mode {
        Mode::In => Phrase::InArgument,
        Mode::Inout => Phrase::InoutArgument,
        Mode::Copy => Phrase::CopyArgument,
    });
    phrase.and_then(|text| text.split('$').next()).unwrap_or("")
}

pub fn argument_mode(
    callee: Mention,
    actual: Actual,
    (wanted, formal): (Mode, &str),
    ast: &Ast,
    text: &str,
    language: Language,
) -> Diagnostic {
    let (span, is_variable) = match actual {
        Actual::In(value) => (
            ast.span_of(value),
            matches!(value, Expression::Variable(_) | Expression::VariableOrCall(_)),
        ),
        Actual::Inout(name) | Actual::Copy(name) => (ast.names[name].span, true),
    };
    let given = mark_of(actual.mode(), language);
    let needed = mark_of(wanted, language);
    let how = |mode: Mode, mark: &str| match mode {
        _ if mark.starts_with(char::is_alphabetic) => format!("as `{}`", mark.trim()),
        Mode::In => "by value".to_owned(),
        _ => "by reference".to_owned(),
    };
    let predicate = format!(
        "takes `{}` {}, but this call passes it {}",
        shortened(formal),
        how(wanted, needed),
        how(actual.mode(), given)
    );
    let change = match wanted {
        _ if needed.is_empty() => format!("remove the `{}`", given.trim()),
        Mode::In => format!("write `{}`", needed.trim()),
        _ => format!("write `{}` and a variable", needed.trim()),
    };
    let help = format!("{change}: a call repeats each parameter's mode");
    let said = Mention { span, ..callee }.says(Code::ArgumentMode, &predicate).help(help);
    let start = span.start as usize;
    let mark_start = match text[..start].trim_end().strip_suffix(given.trim()) {
        Some(_) if given.is_empty() => start,
        Some(before) => before.len(),
        None => return said,
    };
    let fix = Fix::possible([Edit::replace(Span::new(mark_start, start), needed)]);
    if is_variable { said.fix(fix) } else { said }
}

pub fn loop_variable_changed(mention: Mention) -> Diagnostic {
    mention
        .says(
            Code::LoopVariableChanged,
            "is the variable of a loop, so it cannot be changed inside it",
        )
        .related(mention.declaration, "the loop counts with it")
        .help("use another variable here")
}

const MISPLACED_RETURN: &str = "`return` belongs only in a function";

pub fn return_in_procedure(span: Span, name: &str, keyword: Span) -> Diagnostic {
    let name = shortened(name);
    Diagnostic::new(Code::MisplacedReturn, span, MISPLACED_RETURN)
        .related(keyword, format!("`{name}` is a procedure"))
        .help(format!("declare `{name}` as a function, or hand back values through `inout`"))
        .fix(Fix::possible([Edit::replace(keyword, "function")]))
}

pub fn return_in_main(span: Span) -> Diagnostic {
    Diagnostic::new(Code::MisplacedReturn, span, MISPLACED_RETURN)
        .help("this is the main program: show a value with `print`")
}

pub fn misplaced_exit(span: Span, text: &str) -> Diagnostic {
    let keyword = shortened(&text[span.range()]);
    Diagnostic::new(Code::MisplacedExit, span, format!("`{keyword}` is outside any loop"))
        .help("it leaves the innermost loop of its own subprogram, such as a `while`")
}
