//! Register allocation. The two sides of a move are merged where their lives allow it. Then each
//! value, the busiest first, takes a register that is free throughout its life, or else a slot.
//!
//! regalloc2 would do this too, but it takes only SSA form, and cannot load a constant again
//! instead of spilling it.

use std::cmp::Reverse;

use super::intervals::{self, Life, Stretches};
use super::partition::Partition;
use super::procedure::{Convention, FIRST_VIRTUAL, Procedure, is_virtual, operands};
use crate::codegen::instruction::{Address, Instruction, Register};

#[derive(Clone, Copy)]
enum Location {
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
    let mut locations: Vec<Option<Location>> =
        assigned.into_iter().map(|register| register.map(Location::Register)).collect();
    for value in groups.values().filter(|&value| locations[value].is_none()).collect::<Vec<_>>() {
        let constant = procedure.constant_in(Register(value as u32));
        locations[value] =
            Some(constant.map_or_else(|| Location::Slot(procedure.new_slot()), Location::Constant));
    }
    let locate = |register: Register| {
        locations[groups.leader(register)].unwrap_or(Location::Register(register))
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
    locate: &impl Fn(Register) -> Location,
    scratch: &[Register],
    code: &mut Vec<Instruction>,
) {
    for (input, &to) in inputs.into_iter().zip(scratch) {
        match locate(std::mem::replace(input, to)) {
            Location::Register(register) => *input = register,
            Location::Slot(from) => code.push(Instruction::Load { to, from }),
            Location::Constant(value) => code.push(Instruction::Constant { to, value }),
        }
    }
}

fn rewrite(
    mut instruction: Instruction,
    locate: &impl Fn(Register) -> Location,
    scratch: &[Register],
    code: &mut Vec<Instruction>,
) {
    let (result, inputs) = operands(&mut instruction);
    fetch(inputs.into_iter().flatten(), locate, scratch, code);
    let mut slot = None;
    if let Some(result) = result {
        match locate(*result) {
            Location::Register(register) => *result = register,
            Location::Slot(address) => (*result, slot) = (scratch[0], Some(address)),
            Location::Constant(_) => return,
        }
    }
    match (instruction, slot) {
        (Instruction::Move { from, .. }, Some(to)) => code.push(Instruction::Store { from, to }),
        (Instruction::Move { to, from }, None) if to == from => {}
        _ => code.extend(
            [instruction]
                .into_iter()
                .chain(slot.map(|to| Instruction::Store { from: scratch[0], to })),
        ),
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
        for &(_, to, from) in
            moves.iter().filter(|&&(_, to, from)| is_virtual(to) && is_virtual(from))
        {
            groups.try_merge(to, from);
        }
        for (_, to, from) in moves {
            let (one, other) = (groups.leader(to), groups.leader(from));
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
        let (a, b) = (&self.lives[self.leader(one)], &self.lives[self.leader(other)]);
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

    fn assign(&self, pool: &[Register]) -> Vec<Option<Register>> {
        let mut assigned: Vec<Option<Register>> = (0..self.lives.len() as u32)
            .map(|number| Some(Register(number)).filter(|&r| !is_virtual(r)))
            .collect();
        let mut taken: Vec<Stretches> = self.lives[..FIRST_VIRTUAL as usize]
            .iter()
            .map(|life| life.stretches.clone())
            .collect();
        let mut order: Vec<usize> =
            self.values().filter(|&value| !self.lives[value].is_untracked).collect();
        order.sort_by_cached_key(|&value| {
            Reverse((self.lives[value].weight << 16) / self.lives[value].stretches.length().max(1))
        });

        // First those that can have the register which they are moved to or from, then the rest.
        for others in [&[][..], pool] {
            for &value in &order {
                if assigned[value].is_some() {
                    continue;
                }
                let stretches = &self.lives[value].stretches;
                let wanted = self.partners[value]
                    .iter()
                    .take(8)
                    .filter_map(|&partner| assigned[self.leader(partner)]);
                let mut choices =
                    wanted.filter(|register| pool.contains(register)).chain(others.iter().copied());
                if let Some(register) =
                    choices.find(|register| !taken[register.index()].overlaps(stretches))
                {
                    taken[register.index()].add(stretches);
                    assigned[value] = Some(register);
                }
            }
        }
        assigned
    }
}
