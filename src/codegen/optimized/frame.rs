//! Moves the stack pointer and saves the return address, but only on the paths that make a call.
//!
//! Elsewhere the routine's slots are simply below the stack pointer, where nothing disturbs them.

use super::procedure::{FRAME, MachineExit, Procedure};
use crate::arena::Table;
use crate::codegen::instruction::{Compute, Instruction, Operation, Register, Value};
use crate::codegen::machine::Machine;
use crate::flow::{self, ENTRY};
use crate::scopes::{MAIN, frame};

pub fn run(procedure: &mut Procedure, machine: &Machine) {
    let is_framed = framed_blocks(procedure);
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
        let is_entered_framed =
            procedure.graph.predecessors(id).iter().any(|&from| is_framed[from]);
        if is_framed[id] && !is_entered_framed {
            // The main program's first two instructions set its globals apart, and must stay first.
            let at = match block.code.first() {
                Some(&Instruction::Move { to, .. }) if to == machine.globals => 2,
                _ => 0,
            };
            block.code.splice(at..at, prologue.iter().copied());
        }
        if is_framed[id] && matches!(block.exit, MachineExit::Return(_)) {
            block.code.extend(&epilogue);
        }
        for instruction in &mut block.code {
            if let Some((base, offset)) = base_and_offset(instruction)
                && *base == FRAME
            {
                *base = machine.stack;
                if is_framed[id] {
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

/// The blocks that run with the frame in place: those with a call, and all after them. A block's
/// predecessors must agree, so that the frame is made either before it or at its top.
fn framed_blocks(procedure: &Procedure) -> Table<flow::BasicBlock, bool> {
    let graph = &procedure.graph;
    let mut work = Vec::new();
    for (id, block) in procedure.blocks.iter() {
        if block.code.iter().any(|instruction| matches!(instruction, Instruction::Call(_))) {
            work.push(id);
        }
    }
    if procedure.routine == MAIN && !work.is_empty() {
        work.push(ENTRY);
    }
    let mut is_framed = Table::filled(false, graph.len());
    let mut is_entered_framed = Table::filled(false, graph.len());
    while let Some(block) = work.pop() {
        is_framed[block] = true;
        for next in graph.successors(block) {
            if !is_entered_framed[next] {
                is_entered_framed[next] = true;
                work.push(next);
                work.extend(graph.predecessors(next));
            }
        }
    }
    is_framed
}
