//! `cimple compare` on Python scripts, which it runs without starting Python for each program.
#![cfg(unix)]

use serde_json::Value;

use crate::support::command::{Folder, Ran, run};
use crate::support::read;

const FALLBACK: &str = "the fast way failed";

/// A folder with the sound compiler as `mine.py`, after some lines of the test's own.
fn student(first_lines: &str) -> Folder {
    let compiler = read("benches/student/compiler.py").replace("from __future__", "# ");
    let folder = Folder::with(&[("mine.py", &format!("{first_lines}\n{compiler}"))]);
    folder.write("a.ci", "program p { print(111) }.");
    folder
}

/// With time enough that a busy machine changes no result.
fn compare(folder: &Folder, arguments: &str) -> Ran {
    folder.cimple(&format!("compare {arguments} --budget 3000 --report -"))
}

fn finding_kinds(ran: &Ran) -> Vec<String> {
    let report: Value = serde_json::from_str(&ran.stdout).unwrap();
    let findings = report["findings"].as_array().unwrap();
    findings.iter().map(|finding| finding["kind"].as_str().unwrap().to_owned()).collect()
}

#[test]
#[ignore = "needs Python and a C compiler: use tests/run"]
fn the_sound_compiler_gets_a_clean_report() {
    let ran = compare(&student(""), "mine.py");
    assert!(ran.status == 0 && !ran.stderr.contains(FALLBACK), "{ran:?}");
    let report: Value = serde_json::from_str(&ran.stdout).unwrap();
    for phase in ["syntax", "names", "quads", "c", "asm"] {
        assert!(report["phases"][phase]["tried"].as_u64().unwrap() > 20, "{ran:?}");
    }
}

/// `compare` checks its first runs against plain ones, and says so if one differs.
#[test]
#[ignore = "needs Python: use tests/run"]
fn a_fast_run_is_like_a_plain_one() {
    let rows = [
        "import sys, os, helper\nprint(sys.argv, __name__, __file__, sys.path, os.listdir('.'))\n\
         print(repr(sys.stdin.read()), helper.count(), sys.flags, {'a', 'b', 'c'})",
        "import atexit, helper, threading\nleft_open = open('log', 'w')\nleft_open.write('text')\n\
         helper.file = open('other', 'wb')\nhelper.file.write(b'bytes')\n\
         atexit.register(print, 'at exit')\n\
         def late(): threading.main_thread().join(); print('late')\n\
         threading.Thread(target=late).start()\n\
         class Last:\n  def __del__(self): print('deleted')\nlast = Last()",
        "import sys\nsys.stdout = open('printed', 'w')\nprint(1 is 1)",
        "def f():\n  file = open('log', 'w')\n  file.write('text')\n  {}[1]\n\
         try: f()\nexcept KeyError: [][0]",
        "def f(): f()\nf()",
        "import sys\nsys.exit('a message')",
        "import sys\nsys.exit(-1)",
        "import os\nos.kill(os.getpid(), 9)",
    ];
    for row in rows {
        for has_fork in [true, false] {
            let folder = student(row);
            folder
                .write("helper.py", "calls = []\ndef count():\n  calls.append(1)\n  return calls");
            let mut command = folder.command("compare --with 'python3 -X utf8 mine.py {}' a.ci");
            command.args(["--phases", "syntax", "--stdin", "go {}", "--std", "2022"]);
            if !has_fork {
                folder.write("site/sitecustomize.py", "import os\ndel os.fork");
                command.env("PYTHONPATH", folder.path("site"));
            }
            let ran = run(&mut command, "");
            let has_run = ran.stderr.contains("compare: first tries");
            assert!(has_run && !ran.stderr.contains(FALLBACK), "{row}\n{has_fork} {ran:?}");
            assert!(!folder.path("__pycache__").exists());
        }
    }
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn a_script_that_behaves_otherwise_in_a_fork_is_run_plainly() {
    let folder = student("import sys\nif sys._getframe().f_back: sys.exit('not on top')");
    let ran = compare(&folder, "mine.py a.ci");
    assert!(ran.status == 0 && ran.stderr.contains(FALLBACK), "{ran:?}");
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn hangs_and_floods_are_stopped_and_later_programs_still_run() {
    let folder = student(
        "import sys\ntext = open(sys.argv[1]).read()\nwhile '222' in text: pass\n\
         while '333' in text and '*' in text: print('x' * 100000)",
    );
    folder.write("b.ci", "program p { print(222) }.");
    folder.write("c.ci", "program p { print(333 * 2) }.");
    let ran = compare(&folder, "mine.py b.ci c.ci a.ci --timeout 2");
    let kinds = finding_kinds(&ran);
    assert!(!kinds.is_empty() && kinds.iter().all(|kind| kind == "hangs"), "{ran:?}");
    assert!(!ran.stderr.contains(FALLBACK), "{ran:?}");
}

#[test]
#[ignore = "needs Python: use tests/run"]
fn a_script_may_import_through_its_projects_root() {
    let folder = student("");
    folder.write("my work/src/parser.py", folder.read("mine.py"));
    folder.write("my work/src/compiler.py", "from src.parser import main\nmain()");
    let ran = compare(&folder, "'my work/src/compiler.py' a.ci");
    assert!(ran.status == 0 && !ran.stderr.contains(FALLBACK), "{ran:?}");
}

#[test]
fn the_short_form_needs_a_script_and_a_python() {
    let folder = student("");
    let rows = [
        ("compare", "<PATH>"),
        ("compare a.ci", "a.ci is not a Python script"),
        ("compare missing.py", "cannot read missing.py"),
        ("compare mine.py", "Python 3 was not found"),
    ];
    for (arguments, message) in rows {
        let ran = run(folder.command(arguments).env("PATH", folder.root()), "");
        assert!(ran.status == 2 && ran.stderr.contains(message), "{ran:?}");
    }
}
