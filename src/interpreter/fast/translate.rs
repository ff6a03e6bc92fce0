//! Chooses the shortcuts for each quad, and fuses two quads into one shortcut where it can.

use super::{Base, FastCode, JumpEdge, MOST_SKIPPED, Near, Opcode, Shortcut};
use crate::arena::{Arena, Id, Table};
use crate::interpreter::decode::{Decoded, DecodedProgram};
use crate::interpreter::memory::Location;
use crate::quads::{Argument, Label, Operand, Quad, Quads};
use crate::scopes::Variable;
use crate::syntax::ast::{Operator, Relation};

// The scratch words, through which an operand passes if it is not in a window.
const LEFT_SCRATCH: u16 = 0;
const RIGHT_SCRATCH: u16 = 1;

type ArithmeticOpcode = fn(Near, Near, Near) -> Opcode;

/// An operator that is not here works all the same, only more slowly.
const OPERATORS: [(Operator, ArithmeticOpcode); 4] = [
    (Operator::Add, |left, right, to| Opcode::Add { left, right, to }),
    (Operator::Subtract, |left, right, to| Opcode::Subtract { left, right, to }),
    (Operator::Multiply, |left, right, to| Opcode::Multiply { left, right, to }),
    (Operator::Divide, |left, right, to| Opcode::Divide { left, right, to }),
];

pub fn translate<'a>(program: &'a DecodedProgram, quads: &Quads) -> FastCode<'a> {
    let mut chooser = Chooser {
        quads,
        decoded: &program.quads,
        is_target: quads.targets(),
        reads: count_reads(quads),
        shortcuts: Arena::default(),
        label: Label::new(0),
    };
    let mut starts = Table::filled(None, quads.list.len());
    while chooser.label.index() < quads.list.len() {
        starts[chooser.label] = Some(Id::new(chooser.shortcuts.len()));
        chooser.next_quads();
    }

    let call_sites = &program.call_sites;
    let mut code = FastCode { shortcuts: chooser.shortcuts, starts, call_sites };
    backpatch(&mut code);
    code
}

/// Until now, each edge has held the index of a quad in place of that of a shortcut.
fn backpatch(code: &mut FastCode) {
    for id in code.shortcuts.ids() {
        let mut opcode = code.shortcuts[id].opcode;
        if let Opcode::IfEqual { edge, .. }
        | Opcode::IfNotEqual { edge, .. }
        | Opcode::IfLess { edge, .. }
        | Opcode::IfAtLeast { edge, .. }
        | Opcode::Jump(edge)
        | Opcode::Call { edge, .. } = &mut opcode
        {
            edge.to = code.start_of(Label::new(edge.to.index()));
        }
        code.shortcuts[id].opcode = opcode;
    }
}

/// To pass a variable by reference counts as a read.
fn count_reads(quads: &Quads) -> Table<Variable, u32> {
    let mut reads = Table::filled(0, quads.table.variables.len());
    for quad in quads.list.values() {
        for variable in quad.values().filter_map(Operand::variable) {
            reads[variable] += 1;
        }
        if let Quad::Parameter(Argument::Reference(variable)) = *quad {
            reads[variable] += 1;
        }
    }
    reads
}

fn as_near(location: Location) -> Option<Near> {
    let (base, offset) = match location {
        Location::Global(address) => (Base::Globals, address),
        Location::Local(offset) => (Base::Frame, offset),
        Location::Linked { .. } => return None,
    };
    Some(Near { base, offset: offset.try_into().ok()? })
}

struct Chooser<'a> {
    quads: &'a Quads<'a>,
    decoded: &'a Table<Quad, Decoded>,
    is_target: Table<Quad, bool>,
    reads: Table<Variable, u32>,
    shortcuts: Arena<Shortcut>,
    /// The first quad that has no shortcut yet.
    label: Label,
}

impl Chooser<'_> {
    /// Adds the shortcuts of the next quad, or of the next two.
    fn next_quads(&mut self) {
        let opcode = match self.decoded[self.label] {
            Decoded::Arithmetic { operator, left, right, to } => {
                return self.arithmetic(operator, left, right, to);
            }
            Decoded::Branch { relation, left, right, target } => {
                return self.branch(relation, left, right, target);
            }
            Decoded::Assign { from, to } => match (as_near(from), as_near(to)) {
                (Some(from), Some(to)) => Opcode::Copy { from, to },
                _ => Opcode::Assign { from, to },
            },
            Decoded::AssignAddress { of, .. }
                if let Quad::Result(_) = self.quads.list[self.label]
                    && let Some(of) = as_near(of)
                    && let Decoded::Call { site, entry } = self.decoded[self.label.next()] =>
            {
                let edge = self.edge_to(entry, 0);
                return self.add(Opcode::Call { site, edge, result: Some(of) }, 2);
            }
            Decoded::AssignAddress { of, to } => Opcode::AssignAddress { of, to },
            Decoded::Jump(target) => Opcode::Jump(self.edge_to(target, 0)),
            Decoded::Call { site, entry } => {
                Opcode::Call { site, edge: self.edge_to(entry, 0), result: None }
            }
            Decoded::Return(result) => {
                Opcode::Return(result.map(|result| self.load(result, LEFT_SCRATCH)))
            }
            Decoded::Deepen(counter) => Opcode::Deepen(counter),
            Decoded::Halt | Decoded::Input(_) | Decoded::Output(_) | Decoded::Stop(_) => {
                Opcode::Leave
            }
        };
        self.add(opcode, 1);
    }

    fn arithmetic(&mut self, operator: Operator, left: Location, right: Location, to: Location) {
        let Some((_, opcode)) = OPERATORS.into_iter().find(|row| row.0 == operator) else {
            return self.add(Opcode::Leave, 1);
        };
        let left = self.load(left, LEFT_SCRATCH);
        let right = self.load(right, RIGHT_SCRATCH);
        let (to, quads) = match self.final_destination() {
            Some(destination) => (destination, 2),
            None => (to, 1),
        };
        if let Some(to) = as_near(to) {
            self.add(opcode(left, right, to), quads);
        } else {
            self.add(opcode(left, right, Near { base: Base::Globals, offset: LEFT_SCRATCH }), 0);
            self.add(Opcode::Assign { from: Location::Global(LEFT_SCRATCH.into()), to }, quads);
        }
    }

    /// Where the next quad copies this one's result, as in `+ a b T` and then `:= T _ x`, if
    /// nothing else reads that result.
    fn final_destination(&self) -> Option<Location> {
        let result = self.quads.list[self.label].written()?;
        let next = self.label.next();
        let (Quad::Assign { value, .. } | Quad::Parameter(Argument::Value(value))) =
            self.quads.list[next]
        else {
            return None;
        };
        // The caller may read a parameter.
        let is_parameter = self.quads.table.variables[result].is_parameter();
        let is_only_reader = value == result.into() && self.reads[result] == 1 && !is_parameter;
        match self.decoded[next] {
            Decoded::Assign { to, .. } if is_only_reader && !self.is_target[next] => Some(to),
            _ => None,
        }
    }

    fn branch(&mut self, mut relation: Relation, left: Location, right: Location, target: Label) {
        let left = self.load(left, LEFT_SCRATCH);
        let right = self.load(right, RIGHT_SCRATCH);
        let mut edge = self.edge_to(target, 0);

        // A branch over a `jump` is the opposite branch to where that jump goes.
        let next = self.label.next();
        let mut is_fused = false;
        if let Decoded::Jump(otherwise) = self.decoded[next]
            && target == next.next()
            && !self.is_target[next]
        {
            relation = relation.negated();
            edge = self.edge_to(otherwise, 1);
            is_fused = true;
        }

        let opcode = match relation {
            Relation::Equal => Opcode::IfEqual { left, right, edge },
            Relation::NotEqual => Opcode::IfNotEqual { left, right, edge },
            Relation::Less => Opcode::IfLess { left, right, edge },
            Relation::AtLeast => Opcode::IfAtLeast { left, right, edge },
            Relation::Greater => Opcode::IfLess { left: right, right: left, edge },
            Relation::AtMost => Opcode::IfAtLeast { left: right, right: left, edge },
        };
        self.add(opcode, 1);
        if is_fused {
            self.label = self.label.next();
        }
    }

    /// `skipped` jumps have been passed already.
    fn edge_to(&self, mut target: Label, mut skipped: u32) -> JumpEdge {
        while let Decoded::Jump(onward) = self.decoded[target]
            && skipped < MOST_SKIPPED
        {
            target = onward;
            skipped += 1;
        }
        JumpEdge { to: Id::new(target.index()), skipped }
    }

    fn load(&mut self, from: Location, scratch: u16) -> Near {
        if let Some(near) = as_near(from) {
            return near;
        }
        self.add(Opcode::Assign { from, to: Location::Global(scratch.into()) }, 0);
        Near { base: Base::Globals, offset: scratch }
    }

    /// Adds a shortcut that finishes the next `quads` quads.
    fn add(&mut self, opcode: Opcode, quads: u32) {
        self.shortcuts.push(Shortcut { opcode, label: self.label, quads });
        self.label = Label::new(self.label.index() + quads as usize);
    }
}
