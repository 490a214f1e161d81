//! The lifts that partial columns miss, valued for all seeds at once by one adjoint.
//! `Tables::remainders` goes the other way, and estimates them for each user who is lifted.

use fjvote_dynamics::engine::Adjoint;
use fjvote_graph::{Cancelled, pages};
use fjvote_voting::blocks;

use crate::problem::prepared::Problem;
use crate::proof::rank::cells::rounded_up;

/// More than everything that can underflow in an adjoint, in units of reward.
const UNDERFLOW: f64 = 1e-25;

/// First steps are mostly in the rows, so a remainder begins with the second.
const FEWEST_STEPS: usize = 2;

/// When the adjoint stops.
#[derive(Clone, Copy)]
pub(super) enum Until {
    /// Once this share of the walks is left. That is enough to steer by, and proves nothing.
    Share(f64),
    /// Once the tail is this small. The partial columns hold walks of up to `longest_walk` steps.
    Tail { negligible: f64, longest_walk: usize },
}

/// What each seed's lifts are worth, at so much for each unit of each reachable user's lift.
pub(super) struct AdjointDuals {
    by_speaker: Vec<f32>,
    slack: f64,
    /// At least what any seed set earns beyond the sum of its members' worths.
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

    /// The same with a slope for every place.
    pub fn by_place(problem: Problem, weights: Vec<f32>, until: Until) -> Result<Self, Cancelled> {
        let Problem { model, baseline, .. } = problem;
        let at_first = blocks::sum_each(weights.len(), 0.0, |place, sum| *sum += f64::from(weights[place]));
        let mut adjoint = Adjoint::new(model.target.audience(), &baseline.trajectory, &baseline.seeds, weights);
        // The walks that go on may yet meet a seed, once. What a longer partial column took off its seed's worth for
        // them, at each further step, was never in that worth, and is given back here.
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
