//! Which variables, or registers, may still be read at the end of each block.

use std::cmp::Reverse;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::BasicBlockId;
use super::bit_sets::BitSets;
use super::graph::Graph;

/// So that time and memory stay linear, a huge function tracks only its most used variables.
const MOST_BITS: usize = 1 << 19;
const FEWEST_TRACKED: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Read,
    Write,
}

/// `K` is the type of the variables.
pub struct Liveness<K> {
    /// For each variable that is live from one block to another, its bit, if it is tracked.
    bits: FxHashMap<K, Option<usize>>,
    /// The variable of each bit.
    tracked: Vec<K>,
    live_in: BitSets,
    live_out: BitSets,
}

impl<K: Copy + Ord + Hash> Liveness<K> {
    /// `events` reports a block's reads and writes, in the order in which they happen.
    pub fn new(graph: &Graph, events: impl Fn(BasicBlockId, &mut dyn FnMut(Event, K))) -> Self {
        let mut tracked = crossing_blocks(graph, &events);
        let most = FEWEST_TRACKED.max(MOST_BITS / graph.len());
        let mut bits = FxHashMap::default();
        for (bit, &variable) in tracked.iter().enumerate() {
            bits.insert(variable, if bit < most { Some(bit) } else { None });
        }
        tracked.truncate(most);

        let mut live_in = BitSets::new(graph.len(), tracked.len());
        let mut written = BitSets::new(graph.len(), tracked.len());
        for block in graph.blocks() {
            events(block, &mut |event, variable| {
                let Some(&Some(bit)) = bits.get(&variable) else { return };
                if event == Event::Write {
                    written.insert(block, bit);
                } else if !written.contains(block, bit) {
                    live_in.insert(block, bit);
                }
            });
        }

        let live_out = BitSets::new(graph.len(), tracked.len());
        let mut liveness = Self { bits, tracked, live_in, live_out };
        for word in 0..written.words_per_set() {
            liveness.propagate(graph, &written, word);
        }
        liveness
    }

    /// What is live into a block is live out of its predecessors, and into those that do not write
    /// it. This does so for the variables of one word of the sets.
    ///
    /// A block is looked at again only when it has gained a variable. Sweeps over all the blocks
    /// would have to be as many as the loops are deep.
    fn propagate(&mut self, graph: &Graph, written: &BitSets, word: usize) {
        let mut work: Vec<BasicBlockId> = graph.blocks().collect();
        while let Some(block) = work.pop() {
            let live = self.live_in.words(block)[word];
            for &from in graph.predecessors(block) {
                self.live_out.words_mut(from)[word] |= live;
                let live_in = &mut self.live_in.words_mut(from)[word];
                let gained = live & !written.words(from)[word] & !*live_in;
                if gained != 0 {
                    *live_in |= gained;
                    work.push(from);
                }
            }
        }
    }

    /// Whether it crosses blocks but is not tracked. It must then be taken to be live everywhere.
    pub fn is_untracked(&self, variable: K) -> bool {
        self.bits.get(&variable) == Some(&None)
    }

    pub fn may_be_live_in(&self, block: BasicBlockId, variable: K) -> bool {
        self.may_be_member(&self.live_in, block, variable)
    }

    pub fn may_be_live_out(&self, block: BasicBlockId, variable: K) -> bool {
        self.may_be_member(&self.live_out, block, variable)
    }

    fn may_be_member(&self, sets: &BitSets, block: BasicBlockId, variable: K) -> bool {
        match self.bits.get(&variable) {
            Some(&Some(bit)) => sets.contains(block, bit),
            Some(None) => true,
            None => false,
        }
    }

    /// Only the variables that are tracked.
    pub fn live_out(&self, block: BasicBlockId) -> impl Iterator<Item = K> {
        self.live_out.members(block).map(|bit| self.tracked[bit])
    }

    pub fn live_in(&self, block: BasicBlockId) -> impl Iterator<Item = K> {
        self.live_in.members(block).map(|bit| self.tracked[bit])
    }

    /// Removes from a block what computes only dead values. `effects` reports an item's reads and
    /// writes, and returns whether it must stay even if nothing reads what it writes.
    pub fn sweep<T>(
        &self,
        block: BasicBlockId,
        items: &mut Vec<T>,
        read_at_exit: impl Iterator<Item = K>,
        effects: impl Fn(&T, &mut dyn FnMut(Event, K)) -> bool,
    ) {
        // For each variable that the rest of the block mentions, whether it reads it first.
        let mut is_live: FxHashMap<K, bool> =
            read_at_exit.map(|variable| (variable, true)).collect();
        let mut events = Vec::new();
        items.reverse();
        items.retain(|item| {
            events.clear();
            let mut stays = effects(item, &mut |event, variable| events.push((event, variable)));
            for &(event, variable) in &events {
                if event == Event::Write && !stays {
                    stays = match is_live.get(&variable) {
                        Some(&is_live) => is_live,
                        None => self.may_be_live_out(block, variable),
                    };
                }
            }
            if stays {
                for &(event, variable) in events.iter().rev() {
                    is_live.insert(variable, event == Event::Read);
                }
            }
            stays
        });
        items.reverse();
    }
}

/// The variables that some block reads before it writes them, the most mentioned first.
fn crossing_blocks<K: Copy + Ord + Hash>(
    graph: &Graph,
    events: &impl Fn(BasicBlockId, &mut dyn FnMut(Event, K)),
) -> Vec<K> {
    #[derive(Default)]
    struct Occurrences {
        last_written_in: Option<BasicBlockId>,
        crosses_blocks: bool,
        mentions: u32,
    }
    let mut usages: FxHashMap<K, Occurrences> = FxHashMap::default();
    for block in graph.blocks() {
        events(block, &mut |event, variable| {
            let usage = usages.entry(variable).or_default();
            usage.mentions += 1;
            if event == Event::Write {
                usage.last_written_in = Some(block);
            } else if usage.last_written_in != Some(block) {
                usage.crosses_blocks = true;
            }
        });
    }
    usages.retain(|_, usage| usage.crosses_blocks);
    let mut variables: Vec<K> = usages.keys().copied().collect();
    variables.sort_by_cached_key(|variable| (Reverse(usages[variable].mentions), *variable));
    variables
}
