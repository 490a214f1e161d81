//! Weighted steps in constant time, by Walker's alias method.

use fjvote_graph::{Influence, pages, split};
use rayon::prelude::*;

/// One for each edge: its own source is taken with chance `keep` / 2³², and otherwise `other`.
#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    keep: u32,
    other: u32,
}

#[derive(Debug)]
pub(crate) struct Alias(Vec<Slot>);

impl Alias {
    pub fn new(influence: &Influence) -> Self {
        let offsets = influence.rows().0;
        let mut slots = pages::par_collect(influence.edge_count(), |_| Slot::default());
        let tasks = split::by_work(offsets, 0..influence.users(), 1 << 15);
        let parts = split::slices(&mut slots, tasks.iter().map(|rows| offsets[rows.end] - offsets[rows.start]));
        (&tasks, parts).into_par_iter().for_each(|(rows, slots)| {
            let (mut small, mut large) = (Vec::new(), Vec::new());
            for user in rows.clone() {
                let (sources, weights) = influence.influencers(user as u32);
                let slots = &mut slots[offsets[user] - offsets[rows.start]..][..sources.len()];
                slots.iter_mut().zip(sources).for_each(|(slot, &own)| *slot = Slot { keep: 0, other: own });
                let total: f64 = weights.iter().sum();
                for (index, weight) in weights.iter().enumerate().filter(|_| weights.len() > 1) {
                    let share = weight / total * weights.len() as f64;
                    if share < 1.0 { &mut small } else { &mut large }.push((index, share));
                }
                while let (Some((index, share)), Some(donor)) = (small.pop(), large.last_mut()) {
                    slots[index] = Slot { keep: (share * 2f64.powi(32)) as u32, other: sources[donor.0] };
                    donor.1 -= 1.0 - share;
                    if donor.1 < 1.0 {
                        small.extend(large.pop());
                    }
                }
                small.clear();
                large.clear();
            }
        });
        Self(slots)
    }

    /// Asks for the row that begins at this edge to be brought into the cache.
    #[inline]
    pub fn prefetch_row(&self, start: usize) {
        pages::prefetch(&self.0, start);
    }

    /// An influencer of a user, whose row is `start..start + sources.len()`, from 64 random bits.
    #[inline]
    pub fn step(&self, start: usize, sources: &[u32], bits: u64) -> u32 {
        if let [only] = sources {
            return *only;
        }
        let scaled = u128::from(bits) * sources.len() as u128;
        let (index, coin) = ((scaled >> 64) as usize, (scaled >> 32) as u32);
        let slot = self.0[start + index];
        if coin < slot.keep { sources[index] } else { slot.other }
    }
}
