//! Runs the commonest quads quickly, as shortcuts that are special to their operator and to where
//! their operands live.
//!
//! It stops just before anything else: input, output, an error, or the limit of steps. So it never
//! decides what a program prints or how it fails.

mod translate;

use std::cell::Cell;

use super::decode::DecodedProgram;
use super::memory::{CallSite, Location, Memory, Window};
use super::{MAX_CALLS, Progress};
use crate::arena::{Arena, Id, Table};
use crate::quads::{Label, Quad, Quads};

pub struct FastCode<'a> {
    shortcuts: Arena<Shortcut>,
    /// The shortcut that each quad starts with, unless it is fused with the quad before it.
    starts: Table<Quad, Option<Id<Shortcut>>>,
    call_sites: &'a Arena<CallSite>,
}

struct Shortcut {
    opcode: Opcode,
    /// The first quad that it works for.
    label: Label,
    /// How many quads it finishes. One that only loads an operand finishes none.
    quads: u32,
}

#[derive(Clone, Copy)]
#[repr(u8)]
enum Opcode {
    Copy {
        from: Near,
        to: Near,
    },
    Add {
        left: Near,
        right: Near,
        to: Near,
    },
    Subtract {
        left: Near,
        right: Near,
        to: Near,
    },
    Multiply {
        left: Near,
        right: Near,
        to: Near,
    },
    Divide {
        left: Near,
        right: Near,
        to: Near,
    },
    IfEqual {
        left: Near,
        right: Near,
        edge: JumpEdge,
    },
    IfNotEqual {
        left: Near,
        right: Near,
        edge: JumpEdge,
    },
    IfLess {
        left: Near,
        right: Near,
        edge: JumpEdge,
    },
    IfAtLeast {
        left: Near,
        right: Near,
        edge: JumpEdge,
    },
    Jump(JumpEdge),
    Assign {
        from: Location,
        to: Location,
    },
    AssignAddress {
        of: Location,
        to: Location,
    },
    /// With a `result`, it also does the `par T RET` before the call.
    Call {
        site: Id<CallSite>,
        edge: JumpEdge,
        result: Option<Near>,
    },
    Return(Option<Near>),
    Deepen(Location),
    /// The quad has no shortcut.
    Leave,
}

/// An operand in the [`Window`] at the start of memory, or in the one at the start of the frame.
/// It can be reached with no check of bounds.
#[derive(Clone, Copy)]
struct Near {
    base: Base,
    offset: u16,
}

impl Near {
    #[inline(always)]
    fn address(self, frame: usize) -> usize {
        match self.base {
            Base::Globals => usize::from(self.offset),
            Base::Frame => frame + usize::from(self.offset),
        }
    }
}

#[derive(Clone, Copy)]
enum Base {
    Globals,
    Frame,
}

/// Where a jump ends, after any more jumps that it leads to.
#[derive(Clone, Copy)]
struct JumpEdge {
    to: Id<Shortcut>,
    /// How many of those jumps there are. They count as executed.
    skipped: u32,
}

/// The most jumps that one edge skips. Without a limit, a circle of jumps would have no end.
const MOST_SKIPPED: u32 = 8;

/// Those two windows, indexed by their [`Base`].
struct Windows<'a>([&'a Window; 2]);

impl Windows<'_> {
    #[inline(always)]
    fn word(&self, near: Near) -> &Cell<i32> {
        &self.0[near.base as usize][usize::from(near.offset)]
    }

    #[inline(always)]
    fn get(&self, near: Near) -> i32 {
        self.word(near).get()
    }

    #[inline(always)]
    fn set(&self, near: Near, value: i32) {
        self.word(near).set(value);
    }
}

impl<'a> FastCode<'a> {
    pub fn new(program: &'a DecodedProgram, quads: &Quads) -> Self {
        translate::translate(program, quads)
    }

    /// Goes as far as it can, which may be nowhere, and never past `limit` quads in all.
    pub fn run(&self, from: Progress, memory: &Memory, limit: u64) -> Progress {
        // The count is checked only at a jump. Between two jumps, no quad can run twice.
        let margin = self.starts.len() as u64 + u64::from(MOST_SKIPPED);
        let safe_limit = limit.saturating_sub(margin);
        let Progress { next, mut frame, mut calls, mut executed } = from;
        let Some(mut start) = self.starts[next] else { return from };
        let mut windows = Windows([memory.window(0), memory.window(frame)]);

        let stopped_at = 'jumps: loop {
            if executed >= safe_limit {
                break &self.shortcuts[start];
            }
            for shortcut in &self.shortcuts.values()[start.index()..] {
                let mut jump = None;
                match shortcut.opcode {
                    Opcode::Copy { from, to } => windows.set(to, windows.get(from)),
                    Opcode::Add { left, right, to } => {
                        windows.set(to, windows.get(left).wrapping_add(windows.get(right)));
                    }
                    Opcode::Subtract { left, right, to } => {
                        windows.set(to, windows.get(left).wrapping_sub(windows.get(right)));
                    }
                    Opcode::Multiply { left, right, to } => {
                        windows.set(to, windows.get(left).wrapping_mul(windows.get(right)));
                    }
                    Opcode::Divide { left, right, to } => {
                        match windows.get(left).checked_div(windows.get(right)) {
                            Some(quotient) => windows.set(to, quotient),
                            None => break 'jumps shortcut,
                        }
                    }
                    Opcode::IfEqual { left, right, edge } => {
                        jump = (windows.get(left) == windows.get(right)).then_some(edge);
                    }
                    Opcode::IfNotEqual { left, right, edge } => {
                        jump = (windows.get(left) != windows.get(right)).then_some(edge);
                    }
                    Opcode::IfLess { left, right, edge } => {
                        jump = (windows.get(left) < windows.get(right)).then_some(edge);
                    }
                    Opcode::IfAtLeast { left, right, edge } => {
                        jump = (windows.get(left) >= windows.get(right)).then_some(edge);
                    }
                    Opcode::Jump(edge) => jump = Some(edge),
                    Opcode::Assign { from, to } => {
                        memory.write(frame, to, memory.read(frame, from))
                    }
                    Opcode::AssignAddress { of, to } => {
                        memory.write(frame, to, memory.address(frame, of) as i32);
                    }
                    Opcode::Call { site: id, edge, result } => {
                        let site = &self.call_sites[id];
                        if calls == MAX_CALLS || !memory.has_room(frame, site) {
                            break 'jumps shortcut;
                        }
                        if let Some(result) = result {
                            memory.pass_result_address(frame, site, result.address(frame));
                        }
                        frame = memory.push_frame(frame, id, site);
                        windows.0[Base::Frame as usize] = memory.window(frame);
                        calls += 1;
                        jump = Some(edge);
                    }
                    Opcode::Return(result) => {
                        let result = result.map(|result| windows.get(result));
                        let (caller, site) = memory.pop_frame(frame, result, self.call_sites);
                        frame = caller;
                        windows.0[Base::Frame as usize] = memory.window(frame);
                        calls -= 1;
                        jump = Some(JumpEdge { to: self.start_of(site.label.next()), skipped: 0 });
                    }
                    Opcode::Deepen(counter) => {
                        let depth = memory.read(frame, counter) + 1;
                        if calls + depth as usize > MAX_CALLS {
                            break 'jumps shortcut;
                        }
                        memory.write(frame, counter, depth);
                    }
                    Opcode::Leave => break 'jumps shortcut,
                }
                executed += u64::from(shortcut.quads);
                if let Some(edge) = jump {
                    executed += u64::from(edge.skipped);
                    start = edge.to;
                    continue 'jumps;
                }
            }
            unreachable!("the last quad is an `end_block`");
        };
        Progress { next: stopped_at.label, frame, calls, executed }
    }

    #[inline(always)]
    fn start_of(&self, label: Label) -> Id<Shortcut> {
        self.starts[label].expect("a quad that is jumped to is not fused with the one before")
    }
}
