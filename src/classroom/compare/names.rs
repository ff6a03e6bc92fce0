//! Programs whose syntax is right, but whose names are not.

use super::oracle::Oracle;
use super::specimen::Specimen;
use super::style::Style;

/// A title, and a block in the notation of `notation.rs`. In `«wrong|right»`, the second makes it valid.
#[rustfmt::skip]
const MISTAKES: &[(&str, &str)] = &[
    ("an undeclared variable", "declare x; x := 1; «y|x» := 2"),
    ("an undeclared variable", "declare x; x := 1; x := «y|x» + 2"),
    ("an undeclared variable", "declare x; x := 1; print(«y|x»)"),
    ("an undeclared variable", "declare x; input(«y|x»)"),
    ("an undeclared variable", "declare x; procedure q(inout a) { a := 1 } call q(inout «y|x»)"),
    ("an undeclared subprogram", "declare x; procedure q(in a) { print(a) } x := 1; call «r|q»(in x)"),
    ("an undeclared subprogram", "declare x; function f(in a) { return (a) } x := 1; x := «g|f»(in x)"),

    ("a name that is declared twice", "declare x, «x|y»; x := 1"),
    ("a name that is declared twice", "declare x; procedure q(in a, in «a|b») { print(a) } x := 1"),
    ("a name that is declared twice", "declare x; procedure q(in a) { declare «a|b»; print(a) } x := 1"),
    ("a name that is declared twice", "declare x; procedure q(in a) { print(a) } procedure «q|r»(in b) { print(b) } x := 1"),
    ("a name that is declared twice", "declare x, «q|y»; procedure q(in a) { print(a) } x := 1"),

    ("a name outside its scope", "declare x; procedure q(in a) { declare b; b := a } «b|x» := 1"),
    ("a name outside its scope", "declare x; procedure q(in a) { print(a) } procedure r(in b) { print(«a|b») } x := 1"),
    ("a name outside its scope", "declare x; procedure q(in a) { procedure r(in b) { print(b) } call r(in a) } x := 1; call «r|q»(in x)"),

    ("an argument with the wrong mode", "declare x; procedure q(inout a) { a := 2 } x := 1; call q(«in|inout» x)"),
    ("an argument with the wrong mode", "declare x; function f(in a) { return (a) } x := 1; x := f(«inout|in» x)"),
    ("the wrong number of arguments", "declare x; procedure q(in a) { print(a) } x := 1; call q(in x«, in x|»)"),
    ("the wrong number of arguments", "declare x; function f(in a, in b) { return (a) } x := 1; x := f(in x«|, in x»)"),

    ("`return` outside a function", "declare x; x := 1; «return |print»(x)"),
    ("`return` outside a function", "declare x; procedure q(in a) { «return |print»(a) } x := 1; call q(in x)"),
    ("`exit` outside a loop", "declare x; x := 1; while (x > 0) { x := 0; exit }«; exit|»"),

    ("a procedure in an expression", "declare x; procedure q(in a) { print(a) } x := 1; «x :=|call» q(in x)"),
    ("a call of a variable", "declare x; procedure q(in a) { print(a) } x := 1; call «x|q»(in x)"),
    ("a subprogram used as a variable", "declare x; procedure q(in a) { print(a) } «q|x» := 1"),
];

pub struct NameMistake {
    pub title: String,
    pub text: String,
    /// The same program without the mistake.
    pub mended: Specimen,
}

pub fn mistakes(style: Style, oracle: &Oracle) -> Vec<NameMistake> {
    let mut mistakes = Vec::new();
    for &(title, body) in MISTAKES {
        let parts: Vec<&str> = body.split(['«', '|', '»']).collect();
        let [before, wrong, right, after] = parts[..] else { continue };
        let text = style.write(&format!("{before}{wrong}{after}"), &[]);
        let mended = style.write(&format!("{before}{right}{after}"), &[]);
        if let (Some(text), Some(mended)) = (text, mended)
            && let Some(mended) = Specimen::new(mended, &[], oracle)
            && oracle.has_only_name_errors(&text)
        {
            mistakes.push(NameMistake { title: style.title(title), text, mended });
        }
    }
    mistakes
}
