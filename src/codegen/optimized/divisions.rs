//! Cheaper division on MIPS, where a negative divisor needs an instruction more than a positive one.
//!
//! The check for a divisor of 0 sends negative ones aside too, so the usual case pays for neither.

use crate::codegen::code::Code;
use crate::codegen::instruction::{Compute, Instruction, Label, Operation, ZERO};
use crate::quads::Divisor;
use crate::syntax::ast::Relation;

pub struct Detours {
    /// They go after the rest of the routine.
    pub instructions: Vec<Instruction>,
    next_label: u32,
}

impl Detours {
    pub fn new(first_free_label: u32) -> Self {
        Self { instructions: Vec::new(), next_label: first_free_label }
    }

    /// Adds a checked division from the start of `rest`, and returns what follows it. `None` if
    /// there is none, or if a detour would save nothing.
    pub fn add<'a>(
        &mut self,
        rest: &'a [Instruction],
        code: &mut Code,
    ) -> Option<&'a [Instruction]> {
        let [
            Instruction::Branch { left: divisor, target: Label::ZeroDivisor(_), .. },
            Instruction::Compute(first),
            ..,
        ] = *rest
        else {
            return None;
        };
        let (positive, words) =
            (Compute { divisor: Divisor::Positive, ..first }, code.machine.compute_words);
        if first.right != divisor.into() || words(positive) == words(first) {
            return None;
        }
        let second = rest.get(2).and_then(|&second| quotient_after(positive, second));
        let (slow, rest) = rest.split_at(2 + usize::from(second.is_some()));
        let [aside, back] = [0, 1].map(|number| Label::Local(self.next_label + number));
        self.next_label += 2;

        code.push(Instruction::Branch {
            relation: Relation::AtMost,
            left: divisor,
            right: ZERO,
            target: aside,
        });
        code.push(Instruction::Compute(positive));
        second.into_iter().for_each(|second| code.push(second));
        code.push(Instruction::Label(back));
        self.instructions.push(Instruction::Label(aside));
        self.instructions.extend(slow);
        self.instructions.push(Instruction::Jump(back));
        Some(rest)
    }
}

/// A cheaper form of `second`, if it asks for the quotient that the remainder `first` has left behind.
pub fn quotient_after(first: Compute, second: Instruction) -> Option<Instruction> {
    let Instruction::Compute(second) = second else { return None };
    let is_shared = (first.operation, first.divisor, second.operation)
        == (Operation::Remainder, Divisor::Positive, Operation::Divide)
        && (first.left, first.right) == (second.left, second.right)
        && first.to != first.left
        && first.right != first.to.into();
    is_shared
        .then_some(Instruction::Compute(Compute { operation: Operation::DivideAgain, ..second }))
}
