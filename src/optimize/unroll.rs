//! Unrolls a recursion: inlines a small function into itself, so that one call does the work of
//! several levels. At the calls that remain, it inlines the base cases.

use super::inline::{SPARE_BUDGET, expand_calls, needs_own_frame};
use super::{Unit, base_cases};
use crate::flow::Function;
use crate::scopes::SymbolTable;

/// The largest function, in quads, that is worth the copies.
const LARGEST: usize = 90;

/// A loop keeps more values live, and those of every level are saved round each call.
const LARGEST_WITH_A_LOOP: usize = 45;

/// Each round doubles the levels, and squares the number of calls.
const MOST_ROUNDS: usize = 2;
const MOST_CALLS: usize = 4;

pub fn run(unit: &mut Unit) {
    let mod_ref = unit.mod_ref();
    let Unit { table, functions } = unit;
    let mut budget = SPARE_BUDGET;
    for function in functions {
        if count_own_calls(function) == 0 {
            continue;
        }
        let opening = base_cases::opening(function, table);
        // A recursion that goes through the parent would get larger frames, and no fewer.
        let parent = table.routines[function.routine].parent;
        let parent_recurses = parent.is_some_and(|parent| mod_ref.may_recurse(parent));
        for _ in 0..MOST_ROUNDS {
            let size = function.size();
            let calls = count_own_calls(function);
            let largest = if function.has_loop() { LARGEST_WITH_A_LOOP } else { LARGEST };
            let pays = calls <= MOST_CALLS && size <= largest && size * calls <= budget;
            if pays && !parent_recurses && !needs_own_frame(function, table) {
                budget -= size * calls;
                replace_own_calls(function, &function.clone(), table);
            }
        }
        if let Some(opening) = opening {
            replace_own_calls(function, &opening, table);
        }
    }
}

fn count_own_calls(function: &Function) -> usize {
    function.calls().filter(|call| call.callee == function.routine).count()
}

fn replace_own_calls(function: &mut Function, body: &Function, table: &mut SymbolTable) {
    expand_calls(function, table, |_, call| (call.callee == body.routine).then_some(body));
}
