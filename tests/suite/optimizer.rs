//! That `-O` does what it is for. That it changes no behaviour is tested wherever programs are run.

use cimple::{Language, Output, Target};

use crate::programs::jobs_in;
use crate::support::build;
use crate::support::runners::{assembly, on_ours};

fn optimized(body: &str, output: Output) -> String {
    let text =
        build(&format!("program p {{ declare x, y, i; {body} }}."), Language::Cimple, output, true)
            .0;
    text.lines().filter(|line| !line.starts_with('#')).map(|line| format!("{line}\n")).collect()
}

fn quads(body: &str) -> String {
    optimized(body, Output::Quads)
}

#[test]
fn constants_fold_through_calls_references_and_tests() {
    let body = "procedure set(inout a, in b) { a := b * 2 } call set(inout x, in 21); if (x > 1) { print(x) } else { print(0) }";
    assert_eq!(
        quads(body),
        "1: begin_block p _ _\n2: out 42 _ _\n3: halt _ _ _\n4: end_block p _ _\n"
    );
}

#[test]
fn a_product_is_computed_once_and_before_the_loop() {
    let body = "input(x); input(y); while (i < 9) { print(x * y + i); print(y * x); i := i + 1 }";
    assert_eq!(quads(body).matches(": * ").count(), 1, "{}", quads(body));
    assert!(!loop_of(body).contains(": * "), "{}", quads(body));
}

/// The quads that a loop repeats, if it is the only one.
fn loop_of(body: &str) -> String {
    let quads = quads(body);
    let lines: Vec<&str> = quads.lines().collect();
    for (index, line) in lines.iter().enumerate() {
        let words: Vec<&str> = line.split(' ').collect();
        if let ("jump" | "=" | "<>" | "<" | ">" | "<=" | ">=", Ok(target)) =
            (words[1], words[4].parse::<usize>())
            && target <= index
        {
            return lines[target - 1..=index].join("\n");
        }
    }
    panic!("there is no loop in\n{quads}");
}

#[test]
fn a_counter_that_is_only_multiplied_goes_away() {
    let repeated = loop_of("input(x); input(y); while (i < y) { print(x + i * 5); i := i + 1 }");
    assert!(!repeated.contains(": * ") && !repeated.contains(" i "), "{repeated}");
    assert_eq!(repeated.lines().count(), 3, "{repeated}");
}

#[test]
fn a_short_inner_loop_is_unrolled() {
    let repeated = loop_of(
        "input(x); while (x <> 0) { i := 1; while (i <= 3) { print(i); i := i + 1 }; input(x) }",
    );
    assert!(["out 1", "out 2", "out 3"].iter().all(|out| repeated.contains(out)), "{repeated}");
}

#[test]
fn incase_needs_no_flag() {
    let quads = quads(
        "input(x); input(y); incase case (x > 5) { x := x - 2 } case (y > 5) { y := y - 2 }; print(x + y)",
    );
    assert!(!quads.contains(":="), "{quads}");
}

#[test]
fn a_double_recursion_that_counts_down_keeps_its_calls() {
    let quads = quads(
        "function f(in n) { if (n < 2) { return (n) }; return (f(in n - 1) + f(in n - 2)) } input(x); print(f(in x))",
    );
    assert!(!quads.contains("deepen"), "{quads}");
}

#[test]
fn tail_calls_and_accumulating_calls_become_loops() {
    let quads = quads(
        "function f(in n) { if (n = 0) { return (1) }; return (n * f(in n - 1)) } input(x); print(f(in x))",
    );
    assert!(!quads.contains("call") && quads.contains("deepen"), "{quads}");
}

#[test]
fn a_recursion_needs_no_pointer_for_a_variable_without_aliases() {
    let body = "procedure q(in n, inout a) { declare b; if (n > 0) { call q(in n - 1, inout b); a := b + n } } input(x); call q(in x, inout y); print(y)";
    assert!(!quads(body).contains("REF"));
}

#[test]
fn mutual_tail_calls_become_a_loop() {
    let quads = quads(
        "function even(in n) { function odd(in n) { if (n = 0) { return (0) }; return (even(in n - 1)) }
        if (n = 0) { return (1) }; return (odd(in n - 1)) } input(x); print(even(in x))",
    );
    assert!(!quads.contains("call"), "{quads}");
}

#[test]
fn an_inlined_predicate_adds_no_zero() {
    let quads = quads(
        "function big(in n) { if (n > 9) { return (1) }; return (0) }
        input(y); while (y > 0) { input(y); x := x + big(in y) }; print(x)",
    );
    assert!(quads.matches(": + ").count() == 1 && quads.contains(": + x 1 x"), "{quads}");
}

#[test]
fn only_a_divisor_that_can_be_zero_is_checked() {
    let is_checked = |body: &str| {
        optimized(&format!("input(x); input(y); {body}"), Output::Assembly(Target::RiscV))
            .contains("division_by_zero")
    };
    assert!(is_checked("if (y >= 0) { print(x / y) }"));
    assert!(!is_checked("if (y > 0) { print(x / y) }; if (y <> 0) { print(x / y) }; print(x / 7)"));
    assert!(!is_checked("i := 1; while (i < y) { print(x / i); i := i + 1 }"));
    assert!(!is_checked("i := 1; while (i <= y / 2) { print(x / i); i := i + 1 }"));
    assert!(is_checked("i := 1; while (i <= y) { print(x / i); i := i + 1 }"));
    assert!(is_checked("i := -3; while (i < y) { print(x / i); i := i + 1 }"));
}

#[test]
fn a_divisor_that_never_changes_is_checked_before_the_loop() {
    let body = "input(x); input(y); while (x > 1) { x := x / y; print(x) }";
    let assembly = optimized(body, Output::Assembly(Target::RiscV));
    // One loop for a divisor above 0, and one that keeps its check.
    assert_eq!(assembly.matches("\tdiv ").count() - assembly.matches("\tdiv t0").count(), 2);
    assert_eq!(assembly.matches(", zero0_").count(), 1, "{assembly}");
}

#[test]
fn a_call_spares_what_only_later_subprograms_write() {
    let quads = quads(
        "procedure q(in n) { if (n > 0) { y := y + x; call q(in n - 1); print(n) } }
        input(x); input(i); print(x * 77); call q(in i); print(x * 77); print(y)",
    );
    assert_eq!(quads.matches(" 77 ").count(), 1, "{quads}");
}

#[test]
fn the_remainder_idiom_is_one_instruction() {
    let assembly = optimized(
        "input(x); print(x - x / 10 * 10); if (x / 2 * 2 = x) { print(1) }",
        Output::Assembly(Target::RiscV),
    );
    assert!(
        assembly.contains("\trem ")
            && assembly.contains("\tandi ")
            && !assembly.contains("\tdiv ")
            && !assembly.contains("\tmul "),
        "{assembly}"
    );
}

#[test]
fn the_benchmarks_are_right_and_execute_no_more_instructions_than_before() {
    for (folder, target, most) in [
        ("benches/programs", Target::Mips, 4_620_000),
        ("benches/programs", Target::RiscV, 3_880_000),
        ("benches/unseen", Target::Mips, 4_670_000),
        ("benches/unseen", Target::RiscV, 3_830_000),
    ] {
        let mut executed = 0;
        for job in jobs_in(folder) {
            let run = on_ours(&assembly(&job, target, true), None, &job.input);
            assert_eq!(run.ran.stdout, job.expected.printed, "{}", job.name);
            executed += run.executed;
        }
        assert!(executed <= most, "{folder} on {target}: {executed}");
    }
}
