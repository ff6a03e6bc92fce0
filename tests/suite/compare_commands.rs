//! `cimple compare` on real processes: how the file is passed, what is kept, and what is stopped.
#![cfg(unix)]

use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;

use crate::support::command::{Folder, Ran};

const CIMPLE: &str = env!("CARGO_BIN_EXE_cimple");

/// A folder whose `mine.sh` has this script, in which `cimple` is ours.
fn student(script: &str) -> Folder {
    Folder::with(&[("mine.sh", &format!("cimple() {{ '{CIMPLE}' \"$@\"; }}\n{script}\n"))])
}

/// With time enough that a busy machine changes no result.
fn compare(folder: &Folder, arguments: &str) -> (Ran, Value) {
    let flags = "--budget 3000 --timeout 60 --report report.json";
    let ran = folder.cimple(&format!("compare --with 'sh mine.sh {{}}' {flags} {arguments}"));
    let report = serde_json::from_str(&folder.read("report.json")).unwrap();
    (ran, report)
}

#[test]
#[ignore = "needs a C compiler: use tests/run"]
fn our_own_compiler_is_clean_in_every_phase() {
    for (flags, options) in [
        ("--target riscv", ""),
        ("--lang strange", "--seed 1"),
        ("--std 2026", ""),
        ("--std 2025 --target riscv", ""),
    ] {
        let (ran, report) =
            compare(&student(&format!("cimple $1 --emit int,c,asm {flags}")), options);
        assert!(ran.status == 0 && report["conclusive"] == true, "{}", ran.stdout);
        for phase in ["syntax", "names", "quads", "c", "asm"] {
            assert!(report["phases"][phase]["tried"].as_u64().unwrap() > 20, "{}", ran.stdout);
        }
    }
}

#[test]
#[ignore = "needs a C compiler: use tests/run"]
fn wrong_c_is_found_though_it_prints_labels() {
    let edits = r#"s/printf("%d/printf("T_10 = %d/; s/ <= / < /; s/ != / <> /"#;
    let script =
        format!("cimple $1 --emit c --std 2021 && sed -i '/goto\\|printf/{{ {edits} }}' test.c");
    let (ran, report) = compare(&student(&script), "--phases c");
    let titles: Vec<&Value> =
        report["findings"].as_array().unwrap().iter().map(|found| &found["title"]).collect();
    assert_eq!(titles, ["the comparison `<>`", "the comparison `<=`"], "{}", ran.stdout);
}

#[test]
#[ignore = "needs a C compiler: use tests/run"]
fn a_number_that_c_prints_as_text_counts() {
    let edit = r#"s/printf("%d\\n", \([0-9]*\))/printf("%s", "\1 ")/"#;
    let script = format!("cimple $1 --emit c --std 2021 && sed -i '{edit}' test.c");
    let (ran, _) = compare(&student(&script), "--phases c");
    assert!(ran.status == 0 && ran.stdout.contains("ok      `print` of a constant"), "{ran:?}");
}

#[test]
fn the_table_of_features_does_not_depend_on_the_budget() {
    let folder = student("sed -i 's/<=/</' $1; cimple $1 --emit int --std 2021");
    let tables = ["0.001", "3000"].map(|budget| {
        let flags = format!("--phases quads,names --timeout 60 --budget {budget} --report -");
        let ran = folder.cimple(&format!("compare --with 'sh mine.sh' {flags}"));
        serde_json::from_str::<Value>(&ran.stdout).unwrap()["features"].take()
    });
    assert_eq!(tables[0], tables[1]);
    assert!(tables[0].as_array().unwrap().iter().any(|cell| cell["result"] == "failed"));
}

#[test]
fn without_a_c_compiler_that_phase_is_skipped() {
    let folder = student("cimple $1 --emit c,int --std 2021");
    let mut command =
        folder.command("compare --with '/bin/sh mine.sh' --phases c,names --budget 3000");
    let ran = crate::support::command::run(command.env("PATH", ""), "");
    assert!(ran.status == 0 && ran.stdout.contains("no C compiler was found"), "{ran:?}");
}

#[test]
fn the_way_it_takes_the_file_is_found() {
    let missing = r#"{ echo "No such file or directory: '$file'"; exit 1; }"#;
    let rows = [
        ("case $1 in /*) cimple check $1;; *) exit 1;; esac".to_owned(), "", "absolute path"),
        ("read file; cimple check $file".to_owned(), "", "reads `FILE` from standard input"),
        (
            "read word file; [ $word = cimple ] && cimple check $file".to_owned(),
            "",
            "`cimple FILE`",
        ),
        (
            "read word file; [ $word = go ] && cimple check $file".to_owned(),
            "--stdin 'go {}'",
            "`go FILE`",
        ),
        ("cimple check $1.ci".to_owned(), "", "without its extension"),
        (format!("file=in.ci; [ -f $file ] || {missing}; cimple check $file"), "", "opens in.ci"),
        ("cimple check a.ci b.ci".to_owned(), "--file-name a.ci,b.ci", "opens a.ci, b.ci"),
        (
            format!("file=out/p.int; [ -d out ] || {missing}; cimple $1 -o $file"),
            "",
            "writes out/p.int",
        ),
    ];
    for (script, flags, learnt) in rows {
        let (ran, _) = compare(&student(&script), &format!("--phases names --lang cimple {flags}"));
        assert!(ran.status == 0 && ran.stdout.contains(learnt), "{script}\n{ran:?}");
    }
    let (ran, _) = compare(&student("cimple check a.ci 2> /dev/null"), "");
    assert!(ran.status == 2 && ran.stdout.contains("--file-name"), "{ran:?}");
}

#[test]
fn kept_findings_are_found_again_until_they_are_mended() {
    let sound = "cimple $1 --emit int --std 2022";
    let folder = student(&format!("{sound} && sed 's/: >= /: > /' test.int > t && mv t test.int"));
    let (ran, first) = compare(&folder, "--phases quads --keep bugs");
    assert_eq!(ran.status, 1, "{ran:?}");
    let stem = "bugs/01-quads-the-comparison";
    assert_eq!(first["findings"][0]["program"], folder.read(&format!("{stem}.ci")));
    assert_eq!(
        [folder.read(&format!("{stem}.in")), folder.read(&format!("{stem}.out"))],
        ["2\n", "1\n"]
    );

    let (ran, again) = compare(&folder, "bugs");
    assert!(ran.status == 1 && again["findings"][0]["kind"] == "wrong-result", "{ran:?}");
    folder.write(&format!("{stem}.ci"), "program edited { }.");
    compare(&folder, "--phases quads --keep bugs");
    assert_eq!(folder.read(&format!("{stem}.ci")), "program edited { }.");

    folder.write("mine.sh", student(sound).read("mine.sh"));
    assert_eq!(compare(&folder, "bugs").0.status, 0);
}

#[test]
fn a_signal_is_named_and_a_flood_is_stopped() {
    let script = "grep -q '\\*' $1 && kill -SEGV $$\ngrep -q / $1 && yes\ngrep -q '<' $1 && yes > big\ncimple check $1";
    let folder = student(script);
    folder.write("a.ci", "program p { print(2 * 3) }.");
    folder.write("b.ci", "program p { print(2 / 3) }.");
    folder.write("c.ci", "program p { if (2 < 3) { } }.");
    let (ran, report) = compare(&folder, "a.ci b.ci c.ci");
    let kinds: Vec<&Value> =
        report["findings"].as_array().unwrap().iter().map(|found| &found["kind"]).collect();
    assert!(kinds == ["crashes", "hangs", "hangs"] && ran.stdout.contains("SIGSEGV"), "{ran:?}");
}

#[test]
fn a_request_to_stop_ends_it_with_its_children() {
    use rustix::process::{Pid, Signal, kill_process};
    for signal in [Signal::INT, Signal::TERM] {
        let folder = Folder::with(&[]);
        let started = folder.path("started");
        folder.write("mine.sh", format!("sleep 1000 &\ntouch '{}'\nwait", started.display()));
        // Every descendant holds this pipe, so it closes only when the last of them has ended.
        let (mut reader, writer) = std::io::pipe().unwrap();
        let mut command = std::process::Command::new("sh");
        command.args([
            "-c",
            "exec \"$0\" compare --with 'sh mine.sh' --timeout 1000 --budget 9000 3>&1",
            CIMPLE,
        ]);
        let mut child = command
            .current_dir(folder.root())
            .stdout(writer)
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        drop(command);
        while !started.exists() {
            std::thread::sleep(Duration::from_millis(10));
        }
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(2));

        let (sender, closed) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            sender.send(std::io::copy(&mut reader, &mut std::io::sink()).is_ok())
        });
        // The time only keeps a failure from hanging.
        assert_eq!(closed.recv_timeout(Duration::from_secs(120)), Ok(true));
    }
}

#[test]
fn under_nohup_it_survives_a_hang_up() {
    // Our script's parent is `cimple compare`.
    let folder = student("kill -HUP $PPID\ncimple check $1");
    folder.write("a.ci", "program p { print(1) }.");
    let mut command = std::process::Command::new("nohup");
    command.args([CIMPLE, "compare", "--with", "sh mine.sh", "a.ci", "--budget", "3000"]);
    let ran = crate::support::command::run(command.current_dir(folder.root()), "");
    assert_eq!(ran.status, 0, "{ran:?}");
}

#[test]
fn a_hang_is_judged_by_the_cpu_time_of_the_command_and_its_children() {
    let script =
        "grep -q 111 $1 && sleep 2\ngrep -q 222 $1 && (while :; do :; done)\ncimple check $1";
    let folder = student(script);
    folder.write("waits.ci", "program p { print(111) }.");
    folder.write("spins.ci", "program p { print(222) }.");
    let flags = "--with 'sh mine.sh' --timeout 1 --budget 3000";
    let ran = folder.cimple(&format!("compare {flags} waits.ci"));
    assert_eq!(ran.status, 0, "{ran:?}");
    let ran = folder.cimple(&format!("compare {flags} spins.ci --report -"));
    assert!(ran.status == 1 && ran.stdout.contains("\"hangs\""), "{ran:?}");
}
