//! Commands, files and exit statuses.

use std::process::Stdio;

use crate::support::command::{Folder, run};

const GOOD: &str = "program p { declare x; input(x); print(x) }.";
const BAD: &str = "program p { x = 1 }.";

#[test]
fn outputs_go_beside_the_source() {
    let folder = Folder::with(&[("η άσκηση 1.ci", GOOD)]);
    assert_eq!(folder.cimple("'η άσκηση 1.ci'").status, 0);
    assert_eq!(folder.names(), ["η άσκηση 1.asm", "η άσκηση 1.ci"]);
    assert_eq!(
        folder.cimple("--target riscv 'η άσκηση 1.ci' --emit int,sym,asm --gen-c").status,
        0
    );
    for kind in ["asm", "int", "sym", "c"] {
        assert_eq!(
            folder.read(&format!("η άσκηση 1.{kind}")),
            folder.cimple(&format!("show {kind} 'η άσκηση 1.ci' --target riscv")).stdout
        );
    }
}

#[test]
fn an_outputs_extension_chooses_its_kind_unless_emit_does() {
    let folder = Folder::with(&[("p.ci", GOOD)]);
    for (name, flags, kind) in [("a.c", "", "c"), ("a.s", "", "asm"), ("b.c", "--emit int", "int")]
    {
        assert_eq!(folder.cimple(&format!("p.ci -o {name} {flags}")).status, 0);
        assert_eq!(folder.read(name), folder.cimple(&format!("show {kind} p.ci")).stdout);
    }
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let folder = Folder::with(&[("p.ci", GOOD)]);
    let assembly = folder.cimple("show asm p.ci").stdout;
    assert_eq!(folder.cimple("build p.ci -o -").stdout, assembly);
    assert_eq!(folder.cimple("-o - p.ci").stdout, assembly);
    assert_eq!(folder.cimple_reading("-", GOOD).stdout, assembly);
    assert_eq!(
        folder.cimple_reading("run - --lang strange", "program p { print(2) }").stdout,
        "2\n"
    );
    assert_eq!(folder.names(), ["p.ci"]);
}

#[test]
fn each_outcome_has_its_status_and_a_message() {
    let folder = Folder::with(&[
        ("good.ci", GOOD),
        ("bad.ci", BAD),
        ("names.ci", "program p { x := 1 }."),
        ("folder/x", ""),
        ("binary.ci", "\x7FELF\0\0\0\0"),
    ]);
    let rows = [
        ("check good.ci", 0, ""),
        ("check names.ci --syntax-only", 0, ""),
        ("check good.ci names.ci bad.ci", 1, "bad.ci"),
        ("check missing.ci bad.ci", 2, "bad.ci"),
        ("build bad.ci", 1, "error[wrong-equals]"),
        ("check good.ci --std 2021", 1, "--std 2022"),
        ("check good.ci --lang strange", 1, "--lang cimple"),
        ("check good.ci --std 2015", 2, "edition of Strange"),
        ("missing.ci", 2, "cannot read missing.ci: there is no such file"),
        ("run folder", 2, "is a folder"),
        ("run binary.ci", 2, "binary file"),
        ("good.ci -o nowhere/p.asm", 2, "its folder does not exist"),
        ("good.ci -o folder", 2, "is a folder"),
        ("good.ci --emit asm,int -o p", 2, "several outputs"),
        ("good.ci --target z80", 2, "riscv"),
        ("good.ci --target c", 2, "--emit c"),
        ("chek good.ci", 2, "'check'"),
        ("", 2, "Usage"),
        ("run good.ci", 3, "error[bad-input]"),
    ];
    for (arguments, status, message) in rows {
        let ran = folder.cimple(arguments);
        assert!(
            ran.status == status
                && ran.stderr.contains(message)
                && ran.stderr.is_empty() == message.is_empty(),
            "{arguments}: {ran:?}"
        );
    }
}

#[test]
fn a_failed_build_leaves_earlier_outputs_alone() {
    let folder = Folder::with(&[("p.ci", BAD), ("p.asm", "earlier"), ("p.sym/in the way", "")]);
    assert_eq!(folder.cimple("p.ci").status, 1);
    folder.write("p.ci", GOOD);
    assert_eq!(folder.cimple("p.ci --emit asm,sym").status, 2);
    assert_eq!(folder.read("p.asm"), "earlier");
    assert_eq!(folder.names(), ["p.asm", "p.ci", "p.sym"]);
}

#[test]
fn the_source_is_never_overwritten() {
    let folder = Folder::with(&[("p.ci", GOOD), ("q.asm", GOOD)]);
    let mut commands = vec!["p.ci -o p.ci", "p.ci -o ./p.ci", "show int p.ci -o p.ci", "q.asm"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("p.ci", folder.path("p.asm")).unwrap();
        commands.push("p.ci");
    }
    for arguments in commands {
        let ran = folder.cimple(arguments);
        assert!(
            ran.status == 2 && ran.stderr.contains("it is the source file"),
            "{arguments}: {ran:?}"
        );
    }
    assert_eq!([folder.read("p.ci"), folder.read("q.asm")], [GOOD, GOOD]);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with(&[("p.ci", "program p { while (1 = 1) { print(1) } }.")]);
    for arguments in
        ["run p.ci", "show asm p.ci", "show parse p.ci", "grammar --states", "completions bash"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output =
            folder.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{arguments}");
    }
}

#[test]
fn colour_is_for_terminals_unless_asked_for() {
    let folder = Folder::with(&[("p.ci", BAD)]);
    assert!(!folder.cimple("check p.ci").stderr.contains('\x1B'));
    assert!(
        run(folder.command("check p.ci --color always").env("NO_COLOR", "1"), "")
            .stderr
            .contains('\x1B')
    );
    assert!(
        !folder.cimple("check p.ci --color always --message-format short").stderr.contains('\x1B')
    );
}

#[test]
#[ignore = "needs `script`, for a terminal: use tests/run"]
fn no_color_turns_colour_off_at_a_terminal() {
    let folder = Folder::with(&[("p.ci", BAD)]);
    for (no_color, is_colored) in [("", true), ("1", false)] {
        let mut command = std::process::Command::new("script");
        command.args(["-qec", "\"$CIMPLE\" check p.ci", "/dev/null"]).current_dir(folder.root());
        let ran =
            run(command.env("CIMPLE", env!("CARGO_BIN_EXE_cimple")).env("NO_COLOR", no_color), "");
        assert!(
            ran.stdout.contains("wrong-equals") && ran.stdout.contains('\x1B') == is_colored,
            "{ran:?}"
        );
    }
}

#[test]
fn every_command_has_examples_and_completions() {
    let folder = Folder::with(&[]);
    let completions = folder.cimple("completions zsh").stdout;
    for command in ["build", "run", "check", "show", "grammar", "compare", "completions"] {
        assert!(
            folder.cimple(&format!("{command} --help")).stdout.contains("Examples:"),
            "{command}"
        );
        assert!(completions.contains(&format!("({command})")), "{command}");
    }
}
