//! Goes straight to where a chain of jumps ends, and joins blocks that always run one after the other.

use crate::arena::Table;
use crate::flow::mod_ref::ModRef;
use crate::flow::{BasicBlock, BasicBlockId, Exit, Function};
use crate::scopes::SymbolTable;

pub fn run(function: &mut Function, _: &mut SymbolTable, _: &ModRef) {
    if function.blocks.len() == 1 {
        return;
    }
    skip_empty_blocks(function);
    function.sort_blocks();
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
