//! The heart of IMM (Tang, Shi and Xiao, SIGMOD 2015): reverse reachable sets, and greedy coverage of them.
//! A seed set's spread is n times the chance that it meets the set of users who reach a random user over live edges.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicU64, Ordering};

use fjvote_graph::{Cancelled, Monitor, pages, split};
use rand::RngExt;
use rayon::prelude::*;

use crate::{Cascade, Error};

const SETS_IN_BLOCK: usize = 1024;

/// The blocks from which the memory of all is told.
const TRIAL_BLOCKS: usize = 4;

/// The random streams from this one on are for sets.
const FIRST_PURPOSE: u64 = 2;

/// Reverse reachable sets that were drawn for one choice of seeds.
#[derive(Debug)]
pub struct Coverage {
    users: usize,
    /// Which random streams they come from.
    purpose: u64,
    rng_seed: u64,
    /// Each block's members, and where each of its sets ends.
    blocks: Vec<(Vec<u32>, Vec<usize>)>,
}

impl Cascade<'_> {
    /// Draws `count` sets, unless they would take more than `max_memory` bytes with their index.
    pub fn reverse_sets(
        &self,
        count: u64,
        max_memory: u64,
        rng_seed: u64,
        monitor: &dyn Monitor,
    ) -> Result<Coverage, Error> {
        // Another count gives other sets, so the test's samples are never those of the answer.
        let mut coverage = self.no_sets(FIRST_PURPOSE + count, rng_seed);
        self.draw_more(&mut coverage, count, max_memory, monitor)?;
        Ok(coverage)
    }

    /// No sets yet, for the test that sizes a sample. It may grow them by [`Cascade::draw_more`].
    #[doc(hidden)]
    pub fn sets_for_a_test(&self, rng_seed: u64) -> Coverage {
        self.no_sets(FIRST_PURPOSE, rng_seed)
    }

    fn no_sets(&self, purpose: u64, rng_seed: u64) -> Coverage {
        Coverage { users: self.influence.users(), purpose, rng_seed, blocks: Vec::new() }
    }

    /// Adds sets until there are `count`.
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
        drawn.pop_if(|block| block.1.len() < SETS_IN_BLOCK);
        let done = AtomicU64::new((drawn.len() * SETS_IN_BLOCK) as u64);
        let draw = |met: &mut Vec<bool>, block: usize| {
            monitor.check()?;
            monitor.progress(
                "drawing reverse reachable sets",
                done.fetch_add(SETS_IN_BLOCK as u64, Ordering::Relaxed),
                count,
            );
            let (mut rng, mut members, mut ends) = (crate::stream(rng_seed, purpose, block), Vec::new(), Vec::new());
            for _ in block * SETS_IN_BLOCK..(count as usize).min((block + 1) * SETS_IN_BLOCK) {
                let (start, mut next) = (members.len(), members.len());
                members.push(rng.random_range(0..users as u32));
                met[members[start] as usize] = true;
                while let Some(&user) = members.get(next) {
                    next += 1;
                    if let Some(&later) = members.get(next) {
                        self.expect_row(later);
                    }
                    self.live_influencers(user, &mut rng, |source| {
                        pages::prefetch(self.influence.rows().0, source as usize);
                        members.extend((!std::mem::replace(&mut met[source as usize], true)).then_some(source))
                    });
                }
                members[start..].iter().for_each(|&user| met[user as usize] = false);
                ends.push(members.len());
            }
            members.shrink_to_fit();
            Ok((members, ends))
        };
        let blocks = |range: std::ops::Range<usize>| {
            range.into_par_iter().map_init(|| vec![false; users], draw).collect::<Result<Vec<_>, Cancelled>>()
        };
        let total = if users == 0 { 0 } else { (count as usize).div_ceil(SETS_IN_BLOCK) };
        drawn.extend(blocks(drawn.len()..total.min(TRIAL_BLOCKS))?);
        let trial: usize = drawn.iter().map(|block| 8 * block.0.len() + 9 * block.1.len()).sum();
        let needed = (trial as f64 * total as f64 / drawn.len().max(1) as f64) as u64;
        if needed > max_memory || count > u32::MAX.into() {
            return Err(Error::Memory { needed, limit: max_memory });
        }
        drawn.extend(blocks(drawn.len()..total)?);
        Ok(())
    }
}

impl Coverage {
    fn set(&self, number: usize) -> &[u32] {
        let ((members, ends), index) = (&self.blocks[number / SETS_IN_BLOCK], number % SETS_IN_BLOCK);
        &members[index.checked_sub(1).map_or(0, |last| ends[last])..ends[index]]
    }

    /// `kept` and then eligible users, `seeds` in all, that greedily cover the most sets; and their estimated spread.
    ///
    /// # Panics
    /// If a kept seed is not a user.
    pub fn greedy(&self, seeds: usize, kept: &[u32], eligible: impl Fn(u32) -> bool) -> (Vec<u32>, f64) {
        let sets: usize = self.blocks.iter().map(|block| block.1.len()).sum();
        let mut counts = vec![0; self.users + 1];
        self.blocks.iter().flat_map(|block| &block.0).for_each(|&user| counts[user as usize] += 1);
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
        let (mut chosen, mut covered) = (Vec::new(), vec![false; sets]);
        while chosen.len() < seeds {
            let seed = match kept
                .get(chosen.len())
                .map(|&seed| (counts[seed as usize], Reverse(seed)))
                .or_else(|| queue.pop())
            {
                Some((count, Reverse(user))) if count == counts[user as usize] => user as usize,
                Some((_, user)) => {
                    queue.push((counts[user.0 as usize], user));
                    continue;
                }
                None => break,
            };
            chosen.push(seed as u32);
            for &number in &index[seed.checked_sub(1).map_or(0, |last| ends[last])..ends[seed]] {
                if !std::mem::replace(&mut covered[number as usize], true) {
                    self.set(number as usize).iter().for_each(|&user| counts[user as usize] -= 1);
                }
            }
        }
        (chosen, self.users as f64 * covered.iter().filter(|&&covered| covered).count() as f64 / sets.max(1) as f64)
    }
}
