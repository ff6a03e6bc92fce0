//! Register allocation. The two sides of a move are merged where their lives allow it. Then each
//! value, the busiest first, takes a register that is free throughout its life, or else a slot.
//!
//! regalloc2 would do this too, but it takes only SSA form, and cannot load a constant again
//! instead of spilling it.

use std::cmp::Reverse;

use super::convention::Convention;
use super::intervals::{self, Life, Stretches};
use super::partition::Partition;
use super::procedure::{FIRST_VIRTUAL, NamedRegisters, Procedure, is_virtual, operands};
use super::slots::Slots;
use crate::codegen::instruction::{Address, Instruction, Register};

/// The most partners whose registers a value tries first, so that the time stays linear.
const MOST_PARTNERS_TRIED: usize = 8;

#[derive(Clone, Copy)]
enum Allocation {
    Register(Register),
    Slot(Address),
    Constant(i32),
}

/// The registers that have been merged into one value.
struct Groups {
    partition: Partition,
    lives: Vec<Life>,
    /// The registers that each is moved to or from, the most frequent first.
    partners: Vec<Vec<Register>>,
}

pub fn run(procedure: &mut Procedure, convention: &Convention) {
    let groups = Groups::new(procedure, convention);
    let mut assigned = groups.assign(convention.pool);
    // Values in memory need two registers to pass through, so then it starts again without those.
    let (fewer, scratch) = convention.pool.split_at(convention.pool.len() - 2);
    if groups.values().any(|value| assigned[value].is_none()) {
        assigned = groups.assign(fewer);
    }
    let mut allocations: Vec<Option<Allocation>> = Vec::new();
    for register in assigned {
        allocations.push(register.map(Allocation::Register));
    }
    let mut slots = Slots::default();
    for value in groups.values() {
        if allocations[value].is_none() {
            allocations[value] = Some(match procedure.constant_in(Register(value as u32)) {
                Some(constant) => Allocation::Constant(constant),
                None => Allocation::Slot(slots.take(procedure, &groups.lives[value])),
            });
        }
    }
    let locate = |register: Register| {
        allocations[groups.leader(register)].unwrap_or(Allocation::Register(register))
    };

    for block in procedure.blocks.values_mut() {
        for instruction in std::mem::take(&mut block.code) {
            rewrite(instruction, &locate, scratch, &mut block.code);
        }
        fetch(block.exit.reads_mut(), &locate, scratch, &mut block.code);
    }
}

/// Puts real registers in place of the inputs, loading those that have none.
fn fetch<'a>(
    inputs: impl IntoIterator<Item = &'a mut Register>,
    locate: &impl Fn(Register) -> Allocation,
    scratch: &[Register],
    code: &mut Vec<Instruction>,
) {
    for (input, &to) in inputs.into_iter().zip(scratch) {
        let allocation = locate(*input);
        *input = to;
        match allocation {
            Allocation::Register(register) => *input = register,
            Allocation::Slot(from) => code.push(Instruction::Load { to, from }),
            Allocation::Constant(value) => code.push(Instruction::Constant { to, value }),
        }
    }
}

fn rewrite(
    mut instruction: Instruction,
    locate: &impl Fn(Register) -> Allocation,
    scratch: &[Register],
    code: &mut Vec<Instruction>,
) {
    let NamedRegisters { result, inputs } = operands(&mut instruction);
    fetch(inputs.into_iter().flatten(), locate, scratch, code);
    let mut slot = None;
    if let Some(result) = result {
        match locate(*result) {
            Allocation::Register(register) => *result = register,
            Allocation::Slot(address) => {
                *result = scratch[0];
                slot = Some(address);
            }
            // It is loaded wherever it is read.
            Allocation::Constant(_) => return,
        }
    }
    match (instruction, slot) {
        (Instruction::Move { from, .. }, Some(to)) => code.push(Instruction::Store { from, to }),
        (Instruction::Move { to, from }, None) if to == from => {}
        (_, Some(to)) => code.extend([instruction, Instruction::Store { from: scratch[0], to }]),
        (_, None) => code.push(instruction),
    }
}

impl Groups {
    fn new(procedure: &Procedure, convention: &Convention) -> Self {
        let lives = intervals::lives(procedure, convention);
        let mut groups = Self {
            partition: Partition::new(lives.len()),
            partners: vec![Vec::new(); lives.len()],
            lives,
        };
        let mut moves = Vec::new();
        for block in procedure.blocks.values() {
            for instruction in &block.code {
                if let Instruction::Move { to, from } = *instruction {
                    moves.push((block.weight, to, from));
                }
            }
        }
        moves.sort_by_key(|&(weight, ..)| Reverse(weight));
        for &(_, to, from) in &moves {
            if is_virtual(to) && is_virtual(from) {
                groups.try_merge(to, from);
            }
        }
        for (_, to, from) in moves {
            let one = groups.leader(to);
            let other = groups.leader(from);
            if one != other {
                groups.partners[one].push(from);
                groups.partners[other].push(to);
            }
        }
        groups
    }

    fn leader(&self, register: Register) -> usize {
        self.partition.leader(register).index()
    }

    fn try_merge(&mut self, one: Register, other: Register) {
        let a = &self.lives[self.leader(one)];
        let b = &self.lives[self.leader(other)];
        // A value overlaps itself, so this also passes over two that are merged already.
        if a.is_untracked || b.is_untracked || a.stretches.overlaps(&b.stretches) {
            return;
        }
        let (kept, merged) = self.partition.join(one, other);
        let merged = std::mem::take(&mut self.lives[merged.index()]);
        self.lives[kept.index()].stretches.add(&merged.stretches);
        self.lives[kept.index()].weight += merged.weight;
    }

    /// The leaders of the virtual registers that are still in use.
    fn values(&self) -> impl Iterator<Item = usize> {
        (FIRST_VIRTUAL as usize..self.lives.len()).filter(|&value| self.lives[value].weight > 0)
    }

    /// For each register, real or virtual, the real one that it gets.
    fn assign(&self, pool: &[Register]) -> Vec<Option<Register>> {
        let mut assigned: Vec<Option<Register>> = vec![None; self.lives.len()];
        // Where each real register is in use.
        let mut taken: Vec<Stretches> = Vec::new();
        for real in (0..FIRST_VIRTUAL).map(Register) {
            assigned[real.index()] = Some(real);
            taken.push(self.lives[real.index()].stretches.clone());
        }
        let mut order: Vec<usize> =
            self.values().filter(|&value| !self.lives[value].is_untracked).collect();
        order.sort_by_cached_key(|&value| Reverse(self.lives[value].density()));

        // First those that can have the register which they are moved to or from, then the rest.
        for others in [&[][..], pool] {
            for &value in &order {
                if assigned[value].is_some() {
                    continue;
                }
                let stretches = &self.lives[value].stretches;
                let partners = self.partners[value].iter().take(MOST_PARTNERS_TRIED);
                let wanted = partners.filter_map(|&partner| assigned[self.leader(partner)]);
                let mut choices = wanted.chain(others.iter().copied());
                let is_free = |register: &Register| {
                    pool.contains(register) && !taken[register.index()].overlaps(stretches)
                };
                if let Some(register) = choices.find(is_free) {
                    taken[register.index()].add(stretches);
                    assigned[value] = Some(register);
                }
            }
        }
        assigned
    }
}
