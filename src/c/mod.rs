//! From quads to one C99 file.
//!
//! The main program's variables are C globals. A subprogram keeps its own in a struct called `my`,
//! whose `up` is the access link. User names get a prefix, so none can be one of C's.

mod function;
mod runtime;

use std::io::{self, Write};

use crate::quads::{Quad, Quads};
use crate::scopes::{MAIN, RoutineId, VariableId, VariableName};
use crate::text::Text;

pub fn write(quads: &Quads, out: &mut dyn Write) -> io::Result<()> {
    let (mut text, frames, targets) = (Text::default(), quads.table.frames(), quads.targets());
    write_prelude(&mut text, quads);

    // These are not static, so that one which is never used brings no warning.
    text.str(if frames[MAIN].is_empty() { "" } else { "\n" });
    for &variable in &frames[MAIN] {
        write_declaration(&mut text, quads, variable);
        text.str(";\n").drain_some(out)?;
    }
    let mut subprograms: Vec<RoutineId> =
        quads.bodies.iter().map(|body| body.routine).filter(|&id| id != MAIN).collect();
    subprograms.sort();
    for routine in subprograms {
        write_frame(&mut text, quads, routine, &frames[routine]);
        write_signature(&mut text, quads, routine);
        text.str(";\n").drain_some(out)?;
    }
    for body in &quads.bodies {
        function::write(&mut text, quads, &targets, body, out)?;
    }
    text.drain(out)
}

fn write_prelude(text: &mut Text, quads: &Quads) {
    let has = |wanted: fn(&Quad) -> bool| quads.list.values().iter().any(wanted);
    let reads = has(|quad| matches!(quad, Quad::Input(_)));
    let checks = has(|quad| matches!(quad, Quad::Arithmetic(arithmetic) if arithmetic.may_stop()));
    let computes = has(|quad| matches!(quad, Quad::Arithmetic(_)));
    let recurses = quads
        .bodies
        .iter()
        .any(|body| quads.list.values()[body.range.clone()].contains(&Quad::Call(body.routine)));

    text.str("/* The program ")
        .str(quads.routine_name(MAIN))
        .str(", compiled by cimple to C99. */\n\n");
    text.str("#include <ctype.h>\n#include <stdint.h>\n#include <stdio.h>\n#include <stdlib.h>\n");
    if reads || checks {
        text.str("\n#define SOURCE \"").str(&string_literal(quads.source.name())).str("\"\n");
    }
    let helpers = [
        (recurses, runtime::RECURSION),
        (reads || checks, runtime::FAIL),
        (reads, runtime::INPUT),
        (computes, runtime::WRAP),
        (checks, runtime::DIVISOR),
    ];
    helpers.into_iter().filter(|helper| helper.0).for_each(|helper| _ = text.str(helper.1));
}

/// The inside of a string literal. `?` is escaped too, since two of them start a trigraph.
fn string_literal(text: &str) -> String {
    let escaped = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    crate::source::escape::for_terminal(text).bytes().take(4000).map(escaped).collect()
}

/// The enclosing subprogram, which the access link leads to. Globals need no link.
fn linked_parent(quads: &Quads, routine: RoutineId) -> Option<RoutineId> {
    quads.table.routines[routine].parent.filter(|&parent| parent != MAIN)
}

fn write_frame(text: &mut Text, quads: &Quads, routine: RoutineId, variables: &[VariableId]) {
    write_routine_name(text.str("\nstruct "), quads, routine).str(" {\n");
    match linked_parent(quads, routine) {
        Some(parent) => {
            _ = write_routine_name(text.str("    struct "), quads, parent).str(" *up;\n")
        }
        None if variables.is_empty() => {
            _ = text.str("    char unused; /* C has no empty struct. */\n")
        }
        None => {}
    }
    for &variable in variables {
        write_declaration(text.str("    "), quads, variable);
        text.str(";\n");
    }
    text.str("};\n");
}

fn write_signature(text: &mut Text, quads: &Quads, id: RoutineId) {
    let routine = &quads.table.routines[id];
    if id == MAIN {
        text.str("int main(void)");
        return;
    }
    write_routine_name(
        text.str(if routine.is_function() { "int32_t " } else { "void " }),
        quads,
        id,
    )
    .str("(");
    let mut separator = "";
    if let Some(parent) = linked_parent(quads, id) {
        write_routine_name(text.str("struct "), quads, parent).str(" *up");
        separator = ", ";
    }
    for &parameter in &routine.parameters {
        let is_address = function::is_passed_by_address(quads, parameter);
        write_argument_name(
            text.str(separator).str(if is_address { "int32_t *" } else { "int32_t " }),
            quads,
            parameter,
        );
        separator = ", ";
    }
    text.str(if separator.is_empty() { "void)" } else { ")" });
}

fn write_declaration(text: &mut Text, quads: &Quads, variable: VariableId) {
    text.str(if quads.table.variables[variable].is_reference() { "int32_t *" } else { "int32_t " });
    write_variable_name(text, quads, variable);
}

fn write_variable_name(text: &mut Text, quads: &Quads, variable: VariableId) {
    let is_temporary = matches!(quads.table.variables[variable].name, VariableName::Temporary(_));
    quads.write_name(text.str(if is_temporary { "" } else { "v_" }), variable);
}

/// Not the variable's own name, which would hide a global that inlined code may use.
fn write_argument_name(text: &mut Text, quads: &Quads, parameter: VariableId) {
    quads.write_name(text.str("p_"), parameter);
}

/// The number tells apart subprograms of one name.
fn write_routine_name<'t>(text: &'t mut Text, quads: &Quads, routine: RoutineId) -> &'t mut Text {
    text.str("f").number(routine.index() as u32).str("_").str(quads.routine_name(routine))
}
