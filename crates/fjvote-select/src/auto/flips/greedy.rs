//! Choosing among the model's candidates: greedy, and ruin and recreate on top of it.

use std::collections::BinaryHeap;

use fjvote_graph::Cancelled;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use super::super::Batch;
use super::{CREDIT, Model};
use crate::ranking::Ranked;

/// Part credit never fades altogether: it breaks ties.
const LEAST_CREDIT: f64 = 1e-4;

impl Model<'_> {
    /// Adds seeds greedily until the batch is full.
    pub fn fill(&mut self, batch: Batch) -> Result<(), Cancelled> {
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
                self.greedy(batch.budget, until, batch.gain, CREDIT * left);
            }
        }
        Ok(())
    }

    /// The column entries that a search may read.
    fn allowance(&self) -> usize {
        (0.03 * self.aim.contest.sweep_work()).max(1e6) as usize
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
    fn greedy(&mut self, budget: f64, until: f64, gain: f64, credit: f64) {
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

    /// Seeds that are expected to earn more than the state's, with at most `changes` of those gone.
    ///
    /// Each try removes a few seeds, mostly weak ones, and fills the room greedily. The choices come from a
    /// fixed stream for each `round`, so the result does not vary.
    pub fn search(&mut self, budget: f64, round: u64, changes: usize) -> Result<Option<Vec<u32>>, Cancelled> {
        let mut rng = Pcg64Dxsm::seed_from_u64(round);
        self.greedy(budget, f64::INFINITY, f64::INFINITY, 0.0);
        let (allowance, mut idle) = (self.allowance(), 0);
        let mut losses = self.losses();
        for attempt in 0.. {
            if (attempt >= 2 && self.work > allowance) || idle > 40 || self.chosen.is_empty() {
                break;
            }
            self.aim.contest.monitor.check()?;
            let (before, chosen) = (self.earned, self.chosen.clone());
            let most = (chosen.len() / 4).max(3).min(chosen.len()).min(changes.max(1));
            let count = if attempt == 0 { most } else { rng.random_range(1..=most) };
            let noise = if attempt == 0 { 0.0 } else { rng.random::<f64>() };
            let mut order: Vec<(f64, u32)> = losses
                .iter()
                .map(|&(loss, slot)| ((loss + 1e-9) * (noise * rng.random::<f64>()).exp(), slot))
                .collect();
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut removed: Vec<(u32, f32)> = Vec::new();
            let mut remove = |model: &mut Self| {
                let Some(&(_, slot)) = order.get(removed.len()) else { return false };
                removed.push((slot, model.withdraw(slot)));
                true
            };
            for _ in 0..count {
                remove(self);
            }
            // Now and then an outsider is forced in, which lets a dear seed or one of a pair be tried.
            let outsider = self.outsider(&mut rng, attempt);
            while outsider
                .is_some_and(|slot| !self.aim.contest.may_add(self.candidates[slot as usize].place, self.spent, budget))
                && remove(self)
            {}
            self.chosen.retain(|&slot| self.candidates[slot as usize].applied.is_some());
            let staying = self.chosen.len();
            if let Some(slot) = outsider.filter(|&slot| self.candidates[slot as usize].applied.is_none())
                && self.aim.contest.may_add(self.candidates[slot as usize].place, self.spent, budget)
            {
                self.renew(slot);
                self.add(slot, self.candidates[slot as usize].scale());
            }
            let credit = if attempt == 0 { 0.0 } else { rng.random::<f64>() * CREDIT };
            self.greedy(budget, f64::INFINITY, f64::INFINITY, credit);

            let gone =
                self.candidates.iter().filter(|candidate| candidate.was_seed && candidate.applied.is_none()).count();
            idle = if self.earned > before + 1e-9 && gone <= changes.max(1) { 0 } else { idle + 1 };
            if self.earned >= before - 1e-9 && gone <= changes.max(1) {
                losses = self.losses();
                continue;
            }
            for slot in self.chosen.split_off(staying).into_iter().rev() {
                self.withdraw(slot);
            }
            for (slot, scale) in removed.into_iter().rev() {
                self.add(slot, scale);
            }
            self.chosen = chosen;
        }
        // The seeds that matter most go first, so that each prefix is a good set.
        let mut losses = self.losses();
        losses.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.chosen = losses.into_iter().map(|loss| loss.1).collect();
        Ok((self.earned > 1e-9).then(|| self.seeds()))
    }

    /// For each removable seed, what removing it would lose for its cost.
    fn losses(&mut self) -> Vec<(f64, u32)> {
        let loss = |&slot: &u32| {
            let seed = &self.candidates[slot as usize];
            (self.aim.contest.per_cost(self.loss(seed), seed.place), slot)
        };
        let losses = self.chosen.par_iter().with_min_len(16).map(loss).collect();
        self.work += self.chosen.iter().map(|&slot| self.candidates[slot as usize].lifts.len()).sum::<usize>();
        losses
    }

    fn outsider(&self, rng: &mut Pcg64Dxsm, attempt: usize) -> Option<u32> {
        let open =
            || (0..self.candidates.len() as u32).filter(|&slot| self.candidates[slot as usize].applied.is_none());
        if attempt == 1 && self.aim.contest.has_costs() {
            let worth = |slot: u32| (self.worth(&self.candidates[slot as usize], 0.0), slot);
            return open().map(worth).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1);
        }
        let position = (rng.random::<f64>().powi(3) * (self.candidates.len() - self.chosen.len()) as f64) as usize;
        open().nth(position).filter(|_| attempt % 2 == 1 && attempt > 8)
    }
}
