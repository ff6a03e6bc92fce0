//! A set of small numbers for each block, as bits.

use super::BasicBlockId;

const BITS: usize = u64::BITS as usize;

pub struct BitSets {
    /// The words of all the sets, one set after another.
    words: Vec<u64>,
    words_per_set: usize,
}

impl BitSets {
    /// Empty sets, which can hold the numbers below `bound`.
    pub fn new(blocks: usize, bound: usize) -> Self {
        let words_per_set = bound.div_ceil(BITS);
        Self { words: vec![0; words_per_set * blocks], words_per_set }
    }

    pub fn words_per_set(&self) -> usize {
        self.words_per_set
    }

    pub fn words(&self, block: BasicBlockId) -> &[u64] {
        &self.words[block.index() * self.words_per_set..][..self.words_per_set]
    }

    pub fn words_mut(&mut self, block: BasicBlockId) -> &mut [u64] {
        &mut self.words[block.index() * self.words_per_set..][..self.words_per_set]
    }

    pub fn insert(&mut self, block: BasicBlockId, number: usize) {
        self.words_mut(block)[number / BITS] |= 1 << (number % BITS);
    }

    pub fn contains(&self, block: BasicBlockId, number: usize) -> bool {
        self.words(block)[number / BITS] & (1 << (number % BITS)) != 0
    }

    /// In ascending order.
    pub fn members(&self, block: BasicBlockId) -> impl Iterator<Item = usize> {
        let words = self.words(block).iter().enumerate();
        words.flat_map(|(index, &word)| set_bits(word.into()).map(move |bit| index * BITS + bit))
    }
}

/// The places of the bits that are 1, from the lowest.
pub fn set_bits(mut bits: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if bits == 0 {
            return None;
        }
        let lowest = bits.trailing_zeros();
        bits &= !(1 << lowest);
        Some(lowest as usize)
    })
}
