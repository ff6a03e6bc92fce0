//! Unrolls a loop completely, if it has a few rounds and their number is a constant.

use super::inner_loops::{CountedLoop, InnerLoop, as_counted, inner_loops};
use super::invariants::Invariants;
use super::loop_copies::LoopCopier;
use super::{dead_code, jumps, values};
use crate::flow::dominators::Dominators;
use crate::flow::loops::with_preheaders;
use crate::flow::mod_ref::ModRef;
use crate::flow::{BasicBlockId, Exit, Function};
use crate::scopes::{MAIN, SymbolTable};

/// The most quads in all the rounds of one loop.
const LARGEST_UNROLLED: usize = 100;

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    if !function.has_loop() {
        return;
    }
    let (graph, loops) = with_preheaders(function);
    let dominators = Dominators::new(&graph);
    let invariants = Invariants::new(function, &loops, mod_ref);
    let copier = LoopCopier::new(function, table, mod_ref);
    for inner in inner_loops(function, &loops, &invariants, mod_ref) {
        let Some(counted) = as_counted(function, &inner, &invariants) else { continue };
        let preheader = graph.preheader(inner.header);
        let start = counted.start(&function.blocks[preheader], mod_ref);
        let Some(rounds) = count_rounds(&counted, start) else { continue };
        let latches = inner.latches(&graph);
        let counts_every_round =
            latches.iter().all(|&latch| dominators.dominates(counted.counter.block, latch));
        let runs_only_once = function.routine == MAIN && loops.weight(preheader) == 1;
        let is_short = rounds.saturating_mul(inner.size(function)) <= LARGEST_UNROLLED;
        if !counts_every_round || runs_only_once || !is_short {
            continue;
        }

        // From the last round, so that each knows where the next one starts.
        let mut next = counted.after;
        for _ in 0..rounds {
            let round = copier.copy(function, table, &inner);
            run_once(function, &round, next);
            next = round.header;
        }
        function.blocks[preheader].exit = Exit::Jump(next);
    }

    if function.blocks.len() > graph.len() {
        // The counter is now a constant in each round. The passes for loops need to see that.
        function.sort_blocks();
        values::run(function, table, mod_ref);
        dead_code::run(function, table, mod_ref);
        jumps::run(function, table, mod_ref);
    }
}

/// `None` if it is not known, or if there is no round.
fn count_rounds(counted: &CountedLoop, start: Option<i32>) -> Option<usize> {
    let distance = i64::from(counted.bound.constant()?) - i64::from(start?);
    let rounds = distance * i64::from(counted.direction) + i64::from(counted.is_inclusive);
    if rounds < 1 || counted.may_wrap() { None } else { rounds.try_into().ok() }
}

/// Makes a loop skip its test, and go on to `next` after one round.
fn run_once(function: &mut Function, round: &InnerLoop, next: BasicBlockId) {
    for &block in &round.blocks {
        function.blocks[block].exit.redirect(round.header, next);
    }
    let header = &mut function.blocks[round.header];
    if let Some(body) = header.exit.successors().find(|&block| round.contains(block)) {
        header.exit = Exit::Jump(body);
    }
}
