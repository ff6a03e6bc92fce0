//! Quads as basic blocks, and the analyses that the optimizer and its code generator share.

pub mod bit_sets;
mod build;
pub mod dominators;
pub mod graph;
pub mod liveness;
pub mod loops;
pub mod mod_ref;
mod step;

pub use build::functions;
use graph::Graph;
pub use step::{Action, Call, Step};

use rustc_hash::FxHashMap;

use crate::arena::{Arena, Id, Table};
use crate::quads::{Operand, Test};
use crate::scopes::{RoutineId, VariableId};

pub type BasicBlockId = Id<BasicBlock>;

/// Where a function starts. Nothing jumps to it.
pub const ENTRY: BasicBlockId = Id::new(0);

/// A routine's code. Between passes, every block can be reached, and they are in reverse postorder.
#[derive(Clone, PartialEq)]
pub struct Function {
    pub routine: RoutineId,
    pub blocks: Arena<BasicBlock>,
}

#[derive(Clone, PartialEq)]
pub struct BasicBlock {
    pub steps: Vec<Step>,
    pub exit: Exit,
    /// Where in the source its exit comes from.
    pub origin: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Jump(BasicBlockId),
    Branch {
        test: Test,
        then: BasicBlockId,
        otherwise: BasicBlockId,
    },
    /// From the main program, it halts.
    Return(Option<Operand>),
}

impl Function {
    pub fn graph(&self) -> Graph {
        Graph::new(self.blocks.values().iter().map(|block| block.exit.successors()))
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.blocks.values().iter().flat_map(|block| &block.steps)
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.steps().filter_map(|step| step.action.call())
    }

    /// About how many quads it has.
    pub fn size(&self) -> usize {
        self.blocks.values().iter().map(|block| block.steps.len() + 1).sum()
    }

    pub fn has_loop(&self) -> bool {
        self.blocks.iter().any(|(id, block)| block.exit.successors().any(|next| next <= id))
    }

    /// How many times the code names each variable to read it.
    pub fn read_counts(&self) -> FxHashMap<VariableId, u32> {
        let mut counts = FxHashMap::default();
        for block in self.blocks.values() {
            for variable in block.reads() {
                *counts.entry(variable).or_default() += 1;
            }
        }
        counts
    }

    /// How many steps write each variable.
    pub fn write_counts(&self) -> FxHashMap<VariableId, u32> {
        let mut counts = FxHashMap::default();
        for variable in self.steps().filter_map(|step| step.action.written()) {
            *counts.entry(variable).or_default() += 1;
        }
        counts
    }

    /// The variable of each mention, whether it is read, written or passed by reference.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.blocks.values().iter().flat_map(BasicBlock::variables)
    }

    pub fn rename(&mut self, mut new_name: impl FnMut(VariableId) -> VariableId) {
        for block in self.blocks.values_mut() {
            block.rename(&mut new_name);
        }
    }

    /// Drops the blocks that cannot be reached, and puts the rest in reverse postorder, keeping
    /// their present order where it can.
    pub fn sort_blocks(&mut self) {
        self.sort_blocks_by(|block| block);
    }

    /// The same, keeping where it can the order of `rank`.
    pub fn sort_blocks_by<R: Ord>(&mut self, rank: impl Fn(BasicBlockId) -> R) {
        let mut seen = Table::filled(false, self.blocks.len());
        let mut order = Vec::new();
        let mut path = vec![ENTRY];
        while let Some(&block) = path.last() {
            seen[block] = true;
            let unseen = self.blocks[block].exit.successors().filter(|&next| !seen[next]);
            if let Some(next) = unseen.max_by_key(|&next| rank(next)) {
                path.push(next);
            } else {
                order.push(block);
                path.pop();
            }
        }
        order.reverse();

        let mut new_ids: Table<BasicBlock, BasicBlockId> = Table::filled(ENTRY, self.blocks.len());
        for (index, &old) in order.iter().enumerate() {
            new_ids[old] = BasicBlockId::new(index);
        }
        let mut old_blocks = std::mem::take(&mut self.blocks);
        for old in order {
            let mut block = old_blocks[old].take();
            block.exit.change_targets(|target| new_ids[target]);
            self.blocks.push(block);
        }
    }
}

impl BasicBlock {
    /// How far back in a block a constant is looked for, so that the time stays linear.
    pub const MOST_STEPS_SEARCHED: usize = 32;

    pub fn jumping_to(target: BasicBlockId, origin: u32) -> Self {
        Self { steps: Vec::new(), exit: Exit::Jump(target), origin }
    }

    pub fn reads(&self) -> impl Iterator<Item = VariableId> {
        self.steps.iter().flat_map(|step| step.action.reads()).chain(self.exit.reads())
    }

    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.steps.iter().flat_map(|step| step.action.variables()).chain(self.exit.reads())
    }

    pub fn rename(&mut self, new_name: &mut impl FnMut(VariableId) -> VariableId) {
        for step in &mut self.steps {
            step.action.rename(new_name);
        }
        self.exit.change_values(|value| value.renamed(&mut *new_name));
    }

    pub fn writes(&self, variable: VariableId) -> bool {
        self.steps.iter().any(|step| step.action.written() == Some(variable))
    }

    /// The constant that a private variable holds after the block, if the block gives it one.
    pub fn constant_left_in(&self, variable: VariableId) -> Option<i32> {
        let mut recent = self.steps.iter().rev().take(Self::MOST_STEPS_SEARCHED);
        match recent.find(|step| step.action.written() == Some(variable))?.action {
            Action::Assign { value, .. } => value.constant(),
            _ => None,
        }
    }

    pub fn has_call(&self) -> bool {
        self.steps.iter().any(|step| step.action.call().is_some())
    }

    /// Moves its steps out, into a block with the same exit.
    pub fn take(&mut self) -> Self {
        Self { steps: std::mem::take(&mut self.steps), ..*self }
    }

    pub fn prepend(&mut self, steps: Vec<Step>) {
        self.steps.splice(..0, steps);
    }

    /// Goes on with the steps and the exit of `next`.
    pub fn append(&mut self, next: Self) {
        self.steps.extend(next.steps);
        self.exit = next.exit;
        self.origin = next.origin;
    }
}

impl Exit {
    pub fn successors(self) -> impl Iterator<Item = BasicBlockId> {
        let targets = match self {
            Self::Jump(target) => [Some(target), None],
            Self::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Self::Return(_) => [None, None],
        };
        targets.into_iter().flatten()
    }

    pub fn change_targets(&mut self, mut change: impl FnMut(BasicBlockId) -> BasicBlockId) {
        match self {
            Self::Jump(target) => *target = change(*target),
            Self::Branch { then, otherwise, .. } => {
                *then = change(*then);
                *otherwise = change(*otherwise);
            }
            Self::Return(_) => {}
        }
    }

    pub fn redirect(&mut self, old: BasicBlockId, new: BasicBlockId) {
        self.change_targets(|target| if target == old { new } else { target });
    }

    pub fn reads(self) -> impl Iterator<Item = VariableId> {
        let values = match self {
            Self::Branch { test, .. } => [Some(test.left), Some(test.right)],
            Self::Return(value) => [value, None],
            Self::Jump(_) => [None, None],
        };
        values.into_iter().flatten().filter_map(Operand::variable)
    }

    pub fn change_values(&mut self, mut change: impl FnMut(Operand) -> Operand) {
        match self {
            Self::Branch { test, .. } => {
                test.left = change(test.left);
                test.right = change(test.right);
            }
            Self::Return(Some(value)) => *value = change(*value),
            Self::Jump(_) | Self::Return(None) => {}
        }
    }
}
