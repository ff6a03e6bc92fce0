//! Quads as basic blocks, and the analyses that the optimizer and its code generator share.

mod build;
pub mod dominators;
pub mod graph;
pub mod liveness;
pub mod loops;
pub mod mod_ref;

pub use build::functions;
use graph::Graph;

use rustc_hash::FxHashMap;

use crate::arena::{Arena, Id, Table};
use crate::quads::{Argument, Arithmetic, Operand, StopId, Test};
use crate::scopes::{RoutineId, SymbolTable, VariableId};
use crate::syntax::ast::Operator;

pub type BlockId = Id<Block>;

/// Where a function starts. Nothing jumps to it.
pub const ENTRY: BlockId = Id::new(0);

/// A routine's code. Between passes, every block can be reached, and they are in reverse postorder.
#[derive(Clone, PartialEq)]
pub struct Function {
    pub routine: RoutineId,
    pub blocks: Arena<Block>,
}

#[derive(Clone, PartialEq)]
pub struct Block {
    pub steps: Vec<Step>,
    pub exit: Exit,
    /// Where in the source its exit comes from.
    pub origin: u32,
}

/// A quad that does not jump, or all the quads of one call.
#[derive(Clone, PartialEq)]
pub struct Step {
    pub action: Action,
    pub origin: u32,
}

#[derive(Clone, PartialEq)]
pub enum Action {
    Assign { value: Operand, to: VariableId },
    Arithmetic(Arithmetic),
    Call(Box<Call>),
    Input(VariableId),
    Output(Operand),
    Stop(StopId),
    Deepen(VariableId),
}

#[derive(Clone, PartialEq)]
pub struct Call {
    pub callee: RoutineId,
    pub arguments: Vec<Argument>,
    pub result: Option<VariableId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Jump(BlockId),
    Branch {
        test: Test,
        then: BlockId,
        otherwise: BlockId,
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

    /// Calls `visit` on each mention of a variable, whether it is read, written or lent.
    pub fn each_variable(&self, mut visit: impl FnMut(VariableId)) {
        self.blocks.values().iter().for_each(|block| block.each_variable(&mut visit));
    }

    pub fn rename(&mut self, mut new_name: impl FnMut(VariableId) -> VariableId) {
        for block in self.blocks.values_mut() {
            block.steps.iter_mut().for_each(|step| step.action.rename(&mut new_name));
            block
                .exit
                .change_values(|value| value.variable().map_or(value, |old| new_name(old).into()));
        }
    }

    /// Drops the blocks that cannot be reached, and puts the rest in reverse postorder, keeping
    /// their present order where it can.
    pub fn sort_blocks(&mut self) {
        self.sort_blocks_by(|block| block);
    }

    /// The same, keeping where it can the order of `rank`.
    pub fn sort_blocks_by<R: Ord>(&mut self, rank: impl Fn(BlockId) -> R) {
        let (mut seen, mut postorder) = (Table::filled(false, self.blocks.len()), Vec::new());
        let mut path = vec![ENTRY];
        while let Some(&block) = path.last() {
            seen[block] = true;
            match self.blocks[block]
                .exit
                .successors()
                .filter(|&next| !seen[next])
                .max_by_key(|&next| rank(next))
            {
                Some(next) => path.push(next),
                None => postorder.extend(path.pop()),
            }
        }
        let mut new_ids: Table<Block, BlockId> = Table::filled(ENTRY, self.blocks.len());
        postorder.iter().rev().enumerate().for_each(|(index, &old)| new_ids[old] = Id::new(index));
        let sorted = postorder.iter().rev().map(|&old| {
            let Block { ref mut steps, mut exit, origin } = self.blocks[old];
            exit.change_targets(|target| new_ids[target]);
            Block { steps: std::mem::take(steps), exit, origin }
        });
        self.blocks = sorted.collect();
    }
}

impl Block {
    pub fn jumping_to(target: BlockId, origin: u32) -> Self {
        Self { steps: Vec::new(), exit: Exit::Jump(target), origin }
    }

    pub fn reads(&self) -> impl Iterator<Item = VariableId> {
        self.steps.iter().flat_map(|step| step.action.reads()).chain(self.exit.reads())
    }

    pub fn each_variable(&self, mut visit: impl FnMut(VariableId)) {
        for step in &self.steps {
            step.action.reads().chain(step.action.written()).for_each(&mut visit);
        }
        self.exit.reads().for_each(visit);
    }
}

impl Step {
    pub fn assign(to: VariableId, value: impl Into<Operand>, origin: u32) -> Self {
        Self { action: Action::Assign { value: value.into(), to }, origin }
    }

    /// `to := left operator right`
    pub fn arithmetic(
        to: VariableId,
        left: impl Into<Operand>,
        operator: Operator,
        right: impl Into<Operand>,
        origin: u32,
    ) -> Self {
        let arithmetic = Arithmetic::new(operator, left.into(), right.into(), to);
        Self { action: Action::Arithmetic(arithmetic), origin }
    }
}

impl Action {
    pub fn call(&self) -> Option<&Call> {
        if let Self::Call(call) = self { Some(call) } else { None }
    }

    /// If it is a call, each parameter with its argument.
    pub fn passed(&self, table: &SymbolTable) -> impl Iterator<Item = (VariableId, Argument)> {
        self.call().into_iter().flat_map(|call| {
            let parameters = &table.routines[call.callee].parameters;
            parameters.iter().copied().zip(call.arguments.iter().copied())
        })
    }

    /// The variables that it reads, or lends to a call.
    pub fn reads(&self) -> impl Iterator<Item = VariableId> {
        let (operands, arguments): ([Option<VariableId>; 2], &[Argument]) = match self {
            Self::Assign { value, .. } | Self::Output(value) => ([value.variable(), None], &[]),
            Self::Arithmetic(Arithmetic { left, right, .. }) => {
                ([left.variable(), right.variable()], &[])
            }
            Self::Call(call) => ([None, None], &call.arguments),
            Self::Deepen(counter) => ([Some(*counter), None], &[]),
            Self::Input(_) | Self::Stop(_) => ([None, None], &[]),
        };
        operands.into_iter().flatten().chain(arguments.iter().filter_map(
            |argument| match *argument {
                Argument::Value(value) => value.variable(),
                Argument::Reference(variable) | Argument::Copy(variable) => Some(variable),
            },
        ))
    }

    /// Those that it reads, and then the one that it writes.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.reads().chain(self.written())
    }

    pub fn written(&self) -> Option<VariableId> {
        match self {
            Self::Assign { to, .. }
            | Self::Arithmetic(Arithmetic { to, .. })
            | Self::Input(to)
            | Self::Deepen(to) => Some(*to),
            Self::Call(call) => call.result,
            Self::Output(_) | Self::Stop(_) => None,
        }
    }

    /// Where it puts its result, if it could as well put it somewhere else.
    pub fn result_mut(&mut self) -> Option<&mut VariableId> {
        match self {
            Self::Assign { to, .. } | Self::Arithmetic(Arithmetic { to, .. }) | Self::Input(to) => {
                Some(to)
            }
            Self::Call(call) => call.result.as_mut(),
            Self::Output(_) | Self::Stop(_) | Self::Deepen(_) => None,
        }
    }

    /// Whether its result is all that it does.
    pub fn is_pure(&self) -> bool {
        match self {
            Self::Assign { .. } => true,
            Self::Arithmetic(arithmetic) => !arithmetic.may_stop(),
            _ => false,
        }
    }

    pub fn change_values(&mut self, mut change: impl FnMut(Operand) -> Operand) {
        match self {
            Self::Assign { value, .. } | Self::Output(value) => *value = change(*value),
            Self::Arithmetic(Arithmetic { left, right, .. }) => {
                (*left, *right) = (change(*left), change(*right))
            }
            Self::Call(call) => {
                for argument in &mut call.arguments {
                    if let Argument::Value(value) = argument {
                        *value = change(*value);
                    }
                }
            }
            Self::Input(_) | Self::Stop(_) | Self::Deepen(_) => {}
        }
    }

    /// The variables that it passes by reference.
    pub fn references_mut(&mut self) -> impl Iterator<Item = &mut VariableId> {
        let arguments: &mut [Argument] =
            if let Self::Call(call) = self { &mut call.arguments } else { &mut [] };
        arguments.iter_mut().filter_map(|argument| match argument {
            Argument::Reference(variable) | Argument::Copy(variable) => Some(variable),
            Argument::Value(_) => None,
        })
    }

    fn rename(&mut self, new_name: &mut impl FnMut(VariableId) -> VariableId) {
        self.change_values(|value| value.variable().map_or(value, |old| new_name(old).into()));
        self.references_mut().for_each(|variable| *variable = new_name(*variable));
        if let Self::Deepen(variable) = self {
            *variable = new_name(*variable);
        } else if let Some(variable) = self.result_mut() {
            *variable = new_name(*variable);
        }
    }
}

impl Call {
    pub fn references(&self) -> impl Iterator<Item = VariableId> {
        self.arguments.iter().filter_map(|argument| match *argument {
            Argument::Reference(variable) | Argument::Copy(variable) => Some(variable),
            Argument::Value(_) => None,
        })
    }
}

impl Exit {
    pub fn successors(self) -> impl Iterator<Item = BlockId> {
        let targets = match self {
            Self::Jump(target) => [Some(target), None],
            Self::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Self::Return(_) => [None, None],
        };
        targets.into_iter().flatten()
    }

    pub fn change_targets(&mut self, mut change: impl FnMut(BlockId) -> BlockId) {
        match self {
            Self::Jump(target) => *target = change(*target),
            Self::Branch { then, otherwise, .. } => {
                (*then, *otherwise) = (change(*then), change(*otherwise))
            }
            Self::Return(_) => {}
        }
    }

    pub fn redirect(&mut self, old: BlockId, new: BlockId) {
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
                (test.left, test.right) = (change(test.left), change(test.right))
            }
            Self::Return(Some(value)) => *value = change(*value),
            Self::Jump(_) | Self::Return(None) => {}
        }
    }
}
