//! Jump threading: goes straight to where a chain of jumps ends, skips a test whose answer the
//! jumping block has just settled, and joins blocks that always run one after the other.

use crate::arena::Table;
use crate::flow::graph::Graph;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, Block, BlockId, Exit, Function};
use crate::quads::Operand;
use crate::scopes::{SymbolTable, VariableId};

/// How far back in a block to look for a constant.
const MOST_STEPS_SEARCHED: usize = 16;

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
    let mut ends: Table<Block, BlockId> = blocks.ids().collect();
    // From the last, so that where a forward jump leads is already known.
    for id in blocks.ids().rev() {
        let mut exit = blocks[id].exit;
        exit.change_targets(|target| ends[target]);
        blocks[id].exit = match exit {
            Exit::Branch { then, otherwise, .. } if then == otherwise => Exit::Jump(then),
            Exit::Jump(target)
                if blocks[target].steps.is_empty()
                    && matches!(blocks[target].exit, Exit::Return(_)) =>
            {
                blocks[target].exit
            }
            exit => exit,
        };
        if let (Exit::Jump(target), []) = (blocks[id].exit, &blocks[id].steps[..]) {
            ends[id] = target;
        }
    }
    blocks
        .values_mut()
        .iter_mut()
        .for_each(|block| block.exit.change_targets(|target| ends[target]));
}

fn skip_settled_tests(function: &mut Function, mod_ref: &ModRef) -> bool {
    let (graph, mut changed) = (function.graph(), false);
    for id in graph.blocks() {
        let (block, mut exit) = (&function.blocks[id], function.blocks[id].exit);
        exit.change_targets(|target| {
            let onward = std::iter::successors(Some(target), |&at| {
                settled(block, at, function, &graph, mod_ref)
            });
            onward.take(MOST_STEPS_SEARCHED).last().unwrap_or(target)
        });
        changed |= exit != block.exit;
        function.blocks[id].exit = exit;
    }
    changed
}

/// Where `target` leads when it is entered from `from`, if it is a bare test with a known answer.
fn settled(
    from: &Block,
    target: BlockId,
    function: &Function,
    graph: &Graph,
    mod_ref: &ModRef,
) -> Option<BlockId> {
    // Past a loop's header would be a second way into the loop.
    let block = Some(&function.blocks[target])
        .filter(|block| block.steps.is_empty() && !graph.is_loop_header(target))?;
    let Exit::Branch { test, then, otherwise } = block.exit else { return None };
    let constant = |operand: Operand| match operand {
        Operand::Constant(constant) => Some(constant),
        Operand::Variable(variable) => {
            constant_just_set(from, variable, MOST_STEPS_SEARCHED, mod_ref)
        }
    };
    Some(if test.relation.holds(constant(test.left)?, constant(test.right)?) {
        then
    } else {
        otherwise
    })
}

/// The constant that a private variable holds after `block`, if one of its last steps gives it one.
pub fn constant_just_set(
    block: &Block,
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
            let Block { steps, exit, origin } =
                std::mem::replace(&mut function.blocks[next], Block::jumping_to(next, 0));
            let block = &mut function.blocks[id];
            block.steps.extend(steps);
            (block.exit, block.origin) = (exit, origin);
        }
    }
    function.sort_blocks();
}
