//! Swaps: simulated annealing on the surrogate. A swap removes a seed and refills the budget greedily with other users.
//! It stays if the objective does not fall, and now and then if it falls a little.
//!
//! A *kick* is a larger swap, which removes a few seeds and begins the refill with a random user. Costs and seats need it:
//! one dear seed can be better than several cheap ones, and a district takes several seeds or none.

use std::cmp::Reverse;
use std::collections::HashMap;

use fjvote_graph::Cancelled;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Dxsm;

use crate::auto::greedy::{self, LEAST_SMOOTHING};
use crate::auto::trial::{Move, Trial};
use crate::limits::Heuristic;

/// A refill chooses among the removed seed's neighbours, and this many users with the best estimates elsewhere.
const BEST_ELSEWHERE: usize = 24;

/// The temperature is this share of the removed seed's worth, times the smoothing. So it falls with the smoothing.
const TEMPERATURE: f64 = 0.3;

/// This share of the swaps are kicks, which remove up to `MOST_KICKED` seeds.
const KICK_CHANCE: f64 = 0.25;
const MOST_KICKED: usize = 3;

/// A refill is measured only if its estimate makes up this share of what the swap needs in order to stay.
const PROMISING_SHARE: f64 = 0.9;

/// The swaps end after this many in a row for each seed, and `LEAST_PATIENCE` more, have set no record.
const PATIENCE: usize = 3;
const LEAST_PATIENCE: usize = 10;

/// Objectives that differ by less than this, as a share of the largest reward, are equal.
const EQUAL: f64 = 1e-6;

struct Swaps<'t, 'a> {
    trial: &'t mut Trial<'a>,
    rng: &'t mut Pcg64Dxsm,
    /// For each seed that has been moved, what it was then worth for its cost.
    worths: HashMap<u32, f64>,
    /// The users with the best estimates, and the trial's work at which they are looked for again.
    elsewhere: Vec<u32>,
    next_search: f64,
}

/// Fills the budget, and swaps until that brings nothing or `work` entries are read. Returns the seeds that were best
/// without smoothing, the weakest last.
pub(super) fn run(trial: &mut Trial, smoothing: f64, work: f64, rng: &mut Pcg64Dxsm) -> Result<Vec<u32>, Cancelled> {
    greedy::fill(trial, smoothing)?;
    trial.smoothing = smoothing;
    let may_kick = !trial.approximations[0].problem.model.limits.is_off(Heuristic::Kicks);
    let limit = trial.work + work;
    let patience = PATIENCE * trial.chosen.len() + LEAST_PATIENCE;
    let mut untried = trial.chosen.clone();
    let mut best = (f64::NEG_INFINITY, trial.chosen.clone());
    let (mut record, mut idle) = (f64::NEG_INFINITY, 0);
    let mut swaps = Swaps { trial, rng, worths: HashMap::new(), elsewhere: Vec::new(), next_search: 0.0 };
    while idle < patience && swaps.trial.work < limit && !swaps.trial.chosen.is_empty() {
        // Every seed is tried once, from the last. After that, weak seeds are tried more often than strong ones.
        let first_try = untried.pop();
        let seed = first_try.unwrap_or_else(|| swaps.weaker_of_two());
        let is_kick = first_try.is_none() && may_kick && swaps.rng.random_bool(KICK_CHANCE);
        swaps.swap(seed, is_kick)?;

        let value = swaps.trial.value(smoothing);
        idle = if value > record + EQUAL { 0 } else { idle + 1 };
        record = record.max(value);
        // The seeds that the swaps began with are known already, so the best is looked for from the end of that pass.
        let unsmoothed = swaps.trial.value(LEAST_SMOOTHING);
        if first_try.is_some() || unsmoothed >= best.0 {
            best = (unsmoothed, swaps.trial.chosen.clone());
        }
    }
    let (_, mut seeds) = best;
    seeds.sort_by(|&a, &b| swaps.worth(b).total_cmp(&swaps.worth(a)));
    Ok(seeds)
}

impl Swaps<'_, '_> {
    fn worth(&self, seed: u32) -> f64 {
        self.worths.get(&seed).copied().unwrap_or(f64::INFINITY)
    }

    fn weaker_of_two(&mut self) -> u32 {
        let seeds = &self.trial.chosen;
        let [first, second] = [(); 2].map(|()| seeds[self.rng.random_range(0..seeds.len())]);
        if self.worth(first) <= self.worth(second) { first } else { second }
    }

    /// Removes a seed, lists its neighbours among the `users`, and returns what it was worth.
    fn remove(&mut self, seed: u32, users: &mut Vec<u32>) -> Result<f64, Cancelled> {
        let removal = self.trial.measure(seed, None)?;
        let worth = -removal.gain;
        self.worths.insert(seed, self.trial.constraints.per_cost(worth, seed));
        users.extend(self.trial.neighbours(&removal));
        self.trial.make(removal);
        Ok(worth)
    }

    fn add(&mut self, addition: Move) -> f64 {
        let gain = addition.gain;
        self.worths.insert(addition.place, self.trial.constraints.per_cost(gain, addition.place));
        self.trial.make(addition);
        gain
    }

    fn swap(&mut self, seed: u32, is_kick: bool) -> Result<(), Cancelled> {
        let mut users = Vec::new();
        let worth = self.remove(seed, &mut users)?;
        // What the refill must gain. By the Metropolis rule, it may fall short by an exponentially distributed amount.
        let mut lacking = worth * (1.0 + TEMPERATURE * self.trial.smoothing * self.rng.random::<f64>().ln()) - EQUAL;
        if is_kick {
            for _ in 0..self.rng.random_range(0..MOST_KICKED).min(self.trial.chosen.len()) {
                let other = self.weaker_of_two();
                lacking += self.remove(other, &mut users)?;
            }
        }
        users.extend(self.best_elsewhere());
        users.sort_unstable();
        users.dedup();
        users.retain(|&user| user != seed && self.trial.may_add(user));
        if let Some(&user) = users.choose(self.rng).filter(|_| is_kick) {
            let addition = self.trial.measure(user, None)?;
            lacking -= self.add(addition);
        }
        loop {
            let least_for_cost =
                if is_kick { 0.0 } else { PROMISING_SHARE } * lacking.max(0.0) / self.trial.spending.remaining();
            let Some(addition) = greedy::best_addition(self.trial, &users, None, least_for_cost)? else { break };
            lacking -= self.add(addition);
        }
        if lacking > 0.0 {
            self.trial.undo_to(0)
        } else {
            self.trial.keep()
        }
        Ok(())
    }

    /// The whole shortlist is estimated again whenever the swaps have cost twice as much as doing so.
    fn best_elsewhere(&mut self) -> &[u32] {
        let before = self.trial.work;
        if before >= self.next_search {
            let mut users = self.trial.estimates(&self.trial.shortlist.places, None);
            if users.len() > BEST_ELSEWHERE {
                users.select_nth_unstable_by_key(BEST_ELSEWHERE, |&user| Reverse(user));
            }
            self.elsewhere = users.iter().take(BEST_ELSEWHERE).map(|user| user.place).collect();
            self.next_search = self.trial.work + 2.0 * (self.trial.work - before);
        }
        &self.elsewhere
    }
}
