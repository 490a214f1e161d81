//! How much each initial opinion counts in a weighted sum of the opinions at the horizon.
//!
//! With the adjoint's aⱼ, a reverse walk ends at s with weight d(s)·(a₀ + ... + aₜ₋₁)(s) + aₜ(s), and brings back b₀(s).
//! Unlike [`Adjoint`](super::Adjoint) this is in f64 and to the last step, so it is the sum's exact derivative.

use std::ops::Range;

use fjvote_graph::{Cancelled, Monitor, pages, split};
use rayon::prelude::*;

use super::{Layout, Placed};

/// The most parts in which the listeners are read side by side. Each needs an array of its own to add into.
const PARTS: usize = 4;

impl Layout {
    /// For each place, what the sum with these weights gains for each unit of its initial opinion.
    pub fn sensitivity(
        &self,
        placed: &Placed,
        weights: Vec<f64>,
        horizon: usize,
        monitor: &dyn Monitor,
    ) -> Result<Vec<f64>, Cancelled> {
        let mut ended = pages::filled(0.0, self.len());
        let mut walks = weights;
        let mut arrivals: Vec<Vec<f64>> = Vec::new();
        for step in 0..horizon {
            monitor.check()?;
            // After the first step, every walk is at a speaker.
            let listeners = self.core.start..if step == 0 { self.leaves.end } else { self.core.end };
            let work = self.offsets[listeners.end] + listeners.len();
            let parts = split::by_work(&self.offsets, listeners, work.div_ceil(PARTS).max(self.tuning.task_work));
            arrivals.resize_with(parts.len(), || pages::filled(0.0, self.speakers()));
            (&parts, &mut arrivals).into_par_iter().for_each(|(rows, out)| self.scatter(placed, rows, &walks, out));

            ended.par_iter_mut().zip(&walks).enumerate().with_min_len(1 << 14).for_each(|(place, (ended, walks))| {
                *ended += walks * if self.listens(place) { placed.stubbornness[place] } else { 1.0 };
            });
            walks.truncate(self.speakers());
            walks.par_iter_mut().enumerate().with_min_len(1 << 14).for_each(|(place, walks)| {
                *walks = arrivals.iter().map(|part| part[place]).sum();
            });
        }
        for (ended, walks) in ended.iter_mut().zip(walks) {
            *ended += walks;
        }
        Ok(ended)
    }

    /// Takes the walks at these listeners one step on.
    fn scatter(&self, placed: &Placed, rows: &Range<usize>, walks: &[f64], out: &mut [f64]) {
        out.fill(0.0);
        for place in rows.clone() {
            let onward = walks[place] * (1.0 - placed.stubbornness[place]);
            let (sources, weights) = self.row(place);
            for (&source, weight) in sources.iter().zip(weights) {
                out[source as usize] += onward * weight;
            }
        }
    }
}
