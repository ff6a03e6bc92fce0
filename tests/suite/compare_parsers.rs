//! `cimple compare`, on the hand-written parser and on copies of it that have a fault.

use std::process::Command;

use crate::support::command::{Folder, Ran, run};
use crate::support::read;

/// A folder with the example compiled as `mine`, after these replacements in its source.
fn student(edits: &[(&str, &str)]) -> Folder {
    let mut code = read("examples/recursive_descent.rs");
    for (old, new) in edits {
        assert!(code.contains(old), "the example no longer has {old}");
        code = code.replacen(old, new, 1);
    }
    let folder = Folder::with(&[("mine.rs", &code)]);
    let compiled = run(
        Command::new("rustc").args(["--edition=2024", "mine.rs"]).current_dir(folder.root()),
        "",
    );
    assert_eq!(compiled.status, 0, "{}", compiled.stderr);
    folder
}

/// With time enough that a busy machine changes no result.
fn compare(folder: &Folder, arguments: &str) -> Ran {
    folder.cimple(&format!("compare --budget 3000 --timeout 60 {arguments}"))
}

/// The keywords that have been added to the grammar, and which the hand-written parser so lacks.
fn added_keywords() -> Vec<String> {
    let parser = read("examples/recursive_descent.rs");
    let grammar = Folder::with(&[]).cimple("grammar").stdout;
    let literals = grammar.split('"').skip(1).step_by(2).map(String::from);
    literals
        .filter(|word| {
            word.starts_with(char::is_alphabetic) && !parser.contains(&format!("\"{word}\""))
        })
        .collect()
}

/// The heading and the example of each finding, but for those about an added keyword.
fn findings(ran: &Ran) -> Vec<(&str, String)> {
    let example = |text: &str| {
        text.lines()
            .filter_map(|line| line.split_once(" | "))
            .flat_map(|(_, code)| code.split_whitespace())
            .collect::<String>()
    };
    let added = added_keywords();
    ran.stdout
        .split(". Your compiler ")
        .skip(1)
        .filter(|text| added.iter().all(|keyword| !example(text).contains(keyword)))
        .map(|text| (text.split(" (").next().unwrap(), example(text)))
        .collect()
}

#[test]
fn it_clears_the_hand_written_parser() {
    let folder = student(&[]);
    // The second has no `--std`, so its edition must be found out.
    for (arguments, edition) in [
        ("--with './mine 2022 {}' --std 2022", "Cimple 2022"),
        ("--with './mine 2021' --seed 5", "Cimple 2021,"),
    ] {
        let ran = compare(&folder, arguments);
        assert!(ran.stdout.contains("No disagreements") || !added_keywords().is_empty());
        assert!(
            ran.status < 2 && ran.stdout.contains(edition) && findings(&ran).is_empty(),
            "{ran:?}"
        );
    }
}

#[test]
fn it_finds_a_lost_operator() {
    let ran =
        compare(&student(&[(r#""=", "<>", "#, r#""=", "#)]), "--with './mine 2022 {}' --std 2022");
    let [(heading, example)] = &findings(&ran)[..] else { panic!("{}", ran.stdout) };
    assert_eq!((ran.status, *heading), (1, "rejects a valid program"));
    assert!(example.contains("<>") && example.len() < 60, "{}", ran.stdout);
}

#[test]
fn it_finds_faults_in_repetition_in_names_and_in_the_lexer() {
    let folder = student(&[
        (
            r#"self.separated(Self::boolterm, &["or"])"#,
            r#"self.boolterm()?; if self.accept(&["or"])? { self.boolterm()? } Ok(())"#,
        ),
        (
            "self.expect(&[\"inout\"])?;\n        self.name()",
            r#"self.expect(&["inout"])?; self.expression()"#,
        ),
        ("strip_prefix('#')", "strip_prefix('@')"),
        ("length > 30", "length > 31"),
    ]);
    let ran = compare(&folder, "--with './mine 2022 {}' --std 2022");
    let found = findings(&ran);
    let has = |heading: &str, part: &str, count: usize| {
        found.iter().any(|(said, example)| {
            said.starts_with(heading) && example.matches(part).count() == count
        })
    };
    assert!(
        found.len() == 4
            && has("rejects", "or", 2)
            && has("rejects", "#", 2)
            && has("accepts", "inout7", 1)
            && has("accepts", "rstu", 3),
        "{}",
        ran.stdout
    );
}

#[test]
fn it_finds_optional_brackets_though_the_status_is_always_zero() {
    let strict =
        "self.accept(&[\"if\"])? {\n            self.between(\"(\", Self::condition, \")\")?;";
    let lax = r#"self.accept(&["if"])? { if self.token == "(" { self.between("(", Self::condition, ")")? } else { self.condition()? }"#;
    let folder = student(&[(strict, lax), ("complain(1,", "complain(0,")]);
    let ran = compare(&folder, "--with './mine 2021 {}' --std 2021 --rejects ':\\d+: '");
    let [(heading, example)] = &findings(&ran)[..] else { panic!("{}", ran.stdout) };
    assert_eq!((ran.status, *heading), (1, "accepts an invalid program"));
    assert!(
        example.contains("if")
            && example.len() < 60
            && ran.stdout.contains("error[missing-parentheses]"),
        "{}",
        ran.stdout
    );

    let learnt = compare(&folder, "--with './mine 2021 {}'");
    assert_eq!(findings(&learnt), findings(&ran), "{}", learnt.stdout);
}

#[test]
fn it_tries_given_files_and_tells_crashes_from_hangs() {
    let fault = r#"if self.token == "boom" { panic!("oh") } while self.token == "spin" { std::thread::park() } if self.kind == Kind::Name { self.advance() }"#;
    let folder = student(&[("if self.kind == Kind::Name { self.advance() }", fault)]);
    folder.write(
        "my tests/$(touch x); a.ci",
        "program p { declare a, boom; input(a); print(a + 1) }.",
    );
    folder.write("my tests/deeper/b.ci", "program spin { }.");
    folder.write("my tests/!first.st", "program p { }");
    folder.write("my tests/fine.ci", "program p { print(1) }.");
    folder.write("my tests/names.ci", "program p { print(unknown) }.");
    // The backtrace names the parser's functions, which must not pass for a message about syntax.
    let mut command = folder.command("compare --budget 3000 --with './mine 2022 {}' 'my tests'");
    let ran = run(command.env("RUST_BACKTRACE", "1"), "");
    let expected = [
        ("crashes on a valid program", "programp{declareboom;}.".to_owned()),
        ("hangs on a valid program", "programspin{}.".to_owned()),
    ];
    let mut found = findings(&ran);
    found.sort();
    assert_eq!(found, expected, "{}", ran.stdout);
    assert!(
        ran.stdout.contains("Tried 3 programs") && ran.stdout.contains("Left out 1 file"),
        "{}",
        ran.stdout
    );
    assert!(ran.stdout.contains("It said: oh\n"), "{}", ran.stdout);
    assert_eq!(folder.names(), ["mine", "mine.rs", "my tests"]);
}

#[test]
fn a_command_that_cannot_work_gets_advice() {
    let folder = Folder::with(&[("notes.txt", "")]);
    let rows = [
        ("--with 'no-such-compiler {}'", 2, "cannot start `no-such-compiler`"),
        ("--with './notes.txt {}'", 2, "name its interpreter"),
        ("--with 'rustc {} | tail'", 2, "no shell"),
        ("--with 'rustc {}' --rejects '('", 2, "not a valid pattern"),
        ("--with 'rustc --no-such-flag {}'", 2, "rejected every program"),
    ];
    for (arguments, status, advice) in rows {
        let ran = compare(&folder, arguments);
        assert!(
            ran.status == status && format!("{}{}", ran.stdout, ran.stderr).contains(advice),
            "{arguments}: {ran:?}"
        );
    }
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn a_python_exception_is_a_crash_unless_it_is_about_syntax() {
    let script = "import sys\ntext = open(sys.argv[1]).read()\nopen('mine.int', 'w')\n\
        if '*' in text: [][0]\nif '/' in text: int('Oops')\n\
        if any(part in text for part in [':= :=', ']', 'x x', ', 7', ',;']): raise SyntaxError('no')";
    let folder = Folder::with(&[
        ("mine.py", script),
        ("a.ci", "program p { print(2 * 3) }."),
        ("b.ci", "program p { x := := 1 }."),
        ("c.ci", "program p { / }."),
    ]);
    let ran = compare(&folder, "--with 'python3 mine.py {}' --rejects Oops a.ci b.ci c.ci");
    assert_eq!(
        findings(&ran),
        [("crashes on a valid program", "programp{print(2*3)}.".to_owned())],
        "{}",
        ran.stdout
    );
    assert!(ran.stdout.contains("IndexError") && !folder.path("mine.int").exists());
}
