//! The relaxation's primal point, moved by exponentiated-gradient steps: a fraction from 0 to 1 of each user, such that
//! the fractions together fill the budget.
//!
//! The fractions only choose among inequalities that are all valid. But a bound leaves out the users whose fraction is
//! 0, so no step or scaling may bring a fraction to 0.

use fjvote_graph::pages;
use fjvote_voting::blocks::{self, Total};
use rayon::prelude::*;

use crate::problem::constraints::{Constraints, Length, NEXT_TO_NOTHING, Spending};

/// The part of the budget that starts on the best seeds known. The rest is spread over everybody.
const ON_KNOWN_SEEDS: f32 = 0.5;

/// A step changes a fraction's logarithm by (dual value − price) / max(price, `DUAL_SCALE` × dual value), with dual
/// values taken per cost.
const DUAL_SCALE: f64 = 0.3;

/// That quotient is capped at `LARGEST_STEP`, and multiplied by the step length `FIRST_LENGTH` / √(number of steps).
const LARGEST_STEP: f64 = 2.0;
const FIRST_LENGTH: f64 = 1.5;

/// Fractions stay above this, so that they can grow again.
const LEAST_FRACTION: f32 = 1e-9;

/// Capping fractions at 1 leaves part of the budget over, so scaling is repeated until its factor changes by less than
/// `SETTLED`.
const SCALINGS: usize = 5;
const SETTLED: f32 = 0.02;

/// The places that one task takes on.
const TASK: usize = 1 << 14;

/// By place. A user who cannot be a seed has the fraction 0, and keeps it.
#[derive(Clone)]
pub(super) struct Fractions {
    pub of: Vec<f32>,
    /// Users who are taken to be seeds, and keep a fraction of 1.
    pub taken: Vec<u32>,
    /// How many steps the fractions have made. Steps get shorter.
    pub age: usize,
}

impl Fractions {
    /// `seeds` are the best known beyond the `kept` ones.
    pub fn new(constraints: &Constraints, spending: Spending, kept: &[u32], seeds: &[u32]) -> Self {
        let is_kept = constraints.mask(kept);
        let open = |place: usize| f32::from(!is_kept[place] && constraints.may_add(place as u32, spending));
        let mut fractions = Self { of: pages::par_collect(is_kept.len(), open), taken: Vec::new(), age: 0 };
        let even = (spending.remaining() / fractions.costs(constraints, 0.0).scaled).min(1.0) as f32;
        fractions.scale((1.0 - ON_KNOWN_SEEDS) * even);
        for &seed in seeds {
            fractions.raise(seed, ON_KNOWN_SEEDS);
        }
        fractions
    }

    /// Gives a user who may be a seed at least this fraction.
    pub fn raise(&mut self, place: u32, least: f32) {
        let fraction = &mut self.of[place as usize];
        if *fraction > 0.0 {
            *fraction = fraction.max(least);
        }
    }

    /// One exponentiated-gradient step, toward the users whose dual value for their cost is above the price.
    pub fn step(&mut self, constraints: &Constraints, spending: Spending, duals: &[f32], price: f64) {
        self.age += 1;
        let length = FIRST_LENGTH / (self.age as f64).sqrt();
        self.of.par_iter_mut().zip(duals).enumerate().with_min_len(TASK).for_each(|(place, (fraction, &dual))| {
            if *fraction > 0.0 {
                let value = constraints.per_cost(dual.into(), place as u32);
                let distance = (value - price) / price.max(DUAL_SCALE * value).max(f64::MIN_POSITIVE);
                *fraction = (*fraction * ((distance.min(LARGEST_STEP) * length) as f32).exp()).max(LEAST_FRACTION);
            }
        });
        self.fit(constraints, spending);
    }

    /// Scales the fractions to fill the budget, with none above 1.
    pub fn fit(&mut self, constraints: &Constraints, spending: Spending) {
        let taken = constraints.total_cost(&self.taken);
        for &place in &self.taken {
            self.of[place as usize] = 0.0;
        }
        let remaining = (spending.remaining() - taken).max(0.0);
        let mut factor = 0.0;
        for _ in 0..SCALINGS {
            let Costs { capped, scaled } = self.costs(constraints, factor);
            let next = ((remaining - capped) / scaled) as f32;
            // The factor is only ever too small, and a slightly small one does no harm.
            let is_settled = next < factor * (1.0 + SETTLED) || next.is_nan();
            factor = factor.max(next.min(1.0 / LEAST_FRACTION));
            if is_settled {
                break;
            }
        }
        self.scale(factor);
        for &place in &self.taken {
            self.of[place as usize] = 1.0;
        }
    }

    /// Rounds to a seed set: the users with the largest fractions, largest first, as many as `cost` can pay for.
    pub fn rounded(&self, constraints: &Constraints, spending: Spending, cost: f64) -> Vec<u32> {
        // The list goes by value for cost, so this ranks by fraction.
        let value = |place: u32| f64::from(self.of[place as usize]) * constraints.cost(place).max(NEXT_TO_NOTHING);
        let mut total = 0.0;
        let listed =
            constraints.shortlist(spending, Length { cost, spare: 0 }, value).into_iter().map(|entry| entry.place);
        let paid_for = listed.take_while(|&place| {
            total += constraints.cost(place);
            total <= cost
        });
        paid_for.collect()
    }

    fn scale(&mut self, factor: f32) {
        self.of.par_iter_mut().with_min_len(TASK).filter(|fraction| **fraction > 0.0).for_each(|fraction| {
            *fraction = (*fraction * factor).clamp(LEAST_FRACTION, 1.0);
        });
    }

    /// What the fractions cost. Those that `factor` would bring to 1 are summed apart, at their users' full cost.
    fn costs(&self, constraints: &Constraints, factor: f32) -> Costs {
        blocks::sum(self.of.len(), Costs::default(), |places| {
            let mut costs = Costs::default();
            for (&fraction, place) in self.of[places.clone()].iter().zip(places) {
                let cost = constraints.cost(place as u32);
                if fraction * factor >= 1.0 { costs.capped += cost } else { costs.scaled += f64::from(fraction) * cost }
            }
            costs
        })
    }
}

#[derive(Default)]
struct Costs {
    capped: f64,
    scaled: f64,
}

impl Total for Costs {
    fn add(&mut self, next: Self) {
        self.capped += next.capped;
        self.scaled += next.scaled;
    }
}
