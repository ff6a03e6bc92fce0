//! What all the passes on loops need to know about a function. A loop is known by its header.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::copies::Usage;
use super::invariants::Invariants;
use crate::flow::dominators::Dominators;
use crate::flow::graph::Graph;
use crate::flow::loops::{Loops, with_preheaders};
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlock, BasicBlockId, Exit, Function, Step};
use crate::quads::{Operand, Test};
use crate::scopes::SymbolTable;

pub struct LoopNest<'a> {
    pub mod_ref: &'a ModRef,
    pub graph: Graph,
    pub invariants: Invariants<'a>,
    pub usage: Usage,
    dominators: Dominators,
    /// Each loop's blocks in ascending order, without those of the loops inside it.
    pub own_blocks: BTreeMap<BasicBlockId, Vec<BasicBlockId>>,
    /// For each loop, the last block that every round passes, once the header has let it start.
    last_sure_blocks: FxHashMap<BasicBlockId, BasicBlockId>,
}

/// The test in a loop's header, if that can end the loop.
pub struct FirstTest {
    /// If it holds, there is another round.
    pub test: Test,
    pub body: BasicBlockId,
    pub after: BasicBlockId,
}

impl<'a> LoopNest<'a> {
    /// Gives each loop a preheader. `None` if there is no loop.
    pub fn of(function: &mut Function, table: &SymbolTable, mod_ref: &'a ModRef) -> Option<Self> {
        if !function.has_loop() {
            return None;
        }
        let (graph, loops) = with_preheaders(function);
        let dominators = Dominators::new(&graph);
        let mut own_blocks: BTreeMap<BasicBlockId, Vec<BasicBlockId>> = BTreeMap::new();
        let mut last_sure_blocks = FxHashMap::default();
        for id in graph.blocks() {
            let Some(header) = loops.innermost(id) else { continue };
            own_blocks.entry(header).or_default().push(id);
            let leaves = graph.successors(id).any(|next| !loops.contains(header, next));
            let mut round_ends = Vec::new();
            if id == header {
                round_ends.extend(graph.latches(header));
            } else if leaves {
                round_ends.push(id);
            }
            for end in round_ends {
                let last = last_sure_blocks.entry(header).or_insert(end);
                *last = dominators.last_to_dominate_both(*last, end);
            }
        }
        let invariants = Invariants::new(function, loops, mod_ref);
        let usage = Usage::new(function, table, mod_ref);
        Some(Self { mod_ref, graph, invariants, usage, dominators, own_blocks, last_sure_blocks })
    }

    pub fn loops(&self) -> &Loops {
        &self.invariants.loops
    }

    pub fn is_invariant(&self, header: BasicBlockId, operand: impl Into<Operand>) -> bool {
        self.invariants.is_invariant(header, operand)
    }

    /// Whether the block runs in every round that starts, even in one that leaves the loop early.
    pub fn is_sure_to_run(&self, header: BasicBlockId, block: BasicBlockId) -> bool {
        self.dominators.dominates(block, self.last_sure_blocks[&header])
    }

    /// Whether the block runs in every round that goes on to another.
    pub fn runs_in_whole_rounds(&self, header: BasicBlockId, block: BasicBlockId) -> bool {
        self.graph.latches(header).iter().all(|&latch| self.dominators.dominates(block, latch))
    }

    pub fn first_test(&self, function: &Function, header: BasicBlockId) -> Option<FirstTest> {
        let Exit::Branch { mut test, then, otherwise } = function.blocks[header].exit else {
            return None;
        };
        // `graph` has the exit as it was, before it may have become the guard of an inner loop.
        let after =
            self.graph.successors(header).find(|&next| !self.loops().contains(header, next))?;
        if after == otherwise {
            return Some(FirstTest { test, body: then, after });
        }
        test.relation = test.relation.negated();
        Some(FirstTest { test, body: otherwise, after })
    }

    /// The operand's value when the loop is entered, if that is a known constant.
    pub fn start_of(&self, function: &Function, header: BasicBlockId, of: Operand) -> Option<i32> {
        let Operand::Variable(variable) = of else { return of.constant() };
        let mut block = self.graph.preheader(header);
        // Past a guard, if the loop has one.
        if let [only] = *self.graph.predecessors(block)
            && !function.blocks[block].writes(variable)
        {
            block = only;
        }
        function.blocks[block]
            .constant_left_in(variable)
            .filter(|_| self.mod_ref.is_private(variable))
    }

    /// Whether the loop is known to have a first round.
    pub fn is_sure_to_start(&self, function: &Function, header: BasicBlockId) -> bool {
        let Some(FirstTest { test, .. }) = self.first_test(function, header) else { return true };
        let left = self.start_of(function, header, test.left);
        let right = self.start_of(function, header, test.right);
        function.blocks[header].steps.is_empty()
            && left.zip(right).is_some_and(|(left, right)| test.relation.holds(left, right))
    }

    /// Whether the header does nothing but make a test, so that it does no harm to run it twice.
    pub fn can_guard(&self, function: &Function, header: BasicBlockId) -> bool {
        let block = &function.blocks[header];
        let only_computes =
            |step: &Step| matches!(step.action, Action::Assign { .. } | Action::Arithmetic(_));
        self.first_test(function, header).is_some()
            && block.steps.iter().all(only_computes)
            && self.usage.temporaries_of(function, &[header]).len() == block.steps.len()
    }

    /// Puts a copy of the loop's first test before the loop, and returns a new block behind it.
    /// That block runs just before the loop, but only if the loop has a round.
    pub fn guard(
        &self,
        function: &mut Function,
        table: &mut SymbolTable,
        header: BasicBlockId,
    ) -> BasicBlockId {
        let mut guard = self.usage.copy_block(function, table, header);
        let behind = function.blocks.push(BasicBlock::jumping_to(header, guard.origin));
        let loops = self.loops();
        guard.exit.change_targets(|next| if loops.contains(header, next) { behind } else { next });
        function.blocks[self.graph.preheader(header)].append(guard);
        behind
    }
}
