//! Under `--std`, the verdict is exactly that of the course's grammar.

use cimple::{Dialect, Edition, Language};
use fastrand::Rng;

use crate::support::{codes, mutate_token, parses, said, sources_in};

#[path = "../../examples/recursive_descent.rs"]
#[allow(dead_code)]
mod by_hand;

#[test]
fn the_hand_written_parser_gives_the_same_verdicts() {
    let mut programs: Vec<String> = ["tests/programs", "examples"]
        .into_iter()
        .flat_map(sources_in)
        .filter(|file| file.1 == Language::Cimple)
        .map(|file| file.2)
        .collect();
    programs.extend(
        [
            "program p { if (a = 1) if (b = 1) x := 1;; else ; incase case (a < b) { } }.",
            "program p procedure q() ; while (a = 1) incase;;.",
        ]
        .map(str::to_owned),
    );
    let (mut rng, mut verdicts) = (Rng::with_seed(3), [0, 0]);
    for _ in 0..2000 {
        let original = rng.choice(&programs).unwrap();
        let text = mutate_token(original, Language::Cimple, &mut rng);
        for edition in [Edition::Cimple2021, Edition::Cimple2022] {
            let is_valid = by_hand::recognise(&text, edition == Edition::Cimple2021).is_ok();
            assert_eq!(parses(&text, edition), is_valid, "{edition}:\n{text}");
            verdicts[usize::from(is_valid)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn each_extension_is_a_warning_and_under_std_an_error() {
    let cimple = [
        ("while (1 > 2) { } print(1)", "omitted-semicolon"),
        ("if (1 > 2) print(1); print(2)", "omitted-semicolon"),
        ("if (1 > 2) { } else if (1 < 2) { } else if (2 < 3) { }", "omitted-semicolon"),
        ("if (1 > 2) if (1 < 2) print(1)", "omitted-semicolon"),
        ("procedure a() { }; procedure b() { }", "subprogram-semicolon"),
        ("incase default { }", "default-in-incase"),
        ("print(4 - -3)", "signed-constant"),
        ("function f() { return (1) } call f()", "dropped-result"),
        ("function f() { }", "no-return"),
        ("print(1)\u{37E}", "pasted-character"),
        ("print(\u{A0}1)", "pasted-character"),
    ];
    let strange = [
        ("procedure q() { }", "empty-parentheses"),
        ("forcase { } print(1)", "omitted-semicolon"),
        ("print(4 * -3)", "signed-constant"),
        ("function f { return (1) } call f", "dropped-result"),
        ("function f { }", "no-return"),
        ("print(\u{2212}1)", "pasted-character"),
    ];
    for (edition, dot, rows) in
        [(Edition::Cimple2022, ".", &cimple[..]), (Edition::Strange2015, "", &strange[..])]
    {
        for (body, code) in rows {
            let text = format!("program p {{ {body} }}{dot}");
            for (dialect, severity) in
                [(Dialect::from(edition.language()), "warning"), (edition.into(), "error")]
            {
                let said = said(&text, dialect);
                let mut codes = codes(&said);
                codes.retain(|&code| code != "warning[unused-subprogram]");
                assert_eq!(codes, [format!("{severity}[{code}]")], "{text}");
            }
        }
    }
}

#[test]
fn stranges_rules_for_empty_statements_and_braces() {
    let parses = |body: &str| parses(&format!("program p {{ {body} }}"), Edition::Strange2015);
    let valid = [
        "",
        ";;",
        "declare enddeclare",
        "if (1 = 1) else",
        "while (1 = 1)",
        "do { } while (1 = 1)",
        "do if (1 = 1) else exit while (1 = 1)",
        "incase { when (1 = 1) when (1 = 1) if (1 = 1) }",
    ];
    let invalid = [
        "{ }",
        "do while (1 = 1)",
        "if (1 = 1) exit; else exit",
        "exit exit",
        "declare a enddeclare declare b enddeclare",
        "forcase when (1 = 1) exit",
        "print(32768)",
        "print(-32769)",
    ];
    valid.into_iter().for_each(|body| assert!(parses(body), "{body}"));
    invalid.into_iter().for_each(|body| assert!(!parses(body), "{body}"));
}
