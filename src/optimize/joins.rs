//! For each block where paths meet, what may differ between the paths. In SSA form, these are the
//! variables that would get a phi function there.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arena::Table;
use crate::flow::dominators::Dominators;
use crate::flow::graph::Graph;
use crate::flow::mod_ref::{Clobber, ModRef};
use crate::flow::{BasicBlock, BasicBlockId, Function};
use crate::scopes::VariableId;

/// The exact answer can be as large as the square of the function. This budget keeps it linear.
const WORK_PER_QUAD: usize = 16;
const SPARE_WORK: usize = 100_000;

/// Something that a block can change.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Change {
    Variable(VariableId),
    Many(Clobber),
    Everything,
}

pub fn changes_at_joins(
    function: &Function,
    graph: &Graph,
    dominators: &Dominators,
    mod_ref: &ModRef,
) -> Table<BasicBlock, Vec<Change>> {
    let budget = SPARE_WORK + WORK_PER_QUAD * function.size();
    if let Some(frontiers) = dominators.frontiers(graph, budget)
        && let Some(changes) = spread(changing_blocks(function, mod_ref), &frontiers, budget)
    {
        return changes;
    }
    let mut changes = Table::filled(Vec::new(), graph.len());
    for join in graph.blocks().filter(|&block| graph.predecessors(block).len() > 1) {
        changes[join].push(Change::Everything);
    }
    changes
}

/// For each change that can matter at a join, the blocks that make it.
fn changing_blocks(function: &Function, mod_ref: &ModRef) -> FxHashMap<Change, Vec<BasicBlockId>> {
    let mut blocks: FxHashMap<Change, Vec<BasicBlockId>> = FxHashMap::default();
    let mut read_on_entry = FxHashSet::default();
    for (id, block) in function.blocks.iter() {
        let mut note_read =
            |variable: VariableId, blocks: &FxHashMap<Change, Vec<BasicBlockId>>| {
                let change = Change::Variable(variable);
                let is_set_here = blocks.get(&change).is_some_and(|list| list.last() == Some(&id));
                if !is_set_here {
                    read_on_entry.insert(change);
                }
            };
        for step in &block.steps {
            for variable in step.action.reads() {
                note_read(variable, &blocks);
            }
            if let Some(variable) = step.action.written() {
                blocks.entry(Change::Variable(variable)).or_default().push(id);
            }
            if let Some(clobber) = mod_ref.clobber(&step.action) {
                blocks.entry(Change::Many(clobber)).or_default().push(id);
            }
        }
        for variable in block.exit.reads() {
            note_read(variable, &blocks);
        }
    }
    // A temporary that is set once, and read only after that, cannot be stale.
    blocks.retain(|change, list| {
        matches!(change, Change::Many(_)) || list.len() > 1 || read_on_entry.contains(change)
    });
    blocks
}

/// Carries each change to the dominance frontier of its blocks, and on from there.
/// `None` if that takes more steps than `budget`.
fn spread(
    blocks: FxHashMap<Change, Vec<BasicBlockId>>,
    frontiers: &Table<BasicBlock, Vec<BasicBlockId>>,
    mut budget: usize,
) -> Option<Table<BasicBlock, Vec<Change>>> {
    let mut changes: Table<BasicBlock, Vec<Change>> = Table::filled(Vec::new(), frontiers.len());
    for (change, mut work) in blocks {
        work.dedup();
        while let Some(block) = work.pop() {
            budget = budget.checked_sub(frontiers[block].len())?;
            for &join in &frontiers[block] {
                if changes[join].last() != Some(&change) {
                    changes[join].push(change);
                    work.push(join);
                }
            }
        }
    }
    Some(changes)
}
