//! Makes the edits of `docs/experiments.md` in a copy of the project, and builds it.

use crate::support::project::Project;
use crate::support::{fenced_blocks, read};

/// A diff is `--- FILE`, and lines that start with a space, `-` or `+`. A line of `@@` starts another place.
fn apply(diff: &str, project: &Project) {
    for change in diff.split("--- ").skip(1) {
        let (name, hunks) = change.split_once('\n').unwrap();
        for hunk in hunks.split("@@\n") {
            let without = |sign: char| -> String {
                let lines = hunk.lines().filter(|line| !line.starts_with(sign));
                lines.map(|line| format!("{}\n", &line[1..])).collect()
            };
            project.edit(name, &without('+'), &without('-'));
        }
    }
}

/// What a program's opening comment states after `heading`.
fn stated<'a>(program: &'a str, heading: &str) -> Option<&'a str> {
    program.split_once(heading)?.1.split('.').next()
}

#[test]
#[ignore = "builds the project again, and needs the simulators: use tests/run"]
fn the_guides_edits_do_what_it_says() {
    let project = Project::fresh();
    let guide = read("docs/experiments.md");
    let mut programs = 0;
    let mut failures = 0;
    for (kind, block) in fenced_blocks(&guide) {
        if kind == "diff" {
            apply(block, &project);
        } else if let Some(name) = kind.strip_prefix("rust ") {
            project.write(name, block);
        } else if let Some(name) = kind.strip_prefix("lalrpop ") {
            assert!(project.read(name).contains(block), "{block}");
        } else if kind == "cimple" {
            project.build_cleanly();
            let numbers = stated(block, "Output:").unwrap().split_whitespace();
            let expected: String = numbers.map(|number| format!("{number}\n")).collect();
            let error = stated(block, "Error: ");
            for ran in project.run_everywhere(block) {
                let status = if error.is_some() { 3 } else { 0 };
                assert_eq!((ran.status, &ran.stdout), (status, &expected), "{block}\n{ran:?}");
                assert!(
                    error
                        .is_none_or(|error| ran.stderr.contains(error) && ran.stderr.contains('7')),
                    "{ran:?}"
                );
            }
            programs += 1;
        } else if kind.starts_with("text ") {
            let said = project.build().stderr;
            for line in block.lines() {
                assert!(said.contains(line.trim()), "{line}\n{said}");
            }
            failures += 1;
        }
    }
    assert_eq!((programs, failures), (5, 2));

    // The last build that worked has the new rules in its automaton and in its messages.
    assert!(project.cimple("grammar", "").stdout.contains("\"repeat\" Sequence \"until\""));
    let said = |body: &str| project.cimple("check -", &format!("program p {{ {body} }}.")).stderr;
    let endless = said("declare n; n := 1; repeat print(n) until (n = 0)");
    assert!(endless.contains("endless-loop") && !endless.contains("condition holds"), "{endless}");
    // The compiler of the project itself lacks what the guide has added.
    let unchanged = env!("CARGO_BIN_EXE_cimple");
    let report = project.cimple(&format!("compare --with {unchanged} --phases syntax"), "").stdout;
    for lacking in ["`repeat`", "`for`", "`%`", "`^`"] {
        assert!(report.contains(&format!("rejects       {lacking}\n")), "{lacking}\n{report}");
    }
    assert!(!report.contains("IncaseDefault"), "{report}");
    assert!(said("repeat print(1) ) ").contains("`until`"));
    assert!(!said("declare i; for (i := 0; i < 1; i := i + 1) { }").contains("has no `for`"));
    assert!(said(&format!("print({}1)", "1 ^ ".repeat(100_000))).contains("too-deep"));
    let long_chain = format!("program p {{ print({}1) }}.", "1 ^ ".repeat(7000));
    assert_eq!(project.cimple("run -", &long_chain).stdout, "1\n");
}

#[test]
#[ignore = "builds the project again, and needs a C compiler: use tests/run"]
fn the_guides_language_takes_one_file() {
    let project = Project::fresh();
    let guide = read("docs/new-language.md");
    let blocks_of = |wanted: &str| -> String {
        let blocks = fenced_blocks(&guide).into_iter();
        blocks.filter(|(kind, _)| *kind == wanted).map(|(_, block)| block).collect()
    };
    project.write("grammar/tiny.lalrpop", &blocks_of("lalrpop tiny"));
    project.build_cleanly();
    let program = blocks_of("tiny");
    assert_eq!(project.cimple("run - --lang tiny", &program).stdout, "3\n2\n1\n6\n");
    let said = project.cimple("check - --std 2099", &program.replace("until", "untl")).stderr;
    assert!(said.contains("error[misspelt-keyword]"), "{said}");

    project
        .write("mine.sh", &format!("exec {:?} $1 --emit int,c,asm --std 2099", project.binary()));
    let ran = project.cimple(&format!("compare --with 'sh {:?}'", project.path("mine.sh")), "");
    assert!(ran.status == 0 && ran.stdout.starts_with("Your compiler reads Tiny"), "{ran:?}");
    assert!(ran.stdout.contains("ok      ok      ok      ok      ok      `repeat`"), "{ran:?}");
    assert!(!ran.stdout.contains("no valid program could be made"), "{ran:?}");
}
