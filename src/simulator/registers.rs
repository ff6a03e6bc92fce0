//! The registers, each with its value and the history of that value.

use std::ops::Index;

use super::history::{Blame, History, Origin, PackedOrigin};
use super::instruction::{InstructionId, RegisterNumber, ZERO};
use super::memory;
use crate::codegen::Target;

/// There is one for each value of a `u8`, so that no access needs a check.
#[derive(Clone)]
pub struct Registers([Contents; 256]);

#[derive(Clone, Copy)]
struct Contents {
    value: i32,
    history: History,
}

impl Registers {
    /// MARS and RARS set only the stack pointer and the global pointer. The rest happen to be 0.
    pub fn new(target: Target) -> Self {
        let mut all = std::array::from_fn(|number| {
            let origin = Origin::UnsetRegister(RegisterNumber(number as u8));
            Contents { value: 0, history: History::at_start(origin) }
        });
        for (register, value) in [
            (ZERO, 0),
            (RegisterNumber::stack_pointer(target), memory::FIRST_STACK_POINTER),
            (RegisterNumber::global_pointer(target), memory::FIRST_GLOBAL_POINTER),
        ] {
            let history = History::at_start(Origin::Start);
            all[usize::from(register.0)] = Contents { value: value as i32, history };
        }
        Self(all)
    }

    #[inline(always)]
    pub fn history(&self, register: RegisterNumber) -> History {
        self.0[usize::from(register.0)].history
    }

    #[inline(always)]
    pub fn origin(&self, register: RegisterNumber) -> PackedOrigin {
        self.history(register).origin
    }

    pub fn blame(&self, register: RegisterNumber) -> Blame {
        Blame { register, value: self[register], history: self.history(register) }
    }

    #[inline(always)]
    pub fn set(&mut self, register: RegisterNumber, value: i32, history: History) {
        if register != ZERO {
            self.0[usize::from(register.0)] = Contents { value, history };
        }
    }

    /// Sets a value that the instruction `at` has made from no other, such as a return address.
    #[inline(always)]
    pub fn set_new(&mut self, register: RegisterNumber, value: i32, at: InstructionId) {
        let origin = PackedOrigin::of(Origin::Instruction(at));
        self.set(register, value, History { origin, stored_by: None, set_by: Some(at) });
    }

    #[inline(always)]
    pub fn copy(&mut self, to: RegisterNumber, from: RegisterNumber, at: InstructionId) {
        self.set(to, self[from], History { set_by: Some(at), ..self.history(from) });
    }
}

impl Index<RegisterNumber> for Registers {
    type Output = i32;

    #[inline(always)]
    fn index(&self, register: RegisterNumber) -> &i32 {
        &self.0[usize::from(register.0)].value
    }
}
