//! Removes a flag: a variable that is only set to constants, and only read by one test. The flag of
//! an `incase` is one.
//!
//! The blocks between the assignments and the test get a copy for each answer, so that the place in
//! the code remembers what the flag did.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::graph::Graph;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlockId, ENTRY, Exit, Function};
use crate::quads::{Operand, Test};
use crate::scopes::{SymbolTable, VariableId};

/// The most quads that are copied for one flag, and the most blocks that may set it.
const MOST_COPIED: usize = 40;
const MOST_SETTERS: usize = 16;

/// The part of a function in which a flag is live.
struct Region {
    /// The blocks between the assignments and the test. None sets it, and the last has the test.
    between: BTreeSet<BasicBlockId>,
    /// The blocks that set it and lead into those, each with the answer that the test will give.
    setters: Vec<(BasicBlockId, bool)>,
}

pub fn run(function: &mut Function, _: &mut SymbolTable, mod_ref: &ModRef) {
    if !function.has_loop() {
        return;
    }
    let graph = function.graph();
    let reads = function.read_counts();
    // The graph is out of date for these.
    let mut changed: FxHashSet<BasicBlockId> = FxHashSet::default();
    let last_constants = last_constants(function);
    for id in graph.blocks() {
        if let Exit::Branch { test, .. } = function.blocks[id].exit
            && let Operand::Variable(flag) = test.left
            && reads[&flag] == 1
            && mod_ref.is_private(flag)
            && let Some(region) = region(function, &graph, id, test, &last_constants)
        {
            let mut blocks: Vec<BasicBlockId> = region.between.iter().copied().collect();
            blocks.extend(region.setters.iter().map(|&(setter, _)| setter));
            if !blocks.iter().any(|block| changed.contains(block)) {
                split(function, &region, id);
                changed.extend(blocks);
            }
        }
    }
    function.sort_blocks();
}

/// For each variable that a block writes, the constant that it leaves there, if it does.
type LastConstants = FxHashMap<(BasicBlockId, VariableId), Option<i32>>;

fn last_constants(function: &Function) -> LastConstants {
    let mut constants = LastConstants::default();
    for (id, block) in function.blocks.iter() {
        for step in &block.steps {
            if let Action::Assign { value, to } = step.action {
                constants.insert((id, to), value.constant());
            } else if let Some(to) = step.action.written() {
                constants.insert((id, to), None);
            }
        }
    }
    constants
}

/// Walks back from the test to the assignments. `None` if it is no flag, or they are too far.
fn region(
    function: &Function,
    graph: &Graph,
    tester: BasicBlockId,
    test: Test,
    last_constants: &LastConstants,
) -> Option<Region> {
    let flag = test.left.variable()?;
    let compared = test.right.constant()?;
    let mut region = Region { between: BTreeSet::new(), setters: Vec::new() };
    let mut size = 0;
    let mut work = vec![tester];
    while let Some(block) = work.pop() {
        if let Some(&constant) = last_constants.get(&(block, flag)) {
            region.setters.push((block, test.relation.holds(constant?, compared)));
        } else if region.between.insert(block) {
            size += function.blocks[block].steps.len() + 1;
            let predecessors = graph.predecessors(block);
            // A copy of a loop's header would be a second way into the loop.
            if block == ENTRY || graph.is_loop_header(block) || predecessors.len() > MOST_SETTERS {
                return None;
            }
            work.extend(predecessors);
        }
        if size > MOST_COPIED || region.setters.len() > MOST_SETTERS {
            return None;
        }
    }
    region.between.contains(&tester).then_some(region)
}

fn split(function: &mut Function, region: &Region, tester: BasicBlockId) {
    for answer in [false, true] {
        let mut copies: FxHashMap<BasicBlockId, BasicBlockId> = FxHashMap::default();
        // From the last, so that a block's successors already have their copies.
        for &block in region.between.iter().rev() {
            let mut copy = function.blocks[block].clone();
            if let Exit::Branch { then, otherwise, .. } = copy.exit
                && block == tester
            {
                copy.exit = Exit::Jump(if answer { then } else { otherwise });
            }
            copy.exit.change_targets(|target| copies.get(&target).copied().unwrap_or(target));
            copies.insert(block, function.blocks.push(copy));
        }
        for &(setter, its_answer) in &region.setters {
            if its_answer == answer {
                let exit = &mut function.blocks[setter].exit;
                exit.change_targets(|target| copies.get(&target).copied().unwrap_or(target));
            }
        }
    }
}
