//! Programs that pass what one instruction can reach: frames, branches, calls and access links.

use cimple::{Language, Target};

use crate::support::command::Folder;
use crate::support::evaluator::evaluate;
use crate::support::runners::{Behaviour, Job, Runner, on_every_runner};

pub fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn job(name: &str, text: String, printed: Option<String>) -> Job {
    let printed = printed.unwrap_or_else(|| evaluate(&text, Language::Cimple, "7").0);
    Job {
        name: name.to_owned(),
        language: Language::Cimple,
        text,
        input: "7\n".to_owned(),
        expected: Behaviour { printed, stops_on: None },
    }
}

/// Its far slots are where SPIM miscomputes an offset, and beyond.
fn large_frame(locals: usize) -> Job {
    let (middle, last) = (locals / 2, locals - 1);
    let text = format!(
        "program p {{ declare x;
            procedure add(inout to, in n) {{ if (n > 0) {{ call add(inout to, in n - 1); to := to + n }} }}
            function f(in n) {{ declare {};
                procedure inner() {{ v{last} := v{last} + v{middle} + n }}
                v{middle} := v{middle} + n; call inner(); call add(inout v{last}, in 3);
                if (n = 7) {{ print(f(in 1)) }};
                return (v{last} + v0) }}
            input(x); print(f(in x)); print(f(in 2)) }}.",
        joined(locals, ", ", |i| format!("v{i}"))
    );
    job(&format!("{locals} locals"), text, Some("8\n20\n10\n".to_owned()))
}

fn long_loop(statements: usize) -> Job {
    let body = joined(statements, ";\n", |i| format!("a := a * 3 + {i} + i"));
    let text = format!(
        "program p {{ declare a, i; function f(in n) {{ if (n < 1) {{ return (a) }}; return (f(in n - 1) - 1) }}
            input(a); i := 1; while (i < 3) {{ if (a / i <> 5) {{ {body} }}; i := i + 1 }}; print(f(in 2)) }}."
    );
    job(&format!("a loop of {statements} statements"), text, None)
}

fn many_parameters(count: usize) -> Job {
    let text = format!(
        "program p {{ declare x; function f(in n, {}, inout z) {{ z := z + 1;
            if (n = 0) {{ return ({}) }}; return (1 - f(in n - 1, {}, inout z)) }}
            input(x); print(f(in 3, {}, inout x)); print(x) }}.",
        joined(count, ", ", |i| format!("in a{i}")),
        joined(8, " + ", |i| format!("a{} * {i}", i * (count - 1) / 7)),
        joined(count, ", ", |i| format!("in a{}", (i + 1) % count)),
        joined(count, ", ", |i| format!("in x + {i}")),
    );
    job(&format!("{count} parameters"), text, None)
}

/// Every level can recurse, so that `-O` must keep the frames.
fn deep_nest(levels: usize) -> Job {
    let text = format!(
        "program p {{ declare x; {} print(v0 + v{}); if (v0 > 6) {{ call p0(in 1) }} {}}} input(x); call p0(in x) }}.",
        joined(levels, "\n", |i| format!("procedure p{i}(in v{i}) {{")),
        levels - 1,
        joined(levels - 1, "\n", |i| format!(
            "}} call p{}(in v{} + 1); v0 := v0 + 0",
            levels - 1 - i,
            levels - 2 - i
        )),
    );
    job(&format!("{levels} levels"), text, Some(format!("{}\n{}\n", 13 + levels, 1 + levels)))
}

/// More values live at once, and across calls, than there are registers.
fn many_live_values(count: usize) -> Job {
    let text = format!(
        "program p {{ declare x; function f(in n) {{ declare i, {}; {};
            while (i < 3) {{ if (n > 5) {{ x := x + f(in n - 1) }}; {}; i := i + 1 }}; return (v0 - v{}) }}
            input(x); print(f(in x)); print(x) }}.",
        joined(count, ", ", |i| format!("v{i}")),
        joined(count, "; ", |i| format!("v{i} := n * {i}")),
        joined(count, "; ", |i| format!("v{i} := v{i} + v{} * x", (i + 1) % count)),
        count - 1,
    );
    job(&format!("{count} live values"), text, None)
}

/// SPIM's stack holds 5,000 frames of `f` only while they have none of `leaf`'s variables.
fn large_leaf_of_a_deep_recursion(count: usize) -> Job {
    let text = format!(
        "program p {{ declare x; function leaf(in a) {{ declare {}; {}; {}; return (a) }}
            function f(in n) {{ if (n = 0) {{ return (leaf(in x)) }}; return (1 - f(in n - 1)) }}
            input(x); print(f(in 5000)) }}.",
        joined(count, ", ", |i| format!("v{i}")),
        joined(count, "; ", |i| format!("v{i} := a * {}", i + 3)),
        joined(count, "; ", |i| format!("print(v{i})")),
    );
    job(&format!("a leaf with {count} variables"), text, None)
}

/// Threading the jumps makes a ladder, on which every variable reaches every later join.
fn ladder_of_tests(count: usize) -> String {
    format!(
        "program p {{ declare x, {}; input(x); {}; {} }}.",
        joined(count, ", ", |i| format!("v{i}")),
        joined(count, ";\n", |i| format!("if (x = {i}) {{ v{i} := 1; x := {} }}", i + 1)),
        joined(count, ";\n", |i| format!("print(v{i})")),
    )
}

fn check(runner: Runner) {
    let mut jobs = vec![
        large_frame(600),
        large_frame(20_000),
        long_loop(1_000),
        many_parameters(600),
        deep_nest(40),
        many_live_values(30),
        many_live_values(200),
        large_leaf_of_a_deep_recursion(30),
        large_leaf_of_a_deep_recursion(200),
        job("a ladder of 600 tests", ladder_of_tests(600), None),
    ];
    // Past the 1 MiB that a RISC-V jump can cross.
    if runner == Runner::Simulator(Target::RiscV) {
        jobs.push(long_loop(11_000));
    }
    runner.check(&jobs);
}

on_every_runner!(check);

/// `build` writes a few routines at a time, and `show` has all the quads at once.
#[test]
fn assembly_is_the_same_when_it_is_written_in_parts() {
    let function = |i: usize| {
        let sums = joined(if i == 150 { 2000 } else { 9 }, ";\n", |k| format!("n := n + {k}"));
        format!("function f{i}(in n) {{ if (n > {i}) {{ {sums} }}; return (x / n) }}")
    };
    for count in [1, 157, 158, 400] {
        let functions = joined(count, "\n", function);
        let text = format!("program p {{ declare x; {functions} input(x); print(f0(in x)) }}.");
        let folder = Folder::with(&[("p.ci", &text)]);
        for target in ["mips", "riscv"] {
            let built = folder.cimple(&format!("build p.ci -o - --target {target}"));
            let shown = folder.cimple(&format!("show asm p.ci --target {target}"));
            assert!(built.status == 0 && built.stdout.contains("division_by_zero:"));
            assert!(
                built.stdout == shown.stdout && built.stderr == shown.stderr,
                "{count} {target}"
            );
        }
    }
}
