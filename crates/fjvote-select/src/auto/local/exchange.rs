//! Local search on a sketch. A try removes a few seeds and fills the room again, or takes too many and then drops the
//! weakest. It is kept unless it earns less. The choices come from a fixed stream, so the result does not vary.

use fjvote_graph::Cancelled;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use crate::auto::local::bundles::Bundle;
use crate::auto::local::greedy::Stop;
use crate::auto::local::sketch::Sketch;
use crate::auto::tuning::{self, NO_PROGRESS_CREDIT, PROGRESS_CREDIT};
use crate::question::fits;

/// Earnings that differ by less than this, normalized of the largest reward, are equal.
const EQUAL: f64 = 1e-9;

/// A try changes up to one in this many of the seeds, or up to `FEW_SEEDS` if that is more.
const SEEDS_FOR_A_CHANGE: usize = 3;
const FEW_SEEDS: usize = 3;

/// The kinds of try that take turns: a bundle, a refill and an overfill.
const KINDS_OF_TRY: usize = 3;

/// The seeds whose losses one task measures.
const TASK: usize = 16;

/// Measuring and sorting a loss costs this many entries besides its seed's own.
const LOSS_OVERHEAD: usize = 8;

/// What removing a seed would lose, for its cost.
#[derive(Clone, Copy)]
struct Loss {
    slot: u32,
    size: f64,
}

struct Exchange<'s, 'a> {
    sketch: &'s mut Sketch<'a>,
    budget: f64,
    rng: Pcg64Dxsm,
    /// Of the seeds as they are, least first.
    losses: Vec<Loss>,
    bundles: Vec<Bundle>,
}

impl Sketch<'_> {
    /// Seed sets that are each expected to earn more than the one before, beginning with the state's, and that lack at
    /// most `changes` of its seeds. It reads about `work` entries, and each `stream` makes other choices.
    pub fn exchange(
        &mut self,
        budget: f64,
        changes: usize,
        work: f64,
        stream: u64,
    ) -> Result<Vec<Vec<u32>>, Cancelled> {
        let changes = changes.max(1);
        self.greedy(Stop::when_full(budget), NO_PROGRESS_CREDIT);
        let has_work_for_bundles = self.entries() as f64 * tuning::PASSES_FOR_BUNDLES < work;
        let bundles = if has_work_for_bundles { self.bundles(budget, tuning::BUNDLE_SHARE * work) } else { Vec::new() };
        let losses = self.losses();
        let mut exchange = Exchange { sketch: self, budget, rng: Pcg64Dxsm::seed_from_u64(stream), losses, bundles };
        let mut trail = Vec::new();
        if exchange.sketch.earned > EQUAL {
            trail.push(exchange.seeds());
        }
        let mut idle = 0;
        for attempt in 0.. {
            let is_spent = attempt >= tuning::FEWEST_TRIES && exchange.sketch.work as f64 > work;
            if is_spent || idle > tuning::PATIENCE || exchange.sketch.chosen.is_empty() {
                break;
            }
            exchange.sketch.problem.model.monitor.check()?;
            idle += 1;
            if exchange.attempt(attempt, changes) {
                trail.push(exchange.seeds());
                idle = 0;
            }
        }
        Ok(trail)
    }

    /// Least first, and of equal ones the latest seed.
    fn losses(&mut self) -> Vec<Loss> {
        let loss = |&slot: &u32| {
            let seed = &self.prospects[slot as usize];
            Loss { slot, size: self.problem.constraints.per_cost(self.loss(seed), seed.place) }
        };
        let entries: usize = self.chosen.iter().map(|&slot| self.prospects[slot as usize].effect.lifts.len()).sum();
        let task = self.problem.model.limits.task_size(entries, TASK);
        let mut losses: Vec<Loss> = self.chosen.par_iter().rev().with_min_len(task).map(loss).collect();
        losses.sort_by(|a, b| a.size.total_cmp(&b.size));
        self.work += (entries + LOSS_OVERHEAD * losses.len()) * self.marks.width;
        losses
    }
}

impl Exchange<'_, '_> {
    /// The seeds that matter most go first, so that each prefix is a good set.
    fn seeds(&self) -> Vec<u32> {
        let chosen = self.losses.iter().rev().map(|loss| self.sketch.prospects[loss.slot as usize].place);
        self.sketch.fixed.iter().copied().chain(chosen).collect()
    }

    /// Makes one try, and tells whether it gained.
    fn attempt(&mut self, attempt: usize, changes: usize) -> bool {
        let earned = self.sketch.earned;
        let before = self.sketch.snapshot();
        let most = (before.len() / SEEDS_FOR_A_CHANGE).max(FEW_SEEDS).min(before.len()).min(changes);
        let count = self.rng.random_range(1..=most);
        // The very first try replaces the weakest seeds, with nothing left to chance. Without bundles, their turn
        // overfills.
        match attempt % KINDS_OF_TRY {
            _ if attempt == 0 => self.refill(&self.losses.clone(), most, None, NO_PROGRESS_CREDIT),
            0 if !self.bundles.is_empty() => self.take_bundle(attempt / KINDS_OF_TRY - 1),
            1 => {
                let order = self.shuffled_losses();
                let outsider = self.outsider(attempt);
                let progress_credit = PROGRESS_CREDIT * self.rng.random::<f64>();
                self.refill(&order, count, outsider, progress_credit);
            }
            _ => self.overfill(count, attempt),
        }
        let gone = self.sketch.prospects.iter().filter(|prospect| prospect.was_seed && !prospect.is_seed()).count();
        if gone > changes || self.sketch.earned < earned - EQUAL {
            self.sketch.restore(&before);
            return false;
        }
        self.losses = self.sketch.losses();
        self.sketch.earned > earned + EQUAL
    }

    /// The losses in an order that is off by a random amount.
    fn shuffled_losses(&mut self) -> Vec<Loss> {
        let noise: f64 = self.rng.random();
        let mut order = self.losses.clone();
        for loss in &mut order {
            loss.size = (loss.size + EQUAL) * (noise * self.rng.random::<f64>()).exp();
        }
        order.sort_by(|a, b| a.size.total_cmp(&b.size));
        order
    }

    /// Removes the first `count` of `order`, and more if the outsider needs room; forces it in; and fills up greedily.
    fn refill(&mut self, order: &[Loss], count: usize, outsider: Option<u32>, progress_credit: f64) {
        for (removed, loss) in order.iter().enumerate() {
            if removed >= count && outsider.is_none_or(|slot| self.sketch.is_open(slot, self.budget)) {
                break;
            }
            self.sketch.remove(loss.slot);
        }
        self.force(outsider, self.budget);
        self.sketch.greedy(Stop::when_full(self.budget), progress_credit);
    }

    /// Takes about `count` seeds too many, with much dual value for progress, and then drops the weakest.
    fn overfill(&mut self, count: usize, attempt: usize) {
        let limit = self.budget + count as f64 * self.sketch.spent / self.sketch.chosen.len() as f64;
        let outsider = self.outsider(attempt);
        self.force(outsider, limit);
        self.sketch.greedy(Stop::when_full(limit), self.rng.random());
        self.trim(&[]);
    }

    /// Takes a bundle, and drops the weakest of the others. The first turns take the best bundles.
    fn take_bundle(&mut self, turn: usize) {
        let index = if turn < tuning::FIRST_BUNDLES.min(self.bundles.len()) {
            turn
        } else {
            self.early_among(self.bundles.len())
        };
        let before = self.sketch.chosen.len();
        self.sketch.add_bundle(&self.bundles[index], self.sketch.spent + self.budget);
        let members = self.sketch.chosen[before..].to_vec();
        self.trim(&members);
    }

    /// Drops the weakest seeds, sparing these while it can, until the rest fit. Then it fills any room that is left.
    fn trim(&mut self, spared: &[u32]) {
        while !fits(self.sketch.spent, self.budget) && !self.sketch.chosen.is_empty() {
            // Losses change as seeds go, so they are measured again: after each if some are spared, and otherwise once
            // half of the excess is gone.
            let mut losses = self.sketch.losses();
            losses.sort_by_key(|loss| spared.contains(&loss.slot));
            let halfway = (self.sketch.spent + self.budget) / 2.0;
            for loss in losses {
                self.sketch.remove(loss.slot);
                if self.sketch.spent <= halfway || !spared.is_empty() {
                    break;
                }
            }
        }
        self.sketch.greedy(Stop::when_full(self.budget), NO_PROGRESS_CREDIT);
    }

    fn force(&mut self, slot: Option<u32>, budget: f64) {
        if let Some(slot) = slot.filter(|&slot| self.sketch.is_open(slot, budget)) {
            let effect = self.sketch.effect_now(slot);
            self.sketch.add(slot, effect);
        }
    }

    /// Now and then a prospect that greedy would pass over. With costs the first is the one who is worth most, whatever
    /// it costs. Later ones are drawn at random.
    fn outsider(&mut self, attempt: usize) -> Option<u32> {
        let count = self.sketch.prospects.len() - self.sketch.chosen.len();
        let position = self.early_among(count);
        let is_wanted = attempt > tuning::PLAIN_TRIES && self.rng.random_bool(0.5);
        let sketch = &*self.sketch;
        let mut open = (0..).zip(&sketch.prospects).filter(|(_, prospect)| !prospect.is_seed());
        if attempt == 1 && sketch.problem.constraints.has_costs() {
            let worths =
                open.map(|(slot, prospect)| (slot, sketch.worth(prospect, &prospect.effect, NO_PROGRESS_CREDIT)));
            return worths.max_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(slot, _)| slot);
        }
        open.nth(position).map(|(slot, _)| slot).filter(|_| is_wanted)
    }

    /// A random position in a list, most often near its start.
    fn early_among(&mut self, count: usize) -> usize {
        (self.rng.random::<f64>().powi(3) * count as f64) as usize
    }
}
