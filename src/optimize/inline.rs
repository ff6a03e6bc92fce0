//! Replaces calls by the callee's body, and drops the subprograms that are then never called.
//!
//! Scope is static, so the callee's outer variables mean the same at the call. An `inout`
//! parameter simply becomes the variable that is passed, and no pointer is left.

use rustc_hash::FxHashMap;

use super::Unit;
use crate::arena::{Arena, Table};
use crate::flow::loops::Loops;
use crate::flow::{Action, Block, BlockId, Call, Exit, Function, Step};
use crate::quads::Argument;
use crate::scopes::{MAIN, Routine, RoutineId, SymbolTable, VariableId};

// The largest callees, in quads, that are worth a copy.
const LARGEST_ANYWHERE: usize = 12;
const LARGEST_IF_REPEATED: usize = 120;
const LARGEST_IF_ONLY_CALL: usize = 600;

/// How many quads one run may copy, beyond the size of the program. It keeps the time linear, and
/// an ordinary program within SPIM's memory.
pub const SPARE_BUDGET: usize = 1500;

pub fn run(unit: &mut Unit) {
    let mut call_counts = drop_uncalled(unit);
    let Unit { table, functions } = unit;
    let mut budget = SPARE_BUDGET + functions.iter().map(Function::size).sum::<usize>();
    // The place and size of each function that can be inlined.
    let mut candidates: Table<Routine, Option<(usize, usize)>> =
        Table::filled(None, table.routines.len());

    for index in 0..functions.len() {
        let (earlier, [caller, ..]) = functions.split_at_mut(index) else { break };
        if caller.calls().any(|call| candidates[call.callee].is_some()) {
            let (loops, is_main) = (Loops::new(&caller.graph()), caller.routine == MAIN);
            expand_calls(caller, table, |block, call| {
                let (place, size) = candidates[call.callee]?;
                let largest = match call_counts[call.callee] {
                    1 => LARGEST_IF_ONLY_CALL,
                    _ if is_main && loops.weight(block) == 1 => LARGEST_ANYWHERE,
                    _ => LARGEST_IF_REPEATED,
                };
                budget = budget.checked_sub(size).filter(|_| size <= largest)?;
                earlier[place].calls().for_each(|inner| call_counts[inner.callee] += 1);
                Some(&earlier[place])
            });
        }
        let is_recursive = caller.calls().any(|call| call.callee == caller.routine);
        candidates[caller.routine] =
            (!is_recursive && !needs_own_frame(caller, table)).then(|| (index, caller.size()));
    }
    drop_uncalled(unit);
}

/// Whether it calls a subprogram of its own, whose access link must lead to its frame.
pub fn needs_own_frame(function: &Function, table: &SymbolTable) -> bool {
    function.calls().any(|call| table.routines[call.callee].parent == Some(function.routine))
}

/// Returns how many calls each routine has.
fn drop_uncalled(unit: &mut Unit) -> Table<Routine, u32> {
    let by_routine: FxHashMap<RoutineId, &Function> =
        unit.functions.iter().map(|function| (function.routine, function)).collect();
    let (mut counts, mut work) = (Table::filled(0, unit.table.routines.len()), vec![MAIN]);
    while let Some(routine) = work.pop() {
        for call in by_routine[&routine].calls() {
            counts[call.callee] += 1;
            work.extend((counts[call.callee] == 1).then_some(call.callee));
        }
    }
    unit.functions.retain(|function| function.routine == MAIN || counts[function.routine] > 0);
    counts
}

/// Inlines each call for which `choose` returns a body.
pub fn expand_calls<'a>(
    caller: &mut Function,
    table: &mut SymbolTable,
    mut choose: impl FnMut(BlockId, &Call) -> Option<&'a Function>,
) {
    let mut blocks: Arena<Block> = Arena::default();
    // For each old block, the new ones that it starts and ends in.
    let mut pieces: Table<Block, (BlockId, BlockId)> = Table::default();
    for id in caller.blocks.ids() {
        let (first, old) = (BlockId::new(blocks.len()), &mut caller.blocks[id]);
        let mut steps = Vec::new();
        for step in std::mem::take(&mut old.steps) {
            match &step.action {
                Action::Call(call) if let Some(callee) = choose(id, call) => {
                    let head = Block {
                        steps: std::mem::take(&mut steps),
                        exit: old.exit,
                        origin: step.origin,
                    };
                    append_body(&mut blocks, head, call, callee.clone(), caller.routine, table);
                }
                _ => steps.push(step),
            }
        }
        pieces.push((first, blocks.push(Block { steps, exit: old.exit, origin: old.origin })));
    }
    pieces
        .values()
        .iter()
        .for_each(|&(_, last)| blocks[last].exit.change_targets(|old| pieces[old].0));
    caller.blocks = blocks;
    caller.sort_blocks();
}

/// Appends `head`, and then the callee, whose returns lead to the block that is appended next.
fn append_body(
    blocks: &mut Arena<Block>,
    mut head: Block,
    call: &Call,
    mut callee: Function,
    caller: RoutineId,
    table: &mut SymbolTable,
) {
    let mut renamed: FxHashMap<VariableId, VariableId> = FxHashMap::default();
    for (parameter, argument) in
        table.routines[call.callee].parameters.clone().into_iter().zip(&call.arguments)
    {
        let replacement = match *argument {
            Argument::Reference(variable) | Argument::Copy(variable) => variable,
            Argument::Value(value) => {
                let copy = table.add_stand_in(caller, parameter);
                head.steps.push(Step::assign(copy, value, head.origin));
                copy
            }
        };
        renamed.insert(parameter, replacement);
    }
    callee.rename(|variable| match table.variables[variable].owner == call.callee {
        true => *renamed.entry(variable).or_insert_with(|| table.add_stand_in(caller, variable)),
        false => variable,
    });

    let entry = blocks.len() + 1;
    let after = BlockId::new(entry + callee.blocks.len());
    blocks.push(Block { exit: Exit::Jump(BlockId::new(entry)), ..head });
    for Block { steps, exit, origin } in callee.blocks.values_mut() {
        exit.change_targets(|target| BlockId::new(entry + target.index()));
        if let Exit::Return(value) = *exit {
            steps.extend(
                call.result.zip(value).map(|(result, value)| Step::assign(result, value, *origin)),
            );
            *exit = Exit::Jump(after);
        }
        blocks.push(Block { steps: std::mem::take(steps), exit: *exit, origin: *origin });
    }
}
