//! Which variables a nested subprogram or a reference can reach, and which calls can change them.

use super::{Action, Function};
use crate::arena::Table;
use crate::scopes::{MAIN, Routine, RoutineId, SymbolTable, Variable, VariableId};

/// It stays true as passes remove code, and a variable that it has not seen counts as private.
#[derive(Default)]
pub struct Reach {
    variables: Table<Variable, Flags>,
    writes_shared: Table<Routine, bool>,
    may_recurse: Table<Routine, bool>,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    is_captured: bool,
    is_lent: bool,
    is_reference: bool,
    is_global: bool,
}

impl Reach {
    /// `functions` are in the order of the quads.
    pub fn new(table: &SymbolTable, functions: &[Function]) -> Self {
        let count = table.routines.len();
        let mut reach = Self {
            variables: table
                .variables
                .values()
                .iter()
                .map(|variable| Flags {
                    is_reference: variable.is_reference(),
                    is_global: variable.owner == MAIN,
                    ..Flags::default()
                })
                .collect(),
            writes_shared: Table::filled(true, count),
            may_recurse: Table::filled(false, count),
        };
        let mut is_done: Table<Routine, bool> = Table::filled(false, count);
        for function in functions {
            let routine = function.routine;
            function.each_variable(|variable| {
                reach.variables[variable].is_captured |= table.variables[variable].owner != routine
            });
            for call in function.calls() {
                call.lent().for_each(|variable| reach.variables[variable].is_lent = true);
                // A callee that comes no earlier is the caller or encloses it, and every cycle has one.
                reach.may_recurse[call.callee] |= !is_done[call.callee];
            }
            let is_outside = |variable: VariableId| {
                table.variables[variable].owner != routine
                    || table.variables[variable].is_reference()
            };
            reach.writes_shared[routine] =
                function.steps().any(|step| step.action.written().is_some_and(is_outside))
                    || function
                        .calls()
                        .any(|call| call.callee != routine && reach.writes_shared[call.callee]);
            is_done[routine] = true;
        }
        for (id, routine) in table.routines.iter() {
            reach.may_recurse[id] |= routine.parent.is_some_and(|parent| reach.may_recurse[parent]);
        }
        reach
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
        self.flags(variable).is_lent || self.flags(variable).is_reference
    }

    /// Whether only its owner's own quads can read and change it.
    pub fn is_private(&self, variable: VariableId) -> bool {
        !self.is_captured(variable) && !self.may_be_aliased(variable)
    }

    /// Whether it needs an address. A global that subprograms share can still have a register.
    pub fn is_in_memory(&self, variable: VariableId) -> bool {
        self.may_be_aliased(variable)
            || self.is_captured(variable) && !self.flags(variable).is_global
    }

    /// Whether two of its calls can be in progress at once.
    pub fn may_recurse(&self, routine: RoutineId) -> bool {
        self.may_recurse[routine]
    }

    /// Which variables the action may change, besides the one that it names.
    pub fn damage(&self, action: &Action) -> Option<Damage> {
        match action {
            Action::Call(call) if self.writes_shared[call.callee] => Some(Damage::Shared),
            _ => action
                .written()
                .filter(|&variable| self.may_be_aliased(variable))
                .map(|_| Damage::Aliased),
        }
    }

    pub fn is_hurt_by(&self, variable: VariableId, damage: Damage) -> bool {
        match damage {
            Damage::Aliased => self.may_be_aliased(variable),
            Damage::Shared => !self.is_private(variable),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Damage {
    /// Any that may be aliased.
    Aliased,
    /// Any that is not private.
    Shared,
}
