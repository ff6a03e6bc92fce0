//! `cimple compare` points at the lines of a Python compiler, and names a finding after its cause.

use serde_json::Value;

use crate::support::command::Folder;
use crate::support::read;

/// A folder with the sound compiler as `mine.py`, with one bug.
fn with_bug(old: &str, new: &str) -> Folder {
    let sound = read("benches/student/compiler.py");
    assert!(sound.contains(old), "the compiler no longer has {old}");
    Folder::with(&[("mine.py", &sound.replacen(old, new, 1))])
}

fn findings_in(folder: &Folder, arguments: &str) -> Vec<Value> {
    let ran = folder.cimple(&format!("compare {arguments} --budget 3000 --report -"));
    let report: Value = serde_json::from_str(&ran.stdout).unwrap();
    report["findings"].as_array().unwrap().clone()
}

fn findings_with(old: &str, new: &str, phases: &str) -> Vec<Value> {
    findings_in(&with_bug(old, new), &format!("mine.py --phases {phases}"))
}

fn assert_one(findings: &[Value], title: &str, function: &str, seen: &str) {
    let [finding] = findings else { panic!("{findings:#?}") };
    let place = &finding["where"][0];
    let found = [&finding["title"], &place["file"], &place["function"]];
    assert_eq!(found, [title, "mine.py", function], "{finding:#}");
    assert!(place["seen"].as_str().unwrap().contains(seen), "{finding:#}");
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn a_missing_digit_is_one_finding_at_the_line_that_refuses_it() {
    let findings = findings_with("0123456789", "012345678", "syntax");
    assert_one(&findings, "the digit 9", "symbol", "refusal");
    assert!(!findings[0]["passes"].as_str().unwrap().contains('9'));
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn a_wrong_quad_is_traced_to_the_line_of_the_module_that_made_it() {
    let folder = with_bug(r#""-", "0", left"#, r#""-", left, "0""#);
    folder.write("main.py", "import mine\nmine.main()\n");
    let findings = findings_in(&folder, "main.py --phases quads");
    assert_one(&findings, "unary minus", "expression", "wrote line");
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn a_wrong_instruction_is_in_the_excerpt_and_is_traced() {
    let findings = findings_with(r#""<=": "ble""#, r#""<=": "blt""#, "quads,asm");
    assert_one(&findings, "the comparison `<=`", "translate_quad", "wrote line");
    assert!(findings[0]["lines"].to_string().contains("blt"));
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn a_print_too_many_is_traced_to_the_last_right_step() {
    let findings = findings_with("0(t0)\")\n        translate_return()", "0(t0)\")", "asm");
    assert_one(&findings, "a `return` before the end", "translate_quad", "wrote line");
    assert!(findings[0]["lines"][0].to_string().contains("sw t1"), "{findings:#?}");
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn a_crash_and_a_hang_have_their_places() {
    let heading = "def while_stat(self) -> None:\n";
    for (bug, seen) in [
        ("[][0]", "crashed"),
        ("while True: self.token.text.strip()", "loop"),
        // It runs few lines in all its time.
        ("while True: sum(range(20000))", "loop"),
    ] {
        let folder = with_bug(heading, &format!("{heading}        {bug}\n"));
        let findings = findings_in(&folder, "mine.py --phases syntax --timeout 1.5");
        assert_one(&findings[..1], "`while`", "while_stat", seen);
    }
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn crashes_on_one_none_are_one_finding_that_shows_where_it_was_returned() {
    let end_of_file = r#"return Token("eof", "end of file", self.line)"#;
    let after_the_dot =
        format!("if self.source.rstrip()[-1:] == '.': {end_of_file}\n            return");
    let findings = findings_with(end_of_file, &after_the_dot, "syntax");
    let [finding] = &findings[..] else { panic!("{findings:#?}") };
    let place = &finding["where"][1];
    assert_eq!(
        [&place["function"], &place["seen"]],
        ["next_token", "this call had returned `None`"]
    );
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn one_bug_is_one_finding_though_it_shows_in_several_ways() {
    for (old, new, phases) in [
        // In procedures and in functions.
        (r#""jr ra""#, r#""nop""#, "quads,asm"),
        // In the C and in the assembly, which are made from a quad that cannot be read.
        (r#""-", "0", left"#, r#""neg?", "0", left"#, "c,asm"),
        // On valid programs and on invalid ones.
        ("def condition(self)", "def condition(self, missing)", "syntax"),
    ] {
        let findings = findings_with(old, new, phases);
        assert_eq!(findings.len(), 1, "{new}: {findings:#?}");
    }
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn a_wrong_output_is_named_after_the_name_that_causes_it() {
    let heading = "def loadvr(value: str, register: str) -> None:\n";
    let bug = format!("{heading}    if value == 'y': value = '0'\n");
    let findings = findings_with(heading, &bug, "asm");
    assert_eq!(findings[0]["title"], "the name `y`", "{findings:#?}");
    assert!(findings[0]["passes"].as_str().unwrap().contains("other"));
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn a_compiler_that_rejects_everything_is_shown_where() {
    let findings = findings_with("return self.word()", "pass", "syntax");
    assert_one(&findings, "every valid program", "symbol", "refusal");

    // This one never opens the file, so the command may be at fault.
    let script =
        "import sys\ndef parse():\n    print('Syntax error in line 1')\n    sys.exit(1)\nparse()\n";
    let ran = Folder::with(&[("mine.py", script)]).cimple("compare mine.py");
    assert!(ran.status == 2 && ran.stdout.contains("in `parse`: the refusal came"), "{ran:?}");
    assert!(ran.stdout.contains("--file-name"), "{ran:?}");
}
