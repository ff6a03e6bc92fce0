//! What each name stands for: the symbol table, and the visitor that fills it.

mod messages;
mod resolve;
mod suggest;
mod undeclared;

pub use resolve::resolve;

use crate::arena::{Arena, Id, Table};
use crate::syntax::ast::{Mode, Name, NameId, SubprogramKind, Symbol};

pub type VariableId = Id<Variable>;
pub type RoutineId = Id<Routine>;

/// The main program. The other routines follow in the order of their headings.
pub const MAIN: RoutineId = Id::new(0);

/// What scoping finds out about a program.
pub struct Scopes {
    pub table: SymbolTable,
    pub meanings: Meanings,
}

#[derive(Clone, Default)]
pub struct SymbolTable {
    pub variables: Arena<Variable>,
    pub routines: Arena<Routine>,
    temporaries: u32,
}

/// A parameter, a declared variable or a temporary.
#[derive(Clone, Copy)]
pub struct Variable {
    pub name: VariableName,
    pub owner: RoutineId,
    /// Its place in the owner's frame, in words after the header.
    pub slot: u32,
    /// How it is passed, if it is a parameter.
    pub mode: Option<Mode>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VariableName {
    Declared(Symbol),
    /// `T_1` and so on.
    Temporary(u32),
    /// One that `-O` has moved to another frame, with a number to keep its name unique.
    Moved(Symbol, u32),
}

/// The main program or a subprogram.
#[derive(Clone)]
pub struct Routine {
    pub name: Name,
    /// `None` for the main program.
    pub kind: Option<SubprogramKind>,
    pub parent: Option<RoutineId>,
    pub level: u32,
    pub parameters: Vec<VariableId>,
    /// The variable that a function sets by assigning to its own name, in a language that has that.
    pub named_result: Option<VariableId>,
    /// The slots that start at 0 on every call. They follow the parameters.
    pub locals: u32,
    pub slots: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Variable(VariableId),
    Routine(RoutineId),
}

/// What each occurrence of a name stands for. An unknown name has no entry.
pub struct Meanings(Table<Name, Option<Meaning>>);

/// The offsets of a frame, as in the course. They are subtracted from the frame's base.
pub mod frame {
    pub const WORD: u32 = 4;
    pub const RETURN_ADDRESS: u32 = 0;
    pub const ACCESS_LINK: u32 = 4;
    pub const RESULT_ADDRESS: u32 = 8;

    pub const fn offset(slot: u32) -> u32 {
        12 + WORD * slot
    }
}

impl SymbolTable {
    pub fn add_variable(
        &mut self,
        owner: RoutineId,
        name: VariableName,
        mode: Option<Mode>,
    ) -> VariableId {
        let slot = self.routines[owner].slots;
        self.routines[owner].slots += 1;
        self.variables.push(Variable { name, owner, slot, mode })
    }

    pub fn add_temporary(&mut self, owner: RoutineId) -> VariableId {
        self.temporaries += 1;
        self.add_variable(owner, VariableName::Temporary(self.temporaries), None)
    }

    pub fn number_temporaries_after(&mut self, number: u32) {
        self.temporaries = self.temporaries.max(number);
    }

    /// Frames keep their lengths, and new temporaries still get new numbers.
    pub fn drop_temporaries(&mut self) {
        let is_temporary =
            |variable: &Variable| matches!(variable.name, VariableName::Temporary(_));
        while self.variables.values().last().is_some_and(is_temporary) {
            self.variables.pop();
        }
    }

    /// Each routine's variables, in the order of their slots.
    pub fn frames(&self) -> Table<Routine, Vec<VariableId>> {
        let mut frames = Table::filled(Vec::new(), self.routines.len());
        for (id, variable) in self.variables.iter() {
            frames[variable.owner].push(id);
        }
        frames
    }

    /// Whether `routine` is `scope`, or is nested in it.
    pub fn is_within(&self, routine: RoutineId, scope: RoutineId) -> bool {
        std::iter::successors(Some(routine), |&inner| self.routines[inner].parent)
            .any(|outer| outer == scope)
    }

    /// How many access links lead from the frame of `from` to that of `to`, which encloses it.
    pub fn distance(&self, from: RoutineId, to: RoutineId) -> u32 {
        self.routines[from].level - self.routines[to].level
    }

    /// A variable of `owner` that stands in for `original`, and is named after it.
    pub fn add_stand_in(&mut self, owner: RoutineId, original: VariableId) -> VariableId {
        let variable = self.add_temporary(owner);
        if let VariableName::Declared(symbol) | VariableName::Moved(symbol, _) =
            self.variables[original].name
        {
            self.variables[variable].name = VariableName::Moved(symbol, self.temporaries);
        }
        variable
    }
}

impl Variable {
    pub fn is_parameter(&self) -> bool {
        self.mode.is_some()
    }

    /// Whether its slot holds the address of the real variable.
    pub fn is_reference(&self) -> bool {
        self.mode == Some(Mode::Inout)
    }
}

impl Routine {
    pub fn is_function(&self) -> bool {
        self.kind == Some(SubprogramKind::Function)
    }

    pub fn frame_length(&self) -> u32 {
        frame::offset(self.slots)
    }

    pub fn local_slots(&self) -> std::ops::Range<u32> {
        let first = self.parameters.len() as u32;
        first..first + self.locals
    }
}

impl Meanings {
    pub fn of(&self, name: NameId) -> Option<Meaning> {
        self.0[name]
    }

    /// The variable that a name stands for, in a program without errors.
    pub fn variable(&self, name: NameId) -> VariableId {
        match self.of(name) {
            Some(Meaning::Variable(variable)) => variable,
            _ => unreachable!("scoping has checked that this is a variable"),
        }
    }

    /// The routine that a name stands for, in a program without errors.
    pub fn routine(&self, name: NameId) -> RoutineId {
        match self.of(name) {
            Some(Meaning::Routine(routine)) => routine,
            _ => unreachable!("scoping has checked that this is a subprogram"),
        }
    }
}
