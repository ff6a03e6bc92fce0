//! What variables and subprograms are called in C. A prefix keeps each apart from C's own names.

use crate::quads::{Operand, Quads};
use crate::scopes::{MAIN, RoutineId, VariableId, VariableName};
use crate::text::{Piece, Text, put};

/// A piece of C that names something.
#[derive(Clone, Copy)]
pub struct CName<'a> {
    quads: &'a Quads<'a>,
    thing: Thing,
}

#[derive(Clone, Copy)]
enum Thing {
    Routine(RoutineId),
    Variable(VariableId),
    Argument(VariableId),
    /// A variable's slot, as the routine reaches it.
    Slot(RoutineId, VariableId),
    Value(RoutineId, Operand),
}

/// The name of a subprogram's function, and of its frame's struct.
pub fn routine<'a>(quads: &'a Quads, routine: RoutineId) -> CName<'a> {
    CName { quads, thing: Thing::Routine(routine) }
}

/// The name of a global, or of a member of a frame.
pub fn variable<'a>(quads: &'a Quads, variable: VariableId) -> CName<'a> {
    CName { quads, thing: Thing::Variable(variable) }
}

/// The name of a C function's parameter. The variable's own name could hide a global.
pub fn argument<'a>(quads: &'a Quads, parameter: VariableId) -> CName<'a> {
    CName { quads, thing: Thing::Argument(parameter) }
}

/// The way from the routine `from` to a variable's slot, such as `my.up->v_x`.
pub fn slot<'a>(quads: &'a Quads, from: RoutineId, variable: VariableId) -> CName<'a> {
    CName { quads, thing: Thing::Slot(from, variable) }
}

/// An operand's value, as the routine `from` reads or sets it.
pub fn value<'a>(quads: &'a Quads, from: RoutineId, operand: impl Into<Operand>) -> CName<'a> {
    CName { quads, thing: Thing::Value(from, operand.into()) }
}

impl Piece for CName<'_> {
    fn put_in(self, text: &mut Text) {
        let quads = self.quads;
        let names = quads.ascii_names();
        match self.thing {
            // The number tells apart subprograms of one name.
            Thing::Routine(id) => put!(text, "f{}_{}", id.index() as u32, names.routine(id)),
            Thing::Variable(id) => match quads.table.variables[id].name {
                VariableName::Temporary(_) => put!(text, "{}", names.of(id)),
                _ => put!(text, "v_{}", names.of(id)),
            },
            Thing::Argument(id) => put!(text, "p_{}", names.of(id)),
            Thing::Slot(from, id) => {
                let owner = quads.table.variables[id].owner;
                if owner != MAIN {
                    let links = quads.table.distance(from, owner);
                    put!(text, "my.{}", "up->".repeat(links as usize));
                }
                put!(text, "{}", variable(quads, id));
            }
            // In C, -2147483648 is the negation of a constant that does not fit.
            Thing::Value(_, Operand::Constant(i32::MIN)) => put!(text, "INT32_MIN"),
            Thing::Value(_, Operand::Constant(value)) => put!(text, "{}", value),
            Thing::Value(from, Operand::Variable(id)) => {
                if quads.table.variables[id].is_reference() {
                    put!(text, "*");
                }
                put!(text, "{}", slot(quads, from, id));
            }
        }
    }
}
