//! What is said of a faulty action. `functions.rs` gives each message its place in the grammar.

use syn::Expr;

use super::library::{Function, LIBRARY};
use super::types::Type;
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;

const WITH_CARGO: &str = "build with cargo, as docs/experiments.md shows";

fn error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::BadAction, Span::default(), message)
}

pub fn needs_cargo(what: &str) -> Diagnostic {
    error(format!("{what} cannot be used in a grammar that is loaded at run time")).help(format!(
        "an action may call `b`, and use `let`, tuples and the tree's constructors; for more, {WITH_CARGO}"
    ))
}

pub fn words_for(expression: &Expr) -> &'static str {
    match expression {
        Expr::If(_) => "`if`",
        Expr::Match(_) => "`match`",
        Expr::ForLoop(_) | Expr::While(_) | Expr::Loop(_) => "a loop",
        Expr::Closure(_) => "a closure",
        Expr::Macro(_) => "a macro",
        Expr::Assign(_) => "an assignment",
        Expr::Binary(_) | Expr::Unary(_) => "an operator",
        Expr::Field(_) => "a field",
        Expr::Lit(_) => "this constant",
        _ => "this kind of expression",
    }
}

pub fn too_long() -> Diagnostic {
    needs_cargo("so long an action")
}

pub fn not_rust(why: &str) -> Diagnostic {
    error(format!("this action is not valid Rust: {why}"))
}

pub fn unknown_type(name: &str) -> Diagnostic {
    error(format!("`{name}` is not a type of the tree")).help(format!(
        "a rule gives a type such as `Expression`, `StatementId`, `List<NameId>` or `()`; for others, {WITH_CARGO}"
    ))
}

pub fn no_builder() -> Diagnostic {
    error("this grammar has no `b`")
        .help("for `grammar;` write `grammar<'b>(b: &'b mut Builder<'input>);`")
}

pub fn unknown_name<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let said = error(format!("`{name}` is not known in this action"));
    match nearest(name, known) {
        Some(other) => said.help(format!("did you mean `{other}`?")),
        None if name.starts_with(char::is_lowercase) => said.help(format!(
            "a symbol gets a name as in `<{name}:Expression>`; for Rust of your own, {WITH_CARGO}"
        )),
        None => said.help(format!("to add to the tree, {WITH_CARGO}")),
    }
}

pub fn unknown_method(name: &str) -> Diagnostic {
    if ["b.custom", "b.items"].contains(&name) {
        return needs_cargo(&format!("`{name}`"));
    }
    let mut said = error(format!("the builder has no method `{name}`"));
    if let Some(other) = nearest(name, LIBRARY.iter().map(|function| function.name)) {
        said = said.help(format!("did you mean `{other}`"));
    }
    said.more_help(&format!("for a method of your own, {WITH_CARGO}"))
}

fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |other: &str| {
        let without_owner = other.rsplit("::").next().unwrap_or(other);
        strsim::osa_distance(name, other).min(strsim::osa_distance(name, without_owner))
    };
    let nearest = known.min_by_key(|other| distance(other))?;
    (distance(nearest) <= name.len() / 3).then_some(nearest)
}

pub fn wrong_form(function: &Function) -> Diagnostic {
    let name = function.short_name();
    let parameters: Vec<&str> = function.parameters.iter().map(|(name, _)| *name).collect();
    let form = match parameters.join(", ") {
        list if function.is_struct => format!("{name} {{ {list} }}"),
        list if list.is_empty() => name.to_owned(),
        list => format!("{name}({list})"),
    };
    error(format!("`{name}` is written `{form}`")).help(
        "in an action, `<>` stands for the symbols that are marked `<...>`, or for all if none is",
    )
}

pub fn wrong_type(user: &str, wanted: &Type, found: &Type) -> Diagnostic {
    with_conversion(error(format!("{user} must be {wanted}, but this is {found}")), wanted, found)
}

pub fn wrong_result(wanted: &Type, found: &Type) -> Diagnostic {
    let said = error(format!("the rule must give {wanted}, but this gives {found}"));
    with_conversion(said, wanted, found)
}

/// Names the function that makes the one type of the other, if there is one.
fn with_conversion(said: Diagnostic, wanted: &Type, found: &Type) -> Diagnostic {
    let converts = |function: &&Function| {
        let mut any = Type::Unknown;
        let mut nodes = function.parameters.iter().filter(|(_, wanted)| *wanted != Type::Place);
        let takes_it = nodes.next().is_some_and(|(_, taken)| taken.accepts(found, &mut any));
        takes_it && nodes.next().is_none() && function.result.with(&any) == *wanted
    };
    match LIBRARY.iter().find(converts) {
        Some(function) => {
            said.help(format!("`{}` turns {found} into {wanted}", function.short_name()))
        }
        None => said,
    }
}

pub fn not_a_tuple(count: usize, found: &Type) -> Diagnostic {
    error(format!("this pattern has {count} parts, but its value is {found}"))
}

pub fn cannot_be_listed(item: &Type) -> Diagnostic {
    error(format!("a list cannot hold {item}"))
}

pub fn nested_call() -> Diagnostic {
    let message = "cargo would refuse this call of `b`, since it stands inside another";
    Diagnostic::new(Code::NestedCall, Span::default(), message).help("give it a `let` of its own")
}
