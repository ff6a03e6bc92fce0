//! Which variables each loop leaves unchanged.

use std::collections::BTreeSet;

use super::joins::Change;
use crate::flow::loops::Loops;
use crate::flow::mod_ref::{Clobber, ModRef};
use crate::flow::{BasicBlockId, Function};
use crate::quads::Operand;
use crate::scopes::{RoutineId, VariableId};

/// A loop is known by its header.
pub struct Invariants<'a> {
    pub loops: Loops,
    mod_ref: &'a ModRef,
    routine: RoutineId,
    /// Each change, with the number of the innermost loop that makes it.
    changes: BTreeSet<(Change, u32)>,
}

impl<'a> Invariants<'a> {
    pub fn new(function: &Function, loops: Loops, mod_ref: &'a ModRef) -> Self {
        let mut changes = BTreeSet::new();
        for (id, block) in function.blocks.iter() {
            let Some(number) = loops.number_of(id) else { continue };
            for step in &block.steps {
                if let Some(variable) = step.action.written() {
                    changes.insert((Change::Variable(variable), number));
                }
                if let Some(clobber) = mod_ref.clobber(&step.action) {
                    changes.insert((Change::Many(clobber), number));
                }
            }
        }
        Self { loops, mod_ref, routine: function.routine, changes }
    }

    pub fn is_invariant(&self, header: BasicBlockId, operand: impl Into<Operand>) -> bool {
        let Operand::Variable(variable) = operand.into() else { return true };
        let is_clobbered = Clobber::ALL.into_iter().any(|clobber| {
            self.mod_ref.is_clobbered_by(variable, clobber, self.routine)
                && self.makes(header, Change::Many(clobber))
        });
        !is_clobbered && !self.makes(header, Change::Variable(variable))
    }

    /// Whether the loop, or one inside it, makes this change.
    fn makes(&self, header: BasicBlockId, change: Change) -> bool {
        let numbers = self.loops.numbers_within(header);
        self.changes.range((change, numbers.start)..(change, numbers.end)).next().is_some()
    }

    /// Notes that the one step that writes `variable` has moved to another block.
    pub fn note_move(&mut self, variable: VariableId, from: BasicBlockId, to: BasicBlockId) {
        if let Some(number) = self.loops.number_of(from) {
            self.changes.remove(&(Change::Variable(variable), number));
        }
        if let Some(number) = self.loops.number_of(to) {
            self.changes.insert((Change::Variable(variable), number));
        }
    }
}
