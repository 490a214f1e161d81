//! The best few of many users, with ties going to the lowest user index.

use std::cmp::{Ordering, Reverse};

use rayon::prelude::*;

use crate::Contest;
use crate::question::fits;

/// A place and its key. Of two equal keys, the lower user index is the greater.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ranked {
    pub key: f64,
    user: u32,
    pub place: u32,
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

impl Contest<'_> {
    #[inline]
    pub(crate) fn ranked(&self, key: f64, place: u32) -> Ranked {
        Ranked { key, user: self.layout.user(place), place }
    }

    /// The `count` places with the largest positive keys, best first.
    pub(crate) fn top(&self, count: usize, key: impl Fn(u32) -> f64 + Sync) -> Vec<Ranked> {
        let count = count.clamp(1, self.layout.len().max(1));
        let cut = |best: &mut Vec<Ranked>| {
            (best.len() > count).then(|| {
                let floor = *best.select_nth_unstable_by_key(count - 1, |&entry| Reverse(entry)).1;
                best.truncate(count);
                floor.key
            })
        };
        let share = self.layout.len().div_ceil(rayon::current_num_threads()).max(1 << 15);
        let scan = |part: usize| {
            let (mut best, mut floor) = (Vec::new(), f64::MIN_POSITIVE);
            for place in (part * share) as u32..self.layout.len().min((part + 1) * share) as u32 {
                let key = key(place);
                if key >= floor {
                    best.push(self.ranked(key, place));
                    if best.len() >= 2 * count + 64 {
                        floor = cut(&mut best).unwrap_or(floor);
                    }
                }
            }
            best
        };
        let mut best: Vec<Ranked> =
            (0..self.layout.len().div_ceil(share)).into_par_iter().flat_map_iter(scan).collect();
        cut(&mut best);
        best.sort_unstable_by_key(|&entry| Reverse(entry));
        best
    }

    /// The places with the most `value` for their cost among those that fit beside `spent`: enough of
    /// them to cost more than `room`, and `spare` more.
    pub(crate) fn shortlist(
        &self,
        (spent, budget): (f64, f64),
        (room, spare): (f64, usize),
        value: impl Fn(u32) -> f64 + Sync,
    ) -> Vec<Ranked> {
        let key = |place| if self.may_add(place, spent, budget) { self.per_cost(value(place), place) } else { 0.0 };
        let mut count = if self.has_costs() { 4096 } else { room.min(self.layout.len() as f64) as usize + 1 };
        loop {
            let mut best = self.top(count + spare, key);
            let mut total = 0.0;
            let filled = best.iter().position(|entry| {
                total += self.cost(entry.place);
                !fits(total, room)
            });
            if filled.is_some() || best.len() < count + spare || count >= self.layout.len() {
                best.truncate(filled.map_or(usize::MAX, |filled| filled + 1 + spare));
                return best;
            }
            count *= 8;
        }
    }

    /// At least the largest sum of `value` over any seeds that fit beside the kept ones: the fractional knapsack.
    pub(crate) fn best_sum(&self, budget: f64, value: impl Fn(u32) -> f64 + Sync) -> f64 {
        let spent = self.total_cost(&self.kept);
        let mut room = (budget - spent).max(0.0);
        self.shortlist((spent, budget), (room, 0), &value).iter().fold(0.0, |sum, entry| {
            let cost = self.cost(entry.place);
            let share = if cost <= room { 1.0 } else { room / cost };
            room = (room - cost).max(0.0);
            sum + share * value(entry.place)
        })
    }
}
