//! How a run came to its fault: the chain of calls, and the last instructions.

use crate::diagnostics::{Annotation, Note, counted};
use crate::simulator::Simulator;
use crate::simulator::assembler::label_in;
use crate::simulator::calls::Call;
use crate::simulator::instruction::InstructionId;
use crate::source::escape::shortened;

const MOST_LINES: usize = 6;

/// A long chain is shown by its two ends.
const INNER_ROWS: usize = 6;
const OUTER_ROWS: usize = 2;

impl Simulator<'_> {
    pub(super) fn place(&self, id: InstructionId, label: &str) -> Annotation {
        Annotation { span: self.executable.span_of(id), text: label.to_owned() }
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
