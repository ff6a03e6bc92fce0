//! Cheaper division on MIPS, where a negative divisor needs an instruction more than a positive one.
//!
//! The check for a divisor of 0 sends negative ones aside too, so the usual case pays for neither.

use crate::codegen::code::RoutineCode;
use crate::codegen::instruction::{AsmLabel, Compute, Instruction, Operation, Value, ZERO};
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

    /// Adds a division from the start of `rest`, and returns what follows it. `None` if there is
    /// none, or if a detour would save nothing.
    pub fn add<'a>(
        &mut self,
        rest: &'a [Instruction],
        code: &mut RoutineCode,
    ) -> Option<&'a [Instruction]> {
        let (checked, first, mut length) = match *rest {
            [
                Instruction::Branch { left, target: AsmLabel::ZeroDivisor(_), .. },
                Instruction::Compute(first),
                ..,
            ] => (Some(left), first, 2),
            [Instruction::Compute(first), ..] => (None, first, 1),
            _ => return None,
        };
        let Value::Register(divisor) = first.right else { return None };
        let positive = Compute { divisor: Divisor::Positive, ..first };
        let words = code.machine.compute_words;
        let second = rest.get(length).and_then(|&second| quotient_after(positive, second));
        // The branch to the detour must replace a check, or else serve two divisions.
        let pays = match checked {
            Some(checked) => checked == divisor,
            None => second.is_some(),
        };
        if !pays || words(positive) == words(first) {
            return None;
        }

        let aside = self.new_label();
        let back = self.new_label();
        code.push(Instruction::Branch {
            relation: Relation::AtMost,
            left: divisor,
            right: ZERO,
            target: aside,
        });
        code.push(Instruction::Compute(positive));
        if let Some(second) = second {
            code.push(second);
            length += 1;
        }
        code.push(Instruction::Label(back));

        let (slow, rest) = rest.split_at(length);
        self.instructions.push(Instruction::Label(aside));
        self.instructions.extend(slow);
        self.instructions.push(Instruction::Jump(back));
        Some(rest)
    }

    fn new_label(&mut self) -> AsmLabel {
        self.next_label += 1;
        AsmLabel::Local(self.next_label - 1)
    }
}

/// A cheaper form of `second`, if it asks for the quotient that the remainder `first` has left behind.
pub fn quotient_after(first: Compute, second: Instruction) -> Option<Instruction> {
    let Instruction::Compute(second) = second else { return None };
    let is_pair = first.operation == Operation::Remainder
        && first.divisor == Divisor::Positive
        && second.operation == Operation::Divide;
    let has_same_operands = first.left == second.left && first.right == second.right;
    let changes_an_operand = first.to == first.left || first.right == first.to.into();
    if !is_pair || !has_same_operands || changes_an_operand {
        return None;
    }
    Some(Instruction::Compute(Compute { operation: Operation::DivideAgain, ..second }))
}
