//! Subprograms in the shapes that the passes of `-O` look for.
//!
//! The other generated subprograms share their variables so freely that most passes leave them
//! alone. A kernel keeps to its own, and ends because it counts, with no fuel.

use super::blocks::Parts;
use super::expressions::operand;
use super::{ProgramGenerator, braced};

const MANY_NAMES: &str = "v0 v1 v2 v3 v4 v5 v6 v7 v8 v9 w0 w1 w2 w3 w4 w5 w6 w7 w8 w9 \
    u0 u1 u2 u3 u4 u5 u6 u7 u8 u9 s0 s1 s2 s3 s4 s5";

/// A subprogram whose first parameter, `n`, bounds its work.
struct Kernel {
    name: String,
    is_function: bool,
    /// The other parameters, each with its mode.
    formals: Vec<(&'static str, &'static str)>,
    parts: Parts,
    /// About the largest `n` that it should be called with.
    largest_n: u32,
}

impl Kernel {
    /// What its statements may change.
    fn variables(&self) -> Vec<&'static str> {
        let mut names: Vec<&str> = self.formals.iter().map(|&(_, name)| name).collect();
        names.extend(self.parts.variables.iter().filter(|&&name| name != "i" && name != "j"));
        names
    }
}

impl ProgramGenerator {
    /// Returns a subprogram, and statements for the main block that call it with `globals`.
    pub(super) fn kernel(
        &mut self,
        name: String,
        globals: &[&'static str],
    ) -> (String, Vec<String>) {
        let mut kernel = Kernel {
            name,
            is_function: self.chance(70),
            formals: Vec::new(),
            parts: Parts { variables: vec!["r", "t"], ..Parts::default() },
            largest_n: 6,
        };
        for name in &["p", "q", "k"][..self.rng.usize(1..=3)] {
            let is_reference = self.chance(if kernel.is_function { 15 } else { 50 });
            kernel.formals.push((if is_reference { "inout" } else { "in" }, name));
        }
        match self.rng.u32(..10) {
            0..=3 => self.single_recursion(&mut kernel),
            4 => self.double_recursion(&mut kernel),
            5 => self.mutual_recursion(&mut kernel),
            6 | 7 => self.counted_loops(&mut kernel),
            8 => self.loop_with_helpers(&mut kernel),
            _ => self.many_live_variables(&mut kernel),
        }

        let mut calls = Vec::new();
        for _ in 0..self.rng.u32(1..=2) {
            // A depth that depends on the input keeps the calls from being folded away.
            let depth = self.rng.u32(1..=kernel.largest_n);
            let global = self.pick(globals);
            let mut actuals = vec![match self.rng.u32(..3) {
                0 => format!("in {depth}"),
                _ => format!("in {depth} - ({global} - {global} / 2 * 2)"),
            }];
            for &(mode, _) in &kernel.formals {
                let is_constant = mode == "in" && self.chance(30);
                let argument = if is_constant {
                    self.constant().to_string()
                } else {
                    self.pick(globals).into()
                };
                actuals.push(format!("{mode} {argument}"));
            }
            let call = self.heading(&kernel.name, &actuals);
            calls.push(if kernel.is_function {
                format!("print({call})")
            } else {
                format!("call {call}")
            });
        }

        let mut formals = vec!["in n".to_owned()];
        formals.extend(kernel.formals.iter().map(|(mode, name)| format!("{mode} {name}")));
        let keyword = if kernel.is_function { "function" } else { "procedure" };
        let heading = self.heading(&kernel.name, &formals);
        (format!("{keyword} {heading} {}", self.block(kernel.parts)), calls)
    }

    // ---- Shapes ----

    /// The work after the call may change the parameters, and the result may be accumulated.
    fn single_recursion(&mut self, kernel: &mut Kernel) {
        kernel.largest_n = 12;
        let mut statements = self.work(kernel, 2);
        statements.push(self.recursive_call(kernel, "r"));
        if self.chance(60) {
            let mut names = kernel.variables();
            names.retain(|&name| name != "r");
            for _ in 0..self.rng.u32(1..=2) {
                statements.push(self.update(&names));
            }
        }
        self.finish_recursion(kernel, statements);
    }

    fn double_recursion(&mut self, kernel: &mut Kernel) {
        kernel.largest_n = 5;
        let mut statements = vec![self.recursive_call(kernel, "t")];
        statements.extend(self.work(kernel, 1));
        statements.push(self.recursive_call(kernel, "r"));
        self.finish_recursion(kernel, statements);
    }

    fn mutual_recursion(&mut self, kernel: &mut Kernel) {
        let mut inner = Parts { statements: self.work(kernel, 1), ..Parts::default() };
        inner.statements.push(self.recursive_call(kernel, "r"));
        let inner = format!("procedure {} {}", self.heading("again", &[]), self.block(inner));
        kernel.parts.subprograms.push(inner);
        let call = format!("call {}", self.heading("again", &[]));
        self.finish_recursion(kernel, vec![call]);
    }

    fn counted_loops(&mut self, kernel: &mut Kernel) {
        let mut names = kernel.variables();
        kernel.parts.variables.extend(["i", "j"]);
        // The other variables stay as they are, so that a loop has something to hoist.
        let changed: Vec<&str> = ["r", "t", self.pick(&names)].into();
        names.extend(["i", "j"]);
        let mut statements = Vec::new();
        for _ in 0..self.rng.u32(1..=3) {
            let target = self.pick(&changed);
            let first = if self.chance(50) { self.linear(&names) } else { self.term(&names) };
            let update = format!("{target} := {target} + {first} + {}", self.term(&names));
            statements.push(self.perhaps_guarded(update, &names));
        }
        if self.chance(30) {
            let relation = self.pick(&["=", "<>", "<"]);
            let test = format!("{} {relation} {}", self.linear(&names), self.formula(&names));
            statements.push(format!("if ({test}) {{ {} }}", self.update(&changed)));
        }
        if self.chance(50) {
            statements = vec![self.counting("j", &statements), self.update(&changed)];
        }
        let outer = self.counting("i", &statements);
        kernel.parts.statements.push(outer);
        if self.chance(50) {
            let search = self.search_for_divisors();
            kernel.parts.statements.push(search);
        }
        self.finish(kernel, "r + t");
    }

    /// A predicate to inline, and a recursion that reaches into the kernel's frame.
    fn loop_with_helpers(&mut self, kernel: &mut Kernel) {
        let names = kernel.variables();
        kernel.parts.variables.push("i");
        let test = format!("if ({}) {{ return (1) }}", self.test(&["m", "p"]));
        let statements = vec![test, "return (0)".to_owned()];
        let holds = self.block(Parts { statements, ..Parts::default() });
        let recursion = format!("if (m > 0) {{ call walk(in m - 1); {} }}", self.update(&names));
        let walk = self.block(Parts { statements: vec![recursion], ..Parts::default() });
        kernel.parts.subprograms.push(format!("function holds(in m) {holds}"));
        kernel.parts.subprograms.push(format!("procedure walk(in m) {walk}"));
        let body = [
            "r := r + holds(in i)".to_owned(),
            format!("if (holds(in t) = {}) {{ call walk(in 2) }}", self.rng.u32(..2)),
        ];
        let counting = self.counting("i", &body);
        kernel.parts.statements.push(counting);
        self.finish(kernel, "r - t");
    }

    /// Often more than there are registers, and all of them live across a call.
    fn many_live_variables(&mut self, kernel: &mut Kernel) {
        kernel.largest_n = 3;
        let inputs = kernel.variables();
        let many: Vec<&str> = MANY_NAMES.split(' ').take(self.rng.usize(8..=36)).collect();
        let mut statements = Vec::new();
        for (number, name) in many.iter().enumerate() {
            statements.push(format!("{name} := {} * {number} + n", self.pick(&inputs)));
        }
        kernel.parts.variables.extend(&many);
        statements.push(self.recursive_call(kernel, "t"));
        statements.extend(self.work(kernel, 3));
        statements.push(format!("r := {}", many.join(" - ")));
        self.finish_recursion(kernel, statements);
    }

    // ---- Their parts ----

    fn recursive_call(&mut self, kernel: &Kernel, result: &str) -> String {
        let names = kernel.variables();
        let mut actuals = vec![format!("in {}", self.pick(&["n - 1", "n - 1", "n - 2", "n / 2"]))];
        for &(mode, name) in &kernel.formals {
            let argument = match mode {
                _ if self.chance(60) => name.to_owned(),
                "in" => self.formula(&names),
                _ => self.pick(&names).to_owned(),
            };
            actuals.push(format!("{mode} {argument}"));
        }
        let call = self.heading(&kernel.name, &actuals);
        if kernel.is_function { format!("{result} := {call}") } else { format!("call {call}") }
    }

    fn finish_recursion(&mut self, kernel: &mut Kernel, statements: Vec<String>) {
        let names = kernel.variables();
        if !kernel.is_function {
            let recursion = braced(&statements.join(";\n"));
            let base_case = format!("{} := {}", self.pick(&names), self.formula(&["n", "p"]));
            let base_case = self.pick(&[base_case, "print(p)".to_owned()]);
            kernel.parts.statements =
                vec![format!("if (n > 0) {recursion} else {{ {base_case} }}")];
            return;
        }
        let base_case = format!("if (n <= 0) {{ return ({}) }}", self.formula(&names));
        kernel.parts.statements.push(base_case);
        kernel.parts.statements.extend(statements);
        let other = self.pick(&[&names[..], &["n"]].concat());
        let operator = self.pick(&["+", "+", "*", "-"]);
        let results =
            ["r".to_owned(), format!("r {operator} {other}"), format!("{other} {operator} r")];
        let result = self.pick(&results);
        self.finish(kernel, &result);
    }

    fn finish(&mut self, kernel: &mut Kernel, result: &str) {
        let keyword = if kernel.is_function { "return" } else { "print" };
        kernel.parts.statements.push(format!("{keyword} ({result})"));
    }

    /// A loop that counts up or down, about `n` times. Some run into the largest or the least integer.
    fn counting(&mut self, counter: &str, body: &[String]) -> String {
        let step = self.pick(&[1, 1, 2, 3]);
        let limit = if self.is_strange() { "32767" } else { "2147483647" };
        let (first, test, next) = match self.rng.u32(..8) {
            0 => ("n".to_owned(), "> 0".to_owned(), format!("- {step}")),
            1 => (format!("{limit} - n * n / 6"), format!("< {limit}"), "+ 1".to_owned()),
            2 => (format!("-{limit} + 2"), format!(">= -{limit}"), "- 1".to_owned()),
            3 => ("1".to_owned(), "<= n".to_owned(), format!("+ {step}")),
            4 => ("n + 1".to_owned(), ">= n / 2".to_owned(), "- 1".to_owned()),
            5 => ("-2".to_owned(), "<= 3".to_owned(), "+ 1".to_owned()),
            _ => ("0".to_owned(), "< n".to_owned(), format!("+ {step}")),
        };
        let body = braced(&format!("{};\n{counter} := {counter} {next}", body.join(";\n")));
        format!("{counter} := {first};\nwhile ({counter} {test}) {body}")
    }

    /// A loop that divides by its counter. A few start so low that they reach 0.
    fn search_for_divisors(&mut self) -> String {
        let first = self.pick(&[1, 1, 1, 2, 2, 3, 3, -1]);
        let relation = self.pick(&["<", "<="]);
        let body = "{ if (p / i * i = p) { t := t + i }; i := i + 1 }";
        format!("i := {first};\nwhile (i {relation} n + 2) {body}")
    }

    /// At most `most` statements that change the kernel's variables.
    fn work(&mut self, kernel: &Kernel, most: u32) -> Vec<String> {
        let names = kernel.variables();
        let mut statements = Vec::new();
        for _ in 0..self.rng.u32(..=most) {
            let statement = match self.rng.u32(..8) {
                0 => format!("print({})", self.pick(&names)),
                _ => self.update(&names),
            };
            statements.push(self.perhaps_guarded(statement, &names));
        }
        statements
    }

    fn perhaps_guarded(&mut self, statement: String, names: &[&'static str]) -> String {
        if self.chance(25) {
            format!("if ({}) {{ {statement} }}", self.test(names))
        } else {
            statement
        }
    }

    fn update(&mut self, names: &[&'static str]) -> String {
        format!("{} := {}", self.pick(names), self.formula(names))
    }

    fn test(&mut self, names: &[&'static str]) -> String {
        let relation = self.pick(&["=", "<>", "<", ">", "<=", ">="]);
        format!("{} {relation} {}", self.term(names), self.term(names))
    }

    fn formula(&mut self, names: &[&'static str]) -> String {
        let name = self.pick(names);
        match self.rng.u32(..5) {
            0 => self.term(names),
            1 => format!("{name} + {}", self.rng.u32(1..4)),
            _ => format!("{name} {} {}", self.pick(&["+", "-"]), self.term(names)),
        }
    }

    /// A sum or a product with a loop's counter in it, for hoisting and strength reduction.
    fn linear(&mut self, names: &[&'static str]) -> String {
        let mut formula = self.pick(&["i", "j"]).to_owned();
        for _ in 0..self.rng.u32(1..=3) {
            let other =
                if self.chance(50) { operand(self.constant()) } else { self.pick(names).into() };
            formula = match self.rng.u32(..4) {
                0 => format!("({other} - {formula})"),
                1 => format!("({formula} + {other})"),
                _ => format!("({formula} * {other})"),
            };
        }
        formula
    }

    fn term(&mut self, names: &[&'static str]) -> String {
        let name = self.pick(names);
        let divisor = self.pick(&["2", "3", "10", "(n * n + 1)", "(-4)"]);
        match self.rng.u32(..8) {
            0 => operand(self.constant()),
            1 => format!("{name} * {}", operand(self.constant())),
            2 => format!("{name} * {}", self.pick(names)),
            3 => format!("{name} / {divisor}"),
            4 => format!("({name} - {name} / {divisor} * {divisor})"),
            _ => name.to_owned(),
        }
    }
}
