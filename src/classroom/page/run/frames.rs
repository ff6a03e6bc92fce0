//! Follows the calls of a simulated program, to draw its stack as the course does.

use crate::arena::Table;
use crate::classroom::page::protocol::{Frame, Pointer, PointerKind, Slot, Stack};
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

#[derive(Clone)]
pub struct Frames<'a> {
    /// `None` for another compiler's assembly.
    quads: Option<&'a Quads<'a>>,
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
    pub fn new(quads: Option<&'a Quads<'a>>, machine: &Simulator) -> Self {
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
        let (Some(label), Some(quads)) = (label, self.quads) else { return };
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
        for quad in &quads.list.values()[label.index()..] {
            match *quad {
                Quad::Parameter(_) | Quad::Result(_) => continue,
                Quad::Call(routine) => {
                    let base = current.base - quads.table.routines[current.routine].frame_length();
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
        if let Some(word) = machine.address_to_store().and_then(Simulator::index_in_stack) {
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

    fn stored_at(&self, address: u32) -> u64 {
        Simulator::index_in_stack(address)
            .and_then(|word| self.stored_at.get(word).copied())
            .unwrap_or(0)
    }

    /// A slot has changed if it was stored to after `previous`. `line_at` gives the source line of
    /// the instruction at an address.
    pub fn describe(
        &self,
        machine: &Simulator,
        previous: u64,
        line_at: &dyn Fn(i32) -> Option<u32>,
    ) -> Stack {
        let (Some(quads), Some(&main)) = (self.quads, self.active.first()) else {
            return Stack { frames: vec![self.plain_words(machine, previous)], hidden_frames: 0 };
        };
        let variables = quads.table.frames();
        let painter = Painter { frames: self, quads, variables, machine, previous, line_at };
        let hidden_frames = self.active.len().saturating_sub(MOST_FRAMES);
        let mut frames = vec![painter.frame(main, false)];
        frames.extend(
            self.active[1 + hidden_frames..].iter().map(|&frame| painter.frame(frame, false)),
        );
        frames.extend(self.next.map(|frame| painter.frame(frame, true)));
        Stack { frames, hidden_frames }
    }

    /// The words near the stack pointer that have been stored to, as one frame with no names.
    fn plain_words(&self, machine: &Simulator, previous: u64) -> Frame {
        const REACH: i32 = 1024;
        let pointer = machine.stack_pointer() / frame::WORD * frame::WORD;
        // Under `-O`, what lies below the pointer is dead. Other compilers keep their frames there.
        let lowest = if self.quads.is_some() { 0 } else { -REACH };
        let mut slots = Vec::new();
        for offset in (lowest..=REACH).step_by(frame::WORD as usize) {
            let address = pointer.wrapping_add_signed(offset);
            let stored_at = self.stored_at(address);
            if stored_at > 0 {
                let name = shown(address as i32);
                let value = Some(shown(machine.word_at(address)));
                slots.push(Slot {
                    offset,
                    address,
                    name,
                    value,
                    has_changed: stored_at > previous,
                    pointer: None,
                });
            }
        }
        slots.sort_by_key(|slot| (!slot.has_changed, slot.offset.abs()));
        let unshown_slots = slots.len().saturating_sub(MOST_SLOTS);
        slots.truncate(MOST_SLOTS);
        slots.sort_by_key(|slot| -slot.offset);
        Frame {
            name: None,
            level: 0,
            base: pointer,
            length: 0,
            is_next: false,
            slots,
            unshown_slots,
        }
    }
}

struct Painter<'a> {
    frames: &'a Frames<'a>,
    quads: &'a Quads<'a>,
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
    fn frame(&self, frame: DrawnFrame, is_next: bool) -> Frame {
        let quads = self.quads;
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
            let has_changed = self.frames.stored_at(frame.base - offset) > self.previous;
            if is_idle || slots.len() >= MOST_SLOTS && !has_changed {
                unshown += 1;
                continue;
            }
            let name = match variable.mode {
                Some(mode) => format!("{mode} {}", quads.name(id)),
                None => quads.name(id),
            };
            slots.push(self.slot(frame, offset, &name, role));
        }
        Frame {
            name: Some(quads.routine_name(frame.routine).to_owned()),
            level: routine.level,
            base: frame.base,
            length: routine.frame_length(),
            is_next,
            slots,
            unshown_slots: unshown,
        }
    }

    fn is_set(&self, frame: DrawnFrame, offset: u32) -> bool {
        self.frames.stored_at(frame.base - offset) > frame.since
    }

    /// Whether a call in progress will put its result at `address`.
    fn awaits_result(&self, address: u32) -> bool {
        let Frames { active, next, .. } = self.frames;
        let quads = self.quads;
        let newest = active.iter().rev().take(MOST_FRAMES).chain(active.get(1)).chain(next);
        newest.filter(|frame| quads.table.routines[frame.routine].is_function()).any(|&frame| {
            self.is_set(frame, frame::RESULT_ADDRESS)
                && self.machine.word_at(frame.base - frame::RESULT_ADDRESS) as u32 == address
        })
    }

    fn slot(&self, frame: DrawnFrame, offset: u32, name: &str, role: WordRole) -> Slot {
        let address = frame.base - offset;
        let word = self.machine.word_at(address);
        let arrow = match role {
            WordRole::AccessLink => Some(PointerKind::Link),
            WordRole::ResultAddress => Some(PointerKind::Result),
            WordRole::Reference => Some(PointerKind::Reference),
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
        Slot {
            offset: offset as i32,
            address,
            name: name.to_owned(),
            value,
            has_changed: is_set && self.frames.stored_at(address) > self.previous,
            pointer: arrow.filter(|_| is_set).map(|kind| Pointer { kind, to: word as u32 }),
        }
    }

    /// What a pointer leads to: a frame, or a slot of one.
    fn name_of(&self, address: u32, role: WordRole) -> String {
        let active = &self.frames.active;
        let quads = self.quads;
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
}
