//! `fix` and `explain`, and the advice that they rest on.

use std::fs;
use std::process::Command;

use cimple::{Edition, Language, Output};
use fastrand::Rng;

use crate::support::command::{Folder, run};
use crate::support::{build, codes, mutate_token, parses, said, sources_in};

fn fixed(name: &str, text: &str) -> (String, i32) {
    let folder = Folder::with(&[(name, text)]);
    let status = folder.cimple(&format!("fix {name}")).status;
    (folder.read(name), status)
}

#[test]
fn habits_from_other_languages_are_mended_in_rounds() {
    let cases = [
        (
            "Program p;\nvar a, b: integer;\nbegin\n  read(a); (* one *)\n  if a != 0 then b = a div 2;;\n  writeln(b)\nend.\n",
            "program p\ndeclare a, b;\n{\n  input(a); # one #\n  if (a <> 0) b := a / 2;;\n  print(b)\n}.\n",
        ),
        (
            "program p {\n\tint n; // count\n\tn = 9\n\twhile ((n > 0) && !(n == 4)) { n -= 1 + 1; n++ }\n\tprint n\n}",
            "program p {\n\tdeclare n; # count #\n\tn := 9;\n\twhile ([n > 0] and not[n = 4]) { n := n - (1 + 1); n := n + 1 };\n\tprint (n)\n}.",
        ),
        (
            "program p { declare n; procedure q(inout v) { v := v // 2 } n := input(); q(inout n); call q(n) }.",
            "program p { declare n; procedure q(inout v) { v := v / 2 } input(n); call q(inout n); call q(inout n) }.",
        ),
    ];
    for (before, after) in cases {
        assert_eq!(fixed("p.ci", before), (after.to_owned(), 0));
    }
}

#[test]
fn what_is_only_possible_is_left_and_reported() {
    let text = "program p {\n  declare x;\n  x = 1;\n  x = (1 + 2 * 3;\n}.\n";
    let folder = Folder::with(&[("p.ci", text)]);
    let ran = folder.cimple("fix p.ci --message-format short");
    // The second `=` stays, since its statement would still be invalid.
    assert_eq!(folder.read("p.ci"), text.replace("x = 1", "x := 1"));
    let start = "p.ci:3: fixed wrong-equals\np.ci: fixed 1 mistake; 2 errors left for you\np.ci:4:5: error[wrong-equals]";
    assert!(ran.status == 1 && ran.stderr.starts_with(start), "{ran:?}");
}

#[test]
fn a_reading_that_has_a_rival_is_no_certain_fix() {
    for statements in [
        "a :- 5",
        "a := a // b",
        "print(10; print(2)",
        "while (a < 3) a := 1, b := 2;",
        "while (a < 3) a := 1 b := 2;",
        "while (a < 3)\n    a := 1\n    b := 2;",
        "if (a > 0)\n    if (a > 9) print(1);\n  else\n    print(2);\n  print(3)",
        "a := 1; else print(2)",
        "c = 1",
    ] {
        let text = format!("program p {{\n  declare a, b;\n  {statements}\n}}.\n");
        assert_eq!(fixed("p.ci", &text).0, text);
    }
    let own = "program p { procedure print2(in v) { print(v) } print2(4) }.";
    assert!(!fixed("p.ci", own).0.contains("print(4)"));
}

#[test]
#[ignore = "needs patch: use tests/run"]
fn a_diff_applies_with_patch_in_any_line_ends_and_code_page() {
    let before = "# Άλφα #\r\nprogram p {\r\n  declare x;\r\n  x = 1\r\n}";
    let after = "# Άλφα #\r\nprogram p {\r\n  declare x;\r\n  x := 1\r\n}.";
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{}", text.replace('\r', "")).into(),
        |text| encoding_rs::WINDOWS_1253.encode(text).0.into(),
    ];
    for encode in encodings {
        let folder = Folder::with(&[]);
        folder.write("p.ci", encode(before));
        let script = format!("'{}' fix --diff p.ci | patch p.ci", env!("CARGO_BIN_EXE_cimple"));
        let ran = run(Command::new("sh").args(["-c", &script]).current_dir(folder.path("")), "");
        assert_eq!(fs::read(folder.path("p.ci")).unwrap(), encode(after), "{ran:?}");
    }
}

#[test]
fn a_diff_changes_nothing() {
    let text = "program p {\n  print(1)\n}\n";
    let folder = Folder::with(&[("p.ci", text)]);
    let ran = folder.cimple("fix --diff p.ci");
    assert_eq!(
        ran.stdout,
        "--- p.ci\n+++ p.ci\n@@ -1,3 +1,3 @@\n program p {\n   print(1)\n-}\n+}.\n"
    );
    assert_eq!((folder.read("p.ci").as_str(), folder.names().len()), (text, 1));
    assert_eq!(folder.cimple_reading("fix -", text).stdout, "program p {\n  print(1)\n}.\n");
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let before = "# Άλφα #\r\nprogram p {\r\n  declare x;\n  x = 1 – 2\r  print(x) // ω\r\n}.\r\n";
    let after =
        "# Άλφα #\r\nprogram p {\r\n  declare x;\n  x := 1 - 2;\r  print(x) # ω #\r\n}.\r\n";
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}\x1A").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| encoding_rs::WINDOWS_1253.encode(text).0.into(),
    ];
    for encode in encodings {
        let folder = Folder::with(&[]);
        folder.write("p.ci", encode(before));
        assert_eq!(folder.cimple("fix p.ci").status, 0);
        assert_eq!(fs::read(folder.path("p.ci")).unwrap(), encode(after));
    }
}

#[test]
fn a_damaged_encoding_is_refused_and_the_file_is_kept() {
    let bytes = b"\xEF\xBB\xBF# \xFF # program p { print(1) }";
    let folder = Folder::with(&[]);
    folder.write("p.ci", bytes);
    let ran = folder.cimple("fix p.ci");
    assert!(ran.status == 2 && ran.stderr.contains("encoding is damaged"), "{ran:?}");
    assert_eq!(fs::read(folder.path("p.ci")).unwrap(), bytes);
}

#[test]
fn a_tolerated_program_becomes_strict_and_keeps_its_quads() {
    let programs = sources_in("benches/programs");
    let folder = Folder::with(&[]);
    let mut rng = Rng::with_seed(3);
    let mut tolerated = Vec::new();
    while tolerated.len() < 30 {
        let text = rng.choice(&programs).unwrap().2.replace("};", "}").replace(" - ", " \u{2013} ");
        let text = if rng.bool() { mutate_token(&text, Language::Cimple, &mut rng) } else { text };
        if codes(&said(&text, Language::Cimple)).iter().all(|code| code.starts_with("warning")) {
            folder.write(&format!("in/{}.ci", tolerated.len()), &text);
            tolerated.push(text);
        }
    }
    assert_eq!(folder.cimple("fix in").status, 0);
    for (index, before) in tolerated.iter().enumerate() {
        let after = folder.read(&format!("in/{index}.ci"));
        let quads = |text: &str| build(text, Language::Cimple, Output::Quads, false).0;
        assert_eq!(quads(before), quads(&after));
        assert!(
            parses(&after, Edition::Cimple2021) || parses(&after, Edition::Cimple2022),
            "{after}"
        );
    }
}

#[test]
fn name_errors_come_with_certain_syntax_errors_only() {
    let with = |statement: &str| {
        said(&format!("program p {{\n{statement};\nprint(y)\n}}."), Language::Cimple)
    };
    let both = with("x = 1");
    assert_eq!(
        codes(&both),
        ["error[undeclared-name]", "error[wrong-equals]", "error[undeclared-name]"]
    );
    assert!(both.contains("add `declare x, y;`") && both.contains("test:3:7:"), "{both}");
    assert_eq!(codes(&with("x := (1 + 2")), ["error[unclosed-bracket]"]);
}

#[test]
fn the_ready_declaration_goes_where_the_edition_has_it() {
    let cases = [
        ("p.ci", "program p {\n  a := 1; print(b)\n}.", "  declare a, b;"),
        ("p.ci --std 2021", "program p\n{\n  a := 1\n}.", "2 │ declare a;"),
        (
            "p.ci",
            "program p\ndeclare g;\nprocedure q() { a := g }\n{ call q() }.",
            "procedure q() declare a; { a := g }",
        ),
        (
            "p.ci",
            "program p { procedure q() { a := 1 } call q(); print(a) }.",
            "program p { declare a; procedure",
        ),
        ("p.st", "program p { a := 1 }", "{ declare a enddeclare a := 1 }"),
        ("p.st", "program p { declare g enddeclare a := g }", "declare g, a enddeclare"),
    ];
    for (arguments, text, mended) in cases {
        let said = Folder::with(&[("p.ci", text), ("p.st", text)])
            .cimple(&format!("check {arguments}"))
            .stderr;
        assert!(said.contains(mended) && said.matches("try:").count() == 1, "{said}");
    }
}

#[test]
fn without_indentation_no_place_is_given_for_a_brace() {
    for text in [
        "program p {\nif (1 < 2) {\nprint(1);\nif (2 < 3) {\nprint(2)\n};\nprint(3)\n}.",
        "program p {\nif (1 < 2)\nprint(1);\nprint(2);\n}\n}.",
    ] {
        let said = Folder::with(&[("p.ci", text)]).cimple("check p.ci").stderr;
        assert!(said.contains("-bracket]") && !said.contains("missing here"), "{said}");
    }
}

#[test]
fn check_takes_folders() {
    let folder = Folder::with(&[
        ("a/b/one.ci", "program p { }"),
        ("a/two.st", "program p { }."),
        ("a/notes.txt", "?"),
        ("none/x", ""),
    ]);
    let ran = folder.cimple("check a --message-format short");
    assert_eq!(
        (ran.status, codes(&ran.stderr)),
        (1, vec!["error[missing-dot]", "error[text-after-end]"])
    );
    assert_eq!(folder.cimple("check none").status, 2);
}

#[test]
fn explain_prints_a_section_of_the_manual() {
    let folder = Folder::with(&[]);
    let section = folder.cimple("explain error[missing-dot]").stdout;
    assert!(
        section.starts_with("missing-dot\n") && section.contains("    $ cimple check p.ci"),
        "{section}"
    );
    assert!(!section.contains("text-after-end") && !section.contains("```"), "{section}");
    let unknown = folder.cimple("explain mising-dot");
    assert!(
        unknown.status == 2 && unknown.stderr.contains("did you mean `missing-dot`"),
        "{unknown:?}"
    );
}
