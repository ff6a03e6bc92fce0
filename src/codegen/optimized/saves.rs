//! Saves values round the calls that may change every register.
//!
//! A value is stored before a call only if its slot may be out of date, and loaded after it only if
//! it is read before the next such call. So a path that makes no call saves nothing.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::convention::Convention;
use super::intervals;
use super::procedure::{Procedure, is_virtual, result_of};
use super::slots::Slots;
use crate::arena::Table;
use crate::codegen::instruction::{Instruction, Register};
use crate::flow::bit_sets::set_bits;
use crate::flow::liveness::Event;
use crate::flow::{self, BasicBlockId, ENTRY};

/// One bit for each value that is saved. Any more are left to the allocator, which spills them.
type Set = u128;
const MOST_SAVED: usize = Set::BITS as usize;

struct Saved {
    store: Option<Instruction>,
    load: Instruction,
}

struct Saves<'a> {
    convention: &'a Convention<'a>,
    bits: FxHashMap<Register, usize>,
    /// For each saving call, by block and place, the values that outlive it.
    crossing: FxHashMap<(BasicBlockId, usize), Set>,
}

pub fn run(procedure: &mut Procedure, convention: &Convention) {
    let mut saves =
        Saves { convention, bits: FxHashMap::default(), crossing: FxHashMap::default() };
    if !procedure.instructions().any(|&instruction| saves.is_saving_call(instruction)) {
        return;
    }
    let registers = saves.find_crossing(procedure);
    let saved = ways_to_save(procedure, convention, &registers);
    let up_to_date = saves.up_to_date_on_entry(procedure);

    for id in procedure.blocks.ids() {
        let code = &mut procedure.blocks[id].code;
        *code = saves.with_saves(id, code, up_to_date[id], &saved);
    }
    procedure.remove_dead_code(convention);
}

fn ways_to_save(
    procedure: &mut Procedure,
    convention: &Convention,
    registers: &[Register],
) -> Vec<Saved> {
    let lives = intervals::lives(procedure, convention);
    let mut slots = Slots::default();
    let mut ways = Vec::new();
    for &register in registers {
        // A constant needs no slot: it is simply loaded again.
        if let Some(value) = procedure.constant_in(register) {
            ways.push(Saved { store: None, load: Instruction::Constant { to: register, value } });
        } else {
            let slot = slots.take(procedure, &lives[register.index()]);
            let store = Some(Instruction::Store { from: register, to: slot });
            ways.push(Saved { store, load: Instruction::Load { to: register, from: slot } });
        }
    }
    ways
}

impl Saves<'_> {
    /// A block's code, with the stores and loads added.
    fn with_saves(
        &self,
        id: BasicBlockId,
        old: &[Instruction],
        up_to_date: Set,
        saved: &[Saved],
    ) -> Vec<Instruction> {
        // A store goes as early in its block as it can, which frees the register for an argument.
        let mut stored_after = vec![0; old.len()];
        let mut to_store = 0;
        for (index, &instruction) in old.iter().enumerate().rev() {
            let written = self.written(instruction);
            stored_after[index] = written & to_store;
            to_store &= !written;
            to_store |= self.crossing(id, index);
        }

        let stores = |set: Set| set_bits(set).filter_map(|bit| saved[bit].store);
        let mut code: Vec<Instruction> = stores(to_store & !up_to_date).collect();
        let mut to_load = 0;
        for (index, &instruction) in old.iter().enumerate() {
            code.push(instruction);
            code.extend(stores(stored_after[index]));
            let crossing = self.crossing(id, index);
            to_load |= crossing;
            // The result leaves its register first, which may be wanted for a load.
            let is_result_next = match old.get(index + 1) {
                Some(&Instruction::Move { from, .. }) => from == self.convention.result(),
                _ => false,
            };
            if crossing == 0 || !is_result_next {
                code.extend(set_bits(to_load).map(|bit| saved[bit].load));
                to_load = 0;
            }
        }
        code
    }

    fn is_saving_call(&self, instruction: Instruction) -> bool {
        matches!(instruction, Instruction::Call(callee) if self.convention.needs_saves(callee))
    }

    fn crossing(&self, block: BasicBlockId, index: usize) -> Set {
        self.crossing.get(&(block, index)).copied().unwrap_or(0)
    }

    fn written(&self, instruction: Instruction) -> Set {
        result_of(instruction).map_or(0, |result| self.set_of(result))
    }

    /// The set that has only this register. It is empty if the register has no bit.
    fn set_of(&self, register: Register) -> Set {
        self.bits.get(&register).map_or(0, |bit| 1 << bit)
    }

    /// Fills in `crossing`, and returns the registers that got a bit, in order.
    fn find_crossing(&mut self, procedure: &Procedure) -> Vec<Register> {
        let liveness = procedure.liveness(self.convention);
        let mut registers = Vec::new();
        for (id, block) in procedure.blocks.iter() {
            if !block.code.iter().any(|&instruction| self.is_saving_call(instruction)) {
                continue;
            }
            let mut live: BTreeSet<Register> = liveness.live_out(id).collect();
            live.extend(block.exit.reads().filter(|&register| is_virtual(register)));
            for (index, &instruction) in block.code.iter().enumerate().rev() {
                if self.is_saving_call(instruction) {
                    let mut crossing = 0;
                    for &register in live.iter().take(MOST_SAVED) {
                        let is_new = !self.bits.contains_key(&register);
                        if is_new
                            && registers.len() < MOST_SAVED
                            && !liveness.is_untracked(register)
                        {
                            self.bits.insert(register, registers.len());
                            registers.push(register);
                        }
                        crossing |= self.set_of(register);
                    }
                    self.crossing.insert((id, index), crossing);
                }
                self.step_back(instruction, &mut live);
            }
        }
        registers
    }

    /// Turns what is live after the instruction into what is live before it.
    fn step_back(&self, instruction: Instruction, live: &mut BTreeSet<Register>) {
        let mut reads = Vec::new();
        self.convention.events(instruction, &mut |event, register| {
            if event == Event::Write {
                live.remove(&register);
            } else if is_virtual(register) {
                reads.push(register);
            }
        });
        live.extend(reads);
    }

    /// For each block, the values whose slots are up to date on every path into it.
    fn up_to_date_on_entry(&self, procedure: &Procedure) -> Table<flow::BasicBlock, Set> {
        // What each block leaves up to date in any case, and what it does not put out of date.
        let mut stored: Table<flow::BasicBlock, Set> = Table::filled(0, procedure.blocks.len());
        let mut kept: Table<flow::BasicBlock, Set> =
            Table::filled(Set::MAX, procedure.blocks.len());
        for (id, block) in procedure.blocks.iter() {
            for (index, &instruction) in block.code.iter().enumerate() {
                stored[id] |= self.crossing(id, index);
                stored[id] &= !self.written(instruction);
                kept[id] &= !self.written(instruction);
            }
        }

        let mut on_entry = Table::filled(Set::MAX, procedure.blocks.len());
        on_entry[ENTRY] = 0;
        let mut work: Vec<BasicBlockId> = procedure.blocks.ids().rev().collect();
        while let Some(id) = work.pop() {
            let on_exit = stored[id] | (on_entry[id] & kept[id]);
            for next in procedure.graph.successors(id) {
                if on_entry[next] & !on_exit != 0 {
                    on_entry[next] &= on_exit;
                    work.push(next);
                }
            }
        }
        on_entry
    }
}
