//! Which variables, or registers, may still be read at the end of each block.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::BlockId;
use super::graph::Graph;

/// So that time and memory stay linear, a huge function tracks only its most used variables.
const MOST_BITS: usize = 1 << 22;
const FEWEST_TRACKED: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Read,
    Write,
}

pub struct Liveness<K> {
    /// For each that is live from one block to another, its bit, if it is tracked.
    bits: FxHashMap<K, Option<usize>>,
    tracked: Vec<K>,
    words: usize,
    live_in: Vec<u64>,
    live_out: Vec<u64>,
}

#[derive(Default)]
struct Census {
    last_written_in: Option<BlockId>,
    crosses_blocks: bool,
    mentions: u32,
}

impl<K: Copy + Ord + Hash> Liveness<K> {
    /// `events` reports a block's reads and writes, in the order in which they happen.
    pub fn new(graph: &Graph, events: impl Fn(BlockId, &mut dyn FnMut(Event, K))) -> Self {
        let mut census: FxHashMap<K, Census> = FxHashMap::default();
        for block in graph.blocks() {
            events(block, &mut |event, key| {
                let entry = census.entry(key).or_default();
                entry.mentions += 1;
                match event {
                    Event::Read => entry.crosses_blocks |= entry.last_written_in != Some(block),
                    Event::Write => entry.last_written_in = Some(block),
                }
            });
        }
        let mut tracked: Vec<K> =
            census.iter().filter(|(_, entry)| entry.crosses_blocks).map(|(&key, _)| key).collect();
        tracked.sort_by_cached_key(|key| (std::cmp::Reverse(census[key].mentions), *key));
        let most = FEWEST_TRACKED.max(MOST_BITS / graph.len());
        let bits: FxHashMap<K, _> = tracked
            .iter()
            .enumerate()
            .map(|(bit, &key)| (key, (bit < most).then_some(bit)))
            .collect();
        tracked.truncate(most);

        let words = tracked.len().div_ceil(64);
        let sets = || vec![0_u64; words * graph.len()];
        let (mut live_in, mut live_out, mut written) = (sets(), sets(), sets());
        for block in graph.blocks() {
            events(block, &mut |event, key| {
                let Some(&Some(bit)) = bits.get(&key) else { return };
                let (word, mask) = (block.index() * words + bit / 64, 1 << (bit % 64));
                match event {
                    Event::Read => live_in[word] |= mask & !written[word],
                    Event::Write => written[word] |= mask,
                }
            });
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (block, word) in
                graph.blocks().rev().flat_map(|block| (0..words).map(move |word| (block, word)))
            {
                let out = graph
                    .successors(block)
                    .fold(0, |out, next| out | live_in[next.index() * words + word]);
                let at = block.index() * words + word;
                changed |= out != live_out[at];
                live_out[at] = out;
                live_in[at] |= out & !written[at];
            }
        }
        Self { bits, tracked, words, live_in, live_out }
    }

    /// Whether it crosses blocks but is not tracked. It must then be taken to be live everywhere.
    pub fn is_untracked(&self, key: K) -> bool {
        self.bits.get(&key) == Some(&None)
    }

    pub fn may_be_live_in(&self, block: BlockId, key: K) -> bool {
        self.may_be_member(&self.live_in, block, key)
    }

    pub fn may_be_live_out(&self, block: BlockId, key: K) -> bool {
        self.may_be_member(&self.live_out, block, key)
    }

    fn may_be_member(&self, sets: &[u64], block: BlockId, key: K) -> bool {
        self.bits.get(&key).is_some_and(|bit| {
            bit.is_none_or(|bit| sets[block.index() * self.words + bit / 64] >> (bit % 64) & 1 == 1)
        })
    }

    /// Of those that are tracked.
    pub fn live_out(&self, block: BlockId) -> impl Iterator<Item = K> {
        self.members(&self.live_out, block)
    }

    pub fn live_in(&self, block: BlockId) -> impl Iterator<Item = K> {
        self.members(&self.live_in, block)
    }

    fn members(&self, sets: &[u64], block: BlockId) -> impl Iterator<Item = K> {
        sets[block.index() * self.words..][..self.words].iter().enumerate().flat_map(
            move |(index, &word)| {
                let rests =
                    std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
                rests
                    .take_while(|&rest| rest != 0)
                    .map(move |rest| self.tracked[index * 64 + rest.trailing_zeros() as usize])
            },
        )
    }

    /// Removes from a block what computes only dead values. `effects` reports an item's reads and
    /// writes, and returns whether it must stay even if nothing reads what it writes.
    pub fn sweep<T>(
        &self,
        block: BlockId,
        items: &mut Vec<T>,
        read_at_exit: impl Iterator<Item = K>,
        effects: impl Fn(&T, &mut dyn FnMut(Event, K)) -> bool,
    ) {
        let mut is_live: FxHashMap<K, bool> = read_at_exit.map(|key| (key, true)).collect();
        let mut events = Vec::new();
        items.reverse();
        items.retain(|item| {
            events.clear();
            let must_stay = effects(item, &mut |event, key| events.push((event, key)));
            let is_wanted = |&(event, key): &(Event, K)| {
                event == Event::Write
                    && is_live
                        .get(&key)
                        .copied()
                        .unwrap_or_else(|| self.may_be_live_out(block, key))
            };
            let stays = must_stay || events.iter().any(is_wanted);
            if stays {
                is_live
                    .extend(events.iter().rev().map(|&(event, key)| (key, event == Event::Read)));
            }
            stays
        });
        items.reverse();
    }
}
