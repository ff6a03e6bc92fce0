//! Gives values places in the frame. Two that are never live together share one, so a frame does
//! not grow with the copies that `-O` makes of the code.

use super::intervals::{Life, Stretches};
use super::procedure::Procedure;
use crate::codegen::instruction::Address;

/// The most slots that are tried for one value, so that the time stays linear.
const MOST_TRIED: usize = 64;

#[derive(Default)]
pub struct Slots {
    /// Each slot, with the places in the code where it is in use.
    shared: Vec<(Address, Stretches)>,
}

impl Slots {
    /// A slot that is free throughout `life`.
    pub fn take(&mut self, procedure: &mut Procedure, life: &Life) -> Address {
        if life.is_untracked {
            return procedure.new_slot();
        }
        for (slot, taken) in self.shared.iter_mut().rev().take(MOST_TRIED) {
            if !taken.overlaps(&life.stretches) {
                taken.add(&life.stretches);
                return *slot;
            }
        }
        let slot = procedure.new_slot();
        self.shared.push((slot, life.stretches.clone()));
        slot
    }
}
