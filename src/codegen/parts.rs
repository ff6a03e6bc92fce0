//! Writes textbook code a part at a time, so that a large program takes little memory.

use std::io::{self, Write};

use super::assembly::{Assembly, AssemblyOutput};
use super::code::RoutineCode;
use super::distances::Distances;
use super::instruction::Instruction;
use super::machine::Machine;
use super::riscv::RISCV;
use super::runtime;
use super::textbook::{MOST_WORDS_PER_QUAD, Translator};
use crate::arena::Table;
use crate::quads::{Body, Quad, Quads};
use crate::scopes::MAIN;

/// The fewest quads in a part that is not the last.
pub const QUADS_PER_PART: usize = 4096;

// The first part chooses the form of all jumps, so a program with more parts must get the long form.
const _: () = assert!(QUADS_PER_PART * MOST_WORDS_PER_QUAD >= RISCV.jump_reach);

/// A longer routine is translated twice rather than kept: once to measure it, and once to write it.
const LONGEST_KEPT: usize = 1024;

pub struct PartWriter {
    machine: &'static Machine,
    /// `None` before the first part.
    output: Option<AssemblyOutput>,
}

impl PartWriter {
    pub fn new(machine: &'static Machine) -> Self {
        Self { machine, output: None }
    }

    /// The size of the machine code so far.
    pub fn words(&self) -> usize {
        self.output.as_ref().map_or(0, |output| output.words)
    }

    /// `part` has whole routines. The last part is the one with the main program.
    pub fn write(&mut self, part: &Quads, out: &mut dyn Write) -> io::Result<()> {
        let machine = self.machine;
        let is_first = self.output.is_none();
        let most_words = part.list.len() * MOST_WORDS_PER_QUAD;
        let output = self.output.get_or_insert_with(|| AssemblyOutput::new(machine, most_words));
        let mut assembly = Assembly::new(part, machine, output, out);
        if is_first {
            assembly.start(false);
        }

        let is_target = part.targets();
        let mut code = RoutineCode::new(machine);
        for body in &part.bodies {
            if body.range.len() <= LONGEST_KEPT {
                let mut translator = Translator::new(part, &is_target, body.routine, &mut code);
                for label in body.labels() {
                    translator.translate(label);
                }
                assembly.routine(body.routine, &mut code)?;
            } else {
                let mut distances = Distances::default();
                translate_in_pieces(part, &is_target, body, &mut code, |piece| {
                    distances.measure(machine, piece);
                    Ok(())
                })?;
                assembly.begin_routine(body.routine, distances);
                translate_in_pieces(part, &is_target, body, &mut code, |piece| {
                    assembly.instructions(piece)
                })?;
            }
        }
        if part.bodies.last().is_some_and(|body| body.routine == MAIN) {
            assembly.finish()?;
        }
        Ok(())
    }
}

/// Hands the instructions of each quad to `consume`, and then those for run-time errors.
fn translate_in_pieces(
    quads: &Quads,
    is_target: &Table<Quad, bool>,
    body: &Body,
    code: &mut RoutineCode,
    mut consume: impl FnMut(&[Instruction]) -> io::Result<()>,
) -> io::Result<()> {
    let mut translator = Translator::new(quads, is_target, body.routine, code);
    for label in body.labels() {
        translator.translate(label);
        consume(&translator.code.instructions)?;
        translator.code.instructions.clear();
    }
    runtime::add_error_exits(code, quads);
    consume(&code.instructions)?;
    code.clear();
    Ok(())
}
