//! The edges between a function's blocks.

use super::{BasicBlock, BasicBlockId, ENTRY};
use crate::arena::Table;

/// The blocks are all reachable, and numbered in reverse postorder.
pub struct Graph {
    successors: Table<BasicBlock, [Option<BasicBlockId>; 2]>,
    /// Those of block `b` are `predecessors[starts[b]..starts[b + 1]]`, in ascending order.
    predecessors: Vec<BasicBlockId>,
    starts: Vec<u32>,
}

impl Graph {
    pub fn new(successors: impl Iterator<Item = impl Iterator<Item = BasicBlockId>>) -> Self {
        let successors: Table<BasicBlock, [Option<BasicBlockId>; 2]> =
            successors.map(|mut next| [next.next(), next.next()]).collect();

        // A counting sort of the edges by their targets. First, where each block's list ends.
        let mut starts = vec![0; successors.len() + 1];
        for to in successors.values().iter().flatten().flatten() {
            starts[to.index()] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut predecessors = vec![ENTRY; starts[successors.len()] as usize];
        for (from, targets) in successors.iter().rev() {
            for to in targets.iter().flatten() {
                starts[to.index()] -= 1;
                predecessors[starts[to.index()] as usize] = from;
            }
        }
        Self { successors, predecessors, starts }
    }

    pub fn len(&self) -> usize {
        self.successors.len()
    }

    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = BasicBlockId> + use<> {
        self.successors.ids()
    }

    pub fn successors(&self, block: BasicBlockId) -> impl Iterator<Item = BasicBlockId> + use<> {
        self.successors[block].into_iter().flatten()
    }

    pub fn predecessors(&self, block: BasicBlockId) -> &[BasicBlockId] {
        let start = self.starts[block.index()] as usize;
        let end = self.starts[block.index() + 1] as usize;
        &self.predecessors[start..end]
    }

    /// The blocks that jump to a loop's header from outside the loop.
    pub fn entries(&self, header: BasicBlockId) -> &[BasicBlockId] {
        let predecessors = self.predecessors(header);
        &predecessors[..predecessors.partition_point(|&from| from < header)]
    }

    /// The blocks that jump back to a loop's header.
    pub fn latches(&self, header: BasicBlockId) -> &[BasicBlockId] {
        &self.predecessors(header)[self.entries(header).len()..]
    }

    /// The one block that enters a loop, after `loops::with_preheaders` has made sure that there is one.
    pub fn preheader(&self, header: BasicBlockId) -> BasicBlockId {
        self.predecessors(header)[0]
    }

    /// Whether a later block, or itself, jumps to it.
    pub fn is_loop_header(&self, block: BasicBlockId) -> bool {
        self.predecessors(block).last().is_some_and(|&latest| latest >= block)
    }
}
