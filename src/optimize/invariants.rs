//! Which variables each loop leaves unchanged.

use rustc_hash::FxHashSet;

use crate::flow::loops::Loops;
use crate::flow::mod_ref::{Clobber, ModRef};
use crate::flow::{BasicBlockId, Function};
use crate::quads::Operand;
use crate::scopes::VariableId;

/// A loop is known by its header.
pub struct Invariants<'a> {
    mod_ref: &'a ModRef,
    written: FxHashSet<(BasicBlockId, VariableId)>,
    clobbered: FxHashSet<(BasicBlockId, Clobber)>,
}

impl<'a> Invariants<'a> {
    pub fn new(function: &Function, loops: &Loops, mod_ref: &'a ModRef) -> Self {
        let mut written = FxHashSet::default();
        let mut clobbered = FxHashSet::default();
        for (id, block) in function.blocks.iter() {
            for step in &block.steps {
                if let Some(variable) = step.action.written() {
                    loops.mark_around(id, |header| written.insert((header, variable)));
                }
                if let Some(clobber) = mod_ref.clobber(&step.action) {
                    loops.mark_around(id, |header| clobbered.insert((header, clobber)));
                }
            }
        }
        Self { mod_ref, written, clobbered }
    }

    pub fn is_invariant(&self, header: BasicBlockId, operand: impl Into<Operand>) -> bool {
        let Operand::Variable(variable) = operand.into() else { return true };
        let is_clobbered = Clobber::ALL.into_iter().any(|clobber| {
            self.mod_ref.is_clobbered_by(variable, clobber)
                && self.clobbered.contains(&(header, clobber))
        });
        !is_clobbered && !self.written.contains(&(header, variable))
    }

    /// Notes that the one step that wrote `variable` has been moved out of the loop.
    pub fn note_hoisted(&mut self, header: BasicBlockId, variable: VariableId) {
        self.written.remove(&(header, variable));
    }
}
