//! The calling convention: how routines share the registers.

use super::procedure::{NamedRegisters, Procedure, is_virtual, operands};
use crate::arena::Table;
use crate::codegen::instruction::{Instruction, Register, Service};
use crate::codegen::machine::Machine;
use crate::flow::liveness::Event;
use crate::scopes::{Routine, RoutineId, SymbolTable};

/// Further arguments go in the first slots of the callee's frame.
pub const REGISTER_ARGUMENTS: usize = 8;

/// If a call leaves fewer registers alone, live values are better saved round it.
const FEWEST_LEFT_ALONE: usize = 6;

/// Some of the machine's registers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct RegisterSet(u32);

pub struct Convention<'a> {
    pub machine: &'static Machine,
    table: &'a SymbolTable,
    /// The registers that are not set aside for globals, in the order of preference.
    pub pool: &'static [Register],
    in_pool: RegisterSet,
    /// What a call to each routine may change: everything, until it has been compiled.
    clobbers: Table<Routine, RegisterSet>,
}

impl RegisterSet {
    fn insert(&mut self, register: Register) {
        self.0 |= 1 << register.0;
    }

    fn contains(self, register: Register) -> bool {
        register.0 < u32::BITS && self.0 & (1 << register.0) != 0
    }

    fn len(self) -> usize {
        self.0.count_ones() as usize
    }
}

impl<'a> Convention<'a> {
    pub fn new(table: &'a SymbolTable, machine: &'static Machine, pinned: usize) -> Self {
        let pool = &machine.allocatable[..machine.allocatable.len() - pinned];
        let mut in_pool = RegisterSet::default();
        for &register in pool {
            in_pool.insert(register);
        }
        Self {
            machine,
            table,
            pool,
            in_pool,
            clobbers: Table::filled(in_pool, table.routines.len()),
        }
    }

    pub fn result(&self) -> Register {
        self.pool[0]
    }

    pub fn needs_saves(&self, callee: RoutineId) -> bool {
        self.clobbers[callee].len() + FEWEST_LEFT_ALONE > self.pool.len()
    }

    pub fn is_allocated(&self, register: Register) -> bool {
        is_virtual(register) || self.in_pool.contains(register)
    }

    /// Reports what the instruction reads and then what it writes, of the registers that are allocated.
    pub fn events(&self, mut instruction: Instruction, report: &mut dyn FnMut(Event, Register)) {
        let mut report = |event: Event, register: Register| {
            if self.is_allocated(register) {
                report(event, register);
            }
        };
        match instruction {
            Instruction::Call(callee) => {
                let count = self.table.routines[callee].parameters.len().min(REGISTER_ARGUMENTS);
                for &register in &self.pool[..count] {
                    report(Event::Read, register);
                }
                for &register in self.pool {
                    if self.clobbers[callee].contains(register) || register == self.result() {
                        report(Event::Write, register);
                    }
                }
            }
            Instruction::SystemCall(service) => {
                report(Event::Read, self.machine.service);
                match service {
                    Service::ReadInteger => report(Event::Write, self.machine.service_result),
                    Service::Exit => {}
                    _ => report(Event::Read, self.machine.service_arguments[0]),
                }
            }
            _ => {
                let NamedRegisters { result, inputs } = operands(&mut instruction);
                for input in inputs.into_iter().flatten() {
                    report(Event::Read, *input);
                }
                if let Some(result) = result {
                    report(Event::Write, *result);
                }
            }
        }
    }

    /// Notes what a routine changes, once it has no virtual registers left.
    pub fn note_clobbers(&mut self, procedure: &Procedure) {
        // Its calls to itself change nothing more than the rest of it does.
        self.clobbers[procedure.routine] = RegisterSet::default();
        let mut set = RegisterSet::default();
        for &instruction in procedure.instructions() {
            self.events(instruction, &mut |event, register| {
                if event == Event::Write {
                    set.insert(register);
                }
            });
        }
        self.clobbers[procedure.routine] = set;
    }
}
