//! What the simulator says of a program: its warnings, and the causes that it gives for a fault.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use cimple::{Console, Edition, MessageFormat, Output, Source, Target};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::simulator::spelt;
use crate::support::command::Folder;
use crate::support::runners::{FAULTS, REFUSED, on_ours, on_ours_for};
use crate::support::{build, fenced_blocks, read};

/// The line and the code of each message in the short format, as in `3 unset-value, 4 bad-jump`.
fn lines_and_codes(said: &str) -> String {
    let mut found = Vec::new();
    for message in said.lines() {
        let line = message.split(':').nth(1).unwrap();
        let code = message.split(['[', ']']).nth(1).unwrap();
        found.push(format!("{line} {code}"));
    }
    found.join(", ")
}

#[test]
fn each_run_prints_and_says_what_its_row_gives() {
    let mut count = 0;
    for row in read("tests/assembly/runs.txt").lines().filter(|line| line.contains(" ; ")) {
        let fields: Vec<&str> = row.split(';').map(str::trim).collect();
        let [targets, printed, messages, text] = fields[..] else { panic!("{row}") };
        let text = text.replace("PRINT", "li $v0, 1 | syscall").replace(" | ", "\n");
        for (letter, target) in [('M', Target::Mips), ('R', Target::RiscV)] {
            if !targets.contains(letter) {
                continue;
            }
            let run = on_ours_for(&spelt(&text, target), Some(target), "7\nhello\n", 1000);
            let said = run.warnings + &run.ran.stderr;
            let seen = (run.ran.stdout.as_str(), lines_and_codes(&said));
            assert_eq!(seen, (printed, messages.to_owned()), "{target}: {row}\n{said}");
            count += 1;
        }
    }
    assert!(count > 100);
}

/// Fills the registers and the top of the stack with values other than the usual zeros.
const GARBAGE: &str = "li t0, 0x10010100\naddi t1, sp, -2044\n\
    fill: sw t0, (t1)\naddi t1, t1, 4\nble t1, sp, fill\n\
    mv t1, t0\nmv t2, t0\nmv a0, t0\nmv fp, t0\n";
const INSTRUCTIONS_IN_GARBAGE: usize = 10;

/// A program that loses one instruction may come to depend on what was in memory before it ran.
/// Whenever it does, there must be a warning.
#[test]
fn a_run_that_garbage_would_change_gets_a_warning() {
    let mut rng = Rng::with_seed(4);
    let mut changed = 0;
    for seed in 0..60 {
        let sample = cimple::generate(Edition::Cimple2022, seed);
        let language = Edition::Cimple2022.language();
        let assembly = build(&sample.text, language, Output::Assembly(Target::RiscV), false).0;
        let lines: Vec<&str> = assembly.lines().collect();
        let stores: Vec<usize> =
            (0..lines.len()).filter(|&i| lines[i].starts_with("\tsw ")).collect();
        for _ in 0..10 {
            let mut damaged = lines.clone();
            damaged.remove(*rng.choice(&stores).unwrap());
            let text = damaged.join("\n");
            let run = |text: &str| on_ours_for(text, Some(Target::RiscV), &sample.input, 20_000);
            // The code must be at the same addresses, since a return address may get printed.
            let plain = run(&("nop\n".repeat(INSTRUCTIONS_IN_GARBAGE) + &text));
            let with_garbage = run(&format!("{GARBAGE}{text}"));
            let both_end = plain.ran.status != FAULTS && with_garbage.ran.status != FAULTS;
            if both_end && plain.ran.stdout != with_garbage.ran.stdout {
                assert!(plain.warnings.contains("[unset-"), "seed {seed}\n{text}");
                changed += 1;
            }
        }
    }
    assert!(changed >= 20, "{changed}");
}

#[test]
fn a_warning_comes_even_if_the_run_never_ends() {
    let folder = Folder::with(&[("p.asm", "jal f\nf: jal g\nret\ng: ret")]);
    let mut child = Command::new(env!("CARGO_BIN_EXE_cimple"))
        .arg("run")
        .arg(folder.path("p.asm"))
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut first = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut first).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(first.starts_with("warning[wrong-return]"), "{first}");
}

#[test]
fn a_run_gives_at_most_fifty_warnings() {
    let said = on_ours(&"sw zero, -4(s0)\n".repeat(80), None, "").warnings;
    assert_eq!(said.lines().count(), 50);
    assert!(said.ends_with("a run gives no more than 50 warnings\n"), "{said}");
}

#[test]
fn more_calls_than_are_remembered_are_counted_and_bring_no_false_warning() {
    let text = "jal f\nj end\nf: mv s1, ra\nli t0, 2200000\nagain: addi t0, t0, -1\n\
        beqz t0, done\njal again\ndone: mv ra, s1\nret\nend: lw t0, (zero)";
    let run = on_ours(text, None, "");
    assert_eq!(run.warnings, "");
    assert!(run.ran.stderr.contains("2200000 open calls"), "{run:?}");
}

#[test]
fn the_chain_of_calls_is_in_every_format_and_stays_text() {
    let text = "jal f\nf: li t0, 8\nsw t0, (t0)";
    let folder = Folder::with(&[("p.asm", text), ("escape.asm", "li t0, '\x1B'\nsw t0, (t0)")]);
    let said = |format: &str| folder.cimple(&format!("run p.asm --message-format {format}")).stderr;
    assert!(said("human").contains("1 │ jal f "));
    assert!(said("short").contains("set on line 2") && said("short").contains("line 1 calls `f`"));
    let message: Value = serde_json::from_str(&said("json")).unwrap();
    let call =
        json!({ "line": 1, "column": 1, "end_line": 1, "end_column": 6, "label": "calls `f`" });
    assert_eq!(message["notes"][0]["places"], json!([call]));

    let said = folder.cimple("run escape.asm").stderr;
    assert!(said.contains("the last instructions") && !said.contains('\x1B'), "{said}");
}

#[test]
fn the_manuals_example_of_a_fault_is_true() {
    let manual = read("docs/running.md");
    let [("asm", text), ("console", console)] = fenced_blocks(&manual)[..] else {
        panic!("{manual}")
    };
    let said = Folder::with(&[("p.asm", text)]).cimple("run p.asm").stderr;
    assert_eq!(format!("$ cimple run p.asm\n{}", said.trim_end()), console.trim_end());
}

#[test]
fn a_byte_order_mark_and_utf16_get_a_warning() {
    let utf16: Vec<u8> = "li $a0, 7".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (bytes, reason) in [("\u{FEFF}li $a0, 7".into(), "byte-order mark"), (utf16, "UTF-16")] {
        let source = Source::decode("p.asm", bytes).unwrap();
        let (executable, said) = cimple::assemble(&source, None);
        let said = said.render(&source, MessageFormat::Short);
        assert!(executable.is_some() && said.contains(reason), "{said}");
    }
}

#[test]
fn a_read_does_not_wait_for_a_line_that_is_not_yet_typed() {
    let text = "li a7, 63\nli a0, 0\nmv a1, gp\nli a2, 20\necall\nli a7, 1\necall";
    let source = Source::decode("p.asm", text).unwrap();
    // A chain gives its two parts one at a time, as a terminal gives lines.
    let mut input = std::io::Read::chain(&b"ab\n"[..], &b"cd\n"[..]);
    let mut output = Vec::new();
    let executable = cimple::assemble(&source, None).0.unwrap();
    executable.run_on(&mut Console::new(&mut input, &mut output, &mut Vec::new())).unwrap();
    assert_eq!(output, b"3");
}

#[test]
fn endless_data_and_endless_errors_are_refused_early() {
    for data in [".byte a:4000000", ".word 1:1000000", ".space 4000000"] {
        let text = format!(".data 0x10010000\n{data}\n").repeat(100) + "a:";
        let ran = on_ours(&text, None, "").ran;
        let first_line: u32 = ran.stderr.split(':').nth(1).unwrap().parse().unwrap();
        assert!(ran.status == REFUSED && first_line <= 6, "{ran:?}");
    }
    let said = on_ours(&format!("j end\n{}end:", "oops $t0\n".repeat(5000)), None, "").ran.stderr;
    assert!(said.ends_with("950 more errors not shown\n") && !said.contains("`end`"), "{said}");
}
