//! Puts the blocks in one line, with as few jumps to execute as it can.
//!
//! A jump to a short block is replaced by a copy of that block. For the jump at the bottom of a
//! loop, this is loop rotation: the test moves to the bottom, and branches back to the top.

use super::divisions::{Detours, quotient_after};
use super::procedure::{Block, Exit, Procedure};
use crate::arena::Table;
use crate::codegen::code::Code;
use crate::codegen::instruction::{Instruction, Label};
use crate::codegen::machine::Machine;
use crate::flow::{self, BlockId, ENTRY};
use crate::scopes::MAIN;

const LONGEST_COPIED: usize = 12;
const MOST_COPIES: usize = 3;

type Blocks = Table<flow::Block, Block>;

pub fn run(mut procedure: Procedure, machine: &'static Machine) -> Code {
    let blocks = &mut procedure.blocks;
    skip_empty_blocks(blocks);
    copy_jump_targets(blocks);
    let order = reachable(blocks);

    let mut lines: Vec<(BlockId, Vec<Instruction>)> = Vec::new();
    let mut is_target = Table::filled(false, blocks.len());
    for (index, &id) in order.iter().enumerate() {
        let mut label = |target: BlockId| {
            is_target[target] = true;
            Label::Local(target.index() as u32)
        };
        lines.push((id, exit_instructions(blocks, id, order.get(index + 1).copied(), &mut label)));
    }

    let (mut code, mut detours) = (Code::new(machine), Detours::new(blocks.len() as u32));
    code.push(Instruction::Label(Label::Routine(procedure.routine)));
    for (id, exit) in lines {
        if is_target[id] {
            code.push(Instruction::Label(Label::Local(id.index() as u32)));
        }
        let is_repeated = blocks[id].weight > 1 || procedure.routine != MAIN;
        let mut rest = &blocks[id].code[..];
        while let Some((&first, others)) = rest.split_first() {
            let after_detour = is_repeated.then(|| detours.add(rest, &mut code)).flatten();
            rest = after_detour.unwrap_or_else(|| {
                push(&mut code, first);
                others
            });
        }
        exit.into_iter().for_each(|instruction| push(&mut code, instruction));
    }
    detours.instructions.into_iter().for_each(|instruction| code.push(instruction));
    code
}

fn length(block: &Block) -> usize {
    block
        .code
        .iter()
        .take(4 * LONGEST_COPIED)
        .filter(|instruction| !matches!(instruction, Instruction::ShowLine(_)))
        .count()
}

fn skip_empty_blocks(blocks: &mut Blocks) {
    let mut ends: Table<flow::Block, BlockId> = blocks.ids().collect();
    for (id, block) in blocks.iter().rev() {
        if let (Exit::Jump(target), true) =
            (block.exit, block.code.iter().all(|i| matches!(i, Instruction::ShowLine(_))))
        {
            ends[id] = ends[target];
        }
    }
    blocks
        .values_mut()
        .iter_mut()
        .flat_map(|block| block.exit.targets_mut())
        .for_each(|target| *target = ends[*target]);
}

fn copy_jump_targets(blocks: &mut Blocks) {
    // From the last, so that a copy of a loop's last block already has the loop's test in it.
    let mut next = None;
    for id in reachable(blocks).into_iter().rev() {
        for _ in 0..MOST_COPIES {
            let Exit::Jump(target) = blocks[id].exit else { break };
            // Outside loops, a copy saves one jump once, unless it is a subprogram's return.
            let pays = blocks[id].weight > 1 || matches!(blocks[target].exit, Exit::Return(_));
            if Some(target) == next
                || target == id
                || !pays
                || length(&blocks[target]) > LONGEST_COPIED
            {
                break;
            }
            let Block { code, exit, .. } = blocks[target].clone();
            blocks[id].code.extend(code);
            blocks[id].exit = exit;
        }
        next = Some(id);
    }
}

fn reachable(blocks: &Blocks) -> Vec<BlockId> {
    let (mut seen, mut work) = (Table::filled(false, blocks.len()), vec![ENTRY]);
    while let Some(id) = work.pop() {
        if !std::mem::replace(&mut seen[id], true) {
            work.extend({ blocks[id].exit }.targets_mut().map(|target| *target));
        }
    }
    blocks.ids().filter(|&id| seen[id]).collect()
}

fn exit_instructions(
    blocks: &Blocks,
    id: BlockId,
    next: Option<BlockId>,
    label: &mut impl FnMut(BlockId) -> Label,
) -> Vec<Instruction> {
    let (branch, rest) = match blocks[id].exit {
        Exit::Halt => return Vec::new(),
        Exit::Return(_) => return vec![Instruction::Return],
        Exit::Jump(target) => (None, target),
        Exit::Branch { relation, operands: [left, right], then, otherwise } => {
            // If neither side is next, the likelier gets the branch and the other a jump as well.
            let is_reversed = Some(then) == next
                || Some(otherwise) != next && blocks[otherwise].weight > blocks[then].weight;
            let (relation, taken, rest) = if is_reversed {
                (relation.negated(), otherwise, then)
            } else {
                (relation, then, otherwise)
            };
            (Some(Instruction::Branch { relation, left, right, target: label(taken) }), rest)
        }
    };
    branch.into_iter().chain((Some(rest) != next).then(|| Instruction::Jump(label(rest)))).collect()
}

fn push(code: &mut Code, mut instruction: Instruction) {
    match (code.instructions.last(), instruction) {
        // Nothing is left of the line before.
        (Some(Instruction::ShowLine(_)), Instruction::ShowLine(_) | Instruction::Label(_)) => {
            _ = code.instructions.pop()
        }
        (Some(&Instruction::Compute(first)), second) => {
            instruction = quotient_after(first, second).unwrap_or(second)
        }
        _ => {}
    }
    code.push(instruction);
}
