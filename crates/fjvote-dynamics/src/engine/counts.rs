//! Out-degrees: how many edges have each speaker as their source.

use std::collections::HashMap;

use fixedbitset::FixedBitSet;
use fjvote_graph::pages;
use rayon::prelude::*;

use super::{LOOKAHEAD, Layout, Tuning};

/// The edges that one task scans.
const TASK: usize = 1 << 18;

impl Layout {
    /// For each of a few users, how many others listen to it. It takes one pass over the edges.
    pub fn audiences(&self, users: &[u32]) -> Vec<usize> {
        let places = self.places(users);
        let is_wanted: FixedBitSet = places.iter().map(|&place| place as usize).collect();
        let count = |sources: &[u32]| {
            let mut counts: HashMap<u32, usize, foldhash::fast::FixedState> = HashMap::default();
            for &source in sources.iter().filter(|&&source| is_wanted[source as usize]) {
                *counts.entry(source).or_default() += 1;
            }
            counts
        };
        let parts: Vec<_> = self.sources[..self.weights.len()].par_chunks(TASK).map(count).collect();
        let audience = |place: &u32| {
            let hears_itself = self.row(*place as usize).0.contains(place);
            parts.iter().filter_map(|counts| counts.get(place)).sum::<usize>() - usize::from(hears_itself)
        };
        places.iter().map(audience).collect()
    }
}

/// A count for each of `speakers`. `raise` is applied to a speaker's count each time that the speaker occurs in
/// `sources`.
pub(super) fn of_sources<T: Copy + Default>(
    sources: &[u32],
    speakers: usize,
    tuning: Tuning,
    raise: impl Fn(T) -> T,
) -> Vec<T> {
    let mut counts = pages::filled(T::default(), speakers);
    let is_far = tuning.prefetch && size_of_val(&counts[..]) > tuning.cached_bytes;
    for (edge, &source) in sources.iter().enumerate() {
        if is_far && let Some(&later) = sources.get(edge + LOOKAHEAD) {
            pages::prefetch_early(&counts, later as usize);
        }
        counts[source as usize] = raise(counts[source as usize]);
    }
    counts
}
