//! A routine as blocks of instructions.

use super::convention::Convention;
use crate::arena::Table;
use crate::codegen::instruction::{Address, Compute, Instruction, Register, Value};
use crate::flow::graph::Graph;
use crate::flow::liveness::{Event, Liveness};
use crate::flow::{self, BasicBlockId};
use crate::scopes::{RoutineId, frame};
use crate::syntax::ast::Relation;

/// Stands for the stack pointer as it was on entry, until `frame` knows where that is.
pub const FRAME: Register = Register(32);
pub const FIRST_VIRTUAL: u32 = 33;

pub struct Procedure {
    pub routine: RoutineId,
    pub blocks: Table<flow::BasicBlock, MachineBlock>,
    pub graph: Graph,
    /// For each virtual register, the constant that it always holds, if there is one.
    pub constants: Vec<Option<i32>>,
    /// How many words of frame are in use.
    pub slots: u32,
}

#[derive(Clone)]
pub struct MachineBlock {
    pub code: Vec<Instruction>,
    pub exit: MachineExit,
    /// A guess at how often it runs.
    pub weight: u64,
}

#[derive(Clone, Copy)]
pub enum MachineExit {
    Jump(BasicBlockId),
    Branch {
        relation: Relation,
        operands: [Register; 2],
        then: BasicBlockId,
        otherwise: BasicBlockId,
    },
    /// With the register that holds the result.
    Return(Option<Register>),
    /// The program has ended.
    Halt,
}

/// Word number `slot` of the frame that starts at `base`.
pub fn slot_address(base: Register, slot: u32) -> Address {
    base.below(frame::WORD * (slot + 1))
}

pub fn is_virtual(register: Register) -> bool {
    register.0 >= FIRST_VIRTUAL
}

impl Procedure {
    pub fn new_slot(&mut self) -> Address {
        self.slots += 1;
        slot_address(FRAME, self.slots - 1)
    }

    pub fn new_register(&mut self, constant: Option<i32>) -> Register {
        self.constants.push(constant);
        Register(FIRST_VIRTUAL + self.constants.len() as u32 - 1)
    }

    /// Real and virtual.
    pub fn register_count(&self) -> usize {
        FIRST_VIRTUAL as usize + self.constants.len()
    }

    /// What a virtual register always holds.
    pub fn constant_in(&self, register: Register) -> Option<i32> {
        self.constants[register.0.checked_sub(FIRST_VIRTUAL)? as usize]
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.values().iter().flat_map(|block| &block.code)
    }

    pub fn liveness(&self, convention: &Convention) -> Liveness<Register> {
        Liveness::new(&self.graph, |id, report| {
            // The machine's own registers are never live from one block to the next.
            let mut report = |event: Event, register: Register| {
                if is_virtual(register) {
                    report(event, register);
                }
            };
            for &instruction in &self.blocks[id].code {
                convention.events(instruction, &mut report);
            }
            for register in self.blocks[id].exit.reads() {
                report(Event::Read, register);
            }
        })
    }

    pub fn remove_dead_code(&mut self, convention: &Convention) {
        let liveness = self.liveness(convention);
        for id in self.blocks.ids() {
            let block = &mut self.blocks[id];
            liveness.sweep(id, &mut block.code, block.exit.reads(), |&instruction, report| {
                convention.events(instruction, report);
                !result_of(instruction).is_some_and(is_virtual)
            });
        }
    }
}

impl MachineBlock {
    pub fn has_call(&self) -> bool {
        self.code.iter().any(|instruction| matches!(instruction, Instruction::Call(_)))
    }

    /// Visits each register that it names, in the order of the reads and writes.
    pub fn each_register(&mut self, mut visit: impl FnMut(Event, &mut Register)) {
        for instruction in &mut self.code {
            let NamedRegisters { result, inputs } = operands(instruction);
            for input in inputs.into_iter().flatten() {
                visit(Event::Read, input);
            }
            if let Some(result) = result {
                visit(Event::Write, result);
            }
        }
        for input in self.exit.reads_mut() {
            visit(Event::Read, input);
        }
    }
}

impl MachineExit {
    pub fn reads(mut self) -> impl Iterator<Item = Register> {
        let registers = self.reads_mut();
        [registers.first().copied(), registers.get(1).copied()].into_iter().flatten()
    }

    pub fn reads_mut(&mut self) -> &mut [Register] {
        match self {
            Self::Branch { operands, .. } => operands,
            Self::Return(result) => result.as_mut_slice(),
            Self::Jump(_) | Self::Halt => &mut [],
        }
    }

    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut BasicBlockId> {
        let targets = match self {
            Self::Jump(target) => [Some(target), None],
            Self::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Self::Return(_) | Self::Halt => [None, None],
        };
        targets.into_iter().flatten()
    }
}

/// The registers that an instruction names.
pub struct NamedRegisters<'a> {
    pub result: Option<&'a mut Register>,
    pub inputs: [Option<&'a mut Register>; 2],
}

pub fn operands(instruction: &mut Instruction) -> NamedRegisters<'_> {
    match instruction {
        Instruction::Constant { to, .. } | Instruction::LoadAddress { to, .. } => {
            NamedRegisters { result: Some(to), inputs: [None, None] }
        }
        Instruction::Move { to, from }
        | Instruction::Load { to, from: Address { base: from, .. } } => {
            NamedRegisters { result: Some(to), inputs: [Some(from), None] }
        }
        Instruction::Compute(Compute { to, left, right: Value::Register(right), .. }) => {
            NamedRegisters { result: Some(to), inputs: [Some(left), Some(right)] }
        }
        Instruction::Compute(Compute { to, left, .. }) => {
            NamedRegisters { result: Some(to), inputs: [Some(left), None] }
        }
        Instruction::Store { from, to } | Instruction::StoreByte { from, to } => {
            NamedRegisters { result: None, inputs: [Some(from), Some(&mut to.base)] }
        }
        Instruction::Branch { left, right, .. } => {
            NamedRegisters { result: None, inputs: [Some(left), Some(right)] }
        }
        _ => NamedRegisters { result: None, inputs: [None, None] },
    }
}

pub fn result_of(mut instruction: Instruction) -> Option<Register> {
    operands(&mut instruction).result.copied()
}
