//! Decides, for the whole program, where each variable that is not private lives.
//!
//! No access links are passed. A routine whose frame its subprograms need keeps the address of its
//! latest frame in a cell of the main frame, and puts the old address back when it returns. With no
//! subprograms as values, the latest frame is always the right one.

use rustc_hash::FxHashMap;

use super::procedure::REGISTER_ARGUMENTS;
use crate::arena::Table;
use crate::codegen::instruction::Register;
use crate::codegen::machine::Machine;
use crate::flow::Function;
use crate::flow::loops::Loops;
use crate::flow::reach::Reach;
use crate::scopes::{MAIN, Routine, SymbolTable, Variable, VariableId};

/// The most registers that globals may keep for themselves.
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
    pub pinned_count: usize,
}

impl Storage {
    pub fn new(table: &SymbolTable, functions: &[Function], machine: &Machine) -> Self {
        let reach = Reach::new(table, functions);
        let stack_arguments =
            |routine: &Routine| routine.parameters.len().saturating_sub(REGISTER_ARGUMENTS) as u32;
        let mut storage = Self {
            homes: Table::filled(Home::Virtual, table.variables.len()),
            slots: table.routines.values().iter().map(stack_arguments).collect(),
            cells: Table::filled(None, table.routines.len()),
            pinned_count: 0,
        };
        for (global, &register) in busiest_globals(table, functions, &reach)
            .into_iter()
            .zip(machine.allocatable.iter().rev())
        {
            storage.homes[global] = Home::Pinned(register);
            storage.pinned_count += 1;
        }
        for (id, variable) in table.variables.iter() {
            let needs_address =
                reach.is_captured(id) || reach.may_be_aliased(id) && !variable.is_reference();
            if !needs_address || storage.homes[id] != Home::Virtual {
                continue;
            }
            storage.homes[id] = Home::Slot(take(&mut storage.slots[variable.owner]));
            if reach.is_captured(id) && variable.owner != MAIN {
                storage.cells[variable.owner].get_or_insert_with(|| take(&mut storage.slots[MAIN]));
            }
        }
        storage
    }
}

fn take(count: &mut u32) -> u32 {
    std::mem::replace(count, *count + 1)
}

/// Of those that subprograms use and no reference can lead to.
fn busiest_globals(table: &SymbolTable, functions: &[Function], reach: &Reach) -> Vec<VariableId> {
    let mut weights: FxHashMap<VariableId, u64> = FxHashMap::default();
    for function in functions {
        let (loops, calls) =
            (Loops::new(&function.graph()), if function.routine == MAIN { 1 } else { 16 });
        for (id, block) in function.blocks.iter() {
            block.each_variable(|variable| {
                if table.variables[variable].owner == MAIN
                    && reach.is_captured(variable)
                    && !reach.may_be_aliased(variable)
                {
                    *weights.entry(variable).or_default() += calls * loops.weight(id);
                }
            });
        }
    }
    let mut globals: Vec<VariableId> = weights.keys().copied().collect();
    globals.sort_by_key(|global| (std::cmp::Reverse(weights[global]), *global));
    globals.truncate(MOST_PINNED);
    globals
}
