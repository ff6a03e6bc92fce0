//! Another compiler's quads, with their variables in the place of registers.

use std::io;

use super::timeline::{Ending, Machine, Place};
use crate::classroom::listing::{Effect, ListedPlace, Listing, ListingMachine};
use crate::classroom::page::protocol::{Register, Stack, Unit};
use crate::console::Console;
use crate::diagnostics::Diagnostics;
use crate::source::Source;

#[derive(Clone)]
pub struct QuadsMachine {
    machine: ListingMachine<'static>,
    listing: &'static Listing<'static>,
    source: &'static Source,
    /// What the latest quad has set.
    changed: Option<ListedPlace>,
}

impl QuadsMachine {
    pub fn new(listing: &'static Listing<'static>, source: &'static Source) -> Self {
        Self { machine: ListingMachine::new(listing), listing, source, changed: None }
    }
}

impl Machine for QuadsMachine {
    fn steps(&self) -> u64 {
        self.machine.steps
    }

    fn place(&self) -> Place {
        let line = self.listing.line_of(self.machine.next);
        Place { line, starts: Some(Unit::Line), ..Place::default() }
    }

    fn is_about_to_read(&self) -> bool {
        self.machine.is_about_to_read()
    }

    fn step(&mut self, console: &mut Console) -> io::Result<Option<Ending>> {
        self.changed = None;
        match self.machine.step(console)? {
            Err(error) => return Ok(Some(Ending::Failed(Box::new(error)))),
            Ok(Effect::Halt) => return Ok(Some(Ending::Exited(0))),
            Ok(Effect::Set(place, _)) => self.changed = Some(place),
            Ok(_) => {}
        }
        Ok(None)
    }

    fn registers(&self, _: u64) -> Vec<Register> {
        let mut variables = Vec::new();
        for (place, name, value) in self.machine.variables_in_scope() {
            let has_changed = self.changed == Some(place);
            variables.push(Register { name, value: value.to_string(), has_changed });
        }
        variables
    }

    fn stack(&self, _: u64) -> Option<Stack> {
        None
    }

    fn messages(&self, ending: Option<&Ending>, _: &str) -> (Diagnostics, &Source) {
        match ending {
            Some(Ending::Failed(error)) => ((**error).clone().into(), self.source),
            _ => (Diagnostics::default(), self.source),
        }
    }
}
