//! Cuts each routine's quads into basic blocks.

use super::{Action, Block, BlockId, Call, Exit, Function, Step};
use crate::quads::cfg::basic_blocks;
use crate::quads::{Body, Label, Operand, Quad, Quads};

/// In the order of the quads: inner routines first, and the main program last.
pub fn functions(quads: &Quads) -> Vec<Function> {
    quads.bodies.iter().map(|body| function(quads, body)).collect()
}

fn function(quads: &Quads, body: &Body) -> Function {
    let blocks = basic_blocks(quads, body);
    let falls_off = Exit::Return(
        quads.table.routines[body.routine].is_function().then_some(Operand::Constant(0)),
    );
    // The `jump` after each test would otherwise sort a false side before its true side.
    let past_bare_jump = |id: BlockId| {
        let block = &blocks[id.index()];
        block
            .target
            .filter(|_| matches!(quads.list[Label::new(block.range.start)], Quad::Jump(_)))
            .map_or(id, BlockId::new)
    };
    let translated = blocks.iter().enumerate().map(|(index, block)| {
        let (next, last) = (BlockId::new(index + 1), Label::new(block.range.end - 1));
        let exit = match (quads.list[last], block.target.map(BlockId::new)) {
            (Quad::Branch { test, .. }, Some(then)) => {
                Exit::Branch { test, then, otherwise: past_bare_jump(next) }
            }
            (_, Some(target)) => Exit::Jump(target),
            (Quad::Return(value), _) => Exit::Return(Some(value)),
            (Quad::Halt | Quad::EndBlock(_), _) => falls_off,
            _ => Exit::Jump(next),
        };
        let steps = block.range.clone().filter_map(|index| step(quads, Label::new(index)));
        Block { steps: steps.collect(), exit, origin: quads.origins[last] }
    });
    let mut function = Function { routine: body.routine, blocks: translated.collect() };
    function.sort_blocks();
    function
}

fn step(quads: &Quads, label: Label) -> Option<Step> {
    let action = match quads.list[label] {
        Quad::Assign { value, to } => Action::Assign { value, to },
        Quad::Arithmetic(arithmetic) => Action::Arithmetic(arithmetic),
        Quad::Input(variable) => Action::Input(variable),
        Quad::Output(value) => Action::Output(value),
        Quad::Stop(stop) => Action::Stop(stop),
        Quad::Deepen(counter) => Action::Deepen(counter),
        Quad::Call(callee) => {
            let arguments = quads.arguments_of(label).collect();
            Action::Call(Box::new(Call { callee, arguments, result: quads.result_of(label) }))
        }
        _ => return None,
    };
    Some(Step { action, origin: quads.origins[label] })
}
