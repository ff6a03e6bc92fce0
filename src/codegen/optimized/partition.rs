//! Registers in groups that can be joined, by union-find.

use crate::codegen::instruction::Register;

pub struct Partition {
    parents: Vec<Register>,
    sizes: Vec<u32>,
}

impl Partition {
    /// Each of the first `count` registers, in a group of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).map(Register).collect(), sizes: vec![1; count] }
    }

    /// A new register, in a group of its own.
    pub fn add(&mut self) -> Register {
        let register = Register(self.parents.len() as u32);
        self.parents.push(register);
        self.sizes.push(1);
        register
    }

    /// The member that stands for a register's group.
    pub fn leader(&self, mut register: Register) -> Register {
        while self.parents[register.index()] != register {
            register = self.parents[register.index()];
        }
        register
    }

    /// Returns the leader that stays one, and the one that does not.
    pub fn join(&mut self, one: Register, other: Register) -> (Register, Register) {
        let mut leaders = [self.leader(one), self.leader(other)];
        leaders.sort_by_key(|leader| self.sizes[leader.index()]);
        let [small, large] = leaders;
        if small != large {
            self.parents[small.index()] = large;
            self.sizes[large.index()] += self.sizes[small.index()];
        }
        (large, small)
    }
}
