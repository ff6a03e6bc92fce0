//! A block dominates another if every path from the entry to the other passes through it.

use super::graph::Graph;
use super::{BasicBlock, BasicBlockId, ENTRY};
use crate::arena::Table;

/// The dominator tree, in which a block's parent is the last block that dominates it.
pub struct Dominators {
    parents: Table<BasicBlock, BasicBlockId>,
    /// Each block's place in a preorder walk of the tree, and the size of its subtree.
    places: Table<BasicBlock, u32>,
    sizes: Table<BasicBlock, u32>,
}

/// The tree while it grows.
struct GrowingTree {
    nodes: Table<BasicBlock, DominatorNode>,
}

#[derive(Clone, Copy)]
struct DominatorNode {
    parent: BasicBlockId,
    depth: u32,
    /// An ancestor that may be far up, as in a skip list, so that a long climb takes few steps.
    shortcut: BasicBlockId,
}

impl Dominators {
    /// A loop is entered only through its header, so a jump back changes no block's dominators.
    /// A block's parent is then the nearest common ancestor of its earlier predecessors.
    pub fn new(graph: &Graph) -> Self {
        let mut tree = GrowingTree { nodes: Table::default() };
        tree.nodes.push(DominatorNode { parent: ENTRY, depth: 0, shortcut: ENTRY });
        for block in graph.blocks().skip(1) {
            let earlier = graph.predecessors(block).iter().copied().filter(|&from| from < block);
            let parent = earlier.reduce(|one, other| tree.common_ancestor(one, other));
            tree.add_child_of(parent.unwrap_or(ENTRY));
        }
        let parents: Table<BasicBlock, BasicBlockId> =
            tree.nodes.values().iter().map(|node| node.parent).collect();

        let mut sizes = Table::filled(1, graph.len());
        for block in graph.blocks().rev().filter(|&block| block != ENTRY) {
            sizes[parents[block]] += sizes[block];
        }
        let mut places = Table::filled(0, graph.len());
        let mut used = Table::filled(1, graph.len());
        for block in graph.blocks().skip(1) {
            places[block] = places[parents[block]] + used[parents[block]];
            used[parents[block]] += sizes[block];
        }
        Self { parents, places, sizes }
    }

    pub fn dominates(&self, above: BasicBlockId, below: BasicBlockId) -> bool {
        (self.places[above]..self.places[above] + self.sizes[above]).contains(&self.places[below])
    }

    pub fn last_to_dominate_both(
        &self,
        mut one: BasicBlockId,
        other: BasicBlockId,
    ) -> BasicBlockId {
        while !self.dominates(one, other) {
            one = self.parents[one];
        }
        one
    }

    /// Each block, followed at once by all that it dominates.
    pub fn preorder(&self) -> Vec<BasicBlockId> {
        let mut order = vec![ENTRY; self.places.len()];
        for (block, &place) in self.places.iter() {
            order[place as usize] = block;
        }
        order
    }

    /// For each block, the joins where its dominance ends. `None` if they are over `most` in all.
    pub fn frontiers(
        &self,
        graph: &Graph,
        most: usize,
    ) -> Option<Table<BasicBlock, Vec<BasicBlockId>>> {
        let mut frontiers: Table<BasicBlock, Vec<BasicBlockId>> =
            Table::filled(Vec::new(), graph.len());
        let mut room = most;
        for join in graph.blocks() {
            for mut block in graph.predecessors(join).iter().copied() {
                while block != self.parents[join] && frontiers[block].last() != Some(&join) {
                    room = room.checked_sub(1)?;
                    frontiers[block].push(join);
                    block = self.parents[block];
                }
            }
        }
        Some(frontiers)
    }
}

impl GrowingTree {
    fn add_child_of(&mut self, parent: BasicBlockId) {
        let first = self.nodes[parent];
        let second = self.nodes[first.shortcut];
        let third = self.nodes[second.shortcut];
        // Two shortcuts of the same length make one that is twice as long.
        let are_equal = first.depth - second.depth == second.depth - third.depth;
        let shortcut = if are_equal { second.shortcut } else { parent };
        self.nodes.push(DominatorNode { parent, depth: first.depth + 1, shortcut });
    }

    fn common_ancestor(&self, one: BasicBlockId, other: BasicBlockId) -> BasicBlockId {
        let depth = self.nodes[one].depth.min(self.nodes[other].depth);
        let mut one = self.ancestor_at(one, depth);
        let mut other = self.ancestor_at(other, depth);
        while one != other {
            if self.nodes[one].shortcut == self.nodes[other].shortcut {
                one = self.nodes[one].parent;
                other = self.nodes[other].parent;
            } else {
                one = self.nodes[one].shortcut;
                other = self.nodes[other].shortcut;
            }
        }
        one
    }

    fn ancestor_at(&self, mut block: BasicBlockId, depth: u32) -> BasicBlockId {
        while self.nodes[block].depth > depth {
            let DominatorNode { parent, shortcut, .. } = self.nodes[block];
            block = if self.nodes[shortcut].depth >= depth { shortcut } else { parent };
        }
        block
    }
}
