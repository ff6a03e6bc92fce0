//! That `-O` does not make a program slower, or its stack deeper, on shapes that could tempt it to.

use cimple::{Language, Output, Target};

use crate::large_programs::joined;
use crate::support::runners::{interpret, on_ours};
use crate::support::{EDITIONS, build, source};

fn mips(text: &str, optimize: bool) -> String {
    build(text, Language::Cimple, Output::Assembly(Target::Mips), optimize).0
}

#[test]
fn work_that_never_runs_is_not_moved_to_where_it_would() {
    let invariant = joined(20, "; ", |k| format!("print(i * {} + n)", k + 2));
    let reducible = joined(20, "; ", |k| format!("print(j * i * {})", k + 2));
    let dividing = joined(20, "; ", |k| format!("print(j / (i + {k}))"));
    for work in [invariant, reducible, dividing] {
        for inner in [
            format!("while (j < m) {{ {work}; j := j + 1 }}"),
            format!("while (n > 0 and j < m) {{ {work}; j := j + 1 }}"),
            format!("while (j < n) {{ if (j < m) {{ {work} }}; j := j + 5 }}"),
        ] {
            let text = format!(
                "program p {{ declare i, j, n, m; input(n); input(m); i := 0;
                while (i < 1000) {{ j := 0; {inner}; i := i + 1 }} }}."
            );
            let executed = |optimize| on_ours(&mips(&text, optimize), None, "5\n0\n").executed;
            assert!(executed(true) < executed(false), "{inner}");
        }
    }
}

#[test]
fn generated_programs_seldom_run_more_quads() {
    let mut slower = Vec::new();
    for seed in 0..400 {
        let edition = EDITIONS[seed as usize % EDITIONS.len()];
        let sample = cimple::generate(edition, seed);
        let source = source(&sample.text);
        let steps = |program: &cimple::Program| {
            program.run(None, &mut sample.input.as_bytes(), &mut Vec::new()).unwrap().steps
        };
        let program = cimple::compile(&source, edition.into()).0.unwrap();
        let plain = steps(&program);
        let optimized = steps(&program.optimized());
        if optimized > plain {
            slower.push((seed, plain, optimized));
        }
    }
    assert!(slower.len() <= 4, "{slower:?}");
}

/// The most bytes by which one instruction moves the stack pointer down.
fn largest_frame(assembly: &str) -> u32 {
    let lengths = assembly.lines().filter_map(|line| line.strip_prefix("\taddiu $sp, $sp, -"));
    lengths.map(|rest| rest.split_whitespace().next().unwrap().parse().unwrap()).max().unwrap()
}

#[test]
fn copies_of_code_do_not_lengthen_the_frame_of_a_recursion() {
    for work in [
        "print(s * i + n * i)",
        "s := s + f(in n - 1 - i) * i + n * i",
        "s := s + g(in s + i) * g(in n)",
    ] {
        let loops = joined(4, "; ", |k| {
            format!("i := 0; while (i < {}) {{ s := s + i * n; {work}; i := i + 1 }}", k + 7)
        });
        let text = format!(
            "program p {{ declare x; function g(in a) {{ return (a * a + x) }}
            function f(in n) {{ declare i, s; if (n <= 0) {{ return (0) }}; s := 0; {loops};
            return (f(in n - 1) - s) }} input(x); print(f(in x)) }}."
        );
        let frame = largest_frame(&mips(&text, true));
        assert!(frame <= 40, "{frame} bytes with {work}");
    }
}

#[test]
fn a_long_chain_of_sums_takes_no_deep_recursion() {
    const COUNT: usize = 80_000;
    let text = format!(
        "program p {{ declare x, {}; input(x); {}; {}; {} }}.",
        joined(COUNT, ", ", |k| format!("y{k}, z{k}")),
        joined(COUNT, "; ", |k| format!("y{k} := x; x := x + 1")),
        joined(COUNT, "; ", |k| format!("z{k} := y{k}")),
        joined(COUNT, "; ", |k| format!("print(y{k}); print(z{k})")),
    );
    let printed = interpret(&text, Language::Cimple, "5", true).stdout;
    assert_eq!(printed, joined(COUNT, "", |k| format!("{0}\n{0}\n", k + 5)));
}
