//! How a run came to its fault: the chain of calls, and the last instructions.

use crate::diagnostics::{Annotation, Note, counted};
use crate::simulator::assembler::label_in;
use crate::simulator::calls::Call;
use crate::simulator::instruction::{
    BasicInstruction, BasicOperation, InstructionId, RegisterNumber,
};
use crate::simulator::{Simulator, shown};
use crate::source::escape::shortened;

const MOST_LINES: usize = 6;

/// A long chain is shown by its two ends.
const INNER_ROWS: usize = 6;
const OUTER_ROWS: usize = 2;

impl Simulator<'_> {
    pub(super) fn place(&self, id: InstructionId, label: &str) -> Annotation {
        Annotation { span: self.executable.span_of(id), text: label.into() }
    }

    /// `None` if no call is open.
    pub(super) fn chain_of_calls(&self) -> Option<Note> {
        let calls = &self.processor.monitor.calls;
        // A recursion repeats one call, which gets one row.
        let is_same = |one: &Call, other: &Call| one.at == other.at && one.callee == other.callee;
        let mut rows: Vec<&[Call]> = calls.open().chunk_by(is_same).rev().collect();
        if rows.is_empty() {
            return None;
        }
        let mut message = format!("{}, innermost first", counted(calls.depth(), "open call"));
        if rows.len() > INNER_ROWS + OUTER_ROWS {
            rows.drain(INNER_ROWS..rows.len() - OUTER_ROWS);
            message += ", without those in the middle";
        }
        if !calls.is_complete() {
            message += ", without the outermost";
        }
        let mut places = Vec::new();
        for row in rows {
            let mut label = format!("calls {}", self.callee_name(row[0]));
            if row.len() > 1 {
                label += &format!(" {} times", row.len());
            }
            places.push(self.place(row[0].at, &label));
        }
        Some(Note { message, places })
    }

    /// The label that the call names. For a call through a register, the first label where it went.
    pub(super) fn callee_name(&self, call: Call) -> String {
        let written = label_in(self.executable.text_of(call.at), self.executable.target);
        let labels = self.executable.labels.iter();
        let there = labels.filter(|(_, label)| label.address == call.callee);
        let first_there = there.min_by_key(|(_, label)| label.span).map(|(&name, _)| name);
        match written.or(first_there) {
            Some(name) => format!("`{}`", shortened(name)),
            None => format!("the code at {:#010x}", call.callee),
        }
    }

    /// The last branch or jump that depended on a register, with the lines that set its values.
    /// In an endless loop, those are the values that keep it going.
    pub(super) fn last_decision(&self) -> Option<Note> {
        let recent = self.processor.monitor.recent(self.steps());
        let position = recent.iter().rposition(|&id| !self.deciding_registers(id).is_empty())?;
        let decision = recent[position];
        let mut places = Vec::new();
        for register in self.deciding_registers(decision) {
            let blame = self.processor.registers.blame(register);
            // A register that has been set since then no longer holds the value that counted.
            if let Some(setter) = blame.history.set_by
                && !recent[position..].contains(&setter)
            {
                let name = self.register_name(register, decision);
                places
                    .push(self.place(setter, &format!("sets `{name}` to {}", shown(blame.value))));
            }
        }
        if places.is_empty() {
            return None;
        }
        places.push(self.place(decision, "decides"));
        Some(Note { message: "what last decided where to go".to_owned(), places })
    }

    /// The registers of its line that choose where the instruction goes.
    fn deciding_registers(&self, id: InstructionId) -> Vec<RegisterNumber> {
        let BasicInstruction { operation, left, right, .. } = self.executable.instruction(id);
        if !matches!(operation, BasicOperation::Branch(_) | BasicOperation::JumpToRegister) {
            return Vec::new();
        }
        let mut registers = self.executable.operands_behind(id, left);
        registers.extend(self.executable.operands_behind(id, right));
        registers
    }

    /// `None` if only one line has run.
    pub(super) fn last_instructions(&self) -> Option<Note> {
        let recent = self.processor.monitor.recent(self.steps());
        // A pseudo-instruction is shown once.
        let continues_line = |&one: &InstructionId, &next: &InstructionId| {
            one < next && self.executable.span_of(one) == self.executable.span_of(next)
        };
        let lines: Vec<&[InstructionId]> = recent.chunk_by(continues_line).collect();
        if lines.len() < 2 {
            return None;
        }
        let shown = &lines[lines.len().saturating_sub(MOST_LINES)..];
        let places = shown.iter().map(|line| self.place(line[0], "")).collect();
        Some(Note { message: "the last instructions, oldest first".to_owned(), places })
    }
}
