//! Stubbornness that is not known.
//!
//! A scenario has a common level μ, from Beta(4, 4) or uniform in the election's range, and each user's value comes from
//! Beta(4μ, 4(1 − μ)). Where enough users do have a value, the others' are drawn from a resample of theirs instead.
//! Either way a user is about as stubborn toward one candidate as toward another.

use std::sync::Arc;

use fjvote_graph::{Campaign, Election};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_distr::Beta;
use rand_pcg::Pcg64Dxsm;

use crate::random::for_each_row;

/// The higher this is, the nearer the users' values lie to the common level.
const CONCENTRATION: f64 = 4.0;

/// No value from the distribution is lower. A few users with next to none, who hear only each other, would take
/// millions of steps to reach their equilibrium.
const LEAST_DRAWN: f64 = 0.01;

/// With this many known values, the others are drawn from them.
pub const ENOUGH_VALUES: usize = 10;

/// A resample has no more values than this, which tell the distribution closely enough.
const LARGEST_RESAMPLE: usize = 1 << 16;

/// Halving the unit interval this often leaves only rounding.
const BISECTIONS: usize = 53;

/// Every user's stubbornness toward each candidate, in the scenario whose level is at this quantile.
pub(crate) fn draw(election: &Election, quantile: f64, rng: &mut Pcg64Dxsm) -> Vec<Arc<Vec<f64>>> {
    let level = match election.stubbornness_range() {
        Some((low, high)) => low + quantile * (high - low),
        None => default_level(quantile),
    };
    let mut drawn: Vec<Arc<Vec<f64>>> = Vec::new();
    // Each candidate uses the same random numbers, and so equal knowledge gives equal values.
    let shared: Pcg64Dxsm = rand::SeedableRng::from_rng(rng);
    for (candidate, campaign) in election.campaigns().iter().enumerate() {
        let bits = |campaign: &'_ Campaign, user: usize| campaign.stubbornness()[user].to_bits();
        let is_like =
            |other: &Campaign| (0..election.users().len()).all(|user| bits(campaign, user) == bits(other, user));
        drawn.push(match drawn.last() {
            _ if campaign.is_complete() => campaign.shared_values().1,
            Some(last) if is_like(&election.campaigns()[candidate - 1]) => last.clone(),
            _ => Arc::new(complete(campaign.stubbornness(), level, &mut shared.clone())),
        });
    }
    drawn
}

fn complete(values: &[f64], level: f64, rng: &mut Pcg64Dxsm) -> Vec<f64> {
    let known: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    let size = if known.len() >= ENOUGH_VALUES { known.len().min(LARGEST_RESAMPLE) } else { 0 };
    let mut for_resample: Pcg64Dxsm = rand::SeedableRng::from_rng(rng);
    let mut resample: Vec<f64> = (0..size).filter_map(|_| known.choose(&mut for_resample).copied()).collect();
    // In order, so that one random number means the same rank toward every candidate.
    resample.sort_unstable_by(f64::total_cmp);
    // At a level of 0 or 1 there is no such distribution, and everybody has that value.
    let around_level = Beta::new(CONCENTRATION * level, CONCENTRATION * (1.0 - level)).ok();

    let mut completed = values.to_vec();
    for_each_row(&mut completed, 1, rng, |_, value, rng| {
        let drawn = match around_level {
            _ if size > 0 => resample[(rng.random::<f64>() * size as f64) as usize],
            Some(distribution) => rng.sample(distribution).max(LEAST_DRAWN),
            None => level,
        };
        if value[0].is_nan() {
            value[0] = drawn;
        }
    });
    completed
}

/// A quantile of Beta(4, 4), whose distribution function is 35x⁴ − 84x⁵ + 70x⁶ − 20x⁷.
fn default_level(quantile: f64) -> f64 {
    let share_below = |x: f64| x.powi(4) * (35.0 + x * (-84.0 + x * (70.0 - 20.0 * x)));
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(low, high);
        if share_below(middle) < quantile { low = middle } else { high = middle }
    }
    high
}
