//! Loop unswitching: a test that has the same answer in every round is made once, before the loop,
//! and chooses between two copies of the loop.

use super::inner_loops::inner_loops;
use super::invariants::Invariants;
use super::loop_copies::LoopCopier;
use crate::flow::loops::with_preheaders;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Exit, Function};
use crate::scopes::SymbolTable;

/// The largest loop, in quads, that is worth a copy.
const LARGEST_LOOP: usize = 40;

/// The most tests that are moved out of one loop. Each doubles its copies.
const MOST_TESTS: usize = 2;

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    for _ in 0..MOST_TESTS {
        if !function.has_loop() || !move_one_test_of_each_loop(function, table, mod_ref) {
            break;
        }
        function.sort_blocks();
    }
}

/// Returns whether it has moved any.
fn move_one_test_of_each_loop(
    function: &mut Function,
    table: &mut SymbolTable,
    mod_ref: &ModRef,
) -> bool {
    let (graph, loops) = with_preheaders(function);
    let invariants = Invariants::new(function, &loops, mod_ref);
    let copier = LoopCopier::new(function, table, mod_ref);
    let mut has_moved = false;
    for inner in inner_loops(function, &loops, &invariants, mod_ref) {
        if inner.size(function) > LARGEST_LOOP {
            continue;
        }
        for (place, &block) in inner.blocks.iter().enumerate() {
            let Exit::Branch { test, otherwise, .. } = function.blocks[block].exit else {
                continue;
            };
            if !invariants.is_invariant(inner.header, test.left)
                || !invariants.is_invariant(inner.header, test.right)
            {
                continue;
            }
            let copy = copier.copy(function, table, &inner);
            let exit_in_copy = &mut function.blocks[copy.blocks[place]].exit;
            if let Exit::Branch { then, .. } = *exit_in_copy {
                *exit_in_copy = Exit::Jump(then);
            }
            function.blocks[block].exit = Exit::Jump(otherwise);
            function.blocks[graph.preheader(inner.header)].exit =
                Exit::Branch { test, then: copy.header, otherwise: inner.header };
            has_moved = true;
            break;
        }
    }
    has_moved
}
