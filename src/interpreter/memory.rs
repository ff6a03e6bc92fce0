//! The memory of a running program. Frames are laid out as in the course.
//!
//! An address is the index of a word. Memory starts with a few scratch words and the constants,
//! and the frames follow.

use std::cell::Cell;
use std::ops::Range;

use super::MAX_STACK_BYTES;
use crate::arena::{Arena, Id};
use crate::quads::Label;
use crate::scopes::frame;

// The header of a frame, in words. The return address is kept as the id of the call's site.
const RETURN_ADDRESS: usize = (frame::RETURN_ADDRESS / frame::WORD) as usize;
const ACCESS_LINK: usize = (frame::ACCESS_LINK / frame::WORD) as usize;
const RESULT_ADDRESS: usize = (frame::RESULT_ADDRESS / frame::WORD) as usize;

pub const SCRATCH_WORDS: usize = 2;
const MOST_WORDS: usize = MAX_STACK_BYTES / size_of::<i32>();

/// As many words as a `u16` can count, so that such an index needs no check.
pub type Window = [Cell<i32>; WINDOW_WORDS];
const WINDOW_WORDS: usize = 1 << u16::BITS;

/// Where an operand is. Offsets and lengths here are in words.
#[derive(Clone, Copy)]
pub enum Location {
    /// The address of a constant or a global.
    Global(u32),
    /// An offset in the current frame.
    Local(u32),
    /// In the frame that is `links` access links away. A reference there leads on to the value.
    Linked { links: u16, is_reference: bool, offset: u32 },
}

/// What one call does to the stack.
pub struct CallSite {
    /// Of its `call` quad.
    pub label: Label,
    /// From the caller's frame to that of the callee's parent.
    pub links: u16,
    pub caller_length: usize,
    /// The callee's frame, and the arguments that it may put beyond it.
    pub room_needed: usize,
    /// The words of the new frame that start at 0.
    pub locals: Range<usize>,
    /// From where and to where each `copy` parameter is copied on return.
    pub copies_out: Vec<(Location, Location)>,
}

/// There is always room for a [`Window`] after the current frame. Words are `Cell`s, since the
/// window on the globals may overlap the one on the frame.
pub struct Memory(Vec<Cell<i32>>);

impl Memory {
    pub fn new(constants: &[i32], room_for_main: usize) -> Self {
        let mut words = vec![Cell::new(0); SCRATCH_WORDS];
        words.extend(constants.iter().copied().map(Cell::new));
        words.resize(words.len() + room_for_main + WINDOW_WORDS, Cell::new(0));
        Self(words)
    }

    // ---- Operands. `frame` is the address of the current frame. ----

    #[inline(always)]
    pub fn window(&self, start: usize) -> &Window {
        self.0[start..].first_chunk().expect("there is room for a window")
    }

    #[inline(always)]
    pub fn read(&self, frame: usize, location: Location) -> i32 {
        self.0[self.address(frame, location)].get()
    }

    #[inline(always)]
    pub fn write(&self, frame: usize, location: Location, value: i32) {
        self.0[self.address(frame, location)].set(value);
    }

    #[inline(always)]
    pub fn address(&self, frame: usize, location: Location) -> usize {
        match location {
            Location::Global(address) => address as usize,
            Location::Local(offset) => frame + offset as usize,
            Location::Linked { links, is_reference, offset } => {
                let address = self.follow_links(frame, links) + offset as usize;
                if is_reference { self.0[address].get() as usize } else { address }
            }
        }
    }

    #[inline(always)]
    fn follow_links(&self, mut frame: usize, links: u16) -> usize {
        for _ in 0..links {
            frame = self.0[frame + ACCESS_LINK].get() as usize;
        }
        frame
    }

    // ---- Calls ----

    #[inline(always)]
    pub fn has_room(&self, frame: usize, site: &CallSite) -> bool {
        frame + site.caller_length + site.room_needed + WINDOW_WORDS <= self.0.len()
    }

    /// Grows if it must, and returns whether there is then room for the call.
    pub fn make_room(&mut self, frame: usize, site: &CallSite) -> bool {
        if !self.has_room(frame, site) {
            let wanted = frame + site.caller_length + site.room_needed + WINDOW_WORDS;
            self.0.resize(wanted.min(MOST_WORDS) + WINDOW_WORDS, Cell::new(0));
        }
        self.has_room(frame, site)
    }

    #[inline(always)]
    pub fn pass_result_address(&self, frame: usize, site: &CallSite, address: usize) {
        self.window(frame + site.caller_length)[RESULT_ADDRESS].set(address as i32);
    }

    /// Returns the address of the new frame.
    #[inline(always)]
    pub fn push_frame(&self, frame: usize, id: Id<CallSite>, site: &CallSite) -> usize {
        let new_frame = frame + site.caller_length;
        let header = self.window(new_frame);
        header[RETURN_ADDRESS].set(id.index() as i32);
        header[ACCESS_LINK].set(self.follow_links(frame, site.links) as i32);
        // With no locals, this saves checking the bounds of the two slices.
        if !site.locals.is_empty() {
            for word in &self.0[new_frame..][site.locals.clone()] {
                word.set(0);
            }
        }
        new_frame
    }

    /// Returns the address of the caller's frame, and the site of the call that has ended.
    #[inline(always)]
    pub fn pop_frame<'a>(
        &self,
        frame: usize,
        result: Option<i32>,
        sites: &'a Arena<CallSite>,
    ) -> (usize, &'a CallSite) {
        let header = self.window(frame);
        if let Some(result) = result {
            self.0[header[RESULT_ADDRESS].get() as usize].set(result);
        }
        let site = &sites[Id::new(header[RETURN_ADDRESS].get() as usize)];
        let caller = frame - site.caller_length;
        for &(from, to) in &site.copies_out {
            self.write(caller, to, self.read(caller, from));
        }
        (caller, site)
    }
}
