//! Inlines a small recursive function into itself, so that one call does the work of several levels.

use super::Unit;
use super::inline::{SPARE_BUDGET, expand_calls, needs_own_frame};

/// The largest function, in quads, that is worth the copies.
const LARGEST: usize = 60;

/// Each doubles the levels.
const MOST_ROUNDS: usize = 2;

pub fn run(Unit { table, functions }: &mut Unit) {
    let mut budget = SPARE_BUDGET;
    for _ in 0..MOST_ROUNDS {
        for function in functions.iter_mut() {
            let (routine, size) = (function.routine, function.size());
            let added = size * function.calls().filter(|call| call.callee == routine).count();
            if (1..=budget).contains(&added) && size <= LARGEST && !needs_own_frame(function, table)
            {
                budget -= added;
                let original = function.clone();
                expand_calls(function, table, |_, call| {
                    (call.callee == routine).then_some(&original)
                });
            }
        }
    }
}
