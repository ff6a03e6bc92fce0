//! Unrolls a recursion: inlines a small function into itself, so that one call does the work of
//! several levels.

use super::Unit;
use super::inline::{SPARE_BUDGET, expand_calls, needs_own_frame};

/// The largest function, in quads, that is worth the copies.
const LARGEST: usize = 60;

/// Each round doubles the levels, and squares the number of calls.
const MOST_ROUNDS: usize = 2;
const MOST_CALLS: usize = 4;

pub fn run(unit: &mut Unit) {
    let mod_ref = unit.mod_ref();
    let Unit { table, functions } = unit;
    let mut budget = SPARE_BUDGET;
    for _ in 0..MOST_ROUNDS {
        for function in functions.iter_mut() {
            let routine = function.routine;
            let size = function.size();
            let calls = function.calls().filter(|call| call.callee == routine).count();
            let pays =
                (1..=MOST_CALLS).contains(&calls) && size <= LARGEST && size * calls <= budget;
            // A recursion that goes through the parent would get larger frames, and no fewer.
            let parent = table.routines[routine].parent;
            let parent_recurses = parent.is_some_and(|parent| mod_ref.may_recurse(parent));
            if pays && !parent_recurses && !needs_own_frame(function, table) {
                budget -= size * calls;
                let original = function.clone();
                expand_calls(function, table, |_, call| {
                    (call.callee == routine).then_some(&original)
                });
            }
        }
    }
}
