//! Puts the blocks in one line, with as few jumps to execute as it can.
//!
//! A jump to a short block is replaced by a copy of that block. For the jump at the bottom of a
//! loop, this is loop rotation: the test moves to the bottom, and branches back to the top.

use rustc_hash::FxHashSet;

use super::divisions::{Detours, quotient_after};
use super::procedure::{MachineBlock, MachineExit, Procedure};
use crate::arena::Table;
use crate::codegen::code::RoutineCode;
use crate::codegen::instruction::{AsmLabel, Instruction};
use crate::codegen::machine::Machine;
use crate::flow::{self, BasicBlockId, ENTRY};
use crate::scopes::MAIN;

const LONGEST_COPIED: usize = 12;
const MOST_COPIES: usize = 3;

type Blocks = Table<flow::BasicBlock, MachineBlock>;

pub fn run(mut procedure: Procedure, machine: &'static Machine) -> RoutineCode {
    let blocks = &mut procedure.blocks;
    skip_empty_blocks(blocks);
    copy_jump_targets(blocks);
    let order = reachable(blocks);

    let mut exits = Vec::new();
    let mut targets: FxHashSet<AsmLabel> = FxHashSet::default();
    for (index, &id) in order.iter().enumerate() {
        let exit = exit_instructions(blocks, id, order.get(index + 1).copied());
        for instruction in &exit {
            if let Instruction::Branch { target, .. } | Instruction::Jump(target) = *instruction {
                targets.insert(target);
            }
        }
        exits.push(exit);
    }

    let mut code = RoutineCode::new(machine);
    let mut detours = Detours::new(blocks.len() as u32);
    code.push(Instruction::Label(AsmLabel::Routine(procedure.routine)));
    for (id, exit) in order.into_iter().zip(exits) {
        if targets.contains(&label_of(id)) {
            code.push(Instruction::Label(label_of(id)));
        }
        let is_repeated = blocks[id].weight > 1 || procedure.routine != MAIN;
        let mut rest = &blocks[id].code[..];
        while let Some((&first, others)) = rest.split_first() {
            if is_repeated && let Some(after_detour) = detours.add(rest, &mut code) {
                rest = after_detour;
            } else {
                push(&mut code, first);
                rest = others;
            }
        }
        for instruction in exit {
            push(&mut code, instruction);
        }
    }
    for instruction in detours.instructions {
        code.push(instruction);
    }
    code
}

fn label_of(block: BasicBlockId) -> AsmLabel {
    AsmLabel::Local(block.index() as u32)
}

/// How many instructions it has, not counting comments. A long block is not counted to its end.
fn length(block: &MachineBlock) -> usize {
    let start = block.code.iter().take(4 * LONGEST_COPIED);
    start.filter(|instruction| !is_comment(instruction)).count()
}

fn is_comment(instruction: &Instruction) -> bool {
    matches!(instruction, Instruction::ShowLine(_))
}

fn skip_empty_blocks(blocks: &mut Blocks) {
    // Where a jump to each block can go instead.
    let mut ends: Table<flow::BasicBlock, BasicBlockId> = blocks.ids().collect();
    for (id, block) in blocks.iter().rev() {
        if let MachineExit::Jump(target) = block.exit
            && block.code.iter().all(is_comment)
        {
            ends[id] = ends[target];
        }
    }
    for block in blocks.values_mut() {
        for target in block.exit.targets_mut() {
            *target = ends[*target];
        }
    }
}

fn copy_jump_targets(blocks: &mut Blocks) {
    // From the last, so that a copy of a loop's last block already has the loop's test in it.
    let mut next = None;
    for id in reachable(blocks).into_iter().rev() {
        for _ in 0..MOST_COPIES {
            let MachineExit::Jump(target) = blocks[id].exit else { break };
            // Outside loops, a copy saves one jump once, unless it is a subprogram's return.
            let pays =
                blocks[id].weight > 1 || matches!(blocks[target].exit, MachineExit::Return(_));
            if Some(target) == next
                || target == id
                || !pays
                || length(&blocks[target]) > LONGEST_COPIED
            {
                break;
            }
            let MachineBlock { code, exit, .. } = blocks[target].clone();
            blocks[id].code.extend(code);
            blocks[id].exit = exit;
        }
        next = Some(id);
    }
}

fn reachable(blocks: &Blocks) -> Vec<BasicBlockId> {
    let mut seen = Table::filled(false, blocks.len());
    let mut work = vec![ENTRY];
    while let Some(id) = work.pop() {
        if !seen[id] {
            seen[id] = true;
            let mut exit = blocks[id].exit;
            work.extend(exit.targets_mut().map(|target| *target));
        }
    }
    blocks.ids().filter(|&id| seen[id]).collect()
}

/// `next` is the block that is laid out after this one.
fn exit_instructions(
    blocks: &Blocks,
    id: BasicBlockId,
    next: Option<BasicBlockId>,
) -> Vec<Instruction> {
    let mut instructions = Vec::new();
    let goes_on_to = match blocks[id].exit {
        MachineExit::Halt => return Vec::new(),
        MachineExit::Return(_) => return vec![Instruction::Return],
        MachineExit::Jump(target) => target,
        MachineExit::Branch { mut relation, operands: [left, right], mut then, mut otherwise } => {
            // If neither side is next, the likelier gets the branch, and the other a jump.
            let is_otherwise_likelier = blocks[otherwise].weight > blocks[then].weight;
            if Some(then) == next || (Some(otherwise) != next && is_otherwise_likelier) {
                relation = relation.negated();
                std::mem::swap(&mut then, &mut otherwise);
            }
            instructions.push(Instruction::Branch {
                relation,
                left,
                right,
                target: label_of(then),
            });
            otherwise
        }
    };
    if Some(goes_on_to) != next {
        instructions.push(Instruction::Jump(label_of(goes_on_to)));
    }
    instructions
}

fn push(code: &mut RoutineCode, mut instruction: Instruction) {
    match (code.instructions.last(), instruction) {
        // The source line before this one has no instructions left, so its comment goes.
        (Some(Instruction::ShowLine(_)), Instruction::ShowLine(_) | Instruction::Label(_)) => {
            code.instructions.pop();
        }
        (Some(&Instruction::Compute(first)), second) => {
            instruction = quotient_after(first, second).unwrap_or(second);
        }
        _ => {}
    }
    code.push(instruction);
}
