//! Choosing greedily among the model's prospects.

use std::collections::BinaryHeap;

use fjvote_graph::Cancelled;
use rayon::prelude::*;

use crate::auto::batch::Batch;
use crate::auto::flips::local::LocalModel;
use crate::problem::ranking::Ranked;

/// Part credit never fades altogether: it breaks ties.
const LEAST_CREDIT: f64 = 1e-4;

impl LocalModel<'_> {
    /// Adds seeds greedily until the batch is full. Part `credit` fades as the budget runs out.
    pub fn fill(&mut self, batch: Batch, credit: f64) -> Result<(), Cancelled> {
        let (start, end) = (self.spent, self.spent + batch.cost.max(1e-100));
        // A rank score is not submodular: worths can rise, so they are all measured afresh at each stage.
        let stages = (self.allowance() / self.entries()).clamp(3, 16);
        for stage in 1..=stages {
            self.problem.model.monitor.check()?;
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
        let work = self.problem.sweep_work();
        // On a small graph a wider search is still over in a blink.
        (0.03 * work).max(if work < self.problem.model.limits.small_work { 3e6 } else { 5e5 }) as usize
    }

    fn entries(&self) -> usize {
        self.prospects.iter().map(|prospect| 8 + prospect.lifts.len()).sum::<usize>()
            * self.thresholds.list.len().max(1)
            + 1
    }

    fn entry(&self, slot: u32, credit: f64) -> Ranked {
        let prospect = &self.prospects[slot as usize];
        self.problem.constraints.ranked(self.worth(prospect, credit.max(LEAST_CREDIT)), prospect.place)
    }

    /// Lazy greedy from fresh worths, until `until` is spent or more than `gain` is counted.
    pub(super) fn greedy(&mut self, budget: f64, until: f64, gain: f64, credit: f64) {
        let open = |&slot: &u32| {
            let prospect = &self.prospects[slot as usize];
            prospect.applied.is_none() && self.has_room(slot, budget)
        };
        let (slots, entries) = (0..self.prospects.len() as u32, self.entries());
        let mut queue: BinaryHeap<Ranked> = if entries < self.problem.model.limits.parallel_entries {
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
        let mut measured_at = vec![self.chosen.len(); self.prospects.len()];
        while self.spent < until && self.counted <= gain {
            let Some(top) = queue.pop().filter(|top| top.key > 0.0) else { break };
            let slot = self.slots[top.place as usize] - 1;
            if !self.has_room(slot, budget) {
                continue;
            }
            if self.renew(slot) || measured_at[slot as usize] != self.chosen.len() {
                measured_at[slot as usize] = self.chosen.len();
                self.work += self.prospects[slot as usize].lifts.len();
                queue.push(self.entry(slot, credit));
            } else {
                self.add(slot, self.prospects[slot as usize].scale());
            }
        }
    }
}
