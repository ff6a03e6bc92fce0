//! Where in the code each register is live, as stretches of positions.
//!
//! An instruction reads at an even position and writes at the odd one after it, so a result may
//! take the register of an operand that is not needed again.

use std::collections::BTreeMap;

use super::procedure::{Convention, FIRST_VIRTUAL, Procedure};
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
        few.0.iter().any(|(&start, &end)| {
            many.0.range(..end).next_back().is_some_and(|(_, &until)| until > start)
        })
    }

    pub fn add(&mut self, other: &Self) {
        self.0.extend(&other.0);
    }
}

/// The life of every register, by its number.
pub fn lives(procedure: &Procedure, convention: &Convention) -> Vec<Life> {
    let liveness = procedure.liveness(convention);
    let count = FIRST_VIRTUAL as usize + procedure.constants.len();
    // Stretches are found from the last to the first. One that is open reaches the top of its block.
    let mut stretches: Vec<Vec<(u32, u32)>> = vec![Vec::new(); count];
    let mut weights = vec![0; count];
    let mut end = 2 * (procedure.instructions().count() + procedure.blocks.len()) as u32;
    let mut events = Vec::new();

    for (id, block) in procedure.blocks.iter().rev() {
        let top = end - 2 * (block.code.len() as u32 + 1);
        let open = |list: &mut Vec<(u32, u32)>, until: u32| match list.last_mut() {
            Some(last) if last.0 <= until => last.0 = top,
            _ => list.push((top, until)),
        };
        liveness.live_out(id).for_each(|register| open(&mut stretches[register.index()], end));
        for index in (0..=block.code.len()).rev() {
            match block.code.get(index) {
                Some(&instruction) => convention
                    .events(instruction, &mut |event, register| events.push((event, register))),
                None => events.extend(block.exit.reads().map(|register| (Event::Read, register))),
            }
            let written_at = top + 2 * index as u32 + 1;
            for (event, register) in events.drain(..).rev() {
                let list = &mut stretches[register.index()];
                weights[register.index()] += block.weight;
                match (event, list.last_mut()) {
                    (Event::Read, _) => open(list, written_at),
                    (Event::Write, Some(last)) if last.0 <= written_at => last.0 = written_at,
                    (Event::Write, _) => list.push((written_at, written_at + 1)),
                }
            }
        }
        end = top;
    }
    let life = |(number, (list, weight)): (u32, (Vec<(u32, u32)>, u64))| Life {
        stretches: Stretches(list.into_iter().rev().collect()),
        weight,
        is_untracked: liveness.is_untracked(Register(number)),
    };
    (0..).zip(stretches.into_iter().zip(weights)).map(life).collect()
}
