//! Follows `docs/experiments.md` and `docs/new-language.md`, with `--grammar` and with cargo.

use crate::support::command::Folder;
use crate::support::project::Project;
use crate::support::{fenced_blocks, read};

/// The file, the old text and the new text of each change. A diff is `--- FILE`, and lines that
/// start with a space, `-` or `+`. A line of `@@` starts another place.
fn changes(diff: &str) -> Vec<(&str, String, String)> {
    let mut changes = Vec::new();
    for change in diff.split("--- ").skip(1) {
        let (name, hunks) = change.split_once('\n').unwrap();
        for hunk in hunks.split("@@\n") {
            let without = |sign: char| -> String {
                let lines = hunk.lines().filter(|line| !line.starts_with(sign));
                lines.map(|line| format!("{}\n", &line[1..])).collect()
            };
            changes.push((name, without('+'), without('-')));
        }
    }
    changes
}

fn expected_output(program: &str) -> String {
    let numbers = stated(program, "Output:").unwrap().split_whitespace();
    numbers.map(|number| format!("{number}\n")).collect()
}

/// Each experiment starts from the original, as in the page's menu.
#[test]
fn the_guides_first_edits_need_no_rust() {
    let guide = read("docs/experiments.md");
    let folder = Folder::with(&[]);
    let original = folder.cimple("grammar --source").stdout;
    let cimple = |command: &str, input: &str| {
        folder.cimple_reading(&format!("{command} --grammar mine.lalrpop"), input)
    };
    let mut checked = 0;
    for (kind, block) in fenced_blocks(guide.split("## With cargo").next().unwrap()) {
        match kind {
            "diff" => {
                let [(name, old, new)] = &changes(block)[..] else { panic!("{block}") };
                assert_eq!(original.matches(old).count(), 1, "{old}");
                folder.write(name, original.replace(old, new));
            }
            "lalrpop whole" => folder.write("mine.lalrpop", block),
            "cimple" => {
                let ran = cimple("run -", block);
                assert_eq!((ran.stdout, &*ran.stderr), (expected_output(block), ""));
            }
            "text input" => assert!(cimple("show parse -", block).stdout.ends_with("accept\n")),
            "text error" | "text conflict" => {
                let ran = cimple("grammar", "");
                for line in block.lines() {
                    assert!(ran.status == 2 && ran.stderr.contains(line.trim()), "{line}\n{ran:?}");
                }
            }
            _ if let Some(name) = kind.strip_prefix("lalrpop ") => {
                assert!(read(name).contains(block))
            }
            _ => continue,
        }
        checked += 1;
    }
    assert_eq!(checked, 15);
}

/// What a program's opening comment states after `heading`.
fn stated<'a>(program: &'a str, heading: &str) -> Option<&'a str> {
    program.split_once(heading)?.1.split('.').next()
}

#[test]
#[ignore = "builds the project again, and needs the simulators: use tests/run"]
fn the_guides_edits_work_with_cargo() {
    let project = Project::fresh();
    let guide = read("docs/experiments.md");
    let mut programs = Vec::new();
    // An edit that has no program after it is a mistake that the guide takes back.
    let mut waiting = Vec::new();
    for (kind, block) in fenced_blocks(&guide) {
        if kind == "diff" {
            waiting.extend(changes(block));
        } else if kind.starts_with("text ") {
            waiting.clear();
        } else if let Some(name) = kind.strip_prefix("rust ") {
            project.write(name, block);
        } else if kind == "cimple" {
            for (name, old, new) in waiting.drain(..) {
                project.edit(&name.replace("mine", "grammar/cimple"), &old, &new);
            }
            programs.push(block);
        }
    }
    project.build_cleanly();
    assert_eq!(programs.len(), 5);
    for program in programs {
        let error = stated(program, "Error: ");
        let status = if error.is_some() { 3 } else { 0 };
        for ran in project.run_everywhere(program) {
            assert_eq!(
                (ran.status, &ran.stdout),
                (status, &expected_output(program)),
                "{program}\n{ran:?}"
            );
            let is_reported = |error| ran.stderr.contains(error) && ran.stderr.contains('7');
            assert!(error.is_none_or(is_reported), "{ran:?}");
        }
    }

    // The build has the new rules in its automaton and in its messages.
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
    let folder = Folder::with(&[("tiny.lalrpop", &blocks_of("lalrpop tiny"))]);
    let program = blocks_of("tiny");
    let built_in =
        |command: &str, text: &str| project.cimple(&format!("{command} --lang tiny"), text);
    let loaded = |command: &str, text: &str| {
        folder.cimple_reading(&format!("{command} --grammar tiny.lalrpop"), text)
    };
    assert_eq!(built_in("run -", &program).stdout, "3\n2\n1\n6\n");
    assert_eq!(loaded("run -", &program), built_in("run -", &program));
    let misspelt = program.replace("until", "untl");
    assert!(loaded("check - --std 2099", &misspelt).stderr.contains("error[misspelt-keyword]"));

    // The unchanged compiler, with the grammar loaded, tests the one that has it built in.
    let command = format!("{:?} {{}} --emit int,c,asm --std 2099", project.binary());
    let ran = loaded(&format!("compare --with '{command}'"), "");
    assert!(ran.status == 0 && ran.stdout.starts_with("Your compiler reads Tiny"), "{ran:?}");
    assert!(ran.stdout.contains("ok      ok      ok      ok      ok      `repeat`"), "{ran:?}");
    assert!(!ran.stdout.contains("no valid program could be made"), "{ran:?}");
}
