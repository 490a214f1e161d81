//! An upper bound H on how far k seeds can lift a user who is not one of them, by bound propagation along the edges.
//!
//! H\[τ+1\](v) = Σᵤ A(v,u)·H\[τ\](u) + the k largest of A(v,u)·(z\[τ\](u) − H\[τ\](u)) over eligible u ≠ v. An
//! influencer is lifted by its whole deficit z if it is a seed, and by no more than its own H if not. The recurrence
//! may start at any step from H = z, which always holds, or at step 0 from H = 0.
//!
//! A seed that is not fully stubborn is lifted by its direct lift plus the part of H that passes through it, and this
//! sum stands in place of its deficit. Such a seed also goes on hearing itself, so H then bounds what a user hears
//! whether it is a seed or not.

use fjvote_graph::{Cancelled, pages};
use rayon::prelude::*;

use crate::problem::constraints::Spending;
use crate::problem::prepared::Problem;

/// Covers the rounding of deficits and maximum lifts to f32, at each step.
const MARGIN: f64 = 1.0 + 4.0 * f32::EPSILON as f64;

/// The rows that one task takes on.
const TASK: usize = 256;

/// Every speaker's maximum lift one step before the horizon.
pub(super) struct MaxLift<'a> {
    problem: Problem<'a>,
    /// The most seeds that the budget buys.
    seeds: usize,
    spending: Spending,
    /// How many steps before the horizon `speakers` stands.
    back: usize,
    speakers: Vec<f32>,
}

impl<'a> MaxLift<'a> {
    /// Runs the recurrence over the last `steps` steps. The horizon must not be 0.
    pub fn new(problem: Problem<'a>, spending: Spending, seeds: usize, steps: usize) -> Result<Self, Cancelled> {
        let trajectory = &problem.baseline.trajectory;
        let back = steps.clamp(1, trajectory.depth());
        let deficits = trajectory.deficits(back);
        let speakers = pages::par_collect(deficits.len(), |place| {
            let can_move = back < trajectory.horizon() && problem.model.layout().listens(place);
            if can_move { deficits[place] } else { 0.0 }
        });
        let mut max_lift = Self { problem, seeds, spending, back, speakers };
        while max_lift.back > 1 {
            problem.model.monitor.check()?;
            let deficits = trajectory.deficits(max_lift.back - 1).par_iter().enumerate().with_min_len(TASK);
            let step =
                |scratch: &mut _, (place, &deficit): (usize, &f32)| deficit.min(max_lift.after(place, scratch) as f32);
            max_lift.speakers = deficits.map_init(Vec::new, step).collect();
            max_lift.back -= 1;
        }
        Ok(max_lift)
    }

    /// A user's maximum lift one step later.
    pub fn after(&self, place: usize, extras: &mut Vec<f64>) -> f64 {
        extras.clear();
        let constant = self.influencers(place, |_, extra| extras.push(extra));
        if extras.len() > self.seeds {
            extras.select_nth_unstable_by(self.seeds, |a, b| b.total_cmp(a));
            extras.truncate(self.seeds);
        }
        constant + extras.iter().sum::<f64>()
    }

    /// The most that a user is lifted one step later if none of its influencers is a seed. `extra` is told what each
    /// influencer would add to that lift as a seed.
    #[inline]
    pub fn influencers(&self, place: usize, mut extra: impl FnMut(u32, f64)) -> f64 {
        let Problem { model, constraints, baseline } = self.problem;
        let open = (1.0 - model.target.placed.stubbornness[place]) * MARGIN;
        let direct_lifts = baseline.trajectory.direct_lifts(self.back);
        let (sources, weights) = model.layout().row(place);
        let mut constant = 0.0;
        for (&source, weight) in sources.iter().zip(weights) {
            let max_lift = f64::from(self.speakers[source as usize]);
            constant += open * weight * max_lift;
            let pass_through = model.target.pass_through(source);
            let rest = f64::from(direct_lifts[source as usize]) - (1.0 - pass_through) * max_lift;
            if rest > 0.0
                && (source as usize != place || pass_through > 0.0)
                && constraints.may_add(source, self.spending)
            {
                extra(source, open * weight * rest);
            }
        }
        constant
    }
}
