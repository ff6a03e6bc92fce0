//! The wording of the warnings.

use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;
use crate::source::escape::shortened;
use crate::syntax::ast::SubprogramKind;

pub fn unused(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::UnusedVariable, span, format!("the variable `{name}` is never used"))
        .help("remove it from the `declare` list")
}

/// A subprogram called `owner` declares the same name.
pub fn unused_and_hidden(name: &str, span: Span, owner: &str, other: Span) -> Diagnostic {
    unused(name, span).related(other, "this is another variable").help(format!(
        "the `{name}` of `{owner}` hides it there: remove the one that is not needed"
    ))
}

pub fn never_called(kind: SubprogramKind, name: &str, span: Span) -> Diagnostic {
    let help = if name.eq_ignore_ascii_case("main") {
        "a program starts at its own statements, not at `main`: call it from there"
    } else {
        "call it, or remove it"
    };
    Diagnostic::new(Code::UnusedSubprogram, span, format!("the {kind} `{name}` is never called"))
        .help(help)
}

pub fn lost_assignment(name: &str, span: Span, declaration: Span) -> Diagnostic {
    Diagnostic::new(
        Code::LostAssignment,
        span,
        format!("nothing ever sees this assignment to `{name}`"),
    )
    .related(declaration, "an `in` parameter is a copy")
    .help("to change the caller's variable, write `inout` here and in each call")
}

/// `names` are the variables of the condition.
pub fn endless_loop(span: Span, names: &[&str]) -> Diagnostic {
    let listed: Vec<String> =
        names.iter().take(4).map(|name| format!("`{}`", shortened(name))).collect();
    let message = "this condition never changes, so once the loop repeats it never ends";
    Diagnostic::new(Code::EndlessLoop, span, message)
        .help(format!("nothing that runs in between changes {}", listed.join(" or ")))
}

pub fn misleading_indentation(span: Span, keyword: &str, heading: Span) -> Diagnostic {
    let message =
        format!("this statement is indented as if it were inside the `{keyword}`, but it is not");
    Diagnostic::new(Code::MisleadingIndentation, span, message)
        .related(heading, "without braces, its body is one statement")
        .help("put the body in `{ }`, or indent this statement less")
}

pub fn misleading_else(span: Span, outer: Span, text: &str) -> Diagnostic {
    let message = format!(
        "this `{}` is indented for the outer `{}`, but belongs to the inner one",
        &text[span.range()],
        &text[outer.range()]
    );
    Diagnostic::new(Code::MisleadingIndentation, span, message)
        .related(outer, "it lines up with this")
        .help("put the outer body in `{ }`, or indent this line more")
}

pub fn unset(name: &str, span: Span, declaration: Span) -> Diagnostic {
    Diagnostic::new(Code::UnsetVariable, span, format!("`{name}` is read before anything sets it"))
        .label("it is 0 here")
        .related(declaration, "declared here")
        .help(format!(
            "set it first, as in `{name} := 0`: other compilers may leave any value in it"
        ))
}

pub fn no_return(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::NoReturn, span, format!("the function `{name}` has no `return`"))
        .label("it always gives 0")
        .help("end it with `return (...)`")
}

pub fn missing_return(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::MissingReturn,
        span,
        format!("the function `{name}` can reach its end without a `return`"),
    )
    .label("it then gives 0")
    .help("end it with `return (...)`")
}

pub fn result_never_set(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::MissingReturn,
        span,
        format!("the function `{name}` never sets its result"),
    )
    .label("it always gives 0")
    .help(format!("assign the result to its name, as in `{name} := 1`"))
}

pub fn unreachable(span: Span, cause: Span) -> Diagnostic {
    Diagnostic::new(Code::Unreachable, span, "this statement is unreachable: it can never run")
        .related(cause, "no path goes on after this")
        .help("remove it, or move it up")
}

pub fn zero_divisor(span: Span) -> Diagnostic {
    Diagnostic::new(Code::ZeroDivisor, span, "division by zero")
        .label("this is always 0")
        .help("the program will stop here")
}

pub fn endless_recursion(name: &str, span: Span, call: Span) -> Diagnostic {
    Diagnostic::new(
        Code::EndlessRecursion,
        span,
        format!("`{name}` calls itself on every path, so the recursion never ends"),
    )
    .related(call, "the recursive call")
    .help("add a base case: an `if` that ends it without this call")
}
