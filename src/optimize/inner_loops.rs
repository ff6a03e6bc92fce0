//! The innermost loops that make no call, and their counters: the textbook's induction variables.

use rustc_hash::FxHashMap;

use super::loop_nest::{FirstTest, LoopNest};
use crate::flow::{Action, BasicBlockId, Function, Step};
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

pub fn inner_loops(function: &Function, nest: &LoopNest) -> Vec<InnerLoop> {
    let mut inner_loops = Vec::new();
    for (&header, blocks) in &nest.own_blocks {
        let is_innermost = nest.loops().numbers_within(header).len() == 1;
        if !is_innermost || blocks.iter().any(|&block| function.blocks[block].has_call()) {
            continue;
        }
        let mut counters = variables_with_one_increment(function, blocks);
        counters.retain(|counter| {
            nest.mod_ref.is_private(counter.variable)
                && nest.is_invariant(header, counter.increment)
        });
        counters.truncate(MOST_COUNTERS);
        inner_loops.push(InnerLoop { header, blocks: blocks.clone(), counters });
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

impl InnerLoop {
    pub fn as_counted(&self, function: &Function, nest: &LoopNest) -> Option<CountedLoop> {
        let first = nest.first_test(function, self.header)?;
        let mut test = first.test;
        if nest.is_invariant(self.header, test.left) {
            test = test.mirrored();
        }
        let bound = test.right;
        if !function.blocks[self.header].steps.is_empty() || !nest.is_invariant(self.header, bound)
        {
            return None;
        }
        let &counter = self.counters.iter().find(|counter| test.left == counter.variable.into())?;
        let direction = counter.increment.constant()?;
        let is_inclusive = match (direction, test.relation) {
            (1, Relation::Less) | (-1, Relation::Greater) => false,
            (1, Relation::AtMost) | (-1, Relation::AtLeast) => true,
            _ => return None,
        };
        let FirstTest { body, after, .. } = first;
        Some(CountedLoop { counter, direction, bound, is_inclusive, body, after })
    }

    pub fn contains(&self, block: BasicBlockId) -> bool {
        self.blocks.binary_search(&block).is_ok()
    }

    /// About how many quads it has.
    pub fn size(&self, function: &Function) -> usize {
        self.blocks.iter().map(|&block| function.blocks[block].steps.len() + 1).sum()
    }

    /// The step that writes the variable, with its block, if the loop has just one.
    pub fn only_write_of<'a>(
        &self,
        function: &'a Function,
        variable: VariableId,
    ) -> Option<(BasicBlockId, &'a Step)> {
        let mut writes = Vec::new();
        for &block in &self.blocks {
            for step in &function.blocks[block].steps {
                if step.action.written() == Some(variable) {
                    writes.push((block, step));
                }
            }
        }
        if let [only] = writes[..] { Some(only) } else { None }
    }

    /// How many times its code names the variable to read it.
    pub fn count_reads(&self, function: &Function, variable: VariableId) -> usize {
        let reads = self.blocks.iter().flat_map(|&block| function.blocks[block].reads());
        reads.filter(|&read| read == variable).count()
    }
}

impl CountedLoop {
    /// Whether the bound may be the last integer, so that the counter wraps instead of passing it.
    pub fn may_wrap(&self) -> bool {
        let can_be_passed = |bound: i32| bound.checked_add(self.direction).is_some();
        self.is_inclusive && !self.bound.constant().is_some_and(can_be_passed)
    }
}
