//! Our simulator, held to MARS and RARS.

use cimple::Target;
use fastrand::Rng;

use crate::support::read;
use crate::support::runners::{
    FAULTS, REFUSED, Simulated, forms_of, on_ours, on_ours_for, on_theirs,
};

#[rustfmt::skip]
const EDGES: [i32; 30] = [
    0, 1, -1, 2, 4, 7, 31, 32, -100, 255, 2047, 2048, -2048, -2049, 32767, 32768, -32768, -32769,
    65535, 65536, 0x7FFFF, 0xFFFFF, 0x100000, -0x80000, -0x80001, 0x12345678, -0x12345678,
    i32::MAX, i32::MIN, i32::MIN + 1,
];

/// The address of `cell`.
const CELL: i32 = 0x1001_0000;

/// Text for MIPS, in the spelling of the target.
pub fn spelt(text: &str, target: Target) -> String {
    if target == Target::Mips {
        return text.to_owned();
    }
    text.replace("$v0", "a7").replace('$', "").replace("syscall", "ecall").replace("move ", "mv ")
}

/// One instruction in a form that the simulator lists, with other operands. Its registers are set
/// before it, and shown after it.
fn trial(form: &str, number: usize, target: Target, rng: &mut Rng) -> String {
    let (mnemonic, operands) = form.split_once(' ').unwrap_or((form, ""));
    let takes_address = ["jr", "jalr", "ret"].contains(&mnemonic);
    let is_unaligned = ["lwl", "lwr", "swl", "swr", "ulw", "usw"].contains(&mnemonic);
    let goes_to_label = mnemonic.starts_with(['b', 'j']) || ["call", "tail"].contains(&mnemonic);
    let label = if goes_to_label { format!("after{number}") } else { "cell".to_owned() };

    let mut offset = if operands.contains("label") { CELL } else { 0 };
    let mut written = String::new();
    for piece in operands.split_inclusive([',', '(', ')', '+']) {
        let word = piece.trim_end_matches([',', '(', ')', '+']);
        let is_register = matches!(word.trim().trim_start_matches('$'), "t0" | "t1" | "t2" | "t3");
        written += &match word.trim() {
            _ if is_register && piece.ends_with(')') => "$s0".to_owned(),
            _ if is_register => {
                ["$t0", "$t1", "$t2", "$t0", "$t1", "$zero"][rng.usize(..6)].to_owned()
            }
            "label" | "target" | "offset" => label.clone(),
            digits if let Ok(own) = digits.parse() => {
                let value = match rng.u32(..8) {
                    _ if takes_address => rng.i32(-1..2) * 4,
                    // MARS takes the wrong bytes at an address with its top bit set.
                    _ if is_unaligned && !operands.contains('(') => {
                        rng.choice(EDGES).unwrap() & !(3 << 30)
                    }
                    0 | 1 => own,
                    2 => CELL + rng.i32(0..8),
                    _ => rng.choice(EDGES).unwrap(),
                };
                offset = offset.wrapping_add(value);
                value.to_string()
            }
            other => other.to_owned(),
        };
        written += &piece[word.len()..];
    }

    let mut text = String::new();
    for register in ["$t0", "$t1", "$t2", "$ra"] {
        text += &match takes_address {
            true => format!("la {register}, after{number}\n"),
            false => format!("li {register}, {}\n", rng.choice(EDGES).unwrap()),
        };
    }
    let address = CELL + rng.choice([0, 0, 0, 4, 4, 1, 2, 3]).unwrap();
    text += &format!("li $s0, {}\n", address.wrapping_sub(offset));
    if takes_address {
        text += &format!("la $s0, after{number}\n");
    }
    text += &format!(
        "{mnemonic} {written}\naddi $t3, $t3, 1\nafter{number}: nop\nmove $s1, $ra\njal show\n"
    );
    spelt(&text, target)
}

fn program(trials: &str, target: Target) -> String {
    let mut shown: Vec<String> =
        ["$t0", "$t1", "$t2", "$t3", "$s1"].map(|register| format!("move $a0, {register}")).into();
    if target == Target::Mips {
        shown.extend(["move $a0, $at", "mfhi $a0", "mflo $a0"].map(String::from));
    }
    shown.extend([0, 4, 8].map(|offset| format!("la $a0, cell\nlw $a0, {offset}($a0)")));
    let show: String = shown
        .iter()
        .map(|load| format!("{load}\nli $v0, 1\nsyscall\nli $a0, 32\nli $v0, 11\nsyscall\n"))
        .collect();
    let data = ".data\ncell: .word 0x8899aabb, 0x11f27344, -2\n.text\n";
    let end = format!("li $v0, 10\nsyscall\nshow: {show}li $a0, 10\nsyscall\njr $ra\n");
    format!("{data}{trials}{}", spelt(&end, target))
}

fn assert_alike(target: Target, programs: &[String], input: &str) {
    let jobs: Vec<(String, &str)> = programs.iter().map(|text| (text.clone(), input)).collect();
    let mut differences = String::new();
    for (text, theirs) in programs.iter().zip(on_theirs(target, &jobs)) {
        let ours = on_ours(text, Some(target), input);
        let essence = |run: &Simulated| (run.ran.status, run.ran.stdout.clone(), run.executed);
        let has_port_crashed = theirs.ran.stderr.starts_with("Cannot read properties");
        if essence(&ours) != essence(&theirs) && !(has_port_crashed && ours.ran.status < 0) {
            let text = text.split("\nshow:").next().unwrap();
            let lines = ours.ran.stdout.lines().zip(theirs.ran.stdout.lines());
            let alike = lines.take_while(|(ours, theirs)| ours == theirs).count();
            let trial = text.split("jal show").nth(alike).unwrap_or(text);
            let summary = |run: &Simulated| {
                let line = run.ran.stdout.lines().nth(alike);
                format!("{} {} {line:?} {}", run.ran.status, run.executed, run.ran.stderr)
            };
            differences +=
                &format!("{trial}\nours: {}\ntheirs: {}\n\n", summary(&ours), summary(&theirs));
        }
    }
    assert!(differences.is_empty(), "{differences}");
}

fn check_every_instruction(target: Target) {
    let rounds = std::env::var("CIMPLE_ROUNDS").map_or(10, |rounds| rounds.parse().unwrap());
    let mut rng = Rng::with_seed(1);
    let mut sound = Vec::new();
    let mut programs = Vec::new();
    for form in forms_of(target) {
        // The ports fail on these, and MARS and RARS do not.
        let is_lw_with_lo = form.starts_with("lw ") && form.contains("%lo");
        if form.starts_with("ld ") || form.starts_with("sd ") || is_lw_with_lo {
            continue;
        }
        // The status of each kind of failure that has been kept for this form.
        let mut failures = Vec::new();
        for _ in 0..rounds {
            let trial = trial(&form, sound.len(), target, &mut rng);
            let alone = program(&trial, target);
            let ran = on_ours(&alone, Some(target), "").ran;
            if ran.stderr.contains("error[not-supported]") {
                assert!(is_beyond_integers(&form), "{form}");
            } else if ran.status == 0 && ran.stdout.lines().count() == 1 {
                sound.push(trial);
            } else if !failures.contains(&ran.status) || rounds > 10 {
                failures.push(ran.status);
                programs.push(alone);
            }
        }
    }
    assert!(sound.len() > 80 * rounds && programs.len() > 40);
    rng.shuffle(&mut sound);
    programs.extend(sound.chunks(30).map(|trials| program(&trials.concat(), target)));
    assert_alike(target, &programs, "");
}

fn is_beyond_integers(form: &str) -> bool {
    let starts = ["f", "csr", "rd", "uret", "wfi", "bc1", "movf", "movt", "mfc", "mtc", "eret"];
    form.contains("$f") || starts.iter().any(|start| form.starts_with(start))
}

#[test]
#[ignore = "needs MARS: use tests/run"]
fn every_mips_instruction_behaves_as_in_mars() {
    check_every_instruction(Target::Mips);
}

#[test]
#[ignore = "needs RARS: use tests/run"]
fn every_riscv_instruction_behaves_as_in_rars() {
    check_every_instruction(Target::RiscV);
}

/// The programs of `tests/assembly/cases.txt`, each with the status that the file gives it.
fn cases(target: Target) -> Vec<(String, i32)> {
    let mut cases = Vec::new();
    for line in read("tests/assembly/cases.txt").lines().filter(|line| line.contains(" : ")) {
        let (verdicts, text) = line.split_once(" : ").unwrap();
        let status = match verdicts.as_bytes()[usize::from(target == Target::RiscV)] {
            b'+' => 0,
            b'R' => REFUSED,
            b'F' => FAULTS,
            _ => continue,
        };
        let text = text.replace(" | ", "\n") + "\nmove $a0, $t1\nli $v0, 1\nsyscall\n";
        cases.push((spelt(&text, target).replace('£', "$"), status));
    }
    cases
}

const INPUT: &str = "7\nhello\n";

#[test]
fn each_case_runs_or_is_refused_or_faults() {
    for target in [Target::Mips, Target::RiscV] {
        for (text, status) in cases(target) {
            let ran = on_ours(&text, Some(target), INPUT).ran;
            assert_eq!(ran.status, status, "{target}\n{text}\n{}", ran.stderr);
        }
    }
}

#[test]
#[ignore = "needs MARS and RARS: use tests/run"]
fn each_case_behaves_as_in_mars_and_rars() {
    for target in [Target::Mips, Target::RiscV] {
        let programs: Vec<String> = cases(target).into_iter().map(|(text, _)| text).collect();
        assert_alike(target, &programs, INPUT);
    }
}

#[test]
fn a_pair_of_registers_is_loaded_and_stored() {
    let text = "li $t0, 4\nli $t1, 2\nsd $t0, -8($sp)\nld $a0, -8($sp)\nli $v0, 1\nsyscall\nmove $a0, $a1\nsyscall";
    assert_eq!(on_ours(text, None, "").ran.stdout, "42");
}

#[test]
fn no_damage_to_assembly_makes_the_simulator_panic() {
    let mut rng = Rng::with_seed(2);
    for target in [Target::Mips, Target::RiscV] {
        let mut all: String = cases(target).into_iter().map(|(text, _)| text).collect();
        for row in read("tests/assembly/runs.txt").lines() {
            if let Some((_, text)) = row.rsplit_once(" ; ") {
                all +=
                    &spelt(&(text.replace("PRINT", "syscall").replace(" | ", "\n") + "\n"), target);
            }
        }
        let pieces: Vec<&str> = all.split_inclusive([' ', '\n', '(', '"', '\\']).collect();
        for _ in 0..6000 {
            let start = rng.usize(..pieces.len() - 20);
            let mut chosen = pieces[start..start + 20].to_vec();
            chosen[rng.usize(..20)] = rng.choice(&pieces).unwrap();
            let ran = on_ours_for(&chosen.concat(), None, INPUT, 500).ran;
            assert!(ran.status >= 0 || ran.stderr.contains("error["), "{ran:?}");
        }
    }
}
