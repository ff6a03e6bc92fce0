//! The innermost loops that make no call, and their counters: the textbook's induction variables.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::invariants::Invariants;
use super::jumps::constant_just_set;
use crate::flow::graph::Graph;
use crate::flow::loops::Loops;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlock, BasicBlockId, Exit, Function};
use crate::quads::{Arithmetic, Operand};
use crate::scopes::VariableId;
use crate::syntax::ast::{Operator, Relation};

/// The most counters that are kept for one loop, so that the time stays linear.
const MOST_COUNTERS: usize = 8;

/// None of its blocks runs more than once in a round.
pub struct InnerLoop {
    pub header: BasicBlockId,
    /// In ascending order.
    pub blocks: Vec<BasicBlockId>,
    pub counters: Vec<Counter>,
}

/// A private variable that the loop changes only by one step: `variable := variable + increment`.
#[derive(Clone, Copy)]
pub struct Counter {
    pub variable: VariableId,
    /// The loop does not change it.
    pub increment: Operand,
    /// The block that has that step.
    pub block: BasicBlockId,
}

/// A loop whose header does nothing but compare a counter with a bound.
pub struct CountedLoop {
    pub counter: Counter,
    /// 1 or -1.
    pub direction: i32,
    pub bound: Operand,
    /// Whether there is a round in which the counter equals the bound.
    pub is_inclusive: bool,
    /// The header's successors: in the loop, and after it.
    pub body: BasicBlockId,
    pub after: BasicBlockId,
}

pub fn inner_loops(
    function: &Function,
    loops: &Loops,
    invariants: &Invariants,
    mod_ref: &ModRef,
) -> Vec<InnerLoop> {
    let mut blocks_of: BTreeMap<BasicBlockId, Vec<BasicBlockId>> = BTreeMap::new();
    let mut ruled_out = Vec::new();
    for (id, block) in function.blocks.iter() {
        let mut around = loops.around(id);
        let Some(header) = around.next() else { continue };
        blocks_of.entry(header).or_default().push(id);
        if let Some(outer) = around.next() {
            ruled_out.push(outer);
        }
        if block.has_call() {
            ruled_out.push(header);
        }
    }
    for header in ruled_out {
        blocks_of.remove(&header);
    }

    let mut inner_loops = Vec::new();
    for (header, blocks) in blocks_of {
        let mut counters = variables_with_one_increment(function, &blocks);
        counters.retain(|counter| {
            mod_ref.is_private(counter.variable)
                && invariants.is_invariant(header, counter.increment)
        });
        counters.truncate(MOST_COUNTERS);
        inner_loops.push(InnerLoop { header, blocks, counters });
    }
    inner_loops
}

fn variables_with_one_increment(function: &Function, blocks: &[BasicBlockId]) -> Vec<Counter> {
    let mut writes: FxHashMap<VariableId, u32> = FxHashMap::default();
    let mut counters = Vec::new();
    for &block in blocks {
        for step in &function.blocks[block].steps {
            if let Some(variable) = step.action.written() {
                *writes.entry(variable).or_default() += 1;
            }
            if let Action::Arithmetic(Arithmetic { operator, left, right, to, .. }) = step.action
                && operator == Operator::Add
                && left == to.into()
            {
                counters.push(Counter { variable: to, increment: right, block });
            }
        }
    }
    counters.retain(|counter| writes[&counter.variable] == 1);
    counters
}

pub fn as_counted(
    function: &Function,
    inner: &InnerLoop,
    invariants: &Invariants,
) -> Option<CountedLoop> {
    let header = &function.blocks[inner.header];
    let Exit::Branch { mut test, then: mut body, otherwise: mut after } = header.exit else {
        return None;
    };
    if !inner.contains(body) {
        std::mem::swap(&mut body, &mut after);
        test.relation = test.relation.negated();
    }
    if invariants.is_invariant(inner.header, test.left) {
        test = test.mirrored();
    }
    let bound = test.right;
    if !header.steps.is_empty()
        || inner.contains(after)
        || !invariants.is_invariant(inner.header, bound)
    {
        return None;
    }
    let &counter = inner.counters.iter().find(|counter| test.left == counter.variable.into())?;
    let direction = counter.increment.constant()?;
    let is_inclusive = match (direction, test.relation) {
        (1, Relation::Less) | (-1, Relation::Greater) => false,
        (1, Relation::AtMost) | (-1, Relation::AtLeast) => true,
        _ => return None,
    };
    Some(CountedLoop { counter, direction, bound, is_inclusive, body, after })
}

impl CountedLoop {
    /// The counter's first value, if that is a constant.
    pub fn start(&self, preheader: &BasicBlock, mod_ref: &ModRef) -> Option<i32> {
        const MOST_STEPS_SEARCHED: usize = 32;
        constant_just_set(preheader, self.counter.variable, MOST_STEPS_SEARCHED, mod_ref)
    }

    /// Whether the bound may be the last integer, so that the counter wraps instead of passing it.
    pub fn may_wrap(&self) -> bool {
        let can_be_passed = |bound: i32| bound.checked_add(self.direction).is_some();
        self.is_inclusive && !self.bound.constant().is_some_and(can_be_passed)
    }
}

impl InnerLoop {
    pub fn contains(&self, block: BasicBlockId) -> bool {
        self.blocks.binary_search(&block).is_ok()
    }

    /// About how many quads it has.
    pub fn size(&self, function: &Function) -> usize {
        self.blocks.iter().map(|&block| function.blocks[block].steps.len() + 1).sum()
    }

    /// The blocks that jump back to the header.
    pub fn latches(&self, graph: &Graph) -> Vec<BasicBlockId> {
        let predecessors = graph.predecessors(self.header).iter().copied();
        predecessors.filter(|&from| from >= self.header).collect()
    }

    /// How many times its code names the variable to read it.
    pub fn count_reads(&self, function: &Function, variable: VariableId) -> usize {
        let reads = self.blocks.iter().flat_map(|&block| function.blocks[block].reads());
        reads.filter(|&read| read == variable).count()
    }
}
