//! Writes the blocks out as one list of quads again, with frames that hold only what is still used.

use super::Unit;
use crate::arena::Table;
use crate::flow::{Action, Block, BlockId, Exit, Function};
use crate::quads::{Body, Label, Quad, Quads, Test};
use crate::scopes::{MAIN, SymbolTable, Variable, VariableId};

/// `quads` is empty.
pub fn run(mut unit: Unit, quads: &mut Quads) {
    quads.table = compact_frames(&mut unit);
    for function in &unit.functions {
        write_function(function, quads);
    }
}

fn compact_frames(Unit { table: old, functions }: &mut Unit) -> SymbolTable {
    let mut table = SymbolTable::default();
    table.routines = old.routines.clone();
    table
        .routines
        .values_mut()
        .iter_mut()
        .for_each(|routine| (routine.slots, routine.parameters) = (0, Vec::new()));
    let mut new_ids: Table<Variable, Option<VariableId>> = Table::filled(None, old.variables.len());
    let mut renumber = |id: VariableId, table: &mut SymbolTable| {
        let Variable { owner, name, mode, .. } = old.variables[id];
        *new_ids[id].get_or_insert_with(|| table.add_variable(owner, name, mode))
    };
    for function in functions.iter() {
        let parameters = old.routines[function.routine]
            .parameters
            .iter()
            .map(|&id| renumber(id, &mut table))
            .collect();
        table.routines[function.routine].parameters = parameters;
    }
    functions.iter_mut().for_each(|function| function.rename(|id| renumber(id, &mut table)));
    table
}

fn write_function(function: &Function, quads: &mut Quads) {
    let (routine, first) = (function.routine, quads.list.len());
    // Until all the blocks are placed, a jump holds the number of its block. One more is the end.
    let end = BlockId::new(function.blocks.len());
    let to = |block: BlockId| Label::new(block.index());
    let mut starts: Table<Block, Label> = Table::default();

    let origin = quads.table.routines[routine].name.span.start;
    quads.push(Quad::BeginBlock(routine), origin);
    for (id, block) in function.blocks.iter() {
        starts.push(Label::new(quads.list.len()));
        block
            .steps
            .iter()
            .for_each(|step| write_step(&step.action, |quad| _ = quads.push(quad, step.origin)));

        let next = BlockId::new(id.index() + 1);
        let jump = |target: BlockId| (target != next).then_some(Quad::Jump(to(target)));
        let exit = match block.exit {
            Exit::Jump(target) => [jump(target), None],
            Exit::Branch { test, then, otherwise } if then == next => [
                Some(Quad::Branch {
                    test: Test { relation: test.relation.negated(), ..test },
                    target: to(otherwise),
                }),
                None,
            ],
            Exit::Branch { test, then, otherwise } => {
                [Some(Quad::Branch { test, target: to(then) }), jump(otherwise)]
            }
            Exit::Return(Some(value)) => [Some(Quad::Return(value)), None],
            Exit::Return(None) if routine == MAIN => [Some(Quad::Halt), None],
            Exit::Return(None) => [jump(end), None],
        };
        exit.into_iter().flatten().for_each(|quad| _ = quads.push(quad, block.origin));
    }
    starts.push(quads.push(Quad::EndBlock(routine), origin));

    let targets = quads.list.values_mut()[first..].iter_mut().filter_map(Quad::target_mut);
    targets.for_each(|target| *target = starts[BlockId::new(target.index())]);
    quads.bodies.push(Body { routine, range: first..quads.list.len() });
}

fn write_step(action: &Action, mut push: impl FnMut(Quad)) {
    let quad = match *action {
        Action::Assign { value, to } => Quad::Assign { value, to },
        Action::Arithmetic(arithmetic) => Quad::Arithmetic(arithmetic),
        Action::Input(variable) => Quad::Input(variable),
        Action::Output(value) => Quad::Output(value),
        Action::Stop(stop) => Quad::Stop(stop),
        Action::Deepen(counter) => Quad::Deepen(counter),
        Action::Call(ref call) => {
            call.arguments
                .iter()
                .copied()
                .map(Quad::Parameter)
                .chain(call.result.map(Quad::Result))
                .for_each(&mut push);
            Quad::Call(call.callee)
        }
    };
    push(quad);
}
