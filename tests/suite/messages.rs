//! Every message, beside the source that causes it. The sources are in `tests/messages`, each after
//! a line `=== NAME [YEAR]`. After a change, `INSTA_UPDATE=always cargo test` rewrites the snapshots.

use cimple::{Dialect, Edition, Language, MessageFormat, Source};
use serde_json::Value;

use crate::support::{codes, read, said, source};

fn dialect(name: &str, year: Option<&str>) -> Dialect {
    match year {
        Some("2015") => Edition::Strange2015.into(),
        Some("2021") => Edition::Cimple2021.into(),
        Some("2022") => Edition::Cimple2022.into(),
        _ if name.ends_with(".st") => Language::Strange.into(),
        _ => Language::Cimple.into(),
    }
}

#[test]
fn each_message_beside_its_source() {
    for topic in ["tokens", "syntax", "habits", "causes", "names", "warnings", "strange"] {
        let mut snapshot = String::new();
        for case in read(&format!("tests/messages/{topic}.txt")).split("=== ").skip(1) {
            let (heading, text) = case.split_once('\n').unwrap();
            let (name, year) =
                heading.split_once(' ').map_or((heading, None), |(name, year)| (name, Some(year)));
            let source = Source::decode(name, text).unwrap();
            let said =
                cimple::check(&source, dialect(name, year)).render(&source, MessageFormat::Human);
            snapshot += &format!("=== {case}---\n{said}");
        }
        insta::assert_snapshot!(topic, snapshot);
    }
}

#[test]
fn sound_programs_get_no_warning() {
    let bodies = [
        "declare s, n; s := 0; input(n); while (n > 0) { s := s + n; n := n - 1 }; print(s)",
        "declare x; procedure set() { x := 1 } call set(); print(x)",
        "declare x; procedure show() { print(x) } x := 1; call show()",
        "declare x; procedure set(inout v) { v := 1 } call set(inout x); print(x)",
        "declare x; function set() { x := 1; return (1) } print(x + set())",
        "declare x; function set() { x := 1; return (1) } if (x = set()) { print(1) }",
        "declare x, i; i := 0; while (i < 2) { if (i = 1) { print(x) }; x := 5; i := i + 1 }",
        "declare skipped; input(skipped)",
        "function f(in unused) { if (1 < 2) { return (1) } } print(f(in 1))",
        "function f(in n) { if (n > 0) { return (1) } else { return (2) }; } print(f(in 1))",
        "function f(in n) { while (1 = 1) { if (n > 9) { return (n) }; n := n + 1 } } print(f(in 1))",
        "function f(in n) { forcase case (n < 9) { n := n + 1 } default { return (n) } } print(f(in 1))",
        "function f(in n) { switchcase case (n < 9) { return (1) } default { return (2) } } print(f(in 1))",
        "function f(in n) { while (n > 0) { return (1) }; return (0) } print(f(in 1))",
        "function f(in n) { if (n = 0 or f(in n - 1) = 1) { return (1) }; return (0) } print(f(in 1))",
        "procedure q(in n) { while (n > 0) { n := n - 1; call q(in n) } } call q(in 2)",
        "procedure q() { procedure q() { print(1) } call q() } call q()",
        "declare x; function f() { x := x + 1; return (x) } while (f() < 3);; if (x > 1) { }",
        "declare x; input(x); if (x > 1); else print(1);",
        "declare x, i; i := 0; while (i < 2) { if (i = 0) { x := 5 } else { print(x) }; i := i + 1 }",
        "declare x, i; i := 0; while (i < 2) { if (i > 0 and x > 0) { print(i) }; x := 5; i := i + 1 }",
        "declare x, i, j; i := 0; while (i < 2) { j := 0; while (j < i) { print(x); j := j + 1 }; x := 5; i := i + 1 }",
        "declare n; procedure step() { n := n - 1 } input(n); while (n > 0) { call step() }",
        "declare n; procedure step(inout v) { v := v - 1 } input(n); while (n > 0) { call step(inout n) }",
        "declare n; procedure q(inout v) { while (n > 0) { v := v - 1 } } input(n); call q(inout n)",
        "declare n; procedure q(inout v) { while (v > 0) { n := n - 1 } } input(n); call q(inout n)",
        "declare n; procedure q(inout v) { procedure r() { v := 0 } while (n > 0) { call r() } } input(n); call q(inout n)",
        "declare n; n := 0; while (n > 0) { print(n) }",
        "declare a, b; input(a); input(b); forcase case (a < 0) { b := 0; a := 1 } case (b > 0) { a := -1 } default { }",
        "declare a, b; input(a); input(b); incase case (a > 0) { b := 1 } case (b > 0) { a := 0; b := 0 }",
        "function f(in n) { while (n > 0) { return (1) }; return (n) } print(f(in 1))",
        "function f(in a, in b) { if (a < b) { return (a) }; if (b <= a) { return (b) } } print(f(in 1, in 2))",
        "function f(in n) { if (n < 0) return (-1); else if (n = 0) return (0); else if (n >= 1) return (1);;; } print(f(in 1))",
        "function f(in n) { if (n < 0 or n > 9) { return (0) }; if (not [n < 0] and n < 10) { return (1) } } print(f(in 1))",
        "procedure q(in n) { n := n + 1; print(n) } call q(in 1)",
        "procedure q(in n) { procedure r() { print(n) } n := 2; call r() } call q(in 1)",
        "declare n;\n  input(n);\n  if (n > 0)\n    print(1);;\n  print(2)",
        "print(0 / 5); print(5 / (1 - 0))",
    ];
    for body in bodies {
        assert_eq!(said(&format!("program p {{ {body} }}."), Language::Cimple), "", "{body}");
    }
    let strange = "program p { declare g enddeclare function f(copy n) { do { if (n > 3) exit; n := n + 1 } while (1 = 1); return (n) } g := 0; print(f(copy g)) }";
    assert_eq!(said(strange, Language::Strange), "");
}

#[test]
fn at_most_fifty_are_shown_and_errors_come_first() {
    let text = format!(
        "program p {{ {} {} }}.",
        "print(4294967295);\n".repeat(70),
        "return (1);\n".repeat(45)
    );
    let said = said(&text, Language::Cimple);
    assert_eq!((codes(&said).len(), said.matches("error[").count()), (50, 45));
    assert!(said.ends_with("test: note: 65 more warnings not shown\n"), "{said}");
}

#[test]
fn columns_count_characters_in_every_format() {
    let source = source("program p {\t# αβγ # x := 1 }.");
    let said = |format| cimple::check(&source, Language::Cimple.into()).render(&source, format);
    assert!(said(MessageFormat::Short).starts_with("test:1:21: error[undeclared-name]: "));
    assert!(said(MessageFormat::Human).contains("[test:1:21]"));
    let json: Value = serde_json::from_str(&said(MessageFormat::Json)).unwrap();
    assert_eq!([&json["line"], &json["column"], &json["end_column"]], [1, 21, 22]);
    assert_eq!(
        [&json["severity"], &json["code"], &json["file"]],
        ["error", "undeclared-name", "test"]
    );
}

#[test]
fn a_users_text_cannot_drive_the_terminal() {
    let source =
        Source::decode("\x1B[2J\n.ci", "program p { # \x1B]0;x\x07 \u{202E} # \x1B[31m }.")
            .unwrap();
    for format in [MessageFormat::Human, MessageFormat::Short, MessageFormat::Json] {
        let said = cimple::check(&source, Language::Cimple.into()).render(&source, format);
        assert!(
            said.contains("stray-character") && !said.contains(['\x1B', '\x07', '\u{202E}']),
            "{said}"
        );
    }
}
