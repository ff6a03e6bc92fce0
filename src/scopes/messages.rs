//! The wording of the semantic errors.

use crate::diagnostics::{Code, Diagnostic, counted};
use crate::source::Span;
use crate::source::escape::shortened;
use crate::syntax::ast::{Mode, SubprogramKind};
use crate::syntax::visit::Access;

/// A use of a name, and where the name is declared.
#[derive(Clone, Copy)]
pub struct Subject<'s> {
    pub name: &'s str,
    pub span: Span,
    pub declaration: Span,
}

impl Subject<'_> {
    /// A message that starts with the name.
    fn says(self, code: Code, predicate: &str) -> Diagnostic {
        Diagnostic::new(code, self.span, format!("`{}` {predicate}", shortened(self.name)))
            .related(self.declaration, "declared here")
    }
}

pub fn undeclared(
    name: &str,
    span: Span,
    similar: Option<(&str, Span)>,
    is_called: bool,
    is_program: bool,
) -> Diagnostic {
    let name = shortened(name);
    let said = Diagnostic::new(Code::UndeclaredName, span, format!("`{name}` is not declared"));
    match similar {
        _ if is_program => said
            .help("that is the program's own name, which is neither a variable nor a subprogram"),
        Some((similar, at)) => {
            said.related(at, "a similar name").help(format!("did you mean `{similar}`?"))
        }
        None if is_called => {
            said.help("a subprogram is declared before its use, in this block or one around it")
        }
        None => said
            .help(format!("add `{name}` to a `declare` list of this block, or of one around it")),
    }
}

pub fn declared_later(subject: Subject) -> Diagnostic {
    subject.says(Code::DeclaredLater, "is declared later, so it cannot be called here").help(
        "move it before this subprogram; if the two call each other, declare one inside the other",
    )
}

pub fn declared_twice(subject: Subject) -> Diagnostic {
    subject
        .says(Code::DeclaredTwice, "is declared twice in one block")
        .label("declared again")
        .related(subject.declaration, "first declared here")
        .help("rename one: a block's parameters, variables and subprograms share their names")
}

pub fn not_a_variable(subject: Subject, is_function: bool, access: Access) -> Diagnostic {
    let kind = if is_function { "function" } else { "procedure" };
    let name = shortened(subject.name);
    subject.says(Code::NotAVariable, &format!("is a {kind}, not a variable")).help(match access {
        Access::Write if is_function => {
            "a function gives its result with `return (...)`".to_owned()
        }
        Access::Read if is_function => format!("call it with parentheses: `{name}(...)`"),
        Access::Lend => "only a variable can be passed this way".to_owned(),
        _ => format!("declare a variable with another name, or run this with `call {name}`"),
    })
}

pub fn not_a_subprogram(subject: Subject) -> Diagnostic {
    subject
        .says(Code::NotASubprogram, "is a variable, so it cannot be called")
        .help("only a function or a procedure can")
}

pub fn procedure_as_value(subject: Subject) -> Diagnostic {
    subject
        .says(Code::ProcedureAsValue, "is a procedure, so it has no value")
        .help("run it with `call`, or declare it as a function")
}

pub fn dropped_result(subject: Subject) -> Diagnostic {
    subject
        .says(Code::DroppedResult, "is a function, and `call` drops its result")
        .help("use it in an expression, or declare it as a procedure")
}

pub fn argument_count<'s>(
    subject: Subject,
    given: usize,
    formals: &mut impl ExactSizeIterator<Item = (Mode, &'s str)>,
) -> Diagnostic {
    const MOST_LISTED: usize = 8;
    let wanted = formals.len();
    let mut listed: Vec<_> = formals
        .take(MOST_LISTED)
        .map(|(mode, name)| format!("{mode} {}", shortened(name)))
        .collect();
    listed.extend((wanted > MOST_LISTED).then(|| "...".to_owned()));
    subject
        .says(
            Code::ArgumentCount,
            &format!("takes {}, but this call gives {given}", counted(wanted, "argument")),
        )
        .help(format!("it is declared as `{}({})`", shortened(subject.name), listed.join(", ")))
}

pub fn argument_mode(
    callee: Subject,
    span: Span,
    given: Mode,
    (wanted, formal): (Mode, &str),
) -> Diagnostic {
    let predicate = format!(
        "takes `{}` as `{wanted}`, but this call passes it as `{given}`",
        shortened(formal)
    );
    Subject { span, ..callee }.says(Code::ArgumentMode, &predicate).help(match wanted {
        Mode::In => "write `in`: a call repeats each parameter's mode".to_owned(),
        _ => format!("write `{wanted}` and a variable: a call repeats each parameter's mode"),
    })
}

pub fn misplaced_return(span: Span, within: Option<SubprogramKind>) -> Diagnostic {
    Diagnostic::new(Code::MisplacedReturn, span, "`return` belongs only in a function").help(
        match within {
            Some(_) => {
                "this is a procedure: declare it as a function, or hand back values through `inout`"
            }
            None => "this is the main program: show a value with `print`",
        },
    )
}

pub fn misplaced_exit(span: Span) -> Diagnostic {
    Diagnostic::new(Code::MisplacedExit, span, "`exit` is outside any loop")
        .help("it leaves the innermost `while` or `do` of its own subprogram")
}
