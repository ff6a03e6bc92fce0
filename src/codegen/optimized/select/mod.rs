//! Chooses the instructions for each quad, with as many virtual registers as it likes.

mod calls;
mod operands;

use std::cmp::Reverse;

use operands::Spot;
use rustc_hash::{FxHashMap, FxHashSet};

use super::convention::Convention;
use super::procedure::{MachineBlock, MachineExit, Procedure};
use super::remainders::{Leftovers, Remainders};
use super::storage::Storage;
use crate::arena::Table;
use crate::codegen::code::{print_line, system_call};
use crate::codegen::instruction::{
    Address, Compute, Instruction, Operation, Register, Service, Value, ZERO,
};
use crate::flow::loops::{Loops, with_preheaders};
use crate::flow::{self, Action, BasicBlockId, ENTRY, Function, Step};
use crate::quads::{Arithmetic, Operand, Quads, Test};
use crate::scopes::VariableId;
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
    // The loops with a call round which every value is saved.
    let mut saving_loops = FxHashSet::default();
    for (id, block) in function.blocks.iter() {
        let mut calls = block.steps.iter().filter_map(|step| step.action.call());
        if calls.any(|call| convention.needs_saves(call.callee)) {
            loops.mark_around(id, |header| saving_loops.insert(header));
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
        selector.procedure.blocks.push(MachineBlock { code, exit, weight: loops.weight(id) });
    }
    selector.procedure
}

struct Selector<'a> {
    quads: &'a Quads<'a>,
    storage: &'a Storage,
    convention: &'a Convention<'a>,
    procedure: Procedure,
    /// The instructions of the current block.
    code: Vec<Instruction>,
    registers: FxHashMap<VariableId, Register>,
    constants: FxHashMap<(BasicBlockId, i32), Register>,
    constants_block: BasicBlockId,
    /// Where the previous contents of this routine's cell are kept.
    outer_frame: Option<Address>,
    remainders: Remainders,
}

impl Selector<'_> {
    fn block(&mut self, block: &flow::BasicBlock) -> MachineExit {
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
            flow::Exit::Jump(target) => MachineExit::Jump(target),
            flow::Exit::Branch { test, then, otherwise } => {
                let (relation, operands) = self.test(test);
                MachineExit::Branch { relation, operands, then, otherwise }
            }
            flow::Exit::Return(value) => self.leave(value),
        }
    }

    fn step(&mut self, step: &Step) {
        let machine = self.convention.machine;
        match step.action {
            Action::Assign { value, to } => match self.spot(to) {
                Spot::Register(register) => self.load(register, value),
                Spot::Memory(_) => {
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
        if let Action::Assign { value: Operand::Variable(from), to } = step.action
            && self.is_in_register(from)
            && self.is_in_register(to)
        {
            self.remainders.note_copy(from, to);
        } else if let Some(variable) = step.action.written() {
            self.remainders.forget(variable);
        }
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
            if arithmetic.may_stop()
                && let Value::Register(divisor) = compute.right
            {
                let line = self.quads.source.line_of(origin);
                self.code.push(Instruction::check_divisor(divisor, line));
            }
            if operator == Operator::Divide {
                leftovers = Some(self.leftovers(compute, right));
            }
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

    /// The relation and the registers to branch on.
    fn test(&mut self, mut test: Test) -> (Relation, [Register; 2]) {
        use Relation::*;
        if let Some(inexactness) = self.remainders.inexactness(test) {
            return (test.relation, [inexactness, ZERO]);
        }
        if let Operand::Constant(_) = test.left {
            test = test.mirrored();
        }
        let left = self.register(test.left);
        // A comparison with 0 needs no constant.
        match (test.relation, test.right.constant()) {
            (Less, Some(1)) => return (AtMost, [left, ZERO]),
            (AtLeast, Some(1)) => return (Greater, [left, ZERO]),
            (Greater, Some(-1)) => return (AtLeast, [left, ZERO]),
            (AtMost, Some(-1)) => return (Less, [left, ZERO]),
            _ => {}
        }

        // Where a branch cannot compare two registers, `slti` saves loading the constant.
        let bound = match (test.relation, test.right.constant()) {
            (Equal | NotEqual, _) | (_, None | Some(0)) => None,
            (Less | AtLeast, Some(constant)) => Some(constant),
            (AtMost | Greater, Some(constant)) => constant.checked_add(1),
        };
        let machine = self.convention.machine;
        if let Some(bound) = bound
            && !machine.branches_on_order
            && machine.immediates.contains(&bound)
        {
            let is_below = self.new_register();
            self.code.push(Instruction::compute(Operation::SetLess, is_below, left, bound));
            let relation = if matches!(test.relation, Less | AtMost) { NotEqual } else { Equal };
            return (relation, [is_below, ZERO]);
        }
        (test.relation, [left, self.register(test.right)])
    }
}
