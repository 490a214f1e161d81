//! Local search on the model. Greedy misses seeds that pay only together, so a try either removes a few
//! seeds and fills the room again, or takes too many and then drops the weakest. The choices come from
//! a fixed stream, so the result does not vary.

use fjvote_graph::Cancelled;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use crate::auto::effort::CREDIT;
use crate::auto::flips::local::LocalModel;
use crate::question::fits;

/// The search ends after this many tries in a row without a gain.
const PATIENCE: usize = 60;

impl LocalModel<'_> {
    /// Seeds that are expected to earn more than the state's, with at most `changes` of those gone.
    pub fn search(&mut self, budget: f64, round: u64, changes: usize) -> Result<Option<Vec<u32>>, Cancelled> {
        let (mut rng, changes) = (Pcg64Dxsm::seed_from_u64(round), changes.max(1));
        self.greedy(budget, f64::INFINITY, f64::INFINITY, 0.0);
        let (allowance, mut idle, mut losses) = (self.allowance(), 0, self.losses());
        for attempt in 0.. {
            if (attempt >= 2 && self.work > allowance) || idle > PATIENCE || self.chosen.is_empty() {
                break;
            }
            self.problem.model.monitor.check()?;
            let earned = self.earned;
            let before: Vec<(u32, Option<f32>)> =
                self.chosen.iter().map(|&slot| (slot, self.prospects[slot as usize].applied)).collect();
            let most = (before.len() / 3).max(3).min(before.len()).min(changes);
            match attempt {
                0 => self.refill(budget, &losses, most, None, 0.0),
                _ if attempt % 2 == 0 => self.overfill(budget, rng.random_range(1..=most), rng.random(), &mut rng),
                _ => {
                    let noise: f64 = rng.random();
                    let mut order: Vec<_> = losses
                        .iter()
                        .map(|&(loss, slot)| ((loss + 1e-9) * (noise * rng.random::<f64>()).exp(), slot))
                        .collect();
                    order.sort_by(|a, b| a.0.total_cmp(&b.0));
                    let outsider = self.outsider(&mut rng, attempt);
                    self.refill(budget, &order, rng.random_range(1..=most), outsider, CREDIT * rng.random::<f64>());
                }
            }
            let near = self.prospects.iter().filter(|prospect| prospect.was_seed && prospect.applied.is_none()).count()
                <= changes;
            idle = if near && self.earned > earned + 1e-9 { 0 } else { idle + 1 };
            if near && self.earned >= earned - 1e-9 {
                losses = self.losses();
            } else {
                self.restore(&before);
            }
        }
        // The seeds that matter most go first, so that each prefix is a good set.
        self.chosen = losses.into_iter().rev().map(|loss| loss.1).collect();
        Ok((self.earned > 1e-9).then(|| self.seeds()))
    }

    /// Removes the first `count` of `order`, and more if the outsider needs room; forces it in; and fills up greedily.
    fn refill(&mut self, budget: f64, order: &[(f64, u32)], count: usize, outsider: Option<u32>, credit: f64) {
        for (removed, &(_, slot)) in order.iter().enumerate() {
            if removed >= count && outsider.is_none_or(|slot| self.has_room(slot, budget)) {
                break;
            }
            self.withdraw(slot);
        }
        self.forget_withdrawn();
        if let Some(slot) = outsider.filter(|&slot| self.has_room(slot, budget)) {
            self.force(slot);
        }
        self.greedy(budget, f64::INFINITY, f64::INFINITY, credit);
    }

    fn overfill(&mut self, budget: f64, count: usize, credit: f64, rng: &mut Pcg64Dxsm) {
        let limit = budget + count as f64 * self.spent / self.chosen.len() as f64;
        if let Some(slot) = self.outsider(rng, usize::MAX).filter(|&slot| self.has_room(slot, limit)) {
            self.force(slot);
        }
        self.greedy(limit, f64::INFINITY, f64::INFINITY, credit);
        while !fits(self.spent, budget) && !self.chosen.is_empty() {
            // Losses change as seeds go, so they are measured again after each half of the surplus.
            let halfway = (self.spent + budget) / 2.0;
            for (_, slot) in self.losses() {
                self.withdraw(slot);
                if self.spent <= halfway {
                    break;
                }
            }
            self.forget_withdrawn();
        }
        if !self.problem.constraints.is_nearly_full(&self.seeds(), budget, 0.999) {
            self.greedy(budget, f64::INFINITY, f64::INFINITY, 0.0);
        }
    }

    fn force(&mut self, slot: u32) {
        self.renew(slot);
        self.add(slot, self.prospects[slot as usize].scale());
    }

    fn forget_withdrawn(&mut self) {
        self.chosen.retain(|&slot| self.prospects[slot as usize].applied.is_some());
    }

    /// Goes back to these seeds, each at the scale that it had.
    fn restore(&mut self, seeds: &[(u32, Option<f32>)]) {
        let wanted: std::collections::HashMap<u32, Option<f32>> = seeds.iter().copied().collect();
        for slot in std::mem::take(&mut self.chosen) {
            if wanted.get(&slot) != Some(&self.prospects[slot as usize].applied) {
                self.withdraw(slot);
            }
        }
        for &(slot, scale) in seeds {
            match self.prospects[slot as usize].applied {
                Some(_) => self.chosen.push(slot),
                None => self.add(slot, scale.unwrap_or(1.0)),
            }
        }
    }

    /// For each removable seed, what removing it would lose for its cost; least first.
    fn losses(&mut self) -> Vec<(f64, u32)> {
        let loss = |&slot: &u32| {
            let seed = &self.prospects[slot as usize];
            (self.problem.constraints.per_cost(self.loss(seed), seed.place), slot)
        };
        let mut losses: Vec<_> = self.chosen.par_iter().rev().with_min_len(32).map(loss).collect();
        losses.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.work += self.chosen.iter().map(|&slot| self.prospects[slot as usize].lifts.len()).sum::<usize>();
        losses
    }

    /// Now and then a prospect that greedy would pass over: first the dearest prize, later one at random.
    fn outsider(&self, rng: &mut Pcg64Dxsm, attempt: usize) -> Option<u32> {
        let open = || (0..self.prospects.len() as u32).filter(|&slot| self.prospects[slot as usize].applied.is_none());
        if attempt == 1 && self.problem.constraints.has_costs() {
            let worth = |slot: u32| (self.worth(&self.prospects[slot as usize], 0.0), slot);
            return open().map(worth).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1);
        }
        let position = (rng.random::<f64>().powi(3) * (self.prospects.len() - self.chosen.len()) as f64) as usize;
        open().nth(position).filter(|_| attempt > 8 && rng.random_bool(0.5))
    }
}
