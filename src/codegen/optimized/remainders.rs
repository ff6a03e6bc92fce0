//! Recognises `a - a / b * b` and `a / b * b = a`, which is how the language says "remainder".
//!
//! Every division also computes its remainder, and dead code removal drops the unused ones.

use rustc_hash::FxHashMap;

use crate::codegen::instruction::Register;
use crate::quads::{Arithmetic, Operand, Test};
use crate::scopes::VariableId;
use crate::syntax::ast::{Operator, Relation};

/// An operand at one moment: the same variable after a write is a different one.
#[derive(Clone, Copy, PartialEq)]
struct Version {
    operand: Operand,
    writes: u32,
}

#[derive(Clone, Copy)]
pub struct Leftovers {
    pub remainder: Register,
    /// It is 0 just when the remainder is, and may be cheaper.
    pub inexactness: Register,
}

#[derive(Clone, Copy)]
enum Shape {
    /// `a / b`
    Quotient { a: Version, b: Version, leftovers: Leftovers },
    /// `a / b * b`
    Rounded { a: Version, leftovers: Leftovers },
    /// `a - a / b * b`
    Remainder(Leftovers),
}

/// What the variables hold, within one block. It sees only variables that nothing else can change.
#[derive(Default)]
pub struct Remainders {
    writes: FxHashMap<VariableId, u32>,
    /// What each variable was copied from, if its last write was a copy.
    originals: FxHashMap<VariableId, Version>,
    shapes: FxHashMap<VariableId, Shape>,
}

impl Remainders {
    fn version(&self, operand: Operand) -> Version {
        let Operand::Variable(variable) = operand else { return Version { operand, writes: 0 } };
        if let Some(&original) = self.originals.get(&variable) {
            return original;
        }
        Version { operand, writes: self.writes.get(&variable).copied().unwrap_or(0) }
    }

    fn shape(&self, operand: Operand) -> Option<Shape> {
        self.shapes.get(&operand.variable()?).copied()
    }

    fn rounding_of(&self, dividend: Operand, rounded: Operand) -> Option<Leftovers> {
        match self.shape(rounded)? {
            Shape::Rounded { a, leftovers } if a == self.version(dividend) => Some(leftovers),
            _ => None,
        }
    }

    pub fn forget(&mut self, variable: VariableId) {
        *self.writes.entry(variable).or_default() += 1;
        self.originals.remove(&variable);
        self.shapes.remove(&variable);
    }

    pub fn note_copy(&mut self, from: VariableId, to: VariableId) {
        let original = self.version(from.into());
        self.forget(to);
        self.originals.insert(to, original);
    }

    /// The register that already has the result, if this finishes a remainder.
    pub fn result_of(&self, arithmetic: Arithmetic) -> Option<Register> {
        let leftovers = self.rounding_of(arithmetic.left, arithmetic.right)?;
        (arithmetic.operator == Operator::Subtract).then_some(leftovers.remainder)
    }

    /// Notes a step. `leftovers` is given for a division.
    pub fn note(
        &mut self,
        Arithmetic { operator, left, right, to, .. }: Arithmetic,
        leftovers: Option<Leftovers>,
    ) {
        let rounded = |quotient: Operand, factor: Operand| match self.shape(quotient)? {
            Shape::Quotient { a, b, leftovers } if b == self.version(factor) => {
                Some(Shape::Rounded { a, leftovers })
            }
            _ => None,
        };
        let shape = match operator {
            Operator::Multiply => rounded(left, right).or(rounded(right, left)),
            // A test of the result itself is as cheap, unless the inexactness is a mask.
            Operator::Subtract => self
                .rounding_of(left, right)
                .filter(|leftovers| leftovers.inexactness != leftovers.remainder)
                .map(Shape::Remainder),
            _ => leftovers.map(|leftovers| Shape::Quotient {
                a: self.version(left),
                b: self.version(right),
                leftovers,
            }),
        };
        self.forget(to);
        if let Some(shape) = shape {
            self.shapes.insert(to, shape);
        }
    }

    /// A register to compare with 0 instead, if the test asks whether a division is exact.
    pub fn inexactness(&self, Test { relation, left, right }: Test) -> Option<Register> {
        let one_way = |one: Operand, other: Operand| match self.shape(other)? {
            Shape::Remainder(leftovers) if one == Operand::Constant(0) => Some(leftovers),
            _ => self.rounding_of(one, other),
        };
        let leftovers = one_way(left, right).or(one_way(right, left))?;
        matches!(relation, Relation::Equal | Relation::NotEqual).then_some(leftovers.inexactness)
    }
}
