//! A function's loops, each known by its header.

use std::ops::Range;

use super::graph::Graph;
use super::{BasicBlock, BasicBlockId, ENTRY, Exit, Function};
use crate::arena::Table;

pub struct Loops {
    /// For each block, the innermost loop that it is in. A header is in its own.
    innermost: Table<BasicBlock, Option<BasicBlockId>>,
    /// For each header, the loop around its own.
    outer: Table<BasicBlock, Option<BasicBlockId>>,
    /// For each header, how many loops it is in.
    depths: Table<BasicBlock, u32>,
    /// For each header, the numbers of its loop and of the loops in it. They are numbered in
    /// preorder, so those have no gap.
    numbers: Table<BasicBlock, Range<u32>>,
}

impl Loops {
    pub fn new(graph: &Graph) -> Self {
        let mut loops = Self {
            innermost: Table::filled(None, graph.len()),
            outer: Table::filled(None, graph.len()),
            depths: Table::filled(0, graph.len()),
            numbers: Table::filled(0..0, graph.len()),
        };
        let headers: Vec<BasicBlockId> =
            graph.blocks().filter(|&block| graph.is_loop_header(block)).collect();
        // Inner loops come first, since their headers come later.
        for &header in headers.iter().rev() {
            loops.add_loop(header, graph);
        }
        loops.number(&headers);
        loops
    }

    /// Walks back to the header from the blocks that jump to it, and steps over inner loops.
    fn add_loop(&mut self, header: BasicBlockId, graph: &Graph) {
        self.innermost[header] = Some(header);
        let mut work = graph.latches(header).to_vec();
        while let Some(block) = work.pop() {
            match self.around(block).last() {
                Some(outermost) if outermost == header => {}
                Some(inner) => {
                    self.outer[inner] = Some(header);
                    work.extend(graph.entries(inner));
                }
                None => {
                    self.innermost[block] = Some(header);
                    work.extend(graph.predecessors(block));
                }
            }
        }
    }

    /// Fills in `numbers` and `depths`.
    fn number(&mut self, headers: &[BasicBlockId]) {
        let mut sizes: Table<BasicBlock, u32> = Table::filled(1, self.outer.len());
        for &header in headers.iter().rev() {
            if let Some(outer) = self.outer[header] {
                sizes[outer] += sizes[header];
            }
        }
        // The entry is in no loop, so it can stand for the whole function. Each range starts with
        // just its own number, and grows by those of its inner loops.
        for &header in headers {
            let outer = self.outer[header].unwrap_or(ENTRY);
            let start = self.numbers[outer].end;
            self.numbers[outer].end += sizes[header];
            self.numbers[header] = start..start + 1;
            self.depths[header] = self.depths[outer] + 1;
        }
    }

    pub fn innermost(&self, block: BasicBlockId) -> Option<BasicBlockId> {
        self.innermost[block]
    }

    /// The number of the innermost loop that a block is in.
    pub fn number_of(&self, block: BasicBlockId) -> Option<u32> {
        Some(self.numbers[self.innermost[block]?].start)
    }

    /// The numbers of a loop and of all the loops in it.
    pub fn numbers_within(&self, header: BasicBlockId) -> Range<u32> {
        self.numbers[header].clone()
    }

    pub fn contains(&self, header: BasicBlockId, block: BasicBlockId) -> bool {
        self.number_of(block).is_some_and(|number| self.numbers[header].contains(&number))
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

    /// A guess at how often the block runs for each call.
    pub fn weight(&self, block: BasicBlockId) -> u64 {
        let depth = self.innermost[block].map_or(0, |header| self.depths[header]);
        8_u64.pow(depth.min(8))
    }
}

/// Gives each loop a block that runs just before it, and returns the graph and loops that result.
pub fn with_preheaders(function: &mut Function) -> (Graph, Loops) {
    let mut graph = function.graph();
    // Where each block belongs in the order. A new one goes where its loop is.
    let mut ranks: Table<BasicBlock, BasicBlockId> = graph.blocks().collect();
    for header in graph.blocks().filter(|&block| graph.is_loop_header(block)) {
        if let [only] = *graph.entries(header)
            && function.blocks[only].exit == Exit::Jump(header)
        {
            continue;
        }
        let origin = function.blocks[header].origin;
        let preheader = function.blocks.push(BasicBlock::jumping_to(header, origin));
        ranks.push(header);
        for &from in graph.entries(header) {
            function.blocks[from].exit.redirect(header, preheader);
        }
    }
    if function.blocks.len() > graph.len() {
        function.sort_blocks_by(|block| ranks[block]);
        graph = function.graph();
    }
    let loops = Loops::new(&graph);
    (graph, loops)
}
