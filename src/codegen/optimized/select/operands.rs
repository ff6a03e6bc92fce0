//! Finds variables and constants, and brings them into registers.

use super::Selector;
use crate::codegen::instruction::{
    Address, Compute, Instruction, Operation, Register, Value, ZERO,
};
use crate::codegen::optimized::procedure::{FRAME, slot_address};
use crate::codegen::optimized::storage::Home;
use crate::quads::Operand;
use crate::scopes::{MAIN, RoutineId, VariableId};

/// Where a word is.
#[derive(Clone, Copy)]
pub enum Spot {
    Register(Register),
    Memory(Address),
}

impl Selector<'_> {
    pub(super) fn new_register(&mut self) -> Register {
        self.procedure.new_register(None)
    }

    pub(super) fn loaded(&mut self, from: Address) -> Register {
        let to = self.new_register();
        self.code.push(Instruction::Load { to, from });
        to
    }

    /// The word that points to the routine's latest frame, if it has one.
    pub(super) fn cell(&self, routine: RoutineId) -> Option<Address> {
        Some(slot_address(self.convention.machine.globals, self.storage.cells[routine]?))
    }

    pub(super) fn is_in_register(&self, variable: VariableId) -> bool {
        !matches!(self.storage.homes[variable], Home::Slot(_))
            && !self.quads.table.variables[variable].is_reference()
    }

    /// The variable's own word. That of a reference holds an address.
    pub(super) fn home(&mut self, variable: VariableId) -> Spot {
        let owner = self.quads.table.variables[variable].owner;
        match self.storage.homes[variable] {
            Home::Pinned(register) => Spot::Register(register),
            Home::Virtual => {
                let procedure = &mut self.procedure;
                Spot::Register(
                    *self.registers.entry(variable).or_insert_with(|| procedure.new_register(None)),
                )
            }
            Home::Slot(slot) => {
                let base = match self.cell(owner) {
                    _ if owner == MAIN => self.convention.machine.globals,
                    Some(cell) if owner != self.procedure.routine => self.loaded(cell),
                    _ => FRAME,
                };
                Spot::Memory(slot_address(base, slot))
            }
        }
    }

    /// Where the variable's value is.
    pub(super) fn spot(&mut self, variable: VariableId) -> Spot {
        match self.home(variable) {
            home if !self.quads.table.variables[variable].is_reference() => home,
            Spot::Register(pointer) => Spot::Memory(pointer.below(0)),
            Spot::Memory(pointer) => Spot::Memory(self.loaded(pointer).below(0)),
        }
    }

    pub(super) fn put(&mut self, from: Register, spot: Spot) {
        self.code.push(match spot {
            Spot::Register(to) => Instruction::Move { to, from },
            Spot::Memory(to) => Instruction::Store { from, to },
        });
    }

    pub(super) fn store(&mut self, from: Register, variable: VariableId) {
        let spot = self.spot(variable);
        self.put(from, spot);
    }

    /// `result` was written by the last instruction, which can as well write the variable's register.
    pub(super) fn store_result(&mut self, result: Register, variable: VariableId) {
        let spot = self.spot(variable);
        if let Spot::Register(register) = spot
            && let Some(last) = self.code.last_mut()
            && let Instruction::Compute(Compute { to, .. }) | Instruction::Move { to, .. } = last
        {
            *to = register;
        } else {
            self.put(result, spot);
        }
    }

    pub(super) fn load(&mut self, to: Register, operand: Operand) {
        let instruction = match operand {
            Operand::Constant(value) => Instruction::Constant { to, value },
            Operand::Variable(variable) => match self.spot(variable) {
                Spot::Register(from) => Instruction::Move { to, from },
                Spot::Memory(from) => Instruction::Load { to, from },
            },
        };
        self.code.push(instruction);
    }

    pub(super) fn value(&mut self, operation: Operation, operand: Operand) -> Value {
        match operand {
            Operand::Constant(value)
                if self.convention.machine.takes_immediate(operation, value) =>
            {
                value.into()
            }
            _ => self.register(operand).into(),
        }
    }

    pub(super) fn register(&mut self, operand: Operand) -> Register {
        match operand {
            Operand::Constant(0) => ZERO,
            Operand::Constant(value) => self.constant(value),
            Operand::Variable(variable) => match self.spot(variable) {
                Spot::Register(register) => register,
                Spot::Memory(address) => self.loaded(address),
            },
        }
    }

    pub(super) fn constant(&mut self, value: i32) -> Register {
        for &(constant, pinned) in &self.storage.constants {
            if constant == value {
                return pinned;
            }
        }
        let block = self.constants_block;
        if let Some(&register) = self.constants.get(&(block, value)) {
            return register;
        }
        let to = self.procedure.new_register(Some(value));
        self.constants.insert((block, value), to);
        let is_current = block.index() == self.procedure.blocks.len();
        let code = if is_current { &mut self.code } else { &mut self.procedure.blocks[block].code };
        code.push(Instruction::Constant { to, value });
        to
    }
}
