//! Where in the code each register is live, as stretches of positions.
//!
//! An instruction reads at an even position and writes at the odd one after it, so a result may
//! take the register of an operand that is not needed again.

use std::collections::BTreeMap;
use std::ops::Range;

use super::convention::Convention;
use super::procedure::Procedure;
use crate::codegen::instruction::Register;
use crate::flow::liveness::Event;

/// Disjoint stretches: the end of each, by its start.
#[derive(Clone, Default)]
pub struct Stretches(BTreeMap<u32, u32>);

#[derive(Clone, Default)]
pub struct Life {
    pub stretches: Stretches,
    /// What it would cost to keep it in memory.
    pub weight: u64,
    /// Its stretches are not known, so it must be kept in memory.
    pub is_untracked: bool,
}

impl Stretches {
    fn count(&self) -> usize {
        self.0.len()
    }

    pub fn length(&self) -> u64 {
        self.0.iter().map(|(start, end)| u64::from(end - start)).sum()
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let (few, many) = if self.count() <= other.count() { (self, other) } else { (other, self) };
        few.0.iter().any(|(&start, &end)| many.reaches_into(start..end))
    }

    fn reaches_into(&self, stretch: Range<u32>) -> bool {
        let last_to_start = self.0.range(..stretch.end).next_back();
        last_to_start.is_some_and(|(_, &end)| end > stretch.start)
    }

    pub fn add(&mut self, other: &Self) {
        self.0.extend(&other.0);
    }
}

impl Life {
    /// The weight for each position that it takes up, scaled to keep the fraction.
    pub fn density(&self) -> u64 {
        (self.weight << 16) / self.stretches.length().max(1)
    }
}

/// One register's stretches, as a walk from the last instruction to the first finds them.
#[derive(Clone, Default)]
struct Found {
    /// The earliest comes last.
    stretches: Vec<Range<u32>>,
    weight: u64,
}

impl Found {
    /// The register is live from the top of the block, until a write shows otherwise.
    fn note_read(&mut self, top: u32, until: u32) {
        match self.stretches.last_mut() {
            Some(earliest) if earliest.start <= until => earliest.start = top,
            _ => self.stretches.push(top..until),
        }
    }

    fn note_write(&mut self, at: u32) {
        match self.stretches.last_mut() {
            Some(earliest) if earliest.start <= at => earliest.start = at,
            _ => self.stretches.push(at..at + 1),
        }
    }
}

/// The life of every register, by its number.
pub fn lives(procedure: &Procedure, convention: &Convention) -> Vec<Life> {
    let liveness = procedure.liveness(convention);
    let mut found = vec![Found::default(); procedure.register_count()];
    // A block's exit takes up positions, as an instruction does.
    let mut end = 2 * (procedure.instructions().count() + procedure.blocks.len()) as u32;
    let mut events = Vec::new();
    for (id, block) in procedure.blocks.iter().rev() {
        let top = end - 2 * (block.code.len() as u32 + 1);
        for register in liveness.live_out(id) {
            found[register.index()].note_read(top, end);
        }
        for index in (0..=block.code.len()).rev() {
            let mut report = |event: Event, register: Register| events.push((event, register));
            if let Some(&instruction) = block.code.get(index) {
                convention.events(instruction, &mut report);
            } else {
                for register in block.exit.reads() {
                    report(Event::Read, register);
                }
            }
            let written_at = top + 2 * index as u32 + 1;
            for (event, register) in events.drain(..).rev() {
                let found = &mut found[register.index()];
                found.weight += block.weight;
                match event {
                    Event::Read => found.note_read(top, written_at),
                    Event::Write => found.note_write(written_at),
                }
            }
        }
        end = top;
    }

    let mut lives = Vec::new();
    for (Found { stretches, weight }, number) in found.into_iter().zip(0..) {
        let ends = stretches.into_iter().rev().map(|stretch| (stretch.start, stretch.end));
        let is_untracked = liveness.is_untracked(Register(number));
        lives.push(Life { stretches: Stretches(ends.collect()), weight, is_untracked });
    }
    lives
}
