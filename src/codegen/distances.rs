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

/// Bounds on the distances within one routine. They are not worked out for a short routine.
#[derive(Default)]
pub struct Distances {
    addresses: Vec<u32>,
    labels: FxHashMap<AsmLabel, u32>,
}

impl Distances {
    pub fn new(machine: &Machine, instructions: &[Instruction]) -> Self {
        let mut distances = Self::default();
        if instructions.len() * (2 + MOST_WORDS_ADDED) < machine.branch_reach {
            return distances;
        }
        let mut address = 0;
        for &instruction in instructions {
            distances.addresses.push(address);
            if let Instruction::Label(label) = instruction {
                distances.labels.insert(label, address);
            }
            address += most_words(machine, instruction) as u32;
        }
        distances
    }

    /// In words, from the instruction at index `from`.
    pub fn to(&self, from: usize, label: AsmLabel) -> usize {
        match self.addresses.get(from) {
            Some(address) => address.abs_diff(self.labels[&label]) as usize,
            None => 0,
        }
    }
}
