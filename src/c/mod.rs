//! From quads to one C99 file.
//!
//! The main program's variables are C globals. A subprogram keeps its own in a struct called `my`,
//! whose `up` is the access link.

mod function;
mod names;
mod runtime;

use std::io::{self, Write};

use crate::quads::{Quad, Quads};
use crate::scopes::{MAIN, RoutineId, VariableId};
use crate::source::escape::for_terminal;
use crate::syntax::ast::Mode;
use crate::text::{Text, put};

pub fn write(quads: &Quads, out: &mut dyn Write) -> io::Result<()> {
    let text = &mut Text::default();
    let frames = quads.table.frames();
    write_prelude(text, quads);

    if !frames[MAIN].is_empty() {
        put!(text, "\n");
    }
    // The globals are not static, so that one which is never used brings no warning.
    for &variable in &frames[MAIN] {
        write_declaration(text, quads, variable);
        text.flush_if_long(out)?;
    }

    let mut subprograms: Vec<RoutineId> = quads.bodies.iter().map(|body| body.routine).collect();
    subprograms.retain(|&routine| routine != MAIN);
    subprograms.sort();
    for routine in subprograms {
        write_frame(text, quads, routine, &frames[routine]);
        write_signature(text, quads, routine);
        put!(text, ";\n");
        text.flush_if_long(out)?;
    }

    let targets = quads.targets();
    for body in &quads.bodies {
        function::write(text, quads, &targets, body, out)?;
    }
    text.flush(out)
}

/// The includes, and the helpers that this program uses.
fn write_prelude(text: &mut Text, quads: &Quads) {
    let has = |wanted: fn(&Quad) -> bool| quads.list.values().iter().any(wanted);
    let reads = has(|quad| matches!(quad, Quad::Input(_)));
    let checks = has(|quad| matches!(quad, Quad::Arithmetic(arithmetic) if arithmetic.may_stop()));
    let computes = has(|quad| matches!(quad, Quad::Arithmetic(_)));
    let may_fail = reads || checks || has(|quad| matches!(quad, Quad::Stop(_)));
    let recurses = quads.bodies.iter().any(|body| {
        let own_quads = &quads.list.values()[body.range.clone()];
        own_quads.contains(&Quad::Call(body.routine))
    });

    let name = quads.ascii_names().routine(MAIN);
    put!(text, "/* The program {}, compiled by cimple to C99. */\n\n", name);
    put!(
        text,
        "#include <ctype.h>\n#include <stdint.h>\n#include <stdio.h>\n#include <stdlib.h>\n"
    );
    if may_fail {
        put!(text, "\n#define SOURCE \"{}\"\n", string_literal(quads.source.name()));
    }
    let helpers = [
        (recurses, runtime::RECURSION),
        (may_fail, runtime::FAIL),
        (reads, runtime::INPUT),
        (computes, runtime::WRAP),
        (checks, runtime::DIVISOR),
    ];
    for (is_used, helper) in helpers {
        if is_used {
            put!(text, "{}", helper);
        }
    }
}

/// The inside of a string literal. `?` is escaped too, since two of them start a trigraph.
fn string_literal(text: &str) -> String {
    /// C99 promises strings of 4095 bytes.
    const MOST_BYTES: usize = 4000;
    let mut literal = String::new();
    for byte in for_terminal(text).bytes().take(MOST_BYTES) {
        if (b' '..=b'~').contains(&byte) && !b"\"\\?".contains(&byte) {
            literal.push(char::from(byte));
        } else {
            literal += &format!("\\{byte:03o}");
        }
    }
    literal
}

/// The enclosing subprogram, which the access link leads to. Globals need no link.
fn linked_parent(quads: &Quads, routine: RoutineId) -> Option<RoutineId> {
    quads.table.routines[routine].parent.filter(|&parent| parent != MAIN)
}

fn write_frame(text: &mut Text, quads: &Quads, routine: RoutineId, variables: &[VariableId]) {
    put!(text, "\nstruct {} {\n", names::routine(quads, routine));
    if let Some(parent) = linked_parent(quads, routine) {
        put!(text, "    struct {} *up;\n", names::routine(quads, parent));
    } else if variables.is_empty() {
        put!(text, "    char unused; /* C has no empty struct. */\n");
    }
    for &variable in variables {
        put!(text, "    ");
        write_declaration(text, quads, variable);
    }
    put!(text, "};\n");
}

fn write_signature(text: &mut Text, quads: &Quads, id: RoutineId) {
    if id == MAIN {
        put!(text, "int main(void)");
        return;
    }
    let routine = &quads.table.routines[id];
    let result_type = if routine.is_function() { "int32_t" } else { "void" };
    put!(text, "{} {}(", result_type, names::routine(quads, id));
    let mut separator = "";
    if let Some(parent) = linked_parent(quads, id) {
        put!(text, "struct {} *up", names::routine(quads, parent));
        separator = ", ";
    }
    for &parameter in &routine.parameters {
        let star = if quads.table.variables[parameter].mode == Some(Mode::In) { "" } else { "*" };
        put!(text, "{}int32_t {}{}", separator, star, names::argument(quads, parameter));
        separator = ", ";
    }
    if separator.is_empty() {
        put!(text, "void");
    }
    put!(text, ")");
}

fn write_declaration(text: &mut Text, quads: &Quads, variable: VariableId) {
    let star = if quads.table.variables[variable].is_reference() { "*" } else { "" };
    put!(text, "int32_t {}{};\n", star, names::variable(quads, variable));
}
