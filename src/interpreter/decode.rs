//! Works out, once for each quad, where its operands are.

use rustc_hash::FxHashMap;

use super::memory::{CallSite, Location, SCRATCH_WORDS};
use crate::arena::{Arena, Id, Table};
use crate::quads::{Argument, Arithmetic, Label, Operand, Quad, Quads, StopId, Test};
use crate::scopes::{MAIN, Routine, RoutineId, frame};
use crate::syntax::ast::{Operator, Relation};

pub struct DecodedProgram {
    pub quads: Table<Quad, Decoded>,
    pub call_sites: Arena<CallSite>,
    pub constants: Vec<i32>,
    /// The main frame, and the arguments that it may put beyond it.
    pub room_for_main: usize,
    pub main_frame: usize,
    pub start: Label,
}

/// What a quad does.
#[derive(Clone, Copy)]
pub enum Decoded {
    Halt,
    Assign { from: Location, to: Location },
    AssignAddress { of: Location, to: Location },
    Arithmetic { operator: Operator, left: Location, right: Location, to: Location },
    Branch { relation: Relation, left: Location, right: Location, target: Label },
    Jump(Label),
    Call { site: Id<CallSite>, entry: Label },
    Return(Option<Location>),
    Input(Location),
    Output(Location),
    Stop(StopId),
    Deepen(Location),
}

pub fn decode(quads: &Quads) -> DecodedProgram {
    let constants = constants_of(quads);
    let mut decoder = Decoder {
        quads,
        entries: Table::filled(Label::new(0), quads.table.routines.len()),
        addresses: constants.iter().copied().zip(SCRATCH_WORDS as u32..).collect(),
        main_frame: (SCRATCH_WORDS + constants.len()) as u32,
        most_parameters: 0,
        call_sites: Arena::default(),
        routine: MAIN,
        arguments: 0,
    };
    for body in &quads.bodies {
        decoder.entries[body.routine] = Label::new(body.range.start);
        let parameters = quads.table.routines[body.routine].parameters.len() as u32;
        decoder.most_parameters = decoder.most_parameters.max(parameters);
    }
    DecodedProgram {
        quads: quads.list.ids().map(|label| decoder.quad(label)).collect(),
        constants,
        room_for_main: decoder.room_for(MAIN),
        main_frame: decoder.main_frame as usize,
        start: decoder.entries[MAIN],
        call_sites: decoder.call_sites,
    }
}

fn constants_of(quads: &Quads) -> Vec<i32> {
    // A function that reaches its end returns 0.
    let mut constants = vec![0];
    for quad in quads.list.values() {
        constants.extend(quad.values().filter_map(Operand::constant));
    }
    constants.sort_unstable();
    constants.dedup();
    constants
}

/// The offset of a slot, in words.
fn words(slot: u32) -> u32 {
    frame::offset(slot) / frame::WORD
}

struct Decoder<'a> {
    quads: &'a Quads<'a>,
    entries: Table<Routine, Label>,
    /// Where each constant is.
    addresses: FxHashMap<i32, u32>,
    main_frame: u32,
    most_parameters: u32,
    call_sites: Arena<CallSite>,
    routine: RoutineId,
    /// How many arguments the next call has so far.
    arguments: u32,
}

impl Decoder<'_> {
    fn quad(&mut self, label: Label) -> Decoded {
        match self.quads.list[label] {
            Quad::BeginBlock(routine) => {
                self.routine = routine;
                Decoded::Jump(label.next())
            }
            Quad::EndBlock(routine) if self.quads.table.routines[routine].is_function() => {
                Decoded::Return(Some(self.locate(0)))
            }
            Quad::EndBlock(_) => Decoded::Return(None),
            Quad::Halt => Decoded::Halt,
            Quad::Assign { value, to } => {
                Decoded::Assign { from: self.locate(value), to: self.locate(to) }
            }
            Quad::Arithmetic(Arithmetic { operator, left, right, to, .. }) => Decoded::Arithmetic {
                operator,
                left: self.locate(left),
                right: self.locate(right),
                to: self.locate(to),
            },
            Quad::Branch { test: Test { relation, left, right }, target } => Decoded::Branch {
                relation,
                left: self.locate(left),
                right: self.locate(right),
                target,
            },
            Quad::Jump(target) => Decoded::Jump(target),
            Quad::Parameter(argument) => self.parameter(argument),
            Quad::Result(variable) => Decoded::AssignAddress {
                of: self.locate(variable),
                to: self.in_next_frame(frame::RESULT_ADDRESS / frame::WORD),
            },
            Quad::Call(callee) => self.call(label, callee),
            Quad::Return(value) => Decoded::Return(Some(self.locate(value))),
            Quad::Input(variable) => Decoded::Input(self.locate(variable)),
            Quad::Output(value) => Decoded::Output(self.locate(value)),
            Quad::Stop(stop) => Decoded::Stop(stop),
            Quad::Deepen(variable) => Decoded::Deepen(self.locate(variable)),
        }
    }

    fn parameter(&mut self, argument: Argument) -> Decoded {
        let to = self.in_next_frame(words(self.arguments));
        self.arguments += 1;
        match argument {
            Argument::Value(value) => Decoded::Assign { from: self.locate(value), to },
            Argument::Copy(variable) => Decoded::Assign { from: self.locate(variable), to },
            Argument::Reference(variable) => {
                Decoded::AssignAddress { of: self.locate(variable), to }
            }
        }
    }

    fn call(&mut self, label: Label, callee: RoutineId) -> Decoded {
        let table = &self.quads.table;
        let mut copies_out = Vec::new();
        for (argument, slot) in self.quads.arguments_of(label).zip(0..) {
            if let Argument::Copy(variable) = argument {
                copies_out.push((self.in_next_frame(words(slot)), self.locate(variable)));
            }
        }
        let parent = table.routines[callee].parent.unwrap_or(MAIN);
        let locals = table.routines[callee].local_slots();
        let site = self.call_sites.push(CallSite {
            label,
            links: table.distance(self.routine, parent) as u16,
            caller_length: self.frame_length(self.routine) as usize,
            room_needed: self.room_for(callee),
            locals: words(locals.start) as usize..words(locals.end) as usize,
            copies_out,
        });
        self.arguments = 0;
        Decoded::Call { site, entry: self.entries[callee] }
    }

    fn frame_length(&self, routine: RoutineId) -> u32 {
        words(self.quads.table.routines[routine].slots)
    }

    fn room_for(&self, routine: RoutineId) -> usize {
        (self.frame_length(routine) + words(self.most_parameters)) as usize
    }

    fn in_next_frame(&self, offset: u32) -> Location {
        Location::Local(self.frame_length(self.routine) + offset)
    }

    fn locate(&self, operand: impl Into<Operand>) -> Location {
        let variable = match operand.into() {
            Operand::Constant(value) => return Location::Global(self.addresses[&value]),
            Operand::Variable(variable) => self.quads.table.variables[variable],
        };
        let offset = words(variable.slot);
        let is_reference = variable.is_reference();
        if variable.owner == MAIN {
            Location::Global(self.main_frame + offset)
        } else if variable.owner == self.routine && !is_reference {
            Location::Local(offset)
        } else {
            let links = self.quads.table.distance(self.routine, variable.owner) as u16;
            Location::Linked { links, is_reference, offset }
        }
    }
}
