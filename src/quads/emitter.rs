//! The course's helper routines for writing quads, under the course's names.

use super::{Label, Operand, Quad, Quads, Stop};
use crate::scopes::{MAIN, RoutineId, VariableId};
use crate::syntax::ast::Expression;
use crate::syntax::builder::Builder;

/// Writes the quads of an operation that was added to the grammar. It gets the values of the
/// operands, and returns that of the result.
pub type Translation = fn(&mut Emitter, &[Operand]) -> Operand;

impl Builder<'_> {
    /// An operation that no one quad performs. The operands are computed from the left, and then
    /// `translation` writes the quads that do the work at run time. See `docs/experiments.md`.
    #[allow(dead_code, reason = "it is for operators that are added to the grammar")]
    pub fn custom<const N: usize>(
        &mut self,
        token: &str,
        operands: [Expression; N],
        translation: Translation,
    ) -> Expression {
        self.custom_node(token, operands, Box::new(translation))
    }
}

/// The target of a jump that has yet to be backpatched: the `_` of the course's notes.
pub const UNKNOWN: Label = Label::new(u32::MAX as usize);

pub struct Emitter<'s> {
    pub(super) quads: Quads<'s>,
    /// The routine that new quads and temporaries belong to.
    pub(super) routine: RoutineId,
    /// The place in the source that new quads come from.
    pub(super) origin: u32,
}

/// Jumps that wait for one target. To save memory, each holds the label of the next as its target.
#[must_use = "a list of jumps must be backpatched"]
#[derive(Default)]
pub struct JumpList(Option<Ends>);

struct Ends {
    first: Label,
    last: Label,
}

impl<'s> Emitter<'s> {
    pub(super) fn new(quads: Quads<'s>) -> Self {
        Self { quads, routine: MAIN, origin: 0 }
    }

    /// The label that the next quad will get.
    pub fn nextquad(&self) -> Label {
        Label::new(self.quads.list.len())
    }

    /// Adds a quad, and returns its label.
    pub fn genquad(&mut self, quad: Quad) -> Label {
        self.quads.push(quad, self.origin)
    }

    /// A new temporary variable: `T_1`, `T_2` and so on.
    pub fn newtemp(&mut self) -> VariableId {
        self.quads.table.add_temporary(self.routine)
    }

    pub fn emptylist(&self) -> JumpList {
        JumpList(None)
    }

    /// A list of one jump, whose target is [`UNKNOWN`].
    pub fn makelist(&self, jump: Label) -> JumpList {
        JumpList(Some(Ends { first: jump, last: jump }))
    }

    /// The jumps of both lists.
    pub fn merge(&mut self, one: JumpList, other: JumpList) -> JumpList {
        match (one.0, other.0) {
            (Some(one), Some(other)) => {
                self.set_target(one.last, other.first);
                JumpList(Some(Ends { first: one.first, last: other.last }))
            }
            (ends, None) | (None, ends) => JumpList(ends),
        }
    }

    /// Gives every jump of the list its target.
    pub fn backpatch(&mut self, list: JumpList, target: Label) {
        let Some(Ends { first, last }) = list.0 else { return };
        let mut jump = first;
        while jump != last {
            jump = self.set_target(jump, target);
        }
        self.set_target(last, target);
    }

    /// Adds a quad that ends the program with a run-time error.
    #[allow(dead_code, reason = "it is for operators that are added to the grammar")]
    pub fn stop(&mut self, message: &'static str) {
        let line = self.quads.source.line_of(self.origin);
        let stop = self.quads.stops.push(Stop { message, line });
        self.genquad(Quad::Stop(stop));
    }

    /// Returns the target that the jump had before.
    fn set_target(&mut self, jump: Label, target: Label) -> Label {
        let slot = self.quads.list[jump].target_mut().expect("`makelist` takes only a jump");
        std::mem::replace(slot, target)
    }
}
