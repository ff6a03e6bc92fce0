//! The edges between a function's blocks, and which blocks dominate which.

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

pub struct Dominators {
    parents: Table<Block, BlockId>,
    /// Each block's place in a preorder walk of the tree, and the size of its subtree.
    places: Table<Block, u32>,
    sizes: Table<Block, u32>,
}

impl Dominators {
    /// By the algorithm of Cooper, Harvey and Kennedy.
    pub fn new(graph: &Graph) -> Self {
        let mut parents: Table<Block, BlockId> = Table::filled(ENTRY, graph.len());
        // The search that last passed each block. No block is climbed through twice for one join.
        let (mut passed, mut search) = (Table::filled(0_usize, graph.len()), 0);
        let (mut is_first_round, mut changed) = (true, true);
        while std::mem::take(&mut changed) {
            for block in graph.blocks().skip(1) {
                search += 1;
                let common = |mut found: BlockId, mut other: BlockId| {
                    while found != other && passed[other] != search {
                        let later = if found > other { &mut found } else { &mut other };
                        passed[*later] = search;
                        *later = parents[*later];
                    }
                    found
                };
                let known = graph
                    .predecessors(block)
                    .iter()
                    .copied()
                    .filter(|&from| from < block || !is_first_round);
                let parent = known.reduce(common).unwrap_or(ENTRY);
                changed |= is_first_round || parent != parents[block];
                parents[block] = parent;
            }
            is_first_round = false;
        }

        let mut sizes = Table::filled(1, graph.len());
        graph
            .blocks()
            .rev()
            .filter(|&block| block != ENTRY)
            .for_each(|block| sizes[parents[block]] += sizes[block]);
        let (mut places, mut used) = (Table::filled(0, graph.len()), Table::filled(1, graph.len()));
        for block in graph.blocks().skip(1) {
            places[block] = places[parents[block]] + used[parents[block]];
            used[parents[block]] += sizes[block];
        }
        Self { parents, places, sizes }
    }

    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        (self.places[above]..self.places[above] + self.sizes[above]).contains(&self.places[below])
    }

    /// Each block, followed at once by all that it dominates.
    pub fn preorder(&self) -> Vec<BlockId> {
        let mut order = vec![ENTRY; self.places.len()];
        self.places.iter().for_each(|(block, &place)| order[place as usize] = block);
        order
    }

    /// For each block, the joins where its dominance ends.
    pub fn frontiers(&self, graph: &Graph) -> Table<Block, Vec<BlockId>> {
        let mut frontiers: Table<Block, Vec<BlockId>> = Table::filled(Vec::new(), graph.len());
        for join in graph.blocks() {
            for mut block in graph.predecessors(join).iter().copied() {
                while block != self.parents[join] && frontiers[block].last() != Some(&join) {
                    frontiers[block].push(join);
                    block = self.parents[block];
                }
            }
        }
        frontiers
    }
}
