//! Moves the stack pointer and saves the return address, but only on the paths that make a call.
//!
//! Elsewhere the routine's slots are simply below the stack pointer, where nothing disturbs them.

use super::procedure::{Exit, FRAME, Procedure};
use crate::arena::Table;
use crate::codegen::instruction::{Address, Compute, Instruction, Operation, Value};
use crate::codegen::machine::Machine;
use crate::flow::{self, ENTRY};
use crate::scopes::{MAIN, frame};

pub fn run(procedure: &mut Procedure, machine: &Machine) {
    let (framed, is_main) = (framed_blocks(procedure), procedure.routine == MAIN);
    let link = (!is_main).then(|| procedure.new_slot());
    let length = (frame::WORD * procedure.slots) as i32;
    let adjust = |amount: i32| {
        (amount != 0)
            .then(|| Instruction::compute(Operation::Add, machine.stack, machine.stack, amount))
    };

    for id in procedure.blocks.ids() {
        let block = &mut procedure.blocks[id];
        if framed[id] && !procedure.graph.predecessors(id).iter().any(|&from| framed[from]) {
            let save = link.map(|to| Instruction::Store { from: machine.return_address, to });
            // The main program's first instructions set its globals apart, and must stay first.
            let sets_globals = matches!(block.code.first(), Some(&Instruction::Move { to, .. }) if to == machine.globals);
            let at = if sets_globals { 2 } else { 0 };
            block.code.splice(at..at, adjust(-length).into_iter().chain(save));
        }
        if framed[id] && matches!(block.exit, Exit::Return(_)) {
            block.code.extend(
                link.map(|from| Instruction::Load { to: machine.return_address, from })
                    .into_iter()
                    .chain(adjust(length)),
            );
        }
        for instruction in &mut block.code {
            if let Instruction::Load { from: Address { base: base @ FRAME, offset }, .. }
            | Instruction::Store { to: Address { base: base @ FRAME, offset }, .. }
            | Instruction::Compute(Compute {
                left: base @ FRAME,
                right: Value::Immediate(offset),
                ..
            }) = instruction
            {
                *base = machine.stack;
                *offset += if framed[id] { length } else { 0 };
            }
        }
    }
}

/// The blocks that run with the frame in place: those with a call, and all after them. A block's
/// predecessors must agree, so that the frame is made either before it or at its top.
fn framed_blocks(procedure: &Procedure) -> Table<flow::Block, bool> {
    let graph = &procedure.graph;
    let has_call = |id: &flow::BlockId| {
        procedure.blocks[*id]
            .code
            .iter()
            .any(|instruction| matches!(instruction, Instruction::Call(_)))
    };
    let mut work: Vec<_> = graph.blocks().filter(has_call).collect();
    work.extend((procedure.routine == MAIN && !work.is_empty()).then_some(ENTRY));
    let (mut framed, mut is_entered_framed) =
        (Table::filled(false, graph.len()), Table::filled(false, graph.len()));
    while let Some(block) = work.pop() {
        if std::mem::replace(&mut framed[block], true) {
            continue;
        }
        for next in graph.successors(block) {
            if !std::mem::replace(&mut is_entered_framed[next], true) {
                work.push(next);
                work.extend(graph.predecessors(next));
            }
        }
    }
    framed
}
