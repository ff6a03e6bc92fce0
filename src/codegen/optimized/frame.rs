//! Moves the stack pointer and saves the return address, but only from a path's first call to its last.
//!
//! Elsewhere the routine's slots are simply below the stack pointer, where nothing disturbs them.

use super::procedure::{FRAME, Procedure};
use crate::arena::Table;
use crate::codegen::instruction::{Compute, Instruction, Operation, Register, Value};
use crate::codegen::machine::Machine;
use crate::flow::{self, BasicBlockId, ENTRY};
use crate::scopes::{MAIN, frame};

pub fn run(procedure: &mut Procedure, machine: &Machine) {
    let frames = frames_of_blocks(procedure);
    let mut prologue = Vec::new();
    let mut epilogue = Vec::new();
    if procedure.routine != MAIN {
        let slot = procedure.new_slot();
        prologue.push(Instruction::Store { from: machine.return_address, to: slot });
        epilogue.push(Instruction::Load { to: machine.return_address, from: slot });
    }
    let length = (frame::WORD * procedure.slots) as i32;
    if length > 0 {
        let stack = machine.stack;
        prologue.insert(0, Instruction::compute(Operation::Add, stack, stack, -length));
        epilogue.push(Instruction::compute(Operation::Add, stack, stack, length));
    }

    for id in procedure.blocks.ids() {
        let block = &mut procedure.blocks[id];
        let Framed { on_entry, on_exit } = frames[id];
        let is_framed = on_entry || on_exit || block.has_call();
        if is_framed && !on_entry {
            // The main program's first two instructions set its globals apart, and must stay first.
            let at = match block.code.first() {
                Some(&Instruction::Move { to, .. }) if to == machine.globals => 2,
                _ => 0,
            };
            block.code.splice(at..at, prologue.iter().copied());
        }
        if is_framed && !on_exit && procedure.routine != MAIN {
            block.code.extend(&epilogue);
        }
        for instruction in &mut block.code {
            if let Some((base, offset)) = base_and_offset(instruction)
                && *base == FRAME
            {
                *base = machine.stack;
                if is_framed {
                    *offset += length;
                }
            }
        }
    }
}

/// Of an instruction that may use or compute an address.
fn base_and_offset(instruction: &mut Instruction) -> Option<(&mut Register, &mut i32)> {
    match instruction {
        Instruction::Load { from: address, .. } | Instruction::Store { to: address, .. } => {
            Some((&mut address.base, &mut address.offset))
        }
        Instruction::Compute(Compute { left, right: Value::Immediate(offset), .. }) => {
            Some((left, offset))
        }
        _ => None,
    }
}

/// Whether the frame is in place at each end of a block.
#[derive(Clone, Copy)]
struct Framed {
    on_entry: bool,
    on_exit: bool,
}

/// The frame is in place wherever there may have been a call, and there may be another.
fn frames_of_blocks(procedure: &Procedure) -> Table<flow::BasicBlock, Framed> {
    let graph = &procedure.graph;
    let calling: Vec<BasicBlockId> =
        graph.blocks().filter(|&id| procedure.blocks[id].has_call()).collect();
    if procedure.routine == MAIN {
        // It never returns, and is not worth the trouble.
        let on_exit = !calling.is_empty();
        return graph
            .blocks()
            .map(|id| Framed { on_entry: on_exit && id != ENTRY, on_exit })
            .collect();
    }
    let successors = |id: BasicBlockId| graph.successors(id).collect();
    let predecessors = |id: BasicBlockId| graph.predecessors(id).to_vec();
    let after = spread(&calling, graph.len(), successors, predecessors);
    let before = spread(&calling, graph.len(), predecessors, successors);
    let mut frames = Table::default();
    for id in graph.blocks() {
        let on_entry = after.reaches[id] && before.passes[id];
        let on_exit = before.reaches[id] && after.passes[id];
        frames.push(Framed { on_entry, on_exit });
    }
    frames
}

/// Which blocks a walk comes to, and which it goes on from.
struct Spread {
    reaches: Table<flow::BasicBlock, bool>,
    passes: Table<flow::BasicBlock, bool>,
}

/// Walks `onward` from the calls. All the edges that meet at a block must agree about the frame, so
/// when the walk comes to a block by one edge, it also starts from the other blocks `behind` it.
fn spread(
    calling: &[BasicBlockId],
    blocks: usize,
    onward: impl Fn(BasicBlockId) -> Vec<BasicBlockId>,
    behind: impl Fn(BasicBlockId) -> Vec<BasicBlockId>,
) -> Spread {
    let mut reaches = Table::filled(false, blocks);
    let mut passes = Table::filled(false, blocks);
    let mut work = calling.to_vec();
    while let Some(block) = work.pop() {
        if passes[block] {
            continue;
        }
        passes[block] = true;
        for next in onward(block) {
            if !reaches[next] {
                reaches[next] = true;
                work.push(next);
                work.extend(behind(next));
            }
        }
    }
    Spread { reaches, passes }
}
