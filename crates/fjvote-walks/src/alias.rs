//! Weighted steps in constant time, by Walker's alias method.

use std::ops::Range;

use fjvote_graph::{Influence, pages, split};
use rayon::prelude::*;

/// The rows and edges that one task takes on.
const TASK_WORK: usize = 1 << 15;

/// One for each edge: its own source is taken with chance `keep` / 2³², and otherwise `other`.
#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    keep: u32,
    other: u32,
}

/// The random part of a step: an edge, and the coin that decides between the two users of its slot.
#[derive(Clone, Copy)]
pub(crate) struct Pick {
    edge: usize,
    coin: u32,
}

#[derive(Debug)]
pub(crate) struct Alias(Vec<Slot>);

impl Alias {
    pub fn new(influence: &Influence) -> Self {
        let offsets = influence.rows().0;
        let mut slots = pages::par_collect(influence.edge_count(), |_| Slot::default());
        let tasks = split::by_work(offsets, 0..influence.users(), TASK_WORK);
        let parts = split::slices(&mut slots, tasks.iter().map(|rows| offsets[rows.end] - offsets[rows.start]));
        (&tasks, parts).into_par_iter().for_each(|(rows, slots)| {
            let (mut small, mut large) = (Vec::new(), Vec::new());
            for user in rows.clone() {
                let (sources, weights) = influence.influencers(user as u32);
                let slots = &mut slots[offsets[user] - offsets[rows.start]..][..sources.len()];
                // Until it is topped up, a slot leads to its own source whatever the coin.
                slots.iter_mut().zip(sources).for_each(|(slot, &own)| *slot = Slot { keep: 0, other: own });
                let total: f64 = weights.iter().sum();
                for (index, weight) in weights.iter().enumerate().filter(|_| weights.len() > 1) {
                    let share = weight / total * weights.len() as f64;
                    if share < 1.0 { &mut small } else { &mut large }.push((index, share));
                }
                // A slot whose own share is under 1 is topped up by a donor with more.
                while let (Some((index, share)), Some((donor, donors_share))) = (small.pop(), large.last_mut()) {
                    slots[index] = Slot { keep: (share * 2f64.powi(32)) as u32, other: sources[*donor] };
                    *donors_share -= 1.0 - share;
                    if *donors_share < 1.0 {
                        small.extend(large.pop());
                    }
                }
                small.clear();
                large.clear();
            }
        });
        Self(slots)
    }

    /// Begins a step along one of a user's `edges`, from 64 random bits, and asks the cache for what will end it.
    #[inline]
    pub fn pick(&self, edges: Range<usize>, sources: &[u32], bits: u64) -> Pick {
        // The bits are a fraction of 1. Times the number of edges, its whole part is the edge and the rest the coin.
        let scaled = u128::from(bits) * edges.len() as u128;
        let edge = edges.start + (scaled >> 64) as usize;
        pages::prefetch(&self.0, edge);
        pages::prefetch(sources, edge);
        Pick { edge, coin: (scaled >> 32) as u32 }
    }

    /// Where that step leads.
    #[inline]
    pub fn influencer(&self, pick: Pick, sources: &[u32]) -> u32 {
        let slot = self.0[pick.edge];
        std::hint::select_unpredictable(pick.coin < slot.keep, sources[pick.edge], slot.other)
    }
}
