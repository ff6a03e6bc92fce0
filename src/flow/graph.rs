//! The edges between a function's blocks.

use super::{Block, BlockId, ENTRY};
use crate::arena::Table;

/// The blocks are all reachable, and numbered in reverse postorder.
pub struct Graph {
    successors: Table<Block, [Option<BlockId>; 2]>,
    /// Those of block `b` are `predecessors[starts[b]..starts[b + 1]]`, in ascending order.
    predecessors: Vec<BlockId>,
    starts: Vec<u32>,
}

impl Graph {
    pub fn new(successors: impl Iterator<Item = impl Iterator<Item = BlockId>>) -> Self {
        let successors: Table<Block, _> =
            successors.map(|mut next| [next.next(), next.next()]).collect();
        let edges = || {
            successors
                .iter()
                .flat_map(|(from, next)| next.iter().flatten().map(move |to| (from, to.index())))
        };
        let mut starts = vec![0; successors.len() + 1];
        edges().for_each(|(_, to)| starts[to] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut predecessors = vec![ENTRY; starts[successors.len()] as usize];
        for (from, to) in edges().rev() {
            starts[to] -= 1;
            predecessors[starts[to] as usize] = from;
        }
        Self { successors, predecessors, starts }
    }

    pub fn len(&self) -> usize {
        self.successors.len()
    }

    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        self.successors.ids()
    }

    pub fn successors(&self, block: BlockId) -> impl Iterator<Item = BlockId> + use<> {
        self.successors[block].into_iter().flatten()
    }

    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors
            [self.starts[block.index()] as usize..self.starts[block.index() + 1] as usize]
    }

    /// The one block that enters a loop, once `loops::with_preheaders` has seen to that.
    pub fn preheader(&self, header: BlockId) -> BlockId {
        self.predecessors(header)[0]
    }

    /// Whether a later block, or itself, jumps to it.
    pub fn is_loop_header(&self, block: BlockId) -> bool {
        self.predecessors(block).last().is_some_and(|&latest| latest >= block)
    }
}
