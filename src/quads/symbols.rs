//! The `.sym` listing: each scope's names, with their places in its frame.

use std::io::{self, Write};

use super::{Label, Quads};
use crate::arena::Table;
use crate::scopes::{Routine, RoutineId, VariableId, VariableName, frame};

pub fn write(quads: &Quads, out: &mut dyn Write) -> io::Result<()> {
    let routines = &quads.table.routines;
    let out = &mut io::BufWriter::new(out);
    let mut children: Table<Routine, Vec<(RoutineId, Label)>> =
        Table::filled(Vec::new(), routines.len());
    let variables = quads.table.frames();

    // Inner scopes come first, so a scope's subprograms are known by the time it is written.
    for (index, body) in quads.bodies.iter().enumerate() {
        let routine = &routines[body.routine];
        let first = Label::new(body.range.start);
        if let Some(parent) = routine.parent {
            children[parent].push((body.routine, first));
        }
        let gap = if index > 0 { "\n" } else { "" };
        let name = quads.routine_name(body.routine);
        writeln!(
            out,
            "{gap}scope {name}: level {}, first quad {}, frame length {}",
            routine.level,
            first.number(),
            routine.frame_length()
        )?;
        for &variable in &variables[body.routine] {
            write_variable(quads, variable, out)?;
        }
        for &(child, first) in &children[body.routine] {
            write_subprogram(quads, child, first, out)?;
        }
    }
    out.flush()
}

fn write_variable(quads: &Quads, id: VariableId, out: &mut impl Write) -> io::Result<()> {
    let variable = quads.table.variables[id];
    let (kind, mode) = match (variable.mode, variable.name) {
        (Some(mode), _) => ("parameter", format!(", mode {mode}")),
        (None, VariableName::Temporary(_)) => ("temporary", String::new()),
        (None, _) => ("variable", String::new()),
    };
    writeln!(out, "  {kind:9} {}: offset {}{mode}", quads.name(id), frame::offset(variable.slot))
}

fn write_subprogram(
    quads: &Quads,
    id: RoutineId,
    first: Label,
    out: &mut impl Write,
) -> io::Result<()> {
    let routine = &quads.table.routines[id];
    let kind = if routine.is_function() { "function" } else { "procedure" };
    let modes =
        routine.parameters.iter().filter_map(|&parameter| quads.table.variables[parameter].mode);
    let modes: Vec<String> = modes.map(|mode| mode.to_string()).collect();
    let name = quads.routine_name(id);
    let length = routine.frame_length();
    writeln!(
        out,
        "  {kind:9} {name}: first quad {}, frame length {length}, modes ({})",
        first.number(),
        modes.join(", ")
    )?;
    Ok(())
}
