//! `cimple run` on other people's assembly and quads.

use cimple::{Console, Language, MessageFormat, Output};

use crate::programs::jobs_in;
use crate::support::command::{Folder, Ran};
use crate::support::runners::behaviour;
use crate::support::{build, read, source};

const COUNT: &str =
    "program p { declare x; input(x); while (x > 0) { print(6 / (x - 1)); x := x - 1 } }.";

#[test]
fn a_source_runs_alike_on_each_target_and_from_its_own_files() {
    let folder = Folder::with(&[("p.ci", COUNT)]);
    folder.cimple("p.ci --emit asm,int");
    folder.cimple("p.ci --target riscv -O -o r.S");
    for arguments in
        ["p.ci --target mips", "p.ci --target riscv -O", "p.asm", "r.S", "p.ci --quads p.int"]
    {
        let ran = folder.cimple_reading(&format!("run {arguments}"), "3\n");
        assert_eq!((ran.status, ran.stdout.as_str()), (3, "3\n6\n"), "{arguments}");
        assert!(ran.stderr.contains("division by zero"), "{arguments}: {ran:?}");
        let ran = folder.cimple_reading(&format!("run {arguments} --max-steps 2 --stats"), "3\n");
        assert!(
            ran.stderr.contains("[step-limit]") && ran.stderr.ends_with(" executed: 2\n"),
            "{ran:?}"
        );
    }
}

#[test]
fn each_outcome_has_its_status() {
    let folder = Folder::with(&[
        ("p.ci", COUNT),
        ("seven.asm", "li a0, 7\nli a7, 93\necall"),
        ("empty.asm", ""),
        ("wrong.asm", "move t0, t1\nadd t0, t0, t0"),
        ("float.asm", "oops\nadd.s $f0, $f1, $f2"),
        ("time.asm", "li $v0, 30\nsyscall"),
        ("read.asm", "li $v0, 5\nsyscall"),
        ("wrong.int", "1: begin_block p _ _\n2: mod x 2 x"),
        ("huge.asm", &" ".repeat((32 << 20) + 1)),
    ]);
    let rows = [
        ("seven.asm", 7, ""),
        ("empty.asm", 0, ""),
        ("seven.asm --target mips", 1, "write `$a0`"),
        ("wrong.asm", 1, "`move` is `mv` here"),
        ("float.asm", 2, "`add.s` is not supported"),
        ("time.asm", 2, "service 30 is not supported"),
        ("huge.asm", 2, "32 MiB"),
        ("read.asm", 3, "read `0 1`"),
        ("p.ci --target mips", 0, ""),
        ("seven.asm -O", 2, "need a source"),
        ("p.ci --quads wrong.int", 1, "wrong.int:2:4"),
        ("p.ci --quads missing.int", 2, "no such file"),
        ("p.ci --quads wrong.int -O", 2, "cannot be used with"),
    ];
    for (arguments, status, message) in rows {
        let ran = folder.cimple_reading(&format!("run {arguments}"), "0 1\n");
        assert!(ran.status == status && ran.stderr.contains(message), "{arguments}: {ran:?}");
        assert_eq!(ran.stderr.is_empty(), message.is_empty(), "{arguments}: {ran:?}");
    }
}

#[test]
fn a_trace_shows_each_step_and_what_it_set() {
    let folder = Folder::with(&[
        ("p.ci", "program p { declare x; x := 2 * 3; print(x) }."),
        ("p.asm", "li $a0, 100000 # large\nsw $a0, -4($sp)\nli $v0, 1\nsyscall"),
    ]);
    folder.cimple("p.ci --emit int");
    let runs = ["p.ci", "p.ci --quads p.int", "p.asm"]
        .map(|arguments| folder.cimple(&format!("run {arguments} --trace --stats")));
    assert_eq!(runs[0], runs[1]);
    insta::assert_snapshot!(format!("{}\n{}", runs[0].stderr, runs[2].stderr));
}

#[test]
fn a_trace_shows_addresses_branches_and_parts_of_words() {
    let text = "li $t0, 300\nsb $t0, -3($sp)\nsh $t0, -8($sp)\nswl $t0, -11($sp)\nmove $t1, $sp\n\
        lw $t1, -4($t1)\nli $v0, 5\nsyscall\ndiv $t0, $v0\nmul $t2, $t0, $t0\nmovz $t2, $t0, $t0\n\
        beqz $t0, end\nbnez $t0, end\nend:";
    let ran = Folder::with(&[("p.asm", text)]).cimple_reading("run p.asm --trace", "7\n");
    insta::assert_snapshot!(ran.stderr);
}

#[test]
fn assembly_is_known_by_its_text_under_any_other_name() {
    let assembly = "# program seven\nmain:\n  li a0, 7 # x := 7;\n  li a7, 1\n  ecall\n";
    let commented = format!("#\n{}# program p {{ print(8) }}.", "li a0, 7\n".repeat(9));
    let folder = Folder::with(&[
        ("p.txt", assembly),
        ("p", assembly),
        ("p.ci", assembly),
        ("commented.txt", &commented),
        ("wrong.txt", "program p {\ncall a();\ncall b();\ncall c()\n}"),
    ]);
    for file in ["p.txt", "p", "-"] {
        let ran = folder.cimple_reading(&format!("run {file}"), assembly);
        assert_eq!((ran.status, ran.stdout.as_str(), ran.stderr.as_str()), (0, "7", ""), "{file}");
    }
    for arguments in ["p.ci", "p.txt --lang cimple"] {
        let ran = folder.cimple(&format!("run {arguments}"));
        assert!(ran.status == 1 && ran.stderr.contains("looks like assembly"), "{ran:?}");
    }
    assert_eq!(folder.cimple("run commented.txt").stdout, "8\n");
    let said = folder.cimple("run wrong.txt").stderr;
    assert!(said.contains("[missing-dot]") && !said.contains("assembly"), "{said}");
}

#[test]
fn messages_about_assembly() {
    let mut said = String::new();
    for text in read("tests/messages/assembly.txt").split("\n\n") {
        let ran = Folder::with(&[("p.asm", text)]).cimple("run p.asm --max-steps 1000000");
        said += &format!("{}\n-- status {}\n{}\n", text.trim_end(), ran.status, ran.stderr);
    }
    insta::assert_snapshot!(said);
}

fn run_listing(text: &str, language: Language, listing: &str, input: &str) -> Ran {
    let (text, listing) = (source(text), source(listing));
    let program = cimple::compile(&text, language.into()).0.unwrap();
    let (runnable, said) = program.read_listing(&listing);
    let Some(runnable) = runnable else {
        let stderr = said.render(&listing, MessageFormat::Short);
        return Ran { status: 1, stdout: String::new(), stderr };
    };
    let (mut input, mut stdout, mut stderr) = (input.as_bytes(), Vec::new(), Vec::new());
    let mut console = Console::new(&mut input, &mut stdout, &mut stderr);
    console.max_steps = Some(1_000_000);
    let error = runnable.run_on(&mut console).unwrap().error;
    Ran {
        status: if error.is_some() { 3 } else { 0 },
        stdout: String::from_utf8(stdout).unwrap(),
        stderr: error.map_or(String::new(), |error| error.render(&listing, MessageFormat::Short)),
    }
}

/// `#` is the label, and `O`, `A`, `B` and `C` are the four fields. Then come the word for an
/// empty field, the first label, and the step from one label to the next.
const NOTATIONS: [(&str, &str, usize, usize); 13] = [
    ("#: O A B C", "_", 1, 1),
    ("#: O, A, B, C\r", "_", 0, 1),
    ("# O A B C\n", "null", 100, 1),
    ("#:O,A,B,C", "_", 101, 1),
    ("#, O, A, B, C", "_", 100, 10),
    ("L#,O, A, B, C", "_", 1, 1),
    ("#: O: A: B: C", "_", 1, 1),
    ("#|O,A,B,C", "", 1, 1),
    ("[# : O , A , B , C]", "_", 100, 1),
    ("[#, 'O', 'A', 'B', 'C']", "", 1, 1),
    ("#:['O', 'A', 'B', 'C']", "_", 1, 1),
    ("#. (O, A, B, C)", "_", 0, 1),
    ("#\tO\tA\tB\tC", "_", 1, 1),
];

/// Our own listing in another notation, and with other words.
fn respelt(listing: &str, number: usize) -> String {
    let (pattern, empty, first, step) = NOTATIONS[number];
    let label = |ours: &str| (first + step * (ours.parse::<usize>().unwrap() - 1)).to_string();
    let word = |words: &[&str]| words[number % words.len()].to_owned();
    let mut text = "// quads\n".to_owned();
    for line in listing.lines() {
        let (ours, quad) = line.split_once(": ").unwrap();
        let mut fields: Vec<String> = quad.split(' ').map(String::from).collect();
        match fields[0].as_str() {
            "jump" | "=" | "<>" | "<" | ">" | "<=" | ">=" => fields[3] = label(&fields[3]),
            ":=" if number == 4 => fields.swap(1, 3),
            "-" if fields[1] == "0" && number == 5 => fields[1] = "_".to_owned(),
            "call" | "retv" | "inp" if number % 2 == 1 => fields.swap(1, 3),
            "end_block" if number == 6 => fields[1] = "wrong".to_owned(),
            "par" if fields[2] == "CV" => fields[2] = word(&["CV", "in", "VALUE"]),
            "par" if fields[2] == "REF" => fields[2] = word(&["REF", "inout", "REFERENCE"]),
            _ => {}
        }
        fields[0] = match fields[0].as_str() {
            "retv" => word(&["retv", "ret"]),
            "inp" => word(&["inp", "in", "INPUT"]),
            "out" => word(&["out", "print"]),
            "end_block" => word(&["end_block", "endblock", "END_BLOCK"]),
            other => other.to_owned(),
        };
        for c in pattern.chars() {
            text += &match "OABC".find(c) {
                Some(index) if fields[index] == "_" => empty.to_owned(),
                Some(index) => fields[index].clone(),
                None if c == '#' => label(ours),
                None => c.to_string(),
            };
        }
        text += "\n";
    }
    text
}

#[test]
fn every_program_runs_from_its_listing_in_every_notation() {
    for job in jobs_in("tests/programs") {
        let ours = build(&job.text, job.language, Output::Quads, false).0;
        for number in 0..NOTATIONS.len() {
            let listing = respelt(&ours, number);
            let ran = run_listing(&job.text, job.language, &listing, &job.input);
            let context = format!("{}\n{listing}\n{}", job.name, ran.stderr);
            let seen = behaviour(ran).expect(&context);
            assert_eq!(seen.printed, job.expected.printed, "{context}");
            assert_eq!(seen.stops_on.is_some(), job.expected.stops_on.is_some(), "{context}");
        }
    }
}

const CALLS: &str = "program p { declare x;
    function f(in a, in b) { declare own; return (a - b) }
    procedure q(inout c) { c := -c }
    x := f(in 9, in f(in 3, in 1)); call q(inout x); print(x) }.";

/// Nested blocks, interleaved `par`s, a result for a procedure, and a renamed main block.
const SOUND: &str = "1: begin_block main_p _ _
2: begin_block f _ _
3: - a b T_0
4: retv T_0 _ _
5: end_block f _ _
6: begin_block q _ _
7: * c -1 T_1
8: := T_1 _ c
9: end_block q _ _
10: par 9 CV _
11: par 3 CV _
12: par 1 CV _
13: par T_2 RET _
14: call f _ _
15: par T_2 CV _
16: par T_3 RET _
17: call f _ _
18: := T_3 _ x
19: par x REF _
20: par T_4 RET _
21: call q _ _
22: out x _ _
23: halt _ _ _
24: end_block main_p _ _";

#[test]
fn the_habits_of_sound_compilers_are_no_errors() {
    let ran = run_listing(CALLS, Language::Cimple, SOUND, "");
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("-7\n", ""));
}

#[test]
fn each_fault_of_a_listing_is_reported_once_at_its_line() {
    let rows = [
        (3, "mod a b T_0", "3 unreadable-quad"),
        (3, "* a T_0", "3 bad-operands"),
        (3, "- a c T_0", "3 not-in-scope"),
        (3, "call q _ _", "3 not-in-scope"),
        (22, "out own _ _", "22 not-in-scope"),
        (22, "out f _ _", "22 not-a-variable"),
        (22, "out T_0 _ _", "22 unset-temporary"),
        (22, "jump _ _ _", "22 jump-to-nowhere"),
        (22, "< x 1 _", "22 jump-to-nowhere"),
        (22, "jump _ _ 25", "22 jump-to-nowhere"),
        (22, "jump _ _ 3", "22 jump-to-nowhere"),
        (22, "jump _ _ 22", "22 step-limit"),
        (22, "jump _ _ 17", "17 wrong-parameters"),
        (22, "par x CV _", "22 wrong-parameters"),
        (22, "/ x 0 x", "22 division-by-zero"),
        (22, "inp x _ _", "22 bad-input"),
        (19, "par x CV _", "21 wrong-parameters"),
        (19, "par x BYNAME _", "19 unreadable-quad"),
        (10, ":= 9 _ x", "17 wrong-parameters"),
        (16, ":= 9 _ x", "17 wrong-parameters"),
        (6, "begin_block other _ _", "6 bad-block"),
        (24, "out x _ _", "1 bad-block"),
    ];
    for (line, quad, expected) in rows {
        let mut lines: Vec<String> = SOUND.lines().map(String::from).collect();
        lines[line - 1] = format!("{line}: {quad}");
        let said = run_listing(CALLS, Language::Cimple, &lines.join("\n"), "").stderr;
        let (line, code) = expected.split_once(' ').unwrap();
        let is_right =
            said.starts_with(&format!("test:{line}:")) && said.contains(&format!("[{code}]"));
        assert!(is_right && said.lines().count() == 1, "{quad}: {said}");
    }
}

#[test]
fn no_damage_to_a_listing_makes_its_reader_panic() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut refused = 0;
    for _ in 0..1500 {
        let mut words: Vec<&str> = SOUND.split_inclusive([' ', '\n']).collect();
        for _ in 0..rng.u32(1..4) {
            let (from, to) = (rng.usize(..words.len()), rng.usize(..words.len()));
            words[to] = rng.choice([words[from], "", "jump ", "λ", "- "]).unwrap();
        }
        let ran = run_listing(CALLS, Language::Cimple, &words.concat(), "");
        refused += usize::from(ran.status == 1);
    }
    assert!((500..1500).contains(&refused), "{refused}");
}
