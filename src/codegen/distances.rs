//! How much room instructions take, and so whether a branch can reach its target.

use rustc_hash::FxHashMap;

use super::instruction::{AsmLabel, Instruction, ZERO};
use super::machine::Machine;
use crate::syntax::ast::Relation;

/// What the far form of a branch or a jump can add to its size.
const MOST_WORDS_ADDED: usize = 3;

/// How many words the instruction assembles to, in its near form.
#[inline]
pub fn words(machine: &Machine, instruction: Instruction) -> usize {
    match instruction {
        Instruction::Label(_) | Instruction::ShowLine(_) | Instruction::ShowQuad(_) => 0,
        Instruction::Constant { value, .. } => (machine.constant_words)(value),
        Instruction::Compute(compute) => (machine.compute_words)(compute),
        Instruction::LoadAddress { .. } => 2,
        Instruction::Branch { relation: Relation::Equal | Relation::NotEqual, .. }
        | Instruction::Branch { right: ZERO, .. } => 1,
        Instruction::Branch { .. } if !machine.branches_on_order => 2,
        _ => 1,
    }
}

/// A bound on the size of the instruction, in any form.
pub fn most_words(machine: &Machine, instruction: Instruction) -> usize {
    match instruction {
        Instruction::Branch { .. } | Instruction::Jump(_) | Instruction::Call(_) => {
            words(machine, instruction) + MOST_WORDS_ADDED
        }
        _ => words(machine, instruction),
    }
}

/// Bounds on the distances within one routine, while its instructions are being written.
#[derive(Default)]
pub struct Distances {
    /// The address of each label. A short routine is not measured, and then this is empty.
    labels: FxHashMap<AsmLabel, u32>,
    measured: u32,
    /// The address of the instruction that is being written.
    here: u32,
}

impl Distances {
    /// Of a whole routine.
    pub fn new(machine: &Machine, instructions: &[Instruction]) -> Self {
        let mut distances = Self::default();
        if instructions.len() * (2 + MOST_WORDS_ADDED) >= machine.branch_reach {
            distances.measure(machine, instructions);
        }
        distances
    }

    /// Adds the next part of a routine.
    pub fn measure(&mut self, machine: &Machine, instructions: &[Instruction]) {
        for &instruction in instructions {
            if let Instruction::Label(label) = instruction {
                self.labels.insert(label, self.measured);
            }
            self.measured += most_words(machine, instruction) as u32;
        }
    }

    /// Goes on to the instruction after this one.
    #[inline]
    pub fn pass(&mut self, machine: &Machine, instruction: Instruction) {
        if !self.labels.is_empty() {
            self.here += most_words(machine, instruction) as u32;
        }
    }

    /// In words.
    pub fn to(&self, label: AsmLabel) -> usize {
        if self.labels.is_empty() { 0 } else { self.here.abs_diff(self.labels[&label]) as usize }
    }
}
