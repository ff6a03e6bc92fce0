//! Chooses the instructions for each quad, with as many virtual registers as it likes.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::procedure::{
    Block, Convention, Exit, FRAME, Procedure, REGISTER_ARGUMENTS, slot_address,
};
use super::remainders::{Leftovers, Remainders};
use super::storage::{Home, Storage};
use crate::arena::Table;
use crate::codegen::code::{print_line, system_call};
use crate::codegen::instruction::{
    Address, Compute, Instruction, Operation, Register, Service, Value, ZERO,
};
use crate::flow::loops::{Loops, with_preheaders};
use crate::flow::{self, Action, BlockId, Call, ENTRY, Function, Step};
use crate::quads::{Argument, Arithmetic, Operand, Quads, Test};
use crate::scopes::{MAIN, RoutineId, VariableId, frame};
use crate::source::LineCursor;
use crate::syntax::ast::{Operator, Relation};

pub fn run(
    mut function: Function,
    quads: &Quads,
    storage: &Storage,
    convention: &Convention,
) -> Procedure {
    // With a loop's blocks before those that follow it, its last test falls through to them.
    let loops = Loops::new(&function.graph());
    function.sort_blocks_by(|block| (Reverse(loops.weight(block)), block));
    let (graph, loops) = with_preheaders(&mut function);
    let mut saving_loops = FxHashSet::default();
    for (id, block) in function.blocks.iter() {
        if block
            .steps
            .iter()
            .filter_map(|step| step.action.call())
            .any(|call| convention.needs_saves(call.callee))
        {
            _ = loops.around(id).all(|header| saving_loops.insert(header));
        }
    }

    let routine = function.routine;
    let procedure = Procedure {
        routine,
        blocks: Table::default(),
        graph,
        constants: Vec::new(),
        slots: storage.slots[routine],
    };
    let mut selector = Selector {
        quads,
        storage,
        convention,
        procedure,
        code: Vec::new(),
        registers: FxHashMap::default(),
        constants: FxHashMap::default(),
        constants_block: ENTRY,
        outer_frame: None,
        remainders: Remainders::default(),
    };
    for (id, block) in function.blocks.iter() {
        // A constant is loaded before the outermost loop through which it can stay in a register.
        let outermost = loops.around(id).take_while(|header| !saving_loops.contains(header)).last();
        selector.constants_block =
            outermost.map_or(id, |header| selector.procedure.graph.preheader(header));
        if id == ENTRY {
            selector.enter();
        }
        let exit = selector.block(block);
        let code = std::mem::take(&mut selector.code);
        selector.procedure.blocks.push(Block { code, exit, weight: loops.weight(id) });
    }
    selector.procedure
}

struct Selector<'a> {
    quads: &'a Quads<'a>,
    storage: &'a Storage,
    convention: &'a Convention<'a>,
    procedure: Procedure,
    /// The current block's.
    code: Vec<Instruction>,
    registers: FxHashMap<VariableId, Register>,
    constants: FxHashMap<(BlockId, i32), Register>,
    constants_block: BlockId,
    /// Where the previous contents of this routine's cell are kept.
    outer_frame: Option<Address>,
    remainders: Remainders,
}

/// Where a variable's value is.
#[derive(Clone, Copy)]
enum Place {
    Register(Register),
    Memory(Address),
}

impl Selector<'_> {
    fn block(&mut self, block: &flow::Block) -> Exit {
        let mut lines = LineCursor::new(self.quads.source);
        self.remainders = Remainders::default();
        for step in &block.steps {
            self.code.extend(lines.enter(step.origin).map(Instruction::ShowLine));
            self.step(step);
        }
        if !matches!(block.exit, flow::Exit::Jump(_) | flow::Exit::Return(None)) {
            self.code.extend(lines.enter(block.origin).map(Instruction::ShowLine));
        }
        match block.exit {
            flow::Exit::Jump(target) => Exit::Jump(target),
            flow::Exit::Branch { test, then, otherwise } => {
                let (relation, operands) = self.test(test);
                Exit::Branch { relation, operands, then, otherwise }
            }
            flow::Exit::Return(value) => self.leave(value),
        }
    }

    fn step(&mut self, step: &Step) {
        let machine = self.convention.machine;
        match step.action {
            Action::Assign { value, to } => match self.place(to) {
                Place::Register(register) => self.load(register, value),
                Place::Memory(_) => {
                    let from = self.register(value);
                    self.store(from, to);
                }
            },
            Action::Arithmetic(arithmetic) => return self.arithmetic(arithmetic, step.origin),
            Action::Call(ref call) => self.call(call),
            Action::Input(to) => {
                self.code.extend(system_call(machine, Service::ReadInteger));
                self.store(machine.service_result, to);
            }
            Action::Output(value) => {
                self.load(machine.service_arguments[0], value);
                self.code.extend(print_line(machine));
            }
            Action::Stop(stop) => self.code.push(Instruction::stop(stop)),
            Action::Deepen(_) => {}
        }
        step.action.written().into_iter().for_each(|variable| self.remainders.forget(variable));
    }

    fn arithmetic(&mut self, arithmetic: Arithmetic, origin: u32) {
        let Arithmetic { operator, left, right, to, divisor } = arithmetic;
        let result = self.new_register();
        let mut leftovers = None;
        if let Some(from) = self.remainders.result_of(arithmetic) {
            self.code.push(Instruction::Move { to: result, from });
        } else {
            let (operation, value) = match (operator, right.constant()) {
                (Operator::Multiply, Some(factor @ 2..)) if factor.count_ones() == 1 => {
                    (Operation::ShiftLeft, Operand::Constant(factor.ilog2() as i32))
                }
                _ => (operator.into(), right),
            };
            let compute = Compute {
                operation,
                to: result,
                left: self.register(left),
                right: self.value(operation, value),
                divisor,
            };
            if let (true, Value::Register(divisor)) = (arithmetic.may_stop(), compute.right) {
                self.code
                    .push(Instruction::check_divisor(divisor, self.quads.source.line_of(origin)));
            }
            leftovers = (operator == Operator::Divide).then(|| self.leftovers(compute, right));
            self.code.push(Instruction::Compute(compute));
        }
        self.store_result(result, to);

        let variables = [left.variable(), right.variable(), Some(to)];
        if variables.into_iter().flatten().all(|variable| self.is_in_register(variable)) {
            self.remainders.note(arithmetic, leftovers);
        } else {
            self.remainders.forget(to);
        }
    }

    fn leftovers(&mut self, division: Compute, divisor: Operand) -> Leftovers {
        let remainder = self.new_register();
        let mut inexactness = remainder;
        if let Some(power @ 2..) = divisor.constant().filter(|divisor| divisor.count_ones() == 1) {
            inexactness = self.new_register();
            let mask = self.value(Operation::And, Operand::Constant(power - 1));
            self.code.push(Instruction::compute(Operation::And, inexactness, division.left, mask));
        }
        self.code.push(Instruction::Compute(Compute {
            operation: Operation::Remainder,
            to: remainder,
            ..division
        }));
        Leftovers { remainder, inexactness }
    }

    fn test(&mut self, test: Test) -> (Relation, [Register; 2]) {
        use Relation::*;
        if let Some(inexactness) = self.remainders.inexactness(test) {
            return (test.relation, [inexactness, ZERO]);
        }
        let (relation, left, right) = match test.left {
            Operand::Constant(_) => (test.relation.mirrored(), test.right, test.left),
            Operand::Variable(_) => (test.relation, test.left, test.right),
        };
        let (machine, left) = (self.convention.machine, self.register(left));
        // `left < bound`, and how its answer compares with 0.
        let below = match (relation, right.constant()) {
            (Less, Some(1)) => return (AtMost, [left, ZERO]),
            (AtLeast, Some(1)) => return (Greater, [left, ZERO]),
            (Greater, Some(-1)) => return (AtLeast, [left, ZERO]),
            (AtMost, Some(-1)) => return (Less, [left, ZERO]),
            (Equal | NotEqual, _) | (_, None | Some(0)) => None,
            (Less, Some(bound)) => Some((bound, NotEqual)),
            (AtLeast, Some(bound)) => Some((bound, Equal)),
            (AtMost, Some(bound)) => bound.checked_add(1).zip(Some(NotEqual)),
            (Greater, Some(bound)) => bound.checked_add(1).zip(Some(Equal)),
        };
        match below
            .filter(|(bound, _)| !machine.branches_on_order && machine.immediates.contains(bound))
        {
            Some((bound, relation)) => {
                let answer = self.new_register();
                self.code.push(Instruction::compute(Operation::SetLess, answer, left, bound));
                (relation, [answer, ZERO])
            }
            None => (relation, [left, self.register(right)]),
        }
    }

    // ---- Calls ----

    fn enter(&mut self) {
        let (routine, machine) = (self.procedure.routine, self.convention.machine);
        if routine == MAIN {
            // The main frame's own slots are reached through `globals`, so spills start afresh below.
            let length = (frame::WORD * std::mem::take(&mut self.procedure.slots)) as i32;
            let reserve = [
                Instruction::Move { to: machine.globals, from: machine.stack },
                Instruction::compute(Operation::Add, machine.stack, machine.stack, -length),
            ];
            self.code.extend(reserve.into_iter().filter(|_| length > 0));
            let pinned = self.storage.constants.iter();
            self.code.extend(pinned.map(|&(value, to)| Instruction::Constant { to, value }));
        }
        for (index, &parameter) in self.quads.table.routines[routine].parameters.iter().enumerate()
        {
            let from = match index.checked_sub(REGISTER_ARGUMENTS) {
                None => self.convention.pool[index],
                Some(slot) => self.loaded(slot_address(FRAME, slot as u32)),
            };
            let home = self.home(parameter);
            self.put(from, home);
        }
        if let Some(cell) = self.cell(routine) {
            let (outer, slot, own) =
                (self.loaded(cell), self.procedure.new_slot(), self.new_register());
            self.code.push(Instruction::Store { from: outer, to: slot });
            self.code.push(Instruction::compute(Operation::Add, own, FRAME, 0));
            self.code.push(Instruction::Store { from: own, to: cell });
            self.outer_frame = Some(slot);
        }
    }

    fn leave(&mut self, value: Option<Operand>) -> Exit {
        if self.procedure.routine == MAIN {
            self.code.extend(system_call(self.convention.machine, Service::Exit));
            return Exit::Halt;
        }
        let result = value.map(|_| self.convention.result());
        result.zip(value).into_iter().for_each(|(result, value)| self.load(result, value));
        if let Some((slot, cell)) = self.outer_frame.zip(self.cell(self.procedure.routine)) {
            let outer = self.loaded(slot);
            self.code.push(Instruction::Store { from: outer, to: cell });
        }
        Exit::Return(result)
    }

    fn call(&mut self, call: &Call) {
        // Those on the stack go first, while the argument registers are still free for other uses.
        for (index, &argument) in call.arguments.iter().enumerate().rev() {
            let slot = index.checked_sub(REGISTER_ARGUMENTS);
            let to = if slot.is_some() { self.new_register() } else { self.convention.pool[index] };
            match argument {
                Argument::Value(value) => self.load(to, value),
                Argument::Reference(variable) | Argument::Copy(variable) => {
                    match self.place(variable) {
                        Place::Memory(Address { base, offset: 0 }) => {
                            self.code.push(Instruction::Move { to, from: base })
                        }
                        Place::Memory(Address { base, offset }) => {
                            self.code.push(Instruction::compute(Operation::Add, to, base, offset))
                        }
                        Place::Register(_) => unreachable!("a variable that is lent has a slot"),
                    }
                }
            }
            let stack = self.convention.machine.stack;
            self.code.extend(
                slot.map(|slot| Instruction::Store {
                    from: to,
                    to: slot_address(stack, slot as u32),
                }),
            );
        }
        self.code.push(Instruction::Call(call.callee));
        self.remainders = Remainders::default();
        if let Some(variable) = call.result {
            let result = self.new_register();
            self.code.push(Instruction::Move { to: result, from: self.convention.result() });
            self.store_result(result, variable);
        }
    }

    // ---- Operands ----

    fn new_register(&mut self) -> Register {
        self.procedure.new_register(None)
    }

    fn loaded(&mut self, from: Address) -> Register {
        let to = self.new_register();
        self.code.push(Instruction::Load { to, from });
        to
    }

    fn cell(&self, routine: RoutineId) -> Option<Address> {
        Some(slot_address(self.convention.machine.globals, self.storage.cells[routine]?))
    }

    fn is_in_register(&self, variable: VariableId) -> bool {
        !matches!(self.storage.homes[variable], Home::Slot(_))
            && !self.quads.table.variables[variable].is_reference()
    }

    fn home(&mut self, variable: VariableId) -> Place {
        let owner = self.quads.table.variables[variable].owner;
        match self.storage.homes[variable] {
            Home::Pinned(register) => Place::Register(register),
            Home::Virtual => {
                let register =
                    self.registers.get(&variable).copied().unwrap_or_else(|| self.new_register());
                Place::Register(*self.registers.entry(variable).or_insert(register))
            }
            Home::Slot(slot) => {
                let base = match self.cell(owner) {
                    _ if owner == MAIN => self.convention.machine.globals,
                    Some(cell) if owner != self.procedure.routine => self.loaded(cell),
                    _ => FRAME,
                };
                Place::Memory(slot_address(base, slot))
            }
        }
    }

    fn place(&mut self, variable: VariableId) -> Place {
        match self.home(variable) {
            home if !self.quads.table.variables[variable].is_reference() => home,
            Place::Register(pointer) => Place::Memory(pointer.below(0)),
            Place::Memory(pointer) => Place::Memory(self.loaded(pointer).below(0)),
        }
    }

    fn put(&mut self, from: Register, place: Place) {
        self.code.push(match place {
            Place::Register(to) => Instruction::Move { to, from },
            Place::Memory(to) => Instruction::Store { from, to },
        });
    }

    fn store(&mut self, from: Register, variable: VariableId) {
        let place = self.place(variable);
        self.put(from, place);
    }

    /// `result` was written by the last instruction, which can as well write the variable's register.
    fn store_result(&mut self, result: Register, variable: VariableId) {
        match (self.place(variable), self.code.last_mut()) {
            (
                Place::Register(register),
                Some(Instruction::Compute(Compute { to, .. }) | Instruction::Move { to, .. }),
            ) => *to = register,
            (place, _) => self.put(result, place),
        }
    }

    fn load(&mut self, to: Register, operand: Operand) {
        let instruction = match operand {
            Operand::Constant(value) => Instruction::Constant { to, value },
            Operand::Variable(variable) => match self.place(variable) {
                Place::Register(from) => Instruction::Move { to, from },
                Place::Memory(from) => Instruction::Load { to, from },
            },
        };
        self.code.push(instruction);
    }

    fn value(&mut self, operation: Operation, operand: Operand) -> Value {
        match operand {
            Operand::Constant(value)
                if self.convention.machine.takes_immediate(operation, value) =>
            {
                value.into()
            }
            _ => self.register(operand).into(),
        }
    }

    fn register(&mut self, operand: Operand) -> Register {
        match operand {
            Operand::Constant(0) => ZERO,
            Operand::Constant(value) => self.constant(value),
            Operand::Variable(variable) => match self.place(variable) {
                Place::Register(register) => register,
                Place::Memory(address) => self.loaded(address),
            },
        }
    }

    fn constant(&mut self, value: i32) -> Register {
        if let Some(&(_, pinned)) = self.storage.constants.iter().find(|pinned| pinned.0 == value) {
            return pinned;
        }
        let block = self.constants_block;
        if let Some(&register) = self.constants.get(&(block, value)) {
            return register;
        }
        let to = self.procedure.new_register(Some(value));
        self.constants.insert((block, value), to);
        let is_current = block.index() == self.procedure.blocks.len();
        let code = if is_current { &mut self.code } else { &mut self.procedure.blocks[block].code };
        code.push(Instruction::Constant { to, value });
        to
    }
}
