//! case++ and greek++. `programs.rs` runs their programs, which are in `tests/languages`.

use cimple::{Edition, Language, Output, Target};

use crate::support::command::Folder;
use crate::support::{build, codes, read, said};

const CASE: Language = Language::CasePlusPlus;
const GREEK: Language = Language::GreekPlusPlus;

fn greek(members: &str, statements: &str) -> String {
    format!("πρόγραμμα π {members} αρχή_προγράμματος {statements} τέλος_προγράμματος")
}

#[test]
fn std_refuses_what_is_only_tolerated() {
    let function = "συνάρτηση φ() διαπροσωπεία αρχή_συνάρτησης φ := 1 τέλος_συνάρτησης";
    for (edition, text) in [
        (Edition::CasePlusPlus2026, "program p { print 1; }".to_owned()),
        (Edition::CasePlusPlus2026, "program p { print 2 * -1 }".to_owned()),
        (Edition::GreekPlusPlus2025, greek("", "γράψε 1;")),
        (Edition::GreekPlusPlus2025, greek(function, "εκτέλεσε φ()")),
    ] {
        let by_default = said(&text, edition.language());
        assert!(by_default.contains("warning[") && !by_default.contains("error["), "{by_default}");
        assert!(said(&text, edition).contains("error["), "{text}");
    }
}

#[test]
fn each_rule_of_meaning_has_its_error() {
    let procedure = |heading: &str| {
        format!("δήλωση χ διαδικασία δ{heading} αρχή_διαδικασίας γράψε α τέλος_διαδικασίας")
    };
    let by_reference = procedure("(α) διαπροσωπεία έξοδος α");
    for (language, text, code) in [
        (CASE, "program p { print 32768 }".to_owned(), "constant-too-large"),
        (CASE, "program p { print -32768 }".to_owned(), "constant-too-large"),
        (CASE, "program p { /* a /* b */ print 1 }".to_owned(), "unclosed-comment"),
        (GREEK, greek(&by_reference, "εκτέλεσε δ(χ)"), "argument-mode"),
        (GREEK, greek("", &format!("{} := 1", "α".repeat(31))), "name-too-long"),
        (
            GREEK,
            greek(&by_reference, "για χ := 1 έως 2 επανάλαβε εκτέλεσε δ(%χ) για_τέλος"),
            "loop-variable-changed",
        ),
    ] {
        let said = said(&text, language);
        assert!(codes(&said).contains(&&*format!("error[{code}]")), "{text}\n{said}");
    }
    for heading in ["(α) διαπροσωπεία", "(α) διαπροσωπεία είσοδος α έξοδος α"]
    {
        assert!(said(&greek(&procedure(heading), "γράψε 1"), GREEK).contains("error["));
    }
    assert!(said("program p { declare i; forcase i = 0 }", CASE).contains("error["));
}

#[test]
fn greek_names_stay_in_messages_and_listings_but_not_in_code() {
    let message = said(&greek("δήλωση άλφα", "γράψε αλφα"), GREEK);
    assert!(message.contains(":1:49: error[undeclared-name]"), "{message}");
    assert!(message.contains("`άλφα`"), "{message}");

    let text = read("tests/languages/results.gr");
    let written = |output| build(&text, GREEK, output, false).0;
    assert!(written(Output::Quads).contains("begin_block παραγοντικό"));
    for line in written(Output::Assembly(Target::RiscV)).lines() {
        assert!(line.split('#').next().unwrap().is_ascii(), "{line}");
    }
}

#[test]
fn the_quads_of_other_compilers_are_read() {
    let function = "δήλωση χ συνάρτηση φ(α) διαπροσωπεία είσοδος α \
        αρχή_συνάρτησης φ := α; γράψε 5 τέλος_συνάρτησης";
    let source = greek(function, "χ := φ(7); εάν χ > 1 τότε γράψε χ εάν_τέλος");
    for result in [":= , α , _ , φ", "retv , α , _ , _"] {
        for call in ["par , t@1 , RET , _\n7 : call , φ , _ , _", "call , φ , _ , t@1"] {
            let listing = format!(
                "By two students, 4711 and 4712\n\
                1 : begin_block , φ , _ , _\n2 : {result}\n3 : out , 5 , _ , _\n\
                4 : end_block , φ , _ , _\n40 : begin_block , π , _ , _\n5 : par , 7 , cv , φ\n\
                6 : {call}\n8 : := , t@1 , _ , χ\n9 : > , χ , 1 , $T_2\n10 : jumpz , $T_2 , _ , END\n\
                11 : out , χ , _ , _\n12 : label , END , _ , _\n13 : halt , _ , _ , _\n\
                14 : end_block , π , _ , _\n"
            );
            let folder = Folder::with(&[("p.gr", &source), ("p.int", &listing)]);
            let ran = folder.cimple("run p.gr --quads p.int");
            assert_eq!((ran.status, ran.stdout.as_str()), (0, "5\n7\n"), "{ran:?}");
        }
    }
}

#[test]
fn the_generator_writes_every_language() {
    for edition in Edition::all() {
        let sample = cimple::generate(edition, 3);
        assert!(!said(&sample.text, edition).contains("error["), "{}", sample.text);
    }
}
