//! A routine as blocks of instructions, and the rules by which routines share the registers.

use crate::arena::Table;
use crate::codegen::instruction::{Address, Compute, Instruction, Register, Service, Value};
use crate::codegen::machine::Machine;
use crate::flow::graph::Graph;
use crate::flow::liveness::{Event, Liveness};
use crate::flow::{self, BlockId};
use crate::scopes::{Routine, RoutineId, SymbolTable, frame};
use crate::syntax::ast::Relation;

/// Stands for the stack pointer as it was on entry, until `frame` knows where that is.
pub const FRAME: Register = Register(32);
pub const FIRST_VIRTUAL: u32 = 33;

/// Further arguments go in the first slots of the callee's frame.
pub const REGISTER_ARGUMENTS: usize = 8;

pub struct Procedure {
    pub routine: RoutineId,
    pub blocks: Table<flow::Block, Block>,
    pub graph: Graph,
    /// For each virtual register, the constant that it always holds, if there is one.
    pub constants: Vec<Option<i32>>,
    /// How many words of frame are in use.
    pub slots: u32,
}

#[derive(Clone)]
pub struct Block {
    pub code: Vec<Instruction>,
    pub exit: Exit,
    /// A guess at how often it runs.
    pub weight: u64,
}

#[derive(Clone, Copy)]
pub enum Exit {
    Jump(BlockId),
    Branch {
        relation: Relation,
        operands: [Register; 2],
        then: BlockId,
        otherwise: BlockId,
    },
    /// With the register that holds the result.
    Return(Option<Register>),
    /// The program has ended.
    Halt,
}

/// Some of the machine's registers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct RegisterSet(u32);

pub struct Convention<'a> {
    pub machine: &'static Machine,
    table: &'a SymbolTable,
    /// The registers that are not set aside for globals, in the order of preference.
    pub pool: &'static [Register],
    in_pool: RegisterSet,
    /// What a call to each routine may change: everything, until it has been compiled.
    clobbers: Table<Routine, RegisterSet>,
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
            self.blocks[id]
                .code
                .iter()
                .for_each(|&instruction| convention.events(instruction, &mut report));
            self.blocks[id].exit.reads().for_each(|register| report(Event::Read, register));
        })
    }

    pub fn remove_dead_code(&mut self, convention: &Convention) {
        let liveness = self.liveness(convention);
        for id in self.blocks.ids() {
            let block = &mut self.blocks[id];
            liveness.sweep(
                id,
                &mut block.code,
                block.exit.reads(),
                |&(mut instruction), report| {
                    convention.events(instruction, report);
                    !operands(&mut instruction).0.is_some_and(|to| is_virtual(*to))
                },
            );
        }
    }
}

impl Block {
    /// Visits each register that it names, in the order of the reads and writes.
    pub fn each_register(&mut self, mut visit: impl FnMut(Event, &mut Register)) {
        for (result, inputs) in self.code.iter_mut().map(operands) {
            inputs.into_iter().flatten().for_each(|input| visit(Event::Read, input));
            result.into_iter().for_each(|result| visit(Event::Write, result));
        }
        self.exit.reads_mut().iter_mut().for_each(|input| visit(Event::Read, input));
    }
}

impl Exit {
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

    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut BlockId> {
        let targets = match self {
            Self::Jump(target) => [Some(target), None],
            Self::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Self::Return(_) | Self::Halt => [None, None],
        };
        targets.into_iter().flatten()
    }
}

/// The register that an instruction names as its result, and those that it names as inputs.
pub fn operands(
    instruction: &mut Instruction,
) -> (Option<&mut Register>, [Option<&mut Register>; 2]) {
    match instruction {
        Instruction::Constant { to, .. } | Instruction::LoadAddress { to, .. } => {
            (Some(to), [None, None])
        }
        Instruction::Move { to, from }
        | Instruction::Load { to, from: Address { base: from, .. } } => {
            (Some(to), [Some(from), None])
        }
        Instruction::Compute(Compute { to, left, right: Value::Register(right), .. }) => {
            (Some(to), [Some(left), Some(right)])
        }
        Instruction::Compute(Compute { to, left, .. }) => (Some(to), [Some(left), None]),
        Instruction::Store { from, to } | Instruction::StoreByte { from, to } => {
            (None, [Some(from), Some(&mut to.base)])
        }
        Instruction::Branch { left, right, .. } => (None, [Some(left), Some(right)]),
        _ => (None, [None, None]),
    }
}

impl RegisterSet {
    fn contains(self, register: Register) -> bool {
        register.0 < 32 && self.0 >> register.0 & 1 == 1
    }
}

impl FromIterator<Register> for RegisterSet {
    fn from_iter<I: IntoIterator<Item = Register>>(registers: I) -> Self {
        Self(registers.into_iter().fold(0, |set, register| set | 1 << register.0))
    }
}

impl<'a> Convention<'a> {
    pub fn new(table: &'a SymbolTable, machine: &'static Machine, pinned: usize) -> Self {
        let pool = &machine.allocatable[..machine.allocatable.len() - pinned];
        let in_pool = pool.iter().copied().collect();
        Self {
            machine,
            table,
            pool,
            in_pool,
            clobbers: Table::filled(in_pool, table.routines.len()),
        }
    }

    pub fn result(&self) -> Register {
        self.pool[0]
    }

    /// Whether a call leaves so few registers alone that live values are better saved round it.
    pub fn needs_saves(&self, callee: RoutineId) -> bool {
        self.clobbers[callee].0.count_ones() as usize + 6 > self.pool.len()
    }

    pub fn is_allocated(&self, register: Register) -> bool {
        is_virtual(register) || self.in_pool.contains(register)
    }

    /// Reports what the instruction reads and then what it writes, of the registers that are allocated.
    pub fn events(&self, mut instruction: Instruction, report: &mut dyn FnMut(Event, Register)) {
        let mut report = |event: Event, register: Register| {
            if self.is_allocated(register) {
                report(event, register);
            }
        };
        match instruction {
            Instruction::Call(callee) => {
                let count = self.table.routines[callee].parameters.len().min(REGISTER_ARGUMENTS);
                self.pool[..count].iter().for_each(|&register| report(Event::Read, register));
                let changed = self.pool.iter().filter(|&&register| {
                    self.clobbers[callee].contains(register) || register == self.result()
                });
                changed.for_each(|&register| report(Event::Write, register));
            }
            Instruction::SystemCall(service) => {
                report(Event::Read, self.machine.service);
                match service {
                    Service::ReadInteger => report(Event::Write, self.machine.service_result),
                    Service::Exit => {}
                    _ => report(Event::Read, self.machine.service_arguments[0]),
                }
            }
            _ => {
                let (result, inputs) = operands(&mut instruction);
                inputs.into_iter().flatten().for_each(|input| report(Event::Read, *input));
                result.into_iter().for_each(|result| report(Event::Write, *result));
            }
        }
    }

    /// Notes what a routine changes, once it has no virtual registers left.
    pub fn note_clobbers(&mut self, procedure: &Procedure) {
        // Its calls to itself change nothing more than the rest of it does.
        self.clobbers[procedure.routine] = RegisterSet::default();
        let mut set = RegisterSet::default();
        for &instruction in procedure.instructions() {
            self.events(instruction, &mut |event, register| {
                set.0 |= u32::from(event == Event::Write) << register.0
            });
        }
        self.clobbers[procedure.routine] = set;
    }
}
