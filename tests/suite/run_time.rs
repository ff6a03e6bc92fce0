//! `cimple run`: its limits, its input, and what it says when a program stops.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use cimple::{Console, Language, Output, Source};

use crate::support::build;
use crate::support::command::{Folder, Ran};
use crate::support::runners::{interpret, run_c};

const ECHO: &str = "program p { declare x;\nprint(0);\ninput(x); print(x) }.";

/// What `input` makes of some text.
const INPUTS: [(&str, Option<&str>); 14] = [
    ("7", Some("7")),
    (" \t\r\n+007\r\n", Some("7")),
    ("-2147483648 junk", Some("-2147483648")),
    ("00000000000000000000000000000000000000000000000002147483647", Some("2147483647")),
    ("", None),
    (" \n", None),
    ("-", None),
    ("2147483648", None),
    ("-2147483649", None),
    ("99999999999999999999999", None),
    ("12x", None),
    ("1.5", None),
    ("--1", None),
    ("επτά", None),
];

fn check_echo(ran: &Ran, input: &str, value: Option<&str>) {
    let expected = value.map_or((3, "0\n".to_owned()), |value| (0, format!("0\n{value}\n")));
    assert_eq!((ran.status, ran.stdout.clone()), expected, "{input:?}");
    assert_eq!(
        ran.stderr.starts_with("test:3:") && ran.stderr.contains("`input` needs"),
        value.is_none(),
        "{ran:?}"
    );
}

#[test]
fn input_takes_exactly_the_32_bit_integers() {
    INPUTS.into_iter().for_each(|(input, value)| {
        check_echo(&interpret(ECHO, Language::Cimple, input, false), input, value)
    });
}

#[test]
#[ignore = "needs a C compiler with UBSan: use tests/run"]
fn c_reads_input_in_the_same_way() {
    let runs = run_c(&build(ECHO, Language::Cimple, Output::C, false).0, &INPUTS.map(|row| row.0));
    runs.iter().zip(INPUTS).for_each(|(ran, (input, value))| check_echo(ran, input, value));
}

#[test]
fn the_stack_holds_a_million_calls() {
    let text = "program p { function f(in n) { if (n = 0) { return (0) }; return (1 - f(in n - 1)) } print(f(in 1000001)) }.";
    for optimize in [false, true] {
        assert_eq!(interpret(text, Language::Cimple, "", optimize).stdout, "1\n");
    }
}

#[test]
fn endless_recursion_stops_even_where_it_has_become_a_loop() {
    for body in [
        "procedure q() { call q() } call q()",
        "function f(in n) { return (1 + f(in n + 1)) } print(f(in 1))",
    ] {
        for optimize in [false, true] {
            let ran =
                interpret(&format!("program p {{ {body} }}."), Language::Cimple, "", optimize);
            assert!(ran.stderr.contains("error[stack-overflow]"), "{ran:?}");
        }
    }
}

#[test]
fn an_error_keeps_the_output_and_shows_the_line_and_the_calls() {
    let text = "program p {
    function down(in n) {
        function even(in k) { return (down(in k - 1)) }
        if (n < 0) { return (1 / (n + 1)) };
        if (n > 20) { return (down(in n - 1)) };
        return (even(in n))
    }
    print(1);
    print(down(in 30))
}.";
    let ran = Folder::with(&[("p.ci", text)]).cimple("run p.ci");
    assert_eq!((ran.status, ran.stdout.as_str()), (3, "1\n"));
    insta::assert_snapshot!(ran.stderr);
}

#[test]
fn max_steps_counts_quads() {
    // begin_block, out, halt.
    let folder = Folder::with(&[("p.ci", "program p { print(1) }.")]);
    assert_eq!(folder.cimple("run p.ci --max-steps 3").status, 0);
    let ran = folder.cimple("run p.ci --max-steps 2");
    assert!(
        ran.status == 3 && ran.stdout == "1\n" && ran.stderr.contains("error[step-limit]"),
        "{ran:?}"
    );
}

/// A trace runs one quad at a time, and any other run takes shortcuts.
#[test]
fn every_limit_stops_at_the_quad_where_a_trace_stops() {
    let text = "program p { declare i, s;
        function f(in n, inout m) { if (n < 2) { return (n) }; m := m + 1; return (f(in n - 1, inout m) + 1) }
        while (i < 9) {
            if (i = 1 or not [i <= 5]) { if (s >= 0) { s := s + f(in i + 1, inout s) } } else { print(s) };
            i := i + 1
        };
        s := s / (i - 9) }.";
    let source = Source::decode("p.ci", text).unwrap();
    let compile = || cimple::compile(&source, Language::Cimple.into()).0.unwrap();
    for program in [compile(), compile().optimized()] {
        let run = |limit, is_traced| {
            let (mut input, mut printed, mut trace) = (std::io::empty(), Vec::new(), Vec::new());
            let mut console = Console::new(&mut input, &mut printed, &mut trace);
            console.max_steps = limit;
            console.is_traced = is_traced;
            let outcome = program.run_on(&mut console).unwrap();
            (outcome.steps, format!("{:?}", outcome.error), printed)
        };
        let (steps, error, _) = run(None, false);
        assert!(steps > 200 && error.contains("division by zero"), "{steps} {error}");
        for limit in 0..steps + 10 {
            assert_eq!(run(Some(limit), false), run(Some(limit), true));
        }
    }
}

#[test]
fn output_is_flushed_before_input_waits() {
    let folder = Folder::with(&[("p.ci", ECHO)]);
    let mut child =
        folder.command("run p.ci").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let (sender, printed) = std::sync::mpsc::channel();
    std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
    // The time only keeps a failure from hanging.
    let next = || printed.recv_timeout(std::time::Duration::from_secs(120)).unwrap();
    assert_eq!(next(), "0");
    writeln!(child.stdin.take().unwrap(), "5").unwrap();
    assert_eq!(next(), "5");
    assert!(child.wait().unwrap().success());
}

#[test]
fn quads_that_are_run_alone_get_the_right_command() {
    let ran = Folder::with(&[("p.int", "1: begin_block p _ _\n")]).cimple("run p.int");
    assert!(ran.status == 1 && ran.stderr.ends_with("--quads p.int`\n"), "{ran:?}");
}
