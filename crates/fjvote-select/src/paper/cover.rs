//! Greedy maximum coverage, for the sandwich's upper bound. A seed covers the users within `horizon` hops of it.

use std::collections::BinaryHeap;

use fjvote_graph::{Cancelled, pages};

use crate::problem::prepared::Problem;
use crate::problem::ranking::Ranked;

/// The hops of a user who is beyond the horizon from every seed.
const UNREACHED: u32 = u32::MAX;

/// Uncovered weight below this share of the largest weight is rounding.
const NEGLIGIBLE: f64 = 1e-9;

/// Paths are counted up to this length. Beyond it, every speaker is taken to cover `UNKNOWN_WEIGHT` more.
const COUNTED_HOPS: usize = 32;
const UNKNOWN_WEIGHT: f64 = 1e30;

/// Paths are counted before the first two picks, and before the picks with these numbers too once greedy is no longer
/// exact.
const RECOUNTS: [usize; 2] = [8, 64];

/// Exact picks may take the work of this many sweeps, kept between a tenth of `Limits::cover_work` and all of it.
const SPARE_SWEEPS: usize = 100;

/// Beyond that spare work, each pick may read one in this many of a step's edges.
const PICK_SHARE: usize = 16;

pub(crate) struct Cover<'a> {
    problem: Problem<'a>,
    /// The voter weight that covering each place adds.
    weight: Vec<f64>,
    /// Each place's distance from the nearest seed.
    hops: Vec<u32>,
    seeds: Vec<u32>,
    /// The rows and edges read so far.
    work: usize,
}

pub(crate) struct Covering {
    pub seeds: Vec<u32>,
    /// Whether every pick was the best.
    pub is_greedy: bool,
}

/// A place that is nearer to the new seed than to any earlier one.
struct Reached {
    place: u32,
    earlier_hops: u32,
}

impl<'a> Cover<'a> {
    /// `counted` is the part of each voter's weight that counts whether covered or not.
    pub fn new(problem: Problem<'a>, counted: &[f64], seeds: &[u32]) -> Self {
        let weight =
            pages::par_collect(counted.len(), |place| problem.model.voter_weights().at(place) - counted[place]);
        let mut cover = Self { problem, weight, hops: vec![UNREACHED; counted.len()], seeds: Vec::new(), work: 0 };
        cover.add_all(seeds);
        cover
    }

    pub fn covered(&self) -> f64 {
        self.weight.iter().zip(&self.hops).filter(|(_, hops)| **hops != UNREACHED).map(|(weight, _)| weight).sum()
    }

    pub fn add_all(&mut self, seeds: &[u32]) {
        for &seed in seeds {
            if self.hops[seed as usize] > 0 {
                self.add(seed);
            }
        }
    }

    /// Adds a seed, and returns what it newly covers.
    fn add(&mut self, seed: u32) -> f64 {
        self.seeds.push(seed);
        let reached = self.search(seed);
        self.newly_covered(&reached)
    }

    /// What a seed would newly cover.
    fn gain(&mut self, seed: u32) -> f64 {
        let reached = self.search(seed);
        for entry in &reached {
            self.hops[entry.place as usize] = entry.earlier_hops;
        }
        self.newly_covered(&reached)
    }

    fn newly_covered(&self, reached: &[Reached]) -> f64 {
        reached
            .iter()
            .filter(|entry| entry.earlier_hops == UNREACHED)
            .map(|entry| self.weight[entry.place as usize])
            .sum()
    }

    /// Breadth first from a new seed, going on only from the users to whom it is the nearest seed.
    fn search(&mut self, seed: u32) -> Vec<Reached> {
        let target = &self.problem.model.target;
        let hops = &mut self.hops;
        let mut reached = vec![Reached { place: seed, earlier_hops: std::mem::replace(&mut hops[seed as usize], 0) }];
        let mut done = 0;
        while let Some(&Reached { place, .. }) = reached.get(done) {
            done += 1;
            let next = hops[place as usize] + 1;
            if target.speaks(place) && next as usize <= target.horizon {
                self.work += 1 + target.audience().size(place as usize);
                target.audience().for_each_listener(place as usize, drop, |listener, _| {
                    if hops[listener] > next {
                        let earlier_hops = std::mem::replace(&mut hops[listener], next);
                        reached.push(Reached { place: listener as u32, earlier_hops });
                    }
                });
            }
        }
        reached
    }

    /// An upper bound on each place's gain: the uncovered weight at the end of every path from it, counted path by
    /// path.
    fn path_counts(&self) -> Vec<f64> {
        let target = &self.problem.model.target;
        let own = |place: usize| if self.hops[place] == UNREACHED { self.weight[place] } else { 0.0 };
        let mut counts = pages::par_collect(self.hops.len(), own);
        for left in 1..=target.horizon.min(COUNTED_HOPS) {
            let next = pages::par_collect(counts.len(), |place| {
                let mut count = own(place);
                // What lies within `left` hops of a place that is near enough to a seed is covered already.
                let leads_further = (self.hops[place] as usize).saturating_add(left) > target.horizon;
                if target.speaks(place as u32) && leads_further {
                    target.audience().for_each_listener(
                        place,
                        |later| pages::prefetch(&counts, later),
                        |listener, _| count += counts[listener],
                    );
                }
                count
            });
            // With seeds, a longer path may lead out of what they cover, so counts that have settled can rise again.
            if next == counts && (left == target.horizon || self.seeds.is_empty()) {
                return counts;
            }
            counts = next;
        }
        if target.horizon > COUNTED_HOPS {
            for count in &mut counts[..target.layout.speakers()] {
                *count += UNKNOWN_WEIGHT;
            }
        }
        counts
    }

    /// Lazy greedy. Once the spare work is spent, a pick is the best of the few most promising.
    pub fn greedy(&mut self, budget: f64) -> Result<Covering, Cancelled> {
        let Problem { model, constraints, .. } = self.problem;
        let most = model.limits.cover_work;
        let spare = (SPARE_SWEEPS * self.problem.sweep_work() as usize).clamp(most / 10, most);
        let mut left = self.weight.iter().sum::<f64>() - self.covered();
        let negligible = NEGLIGIBLE * model.voter_weights().unit();
        let mut queue = BinaryHeap::new();
        let mut is_greedy = true;
        let mut picks = 0;
        while left > negligible && !constraints.is_full(&self.seeds, budget) {
            model.monitor.progress("covering users for the upper bound", picks as u64, 0);
            if picks < 2 || (!is_greedy && RECOUNTS.contains(&picks)) {
                let counts = self.path_counts();
                let open = constraints.open_places(&self.seeds, budget);
                let entries = open.map(|place| constraints.ranked(counts[place as usize], place));
                queue = entries.filter(|entry| entry.key > 0.0).collect();
            }
            let spending = constraints.spending(&self.seeds, budget);
            let limit = self.work.max(spare) + model.layout().step_work() / PICK_SHARE;
            // The queue holds bounds, and `fresh` the exact gains for this pick. Users move from the queue to `fresh`
            // until no bound is above the best gain, or the work is spent.
            let mut fresh = BinaryHeap::<Ranked>::new();
            while let Some(top) = queue.peek().copied().filter(|top| fresh.peek().is_none_or(|best| top > best)) {
                model.monitor.check()?;
                // Nobody can cover more than is left.
                if !constraints.has_costs() && fresh.peek().is_some_and(|best| best.key >= left - negligible) {
                    break;
                }
                if self.work > limit && !fresh.is_empty() {
                    is_greedy = false;
                    break;
                }
                queue.pop();
                if constraints.may_add(top.place, spending) {
                    let gain = self.gain(top.place);
                    if gain > 0.0 {
                        fresh.push(constraints.ranked(gain, top.place));
                    }
                }
            }
            let Some(best) = fresh.pop() else { break };
            queue.append(&mut fresh);
            left -= self.add(best.place);
            picks += 1;
        }
        Ok(Covering { seeds: self.seeds.clone(), is_greedy })
    }
}
