//! Choosing greedily among a sketch's prospects.

use std::collections::BinaryHeap;
use std::sync::Arc;

use fjvote_graph::Cancelled;
use rayon::prelude::*;

use crate::auto::batch::Batch;
use crate::auto::local::prospect::Effect;
use crate::auto::local::sketch::Sketch;
use crate::auto::tuning::{FILL_STAGES, LEAST_PROGRESS_CREDIT};
use crate::problem::constraints::NEXT_TO_NOTHING;
use crate::problem::ranking::Ranked;

/// Valuing a prospect costs this many entries besides its own.
const PROSPECT_OVERHEAD: usize = 8;

/// The prospects that one task values.
const TASK: usize = 32;

/// When a greedy run ends, if prospects do not run out first.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    /// Nothing is added that does not fit in this.
    pub budget: f64,
    /// Once this much is spent, or more than `gain` is decided.
    pub spent: f64,
    pub gain: f64,
}

impl Stop {
    pub fn when_full(budget: f64) -> Self {
        Self { budget, spent: f64::INFINITY, gain: f64::INFINITY }
    }
}

impl Sketch<'_> {
    /// Adds seeds greedily until the batch is full, reading about `work` entries. The `progress_credit` fades as the
    /// budget runs out.
    pub fn fill(&mut self, batch: Batch, progress_credit: f64, work: f64) -> Result<(), Cancelled> {
        let start = self.spent;
        let gain = batch.gain / self.marks.unit;
        // A rank score is not submodular: worths can rise, so they are all measured afresh at each stage.
        let stages = (work as usize / self.entries()).clamp(*FILL_STAGES.start(), *FILL_STAGES.end());
        for stage in 1..=stages {
            self.problem.model.monitor.check()?;
            // The share of the batch that is still to come, by its gain or by the budget.
            let mut left = 1.0 - self.decided / gain.max(f64::MIN_POSITIVE);
            if batch.budget.is_finite() {
                left = left.min((batch.budget - self.spent) / (batch.budget - start).max(NEXT_TO_NOTHING));
            }
            let spent = start + batch.cost.max(NEXT_TO_NOTHING) * stage as f64 / stages as f64;
            if self.spent < spent && self.decided <= gain {
                self.greedy(Stop { budget: batch.budget, spent, gain }, progress_credit * left);
            }
        }
        Ok(())
    }

    /// What valuing every prospect reads.
    pub(super) fn entries(&self) -> usize {
        let entries: usize =
            self.prospects.iter().map(|prospect| PROSPECT_OVERHEAD + prospect.effect.lifts.len()).sum();
        entries * self.marks.width + 1
    }

    fn ranked(&self, slot: u32, effect: &Effect, progress_credit: f64) -> Ranked {
        let prospect = &self.prospects[slot as usize];
        let worth = self.worth(prospect, effect, progress_credit.max(LEAST_PROGRESS_CREDIT));
        self.problem.constraints.ranked(worth, prospect.place)
    }

    /// Lazy greedy from fresh worths.
    pub(super) fn greedy(&mut self, stop: Stop, progress_credit: f64) {
        let entries = self.entries();
        let task = self.problem.model.limits.task_size(entries, TASK);
        let slots = (0..self.prospects.len() as u32).into_par_iter().with_min_len(task);
        let open = slots.filter(|&slot| self.is_open(slot, stop.budget));
        let ranked = open.map(|slot| self.ranked(slot, &self.prospects[slot as usize].effect, progress_credit));
        let mut queue = BinaryHeap::from(ranked.collect::<Vec<Ranked>>());
        self.work += if queue.is_empty() { self.prospects.len() } else { entries };

        // For each prospect, how many seeds were chosen when it was last valued with its effect of the time.
        let mut valued_at = vec![None; self.prospects.len()];
        let at_first = self.chosen.len();
        while self.spent < stop.spent && self.decided <= stop.gain {
            let Some(top) = queue.pop().filter(|top| top.key > 0.0) else { break };
            let Some(slot) = self.slot(top.place).filter(|&slot| self.is_open(slot, stop.budget)) else { continue };
            let effect = self.effect_now(slot);
            // The queue began with worths from the effects on top of the state. Those are fresh only until the first
            // seed is added, and only if the effect has not been pushed again.
            let is_fresh = match valued_at[slot as usize] {
                Some(chosen) => chosen == self.chosen.len(),
                None => at_first == self.chosen.len() && Arc::ptr_eq(&effect, &self.prospects[slot as usize].effect),
            };
            if is_fresh {
                self.add(slot, effect);
            } else {
                valued_at[slot as usize] = Some(self.chosen.len());
                self.work += effect.lifts.len();
                queue.push(self.ranked(slot, &effect, progress_credit));
            }
        }
    }
}
