//! Top-k selection over the places, with ties going to the lowest user index.

use std::cmp::{Ordering, Reverse};

use fjvote_dynamics::engine::Layout;
use rayon::prelude::*;

/// A scan cuts its list back to the best once the list has twice the wanted length plus this many.
const SLACK: usize = 64;

/// A place and its key. Of two equal keys, the one with the lower user index ranks higher.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ranked {
    pub key: f64,
    user: u32,
    pub place: u32,
}

impl Ranked {
    #[inline]
    pub fn new(layout: &Layout, key: f64, place: u32) -> Self {
        Self { key, user: layout.user(place), place }
    }
}

impl Eq for Ranked {}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key.total_cmp(&other.key).then(other.user.cmp(&self.user))
    }
}

/// The `count` places with the largest positive keys, best first. A thread scans at least `scan_places`.
pub(crate) fn top(layout: &Layout, scan_places: usize, count: usize, key: impl Fn(u32) -> f64 + Sync) -> Vec<Ranked> {
    let places = layout.len();
    let count = count.clamp(1, places.max(1));
    let share = places.div_ceil(rayon::current_num_threads()).max(scan_places);
    let scan = |part: usize| {
        let mut best = Vec::new();
        let mut least = f64::MIN_POSITIVE;
        for place in (part * share) as u32..places.min((part + 1) * share) as u32 {
            let key = key(place);
            if key >= least {
                best.push(Ranked::new(layout, key, place));
                if best.len() >= 2 * count + SLACK {
                    least = keep_best(&mut best, count);
                }
            }
        }
        best
    };
    let mut best: Vec<Ranked> = (0..places.div_ceil(share)).into_par_iter().flat_map_iter(scan).collect();
    if best.len() > count {
        keep_best(&mut best, count);
    }
    best.sort_unstable_by_key(|&entry| Reverse(entry));
    best
}

/// Cuts a longer list to its best `count`, and returns the least key among them.
fn keep_best(list: &mut Vec<Ranked>, count: usize) -> f64 {
    let (_, last, _) = list.select_nth_unstable_by_key(count - 1, |&entry| Reverse(entry));
    let least = last.key;
    list.truncate(count);
    least
}

#[cfg(test)]
mod tests {
    use fjvote_graph::Influence;

    use super::*;

    #[test]
    fn the_best_few_are_those_of_a_full_sort() {
        let layout = Layout::new(&Influence::from_edges(3000, [(9, 5, 1.0), (2000, 9, 1.0)]).unwrap());
        let key = |place: u32| f64::from(place * 7919 % 401) - 50.0;
        let mut all: Vec<Ranked> = (0..3000).map(|place| Ranked::new(&layout, key(place), place)).collect();
        all.retain(|entry| entry.key > 0.0);
        all.sort_by_key(|&entry| Reverse(entry));
        for (count, scan_places) in [(1, 3000), (20, 100), (300, 700), (3000, 1)] {
            assert_eq!(top(&layout, scan_places, count, key), all[..count.min(all.len())]);
        }
    }
}
