//! Cuts each routine's quads into basic blocks.

use super::{Action, BasicBlock, BasicBlockId, Call, Exit, Function, Step};
use crate::arena::Arena;
use crate::quads::cfg::{QuadRange, basic_blocks};
use crate::quads::{Body, Label, Operand, Quad, Quads};

/// In the order of the quads: inner routines first, and the main program last.
pub fn functions(quads: &Quads) -> Vec<Function> {
    quads.bodies.iter().map(|body| function(quads, body)).collect()
}

fn function(quads: &Quads, body: &Body) -> Function {
    let ranges = basic_blocks(quads, body);
    let mut function = Function { routine: body.routine, blocks: Arena::default() };
    for (index, block) in ranges.iter().enumerate() {
        let labels = block.range.clone().map(Label::new);
        let steps = labels.filter_map(|label| step(quads, label)).collect();
        let exit = exit(quads, body, &ranges, index);
        let origin = quads.origins[Label::new(block.range.end - 1)];
        function.blocks.push(BasicBlock { steps, exit, origin });
    }
    function.sort_blocks();
    function
}

fn exit(quads: &Quads, body: &Body, ranges: &[QuadRange], index: usize) -> Exit {
    let last = quads.list[Label::new(ranges[index].range.end - 1)];
    let target = ranges[index].target.map(BasicBlockId::new);
    let mut next = BasicBlockId::new(index + 1);
    match (last, target) {
        (Quad::Branch { test, .. }, Some(then)) => {
            // Left in, the `jump` after a test would sort the false side before the true side.
            let following = &ranges[index + 1];
            if let Quad::Jump(_) = quads.list[Label::new(following.range.start)]
                && let Some(onward) = following.target
            {
                next = BasicBlockId::new(onward);
            }
            Exit::Branch { test, then, otherwise: next }
        }
        (_, Some(target)) => Exit::Jump(target),
        (Quad::Return(value), _) => Exit::Return(Some(value)),
        (Quad::EndBlock(_), _) if quads.table.routines[body.routine].is_function() => {
            Exit::Return(Some(Operand::Constant(0)))
        }
        (Quad::Halt | Quad::EndBlock(_), _) => Exit::Return(None),
        _ => Exit::Jump(next),
    }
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
