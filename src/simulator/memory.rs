//! The memory of MARS and RARS: a few segments, of which only what is written takes any room.

use std::ops::RangeInclusive;

use super::instruction::{PartOfWord, Sign, TEXT_START};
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

#[derive(Clone)]
pub struct AddressSpace {
    target: Target,
    /// The words of each `Segment`, as far as the last that was written.
    segments: [Vec<i32>; 4],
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
    fn word_around(&self, address: u32, size: u32) -> Result<i32, BadAccess> {
        let (segment, index) = self.locate(address, size)?;
        Ok(self.segments[segment as usize].get(index).copied().unwrap_or(0))
    }

    #[inline(always)]
    fn word_around_mut(&mut self, address: u32, size: u32) -> Result<&mut i32, BadAccess> {
        let (segment, index) = self.locate(address, size)?;
        let words = &mut self.segments[segment as usize];
        if index >= words.len() {
            words.resize(index + 1, 0);
        }
        Ok(&mut words[index])
    }

    #[inline(always)]
    pub fn load_word(&self, address: u32) -> Result<i32, BadAccess> {
        self.word_around(address, 4)
    }

    #[inline(always)]
    pub fn store_word(&mut self, address: u32, value: i32) -> Result<(), BadAccess> {
        *self.word_around_mut(address, 4)? = value;
        Ok(())
    }

    pub fn load_byte(&self, address: u32) -> Result<u8, BadAccess> {
        Ok(self.load_part(PartOfWord::Byte(Sign::Unsigned), address, 0)? as u8)
    }

    pub fn store_byte(&mut self, address: u32, byte: u8) -> Result<(), BadAccess> {
        self.store_part(PartOfWord::Byte(Sign::Unsigned), address, byte.into())
    }

    /// `old` is the value of the register, of which `lwl` and `lwr` keep some bytes.
    pub fn load_part(&self, part: PartOfWord, address: u32, old: i32) -> Result<i32, BadAccess> {
        let word = self.word_around(address, alignment(part))? as u32;
        // Both machines keep the low byte of a word first.
        let shift = 8 * (address % 4);
        Ok(match part {
            PartOfWord::Byte(Sign::Signed) => i32::from((word >> shift) as i8),
            PartOfWord::Byte(Sign::Unsigned) => i32::from((word >> shift) as u8),
            PartOfWord::Half(Sign::Signed) => i32::from((word >> shift) as i16),
            PartOfWord::Half(Sign::Unsigned) => i32::from((word >> shift) as u16),
            PartOfWord::Left => merge(old, word << (24 - shift), u32::MAX << (24 - shift)),
            PartOfWord::Right => merge(old, word >> shift, u32::MAX >> shift),
        })
    }

    pub fn store_part(
        &mut self,
        part: PartOfWord,
        address: u32,
        value: i32,
    ) -> Result<(), BadAccess> {
        let word = self.word_around_mut(address, alignment(part))?;
        let value = value as u32;
        let shift = 8 * (address % 4);
        *word = match part {
            PartOfWord::Byte(_) => merge(*word, value << shift, 0xFF << shift),
            PartOfWord::Half(_) => merge(*word, value << shift, 0xFFFF << shift),
            PartOfWord::Left => merge(*word, value >> (24 - shift), u32::MAX >> (24 - shift)),
            PartOfWord::Right => merge(*word, value << shift, u32::MAX << shift),
        };
        Ok(())
    }
}

fn alignment(part: PartOfWord) -> u32 {
    if matches!(part, PartOfWord::Half(_)) { 2 } else { 1 }
}

/// The bits of `new` where `mask` has ones, and those of `old` elsewhere.
fn merge(old: i32, new: u32, mask: u32) -> i32 {
    (old as u32 & !mask | new & mask) as i32
}
