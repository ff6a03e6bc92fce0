//! The program, and its subprograms.

use super::{BodyContext, Entity, ProgramGenerator, Signature, Size, braced};
use crate::language::Edition;
use crate::syntax::ast::Mode;

/// Few, so that they often hide one another. Some mean something to C or to an assembler.
const NAMES: &[&str] = &[
    "a", "b", "c", "d", "x", "y", "z", "f", "g", "h", "t0", "sp", "add", "int", "main", "L1", "T1",
    "printf",
];
const COUNTERS: [&str; 2] = ["i", "j"];

/// The parts of a block, as text.
#[derive(Default)]
pub struct Parts {
    pub variables: Vec<&'static str>,
    pub subprograms: Vec<String>,
    pub statements: Vec<String>,
}

impl ProgramGenerator {
    pub(super) fn program(&mut self) -> String {
        // In a program of kernels alone, the passes see the most of what they look for.
        let is_only_kernels = self.size == Size::Medium && self.chance(50);
        self.routines_left = if is_only_kernels { 0 } else { self.up_to(12) as u32 };
        // Nothing hides `total`, so there is always a variable to change.
        self.names.extend([("total", Entity::Variable), ("fuel", Entity::Counter)]);
        let mut parts = self.declarations(0, 0);
        let globals: Vec<&str> = parts.variables.iter().copied().chain(["total"]).collect();
        parts.variables.extend(["total", "fuel"]);
        let tick = Parts {
            statements: vec!["fuel := fuel - 1".to_owned(), "return (fuel)".to_owned()],
            ..Parts::default()
        };
        let tick = format!("function {} {}", self.heading("tick", &[]), self.block(tick));
        parts.subprograms.insert(0, tick);

        self.body = BodyContext {
            is_main: true,
            repeats: 1,
            free_counters: self.own_counters(&parts),
            ..BodyContext::default()
        };
        parts
            .statements
            .extend(globals.iter().map(|name| self.initialization(name)).collect::<Vec<_>>());
        let kernels = if is_only_kernels { self.rng.usize(1..=3) } else { self.up_to(2) };
        for number in 0..kernels {
            let (subprogram, calls) = self.kernel(format!("kernel{number}"), &globals);
            parts.subprograms.push(subprogram);
            parts.statements.extend(calls);
        }
        let statements = if is_only_kernels { 0 } else { 1 + self.up_to(9) };
        for _ in 0..statements {
            self.body.cost = 0;
            parts.statements.push("fuel := 12".to_owned());
            parts.statements.extend(self.call_statement());
            parts.statements.push(self.statement(0));
        }
        parts.statements.extend(globals.iter().map(|name| format!("print({name})")));
        format!(
            "program sample {}{}\n",
            self.block(parts),
            if self.is_strange() { "" } else { "." }
        )
    }

    fn initialization(&mut self, name: &str) -> String {
        if self.is_strange() || self.chance(30) {
            format!("{name} := {}", self.constant())
        } else {
            format!("input({name})")
        }
    }

    fn own_counters(&self, parts: &Parts) -> Vec<&'static str> {
        COUNTERS.into_iter().filter(|counter| parts.variables.contains(counter)).collect()
    }

    /// A name that the scope which starts at `scope` does not have yet.
    fn fresh_name(&mut self, scope: usize) -> Option<&'static str> {
        let free: Vec<&str> = NAMES
            .iter()
            .copied()
            .filter(|name| self.names[scope..].iter().all(|taken| taken.0 != *name))
            .collect();
        self.rng.choice(free)
    }

    fn declarations(&mut self, scope: usize, level: u32) -> Parts {
        let mut parts = Parts::default();
        let most = if self.chance(10) { 12 } else { 4 };
        for _ in 0..self.up_to(most) {
            let Some(name) = self.fresh_name(scope) else { break };
            self.names.push((name, Entity::Variable));
            parts.variables.push(name);
        }
        for counter in &COUNTERS[..self.up_to(2)] {
            self.names.push((counter, Entity::Counter));
            parts.variables.push(counter);
        }
        while self.routines_left > 0 && (level == 0 || self.chance(self.nesting)) {
            self.routines_left -= 1;
            let Some(name) = self.fresh_name(scope) else { break };
            parts.subprograms.push(self.subprogram(name, level + 1));
        }
        parts
    }

    fn subprogram(&mut self, name: &'static str, level: u32) -> String {
        let is_function = self.chance(60);
        let counts_down = self.chance(30);
        let mut signature = Signature { is_function, modes: Vec::new(), cost: None };
        let own = self.names.len();
        self.names.push((name, Entity::Routine(signature.clone())));

        let mut formals = Vec::new();
        if counts_down {
            self.names.push(("n", Entity::Counter));
            formals.push((Mode::In, "n"));
        }
        let most = if self.chance(8) { 11 } else { 3 };
        for _ in 0..self.up_to(most) {
            let Some(formal) = self.fresh_name(own + 1) else { break };
            let last = if self.is_strange() { Mode::Copy } else { Mode::In };
            self.names.push((formal, Entity::Variable));
            formals.push((self.pick(&[Mode::In, Mode::In, Mode::Inout, last]), formal));
        }
        signature.modes = formals.iter().map(|formal| formal.0).collect();
        self.names[own].1 = Entity::Routine(signature.clone());

        let mut parts = self.declarations(own + 1, level);
        self.body = BodyContext {
            is_function,
            repeats: 1,
            free_counters: self.own_counters(&parts),
            ..BodyContext::default()
        };
        let is_visible = self.names[own + 1..].iter().all(|inner| inner.0 != name);
        parts.statements = if counts_down && is_visible {
            self.recursion(name, &formals)
        } else {
            self.plain_body()
        };

        self.names.truncate(own + 1);
        self.names[own].1 =
            Entity::Routine(Signature { cost: Some(self.body.cost + 1), ..signature });
        let formals: Vec<String> =
            formals.iter().map(|(mode, name)| format!("{mode} {name}")).collect();
        format!(
            "{} {} {}",
            if is_function { "function" } else { "procedure" },
            self.heading(name, &formals),
            self.block(parts)
        )
    }

    fn plain_body(&mut self) -> Vec<String> {
        let mut statements: Vec<String> = (0..self.up_to(5)).map(|_| self.statement(0)).collect();
        if self.body.is_function {
            let result = format!("return ({})", self.expression(0));
            // Some may reach their end, and so return 0.
            statements.push(if self.chance(10) {
                format!("if ({}) {}", self.condition(0), braced(&result))
            } else {
                result
            });
        }
        statements
    }

    /// A body that calls itself, at most twice, with a smaller `n`.
    fn recursion(&mut self, name: &str, formals: &[(Mode, &'static str)]) -> Vec<String> {
        let is_double = self.chance(35);
        self.body.repeats = if is_double { 16 } else { 5 };
        let again = |this: &mut Self| {
            let rest = formals[1..].iter().map(|&(mode, formal)| {
                if this.chance(60) { format!("{mode} {formal}") } else { this.actual(mode, 1) }
            });
            let actuals: Vec<String> = ["in n - 1".to_owned()].into_iter().chain(rest).collect();
            this.heading(name, &actuals)
        };
        let mut statements: Vec<String> = (0..self.up_to(2)).map(|_| self.statement(2)).collect();
        if !self.body.is_function {
            statements
                .insert(0, if is_double { format!("call {}", again(self)) } else { String::new() });
            statements.push(format!("call {}", again(self)));
            if self.chance(30) {
                statements.push(self.statement(2));
            }
            return vec![format!("if (n > 0 and n < 5) {}", braced(&statements.join(";\n")))];
        }
        statements.insert(
            0,
            format!("if (n <= 0 or n > 4) {}", braced(&format!("return ({})", self.expression(1)))),
        );
        let call = again(self);
        let other = if is_double { again(self) } else { format!("({})", self.expression(1)) };
        let operator = self.pick(&["+", "+", "*", "-"]);
        statements.push(match self.rng.u32(..3) {
            0 => format!("return ({call})"),
            1 => format!("return ({call} {operator} {other})"),
            _ => format!("return ({other} {operator} {call})"),
        });
        statements
    }

    /// A name with its formals or its actuals.
    pub(super) fn heading(&self, name: &str, list: &[String]) -> String {
        if list.is_empty() && self.is_strange() {
            name.to_owned()
        } else {
            format!("{name}({})", list.join(", "))
        }
    }

    pub(super) fn block(&mut self, Parts { variables, subprograms, statements }: Parts) -> String {
        let mut members = Vec::new();
        if self.is_strange() && (!variables.is_empty() || self.chance(20)) {
            members.push(format!("declare {} enddeclare", variables.join(", ")));
        } else if !self.is_strange() {
            let (some, others) = variables.split_at(if self.chance(25) {
                self.rng.usize(..=variables.len())
            } else {
                0
            });
            let lists =
                [some, others].into_iter().filter(|list| !list.is_empty() || self.chance(5));
            members.extend(lists.map(|list| format!("declare {};", list.join(", "))));
        }
        members.extend(subprograms);
        let sequence = statements.join(";\n");
        if self.edition != Edition::Cimple2021 {
            if !sequence.is_empty() {
                members.push(sequence);
            }
            return braced(&members.join("\n"));
        }
        members.push(if statements.len() <= 1 && self.chance(50) {
            sequence + ";"
        } else {
            braced(&sequence)
        });
        format!("\n  {}", members.join("\n").replace('\n', "\n  "))
    }
}
