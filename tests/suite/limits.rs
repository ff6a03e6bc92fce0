//! Huge and deep inputs work, or are refused with a message. `benches/run.py limits` times them.

use cimple::{Language, MessageFormat, Output, SyntaxView, Target};

use crate::large_programs::joined;
use crate::support::runners::interpret;
use crate::support::{build, codes, said, source, view};

fn program(body: &str) -> String {
    format!("program p {{ declare x; function f(in n) {{ return (n) }}\n{body} }}.")
}

fn nests(depth: usize) -> Vec<String> {
    let nest =
        |open: &str, core: &str, close: &str| open.repeat(depth) + core + &close.repeat(depth);
    let bodies = [
        format!("print({})", nest("(", "1", ")")),
        format!("print({})", nest("1 * (2 - ", "1", ")")),
        format!("print({})", nest("f(in ", "1", ")")),
        format!("if ({}) {{ print(1) }}", nest("x = 1 or x = 0 and not [", "x = 0", "]")),
        nest("if (x = 0) {", "print(1)", "}"),
        nest("if (x = 0) ", "print(1)", ";"),
        nest("if (x = 1) { } else ", "print(1)", ";"),
        nest("while (x = 0) {", "x := 1; print(1)", "}"),
        nest("incase case (x = 0) {", "x := 1; print(1)", "}"),
        format!("x := 0; {}", nest("{", "print(1)", "}")),
        nest("procedure q() {", "print(x + 1)", "} call q()"),
    ];
    bodies.iter().map(|body| program(body)).collect()
}

#[test]
fn any_construct_nests_a_thousand_deep() {
    for text in nests(1000) {
        for optimize in [false, true] {
            assert_eq!(
                interpret(&text, Language::Cimple, "", optimize).stdout,
                "1\n",
                "{}",
                &text[..120]
            );
            assert!(
                build(&text, Language::Cimple, Output::Assembly(Target::RiscV), optimize)
                    .0
                    .contains("ecall")
            );
        }
        assert!(view(&text, Language::Cimple, SyntaxView::Tree).starts_with("program p"));
    }
}

#[test]
fn deeper_nesting_gets_one_error() {
    for text in nests(1001).into_iter().chain(nests(40_000)) {
        let said = said(&text, Language::Cimple);
        assert_eq!(codes(&said), ["error[too-deep]"], "{}", &text[..120]);
    }
    let unfinished = program(&"if (x = 0) {".repeat(40_000));
    assert_eq!(codes(&said(&unfinished, Language::Cimple)), ["error[too-deep]"]);
}

#[test]
fn long_lists_are_not_deep() {
    let sum = program(&format!("input(x); print({})", joined(200_000, " + ", |_| "x".to_owned())));
    assert_eq!(interpret(&sum, Language::Cimple, "2", false).stdout, "400000\n");
    let choice = |count| {
        program(&format!(
            "input(x); if ({}) {{ print(1) }}",
            joined(count, " or ", |i| format!("x = {i}"))
        ))
    };
    assert_eq!(interpret(&choice(200_000), Language::Cimple, "199999", false).stdout, "1\n");
    assert_eq!(interpret(&choice(20_000), Language::Cimple, "19999", true).stdout, "1\n");
}

#[test]
fn errors_past_the_first_fifty_are_counted() {
    for (mistake, count) in [("x = 1;\n", 200_000), ("x := * 1;\n", 5000), ("x := 1 ?;\n", 5000)] {
        let said = said(&program(&mistake.repeat(count)), Language::Cimple);
        assert!(said.ends_with(&format!(": {} more errors not shown\n", count - 50)), "{said}");
    }
}

#[test]
fn many_unknown_names_still_get_suggestions() {
    let text = format!(
        "program p {{ declare {}; {} }}.",
        joined(20_000, ", ", |i| format!("name{i}")),
        joined(20_000, ";\n", |i| format!("nane{i} := 1"))
    );
    let said = said(&text, Language::Cimple);
    assert!(
        said.contains("did you mean `name49`?") && said.ends_with("19950 more errors not shown\n"),
        "{said}"
    );
}

#[test]
fn an_error_far_into_a_line_shows_only_its_surroundings() {
    let source = source(&format!("program p {{ declare x;{}x = 1 }}.", " ".repeat(199_975)));
    let said =
        cimple::check(&source, Language::Cimple.into()).render(&source, MessageFormat::Human);
    assert!(
        said.contains("[test:1:200000]") && said.contains("x = 1") && said.len() < 1000,
        "{said}"
    );
}
