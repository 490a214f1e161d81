//! Choosing greedily among the model's candidates.

use std::collections::BinaryHeap;

use fjvote_graph::Cancelled;
use rayon::prelude::*;

use super::super::{Batch, SMALL_WORK};
use super::Model;
use crate::ranking::Ranked;

/// Part credit never fades altogether: it breaks ties.
const LEAST_CREDIT: f64 = 1e-4;

impl Model<'_> {
    /// Adds seeds greedily until the batch is full. Part `credit` fades as the budget runs out.
    pub fn fill(&mut self, batch: Batch, credit: f64) -> Result<(), Cancelled> {
        let (start, end) = (self.spent, self.spent + batch.cost.max(1e-100));
        // A rank score is not submodular: worths can rise, so they are all measured afresh at each stage.
        let stages = (self.allowance() / self.entries()).clamp(3, 16);
        for stage in 1..=stages {
            self.aim.contest.monitor.check()?;
            let by_cost = if batch.budget.is_finite() {
                (batch.budget - self.spent) / (batch.budget - start).max(1e-100)
            } else {
                1.0
            };
            let left = by_cost.min(1.0 - self.counted / batch.gain.max(1e-100));
            let until = start + (end - start) * stage as f64 / stages as f64;
            if self.spent < until && self.counted <= batch.gain {
                self.greedy(batch.budget, until, batch.gain, credit * left);
            }
        }
        Ok(())
    }

    /// The column entries that a search may read.
    pub(super) fn allowance(&self) -> usize {
        let work = self.aim.contest.sweep_work();
        // On a small graph a wider search is still over in a blink.
        (0.03 * work).max(if work < SMALL_WORK { 3e6 } else { 5e5 }) as usize
    }

    fn entries(&self) -> usize {
        self.candidates.iter().map(|candidate| 8 + candidate.lifts.len()).sum::<usize>() * self.aim.rungs.len().max(1)
            + 1
    }

    fn entry(&self, slot: u32, credit: f64) -> Ranked {
        let (contest, candidate) = (self.aim.contest, &self.candidates[slot as usize]);
        contest
            .ranked(contest.per_cost(self.worth(candidate, credit.max(LEAST_CREDIT)), candidate.place), candidate.place)
    }

    /// Lazy greedy from fresh worths, until `until` is spent or more than `gain` is counted.
    pub(super) fn greedy(&mut self, budget: f64, until: f64, gain: f64, credit: f64) {
        let contest = self.aim.contest;
        let open = |&slot: &u32| {
            let candidate = &self.candidates[slot as usize];
            candidate.applied.is_none() && contest.may_add(candidate.place, self.spent, budget)
        };
        let (slots, entries) = (0..self.candidates.len() as u32, self.entries());
        let mut queue: BinaryHeap<Ranked> = if entries < 1 << 15 {
            slots.filter(open).map(|slot| self.entry(slot, credit)).collect()
        } else {
            slots
                .into_par_iter()
                .with_max_len(32)
                .filter(open)
                .map(|slot| self.entry(slot, credit))
                .collect::<Vec<_>>()
                .into()
        };
        self.work += entries;
        let mut measured_at = vec![self.chosen.len(); self.candidates.len()];
        while self.spent < until && self.counted <= gain {
            let Some(top) = queue.pop().filter(|top| top.key > 0.0) else { break };
            let slot = self.slots[top.place as usize] - 1;
            if !contest.may_add(top.place, self.spent, budget) {
                continue;
            }
            if self.renew(slot) || measured_at[slot as usize] != self.chosen.len() {
                measured_at[slot as usize] = self.chosen.len();
                self.work += self.candidates[slot as usize].lifts.len();
                queue.push(self.entry(slot, credit));
            } else {
                self.add(slot, self.candidates[slot as usize].scale());
            }
        }
    }
}
