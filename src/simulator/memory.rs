//! The memory of MARS and RARS: a few segments, of which only what is written takes any room.

use std::ops::{Range, RangeInclusive};

use super::history::{History, Origin, PackedOrigin};
use super::instruction::{InstructionId, PartOfWord, Sign, TEXT_START};
use crate::codegen::Target;

pub const TEXT: RangeInclusive<u32> = TEXT_START..=0x0FFF_FFFB;
pub const DATA: RangeInclusive<u32> = 0x1000_0000..=0x103F_FFFF;
pub const STACK: RangeInclusive<u32> = 0x7FC0_0000..=0x7FFF_FFFC;
/// Only MARS has this one.
const KERNEL_DATA: RangeInclusive<u32> = 0x9000_0000..=0x903F_FFFF;
const DEVICES: RangeInclusive<u32> = 0xFFFF_0000..=0xFFFF_FFFE;

pub const FIRST_DATA: u32 = 0x1001_0000;
pub const FIRST_HEAP: u32 = 0x1004_0000;
pub const FIRST_GLOBAL_POINTER: u32 = 0x1000_8000;
pub const FIRST_STACK_POINTER: u32 = 0x7FFF_EFFC;

#[derive(Clone, Copy, Debug)]
pub enum BadAccess {
    Unmapped(u32),
    Unaligned { address: u32, size: u32 },
}

#[derive(Clone, Copy)]
enum Segment {
    Stack,
    Data,
    KernelData,
    Devices,
}

/// A value in memory, and where it has come from.
#[derive(Clone, Copy)]
pub struct Word {
    pub value: i32,
    origin: PackedOrigin,
    stored_by: Option<InstructionId>,
}

impl Word {
    const NEVER_SET: Self = Self { value: 0, origin: PackedOrigin::NEVER_STORED, stored_by: None };

    /// A value that is in memory before the run starts.
    pub fn at_start(value: i32) -> Self {
        Self { value, origin: PackedOrigin::START, stored_by: None }
    }

    #[inline(always)]
    pub fn stored(value: i32, origin: PackedOrigin, store: InstructionId) -> Self {
        Self { value, origin, stored_by: Some(store) }
    }

    pub fn is_unset(self) -> bool {
        self.origin.is_unset()
    }

    /// The history of the register that `load` reads this word into.
    #[inline(always)]
    pub fn history_after(self, load: InstructionId) -> History {
        let mut origin = self.origin;
        if origin == PackedOrigin::NEVER_STORED {
            origin = PackedOrigin::of(Origin::UnsetWord(load));
        }
        History { origin, stored_by: self.stored_by, set_by: Some(load) }
    }
}

#[derive(Clone)]
pub struct AddressSpace {
    target: Target,
    /// The words of each `Segment`, as far as the last that was written.
    segments: [Vec<Word>; 4],
}

impl AddressSpace {
    pub fn new(target: Target) -> Self {
        Self { target, segments: Default::default() }
    }

    /// The word that holds the `size` bytes at `address`. The stack's words count from its top.
    #[inline(always)]
    fn locate(&self, address: u32, size: u32) -> Result<(Segment, usize), BadAccess> {
        let words = |bytes: u32| bytes as usize / 4;
        if !address.is_multiple_of(size) {
            Err(BadAccess::Unaligned { address, size })
        } else if STACK.contains(&address) {
            Ok((Segment::Stack, words(STACK.end() + 3 - address)))
        } else if DATA.contains(&address) {
            Ok((Segment::Data, words(address - DATA.start())))
        } else if DEVICES.contains(&address) {
            Ok((Segment::Devices, words(address - DEVICES.start())))
        } else if KERNEL_DATA.contains(&address) && self.target == Target::Mips {
            Ok((Segment::KernelData, words(address - KERNEL_DATA.start())))
        } else {
            Err(BadAccess::Unmapped(address))
        }
    }

    #[inline(always)]
    fn word_around(&self, address: u32, size: u32) -> Result<Word, BadAccess> {
        let (segment, index) = self.locate(address, size)?;
        let word = self.segments[segment as usize].get(index).copied();
        Ok(word.unwrap_or_else(|| segment.first_word()))
    }

    #[inline(always)]
    fn word_around_mut(&mut self, address: u32, size: u32) -> Result<&mut Word, BadAccess> {
        let (segment, index) = self.locate(address, size)?;
        let words = &mut self.segments[segment as usize];
        if index >= words.len() {
            words.resize(index + 1, segment.first_word());
        }
        Ok(&mut words[index])
    }

    #[inline(always)]
    pub fn load_word(&self, address: u32) -> Result<Word, BadAccess> {
        self.word_around(address, 4)
    }

    #[inline(always)]
    pub fn store_word(&mut self, address: u32, word: Word) -> Result<(), BadAccess> {
        *self.word_around_mut(address, 4)? = word;
        Ok(())
    }

    pub fn load_byte(&self, address: u32) -> Result<Word, BadAccess> {
        self.load_part(PartOfWord::Byte(Sign::Unsigned), address, 0)
    }

    pub fn store_byte(&mut self, address: u32, byte: Word) -> Result<(), BadAccess> {
        self.store_part(PartOfWord::Byte(Sign::Unsigned), address, byte)
    }

    /// `old` is the value of the register, of which `lwl` and `lwr` keep some bytes.
    pub fn load_part(&self, part: PartOfWord, address: u32, old: i32) -> Result<Word, BadAccess> {
        let word = self.word_around(address, alignment(part))?;
        let bits = word.value as u32;
        // Both machines keep the low byte of a word first.
        let shift = 8 * (address % 4);
        let value = match part {
            PartOfWord::Byte(Sign::Signed) => i32::from((bits >> shift) as i8),
            PartOfWord::Byte(Sign::Unsigned) => i32::from((bits >> shift) as u8),
            PartOfWord::Half(Sign::Signed) => i32::from((bits >> shift) as i16),
            PartOfWord::Half(Sign::Unsigned) => i32::from((bits >> shift) as u16),
            PartOfWord::Left => merge(old, bits << (24 - shift), u32::MAX << (24 - shift)),
            PartOfWord::Right => merge(old, bits >> shift, u32::MAX >> shift),
        };
        Ok(Word { value, ..word })
    }

    pub fn store_part(
        &mut self,
        part: PartOfWord,
        address: u32,
        new: Word,
    ) -> Result<(), BadAccess> {
        let word = self.word_around_mut(address, alignment(part))?;
        let old = word.value;
        let bits = new.value as u32;
        let shift = 8 * (address % 4);
        // The four bytes share one origin. The word counts as set if any of them is, so that
        // right code gets no warning.
        if word.is_unset() || !new.is_unset() {
            *word = new;
        }
        word.value = match part {
            PartOfWord::Byte(_) => merge(old, bits << shift, 0xFF << shift),
            PartOfWord::Half(_) => merge(old, bits << shift, 0xFFFF << shift),
            PartOfWord::Left => merge(old, bits >> (24 - shift), u32::MAX >> (24 - shift)),
            PartOfWord::Right => merge(old, bits << shift, u32::MAX << shift),
        };
        Ok(())
    }

    /// Counts the words at these addresses as set. A program that asks for space, with `.space` or
    /// from the heap, may rely on the zeros in it.
    pub fn reserve(&mut self, addresses: Range<u32>) {
        let inside = part_in_data(addresses);
        if inside.is_empty() {
            return;
        }
        for address in (inside.start & !3..inside.end).step_by(4) {
            let word = self.word_around_mut(address, 4).expect("the word is in the data");
            if word.is_unset() {
                *word = Word::at_start(word.value);
            }
        }
    }
}

impl Segment {
    /// What each of its words holds until the first store. A device sets its own words.
    fn first_word(self) -> Word {
        if let Self::Devices = self { Word::at_start(0) } else { Word::NEVER_SET }
    }
}

/// Those of the addresses that are in `DATA`.
pub fn part_in_data(addresses: Range<u32>) -> Range<u32> {
    addresses.start.max(*DATA.start())..addresses.end.min(DATA.end() + 1)
}

fn alignment(part: PartOfWord) -> u32 {
    if matches!(part, PartOfWord::Half(_)) { 2 } else { 1 }
}

/// The bits of `new` where `mask` has ones, and those of `old` elsewhere.
fn merge(old: i32, new: u32, mask: u32) -> i32 {
    (old as u32 & !mask | new & mask) as i32
}
