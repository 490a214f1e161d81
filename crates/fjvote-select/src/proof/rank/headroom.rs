//! The most that k seeds can lift a user who is not one of them.
//!
//! H\[τ+1\](v) = Σᵤ A(v,u)·H\[τ\](u) + the k largest of A(v,u)·(z\[τ\](u) − H\[τ\](u)) over eligible u ≠ v: an influencer
//! is lifted by its whole deficit if it is a seed, and by no more than its own headroom if not. The recurrence may start
//! at any step from H = z, which always holds, or at step 0 from H = 0.
//!
//! A seed that is not firm is lifted by its nudge and by what passes of H, which then stand in place of its deficit.
//! It goes on hearing itself too, so there H is what a user hears whether it is a seed or not.

use fjvote_graph::{Cancelled, pages};
use rayon::prelude::*;

use crate::problem::constraints::Purse;
use crate::problem::prepared::Problem;

/// Covers the rounding of deficits and headrooms to f32, at each step.
const MARGIN: f64 = 1.0 + 4.0 * f32::EPSILON as f64;

/// The rows that one task takes on.
const TASK: usize = 256;

/// Every speaker's headroom one step before the horizon.
pub(super) struct Headroom<'a> {
    problem: Problem<'a>,
    /// The most seeds that the budget buys.
    seeds: usize,
    purse: Purse,
    /// How many steps before the horizon `speakers` stands.
    back: usize,
    speakers: Vec<f32>,
}

impl<'a> Headroom<'a> {
    /// From the last `steps` steps. The horizon must not be 0.
    pub fn new(problem: Problem<'a>, purse: Purse, seeds: usize, steps: usize) -> Result<Self, Cancelled> {
        let trajectory = &problem.baseline.trajectory;
        let back = steps.clamp(1, trajectory.depth());
        let deficits = trajectory.deficits(back);
        let speakers = pages::par_collect(deficits.len(), |place| {
            let can_move = back < trajectory.horizon() && problem.model.layout().listens(place);
            if can_move { deficits[place] } else { 0.0 }
        });
        let mut headroom = Self { problem, seeds, purse, back, speakers };
        while headroom.back > 1 {
            problem.model.monitor.check()?;
            let deficits = trajectory.deficits(headroom.back - 1).par_iter().enumerate().with_min_len(TASK);
            let step =
                |scratch: &mut _, (place, &deficit): (usize, &f32)| deficit.min(headroom.after(place, scratch) as f32);
            headroom.speakers = deficits.map_init(Vec::new, step).collect();
            headroom.back -= 1;
        }
        Ok(headroom)
    }

    /// A user's headroom one step later.
    pub fn after(&self, place: usize, extras: &mut Vec<f64>) -> f64 {
        extras.clear();
        let granted = self.influencers(place, |_, extra| extras.push(extra));
        if extras.len() > self.seeds {
            extras.select_nth_unstable_by(self.seeds, |a, b| b.total_cmp(a));
            extras.truncate(self.seeds);
        }
        granted + extras.iter().sum::<f64>()
    }

    /// The most that a user is lifted one step later if none of its influencers is a seed. `extra` is told what each
    /// adds to that as a seed.
    #[inline]
    pub fn influencers(&self, place: usize, mut extra: impl FnMut(u32, f64)) -> f64 {
        let Problem { model, constraints, baseline } = self.problem;
        let open = (1.0 - model.target.placed.stubbornness[place]) * MARGIN;
        let nudges = baseline.trajectory.nudges(self.back);
        let (sources, weights) = model.layout().row(place);
        let mut granted = 0.0;
        for (&source, weight) in sources.iter().zip(weights) {
            let headroom = f64::from(self.speakers[source as usize]);
            granted += open * weight * headroom;
            let passes = model.target.passes(source);
            let rest = f64::from(nudges[source as usize]) - (1.0 - passes) * headroom;
            if rest > 0.0 && (source as usize != place || passes > 0.0) && constraints.may_add(source, self.purse) {
                extra(source, open * weight * rest);
            }
        }
        granted
    }
}
