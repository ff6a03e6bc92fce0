//! The instructions that make a call, and that start and end a routine.

use super::Selector;
use super::operands::Spot;
use crate::codegen::code::system_call;
use crate::codegen::instruction::{Address, Instruction, Operation, Register, Service};
use crate::codegen::optimized::convention::REGISTER_ARGUMENTS;
use crate::codegen::optimized::procedure::{FRAME, MachineExit, slot_address};
use crate::codegen::optimized::remainders::Remainders;
use crate::flow::Call;
use crate::quads::{Argument, Operand};
use crate::scopes::{MAIN, frame};

impl Selector<'_> {
    pub(super) fn enter(&mut self) {
        let routine = self.procedure.routine;
        if routine == MAIN {
            self.enter_main();
        }
        let parameters = &self.quads.table.routines[routine].parameters;
        for (index, &parameter) in parameters.iter().enumerate() {
            let from = match index.checked_sub(REGISTER_ARGUMENTS) {
                None => self.convention.pool[index],
                Some(slot) => self.loaded(slot_address(FRAME, slot as u32)),
            };
            let home = self.home(parameter);
            self.put(from, home);
        }
        if let Some(cell) = self.cell(routine) {
            let outer = self.loaded(cell);
            let slot = self.procedure.new_slot();
            let own = self.new_register();
            self.code.push(Instruction::Store { from: outer, to: slot });
            self.code.push(Instruction::compute(Operation::Add, own, FRAME, 0));
            self.code.push(Instruction::Store { from: own, to: cell });
            self.outer_frame = Some(slot);
        }
    }

    fn enter_main(&mut self) {
        let machine = self.convention.machine;
        // The main frame's own slots are reached through `globals`, so spills start afresh below.
        let length = (frame::WORD * self.procedure.slots) as i32;
        self.procedure.slots = 0;
        if length > 0 {
            self.code.push(Instruction::Move { to: machine.globals, from: machine.stack });
            self.code.push(Instruction::compute(
                Operation::Add,
                machine.stack,
                machine.stack,
                -length,
            ));
        }
        for &(value, to) in &self.storage.constants {
            self.code.push(Instruction::Constant { to, value });
        }
    }

    pub(super) fn leave(&mut self, value: Option<Operand>) -> MachineExit {
        if self.procedure.routine == MAIN {
            self.code.extend(system_call(self.convention.machine, Service::Exit));
            return MachineExit::Halt;
        }
        let mut result = None;
        if let Some(value) = value {
            self.load(self.convention.result(), value);
            result = Some(self.convention.result());
        }
        if let Some(slot) = self.outer_frame
            && let Some(cell) = self.cell(self.procedure.routine)
        {
            let outer = self.loaded(slot);
            self.code.push(Instruction::Store { from: outer, to: cell });
        }
        MachineExit::Return(result)
    }

    pub(super) fn call(&mut self, call: &Call) {
        // Those on the stack go first, while the argument registers are still free for other uses.
        for (index, &argument) in call.arguments.iter().enumerate().rev() {
            if let Some(slot) = index.checked_sub(REGISTER_ARGUMENTS) {
                let from = self.new_register();
                self.load_argument(from, argument);
                let to = slot_address(self.convention.machine.stack, slot as u32);
                self.code.push(Instruction::Store { from, to });
            } else {
                self.load_argument(self.convention.pool[index], argument);
            }
        }
        self.code.push(Instruction::Call(call.callee));
        self.remainders = Remainders::default();
        if let Some(variable) = call.result {
            let result = self.new_register();
            self.code.push(Instruction::Move { to: result, from: self.convention.result() });
            self.store_result(result, variable);
        }
    }

    fn load_argument(&mut self, to: Register, argument: Argument) {
        let variable = match argument {
            Argument::Value(value) => return self.load(to, value),
            Argument::Reference(variable) | Argument::Copy(variable) => variable,
        };
        let Spot::Memory(Address { base, offset }) = self.spot(variable) else {
            unreachable!("a variable whose address is taken has a slot");
        };
        if offset == 0 {
            self.code.push(Instruction::Move { to, from: base });
        } else {
            self.code.push(Instruction::compute(Operation::Add, to, base, offset));
        }
    }
}
