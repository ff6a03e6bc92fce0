//! `cimple compare` points at the lines of a Python compiler, and names a finding after its cause.

use serde_json::Value;

use crate::support::command::Folder;
use crate::support::read;

/// The findings for the sound compiler with one bug. It is a module, which `main.py` imports.
fn findings_with(old: &str, new: &str, phases: &str) -> Vec<Value> {
    let sound = read("benches/student/compiler.py");
    assert!(sound.contains(old), "the compiler no longer has {old}");
    let main = "import mine\nmine.main()\n";
    let folder = Folder::with(&[("mine.py", &sound.replacen(old, new, 1)), ("main.py", main)]);
    let ran = folder.cimple(&format!("compare main.py --phases {phases} --budget 3000 --report -"));
    let report: Value = serde_json::from_str(&ran.stdout).unwrap();
    report["findings"].as_array().unwrap().clone()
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
fn a_wrong_quad_is_traced_to_the_line_that_made_it() {
    let findings = findings_with(r#""-", "0", left"#, r#""-", left, "0""#, "quads");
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
fn a_crash_and_a_hang_have_their_places() {
    let heading = "def while_stat(self) -> None:\n";
    for (bug, seen) in [("[][0]", "crashed"), ("while True: self.token.text.strip()", "loop")] {
        let findings = findings_with(heading, &format!("{heading}        {bug}\n"), "syntax");
        assert_one(&findings[..1], "`while`", "while_stat", seen);
    }
}
