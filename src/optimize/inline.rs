//! Replaces calls by the callee's body, and drops the subprograms that are then never called.
//!
//! Scope is static, so the callee's outer variables mean the same at the call. An `inout`
//! parameter simply becomes the variable that is passed, and no pointer is left.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use crate::arena::{Arena, Table};
use crate::flow::loops::Loops;
use crate::flow::{Action, BasicBlock, BasicBlockId, Call, Exit, Function, Step};
use crate::quads::Argument;
use crate::scopes::{MAIN, Routine, RoutineId, SymbolTable, VariableId};

// The largest callees, in quads, that are worth a copy.
const LARGEST_ANYWHERE: usize = 12;
const LARGEST_IF_REPEATED: usize = 120;
const LARGEST_IF_ONLY_CALL: usize = 600;

/// How many quads one run may copy, beyond the size of the program. It keeps the time linear, and
/// an ordinary program within SPIM's memory.
pub const SPARE_BUDGET: usize = 1500;

/// How many variables one run may add to a routine that can recurse. Any of them may need a place
/// in every frame of the recursion, even if only its base case makes the call.
const MOST_ADDED_TO_A_RECURSION: usize = 12;

/// A function that can be inlined.
#[derive(Clone, Copy)]
struct Candidate {
    /// Its place in the list of functions.
    index: usize,
    size: usize,
    variables: usize,
}

pub fn run(unit: &mut Unit) {
    let mut call_counts = drop_uncalled(unit);
    let mod_ref = unit.mod_ref();
    let Unit { table, functions } = unit;
    let mut budget = SPARE_BUDGET + functions.iter().map(Function::size).sum::<usize>();
    let mut candidates: Table<Routine, Option<Candidate>> =
        Table::filled(None, table.routines.len());

    for index in 0..functions.len() {
        let (earlier, [caller, ..]) = functions.split_at_mut(index) else { break };
        if caller.calls().any(|call| candidates[call.callee].is_some()) {
            let loops = Loops::new(&caller.graph());
            let is_main = caller.routine == MAIN;
            let mut room_in_frame = usize::MAX;
            if mod_ref.may_recurse(caller.routine) {
                room_in_frame = MOST_ADDED_TO_A_RECURSION;
            }
            expand_calls(caller, table, |block, call| {
                let callee = candidates[call.callee]?;
                let largest = match call_counts[call.callee] {
                    1 => LARGEST_IF_ONLY_CALL,
                    _ if is_main && loops.weight(block) == 1 => LARGEST_ANYWHERE,
                    _ => LARGEST_IF_REPEATED,
                };
                if callee.size > largest.min(budget) || callee.variables > room_in_frame {
                    return None;
                }
                budget -= callee.size;
                room_in_frame -= callee.variables;
                let body = &earlier[callee.index];
                for inner in body.calls() {
                    call_counts[inner.callee] += 1;
                }
                Some(body)
            });
        }
        let is_recursive = caller.calls().any(|call| call.callee == caller.routine);
        if !is_recursive && !needs_own_frame(caller, table) {
            let is_small_leaf =
                caller.size() <= LARGEST_ANYWHERE && caller.calls().next().is_none();
            // The variables of such a function are dead before the next call, and need no place.
            let variables = if is_small_leaf { 0 } else { count_own_variables(caller, table) };
            candidates[caller.routine] = Some(Candidate { index, size: caller.size(), variables });
        }
    }
    drop_uncalled(unit);
}

fn count_own_variables(function: &Function, table: &SymbolTable) -> usize {
    let mut own: FxHashSet<VariableId> = function.variables().collect();
    own.retain(|&variable| table.variables[variable].owner == function.routine);
    own.len()
}

/// Whether it calls a subprogram of its own, whose access link must lead to its frame.
pub fn needs_own_frame(function: &Function, table: &SymbolTable) -> bool {
    function.calls().any(|call| table.routines[call.callee].parent == Some(function.routine))
}

/// Returns how many calls each routine has.
fn drop_uncalled(unit: &mut Unit) -> Table<Routine, u32> {
    let by_routine: FxHashMap<RoutineId, &Function> =
        unit.functions.iter().map(|function| (function.routine, function)).collect();
    let mut counts = Table::filled(0, unit.table.routines.len());
    let mut work = vec![MAIN];
    while let Some(routine) = work.pop() {
        for call in by_routine[&routine].calls() {
            counts[call.callee] += 1;
            if counts[call.callee] == 1 {
                work.push(call.callee);
            }
        }
    }
    unit.functions.retain(|function| function.routine == MAIN || counts[function.routine] > 0);
    counts
}

/// Inlines each call for which `choose` returns a body.
pub fn expand_calls<'a>(
    caller: &mut Function,
    table: &mut SymbolTable,
    mut choose: impl FnMut(BasicBlockId, &Call) -> Option<&'a Function>,
) {
    let mut blocks: Arena<BasicBlock> = Arena::default();
    // For each old block, the new one that it starts in, and the one that has its exit.
    let mut firsts: Table<BasicBlock, BasicBlockId> = Table::default();
    let mut lasts: Vec<BasicBlockId> = Vec::new();
    for id in caller.blocks.ids() {
        firsts.push(BasicBlockId::new(blocks.len()));
        let old = caller.blocks[id].take();
        let mut steps = Vec::new();
        for step in old.steps {
            if let Action::Call(call) = &step.action
                && let Some(callee) = choose(id, call)
            {
                let head =
                    BasicBlock { steps: std::mem::take(&mut steps), origin: step.origin, ..old };
                append_body(&mut blocks, head, call, callee.clone(), caller.routine, table);
            } else {
                steps.push(step);
            }
        }
        lasts.push(blocks.push(BasicBlock { steps, ..old }));
    }
    for last in lasts {
        blocks[last].exit.change_targets(|old| firsts[old]);
    }
    caller.blocks = blocks;
    caller.sort_blocks();
}

/// Appends `head`, and then the callee, whose returns lead to the block that is appended next.
fn append_body(
    blocks: &mut Arena<BasicBlock>,
    mut head: BasicBlock,
    call: &Call,
    mut callee: Function,
    caller: RoutineId,
    table: &mut SymbolTable,
) {
    let mut renamed: FxHashMap<VariableId, VariableId> = FxHashMap::default();
    let parameters = table.routines[call.callee].parameters.clone();
    for (parameter, argument) in parameters.into_iter().zip(&call.arguments) {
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
    callee.rename(|variable| {
        if table.variables[variable].owner != call.callee {
            return variable;
        }
        *renamed.entry(variable).or_insert_with(|| table.add_stand_in(caller, variable))
    });

    let entry = blocks.len() + 1;
    let after = BasicBlockId::new(entry + callee.blocks.len());
    blocks.push(BasicBlock { exit: Exit::Jump(BasicBlockId::new(entry)), ..head });
    for block in callee.blocks.values_mut() {
        block.exit.change_targets(|target| BasicBlockId::new(entry + target.index()));
        if let Exit::Return(value) = block.exit {
            if let (Some(result), Some(value)) = (call.result, value) {
                block.steps.push(Step::assign(result, value, block.origin));
            }
            block.exit = Exit::Jump(after);
        }
        blocks.push(block.take());
    }
}
