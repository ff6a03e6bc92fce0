//! Conditions, expressions and calls. `depth` counts the brackets that one is inside.

use super::{Entity, ProgramGenerator, Size};
use crate::syntax::ast::Mode;

/// The most work that one body may be estimated to do.
const COST_CEILING: u32 = 400;

/// Where instructions change form, and where arithmetic wraps.
const EDGES: &[i32] =
    &[255, 2047, 2048, 2049, 32767, 32768, 65535, 65536, 1 << 30, i32::MAX - 1, i32::MAX];

impl ProgramGenerator {
    /// A number of at most `most`, or its negation.
    pub(super) fn number(&mut self, most: i32) -> i32 {
        let magnitude = match self.rng.u32(..10) {
            0 => self.pick(EDGES).min(most),
            1 => self.rng.i32(0..=most.min(100_000)),
            _ => self.rng.i32(0..10),
        };
        match self.rng.u32(..30) {
            0 => -most - 1,
            1..=6 => -magnitude,
            _ => magnitude,
        }
    }

    /// It may have a sign, so it can stand only at the start of an expression.
    pub(super) fn constant(&mut self) -> i32 {
        self.number(if self.is_strange() { i16::MAX.into() } else { i32::MAX })
    }

    fn is_deep(&self, depth: u32) -> bool {
        depth
            >= match self.size {
                Size::Medium => 2,
                Size::Large => 3,
            }
    }

    pub(super) fn condition(&mut self, depth: u32) -> String {
        let mut text = self.boolean_factor(depth);
        while self.chance(25) {
            text += &format!(" {} {}", self.pick(&["and", "or"]), self.boolean_factor(depth));
        }
        text
    }

    fn boolean_factor(&mut self, depth: u32) -> String {
        let relation = self.pick(&["=", "<>", "<", ">", "<=", ">="]);
        match self.rng.u32(..10) {
            0 | 1 if !self.is_deep(depth) => {
                format!("{}[{}]", self.pick(&["", "not "]), self.condition(depth + 1))
            }
            2 => {
                let dividend = self.variable(false);
                let divisor = self.divisor();
                format!("{dividend} / {divisor} * {divisor} {relation} {dividend}")
            }
            3..=5 => format!("{} {relation} {}", self.variable(false), self.constant()),
            _ => {
                format!("{} {relation} {}", self.expression(depth + 1), self.expression(depth + 1))
            }
        }
    }

    pub(super) fn expression(&mut self, depth: u32) -> String {
        let mut text = match self.rng.u32(..16) {
            0 | 1 => self.constant().to_string(),
            2 => format!("{}{}", self.pick(&["-", "-", "+"]), self.factor(depth)),
            3 => {
                let dividend = self.variable(false);
                let divisor = self.divisor();
                format!("{dividend} - {dividend} / {divisor} * {divisor}")
            }
            _ => self.factor(depth),
        };
        while self.chance(if self.is_deep(depth) { 20 } else { 45 }) {
            text += &match self.pick(&["+", "+", "-", "-", "*", "/"]) {
                "/" => format!(" / {}", self.divisor()),
                operator => format!(" {operator} {}", self.factor(depth)),
            };
        }
        text
    }

    fn factor(&mut self, depth: u32) -> String {
        match self.rng.u32(..10) {
            0 if !self.is_deep(depth) => format!("({})", self.expression(depth + 1)),
            1 | 2
                if !self.is_deep(depth)
                    && let Some(call) = self.call(true, depth + 1) =>
            {
                call
            }
            3 | 4 => operand(self.constant()),
            _ => self.variable(false).to_owned(),
        }
    }

    fn divisor(&mut self) -> String {
        let variable = self.variable(false);
        match self.rng.u32(..10) {
            0..=3 if self.may_divide_by_zero => variable.to_owned(),
            // No square is -1, even when it wraps.
            0..=2 => format!("({variable} * {variable} + 1)"),
            3 | 4 => operand(self.pick(&[2, 4, 8, 4096, -1, -2])),
            _ => operand(Some(self.constant()).filter(|&value| value != 0).unwrap_or(3)),
        }
    }

    /// A call of something in scope that is safe to call here, if there is anything.
    pub(super) fn call(&mut self, is_function: bool, depth: u32) -> Option<String> {
        let room = COST_CEILING.saturating_sub(self.body.cost) / self.body.repeats;
        let callable = self.visible().filter_map(|(name, entity)| match entity {
            Entity::Routine(signature) if signature.is_function == is_function => {
                Some((*name, signature.clone()))
            }
            _ => None,
        });
        let may_recurse = self.body.is_fueled && self.body.repeats == 1;
        let callable: Vec<_> = callable
            .filter(|(_, signature)| signature.cost.map_or(may_recurse, |cost| cost <= room))
            .collect();
        let (name, signature) = self.rng.choice(callable)?;
        self.body.cost += signature.cost.unwrap_or(0) * self.body.repeats;

        let mut actuals: Vec<String> =
            signature.modes.iter().map(|&mode| self.actual(mode, depth)).collect();
        // The first may be a depth to count down from.
        if signature.modes.first() == Some(&Mode::In) && self.chance(50) {
            actuals[0] = format!("in {}", self.rng.u32(1..5));
        }
        Some(self.heading(name, &actuals))
    }

    pub(super) fn actual(&mut self, mode: Mode, depth: u32) -> String {
        match mode {
            Mode::In => format!("in {}", self.expression(depth + 1)),
            Mode::Inout | Mode::Copy => format!("{mode} {}", self.variable(true)),
        }
    }
}

/// A constant that may follow an operator.
pub fn operand(value: i32) -> String {
    if value < 0 { format!("({value})") } else { value.to_string() }
}
