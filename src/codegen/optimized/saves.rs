//! Saves values round the calls that may change every register.
//!
//! A value is stored before a call only if its slot may be out of date, and loaded after it only if
//! it is read before the next such call. So a path that makes no call saves nothing.

use rustc_hash::FxHashMap;

use super::procedure::{Convention, Procedure, is_virtual};
use crate::arena::Table;
use crate::codegen::instruction::{Instruction, Register};
use crate::flow::liveness::Event;
use crate::flow::{self, BlockId, ENTRY};

/// One bit for each value that is saved. Any more are left to the allocator, which spills them.
type Set = u128;

struct Saved {
    store: Option<Instruction>,
    load: Instruction,
}

struct Saves<'a> {
    convention: &'a Convention<'a>,
    bits: FxHashMap<Register, usize>,
    /// For each saving call, by block and place, the values that outlive it.
    crossing: FxHashMap<(BlockId, usize), Set>,
}

pub fn run(procedure: &mut Procedure, convention: &Convention) {
    let mut saves =
        Saves { convention, bits: FxHashMap::default(), crossing: FxHashMap::default() };
    if !procedure.instructions().any(|&instruction| saves.is_saving_call(instruction)) {
        return;
    }
    let registers = saves.find_crossing(procedure);
    let saved: Vec<Saved> =
        registers.into_iter().map(|register| saved(procedure, register)).collect();
    let up_to_date = saves.up_to_date_on_entry(procedure);

    for id in procedure.blocks.ids() {
        let old = std::mem::take(&mut procedure.blocks[id].code);
        // A store goes as early in its block as it can, which frees the register for an argument.
        let (mut stored_after, mut pending) = (vec![0; old.len()], 0);
        for (index, &instruction) in old.iter().enumerate().rev() {
            let written = saves.written(instruction);
            stored_after[index] = written & pending;
            pending = pending & !written | saves.crossing(id, index);
        }
        let stores = |set: Set| members(set).filter_map(|bit| saved[bit].store);
        let (code, mut to_load) = (&mut procedure.blocks[id].code, 0);
        code.extend(stores(pending & !up_to_date[id]));
        for (index, &instruction) in old.iter().enumerate() {
            let crossing = saves.crossing(id, index);
            code.push(instruction);
            code.extend(stores(stored_after[index]));
            to_load |= crossing;
            // The result leaves its register first, which may be wanted for a load.
            if crossing == 0
                || !matches!(old.get(index + 1), Some(&Instruction::Move { from, .. }) if from == convention.result())
            {
                code.extend(members(std::mem::take(&mut to_load)).map(|bit| saved[bit].load));
            }
        }
    }
    procedure.remove_dead_code(convention);
}

/// A constant needs no slot: it is simply loaded again.
fn saved(procedure: &mut Procedure, register: Register) -> Saved {
    if let Some(value) = procedure.constant_in(register) {
        return Saved { store: None, load: Instruction::Constant { to: register, value } };
    }
    let slot = procedure.new_slot();
    Saved {
        store: Some(Instruction::Store { from: register, to: slot }),
        load: Instruction::Load { to: register, from: slot },
    }
}

fn members(set: Set) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

impl Saves<'_> {
    fn is_saving_call(&self, instruction: Instruction) -> bool {
        matches!(instruction, Instruction::Call(callee) if self.convention.needs_saves(callee))
    }

    fn crossing(&self, block: BlockId, index: usize) -> Set {
        self.crossing.get(&(block, index)).copied().unwrap_or(0)
    }

    fn written(&self, mut instruction: Instruction) -> Set {
        let result = super::procedure::operands(&mut instruction).0;
        result.and_then(|result| self.bits.get(result)).map_or(0, |bit| 1 << bit)
    }

    /// Returns the registers that got a bit, in order.
    fn find_crossing(&mut self, procedure: &Procedure) -> Vec<Register> {
        let (liveness, mut registers) = (procedure.liveness(self.convention), Vec::new());
        for (id, block) in procedure.blocks.iter() {
            if !block.code.iter().any(|&instruction| self.is_saving_call(instruction)) {
                continue;
            }
            let mut live: std::collections::BTreeSet<Register> = liveness
                .live_out(id)
                .chain(block.exit.reads())
                .filter(|&r| is_virtual(r))
                .collect();
            for (index, &instruction) in block.code.iter().enumerate().rev() {
                if self.is_saving_call(instruction) {
                    let mut crossing = 0;
                    for &register in live.iter().take(Set::BITS as usize) {
                        if registers.len() < Set::BITS as usize
                            && !self.bits.contains_key(&register)
                            && !liveness.is_untracked(register)
                        {
                            self.bits.insert(register, registers.len());
                            registers.push(register);
                        }
                        crossing |= self.bits.get(&register).map_or(0, |bit| 1 << bit);
                    }
                    self.crossing.insert((id, index), crossing);
                }
                let mut reads = Vec::new();
                self.convention.events(instruction, &mut |event, register| match event {
                    Event::Read => reads.push(register),
                    Event::Write => _ = live.remove(&register),
                });
                live.extend(reads.into_iter().filter(|&register| is_virtual(register)));
            }
        }
        registers
    }

    /// For each block, the values whose slots are up to date on every path into it.
    fn up_to_date_on_entry(&self, procedure: &Procedure) -> Table<flow::Block, Set> {
        let mut on_entry = Table::filled(Set::MAX, procedure.blocks.len());
        on_entry[ENTRY] = 0;
        let effect = |id: BlockId, set: Set| {
            let code = procedure.blocks[id].code.iter().enumerate();
            code.fold(set, |set, (index, &instruction)| {
                (set | self.crossing(id, index)) & !self.written(instruction)
            })
        };
        let effects: Table<flow::Block, (Set, Set)> =
            procedure.blocks.ids().map(|id| (effect(id, 0), effect(id, Set::MAX))).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, &(stored, kept)) in effects.iter() {
                let on_exit = stored | on_entry[id] & kept;
                for next in procedure.graph.successors(id) {
                    changed |= on_entry[next] & !on_exit != 0;
                    on_entry[next] &= on_exit;
                }
            }
        }
        on_entry
    }
}
