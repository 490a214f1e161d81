//! Greedy coverage of the users within `horizon` hops of the seeds, for the sandwich's upper bound.

use std::collections::BinaryHeap;

use fjvote_graph::{Cancelled, pages};

use crate::Contest;
use crate::ranking::Ranked;

/// The edges that the searches for exact greedy may read beyond those that every pick needs.
const SPARE_WORK: usize = 200_000_000;

pub(crate) struct Reach<'a> {
    contest: &'a Contest<'a>,
    /// What covering each place is worth.
    worth: Vec<f64>,
    /// Hops from the nearest seed; `u32::MAX` beyond the horizon.
    hops: Vec<u32>,
    seeds: Vec<u32>,
    work: usize,
}

impl<'a> Reach<'a> {
    /// `counted` is the part of each voter's weight that counts whether covered or not.
    pub fn new(contest: &'a Contest<'a>, counted: &[f64], seeds: &[u32]) -> Self {
        let worth = pages::par_collect(counted.len(), |place| contest.weight(place) - counted[place]);
        let mut reach = Self { contest, worth, hops: vec![u32::MAX; counted.len()], seeds: Vec::new(), work: 0 };
        reach.add_all(seeds);
        reach
    }

    pub fn covered(&self) -> f64 {
        self.worth.iter().zip(&self.hops).filter(|pair| *pair.1 != u32::MAX).map(|pair| pair.0).sum()
    }

    pub fn add_all(&mut self, seeds: &[u32]) {
        for &seed in seeds {
            if self.hops[seed as usize] > 0 {
                self.search(seed, true);
                self.seeds.push(seed);
            }
        }
    }

    /// What a seed would newly cover. The search goes on only from users to whom it is the nearest seed.
    fn search(&mut self, seed: u32, keep: bool) -> f64 {
        let (contest, hops) = (self.contest, &mut self.hops);
        let mut met = vec![(seed, std::mem::replace(&mut hops[seed as usize], 0))];
        let mut done = 0;
        while let Some(&(place, _)) = met.get(done) {
            done += 1;
            let next = hops[place as usize] + 1;
            if (place as usize) < contest.layout.speakers() && next as usize <= contest.question().horizon() {
                self.work += 1 + contest.audience().size(place as usize);
                contest.audience().for_each_listener(place as usize, drop, |listener, _| {
                    if hops[listener] > next {
                        met.push((listener as u32, std::mem::replace(&mut hops[listener], next)));
                    }
                });
            }
        }
        met.iter().filter(|_| !keep).for_each(|&(place, before)| hops[place as usize] = before);
        met.iter().filter(|entry| entry.1 == u32::MAX).map(|entry| self.worth[entry.0 as usize]).sum()
    }

    /// At least each place's gain: the uncovered worth at the end of every path from it, counted path by path.
    fn path_counts(&self) -> Vec<f64> {
        let (contest, horizon) = (self.contest, self.contest.question().horizon());
        let own = |place: usize| if self.hops[place] == u32::MAX { self.worth[place] } else { 0.0 };
        let mut counts = pages::par_collect(self.hops.len(), own);
        for left in 1..=horizon.min(32) {
            let next = pages::par_collect(counts.len(), |place| {
                let mut count = own(place);
                if place < contest.layout.speakers() && (self.hops[place] as usize).saturating_add(left) > horizon {
                    contest.audience().for_each_listener(
                        place,
                        |later| pages::prefetch(&counts, later),
                        |listener, _| count += counts[listener],
                    );
                }
                count
            });
            if std::mem::replace(&mut counts, next) == counts && (left == horizon || self.seeds.is_empty()) {
                return counts;
            }
        }
        // Longer paths were not counted, so anybody with an audience may yet reach more.
        counts[..contest.layout.speakers()].iter_mut().filter(|_| horizon > 32).for_each(|count| *count += 1e30);
        counts
    }

    /// Lazy greedy, and whether it was exact. Once the spare work is spent, a pick is the best of the few most promising.
    pub fn greedy(&mut self, budget: f64) -> Result<(Vec<u32>, bool), Cancelled> {
        let contest = self.contest;
        let (mut queue, mut exact, mut picks) = (BinaryHeap::new(), true, 0usize);
        let mut left = self.worth.iter().sum::<f64>() - self.covered();
        let spare = SPARE_WORK.min(100 * contest.sweep_work() as usize).max(SPARE_WORK / 10);
        while left > 1e-9 && !contest.is_spent(&self.seeds, budget, 2.0) {
            contest.monitor.progress("covering users for the upper bound", picks as u64, 0);
            if [0, 1, 8, 64].contains(&picks) && (picks < 2 || !exact) {
                let counts = self.path_counts();
                let entry = |place: u32| contest.ranked(contest.per_cost(counts[place as usize], place), place);
                queue = contest.open_places(&self.seeds, budget).map(entry).filter(|entry| entry.key > 0.0).collect();
            }
            let (spent, limit) =
                (contest.total_cost(&self.seeds), self.work.max(spare) + contest.layout.step_work() / 16);
            let mut fresh = BinaryHeap::<Ranked>::new();
            while let Some(top) = queue.peek().copied().filter(|top| fresh.peek().is_none_or(|best| top > best)) {
                contest.monitor.check()?;
                // Nobody can cover more than is left.
                let unbeatable = !contest.has_costs() && fresh.peek().is_some_and(|best| best.key >= left - 1e-9);
                if unbeatable || (self.work > limit && !fresh.is_empty()) {
                    exact &= unbeatable;
                    break;
                }
                queue.pop();
                if contest.may_add(top.place, spent, budget) {
                    let gain = self.search(top.place, false);
                    fresh.extend((gain > 0.0).then(|| contest.ranked(contest.per_cost(gain, top.place), top.place)));
                }
            }
            let Some(best) = fresh.pop() else { break };
            queue.append(&mut fresh);
            left -= self.search(best.place, true);
            self.seeds.push(best.place);
            picks += 1;
        }
        Ok((self.seeds.clone(), exact))
    }
}
