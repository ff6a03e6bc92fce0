//! Mod/ref analysis: who besides its owner may read or modify each variable, and which calls may
//! modify variables of their callers.

use super::{Action, Function};
use crate::arena::Table;
use crate::scopes::{MAIN, Routine, RoutineId, SymbolTable, Variable, VariableId};

/// The results err on the safe side, so a pass that only removes code need not compute them again.
/// A variable that was made after the analysis counts as private.
#[derive(Default)]
pub struct ModRef {
    variables: Table<Variable, Flags>,
    /// Whether a call to each routine may write a variable that is not its own.
    writes_shared: Table<Routine, bool>,
    may_recurse: Table<Routine, bool>,
    /// The calls in each routine lead only to the functions before this place in the list.
    reach: Table<Routine, usize>,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    is_captured: bool,
    is_address_taken: bool,
    is_reference: bool,
    is_global: bool,
    /// The place in the list of the first function, besides its owner, that writes it.
    first_writer: Option<usize>,
}

/// A set of variables that one step may change without naming them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Clobber {
    /// All that may be aliased.
    Aliased,
    /// Those, and all that a called subprogram may write by name.
    Shared,
}

impl Clobber {
    pub const ALL: [Self; 2] = [Self::Aliased, Self::Shared];
}

impl ModRef {
    /// `functions` are in the order of the quads.
    pub fn new(table: &SymbolTable, functions: &[Function]) -> Self {
        let count = table.routines.len();
        let mut mod_ref = Self {
            variables: Table::default(),
            writes_shared: Table::filled(true, count),
            may_recurse: Table::filled(false, count),
            reach: Table::filled(functions.len(), count),
        };
        for variable in table.variables.values() {
            mod_ref.variables.push(Flags {
                is_reference: variable.is_reference(),
                is_global: variable.owner == MAIN,
                ..Flags::default()
            });
        }

        let mut is_done: Table<Routine, bool> = Table::filled(false, count);
        for (place, function) in functions.iter().enumerate() {
            for written in function.steps().filter_map(|step| step.action.written()) {
                if table.variables[written].owner != function.routine {
                    mod_ref.variables[written].first_writer.get_or_insert(place);
                }
            }
            for variable in function.variables() {
                if table.variables[variable].owner != function.routine {
                    mod_ref.variables[variable].is_captured = true;
                }
            }
            for call in function.calls() {
                for variable in call.references() {
                    mod_ref.variables[variable].is_address_taken = true;
                }
                // Such a callee is the caller or encloses it. Every cycle of calls has one.
                if !is_done[call.callee] {
                    mod_ref.may_recurse[call.callee] = true;
                }
            }
            mod_ref.writes_shared[function.routine] = mod_ref.may_write_shared(function, table);
            let calls_itself = mod_ref.may_recurse[function.routine];
            mod_ref.reach[function.routine] = if calls_itself { place + 1 } else { place };
            is_done[function.routine] = true;
        }
        for (id, routine) in table.routines.iter() {
            if let Some(parent) = routine.parent
                && mod_ref.may_recurse[parent]
            {
                mod_ref.may_recurse[id] = true;
                mod_ref.reach[id] = mod_ref.reach[parent];
            }
        }
        mod_ref
    }

    fn may_write_shared(&self, function: &Function, table: &SymbolTable) -> bool {
        for step in function.steps() {
            if let Some(written) = step.action.written() {
                let variable = table.variables[written];
                if variable.owner != function.routine || variable.is_reference() {
                    return true;
                }
            }
        }
        function
            .calls()
            .any(|call| call.callee != function.routine && self.writes_shared[call.callee])
    }

    fn flags(&self, variable: VariableId) -> Flags {
        self.variables.get(variable).copied().unwrap_or_default()
    }

    /// Whether a subprogram other than its owner names it.
    pub fn is_captured(&self, variable: VariableId) -> bool {
        self.flags(variable).is_captured
    }

    /// Whether a reference can lead to it, or it is one, so that it may go by another name.
    pub fn may_be_aliased(&self, variable: VariableId) -> bool {
        self.flags(variable).is_address_taken || self.flags(variable).is_reference
    }

    /// Whether only its owner's own quads can read and change it.
    pub fn is_private(&self, variable: VariableId) -> bool {
        !self.is_captured(variable) && !self.may_be_aliased(variable)
    }

    /// Whether it needs an address. A global that subprograms share can still have a register.
    pub fn is_in_memory(&self, variable: VariableId) -> bool {
        let is_non_local = self.is_captured(variable) && !self.flags(variable).is_global;
        self.may_be_aliased(variable) || is_non_local
    }

    /// Whether two of its calls can be in progress at once.
    pub fn may_recurse(&self, routine: RoutineId) -> bool {
        self.may_recurse[routine]
    }

    /// Which variables the action may change, besides the one that it names.
    pub fn clobber(&self, action: &Action) -> Option<Clobber> {
        if action.call().is_some_and(|call| self.writes_shared[call.callee]) {
            Some(Clobber::Shared)
        } else if action.written().is_some_and(|variable| self.may_be_aliased(variable)) {
            Some(Clobber::Aliased)
        } else {
            None
        }
    }

    /// Whether a step of `routine` with that clobber may change the variable.
    pub fn is_clobbered_by(
        &self,
        variable: VariableId,
        clobber: Clobber,
        routine: RoutineId,
    ) -> bool {
        let first_writer = self.flags(variable).first_writer;
        let callee_may_write = first_writer.is_some_and(|place| place < self.reach[routine]);
        self.may_be_aliased(variable) || (clobber == Clobber::Shared && callee_may_write)
    }
}
