//! The forward counterpart of the adjoint: the linearized lift of each opinion by fractional seeds, with every visit of
//! a walk to a seed counted.
//!
//! For fractions x and direct lifts e, δ\[τ+1\] = A·(δ\[τ\] + x·e\[τ\]). At the horizon δ(v) is Σₛ x(s)·Σⱼ
//! Aʲ(v,s)·e\[t−j\](s), so a weighted sum of δ equals the sum of the adjoint's bounds, each times its seed's fraction.

use std::ops::Range;

use fjvote_graph::{pages, split};
use rayon::prelude::*;

use super::{F32_ROUNDING, LOOKAHEAD, Lane, Layout, Trajectory};

impl Layout {
    /// δ at each of `places`, from the walks of up to `steps` steps. `fractions` has one entry a speaker, and
    /// `trajectory` is that of the lane.
    pub fn spread(
        &self,
        lane: Lane,
        trajectory: &Trajectory,
        fractions: &[f32],
        steps: usize,
        places: &[u32],
    ) -> Vec<f32> {
        let steps = steps.min(trajectory.depth());
        if steps == 0 {
            return vec![0.0; places.len()];
        }
        let pass_on =
            |back: usize, place: usize, lift: f32| lift + fractions[place] * trajectory.direct_lifts(back)[place];
        // What each speaker passes on: the lift that it hears, and its fraction of its direct lift.
        let mut now = pages::par_collect(self.speakers(), |place| pass_on(steps, place, 0.0));
        let mut next = pages::filled(0.0, self.speakers());
        for back in (1..steps).rev() {
            damp_at_seeds(&mut now, lane);
            // The speakers before the core hear nobody, so they pass on only their fraction of their direct lift.
            let (unlifted, core) = next.split_at_mut(self.core.start);
            for (place, out) in unlifted.iter_mut().enumerate() {
                *out = pass_on(back, place, 0.0);
            }
            let parts = split::slices(core, self.core_tasks.iter().map(Range::len));
            (&self.core_tasks, parts).into_par_iter().for_each(|(rows, out)| {
                for (place, out) in rows.clone().zip(out) {
                    *out = pass_on(back, place, self.heard(lane, place, &now));
                }
            });
            std::mem::swap(&mut now, &mut next);
        }
        damp_at_seeds(&mut now, lane);
        places.par_iter().with_min_len(1 << 10).map(|&place| self.heard(lane, place as usize, &now)).collect()
    }

    /// A spread of this many steps is an upper bound despite rounding, once multiplied by this.
    pub fn spread_slack(&self, steps: usize) -> f64 {
        ((steps * (self.longest_row + 8)) as f64 * F32_ROUNDING).exp()
    }

    /// Σᵤ A(v,u)·values(u).
    #[inline]
    fn heard(&self, lane: Lane, place: usize, values: &[f32]) -> f32 {
        if !self.listens(place) {
            return 0.0;
        }
        let (sources, weights) = self.row(place);
        let later = &self.sources[self.offsets[place] + LOOKAHEAD..];
        let prefetch = size_of_val(values) > self.tuning.cached_bytes;
        // Two sums hide the latency of an addition.
        let (mut sum, mut other) = (0.0, 0.0);
        for ((&source, &weight), &later) in sources.iter().zip(weights).zip(later) {
            if prefetch {
                pages::prefetch_early(values, later as usize);
            }
            (sum, other) = (other, sum + weight as f32 * values[source as usize]);
        }
        (1.0 - lane.placed.stubbornness[place]) as f32 * (sum + other)
    }
}

/// A seed passes on only part of what lifts it, and a fully stubborn seed nothing.
fn damp_at_seeds(values: &mut [f32], lane: Lane) {
    for &seed in lane.seeds {
        if let Some(value) = values.get_mut(seed as usize) {
            *value *= lane.placed.persuasion.pass_through(seed) as f32;
        }
    }
}
