//! Copies blocks, and knows the variables that get their value from just one step.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::mod_ref::ModRef;
use crate::flow::{BasicBlock, BasicBlockId, Function};
use crate::scopes::{SymbolTable, VariableId};

/// How a function used its variables before any copy was made.
pub struct Usage {
    reads: FxHashMap<VariableId, u32>,
    set_once: FxHashSet<VariableId>,
}

impl Usage {
    pub fn new(function: &Function, table: &SymbolTable, mod_ref: &ModRef) -> Self {
        let mut set_once = FxHashSet::default();
        for (variable, writes) in function.write_counts() {
            let is_parameter = table.variables[variable].is_parameter();
            if writes == 1 && mod_ref.is_private(variable) && !is_parameter {
                set_once.insert(variable);
            }
        }
        Self { reads: function.read_counts(), set_once }
    }

    pub fn reads_of(&self, variable: VariableId) -> u32 {
        self.reads.get(&variable).copied().unwrap_or(0)
    }

    /// No variable is read before it is set, so that one step comes before every read.
    /// A parameter is never set once, since the call sets it too.
    pub fn is_set_once(&self, variable: VariableId) -> bool {
        self.set_once.contains(&variable)
    }

    /// The variables that are set once in these blocks, and that no other block names.
    pub fn temporaries_of(&self, function: &Function, blocks: &[BasicBlockId]) -> Vec<VariableId> {
        let mut reads_here: FxHashMap<VariableId, u32> = FxHashMap::default();
        let mut results = Vec::new();
        for block in blocks.iter().map(|&id| &function.blocks[id]) {
            for variable in block.reads() {
                *reads_here.entry(variable).or_default() += 1;
            }
            results.extend(block.steps.iter().filter_map(|step| step.action.written()));
        }
        results.retain(|&result| {
            self.is_set_once(result) && reads_here.get(&result) == self.reads.get(&result)
        });
        results
    }

    pub fn copy_block(
        &self,
        function: &Function,
        table: &mut SymbolTable,
        block: BasicBlockId,
    ) -> BasicBlock {
        self.copy(function, table, &[block]).remove(0)
    }

    /// Adds a copy of a loop, which nothing jumps into yet. Returns the copy of each block.
    pub fn copy_loop(
        &self,
        function: &mut Function,
        table: &mut SymbolTable,
        blocks: &[BasicBlockId],
    ) -> FxHashMap<BasicBlockId, BasicBlockId> {
        let mut copies = FxHashMap::default();
        for (&block, copy) in blocks.iter().zip(self.copy(function, table, blocks)) {
            copies.insert(block, function.blocks.push(copy));
        }
        for &copy in copies.values() {
            let exit = &mut function.blocks[copy].exit;
            exit.change_targets(|target| copies.get(&target).copied().unwrap_or(target));
        }
        copies
    }

    /// The copies get temporaries of their own, since passes look for variables that are set once.
    fn copy(
        &self,
        function: &Function,
        table: &mut SymbolTable,
        blocks: &[BasicBlockId],
    ) -> Vec<BasicBlock> {
        let mut renamed: FxHashMap<VariableId, VariableId> = FxHashMap::default();
        for temporary in self.temporaries_of(function, blocks) {
            renamed.insert(temporary, table.add_stand_in(function.routine, temporary));
        }
        let mut copies = Vec::new();
        for &block in blocks {
            let mut copy = function.blocks[block].clone();
            copy.rename(&mut |variable| renamed.get(&variable).copied().unwrap_or(variable));
            copies.push(copy);
        }
        copies
    }
}
