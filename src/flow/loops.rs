//! A function's loops, each known by its header.

use super::dominators::Dominators;
use super::graph::Graph;
use super::{BasicBlock, BasicBlockId, Exit, Function};
use crate::arena::Table;

pub struct Loops {
    /// For each block, the innermost loop that it is in. A header is in its own.
    innermost: Table<BasicBlock, Option<BasicBlockId>>,
    /// For each header, the loop around its own.
    outer: Table<BasicBlock, Option<BasicBlockId>>,
    depths: Table<BasicBlock, u32>,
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
        // Inner loops come first, since their headers come later.
        for header in graph.blocks().rev() {
            let mut latches = graph.predecessors(header).to_vec();
            latches.retain(|&from| dominators.dominates(header, from));
            if !latches.is_empty() {
                loops.add_loop(header, latches, graph);
            }
        }
        for block in graph.blocks() {
            let Some(header) = loops.innermost[block] else { continue };
            loops.depths[block] = if header == block {
                1 + loops.outer[block].map_or(0, |outer| loops.depths[outer])
            } else {
                loops.depths[header]
            };
        }
        loops
    }

    /// Walks back to the header from the blocks that jump to it, and steps over inner loops.
    fn add_loop(&mut self, header: BasicBlockId, latches: Vec<BasicBlockId>, graph: &Graph) {
        self.innermost[header] = Some(header);
        let mut work = latches;
        while let Some(block) = work.pop() {
            match self.around(block).last() {
                Some(outermost) if outermost == header => {}
                Some(inner) => {
                    self.outer[inner] = Some(header);
                    work.extend(graph.predecessors(inner));
                }
                None => {
                    self.innermost[block] = Some(header);
                    work.extend(graph.predecessors(block));
                }
            }
        }
    }

    /// The loops that a block is in, from the innermost.
    pub fn around(&self, block: BasicBlockId) -> impl Iterator<Item = BasicBlockId> {
        std::iter::successors(self.innermost[block], |&header| self.outer[header])
    }

    /// Calls `mark` on the loops that a block is in, until it returns that one was marked already.
    /// The loops around that one then are too.
    pub fn mark_around(&self, block: BasicBlockId, mut mark: impl FnMut(BasicBlockId) -> bool) {
        for header in self.around(block) {
            if !mark(header) {
                break;
            }
        }
    }

    pub fn is_header(&self, block: BasicBlockId) -> bool {
        self.innermost[block] == Some(block)
    }

    /// A guess at how often the block runs for each call.
    pub fn weight(&self, block: BasicBlockId) -> u64 {
        8_u64.pow(self.depths[block].min(8))
    }
}

/// Gives each loop a block that runs just before it, and returns the graph and loops that result.
pub fn with_preheaders(function: &mut Function) -> (Graph, Loops) {
    let graph = function.graph();
    let loops = Loops::new(&graph);
    // Where each block belongs in the order. A new one goes where its loop is.
    let mut ranks: Table<BasicBlock, BasicBlockId> = graph.blocks().collect();
    for header in graph.blocks().filter(|&block| loops.is_header(block)) {
        let mut entries = graph.predecessors(header).to_vec();
        entries.retain(|&from| from < header);
        if let [only] = entries[..]
            && function.blocks[only].exit == Exit::Jump(header)
        {
            continue;
        }
        let origin = function.blocks[header].origin;
        let preheader = function.blocks.push(BasicBlock::jumping_to(header, origin));
        ranks.push(header);
        for from in entries {
            function.blocks[from].exit.redirect(header, preheader);
        }
    }
    if function.blocks.len() == graph.len() {
        return (graph, loops);
    }
    function.sort_blocks_by(|block| ranks[block]);
    let graph = function.graph();
    let loops = Loops::new(&graph);
    (graph, loops)
}
