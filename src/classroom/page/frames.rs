//! Follows the calls of a simulated program, to draw its stack as the course does.

use serde_json::{Value, json};

use crate::arena::Table;
use crate::quads::{Label, Quad, Quads};
use crate::scopes::{MAIN, Routine, RoutineId, VariableId, VariableName, frame};
use crate::simulator::{Simulator, shown};

// What is shown: the main frame and the newest others, and the first slots of each.
const MOST_FRAMES: usize = 8;
const MOST_SLOTS: usize = 40;

#[derive(Clone, Copy)]
struct DrawnFrame {
    routine: RoutineId,
    base: u32,
    /// The count of instructions when it came to be. What was stored earlier is not its own.
    since: u64,
    return_address: u32,
}

pub struct Frames<'a> {
    quads: &'a Quads<'a>,
    /// From the main program's. It is empty under `-O`, whose frames are not the course's.
    active: Vec<DrawnFrame>,
    /// The frame that the `par` quads of a call are filling in.
    next: Option<DrawnFrame>,
    is_calling: bool,
    stack_top: u32,
    /// For each word of the stack from its top: the count of instructions at its latest store, plus 1.
    stored_at: Vec<u64>,
}

impl<'a> Frames<'a> {
    pub fn new(quads: &'a Quads<'a>, machine: &Simulator) -> Self {
        let stack_top = machine.stack_pointer();
        Self {
            quads,
            active: Vec::new(),
            next: None,
            is_calling: false,
            stack_top,
            stored_at: Vec::new(),
        }
    }

    pub fn depth(&self) -> usize {
        self.active.len()
    }

    pub fn start_quad(&mut self, label: Option<Label>, machine: &Simulator) {
        let Some(label) = label else { return };
        let Some(&current) = self.active.last() else {
            self.active.push(DrawnFrame {
                routine: MAIN,
                base: self.stack_top,
                since: 0,
                return_address: 0,
            });
            return;
        };
        if self.next.is_some() {
            return;
        }
        for quad in &self.quads.list.values()[label.index()..] {
            match *quad {
                Quad::Parameter(_) | Quad::Result(_) => continue,
                Quad::Call(routine) => {
                    let base =
                        current.base - self.quads.table.routines[current.routine].frame_length();
                    self.next = Some(DrawnFrame {
                        routine,
                        base,
                        since: machine.steps(),
                        return_address: 0,
                    });
                }
                _ => {}
            }
            break;
        }
    }

    pub fn before_instruction(&mut self, machine: &Simulator) {
        if let Some(word) = machine.address_to_store().and_then(|address| self.word_at(address)) {
            if word >= self.stored_at.len() {
                self.stored_at.resize(word + 1, 0);
            }
            self.stored_at[word] = machine.steps() + 1;
        }
        self.is_calling = machine.is_about_to_call();
        if let Some(next) = &mut self.next {
            next.return_address = machine.processor.next + frame::WORD;
        }
    }

    pub fn after_instruction(&mut self, machine: &Simulator) {
        if self.is_calling {
            self.active.extend(self.next.take());
        } else if self
            .active
            .last()
            .is_some_and(|frame| frame.return_address == machine.processor.next)
        {
            self.active.pop();
        }
    }

    /// How many words below the top of the stack an address is, if it is in the stack.
    fn word_at(&self, address: u32) -> Option<usize> {
        const STACK_BYTES: u32 = 4 << 20;
        let distance =
            self.stack_top.checked_sub(address).filter(|&distance| distance < STACK_BYTES)?;
        Some((distance / frame::WORD) as usize)
    }

    fn stored_at(&self, address: u32) -> u64 {
        self.word_at(address).and_then(|word| self.stored_at.get(word).copied()).unwrap_or(0)
    }

    /// A slot has changed if it was stored to after `previous`. `line_at` gives the source line of
    /// the instruction at an address.
    pub fn describe(
        &self,
        machine: &Simulator,
        previous: u64,
        line_at: &dyn Fn(i32) -> Option<u32>,
    ) -> Value {
        let painter = Painter {
            frames: self,
            variables: self.quads.table.frames(),
            machine,
            previous,
            line_at,
        };
        if self.active.is_empty() {
            return json!({ "frames": painter.plain_words(), "hiddenFrames": 0 });
        }
        let hidden = self.active.len().saturating_sub(MOST_FRAMES);
        let mut frames = vec![painter.frame(self.active[0], false)];
        frames.extend(self.active[1 + hidden..].iter().map(|&frame| painter.frame(frame, false)));
        frames.extend(self.next.map(|frame| painter.frame(frame, true)));
        json!({ "frames": frames, "hiddenFrames": hidden })
    }
}

struct Painter<'a> {
    frames: &'a Frames<'a>,
    variables: Table<Routine, Vec<VariableId>>,
    machine: &'a Simulator<'a>,
    previous: u64,
    line_at: &'a dyn Fn(i32) -> Option<u32>,
}

/// What a slot is for, which decides how its value is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
enum WordRole {
    ReturnAddress,
    AccessLink,
    ResultAddress,
    Reference,
    Value,
    Temporary,
}

impl Painter<'_> {
    fn frame(&self, frame: DrawnFrame, is_next: bool) -> Value {
        let quads = self.frames.quads;
        let routine = &quads.table.routines[frame.routine];
        let mut slots = Vec::new();
        if frame.routine != MAIN {
            slots.push(self.slot(
                frame,
                frame::RETURN_ADDRESS,
                "return address",
                WordRole::ReturnAddress,
            ));
            slots.push(self.slot(frame, frame::ACCESS_LINK, "access link", WordRole::AccessLink));
        }
        if routine.is_function() {
            slots.push(self.slot(
                frame,
                frame::RESULT_ADDRESS,
                "result address",
                WordRole::ResultAddress,
            ));
        }
        let mut unshown = 0;
        for &id in &self.variables[frame.routine] {
            let variable = quads.table.variables[id];
            let offset = frame::offset(variable.slot);
            let role = match variable.name {
                VariableName::Temporary(_) => WordRole::Temporary,
                _ if variable.is_reference() => WordRole::Reference,
                _ => WordRole::Value,
            };
            let is_idle = role == WordRole::Temporary
                && !self.is_set(frame, offset)
                && !self.awaits_result(frame.base - offset);
            if is_idle || slots.len() == MOST_SLOTS {
                unshown += 1;
                continue;
            }
            let name = match variable.mode {
                Some(mode) => format!("{mode} {}", quads.name(id)),
                None => quads.name(id),
            };
            slots.push(self.slot(frame, offset, &name, role));
        }
        json!({
            "name": quads.routine_name(frame.routine),
            "level": routine.level,
            "base": frame.base,
            "length": routine.frame_length(),
            "isNext": is_next,
            "slots": slots,
            "unshownSlots": unshown,
        })
    }

    fn is_set(&self, frame: DrawnFrame, offset: u32) -> bool {
        self.frames.stored_at(frame.base - offset) > frame.since
    }

    /// Whether a call in progress will put its result at `address`.
    fn awaits_result(&self, address: u32) -> bool {
        let Frames { active, next, quads, .. } = self.frames;
        let newest = active.iter().rev().take(MOST_FRAMES).chain(active.get(1)).chain(next);
        newest.filter(|frame| quads.table.routines[frame.routine].is_function()).any(|&frame| {
            self.is_set(frame, frame::RESULT_ADDRESS)
                && self.machine.word_at(frame.base - frame::RESULT_ADDRESS) as u32 == address
        })
    }

    fn slot(&self, frame: DrawnFrame, offset: u32, name: &str, role: WordRole) -> Value {
        let address = frame.base - offset;
        let word = self.machine.word_at(address);
        let arrow = match role {
            WordRole::AccessLink => Some("link"),
            WordRole::ResultAddress => Some("result"),
            WordRole::Reference => Some("reference"),
            WordRole::ReturnAddress | WordRole::Value | WordRole::Temporary => None,
        };
        let is_set = self.is_set(frame, offset);
        let value = match role {
            _ if !is_set => None,
            WordRole::ReturnAddress => Some(format!("line {}", (self.line_at)(word).unwrap_or(0))),
            WordRole::Value | WordRole::Temporary => Some(word.to_string()),
            WordRole::AccessLink | WordRole::ResultAddress | WordRole::Reference => {
                Some(self.name_of(word as u32, role))
            }
        };
        json!({
            "offset": offset,
            "address": address,
            "name": name,
            "value": value,
            "hasChanged": is_set && self.frames.stored_at(address) > self.previous,
            "arrow": arrow.filter(|_| is_set).map(|kind| json!({ "kind": kind, "to": word as u32 })),
        })
    }

    /// What a pointer leads to: a frame, or a slot of one.
    fn name_of(&self, address: u32, role: WordRole) -> String {
        let Frames { active, quads, .. } = self.frames;
        let Some(owner) = active[..active.partition_point(|frame| frame.base >= address)].last()
        else {
            return shown(address as i32);
        };
        let routine = quads.routine_name(owner.routine);
        let is_there = |&&id: &&VariableId| {
            owner.base - frame::offset(quads.table.variables[id].slot) == address
        };
        match self.variables[owner.routine].iter().find(is_there) {
            Some(&id) if role != WordRole::AccessLink => format!("{} of {routine}", quads.name(id)),
            _ => routine.to_owned(),
        }
    }

    /// The words that have been stored from the stack pointer up, as one frame with no names.
    fn plain_words(&self) -> Vec<Value> {
        let pointer = self.machine.stack_pointer();
        let mut slots = Vec::new();
        for address in
            (pointer..=self.frames.stack_top).step_by(frame::WORD as usize).take(MOST_SLOTS)
        {
            let stored_at = self.frames.stored_at(address);
            if stored_at > 0 {
                slots.push(json!({
                    "offset": address - pointer,
                    "address": address,
                    "name": shown(address as i32),
                    "value": shown(self.machine.word_at(address)),
                    "hasChanged": stored_at > self.previous,
                    "arrow": null,
                }));
            }
        }
        slots.reverse();
        vec![json!({
            "name": "", "level": 0, "base": pointer, "length": 0, "isNext": false, "slots": slots, "unshownSlots": 0,
        })]
    }
}
