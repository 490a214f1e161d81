//! The feasible seed sets: who is eligible, and a cardinality or knapsack constraint on their cost. The fractional
//! knapsack over these constraints turns dual values into ceilings.

use std::sync::Arc;

use fjvote_dynamics::engine::Layout;
use fjvote_voting::blocks;

use crate::problem::network::Network;
use crate::problem::ranking::{self, Ranked};
use crate::problem::weights::unit_of;
use crate::question::{Question, fits, with_tolerance};

/// What a free seed is taken to cost where a gain is divided by its cost, so that free seeds come before all others.
pub(crate) const NEXT_TO_NOTHING: f64 = 1e-100;

/// A cost must be lower by this share to count as lower.
pub(crate) const LEAST_SAVING: f64 = 1e-9;

/// Sums of multiples of these are exact.
const GRANULARITIES: [f64; 3] = [1.0, 0.5, 0.25];

/// A shortlist that does not fill the budget is ranked again, this many times as long.
const LIST_GROWTH: usize = 8;

/// A budget, and how much of it is gone.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spending {
    pub spent: f64,
    pub budget: f64,
}

impl Spending {
    /// The most that can still be spent.
    pub fn remaining(self) -> f64 {
        (with_tolerance(self.budget) - self.spent).max(0.0)
    }
}

/// The users with the most value for their cost, up to the first who does not fit.
pub(crate) struct KnapsackOrder {
    pub listed: Vec<Ranked>,
    /// An upper bound on how much more value than the list any other choice of the same cost could have. It is 0 unless
    /// some costs or values are too small to rank by.
    pub overlooked: f64,
}

/// How long a shortlist is: enough users to cost more than `cost`, and `spare` more.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Length {
    pub cost: f64,
    pub spare: usize,
}

#[derive(Clone)]
pub(crate) struct Constraints {
    layout: Arc<Layout>,
    /// Normalized costs by place. None if each seed costs 1.
    costs: Option<Vec<f64>>,
    /// A power of two near the largest cost. Costs and budgets in this crate are *normalized*, that is divided by this,
    /// so that their scale does not matter.
    pub unit: f64,
    /// An amount of which every cost is a whole multiple, if one of `GRANULARITIES` is.
    pub granularity: Option<f64>,
    /// Whether each place is eligible. None if all are.
    eligible: Option<Vec<bool>>,
    scan_places: usize,
    first_ranked: usize,
}

impl Constraints {
    pub fn new(network: &Network, question: &Question) -> Self {
        let layout = network.layout.clone();
        let unit = question.costs().map_or(1.0, unit_of);
        let normalized = |costs: &[f64]| layout.to_places(costs).into_iter().map(|cost| cost / unit).collect();
        let divides_all =
            |granularity: &f64| question.costs().is_none_or(|costs| costs.iter().all(|cost| cost % granularity == 0.0));
        Self {
            costs: question.costs().map(normalized),
            unit,
            granularity: GRANULARITIES.into_iter().find(divides_all).map(|granularity| granularity / unit),
            eligible: question.eligible(layout.len()).map(|eligible| layout.to_places(&eligible)),
            scan_places: network.limits.scan_places,
            first_ranked: network.limits.first_ranked,
            layout,
        }
    }

    /// Normalizes a caller's budget. Every normalized cost is below 2, so the budget is capped at 2 for each user,
    /// which pays for all and keeps it finite.
    pub fn normalized(&self, budget: f64) -> f64 {
        (budget / self.unit).min(2.0 * self.layout.len() as f64)
    }

    /// A lower bound on the cost of any seed set that costs more than `cost`.
    pub fn next_cost(&self, cost: f64) -> f64 {
        self.granularity.map_or(cost, |granularity| ((cost / granularity).floor() + 1.0) * granularity)
    }

    /// The highest budget worth asking for, to find something that costs less than this.
    pub fn just_below(&self, cost: f64) -> f64 {
        (cost - self.granularity.unwrap_or(0.0)).min(cost * (1.0 - LEAST_SAVING))
    }

    /// The most users that can be added together.
    pub fn most_seeds(&self, spending: Spending) -> usize {
        let most = if self.has_costs() { self.best_sum(spending, |_| 1.0) } else { spending.remaining() };
        (most as usize).min(self.layout.len())
    }

    pub fn has_costs(&self) -> bool {
        self.costs.is_some()
    }

    #[inline]
    pub fn cost(&self, place: u32) -> f64 {
        self.costs.as_ref().map_or(1.0, |costs| costs[place as usize])
    }

    pub fn mean_cost(&self) -> f64 {
        self.costs.as_ref().map_or(1.0, |costs| costs.iter().sum::<f64>() / costs.len() as f64)
    }

    pub fn total_cost(&self, places: &[u32]) -> f64 {
        places.iter().fold(0.0, |sum, &place| sum + self.cost(place))
    }

    /// The budget once these seeds are paid for.
    pub fn spending(&self, seeds: &[u32], budget: f64) -> Spending {
        Spending { spent: self.total_cost(seeds), budget }
    }

    /// A gain for each unit of cost.
    #[inline]
    pub fn per_cost(&self, gain: f64, place: u32) -> f64 {
        self.costs.as_ref().map_or(gain, |costs| gain / costs[place as usize].max(NEXT_TO_NOTHING))
    }

    /// A place ranked by its gain for each unit of cost.
    #[inline]
    pub fn ranked(&self, gain: f64, place: u32) -> Ranked {
        Ranked::new(&self.layout, self.per_cost(gain, place), place)
    }

    /// Whether this user is eligible and can be paid for.
    #[inline]
    pub fn may_add(&self, place: u32, spending: Spending) -> bool {
        let is_eligible = self.eligible.as_ref().is_none_or(|eligible| eligible[place as usize]);
        is_eligible && fits(spending.spent + self.cost(place), spending.budget)
    }

    /// The places that may be added to these seeds, in the users' order.
    pub fn open_places(&self, seeds: &[u32], budget: f64) -> impl Iterator<Item = u32> + use<'_> {
        let seeded = self.mask(seeds);
        let spending = self.spending(seeds, budget);
        let places = (0..self.layout.len() as u32).map(|user| self.layout.place(user));
        places.filter(move |&place| !seeded[place as usize] && self.may_add(place, spending))
    }

    /// Whether nobody can be added to these seeds.
    pub fn is_full(&self, seeds: &[u32], budget: f64) -> bool {
        // With equal costs, a spent budget needs no scan.
        let is_spent = !self.has_costs() && !fits(self.total_cost(seeds) + 1.0, budget);
        is_spent || self.open_places(seeds, budget).next().is_none()
    }

    /// Fills a budget that is a number of seeds with the lowest eligible users.
    pub fn pad(&self, seeds: &mut Vec<u32>, budget: f64) {
        if !self.has_costs() {
            let missing = budget as usize - seeds.len();
            seeds.extend(self.open_places(seeds, budget).take(missing));
        }
    }

    /// The first of these seeds, as many as a budget that is a number of seeds allows. With costs, all the seeds are
    /// returned.
    pub fn within(&self, seeds: &[u32], budget: f64) -> Vec<u32> {
        let count = if self.has_costs() { seeds.len() } else { seeds.len().min(budget as usize) };
        seeds[..count].to_vec()
    }

    /// These seeds, then every other eligible user.
    pub fn with_everybody(&self, mut seeds: Vec<u32>) -> Vec<u32> {
        seeds.extend(self.open_places(&seeds, f64::INFINITY));
        seeds
    }

    /// For each place, whether it is among these.
    pub fn mask(&self, places: &[u32]) -> Vec<bool> {
        let mut mask = vec![false; self.layout.len()];
        for &place in places {
            mask[place as usize] = true;
        }
        mask
    }

    /// The `count` places that may be added with the most `value`, whatever they cost; best first.
    pub fn most_valuable(&self, spending: Spending, count: usize, value: impl Fn(u32) -> f64 + Sync) -> Vec<Ranked> {
        let key = |place| if self.may_add(place, spending) { value(place) } else { 0.0 };
        ranking::top(&self.layout, self.scan_places, count, key)
    }

    /// The places that may be added with the most `value` for their cost, best first.
    pub fn shortlist(&self, spending: Spending, length: Length, value: impl Fn(u32) -> f64 + Sync) -> Vec<Ranked> {
        let places = self.layout.len();
        let mut count = if self.has_costs() { self.first_ranked } else { length.cost.min(places as f64) as usize + 1 };
        loop {
            let wanted = count + length.spare;
            let mut best = self.most_valuable(spending, wanted, |place| self.per_cost(value(place), place));
            let mut total = 0.0;
            let first_over = best.iter().position(|entry| {
                total += self.cost(entry.place);
                !fits(total, length.cost)
            });
            if let Some(first_over) = first_over {
                best.truncate(first_over + 1 + length.spare);
                return best;
            }
            if best.len() < wanted || count >= places {
                return best;
            }
            count *= LIST_GROWTH;
        }
    }

    /// The order in which the fractional knapsack takes users.
    pub fn knapsack(&self, spending: Spending, value: impl Fn(u32) -> f64 + Sync) -> KnapsackOrder {
        let listed = self.shortlist(spending, Length { cost: spending.remaining(), spare: 0 }, &value);
        if !self.has_costs() {
            // Values too small to be listed add no more than this.
            return KnapsackOrder {
                listed,
                overlooked: spending.remaining().min(self.layout.len() as f64) * f64::MIN_POSITIVE,
            };
        }
        // The ranking is right for everybody whose cost and key are ordinary numbers. Everybody else is counted as if
        // free.
        let overlooked = blocks::sum_each(self.layout.len(), 0.0, |place, sum| {
            let place = place as u32;
            let is_too_cheap = self.cost(place) > 0.0 && self.cost(place) < NEXT_TO_NOTHING;
            if self.may_add(place, spending) && (is_too_cheap || !self.per_cost(value(place), place).is_normal()) {
                *sum += value(place).max(0.0);
            }
        });
        KnapsackOrder { listed, overlooked }
    }

    /// An upper bound on the largest sum of `value` over any places that can be added together: the fractional
    /// knapsack.
    pub fn best_sum(&self, spending: Spending, value: impl Fn(u32) -> f64 + Sync) -> f64 {
        let order = self.knapsack(spending, &value);
        let mut remaining = spending.remaining();
        let mut sum = order.overlooked;
        for entry in order.listed {
            let cost = self.cost(entry.place);
            let share = if cost <= remaining { 1.0 } else { remaining / cost };
            remaining = (remaining - cost).max(0.0);
            sum += share * value(entry.place);
        }
        sum
    }
}
