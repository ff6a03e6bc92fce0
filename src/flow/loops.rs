//! A function's loops, each known by its header.

use super::dominators::Dominators;
use super::graph::Graph;
use super::{Block, BlockId, Exit, Function};
use crate::arena::Table;

pub struct Loops {
    /// For each block, the innermost loop that it is in. A header is in its own.
    innermost: Table<Block, Option<BlockId>>,
    /// For each header, the loop around its own.
    outer: Table<Block, Option<BlockId>>,
    depths: Table<Block, u32>,
}

impl Loops {
    pub fn new(graph: &Graph) -> Self {
        let mut loops = Self {
            innermost: Table::filled(None, graph.len()),
            outer: Table::filled(None, graph.len()),
            depths: Table::filled(0, graph.len()),
        };
        if !graph.blocks().any(|block| graph.is_loop_header(block)) {
            return loops;
        }
        let dominators = Dominators::new(graph);
        // Inner loops first. Each walks back from its jumps to the top, stepping over those inside it.
        for header in graph.blocks().rev() {
            let mut work: Vec<BlockId> = graph
                .predecessors(header)
                .iter()
                .copied()
                .filter(|&from| dominators.dominates(header, from))
                .collect();
            if !work.is_empty() {
                loops.innermost[header] = Some(header);
            }
            while let Some(mut block) = work.pop() {
                match loops.around(block).last() {
                    Some(found) if found == header => continue,
                    Some(inner) => (loops.outer[inner], block) = (Some(header), inner),
                    None => loops.innermost[block] = Some(header),
                }
                work.extend(graph.predecessors(block));
            }
        }
        for block in graph.blocks() {
            loops.depths[block] = match loops.innermost[block] {
                Some(header) if header == block => {
                    loops.outer[block].map_or(0, |outer| loops.depths[outer]) + 1
                }
                Some(header) => loops.depths[header],
                None => 0,
            };
        }
        loops
    }

    /// The loops that a block is in, from the innermost.
    pub fn around(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(self.innermost[block], |&header| self.outer[header])
    }

    /// Calls `mark` on the loops that a block is in, until it returns that one was marked already.
    /// The loops around that one then are too.
    pub fn mark_around(&self, block: BlockId, mut mark: impl FnMut(BlockId) -> bool) {
        for header in self.around(block) {
            if !mark(header) {
                break;
            }
        }
    }

    pub fn is_header(&self, block: BlockId) -> bool {
        self.innermost[block] == Some(block)
    }

    /// A guess at how often the block runs for each call.
    pub fn weight(&self, block: BlockId) -> u64 {
        8_u64.pow(self.depths[block].min(8))
    }
}

/// Gives each loop a block that runs just before it, and returns the graph and loops that result.
pub fn with_preheaders(function: &mut Function) -> (Graph, Loops) {
    let graph = function.graph();
    let loops = Loops::new(&graph);
    let known = function.blocks.len();
    for header in graph.blocks().filter(|&block| loops.is_header(block)) {
        let entries: Vec<BlockId> =
            graph.predecessors(header).iter().copied().filter(|&from| from < header).collect();
        if matches!(entries[..], [only] if function.blocks[only].exit == Exit::Jump(header)) {
            continue;
        }
        let preheader =
            function.blocks.push(Block::jumping_to(header, function.blocks[header].origin));
        for from in entries {
            function.blocks[from]
                .exit
                .change_targets(|target| if target == header { preheader } else { target });
        }
    }
    if function.blocks.len() == known {
        return (graph, loops);
    }
    // A new block sorts where its loop does.
    let headers: Vec<_> = function.blocks.values()[known..]
        .iter()
        .flat_map(|block| block.exit.successors())
        .collect();
    function.sort_blocks_by(|block| {
        block.index().checked_sub(known).map_or(block, |added| headers[added])
    });
    let graph = function.graph();
    let loops = Loops::new(&graph);
    (graph, loops)
}
