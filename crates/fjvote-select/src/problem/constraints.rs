//! Who may be a seed, and at what cost.

use std::sync::Arc;

use fjvote_dynamics::engine::Layout;

use crate::problem::network::Network;
use crate::problem::ranking::{self, Ranked};
use crate::question::{Question, fits};

/// What a free seed is taken to cost where a gain is divided by it, so that free seeds come before all others.
pub(crate) const NEXT_TO_NOTHING: f64 = 1e-100;

/// A budget, and how much of it is gone.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Purse {
    pub spent: f64,
    pub budget: f64,
}

/// How long a shortlist is: enough users to cost more than `cost`, and `spare` more.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Length {
    pub cost: f64,
    pub spare: usize,
}

pub(crate) struct Constraints {
    layout: Arc<Layout>,
    /// By place, unless each costs 1.
    costs: Option<Vec<f64>>,
    /// By place, unless all are.
    eligible: Option<Vec<bool>>,
    scan_places: usize,
    first_ranked: usize,
}

impl Constraints {
    pub fn new(network: &Network, question: &Question) -> Self {
        let layout = network.layout.clone();
        Self {
            costs: question.costs().map(|costs| layout.to_places(costs)),
            eligible: question.eligible(layout.len()).map(|eligible| layout.to_places(&eligible)),
            scan_places: network.limits.scan_places,
            first_ranked: network.limits.first_ranked,
            layout,
        }
    }

    pub fn has_costs(&self) -> bool {
        self.costs.is_some()
    }

    #[inline]
    pub fn cost(&self, place: u32) -> f64 {
        self.costs.as_ref().map_or(1.0, |costs| costs[place as usize])
    }

    pub fn total_cost(&self, places: &[u32]) -> f64 {
        places.iter().fold(0.0, |sum, &place| sum + self.cost(place))
    }

    /// The budget once these seeds are paid for.
    pub fn purse(&self, seeds: &[u32], budget: f64) -> Purse {
        Purse { spent: self.total_cost(seeds), budget }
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
    pub fn may_add(&self, place: u32, purse: Purse) -> bool {
        let is_eligible = self.eligible.as_ref().is_none_or(|eligible| eligible[place as usize]);
        is_eligible && fits(purse.spent + self.cost(place), purse.budget)
    }

    /// The places that may be added to these seeds, in the users' order.
    pub fn open_places(&self, seeds: &[u32], budget: f64) -> impl Iterator<Item = u32> + use<'_> {
        let seeded = self.marks(seeds);
        let purse = self.purse(seeds, budget);
        let places = (0..self.layout.len() as u32).map(|user| self.layout.place(user));
        places.filter(move |&place| !seeded[place as usize] && self.may_add(place, purse))
    }

    /// Whether nobody can be added to these seeds.
    pub fn is_full(&self, seeds: &[u32], budget: f64) -> bool {
        // With equal costs, a spent budget needs no scan.
        let is_spent = !self.has_costs() && !fits(self.total_cost(seeds) + 1.0, budget);
        is_spent || self.open_places(seeds, budget).next().is_none()
    }

    /// Whether nobody can be added, or these seeds take more than this `share` of a budget of costs.
    pub fn is_nearly_full(&self, seeds: &[u32], budget: f64, share: f64) -> bool {
        (self.has_costs() && self.total_cost(seeds) > share * budget) || self.is_full(seeds, budget)
    }

    /// Fills a budget that is a number of seeds with the lowest eligible users.
    pub fn pad(&self, seeds: &mut Vec<u32>, budget: f64) {
        if !self.has_costs() {
            let missing = budget as usize - seeds.len();
            seeds.extend(self.open_places(seeds, budget).take(missing));
        }
    }

    /// These seeds, then every other eligible user.
    pub fn with_everybody(&self, mut seeds: Vec<u32>) -> Vec<u32> {
        seeds.extend(self.open_places(&seeds, f64::INFINITY));
        seeds
    }

    /// For each place, whether it is among these.
    pub fn marks(&self, places: &[u32]) -> Vec<bool> {
        let mut marks = vec![false; self.layout.len()];
        for &place in places {
            marks[place as usize] = true;
        }
        marks
    }

    /// The `count` places that may be added with the most `value`, whatever they cost; best first.
    pub fn most_valuable(&self, purse: Purse, count: usize, value: impl Fn(u32) -> f64 + Sync) -> Vec<Ranked> {
        let key = |place| if self.may_add(place, purse) { value(place) } else { 0.0 };
        ranking::top(&self.layout, self.scan_places, count, key)
    }

    /// The places that may be added with the most `value` for their cost, best first.
    pub fn shortlist(&self, purse: Purse, length: Length, value: impl Fn(u32) -> f64 + Sync) -> Vec<Ranked> {
        let places = self.layout.len();
        let mut count = if self.has_costs() { self.first_ranked } else { length.cost.min(places as f64) as usize + 1 };
        loop {
            let wanted = count + length.spare;
            let mut best = self.most_valuable(purse, wanted, |place| self.per_cost(value(place), place));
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
            count *= 8;
        }
    }

    /// At least the largest sum of `value` over any places that can be added together: the fractional knapsack.
    pub fn best_sum(&self, purse: Purse, value: impl Fn(u32) -> f64 + Sync) -> f64 {
        let mut room = (purse.budget - purse.spent).max(0.0);
        let mut sum = 0.0;
        for entry in self.shortlist(purse, Length { cost: room, spare: 0 }, &value) {
            let cost = self.cost(entry.place);
            let share = if cost <= room { 1.0 } else { room / cost };
            room = (room - cost).max(0.0);
            sum += share * value(entry.place);
        }
        sum
    }
}
