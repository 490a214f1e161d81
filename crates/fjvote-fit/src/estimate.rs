//! Every user's stubbornness, from the first so many waves.

use fjvote_voting::blocks;
use rayon::prelude::*;

use crate::pooling::{Pool, Sums};
use crate::steps::Steps;

/// The middle of the range, which the fit is set beside, and falls back on where the data says nothing.
pub(crate) const DEFAULT_STUBBORNNESS: f64 = 0.5;

/// A user whose Σx² is less has always agreed with its influencers, but for rounding. Any stubbornness then fits.
const LEAST_DISAGREEMENT: f64 = 1e-20;

/// Errors with a smaller root mean square are the rounding of the data, and no noise.
pub(crate) const NO_NOISE: f64 = 1e-6;

pub(crate) struct Estimate {
    pub common: f64,
    pub noise: f64,
    pub stubbornness: Vec<f64>,
    /// For each user, whether its own answers say anything of that.
    pub is_fitted: Vec<bool>,
    /// Whether the model reproduces the answers without any noise.
    pub is_exact: bool,
}

impl Estimate {
    /// From the first so many `waves`, which may be fewer than the panel has.
    pub fn new(steps: &Steps, waves: usize) -> Self {
        let all = by_user(steps, waves, Kept::All);
        let is_fitted: Vec<bool> = all.iter().map(|sums| sums.xx >= LEAST_DISAGREEMENT).collect();
        if !is_fitted.contains(&true) {
            let stubbornness = vec![DEFAULT_STUBBORNNESS; all.len()];
            return Self { common: DEFAULT_STUBBORNNESS, noise: 0.0, stubbornness, is_fitted, is_exact: false };
        }
        let pool = Pool::new(&all);
        let shrunk = |(&sums, &is_fitted): (&Sums, &bool)| if is_fitted { pool.shrunk(sums) } else { pool.common };
        let mut stubbornness: Vec<f64> = all.iter().zip(&is_fitted).map(shrunk).collect();
        drop(all);

        // A missing answer puts an error into the m of those who hear it. If the steps without such a gap fit exactly,
        // that was all the noise, and a user who has such steps takes its slope from them, unshrunk.
        let complete = by_user(steps, waves, Kept::Complete);
        let is_exact = complete.iter().any(|sums| sums.xx >= LEAST_DISAGREEMENT) && fit_exactly(&complete);
        if is_exact {
            for (value, sums) in stubbornness.iter_mut().zip(complete).filter(|(_, sums)| sums.xx >= LEAST_DISAGREEMENT)
            {
                *value = sums.slope();
            }
        }
        Self { common: pool.common, noise: pool.noise, stubbornness, is_fitted, is_exact }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kept {
    All,
    /// The steps before which every influencer answered.
    Complete,
}

/// Each user's sums over its steps into the first so many waves, with x = b₀ − m and y = b − m.
fn by_user(steps: &Steps, waves: usize, kept: Kept) -> Vec<Sums> {
    let of_user = |user: usize| {
        let mut sums = Sums::default();
        // A later answer has moved toward m already. In place of b₀ it would make the user seem stubborn.
        let has_initial = !steps.panel.answers(user)[0].is_nan();
        let own = (1..waves).filter(|_| has_initial).filter_map(|wave| steps.leading_to(wave, user));
        for step in own.filter(|step| kept == Kept::All || step.is_complete) {
            sums.include(step.initial - step.heard, step.answer - step.heard);
        }
        sums
    };
    (0..steps.panel.users()).into_par_iter().map(of_user).collect()
}

/// Whether the complete steps show no noise. A few may do so by chance, and then few users go unshrunk.
fn fit_exactly(complete: &[Sums]) -> bool {
    let count: usize = complete.iter().map(|sums| sums.steps).sum();
    let squares =
        blocks::sum_each(complete.len(), 0.0, |user, sum| *sum += complete[user].squares(complete[user].slope()));
    squares <= NO_NOISE * NO_NOISE * count as f64
}
