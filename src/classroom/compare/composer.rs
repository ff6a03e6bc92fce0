//! Makes larger programs, which mix the features that have worked alone.
//!
//! It proposes random pieces, and keeps each only if the whole program is then still valid, well
//! defined, and free of the features to avoid. So the pieces themselves need no care.

use fastrand::Rng;

use super::features::Features;
use super::oracle::Oracle;
use super::specimen::Specimen;
use super::style::Style;

const GLOBALS: [&str; 3] = ["x", "y", "z"];
const PIECES: usize = 5;
const MOST_PROPOSALS: usize = 80;

#[derive(Clone)]
struct ComposedRoutine {
    name: String,
    is_function: bool,
    modes: Vec<&'static str>,
}

#[derive(Clone)]
struct Scope {
    variables: Vec<String>,
    routines: Vec<ComposedRoutine>,
    /// The variable that this block's loops count with.
    counter: String,
    is_function: bool,
}

struct Composer<'a> {
    rng: &'a mut Rng,
    /// It makes each name unique.
    names_made: u32,
}

pub fn compose(
    rng: &mut Rng,
    with_subprograms: bool,
    avoided: &Features,
    style: Style,
    oracle: &Oracle,
) -> Option<Specimen> {
    let inputs: Vec<Vec<i32>> = (0..3).map(|_| (0..3).map(|_| rng.i32(1..10)).collect()).collect();
    let mut composer = Composer { rng, names_made: 0 };
    let variables = GLOBALS.map(String::from).to_vec();
    let mut scope =
        Scope { variables, routines: Vec::new(), counter: "i".to_owned(), is_function: false };
    let mut subprograms = String::new();
    let mut statements = String::new();
    let mut best = None;
    let mut pieces = 0;
    for _ in 0..MOST_PROPOSALS {
        let mut wider = scope.clone();
        let (subprogram, statement) = if with_subprograms && composer.rng.bool() {
            let (text, routine) = composer.subprogram(&mut wider, 0);
            (text, composer.call_statement(&wider, &routine))
        } else {
            (String::new(), composer.statement(&wider, 0))
        };
        let body = format!(
            "declare x, y, z, i; {subprograms} {subprogram} input(x); input(y); input(z); \
            {statements} {statement}; print(x); print(y); print(z)"
        );
        if let Some(text) = style.write(&body, &inputs[0])
            && let Some(specimen) = Specimen::new(text, &inputs, oracle)
            && !specimen.runs.is_empty()
            && specimen.features.is_disjoint(avoided)
        {
            scope = wider;
            subprograms += &format!(" {subprogram}");
            statements += &format!(" {statement};");
            best = Some(specimen);
            pieces += 1;
        }
        if pieces == PIECES {
            break;
        }
    }
    best
}

impl Composer<'_> {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// A stem of one letter would give the names of registers, such as `f1` and `a2`.
    fn new_name(&mut self, stem: &str) -> String {
        self.names_made += 1;
        format!("{stem}{}", self.names_made)
    }

    /// Returns its text, and adds it to `outer`.
    fn subprogram(&mut self, outer: &mut Scope, level: u32) -> (String, ComposedRoutine) {
        let is_function = self.rng.bool();
        let name = self.new_name(if is_function { "fun" } else { "proc" });
        let mut scope = Scope { counter: self.new_name("count"), is_function, ..outer.clone() };
        let mut routine = ComposedRoutine { name, is_function, modes: Vec::new() };
        let mut formals = Vec::new();
        for _ in 0..self.rng.u32(1..=2) {
            let mode = self.pick(&["in", "in", "inout"]);
            let formal = self.new_name("arg");
            formals.push(format!("{mode} {formal}"));
            routine.modes.push(mode);
            // Twice, so that its own names are likelier than the outer ones.
            scope.variables.extend([formal.clone(), formal]);
        }
        let local = self.new_name("loc");
        let mut statements = vec![format!("{local} := {}", self.expression(&scope, 1))];
        scope.variables.push(local.clone());

        let mut inner_text = String::new();
        if level < 2 && self.rng.u32(..3) == 0 {
            let inner;
            (inner_text, inner) = self.subprogram(&mut scope, level + 1);
            statements.push(self.call_statement(&scope, &inner));
        }
        statements.push(self.statement(&scope, 0));
        if is_function {
            statements.push(format!("return ({})", self.expression(&scope, 1)));
        }
        let keyword = if is_function { "function" } else { "procedure" };
        let text = format!(
            "{keyword} {}({}) {{ declare {local}, {}; {inner_text} {} }}",
            routine.name,
            formals.join(", "),
            scope.counter,
            statements.join("; ")
        );
        outer.routines.push(routine.clone());
        (text, routine)
    }

    fn statement(&mut self, scope: &Scope, depth: u32) -> String {
        let choices = if depth < 2 { 12 } else { 6 };
        match self.rng.u32(..choices) {
            0 => format!("print({})", self.expression(scope, 1)),
            1 | 2 if !scope.routines.is_empty() => {
                let routine = self.pick(&scope.routines);
                self.call_statement(scope, &routine)
            }
            3 if scope.is_function && depth > 0 => {
                format!("return ({})", self.expression(scope, 1))
            }
            roll if roll < 6 => {
                format!("{} := {}", self.pick(&scope.variables), self.expression(scope, 0))
            }
            _ => self.compound_statement(scope, depth + 1),
        }
    }

    fn compound_statement(&mut self, scope: &Scope, depth: u32) -> String {
        let test = self.condition(scope, 0);
        let first = self.statement(scope, depth);
        let second = self.statement(scope, 2);
        let i = &scope.counter;
        let count = format!("{i} := {i} + 1");
        match self.rng.u32(..6) {
            0 => format!("if ({test}) {{ {first} }}"),
            1 => format!("if ({test}) {{ {first} }} else {{ {second} }}"),
            2 => format!("{i} := 0; while (3 > {i}) {{ {first}; {count} }}"),
            3 => format!(
                "switchcase case ({test}) {{ {first} }} case ({}) {{ {second} }} default {{ {} }}",
                self.condition(scope, 1),
                self.statement(scope, 2)
            ),
            4 => format!(
                "{i} := 0; forcase case (2 > {i} and {test}) {{ {first}; {count} }} \
                case (3 > {i}) {{ {count} }} default {{ {second} }}"
            ),
            _ => format!(
                "{i} := 0; incase case (3 > {i}) {{ {first}; {count} }} \
                case (2 > {i}) {{ {second}; {count} }}"
            ),
        }
    }

    fn call_statement(&mut self, scope: &Scope, routine: &ComposedRoutine) -> String {
        let call = self.call(scope, routine, 1);
        if routine.is_function {
            format!("{} := {call}", self.pick(&scope.variables))
        } else {
            format!("call {call}")
        }
    }

    fn call(&mut self, scope: &Scope, routine: &ComposedRoutine, depth: u32) -> String {
        let mut actuals = Vec::new();
        for &mode in &routine.modes {
            let is_variable = mode == "inout" || self.rng.bool();
            let value = if is_variable {
                self.pick(&scope.variables)
            } else {
                self.expression(scope, depth)
            };
            actuals.push(format!("{mode} {value}"));
        }
        format!("{}({})", routine.name, actuals.join(", "))
    }

    fn condition(&mut self, scope: &Scope, depth: u32) -> String {
        match self.rng.u32(..if depth < 2 { 9 } else { 1 }) {
            5 => format!("{} and {}", self.condition(scope, depth + 1), self.condition(scope, 2)),
            6 => format!("{} or {}", self.condition(scope, depth + 1), self.condition(scope, 2)),
            7 => format!("[{}]", self.condition(scope, depth + 1)),
            8 => format!("not [{}]", self.condition(scope, depth + 1)),
            _ => {
                let relation = self.pick(&["=", "<>", "<", ">", "<=", ">="]);
                format!("{} {relation} {}", self.expression(scope, 1), self.factor(scope, 2))
            }
        }
    }

    fn expression(&mut self, scope: &Scope, depth: u32) -> String {
        let mut text = if self.rng.u32(..10) == 0 { "-".to_owned() } else { String::new() };
        text += &self.factor(scope, depth);
        for _ in 0..self.rng.u32(..=if depth == 0 { 2 } else { 1 }) {
            let operator = self.pick(&["+", "+", "-", "-", "*", "/"]);
            text += &format!(" {operator} {}", self.factor(scope, depth));
        }
        text
    }

    fn factor(&mut self, scope: &Scope, depth: u32) -> String {
        let functions: Vec<&ComposedRoutine> =
            scope.routines.iter().filter(|r| r.is_function).collect();
        match self.rng.u32(..10) {
            0 if depth < 2 => format!("({})", self.expression(scope, depth + 1)),
            1 | 2 if depth < 2 && !functions.is_empty() => {
                let function = self.pick(&functions);
                self.call(scope, function, depth + 1)
            }
            0..5 => self.rng.u32(1..10).to_string(),
            _ => self.pick(&scope.variables),
        }
    }
}
