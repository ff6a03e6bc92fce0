//! Finds which subprogram of the source each line of a listing belongs to.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::dialects::{ListedOperator, ListingLine};
use super::link::significant;
use super::messages;
use crate::diagnostics::Diagnostic;
use crate::quads::Quads;
use crate::scopes::{MAIN, RoutineId};
use crate::source::Span;

/// Inner blocks may come before the outer one, or inside it. The main block is the last to end.
/// The name on `end_block` plays no part, since some compilers get it wrong.
pub fn owners(lines: &[ListingLine], ours: &Quads) -> Result<Vec<RoutineId>, Diagnostic> {
    // A block is known by the index of its `begin_block`.
    let mut block_of_line = Vec::new();
    let mut open = Vec::new();
    let mut ended = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        if line.opcode == ListedOperator::BeginBlock {
            open.push(index);
        }
        let is_late_halt = line.opcode == ListedOperator::Halt && index + 1 == lines.len();
        match (open.last(), ended.last()) {
            (Some(&block), _) => block_of_line.push(block),
            (None, Some(&main)) if is_late_halt => block_of_line.push(main),
            (None, _) => return Err(messages::outside_blocks(line.span)),
        }
        if line.opcode == ListedOperator::EndBlock || is_late_halt {
            ended.extend(open.pop());
        }
    }
    if let Some(&block) = open.last() {
        return Err(messages::never_ended(lines[block].span));
    }
    let main = ended.pop().ok_or_else(|| messages::no_quads(Span::at(0)))?;

    // Of several subprograms with one name, the k-th to end is the k-th in our quads too.
    let mut named: FxHashMap<&str, VecDeque<RoutineId>> = FxHashMap::default();
    for body in ours.bodies.iter().filter(|body| body.routine != MAIN) {
        let name = significant(ours.routine_name(body.routine));
        named.entry(name).or_default().push_back(body.routine);
    }
    let mut routines = FxHashMap::from_iter([(main, MAIN)]);
    for block in ended {
        let name = lines[block].operands.first().map_or("", |name| name.text);
        let routine = named.get_mut(significant(name)).and_then(VecDeque::pop_front);
        let routine = routine.ok_or_else(|| messages::unknown_block(lines[block].span, name))?;
        routines.insert(block, routine);
    }
    Ok(block_of_line.iter().map(|block| routines[block]).collect())
}
