//! Statements. `depth` counts the statements that one is inside.

use super::{BodyContext, ProgramGenerator, Size, braced};

impl ProgramGenerator {
    pub(super) fn statement(&mut self, depth: u32) -> String {
        self.body.cost += self.body.repeats;
        let deepest = if self.size == Size::Large { 3 } else { 2 };
        if depth >= deepest || self.chance(50) {
            return self.simple_statement();
        }
        let depth = depth + 1;
        match self.rng.u32(..12) {
            0..=2 => self.conditional(depth),
            3 => self.fueled(|this| {
                format!("if ({} > 0) {}", this.heading("tick", &[]), this.nested_body(depth))
            }),
            4 => self.guarded_division(),
            5 | 6 => self.counted_loop(depth),
            7 => {
                let condition = self.fueled_condition();
                self.fueled(|this| {
                    this.in_loop(|this| format!("while ({condition}) {}", this.nested_body(depth)))
                })
            }
            8 if self.is_strange() => {
                // The first round takes no fuel, so this body gets none of its freedom.
                let body = self.in_loop(|this| this.solid_body(depth));
                format!("do {body} while ({})", self.fueled_condition())
            }
            8 | 9 if !self.is_strange() => {
                let arms: String = (0..self.up_to(3))
                    .map(|_| {
                        format!("\n  case ({}) {}", self.condition(0), self.nested_body(depth))
                    })
                    .collect();
                format!("switchcase{arms}\n  default {}", self.nested_body(depth))
            }
            10 => self.looping_cases("forcase", depth),
            _ => self.looping_cases("incase", depth),
        }
    }

    fn simple_statement(&mut self) -> String {
        match self.rng.u32(..20) {
            0..=3 => format!("print({})", self.expression(0)),
            4..=7 if let Some(call) = self.call_statement() => call,
            8 if self.body.is_function => format!("return ({})", self.expression(0)),
            9 | 10 if self.body.can_exit => "exit".to_owned(),
            9 if !self.is_strange()
                && (self.body.is_main || self.body.is_fueled)
                && self.body.repeats == 1 =>
            {
                format!("input({})", self.variable(true))
            }
            11 => String::new(),
            _ => self.assignment(),
        }
    }

    fn assignment(&mut self) -> String {
        let target = self.variable(true);
        if self.chance(30) {
            format!("{target} := {target} {} ({})", self.pick(&["+", "-", "*"]), self.expression(1))
        } else {
            format!("{target} := {}", self.expression(0))
        }
    }

    pub(super) fn call_statement(&mut self) -> Option<String> {
        if self.chance(50) {
            Some(format!("call {}", self.call(false, 0)?))
        } else {
            Some(format!("print({})", self.call(true, 0)?))
        }
    }

    fn conditional(&mut self, depth: u32) -> String {
        let head = format!("if ({}) {}", self.condition(0), self.nested_body(depth));
        if self.chance(45) { format!("{head}\nelse {}", self.nested_body(depth)) } else { head }
    }

    fn guarded_division(&mut self) -> String {
        let divisor = self.variable(false);
        let dividend = self.variable(false);
        let test = self.pick(&["<> 0", "> 0", "< 0", ">= 2", "= -1"]);
        format!(
            "if ({divisor} {test}) {}",
            braced(&format!("{} := {dividend} / {divisor}", self.variable(true)))
        )
    }

    fn counted_loop(&mut self, depth: u32) -> String {
        let Some(counter) = self.body.free_counters.pop() else { return self.conditional(depth) };
        let rounds = self.rng.u32(1..5);
        let repeats = self.body.repeats;
        self.body.repeats *= rounds;
        let statements = self.in_loop(|this| this.sequence(depth));
        self.body.repeats = repeats;
        self.body.free_counters.push(counter);
        let body = braced(&format!("{statements};\n{counter} := {counter} + 1"));
        let counting = format!("{counter} := 0;\nwhile ({counter} < {rounds}) {body}");
        // The two statements must pass for one.
        format!("if ({counter} = {counter}) {}", braced(&counting))
    }

    fn looping_cases(&mut self, keyword: &str, depth: u32) -> String {
        let mut arms = String::new();
        for _ in 0..self.up_to(3) {
            let word = if self.is_strange() { "when" } else { "case" };
            let condition = self.fueled_condition();
            arms += &format!(
                "\n  {word} ({condition}) {}",
                self.fueled(|this| this.nested_body(depth))
            );
        }
        match keyword {
            _ if self.is_strange() => format!("{keyword} {{{arms}\n}}"),
            "forcase" => format!("forcase{arms}\n  default {}", self.nested_body(depth)),
            _ => format!("incase{arms}"),
        }
    }

    fn fueled_condition(&mut self) -> String {
        format!("{} > 0 and [{}]", self.heading("tick", &[]), self.condition(1))
    }

    /// Fuel bounds how often this runs in all, however deep in loops it is.
    fn fueled(&mut self, generate: impl FnOnce(&mut Self) -> String) -> String {
        let BodyContext { is_fueled, repeats, .. } = self.body;
        (self.body.is_fueled, self.body.repeats) = (true, 1);
        let text = generate(self);
        (self.body.is_fueled, self.body.repeats) = (is_fueled, repeats);
        text
    }

    fn in_loop(&mut self, generate: impl FnOnce(&mut Self) -> String) -> String {
        let could_exit = self.body.can_exit;
        self.body.can_exit = self.is_strange();
        let text = generate(self);
        self.body.can_exit = could_exit;
        text
    }

    fn sequence(&mut self, depth: u32) -> String {
        (0..=self.up_to(2)).map(|_| self.statement(depth)).collect::<Vec<_>>().join(";\n")
    }

    fn nested_body(&mut self, depth: u32) -> String {
        if self.chance(60) {
            braced(&self.sequence(depth))
        } else {
            self.statement(depth) + if self.is_strange() { "" } else { ";" }
        }
    }

    /// A body that does not end in an empty statement.
    fn solid_body(&mut self, depth: u32) -> String {
        match self.rng.u32(..8) {
            0 | 1 => self.assignment(),
            2 => format!("if ({}) {}", self.condition(1), self.solid_body(depth)),
            3 => format!(
                "if ({}) {} else {}",
                self.condition(1),
                self.nested_body(depth),
                self.solid_body(depth)
            ),
            4 if self.chance(50) => {
                format!("while ({}) {}", self.fueled_condition(), self.solid_body(depth))
            }
            _ => braced(&self.sequence(depth)),
        }
    }
}
