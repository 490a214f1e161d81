//! The gradient of a weighted sum of the opinions at the horizon, with respect to the initial opinions.
//!
//! With the adjoint's aⱼ, a reverse walk ends at s with weight d(s)·(a₀ + ... + aₜ₋₁)(s) + aₜ(s), and brings back
//! b₀(s). Unlike [`Adjoint`](super::Adjoint) this is in f64 and to the last step, so it is the sum's exact derivative.

use fjvote_graph::{Cancelled, Monitor, pages};
use rayon::prelude::*;

use super::{Layout, PLACES_IN_TASK, Placed, StepBack};

impl Layout {
    /// For each place, what the sum with these weights gains for each unit of its initial opinion.
    ///
    /// # Errors
    /// If the monitor cancels the work.
    pub fn sensitivity(
        &self,
        placed: &Placed,
        weights: Vec<f64>,
        horizon: usize,
        monitor: &dyn Monitor,
    ) -> Result<Vec<f64>, Cancelled> {
        let mut ended = pages::filled(0.0, self.len());
        let mut walks = weights;
        let mut step_back = StepBack::new(self);
        for step in 0..horizon {
            monitor.check()?;
            self.report_step(monitor, step, horizon);
            let places = ended.par_iter_mut().zip(&walks).enumerate().with_min_len(PLACES_IN_TASK);
            places.for_each(|(place, (ended, walks))| {
                *ended += walks * if self.listens(place) { placed.stubbornness[place] } else { 1.0 };
            });
            walks = step_back.take(walks, |place| 1.0 - placed.stubbornness[place]);
        }
        for (ended, walks) in ended.iter_mut().zip(walks) {
            *ended += walks;
        }
        Ok(ended)
    }
}
