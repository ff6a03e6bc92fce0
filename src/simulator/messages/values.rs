//! The words for a register, its value, and where that came from.

use crate::diagnostics::{Diagnostic, Note};
use crate::simulator::assembler::spelling_in;
use crate::simulator::history::{Blame, History, Origin};
use crate::simulator::instruction::{InstructionId, RegisterNumber};
use crate::simulator::{Simulator, shown};

impl Simulator<'_> {
    /// A register's name as the line of `at` spells it, or else its usual name.
    pub(in crate::simulator) fn register_name(
        &self,
        register: RegisterNumber,
        at: InstructionId,
    ) -> &str {
        let target = self.executable.target;
        spelling_in(self.executable.text_of(at), register, target).unwrap_or(register.name(target))
    }

    /// A register's name as the first line that reads it spells it.
    fn name_in_program(&self, register: RegisterNumber) -> &str {
        let mut code = self.executable.code.iter();
        let reader = code.position(|other| other.left == register || other.right == register);
        self.register_name(register, InstructionId::new(reader.unwrap_or(0)))
    }

    /// "`t0` holds 8, set on line 3". `at` is the instruction that the message is about.
    pub(super) fn holding(&self, blame: Blame, at: InstructionId) -> String {
        let name = self.register_name(blame.register, at);
        let mut text = format!("`{name}` holds {}", shown(blame.value));
        if let Some(setter) = blame.history.set_by {
            text += &format!(", set on line {}", self.executable.line_of(setter));
        }
        text
    }

    /// `None` if something has set the value.
    pub(super) fn why_unset(&self, blame: Blame, at: InstructionId) -> Option<String> {
        let name = self.register_name(blame.register, at);
        match blame.history.origin.unpack() {
            Origin::Instruction(_) | Origin::Start => None,
            Origin::UnsetRegister(_) if blame.history.set_by.is_none() => {
                Some(format!("`{name}` was never set"))
            }
            Origin::UnsetRegister(register) => Some(format!(
                "the value in `{name}` comes from `{}`, which was read before anything had set it",
                self.name_in_program(register)
            )),
            Origin::UnsetWord(load) => Some(format!(
                "the value in `{name}` comes from line {}, which loads a word that was never set: \
                nothing had stored to it",
                self.executable.line_of(load)
            )),
        }
    }

    /// Points at the line that set the register. If the value came a longer way, it lists that too.
    pub(super) fn with_history(
        &self,
        mut message: Diagnostic,
        blame: Blame,
        at: InstructionId,
    ) -> Diagnostic {
        let History { origin, stored_by, set_by } = blame.history;
        let Some(setter) = set_by else { return message };
        let name = self.register_name(blame.register, at);
        let setter_span = self.executable.span_of(setter);
        if setter_span != message.place.span {
            message = message.related(setter_span, format!("`{name}` was set here"));
        }

        let mut places = Vec::new();
        match origin.unpack() {
            Origin::Instruction(maker) if maker != setter && Some(maker) != stored_by => {
                places.push(self.place(maker, "makes it"));
            }
            Origin::UnsetWord(load) if load != setter => {
                places.push(self.place(load, "loads a word that was never set"));
            }
            _ => {}
        }
        if let Some(store) = stored_by {
            places.push(self.place(store, "stores it"));
        }
        if !places.is_empty() {
            places.push(self.place(setter, &format!("sets `{name}`")));
            let heading = "where the value came from".to_owned();
            message = message.note(Note { message: heading, places });
        }
        message
    }
}
