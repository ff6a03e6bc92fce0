//! Decides, for the whole program, where each variable that is not private lives.
//!
//! No access links are passed. A routine whose frame its subprograms need keeps the address of its
//! latest frame in a cell of the main frame, and puts the old address back when it returns. With no
//! subprograms as values, the latest frame is always the right one.

use std::cmp::Reverse;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::convention::REGISTER_ARGUMENTS;
use super::procedure::Procedure;
use crate::arena::Table;
use crate::codegen::instruction::{Instruction, Register};
use crate::codegen::machine::Machine;
use crate::flow::Function;
use crate::flow::loops::Loops;
use crate::flow::mod_ref::ModRef;
use crate::scopes::{MAIN, Routine, SymbolTable, Variable, VariableId};

/// The most registers that globals and constants may keep for themselves.
const MOST_PINNED: usize = 9;

/// Where a variable's value is or, for a reference, its address.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// In a virtual register of its owner.
    Virtual,
    /// In one register, throughout the program.
    Pinned(Register),
    /// In this word of its owner's frame.
    Slot(u32),
}

pub struct Storage {
    pub homes: Table<Variable, Home>,
    /// How many words of each routine's frame are taken so far.
    pub slots: Table<Routine, u32>,
    /// The word of the main frame that points to the routine's latest frame.
    pub cells: Table<Routine, Option<u32>>,
    /// The constants that stay in a register throughout the program.
    pub constants: Vec<(i32, Register)>,
    pub pinned_count: usize,
}

impl Storage {
    pub fn new(
        table: &SymbolTable,
        functions: &[Function],
        mod_ref: &ModRef,
        machine: &Machine,
    ) -> Self {
        let stack_arguments =
            |routine: &Routine| routine.parameters.len().saturating_sub(REGISTER_ARGUMENTS) as u32;
        let mut storage = Self {
            homes: Table::filled(Home::Virtual, table.variables.len()),
            slots: table.routines.values().iter().map(stack_arguments).collect(),
            cells: Table::filled(None, table.routines.len()),
            constants: Vec::new(),
            pinned_count: 0,
        };
        for global in busiest_first(uses_of_globals(functions, mod_ref)) {
            let Some(register) = storage.pin(machine) else { break };
            storage.homes[global] = Home::Pinned(register);
        }
        for (id, variable) in table.variables.iter() {
            let is_address_taken = mod_ref.may_be_aliased(id) && !variable.is_reference();
            let needs_address = mod_ref.is_captured(id) || is_address_taken;
            if !needs_address || storage.homes[id] != Home::Virtual {
                continue;
            }
            storage.homes[id] = Home::Slot(take(&mut storage.slots[variable.owner]));
            if mod_ref.is_captured(id) && variable.owner != MAIN {
                storage.cells[variable.owner].get_or_insert_with(|| take(&mut storage.slots[MAIN]));
            }
        }
        storage
    }

    /// Gives the registers that globals have left to the constants that `procedures` load most.
    pub fn pin_constants(&mut self, procedures: &[Procedure], machine: &Machine) {
        let mut weights: FxHashMap<i32, u64> = FxHashMap::default();
        for procedure in procedures {
            for block in procedure.blocks.values() {
                for &instruction in &block.code {
                    if let Instruction::Constant { to, .. } = instruction
                        && let Some(value) = procedure.constant_in(to)
                    {
                        *weights.entry(value).or_default() += block.weight;
                    }
                }
            }
        }
        for value in busiest_first(weights) {
            let Some(register) = self.pin(machine) else { break };
            self.constants.push((value, register));
        }
    }

    fn pin(&mut self, machine: &Machine) -> Option<Register> {
        let &register =
            machine.allocatable.iter().rev().take(MOST_PINNED).nth(self.pinned_count)?;
        self.pinned_count += 1;
        Some(register)
    }
}

fn busiest_first<K: Copy + Ord + Hash>(weights: FxHashMap<K, u64>) -> Vec<K> {
    let mut keys: Vec<K> = weights.keys().copied().collect();
    keys.sort_by_key(|key| (Reverse(weights[key]), *key));
    keys
}

/// Takes the next slot, after the `count` that are taken.
fn take(count: &mut u32) -> u32 {
    *count += 1;
    *count - 1
}

/// How much each global is used, if subprograms use it and no reference can lead to it.
fn uses_of_globals(functions: &[Function], mod_ref: &ModRef) -> FxHashMap<VariableId, u64> {
    let mut weights: FxHashMap<VariableId, u64> = FxHashMap::default();
    for function in functions {
        let loops = Loops::new(&function.graph());
        // A guess at how often it is called.
        let calls = if function.routine == MAIN { 1 } else { 16 };
        for (id, block) in function.blocks.iter() {
            for variable in block.variables() {
                if mod_ref.is_captured(variable) && !mod_ref.is_in_memory(variable) {
                    *weights.entry(variable).or_default() += calls * loops.weight(id);
                }
            }
        }
    }
    weights
}
