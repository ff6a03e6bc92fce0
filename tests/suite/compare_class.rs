//! `cimple compare --class`.

use crate::support::command::Folder;
use crate::support::read;

#[test]
#[cfg(unix)]
#[ignore = "needs Python: use tests/run"]
fn a_class_gets_reports_a_spreadsheet_and_a_page() {
    let sound = read("benches/student/compiler.py");
    let folder = Folder::with(&[
        ("in/Ελένη/final/compiler.py", &sound),
        ("in/Ελένη/lexer.py", "import sys\nprint(sys.argv)\n"),
        ("in/=1+1 <b>#.py", &sound.replace(r#""-", "0", left"#, r#""-", left, "0""#)),
        ("in/tabs/mine.py", "import sys\nif sys.argv:\n\tx = 1\n        y = 2\n"),
        ("in/late.zip", ""),
    ]);
    let ran = folder.cimple("compare --class in --out in/results --phases quads --budget 1");
    assert!(ran.status == 1 && ran.stderr.contains("your own rights"), "{ran:?}");

    let csv = folder.read("in/results/class.csv");
    let rows: Vec<&str> = csv.split_terminator("\r\n").collect();
    let [heading, formula, late, tabs, greek] = rows[..] else { panic!("{csv}") };
    assert!(heading.starts_with("\u{FEFF}") && heading.contains(r#""Trouble","unary minus""#));
    assert!(
        formula.starts_with(r#""'=1+1 <b>#.py""#) && formula.contains(r#""1","","failed: quads""#)
    );
    assert!(late.contains("no Python script") && tabs.contains("line 4 of mine.py"), "{csv}");
    assert!(greek.contains(r#"final/compiler.py","Cimple 2022","0","","passed""#), "{greek}");

    let page = folder.read("in/results/index.html");
    assert!(page.contains("unary minus<td>1 of 2") && !page.contains("<b>"), "{page}");
    assert!(page.contains("href=\"reports/%3D1%2B1%20%3Cb%3E%23.py.txt\""), "{page}");
    assert!(folder.read("in/results/reports/=1+1 <b>#.py.txt").contains("unary minus"));
}

#[test]
fn a_class_needs_submissions_and_a_place_for_its_results() {
    let folder = Folder::with(&[("in/.hidden", "")]);
    for (arguments, said) in [
        ("--class in", "--out"),
        ("--class in --out results", "no submissions"),
        ("--class nowhere --out results", "cannot read"),
    ] {
        let ran = folder.cimple(&format!("compare {arguments}"));
        assert!(ran.status == 2 && ran.stderr.contains(said), "{ran:?}");
    }
}
