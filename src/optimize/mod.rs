//! `-O`: passes from quads to better quads. None changes what a program prints, reads or stops on.

mod base_cases;
mod check;
mod copies;
mod counted_loops;
mod dead_code;
mod divisors;
mod explicit;
mod facts;
mod flatten;
mod fuse;
mod hoist;
mod inline;
mod inner_loops;
mod invariants;
mod joins;
mod jumps;
mod loop_nest;
mod new_steps;
mod ranges;
mod results;
mod short_loops;
mod statics;
mod strength;
mod tail_calls;
#[cfg(test)]
mod tests;
mod thread;
mod unroll;
mod values;

use crate::flow::mod_ref::ModRef;
use crate::flow::{self, Function};
use crate::quads::Quads;
use crate::scopes::SymbolTable;

/// The whole program, while it is being optimized.
pub struct Unit {
    table: SymbolTable,
    /// In the order of the quads, so a callee comes before its callers unless it encloses them.
    functions: Vec<Function>,
}

enum Pass {
    /// It works on one function at a time.
    Local(&'static str, fn(&mut Function, &mut SymbolTable, &ModRef)),
    Global(&'static str, fn(&mut Unit)),
}

impl Pass {
    fn name(&self) -> &'static str {
        match *self {
            Self::Local(name, _) | Self::Global(name, _) => name,
        }
    }
}

const DEAD_CODE: Pass = Pass::Local("dead_code", dead_code::run);
const FUSE: Pass = Pass::Local("fuse", fuse::run);
const HOIST: Pass = Pass::Local("hoist", hoist::run);
const INLINE: Pass = Pass::Global("inline", inline::run);
const JUMPS: Pass = Pass::Local("jumps", jumps::run);
const THREAD: Pass = Pass::Local("thread", thread::run);
const VALUES: Pass = Pass::Local("values", values::run);

const PASSES: &[Pass] = &[
    Pass::Global("explicit", explicit::run),
    FUSE,
    JUMPS,
    DEAD_CODE,
    // Calls.
    INLINE,
    JUMPS,
    FUSE,
    THREAD,
    JUMPS,
    Pass::Local("tail_calls", tail_calls::run),
    INLINE,
    Pass::Global("statics", statics::run),
    Pass::Global("unroll", unroll::run),
    Pass::Global("results", results::run),
    JUMPS,
    THREAD,
    VALUES,
    DEAD_CODE,
    JUMPS,
    // Loops.
    Pass::Local("short_loops", short_loops::run),
    HOIST,
    Pass::Local("strength", strength::run),
    Pass::Local("divisors", divisors::run),
    VALUES,
    DEAD_CODE,
    Pass::Local("counted_loops", counted_loops::run),
    HOIST,
    // Tidying up.
    THREAD,
    VALUES,
    DEAD_CODE,
    FUSE,
    JUMPS,
];

pub fn optimize(quads: Quads) -> Quads {
    run_passes(quads, PASSES)
}

fn run_passes<'s, 'p>(
    mut quads: Quads<'s>,
    passes: impl IntoIterator<Item = &'p Pass>,
) -> Quads<'s> {
    let functions = flow::functions(&quads);
    let mut unit = Unit { table: std::mem::take(&mut quads.table), functions };
    quads.clear();
    let mut mod_ref = ModRef::default();
    for pass in passes {
        unit.run(pass, &mut mod_ref);
    }
    flatten::run(unit, &mut quads);
    quads
}

impl Unit {
    fn run(&mut self, pass: &Pass, mod_ref: &mut ModRef) {
        match *pass {
            Pass::Local(_, run) => {
                for function in &mut self.functions {
                    run(function, &mut self.table, mod_ref);
                }
            }
            Pass::Global(_, run) => {
                run(self);
                *mod_ref = self.mod_ref();
            }
        }
        if cfg!(debug_assertions)
            && let Err(fault) = check::run(self, mod_ref)
        {
            panic!("after the pass `{}`: {fault}", pass.name());
        }
    }

    fn mod_ref(&self) -> ModRef {
        ModRef::new(&self.table, &self.functions)
    }
}
