//! Moves an instruction past its block's branch, if only one side needs the result. The other side
//! then skips it.

use rustc_hash::FxHashSet;

use super::convention::Convention;
use super::procedure::{MachineExit, Procedure, is_virtual, operands, result_of};
use crate::codegen::instruction::{Instruction, Register};
use crate::flow::BasicBlockId;

/// One side of a branch.
struct Side {
    block: BasicBlockId,
    /// The instructions that move there, the last first, and what they read.
    sunk: Vec<Instruction>,
    reads: FxHashSet<Register>,
}

pub fn run(procedure: &mut Procedure, convention: &Convention) {
    let liveness = procedure.liveness(convention);
    // In this order, an instruction can move on from the block that it has just reached.
    for id in procedure.blocks.ids() {
        let block = &mut procedure.blocks[id];
        let MachineExit::Branch { then, otherwise, .. } = block.exit else { continue };
        let mut sides = [then, otherwise].map(|block| Side {
            block,
            sunk: Vec::new(),
            reads: FxHashSet::default(),
        });
        // What the later instructions that stay read and write.
        let mut read: FxHashSet<Register> = block.exit.reads().collect();
        let mut written: FxHashSet<Register> = FxHashSet::default();
        let mut staying = Vec::new();

        // Past a call, an instruction would only need its operands saved instead of its result.
        while let Some(instruction) =
            block.code.pop_if(|last| !matches!(last, Instruction::Call(_)))
        {
            let inputs = inputs_of(instruction);
            let mut needing = Vec::new();
            if let Some(result) = result_of(instruction)
                && can_move(instruction, convention)
                && !read.contains(&result)
                && !written.contains(&result)
                && !inputs.iter().any(|input| written.contains(input))
            {
                needing.extend(sides.iter_mut().filter(|side| {
                    side.reads.contains(&result) || liveness.may_be_live_in(side.block, result)
                }));
            }
            if let [side] = &mut needing[..]
                && procedure.graph.predecessors(side.block).len() == 1
            {
                side.sunk.push(instruction);
                side.reads.extend(inputs);
                continue;
            }
            read.extend(inputs);
            written.extend(result_of(instruction));
            staying.push(instruction);
            copy_line(instruction, &mut sides);
        }

        block.code.extend(staying.into_iter().rev());
        for side in sides {
            procedure.blocks[side.block].code.splice(..0, side.sunk.into_iter().rev());
        }
    }
}

/// The instructions that move keep the comment with their source line.
fn copy_line(instruction: Instruction, sides: &mut [Side]) {
    let is_line = |instruction: &Instruction| matches!(instruction, Instruction::ShowLine(_));
    for side in sides {
        if is_line(&instruction) && side.sunk.last().is_some_and(|earliest| !is_line(earliest)) {
            side.sunk.push(instruction);
        }
    }
}

fn inputs_of(mut instruction: Instruction) -> Vec<Register> {
    operands(&mut instruction).inputs.into_iter().flatten().map(|input| *input).collect()
}

fn can_move(instruction: Instruction, convention: &Convention) -> bool {
    let only_computes = match instruction {
        Instruction::Constant { .. } | Instruction::Move { .. } => true,
        // A longer one is a division on MIPS, which shares its work with its neighbours.
        Instruction::Compute(compute) => (convention.machine.compute_words)(compute) == 1,
        _ => false,
    };
    // The registers of arguments and results are never live from one block to the next.
    let lasts = |&input: &Register| is_virtual(input) || !convention.is_allocated(input);
    only_computes
        && result_of(instruction).is_some_and(is_virtual)
        && inputs_of(instruction).iter().all(lasts)
}
