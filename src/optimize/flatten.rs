//! Writes the blocks out as one list of quads again, with frames that hold only what is still used.

use super::Unit;
use crate::arena::Table;
use crate::flow::{Action, BasicBlock, BasicBlockId, Exit, Function, Step};
use crate::quads::{Body, Label, Quad, Quads};
use crate::scopes::{MAIN, SymbolTable, Variable, VariableId};

/// Fills `quads`, which must be empty.
pub fn run(mut unit: Unit, quads: &mut Quads) {
    quads.table = compact_frames(&mut unit);
    for function in &unit.functions {
        write_function(function, quads);
    }
}

fn compact_frames(Unit { table: old, functions }: &mut Unit) -> SymbolTable {
    let mut table = SymbolTable::default();
    table.routines = old.routines.clone();
    for routine in table.routines.values_mut() {
        routine.slots = 0;
        routine.parameters.clear();
    }
    let mut new_ids: Table<Variable, Option<VariableId>> = Table::filled(None, old.variables.len());
    let mut renumber = |id: VariableId, table: &mut SymbolTable| {
        let Variable { owner, name, mode, .. } = old.variables[id];
        *new_ids[id].get_or_insert_with(|| table.add_variable(owner, name, mode))
    };
    // A frame starts with its parameters.
    for function in functions.iter() {
        for &parameter in &old.routines[function.routine].parameters {
            let parameter = renumber(parameter, &mut table);
            table.routines[function.routine].parameters.push(parameter);
        }
    }
    for function in functions {
        function.rename(|variable| renumber(variable, &mut table));
    }
    table
}

fn write_function(function: &Function, quads: &mut Quads) {
    let routine = function.routine;
    let origin = quads.table.routines[routine].name.span.start;
    let first = quads.push(Quad::BeginBlock(routine), origin).index();
    // The label of each block, and after them that of `end_block`.
    let mut starts: Table<BasicBlock, Label> = Table::default();
    for (id, block) in function.blocks.iter() {
        starts.push(Label::new(quads.list.len()));
        for step in &block.steps {
            write_step(step, quads);
        }
        write_exit(function, id, quads);
    }
    starts.push(quads.push(Quad::EndBlock(routine), origin));

    for quad in &mut quads.list.values_mut()[first..] {
        if let Some(target) = quad.target_mut() {
            *target = starts[BasicBlockId::new(target.index())];
        }
    }
    quads.bodies.push(Body { routine, range: first..quads.list.len() });
}

/// Until it is backpatched, a jump holds the number of its block.
fn write_exit(function: &Function, id: BasicBlockId, quads: &mut Quads) {
    let BasicBlock { exit, origin, .. } = function.blocks[id];
    let unpatched = |block: BasicBlockId| Label::new(block.index());
    let goes_on_to = match exit {
        Exit::Jump(target) => target,
        Exit::Branch { mut test, mut then, mut otherwise } => {
            if then == id.next() {
                test.relation = test.relation.negated();
                std::mem::swap(&mut then, &mut otherwise);
            }
            quads.push(Quad::Branch { test, target: unpatched(then) }, origin);
            otherwise
        }
        Exit::Return(Some(value)) => {
            quads.push(Quad::Return(value), origin);
            return;
        }
        Exit::Return(None) if function.routine == MAIN => {
            quads.push(Quad::Halt, origin);
            return;
        }
        Exit::Return(None) => BasicBlockId::new(function.blocks.len()),
    };
    if goes_on_to != id.next() {
        quads.push(Quad::Jump(unpatched(goes_on_to)), origin);
    }
}

fn write_step(step: &Step, quads: &mut Quads) {
    let quad = match step.action {
        Action::Assign { value, to } => Quad::Assign { value, to },
        Action::Arithmetic(arithmetic) => Quad::Arithmetic(arithmetic),
        Action::Input(variable) => Quad::Input(variable),
        Action::Output(value) => Quad::Output(value),
        Action::Stop(stop) => Quad::Stop(stop),
        Action::Deepen(counter) => Quad::Deepen(counter),
        Action::Call(ref call) => {
            for &argument in &call.arguments {
                quads.push(Quad::Parameter(argument), step.origin);
            }
            if let Some(result) = call.result {
                quads.push(Quad::Result(result), step.origin);
            }
            Quad::Call(call.callee)
        }
    };
    quads.push(quad, step.origin);
}
