//! The wording of the warnings.

use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;

pub fn unused(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::UnusedVariable, span, format!("the variable `{name}` is never used"))
        .help("remove it from the `declare` list")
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
        .help("add `return (...)`, or declare it as a procedure")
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

pub fn unreachable(span: Span, cause: Span) -> Diagnostic {
    Diagnostic::new(Code::Unreachable, span, "this statement is unreachable: it can never run")
        .related(cause, "every path through this ends in `return` or `exit`")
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
