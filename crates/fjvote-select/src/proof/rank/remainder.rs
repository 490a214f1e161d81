//! Dual values for the *remainders*, the lifts that partial columns miss. The inequalities put a *slope* on each user's
//! lift: so much reward for each unit. One adjoint, with the slopes as its weights, bounds the value of every seed's
//! lifts at once.
//!
//! `Tables::remainders` goes forward instead, and estimates the remainder at each user who is lifted.

use fjvote_dynamics::engine::Adjoint;
use fjvote_graph::{Cancelled, pages};
use fjvote_voting::blocks;

use crate::problem::prepared::Problem;
use crate::proof::rank::cells::rounded_up;

/// More than everything that can underflow in an adjoint, in normalized rewards.
const UNDERFLOW: f64 = 1e-25;

/// First steps are mostly in the rows, so a remainder begins with the second.
const FEWEST_STEPS: usize = 2;

/// When the adjoint stops.
#[derive(Clone, Copy)]
pub(super) enum Until {
    /// Once this share of the walks' weight is left. The result can guide the fractions, but proves nothing.
    Share(f64),
    /// Once the *tail*, what the walks still going could add, is this small. The partial columns hold walks of up to
    /// `longest_walk` steps.
    Tail { negligible: f64, longest_walk: usize },
}

/// For each seed, an upper bound on the sum of its lifts, each times the slope of the user who is lifted.
pub(super) struct AdjointDuals {
    by_speaker: Vec<f32>,
    slack: f64,
    /// An upper bound on what any seed set earns beyond the sum of its members' values.
    pub tail: f64,
    pub steps: usize,
}

impl AdjointDuals {
    pub fn new(problem: Problem, reachable: &[u32], slopes: &[f64], until: Until) -> Result<Self, Cancelled> {
        let mut weights = pages::filled(0.0, problem.model.layout().len());
        for (&place, &slope) in reachable.iter().zip(slopes) {
            weights[place as usize] = rounded_up(slope);
        }
        Self::by_place(problem, weights, until)
    }

    /// As [`AdjointDuals::new`], with a slope for every place.
    pub fn by_place(problem: Problem, weights: Vec<f32>, until: Until) -> Result<Self, Cancelled> {
        let Problem { model, baseline, .. } = problem;
        let at_first = blocks::sum_each(weights.len(), 0.0, |place, sum| *sum += f64::from(weights[place]));
        let mut adjoint = Adjoint::new(model.target.audience(), &baseline.trajectory, &baseline.seeds, weights);
        // The walks that are still going may yet meet a seed, once. Also, a round subtracts a partial column's entries
        // from its seed's value. Where the column has longer walks than the adjoint followed, they were never in that
        // value, so they are given back here, once for each further step.
        let tail = |adjoint: &Adjoint, longest_walk: usize| {
            let times = 1 + longest_walk.saturating_sub(adjoint.steps());
            times as f64 * adjoint.alive() * adjoint.slack() * model.target.largest_deficit + UNDERFLOW
        };
        let is_done = |adjoint: &Adjoint| match until {
            Until::Share(share) => adjoint.steps() >= FEWEST_STEPS && adjoint.alive() <= share * at_first,
            Until::Tail { negligible, longest_walk } => tail(adjoint, longest_walk) <= negligible + UNDERFLOW,
        };
        while !is_done(&adjoint) && adjoint.step() {
            model.after_step(adjoint.steps())?;
        }
        let tail = match until {
            Until::Share(_) => f64::INFINITY,
            Until::Tail { longest_walk, .. } => tail(&adjoint, longest_walk),
        };
        Ok(Self { slack: adjoint.slack(), tail, steps: adjoint.steps(), by_speaker: adjoint.into_bounds() })
    }

    #[inline]
    pub fn of(&self, speaker: usize) -> f64 {
        f64::from(self.by_speaker[speaker]) * self.slack
    }
}
