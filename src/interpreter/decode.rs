//! Works out, once for each quad, where its operands are.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::RESULT_ADDRESS;
use crate::arena::Table;
use crate::quads::{Argument, Arithmetic, Label, Operand, Quad, Quads, Test};
use crate::scopes::{MAIN, Routine, RoutineId, frame};
use crate::syntax::ast::{Operator, Relation};

pub struct Decoded {
    /// One for each quad.
    pub steps: Vec<Step>,
    pub calls: Vec<Call>,
    pub constants: Vec<i32>,
    pub main_length: usize,
    /// The most words that a call's arguments take beyond the caller's frame.
    pub headroom: usize,
}

/// Offsets and lengths are in words.
#[derive(Clone, Copy)]
pub enum Place {
    /// From the current frame, or else from the start of memory.
    Direct {
        is_local: bool,
        offset: u32,
    },
    Linked {
        links: u16,
        is_reference: bool,
        offset: u32,
    },
}

pub enum Step {
    Nothing,
    Halt,
    Move { from: Place, to: Place },
    MoveAddress { of: Place, to: Place },
    Arithmetic { operator: Operator, left: Place, right: Place, to: Place },
    Branch { relation: Relation, left: Place, right: Place, target: u32 },
    Jump(u32),
    Call(u32),
    Return(Option<Place>),
    Input(Place),
    Output(Place),
    Stop(&'static str),
    Deepen(Place),
}

pub struct Call {
    pub entry: usize,
    /// From the caller's frame to that of the callee's parent.
    pub links: u16,
    pub caller_length: usize,
    pub callee_length: usize,
    pub locals: Range<usize>,
    /// For the `copy` parameters, to do on return.
    pub copies_out: Vec<(Place, Place)>,
}

impl Decoded {
    pub fn call_before(&self, return_address: usize) -> &Call {
        match self.steps[return_address - 1] {
            Step::Call(call) => &self.calls[call as usize],
            _ => unreachable!("a return address follows a call"),
        }
    }
}

pub fn decode(quads: &Quads) -> Decoded {
    let routines = &quads.table.routines;
    let mut entries = Table::filled(0, routines.len());
    quads.bodies.iter().for_each(|body| entries[body.routine] = body.range.start);

    let mut constants = vec![0];
    constants
        .extend(quads.list.values().iter().flat_map(Quad::values).filter_map(Operand::constant));
    constants.sort_unstable();
    constants.dedup();
    let addresses = constants.iter().copied().zip(0..).collect();

    let mut decoder =
        Decoder { quads, entries, addresses, calls: Vec::new(), routine: MAIN, arguments: 0 };
    let steps = quads.list.ids().map(|label| decoder.step(label)).collect();
    let most_parameters = routines.values().iter().map(|routine| routine.parameters.len()).max();
    let headroom = words(most_parameters.unwrap_or(0) as u32) as usize;
    Decoded {
        steps,
        calls: decoder.calls,
        constants,
        main_length: words(routines[MAIN].slots) as usize,
        headroom,
    }
}

/// The offset of a slot.
fn words(slot: u32) -> u32 {
    frame::offset(slot) / frame::WORD
}

struct Decoder<'a> {
    quads: &'a Quads<'a>,
    entries: Table<Routine, usize>,
    /// Where each constant is. The main frame follows them.
    addresses: FxHashMap<i32, u32>,
    calls: Vec<Call>,
    routine: RoutineId,
    /// How many arguments the next call has so far.
    arguments: u32,
}

impl Decoder<'_> {
    fn step(&mut self, label: Label) -> Step {
        match self.quads.list[label] {
            Quad::BeginBlock(routine) => {
                self.routine = routine;
                Step::Nothing
            }
            Quad::EndBlock(routine) => Step::Return(
                self.quads.table.routines[routine]
                    .is_function()
                    .then(|| self.place(Operand::Constant(0))),
            ),
            Quad::Halt => Step::Halt,
            Quad::Assign { value, to } => {
                Step::Move { from: self.place(value), to: self.place(to) }
            }
            Quad::Arithmetic(Arithmetic { operator, left, right, to, .. }) => Step::Arithmetic {
                operator,
                left: self.place(left),
                right: self.place(right),
                to: self.place(to),
            },
            Quad::Branch { test: Test { relation, left, right }, target } => Step::Branch {
                relation,
                left: self.place(left),
                right: self.place(right),
                target: target.index() as u32,
            },
            Quad::Jump(target) => Step::Jump(target.index() as u32),
            Quad::Parameter(argument) => {
                let to = self.in_next_frame(words(self.arguments));
                self.arguments += 1;
                match argument {
                    Argument::Value(value) => Step::Move { from: self.place(value), to },
                    Argument::Copy(variable) => Step::Move { from: self.place(variable), to },
                    Argument::Reference(variable) => {
                        Step::MoveAddress { of: self.place(variable), to }
                    }
                }
            }
            Quad::Result(variable) => Step::MoveAddress {
                of: self.place(variable),
                to: self.in_next_frame(RESULT_ADDRESS as u32),
            },
            Quad::Call(callee) => self.call(label, callee),
            Quad::Return(value) => Step::Return(Some(self.place(value))),
            Quad::Input(variable) => Step::Input(self.place(variable)),
            Quad::Output(value) => Step::Output(self.place(value)),
            Quad::Stop(stop) => Step::Stop(self.quads.stops[stop].message),
            Quad::Deepen(variable) => Step::Deepen(self.place(variable)),
        }
    }

    fn call(&mut self, label: Label, callee: RoutineId) -> Step {
        let table = &self.quads.table;
        let (routine, locals) = (&table.routines[callee], table.routines[callee].local_slots());
        let copies_out =
            self.quads.arguments_of(label).zip(0..).filter_map(|(argument, slot)| match argument {
                Argument::Copy(variable) => {
                    Some((self.in_next_frame(words(slot)), self.place(variable)))
                }
                _ => None,
            });
        self.calls.push(Call {
            entry: self.entries[callee],
            links: table.distance(self.routine, routine.parent.unwrap_or(MAIN)) as u16,
            caller_length: words(table.routines[self.routine].slots) as usize,
            callee_length: words(routine.slots) as usize,
            locals: words(locals.start) as usize..words(locals.end) as usize,
            copies_out: copies_out.collect(),
        });
        self.arguments = 0;
        Step::Call(self.calls.len() as u32 - 1)
    }

    fn in_next_frame(&self, offset: u32) -> Place {
        Place::Direct {
            is_local: true,
            offset: words(self.quads.table.routines[self.routine].slots) + offset,
        }
    }

    fn place(&self, operand: impl Into<Operand>) -> Place {
        let variable = match operand.into() {
            Operand::Constant(value) => {
                return Place::Direct { is_local: false, offset: self.addresses[&value] };
            }
            Operand::Variable(variable) => self.quads.table.variables[variable],
        };
        let (offset, is_reference) = (words(variable.slot), variable.is_reference());
        match self.quads.table.distance(self.routine, variable.owner) {
            _ if variable.owner == MAIN => {
                Place::Direct { is_local: false, offset: self.addresses.len() as u32 + offset }
            }
            0 if !is_reference => Place::Direct { is_local: true, offset },
            links => Place::Linked { links: links as u16, is_reference, offset },
        }
    }
}
