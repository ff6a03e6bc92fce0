//! Copies an inner loop, for the passes that keep several versions of one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::inner_loops::InnerLoop;
use super::set_once::variables_set_once;
use crate::flow::mod_ref::ModRef;
use crate::flow::{BasicBlockId, Function};
use crate::scopes::{SymbolTable, VariableId};

/// It knows the whole function as it was before any copy was made.
pub struct LoopCopier {
    reads: FxHashMap<VariableId, u32>,
    set_once: FxHashSet<VariableId>,
}

impl LoopCopier {
    pub fn new(function: &Function, table: &SymbolTable, mod_ref: &ModRef) -> Self {
        Self {
            reads: function.read_counts(),
            set_once: variables_set_once(function, table, mod_ref),
        }
    }

    /// The copy's blocks are in the same order as the loop's, and nothing jumps into it yet.
    /// Its counters are not filled in.
    pub fn copy(
        &self,
        function: &mut Function,
        table: &mut SymbolTable,
        inner: &InnerLoop,
    ) -> InnerLoop {
        // Other passes look for variables with one write, so the copy gets its own temporaries.
        let mut renamed: FxHashMap<VariableId, VariableId> = FxHashMap::default();
        for &block in &inner.blocks {
            for variable in
                function.blocks[block].steps.iter().filter_map(|step| step.action.written())
            {
                let reads_in_loop = inner.count_reads(function, variable) as u32;
                let is_read_only_here = self.reads.get(&variable) == Some(&reads_in_loop);
                if self.set_once.contains(&variable) && is_read_only_here {
                    renamed.insert(variable, table.add_stand_in(function.routine, variable));
                }
            }
        }

        let first = function.blocks.len();
        let copy_of = |block: BasicBlockId| match inner.blocks.binary_search(&block) {
            Ok(place) => BasicBlockId::new(first + place),
            Err(_) => block,
        };
        let mut blocks = Vec::new();
        for &block in &inner.blocks {
            let mut copy = function.blocks[block].clone();
            copy.exit.change_targets(copy_of);
            copy.rename(&mut |variable| renamed.get(&variable).copied().unwrap_or(variable));
            blocks.push(function.blocks.push(copy));
        }
        InnerLoop { header: copy_of(inner.header), blocks, counters: Vec::new() }
    }
}
