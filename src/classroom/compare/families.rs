//! Rungs that come from counting through all cases: each statement in each place, each distance of
//! access, and each position of an argument.

use super::ladder::Rung;
use super::style::Style;

/// These, and the derived statements, use `x`, `y`, `z` and `i`.
const STATEMENTS: [&str; 10] = [
    "y := x + 1",
    "print(x)",
    "input(y)",
    "if (x > 2) { print(x) }",
    "if (x > 2) { print(x) } else { print(y) }",
    "while (x > y) { y := y + 1; print(y) }",
    "do { y := y + 1; print(y) } while (x > y)",
    "switchcase case (x > 2) { print(x) } case (x > 1) { print(1) } default { print(y) }",
    "forcase case (y > x) { x := y } case (3 > y) { y := y + 1; print(y) } default { print(x) }",
    "incase case (y > x) { x := y } case (3 > y) { y := y + 1; print(y) }",
];

/// A title, the subprograms, and the statements that follow those that set `x`, `y` and `z`.
#[rustfmt::skip]
const PLACES: [(&str, &str, &str); 7] = [
    ("last in the main block", "", "print(x); @"),
    ("first in a loop", "", "k := 0; while (2 > k) { @; k := k + 1 }; print(y)"),
    ("last in a loop", "", "k := 0; while (2 > k) { k := k + 1; @ }; print(y)"),
    ("after `else`", "", "if (x > 8) { z := 1 } else { @ }; print(y); print(z)"),
    ("in a later arm", "", "switchcase case (x > 8) { z := 1 } case (8 > x) { @ } default { z := 2 }; print(y); print(z)"),
    ("first in a subprogram", "procedure q(in x, inout y, in z) { declare i; @; print(x) }", "call q(in x, inout y, in z); print(y)"),
    ("last in a subprogram", "procedure q(in a) { print(a); @ }", "call q(in x); print(y)"),
];

const FARTHEST: usize = 4;
const MOST_ARGUMENTS: usize = 4;

/// `derived` are statements of the language that the notation lacks.
pub fn rungs(derived: &[String], style: Style) -> Vec<Rung> {
    let mut rungs = Vec::new();
    let mut statements = STATEMENTS.map(String::from).to_vec();
    statements.extend(derived.iter().map(|text| format!("«{text}»")));
    for (place, subprograms, rest) in PLACES {
        for statement in &statements {
            let block =
                format!("declare x, y, z, i, k; {subprograms} input(x); y := 0; z := 0; {rest}");
            // Without `input`, each run would take a program of its own.
            let mut inputs = vec![vec![3, 5, 6], vec![2, 4, 7], vec![1, 6, 5]];
            inputs.truncate(if style.has_input { 3 } else { 1 });
            let title = style.title(&format!("each statement {place}"));
            rungs.push(Rung::new(title, block.replace('@', statement), inputs));
        }
    }
    for distance in 1..=FARTHEST {
        for block in accesses(distance) {
            let title = format!("a name at a distance of {distance}");
            rungs.push(Rung::new(title, block, vec![vec![6, 5]]));
        }
    }
    for position in 1..=MOST_ARGUMENTS {
        for block in calls(position) {
            let title = format!("each kind of argument at position {position}");
            rungs.push(Rung::new(title, block, Vec::new()));
        }
    }
    rungs
}

/// Each use of each kind of name, from `distance` subprograms further in than its declaration.
fn accesses(distance: usize) -> Vec<String> {
    let mut blocks = Vec::new();
    for uses in [
        "print(x); x := x + 1; print(a); a := a + 2; print(b); b := b + 3; print(c); c := c + 4",
        "call t(inout x); call t(inout a); call t(inout b); call t(inout c)",
        "a := g(in b)",
        "input(b); input(c)",
    ] {
        // Each level is declared in the one before it, and called from there.
        let mut subprogram = String::new();
        let mut statements = uses.to_owned();
        for level in (1..=distance).rev() {
            subprogram =
                format!("procedure level{level}(in d{level}) {{ {subprogram} {statements} }}");
            statements = format!("call level{level}(in {level})");
        }
        blocks.push(format!(
            "declare w, x, y; \
            procedure q(in a, inout b) {{ \
                declare c; \
                procedure t(inout m) {{ m := m + c }} \
                function g(in n) {{ return (n + c) }} \
                {subprogram} \
                c := 3; {statements}; print(a); print(b); print(c) \
            }} \
            w := 1; x := 7; y := 2; call q(in w, inout y); print(w); print(x); print(y)"
        ));
    }
    // With `c` in the main block too, the nearer one must be found.
    blocks
        .push(blocks[0].replace("declare w,", "declare c, w,").replace("w := 1", "c := 8; w := 1"));
    blocks
}

/// Calls that have plain variables at every position but one.
fn calls(position: usize) -> Vec<String> {
    let mut blocks = Vec::new();
    for (mode, value) in [("inout", "y"), ("copy", "y"), ("in", "y + 3"), ("in", "g(in y)")] {
        let mut formals = Vec::new();
        let mut actuals = Vec::new();
        let mut prints = String::new();
        for number in 1..=MOST_ARGUMENTS {
            let (mode, value) = if number == position { (mode, value) } else { ("in", "x") };
            formals.push(format!("{mode} arg{number}"));
            actuals.push(format!("{mode} {value}"));
            prints += &format!("print(arg{number}); ");
        }
        blocks.push(format!(
            "declare x, y; function g(in a) {{ return (a + 1) }} \
            function f({}) {{ {prints} arg{position} := 4; return (8) }} \
            x := 7; y := 2; x := f({}); print(x); print(y)",
            formals.join(", "),
            actuals.join(", ")
        ));
    }
    blocks
}
