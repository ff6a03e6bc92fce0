//! Jump threading. A block that leaves a constant in a variable gets its own copy of the way to
//! where that variable is used. In the copy the constant is known, and a test of it is no more.
//!
//! This removes the flag of an `incase`, the test of an inlined `return (0)`, and the flag that
//! ends a search loop.

use rustc_hash::{FxHashMap, FxHashSet};

use super::copies::Usage;
use crate::flow::graph::Graph;
use crate::flow::loops::Loops;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlock, BasicBlockId, Exit, Function};
use crate::quads::{Arithmetic, Operand};
use crate::scopes::{SymbolTable, VariableId};

/// The most quads that are looked at, and so copied, for one constant.
const LONGEST_WAY: usize = 40;

/// How many quads one run may copy, beyond the size of the function.
const SPARE_BUDGET: usize = 100;

/// That a variable holds a constant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Known {
    variable: VariableId,
    constant: i32,
}

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    if function.blocks.len() == 1 {
        return;
    }
    let graph = function.graph();
    let loops = Loops::new(&graph);
    let usage = Usage::new(function, table, mod_ref);
    let mut budget = SPARE_BUDGET + function.size();
    // Setters of the same constant share the copies that lead to the same blocks.
    let mut shared: FxHashMap<(Known, BasicBlockId, Vec<BasicBlockId>), BasicBlockId> =
        FxHashMap::default();
    // They are changed last, so that every search sees the function that `graph` describes.
    let mut new_exits = Vec::new();
    for setter in graph.blocks() {
        for known in constants_left_by(&function.blocks[setter], mod_ref) {
            let way = find_way(function, &graph, &loops, setter, known);
            let size: usize = way.iter().map(|&block| function.blocks[block].steps.len() + 1).sum();
            // Without a join on the way, `values` knows the constant anyway.
            let has_join = way.iter().any(|&block| graph.predecessors(block).len() > 1);
            if !has_join || size > budget {
                continue;
            }
            let mut copies: FxHashMap<BasicBlockId, BasicBlockId> = FxHashMap::default();
            for block in way {
                let mut copy = usage.copy_block(function, table, block);
                known.apply_to(&mut copy);
                if !copy.writes(known.variable) {
                    copy.exit.change_targets(|next| copies.get(&next).copied().unwrap_or(next));
                }
                let key = (known, block, copy.exit.successors().collect());
                let id = *shared.entry(key).or_insert_with(|| {
                    budget -= copy.steps.len() + 1;
                    function.blocks.push(copy)
                });
                copies.insert(block, id);
            }
            let mut exit = function.blocks[setter].exit;
            exit.change_targets(|next| copies.get(&next).copied().unwrap_or(next));
            new_exits.push((setter, exit));
            break;
        }
    }
    for (setter, exit) in new_exits {
        function.blocks[setter].exit = exit;
    }
    function.sort_blocks();
}

/// The latest first.
fn constants_left_by(block: &BasicBlock, mod_ref: &ModRef) -> Vec<Known> {
    let mut constants = Vec::new();
    for step in block.steps.iter().rev().take(BasicBlock::MOST_STEPS_SEARCHED) {
        if let Action::Assign { to: variable, value: Operand::Constant(constant) } = step.action
            && mod_ref.is_private(variable)
            && block.constant_left_in(variable) == Some(constant)
        {
            constants.push(Known { variable, constant });
        }
    }
    constants
}

impl Known {
    fn in_place_of(self, operand: Operand) -> Operand {
        if operand == self.variable.into() { self.constant.into() } else { operand }
    }

    /// The block's exit, without its test if the constant lasts until then and settles that.
    fn exit_of(self, block: &BasicBlock) -> Exit {
        if let Exit::Branch { test, then, otherwise } = block.exit
            && let Some(left) = self.in_place_of(test.left).constant()
            && let Some(right) = self.in_place_of(test.right).constant()
            && !block.writes(self.variable)
        {
            return Exit::Jump(if test.relation.holds(left, right) { then } else { otherwise });
        }
        block.exit
    }

    fn apply_to(self, block: &mut BasicBlock) {
        block.exit = self.exit_of(block);
        for step in &mut block.steps {
            step.action.change_values(|operand| self.in_place_of(operand));
            if step.action.written() == Some(self.variable) {
                break;
            }
        }
    }

    /// Whether the constant settles the block's test, or is an operand of its arithmetic.
    fn simplifies(self, block: &BasicBlock) -> bool {
        for step in &block.steps {
            if let Action::Arithmetic(Arithmetic { left, right, .. }) = step.action
                && [left, right].contains(&self.variable.into())
            {
                return true;
            }
            if step.action.written() == Some(self.variable) {
                return false;
            }
        }
        self.exit_of(block) != block.exit
    }
}

/// The blocks that are worth a copy: those that the constant simplifies, and those that lead to
/// them. Each comes after those that it leads to.
fn find_way(
    function: &Function,
    graph: &Graph,
    loops: &Loops,
    setter: BasicBlockId,
    known: Known,
) -> Vec<BasicBlockId> {
    let search = |through: Option<BasicBlockId>| {
        let seen = FxHashSet::default();
        let way = Vec::new();
        let mut search = Search { function, graph, known, through, room: LONGEST_WAY, seen, way };
        for next in graph.successors(setter) {
            search.visit(next);
        }
        search.way
    };
    let Some(header) = loops.innermost(setter) else { return search(None) };

    // A copy of a header would be a second way into its loop, unless it only leads out of it.
    let way = search(Some(header));
    let mut leading_out = Vec::new();
    for &block in &way {
        let goes_on = !function.blocks[block].writes(known.variable);
        let leads_out =
            |next| !loops.contains(header, next) || (goes_on && leading_out.contains(&next));
        if known.exit_of(&function.blocks[block]).successors().all(leads_out) {
            leading_out.push(block);
        }
    }
    if way.contains(&header) && !leading_out.contains(&header) { search(None) } else { way }
}

struct Search<'a> {
    function: &'a Function,
    graph: &'a Graph,
    known: Known,
    /// The one header that the way may go through.
    through: Option<BasicBlockId>,
    /// How many more quads may be looked at.
    room: usize,
    seen: FxHashSet<BasicBlockId>,
    way: Vec<BasicBlockId>,
}

impl Search<'_> {
    /// Returns whether the block is on the way.
    fn visit(&mut self, id: BasicBlockId) -> bool {
        if !self.seen.insert(id) {
            return self.way.contains(&id);
        }
        let block = &self.function.blocks[id];
        let is_barred = self.graph.is_loop_header(id) && Some(id) != self.through;
        let is_too_long = block.steps.len() >= self.room;
        if is_barred || is_too_long || block.has_call() {
            return false;
        }
        self.room -= block.steps.len() + 1;
        let mut is_on_way = self.known.simplifies(block);
        if !block.writes(self.known.variable) {
            for next in self.known.exit_of(block).successors() {
                is_on_way |= self.visit(next);
            }
        }
        if is_on_way {
            self.way.push(id);
        }
        is_on_way
    }
}
