//! The code generator of the course: each quad by itself, with every variable in its frame.
//!
//! The stack pointer is the base of the current frame, and offsets are subtracted from it. Unlike
//! the course's, the stack grows downward, since SPIM has no room above it.

use super::code::{RoutineCode, print_line};
use super::instruction::{Address, AsmLabel, Compute, Instruction, Register, Service, ZERO};
use super::machine::Machine;
use crate::arena::Table;
use crate::quads::{self, Argument, Arithmetic, Operand, Quad, Quads};
use crate::scopes::{MAIN, Routine, RoutineId, VariableId, frame};
use crate::source::LineCursor;
use crate::syntax::ast::Relation;

/// Beyond these, a loop replaces a run of like instructions.
const MOST_LINKS_IN_LINE: u32 = 8;
const MOST_ZEROS_IN_LINE: usize = 16;

/// No quad takes more words than this, its share of a call's included.
pub const MOST_WORDS_PER_QUAD: usize = 64;

/// Translates one routine, a quad at a time.
pub struct Translator<'a> {
    quads: &'a Quads<'a>,
    is_target: &'a Table<Quad, bool>,
    lines: LineCursor<'a>,
    machine: &'static Machine,
    pub code: &'a mut RoutineCode,
    id: RoutineId,
    routine: &'a Routine,
    /// How many `par` quads the next call has had so far.
    arguments: u32,
}

impl<'a> Translator<'a> {
    pub fn new(
        quads: &'a Quads<'a>,
        is_target: &'a Table<Quad, bool>,
        id: RoutineId,
        code: &'a mut RoutineCode,
    ) -> Self {
        let lines = LineCursor::new(quads.source);
        let routine = &quads.table.routines[id];
        Self { quads, is_target, lines, machine: code.machine, code, id, routine, arguments: 0 }
    }

    /// Adds the next quad's instructions, with its label and comments.
    pub fn translate(&mut self, label: quads::Label) {
        if let Some(line) = self.lines.enter(self.quads.origins[label]) {
            self.code.push(Instruction::ShowLine(line));
        }
        if self.is_target[label] {
            self.code.push(Instruction::Label(AsmLabel::Quad(label)));
        }
        self.code.push(Instruction::ShowQuad(label));
        self.quad(label);
    }

    fn quad(&mut self, label: quads::Label) {
        let machine = self.machine;
        let [t0, t1, t2] = machine.temporaries;
        match self.quads.list[label] {
            Quad::BeginBlock(_) => self.enter(),
            Quad::Deepen(_) => {}
            Quad::Stop(stop) => self.code.push(Instruction::stop(stop)),
            Quad::EndBlock(_) if self.id == MAIN => {}
            Quad::EndBlock(_) if self.routine.is_function() => self.leave(Some(ZERO)),
            Quad::EndBlock(_) => self.leave(None),
            Quad::Halt => self.code.system_call(Service::Exit),
            Quad::Assign { value, to } => {
                self.load(t1, value);
                self.store(t1, to);
            }
            Quad::Arithmetic(arithmetic @ Arithmetic { operator, left, right, to, divisor }) => {
                self.load(t1, left);
                self.load(t2, right);
                if arithmetic.may_stop() {
                    self.code.push(Instruction::check_divisor(t2, self.quads.line_of(label)));
                }
                self.code.push(Instruction::Compute(Compute {
                    operation: operator.into(),
                    to: t1,
                    left: t1,
                    right: t2.into(),
                    divisor,
                }));
                self.store(t1, to);
            }
            Quad::Branch { test, target } => {
                self.load(t1, test.left);
                self.load(t2, test.right);
                self.code.push(Instruction::Branch {
                    relation: test.relation,
                    left: t1,
                    right: t2,
                    target: AsmLabel::Quad(target),
                });
            }
            Quad::Jump(target) => self.code.push(Instruction::Jump(AsmLabel::Quad(target))),
            Quad::Parameter(argument) => {
                self.start_call();
                match argument {
                    Argument::Value(value) => self.load(t0, value),
                    Argument::Copy(variable) => self.load(t0, variable.into()),
                    Argument::Reference(variable) => self.load_address(variable),
                }
                self.pass(t0, frame::offset(self.arguments - 1));
            }
            Quad::Result(variable) => {
                self.start_call();
                self.load_address(variable);
                self.pass(t0, frame::RESULT_ADDRESS);
            }
            Quad::Call(callee) => self.call(label, callee),
            Quad::Return(value) => {
                self.load(t1, value);
                self.leave(Some(t1));
            }
            Quad::Input(variable) => {
                self.code.system_call(Service::ReadInteger);
                self.store(machine.service_result, variable);
            }
            Quad::Output(value) => {
                self.load(machine.service_arguments[0], value);
                self.code.instructions.extend(print_line(machine));
            }
        }
    }

    // ---- Calls ----

    fn enter(&mut self) {
        let Machine { stack, globals, return_address, temporaries: [t0, t1, _], .. } =
            *self.machine;
        self.code.push(Instruction::Label(AsmLabel::Routine(self.id)));
        if self.id == MAIN {
            self.code.push(Instruction::Move { to: globals, from: stack });
        } else {
            let slot = stack.below(frame::RETURN_ADDRESS);
            self.code.push(Instruction::Store { from: return_address, to: slot });
        }

        let locals = self.routine.local_slots();
        if locals.len() <= MOST_ZEROS_IN_LINE {
            for slot in locals {
                let to = stack.below(frame::offset(slot));
                self.code.push(Instruction::Store { from: ZERO, to });
            }
            return;
        }
        let again = self.code.new_label();
        self.code.add(t0, stack, -(frame::offset(locals.start) as i32));
        self.code.add(t1, stack, -(frame::offset(locals.end) as i32));
        self.code.push(Instruction::Label(again));
        self.code.push(Instruction::Store { from: ZERO, to: t0.below(0) });
        self.code.add(t0, t0, -(frame::WORD as i32));
        self.code.push(Instruction::Branch {
            relation: Relation::NotEqual,
            left: t0,
            right: t1,
            target: again,
        });
    }

    fn leave(&mut self, result: Option<Register>) {
        let Machine { stack, return_address, temporaries: [t0, ..], .. } = *self.machine;
        if let Some(result) = result {
            self.code.push(Instruction::Load { to: t0, from: stack.below(frame::RESULT_ADDRESS) });
            self.code.push(Instruction::Store { from: result, to: t0.below(0) });
        }
        self.code.push(Instruction::Load {
            to: return_address,
            from: stack.below(frame::RETURN_ADDRESS),
        });
        self.code.push(Instruction::Return);
    }

    /// The first quad of a call finds the new frame, which starts where this one ends.
    fn start_call(&mut self) {
        if self.arguments == 0 {
            self.code.add(
                self.machine.next_frame,
                self.machine.stack,
                -(self.routine.frame_length() as i32),
            );
        }
        self.arguments += 1;
    }

    fn pass(&mut self, value: Register, offset: u32) {
        self.code
            .push(Instruction::Store { from: value, to: self.machine.next_frame.below(offset) });
    }

    fn call(&mut self, label: quads::Label, callee: RoutineId) {
        let Machine { stack, next_frame, temporaries: [_, t1, _], .. } = *self.machine;
        let length = self.routine.frame_length();
        self.start_call();
        let link = self.frame_of(self.quads.table.routines[callee].parent.unwrap_or(MAIN));
        self.pass(link, frame::ACCESS_LINK);
        self.code.push(Instruction::Move { to: stack, from: next_frame });
        self.code.push(Instruction::Call(callee));
        self.code.add(stack, stack, length as i32);
        self.arguments = 0;

        // The callee's frame is still there to copy from.
        for (argument, slot) in self.quads.arguments_of(label).zip(0..) {
            if let Argument::Copy(variable) = argument {
                self.code.push(Instruction::Load {
                    to: t1,
                    from: stack.below(length + frame::offset(slot)),
                });
                self.store(t1, variable);
            }
        }
    }

    // ---- Variables ----

    /// A register with the base of the frame of `owner`, which is this routine or encloses it.
    #[inline]
    fn frame_of(&mut self, owner: RoutineId) -> Register {
        match owner {
            _ if owner == MAIN => self.machine.globals,
            _ if owner == self.id => self.machine.stack,
            _ => self.follow_links(self.quads.table.distance(self.id, owner)),
        }
    }

    /// Reaches a non-local frame, as the course's `gnlvcode` does.
    fn follow_links(&mut self, links: u32) -> Register {
        let Machine { stack, spare: count, temporaries: [t0, ..], .. } = *self.machine;
        let follow =
            |from: Register| Instruction::Load { to: t0, from: from.below(frame::ACCESS_LINK) };
        self.code.push(follow(stack));
        if links <= MOST_LINKS_IN_LINE {
            for _ in 1..links {
                self.code.push(follow(t0));
            }
            return t0;
        }
        let again = self.code.new_label();
        self.code.push(Instruction::Constant { to: count, value: links as i32 - 1 });
        self.code.push(Instruction::Label(again));
        self.code.push(follow(t0));
        self.code.add(count, count, -1);
        self.code.push(Instruction::Branch {
            relation: Relation::NotEqual,
            left: count,
            right: ZERO,
            target: again,
        });
        t0
    }

    /// The address of the variable's value. Computing it may overwrite `t0`.
    #[inline]
    fn address(&mut self, variable: VariableId) -> Address {
        let variable = &self.quads.table.variables[variable];
        let slot = self.frame_of(variable.owner).below(frame::offset(variable.slot));
        if !variable.is_reference() {
            return slot;
        }
        let t0 = self.machine.temporaries[0];
        self.code.push(Instruction::Load { to: t0, from: slot });
        t0.below(0)
    }

    /// Puts the variable's address in the first temporary.
    fn load_address(&mut self, variable: VariableId) {
        let address = self.address(variable);
        let t0 = self.machine.temporaries[0];
        if address != t0.below(0) {
            self.code.add(t0, address.base, address.offset);
        }
    }

    /// The course's `loadvr`.
    fn load(&mut self, to: Register, operand: Operand) {
        match operand {
            Operand::Constant(value) => self.code.push(Instruction::Constant { to, value }),
            Operand::Variable(variable) => {
                let from = self.address(variable);
                self.code.push(Instruction::Load { to, from });
            }
        }
    }

    /// The course's `storerv`.
    fn store(&mut self, from: Register, variable: VariableId) {
        let to = self.address(variable);
        self.code.push(Instruction::Store { from, to });
    }
}
