//! Jump threading: goes straight to where a chain of jumps ends, skips a test whose answer the
//! jumping block has just settled, and joins blocks that always run one after the other.

use crate::arena::Table;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlock, BasicBlockId, Exit, Function};
use crate::quads::Operand;
use crate::scopes::{SymbolTable, VariableId};

/// How far back in a block to look for a constant.
const MOST_STEPS_SEARCHED: usize = 16;
const MOST_TESTS_SKIPPED: usize = 15;

pub fn run(function: &mut Function, _: &mut SymbolTable, mod_ref: &ModRef) {
    if function.blocks.len() == 1 {
        return;
    }
    skip_empty_blocks(function);
    function.sort_blocks();
    if skip_settled_tests(function, mod_ref) {
        skip_empty_blocks(function);
        function.sort_blocks();
    }
    join_blocks(function);
}

fn skip_empty_blocks(function: &mut Function) {
    let blocks = &mut function.blocks;
    // Where a jump to each block can go instead.
    let mut ends: Table<BasicBlock, BasicBlockId> = blocks.ids().collect();
    // From the last, so that where a forward jump leads is already known.
    for id in blocks.ids().rev() {
        let mut exit = blocks[id].exit;
        exit.change_targets(|target| ends[target]);
        blocks[id].exit = match exit {
            Exit::Branch { then, otherwise, .. } if then == otherwise => Exit::Jump(then),
            Exit::Jump(target) if only_returns(&blocks[target]) => blocks[target].exit,
            _ => exit,
        };
        if let Exit::Jump(target) = blocks[id].exit
            && blocks[id].steps.is_empty()
        {
            ends[id] = target;
        }
    }
    for block in blocks.values_mut() {
        block.exit.change_targets(|target| ends[target]);
    }
}

fn only_returns(block: &BasicBlock) -> bool {
    block.steps.is_empty() && matches!(block.exit, Exit::Return(_))
}

/// Returns whether it skipped any.
fn skip_settled_tests(function: &mut Function, mod_ref: &ModRef) -> bool {
    let graph = function.graph();
    let mut changed = false;
    for id in graph.blocks() {
        let block = &function.blocks[id];
        let mut exit = block.exit;
        exit.change_targets(|mut target| {
            for _ in 0..MOST_TESTS_SKIPPED {
                // Past a loop's header would be a second way into the loop.
                match settled(block, &function.blocks[target], mod_ref) {
                    Some(onward) if !graph.is_loop_header(target) => target = onward,
                    _ => break,
                }
            }
            target
        });
        changed |= exit != block.exit;
        function.blocks[id].exit = exit;
    }
    changed
}

/// Where `target` leads when it is entered from `from`, if it is a bare test with a known answer.
fn settled(from: &BasicBlock, target: &BasicBlock, mod_ref: &ModRef) -> Option<BasicBlockId> {
    let Exit::Branch { test, then, otherwise } = target.exit else { return None };
    if !target.steps.is_empty() {
        return None;
    }
    let constant = |operand: Operand| match operand {
        Operand::Constant(constant) => Some(constant),
        Operand::Variable(variable) => {
            constant_just_set(from, variable, MOST_STEPS_SEARCHED, mod_ref)
        }
    };
    let holds = test.relation.holds(constant(test.left)?, constant(test.right)?);
    Some(if holds { then } else { otherwise })
}

/// The constant that a private variable holds after `block`, if one of its last steps gives it one.
pub fn constant_just_set(
    block: &BasicBlock,
    variable: VariableId,
    most_steps: usize,
    mod_ref: &ModRef,
) -> Option<i32> {
    let mut recent = block.steps.iter().rev().take(most_steps);
    match recent.find(|step| step.action.written() == Some(variable))?.action {
        Action::Assign { value, .. } if mod_ref.is_private(variable) => value.constant(),
        _ => None,
    }
}

fn join_blocks(function: &mut Function) {
    let graph = function.graph();
    for id in graph.blocks() {
        while let Exit::Jump(next) = function.blocks[id].exit
            && next > id
            && graph.predecessors(next).len() == 1
        {
            let next =
                std::mem::replace(&mut function.blocks[next], BasicBlock::jumping_to(next, 0));
            function.blocks[id].append(next);
        }
    }
    function.sort_blocks();
}
