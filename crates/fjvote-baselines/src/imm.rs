//! The heart of IMM (Tang, Shi and Xiao, SIGMOD 2015): reverse reachable sets, and greedy coverage of them.
//! A seed set's spread is n times the chance that it meets the set of users who reach a random user over live edges.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicU64, Ordering};

use fjvote_graph::{Monitor, pages, split};
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use crate::{Cascade, Error, FOR_SETS};

const SETS_IN_BLOCK: usize = 1024;

/// The blocks that are drawn first, to estimate the memory that all will take.
const TRIAL_BLOCKS: usize = 4;

/// A member is a `u32` in its set, and another in greedy's index.
const MEMBER_BYTES: usize = 8;

/// A set has its end, and a mark for whether it is covered.
const SET_BYTES: usize = 9;

/// A thread counts its sets on the shared meter whenever they have taken this many more bytes.
const METERED_BYTES: u64 = 1 << 16;

/// Up to `SETS_IN_BLOCK` sets, from one random stream.
#[derive(Debug, Default)]
struct Block {
    /// Those of one set after another.
    members: Vec<u32>,
    /// Where each set ends among them.
    ends: Vec<usize>,
}

impl Block {
    /// What it takes with its part of greedy's index.
    fn bytes(&self) -> u64 {
        (MEMBER_BYTES * self.members.len() + SET_BYTES * self.ends.len()) as u64
    }
}

/// Counts the sets and their bytes while threads draw them. One block of large sets can pass the limit by itself.
struct Meter {
    sets: AtomicU64,
    bytes: AtomicU64,
    wanted_sets: u64,
    limit: u64,
}

impl Meter {
    /// Counts more sets, and refuses once those that were drawn pass the limit.
    fn add(&self, sets: usize, bytes: u64) -> Result<(), Error> {
        self.sets.fetch_add(sets as u64, Ordering::Relaxed);
        let held = self.bytes.fetch_add(bytes, Ordering::Relaxed) + bytes;
        if held > self.limit { Err(self.refusal()) } else { Ok(()) }
    }

    /// The bytes of all the sets, if the rest are like those that were drawn.
    fn expected_bytes(&self) -> u64 {
        let growth = self.wanted_sets as f64 / self.sets.load(Ordering::Relaxed).max(1) as f64;
        (self.bytes.load(Ordering::Relaxed) as f64 * growth.max(1.0)) as u64
    }

    fn refusal(&self) -> Error {
        Error::Memory { needed: self.expected_bytes(), limit: self.limit }
    }
}

/// Reverse reachable sets that were drawn for one choice of seeds.
#[derive(Debug)]
pub struct Coverage {
    users: usize,
    /// Which random streams they come from.
    purpose: u64,
    rng_seed: u64,
    blocks: Vec<Block>,
}

impl Cascade<'_> {
    /// Draws `count` sets, unless they would take more than `max_memory` bytes with their index.
    ///
    /// # Errors
    /// [`Error::Memory`] if they would, or if `count` is above `u32::MAX`. [`Error::Cancelled`] if the monitor cancels
    /// the work.
    pub fn reverse_sets(
        &self,
        count: u64,
        max_memory: u64,
        rng_seed: u64,
        monitor: &dyn Monitor,
    ) -> Result<Coverage, Error> {
        // Another count gives other sets, so the test's samples are never those of the answer.
        let mut coverage = self.no_sets(FOR_SETS.wrapping_add(count), rng_seed);
        self.draw_more(&mut coverage, count, max_memory, monitor)?;
        Ok(coverage)
    }

    /// No sets yet, for the test that sizes a sample. It may grow them by [`Cascade::draw_more`].
    #[doc(hidden)]
    pub fn sets_for_a_test(&self, rng_seed: u64) -> Coverage {
        self.no_sets(FOR_SETS, rng_seed)
    }

    fn no_sets(&self, purpose: u64, rng_seed: u64) -> Coverage {
        Coverage { users: self.influence.users(), purpose, rng_seed, blocks: Vec::new() }
    }

    /// Adds sets until there are `count`.
    ///
    /// # Errors
    /// As [`Cascade::reverse_sets`].
    #[doc(hidden)]
    pub fn draw_more(
        &self,
        coverage: &mut Coverage,
        count: u64,
        max_memory: u64,
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        let Coverage { users, purpose, rng_seed, blocks: ref mut drawn } = *coverage;
        // A block that is not full is drawn again, from the same stream.
        drawn.pop_if(|block| block.ends.len() < SETS_IN_BLOCK);
        let meter = Meter {
            sets: AtomicU64::new((drawn.len() * SETS_IN_BLOCK) as u64),
            bytes: AtomicU64::new(drawn.iter().map(Block::bytes).sum()),
            wanted_sets: count,
            limit: max_memory,
        };
        let draw = |met: &mut Vec<bool>, number: usize| {
            monitor.progress("drawing reverse reachable sets", meter.sets.load(Ordering::Relaxed), count);
            let mut rng = crate::stream(rng_seed, purpose, number);
            let sets = SETS_IN_BLOCK.min(count as usize - number * SETS_IN_BLOCK);
            let mut block = Block::default();
            let (mut metered_sets, mut metered_bytes) = (0, 0);
            while block.ends.len() < sets {
                self.draw_set(&mut block, met, &mut rng);
                if block.ends.len() == sets || block.bytes() - metered_bytes >= METERED_BYTES {
                    monitor.check()?;
                    meter.add(block.ends.len() - metered_sets, block.bytes() - metered_bytes)?;
                    (metered_sets, metered_bytes) = (block.ends.len(), block.bytes());
                }
            }
            block.members.shrink_to_fit();
            Ok(block)
        };
        let blocks = |range: std::ops::Range<usize>| {
            range.into_par_iter().map_init(|| vec![false; users], draw).collect::<Result<Vec<_>, Error>>()
        };
        let total = if users == 0 { 0 } else { (count as usize).div_ceil(SETS_IN_BLOCK) };
        drawn.extend(blocks(drawn.len()..total.min(TRIAL_BLOCKS))?);
        if meter.expected_bytes() > max_memory || count > u32::MAX.into() {
            return Err(meter.refusal());
        }
        drawn.extend(blocks(drawn.len()..total)?);
        Ok(())
    }

    /// Adds one set by a breadth-first search from a random user, back along live edges. The set is its own queue.
    /// `met` is all false before and after.
    fn draw_set(&self, block: &mut Block, met: &mut [bool], rng: &mut Pcg64Dxsm) {
        let Block { members, ends } = block;
        let start = members.len();
        members.push(rng.random_range(0..met.len() as u32));
        met[members[start] as usize] = true;
        let mut next = start;
        while let Some(&user) = members.get(next) {
            next += 1;
            if let Some(&later) = members.get(next) {
                self.prefetch_row(later);
            }
            self.live_influencers(user, rng, |source| {
                pages::prefetch(self.influence.rows().0, source as usize);
                let was_met = std::mem::replace(&mut met[source as usize], true);
                members.extend((!was_met).then_some(source))
            });
        }
        members[start..].iter().for_each(|&user| met[user as usize] = false);
        ends.push(members.len());
    }
}

impl Coverage {
    fn set(&self, number: usize) -> &[u32] {
        let Block { members, ends } = &self.blocks[number / SETS_IN_BLOCK];
        let index = number % SETS_IN_BLOCK;
        &members[index.checked_sub(1).map_or(0, |last| ends[last])..ends[index]]
    }

    /// `kept` and then eligible users, `seeds` in all, that greedily cover the most sets; and their estimated spread.
    ///
    /// # Panics
    /// It may if a kept seed is not a user.
    pub fn greedy(&self, seeds: usize, kept: &[u32], eligible: impl Fn(u32) -> bool) -> (Vec<u32>, f64) {
        let sets: usize = self.blocks.iter().map(|block| block.ends.len()).sum();
        // For each user, the sets that it is in and that no seed covers yet.
        let mut counts = vec![0; self.users + 1];
        self.blocks.iter().flat_map(|block| &block.members).for_each(|&user| counts[user as usize] += 1);
        // The numbers of each user's sets, user after user. Filling it moves each of `ends` from a start to an end.
        let mut ends = counts.clone();
        let mut index = pages::filled(0u32, split::exclusive_sums(&mut ends));
        for number in 0..sets {
            for &user in self.set(number) {
                index[ends[user as usize]] = number as u32;
                ends[user as usize] += 1;
            }
        }
        let open = (0..self.users as u32).filter(|&user| eligible(user) && !kept.contains(&user));
        let mut queue: BinaryHeap<_> = open.map(|user| (counts[user as usize], Reverse(user))).collect();
        let mut chosen = Vec::new();
        let mut covered = vec![false; sets];
        // Lazy greedy. Counts only fall, so the head of the queue is the best if its count is still true, and otherwise
        // it is queued again. The kept seeds come first, with their true counts.
        while chosen.len() < seeds {
            let next_kept = kept.get(chosen.len()).map(|&seed| (counts[seed as usize], Reverse(seed)));
            let Some((count, Reverse(head))) = next_kept.or_else(|| queue.pop()) else { break };
            let seed = head as usize;
            if count != counts[seed] {
                queue.push((counts[seed], Reverse(head)));
                continue;
            }
            chosen.push(head);
            for &number in &index[seed.checked_sub(1).map_or(0, |last| ends[last])..ends[seed]] {
                if !std::mem::replace(&mut covered[number as usize], true) {
                    self.set(number as usize).iter().for_each(|&user| counts[user as usize] -= 1);
                }
            }
        }
        (chosen, self.users as f64 * covered.iter().filter(|&&covered| covered).count() as f64 / sets.max(1) as f64)
    }
}
