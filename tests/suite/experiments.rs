//! Makes the edits of `docs/experiments.md` in a copy of the project, and builds it.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::command::{Ran, run};
use crate::support::runners::{run_c, run_mips_and_riscv};
use crate::support::{fenced_blocks, in_project, read};

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        fs::write(to, fs::read(from).unwrap()).unwrap();
        return;
    }
    fs::create_dir_all(to).unwrap();
    fs::read_dir(from)
        .unwrap()
        .map(Result::unwrap)
        .for_each(|entry| copy(&entry.path(), &to.join(entry.file_name())));
}

/// A diff is `--- FILE`, and lines that start with a space, `-` or `+`. A line of `@@` starts another place.
fn apply(diff: &str, project: &Path) {
    for change in diff.split("--- ").skip(1) {
        let (name, hunks) = change.split_once('\n').unwrap();
        let mut text = fs::read_to_string(project.join(name)).unwrap();
        for hunk in hunks.split("@@\n") {
            let side = |other: char| {
                hunk.lines()
                    .filter(|line| !line.starts_with(other))
                    .map(|line| format!("{}\n", &line[1..]))
                    .collect::<String>()
            };
            assert_eq!(
                text.matches(&side('+')).count(),
                1,
                "{name} must have this just once:\n{}",
                side('+')
            );
            text = text.replace(&side('+'), &side('-'));
        }
        fs::write(project.join(name), text).unwrap();
    }
}

fn build(project: &Path) -> Ran {
    run(
        Command::new(env!("CARGO"))
            .args(["build", "--locked", "--quiet", "--color=never", "--target-dir", "target"])
            .current_dir(project),
        "",
    )
}

#[test]
#[ignore = "builds the project again, and needs the simulators: use tests/run"]
fn the_guides_edits_do_what_it_says() {
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join("experiments");
    fs::create_dir_all(&project).unwrap();
    for name in ["Cargo.toml", "Cargo.lock", "build.rs", "grammar", "src"] {
        copy(&in_project(name), &project.join(name));
    }
    let cimple = |arguments: &str, text: &str| {
        run(Command::new(project.join("target/debug/cimple")).args(arguments.split(' ')), text)
    };

    let (guide, mut programs, mut conflicts) = (read("docs/experiments.md"), 0, 0);
    for (kind, block) in fenced_blocks(&guide) {
        match kind {
            "diff" => apply(block, &project),
            "cimple" => {
                let built = build(&project);
                assert_eq!((built.status, built.stderr.as_str()), (0, ""));
                let stated = block.split_once("Output:").unwrap().1.split('.').next().unwrap();
                let expected: String =
                    stated.split_whitespace().map(|number| format!("{number}\n")).collect();
                for optimize in ["", " -O"] {
                    let show =
                        |what: &str| cimple(&format!("show {what} -{optimize}"), block).stdout;
                    let mut runs = vec![cimple(&format!("run -{optimize}"), block)];
                    runs.extend(run_c(&show("c"), &[""]));
                    runs.extend(run_mips_and_riscv(&show("asm"), &show("asm --target riscv")));
                    runs.iter().for_each(|ran| {
                        assert_eq!((ran.status, &ran.stdout), (0, &expected), "{block}\n{ran:?}")
                    });
                }
                programs += 1;
            }
            "text conflict" => {
                let said = build(&project).stderr;
                let said: Vec<&str> = said
                    .lines()
                    .map(|line| line.trim_start_matches("error: cimple@0.1.0:").trim())
                    .collect();
                let quoted: Vec<&str> = block.lines().map(str::trim).collect();
                assert_eq!(said[..2], quoted[..2], "the real conflict comes first");
                assert!(quoted.iter().all(|line| said.contains(line)), "{}", said.join("\n"));
                conflicts += 1;
            }
            _ => {}
        }
    }
    assert_eq!((programs, conflicts), (3, 1));
    // The last build that worked has the new rules in its automaton and in its messages.
    assert!(cimple("grammar", "").stdout.contains("\"repeat\" Sequence \"until\""));
    assert!(cimple("check -", "program p { repeat print(1) ) }.").stderr.contains("`until`"));
}
