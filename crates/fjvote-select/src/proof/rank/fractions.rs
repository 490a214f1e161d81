//! Fractional seeds: a share from 0 to 1 of each user, which together fill the budget. They choose among
//! inequalities that are all true. A bound leaves out users whose share is 0, so no step or scaling may bring one to 0.

use fjvote_graph::pages;
use fjvote_voting::blocks::{self, Total};
use rayon::prelude::*;

use crate::problem::constraints::{Constraints, Length, NEXT_TO_NOTHING, Spending};

/// The part of the budget that starts on the best seeds known. The rest is spread over everybody.
const ON_KNOWN_SEEDS: f32 = 0.5;

/// A share's logarithm moves by its dual value's distance from the price, over the price or this much of the dual value...
const DUAL_SCALE: f64 = 0.3;

/// ...up to this, times a length that falls as the square root of the rounds.
const LARGEST_STEP: f64 = 2.0;
const FIRST_LENGTH: f64 = 1.5;

/// Shares stay above this, so that they can come back.
const LEAST_SHARE: f32 = 1e-9;

/// Capping shares at 1 leaves part of the budget over, so scaling is repeated until it changes by less than `SETTLED`.
const SCALINGS: usize = 5;
const SETTLED: f32 = 0.02;

/// The places that one task takes on.
const TASK: usize = 1 << 14;

/// By place. A share of 0 is that of a user who cannot be a seed, and stays 0.
#[derive(Clone)]
pub(super) struct Fractions {
    pub of: Vec<f32>,
    /// Users who are taken to be seeds, and keep a share of 1.
    pub taken: Vec<u32>,
    /// How many steps they have made. Steps get shorter.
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

    /// Gives a user who may be a seed at least this share.
    pub fn raise(&mut self, place: u32, least: f32) {
        let share = &mut self.of[place as usize];
        if *share > 0.0 {
            *share = share.max(least);
        }
    }

    /// Moves toward the users whose dual value for their cost is above the price.
    pub fn step(&mut self, constraints: &Constraints, spending: Spending, duals: &[f32], price: f64) {
        self.age += 1;
        let length = FIRST_LENGTH / (self.age as f64).sqrt();
        self.of.par_iter_mut().zip(duals).enumerate().with_min_len(TASK).for_each(|(place, (share, &dual))| {
            if *share > 0.0 {
                let value = constraints.per_cost(dual.into(), place as u32);
                let distance = (value - price) / price.max(DUAL_SCALE * value).max(f64::MIN_POSITIVE);
                *share = (*share * ((distance.min(LARGEST_STEP) * length) as f32).exp()).max(LEAST_SHARE);
            }
        });
        self.fit(constraints, spending);
    }

    /// Scales the shares to fill the budget, with none above 1.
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
            // It is only ever too small, and a little of that does no harm.
            let is_settled = next < factor * (1.0 + SETTLED) || next.is_nan();
            factor = factor.max(next.min(1.0 / LEAST_SHARE));
            if is_settled {
                break;
            }
        }
        self.scale(factor);
        for &place in &self.taken {
            self.of[place as usize] = 1.0;
        }
    }

    /// The users with the largest shares, as many as this much can pay for; largest first.
    pub fn rounded(&self, constraints: &Constraints, spending: Spending, cost: f64) -> Vec<u32> {
        // The list goes by value for cost, so this ranks by share.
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
        self.of.par_iter_mut().with_min_len(TASK).filter(|share| **share > 0.0).for_each(|share| {
            *share = (*share * factor).clamp(LEAST_SHARE, 1.0);
        });
    }

    /// What the shares cost, apart from those that this factor would bring to 1, which cost in full.
    fn costs(&self, constraints: &Constraints, factor: f32) -> Costs {
        blocks::sum(self.of.len(), Costs::default(), |places| {
            let mut costs = Costs::default();
            for (&share, place) in self.of[places.clone()].iter().zip(places) {
                let cost = constraints.cost(place as u32);
                if share * factor >= 1.0 { costs.capped += cost } else { costs.scaled += f64::from(share) * cost }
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
