//! Splits each virtual register into its webs: the sets of writes and reads that values connect.
//!
//! A variable's unrelated lives, such as those before and after a save, then need not share a register.

use super::convention::Convention;
use super::partition::Partition;
use super::procedure::{Procedure, is_virtual};
use crate::arena::Table;
use crate::codegen::instruction::Register;
use crate::flow::{self, liveness::Event};

pub fn run(procedure: &mut Procedure, convention: &Convention) {
    let liveness = procedure.liveness(convention);
    let count = procedure.register_count();
    // A register gets a new name at each write, and in each block that it is live into. The names
    // that meet on an edge are then joined into one web.
    let mut names = Partition::new(count);
    // The name that each register has at this point.
    let mut current: Vec<Register> = (0..count as u32).map(Register).collect();
    // The constant that each name holds, if it does.
    let mut constants: Vec<Option<i32>> =
        current.iter().map(|&own| procedure.constant_in(own)).collect();
    let mut new_name = |register: Register, names: &mut Partition| {
        constants.push(constants[register.index()]);
        names.add()
    };
    let mut on_entry: Table<flow::BasicBlock, Vec<(Register, Register)>> = Table::default();
    for id in procedure.blocks.ids() {
        on_entry
            .push(liveness.live_in(id).map(|live| (live, new_name(live, &mut names))).collect());
    }

    for id in procedure.blocks.ids() {
        for &(live, name) in &on_entry[id] {
            current[live.index()] = name;
        }
        procedure.blocks[id].each_register(|event, register| {
            if event == Event::Write && is_virtual(*register) && !liveness.is_untracked(*register) {
                current[register.index()] = new_name(*register, &mut names);
            }
            *register = current[register.index()];
        });
        for &(live, name) in procedure.graph.successors(id).flat_map(|next| &on_entry[next]) {
            names.join(current[live.index()], name);
        }
    }

    // Each web becomes a virtual register.
    procedure.constants.clear();
    let mut blocks = std::mem::take(&mut procedure.blocks);
    let mut webs: Vec<Option<Register>> = vec![None; constants.len()];
    for block in blocks.values_mut() {
        block.each_register(|_, name| {
            if is_virtual(*name) {
                let web = &mut webs[names.leader(*name).index()];
                *name = *web.get_or_insert_with(|| procedure.new_register(constants[name.index()]));
            }
        });
    }
    procedure.blocks = blocks;
}
