//! The adjoint of the sweep: an upper bound on every seed's marginal gain, from one backward pass.
//!
//! For voter weights c, let a₀ = c and aⱼ₊₁ = Aᵀaⱼ, so aⱼ(s) is the weight of the reverse walks that are at s after j
//! steps. With e the direct lift, seeding s gains at most c(s)·e\[t\](s) + Σⱼ aⱼ(s)·e\[t−j\](s), and exactly that
//! unless walks return to s. After J steps the sum is cut short, and what any seed set could gain from the walks still
//! going is at most [`Adjoint::alive`] times the largest deficit.

use std::ops::Range;

use fjvote_graph::{pages, split};
use rayon::prelude::*;

use super::audience::{Link, Links};
use super::{Audience, F32_ROUNDING, STREAM_AHEAD, Trajectory};

/// The backward sweep for one choice of voter weights, one step at a time.
#[derive(Debug)]
pub struct Adjoint<'a> {
    audience: &'a Audience,
    trajectory: &'a Trajectory,
    seeds: &'a [u32],
    /// aⱼ. One value a place at first, and one a speaker after.
    now: Vec<f32>,
    spare: Vec<f32>,
    bounds: Vec<f32>,
    alive: f64,
    steps: usize,
}

impl<'a> Adjoint<'a> {
    /// `weights` has one entry a place. `trajectory` is that of the sweep with these `seeds`, which are distinct.
    pub fn new(audience: &'a Audience, trajectory: &'a Trajectory, seeds: &'a [u32], weights: Vec<f32>) -> Self {
        let bounds = pages::filled(0.0, audience.onward.len());
        let alive = if trajectory.horizon() == 0 { 0.0 } else { f64::INFINITY };
        Self { audience, trajectory, seeds, now: weights, spare: Vec::new(), bounds, alive, steps: 0 }
    }

    /// Takes one more step and returns true, unless the trajectory has run out.
    pub fn step(&mut self) -> bool {
        if self.steps == self.trajectory.depth() {
            return false;
        }
        self.steps += 1;
        for &seed in self.seeds {
            if let Some(walks) = self.now.get_mut(seed as usize) {
                *walks = self.audience.past_seed(seed, *walks);
            }
        }
        let Audience { core, leaves, onward, .. } = self.audience;
        if self.spare.len() != onward.len() {
            self.spare = pages::filled(0.0, onward.len());
        }
        let now = &self.now;
        let direct_lifts = self.trajectory.direct_lifts(self.steps);
        // Nobody hears a leaf, so no walk is at a leaf after step 0.
        let leaves = (self.steps == 1).then_some(leaves);
        let prefetch = size_of_val(&now[..]) > self.audience.cached_bytes;
        let lengths = || core.tasks.iter().map(Range::len);
        let task = |(rows, next, bounds): (&Range<usize>, &mut [f32], &mut [f32])| {
            let task = Task {
                core,
                leaves,
                now,
                direct_lifts: &direct_lifts[rows.clone()],
                onward: &onward[rows.clone()],
                prefetch,
            };
            task.run(rows.start, next, bounds)
        };
        let parts: Vec<f64> =
            (&core.tasks, split::slices(&mut self.spare, lengths()), split::slices(&mut self.bounds, lengths()))
                .into_par_iter()
                .map(task)
                .collect();
        let ended = self.steps == self.trajectory.horizon();
        self.alive = if ended { 0.0 } else { parts.iter().sum() };
        std::mem::swap(&mut self.now, &mut self.spare);
        true
    }

    /// The bounds and [`Adjoint::alive`] are valid upper bounds once multiplied by this. Each step rounds to f32 five
    /// times, and once more where it is added to the bound.
    pub fn slack(&self) -> f64 {
        1.0 + 6.0 * F32_ROUNDING * (self.steps + 2) as f64
    }

    /// The steps taken.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// aⱼ of each speaker, for the last step j.
    pub fn visits(&self) -> &[f32] {
        &self.now
    }

    /// An upper bound on the weight of the walks that go on after the steps taken.
    pub fn alive(&self) -> f64 {
        self.alive
    }

    /// For each speaker, Σ aⱼ(s)·e\[t−j\](s) over the steps taken. The user's own vote is not in it.
    pub fn bounds(&self) -> &[f32] {
        &self.bounds
    }

    /// Takes the bounds, and frees the other arrays.
    pub fn into_bounds(self) -> Vec<f32> {
        self.bounds
    }
}

struct Task<'a> {
    core: &'a Links,
    leaves: Option<&'a Links>,
    now: &'a [f32],
    direct_lifts: &'a [f32],
    onward: &'a [f32],
    prefetch: bool,
}

impl Task<'_> {
    /// Steps the speakers from `first` on, and returns the weight of the walks that go on from them.
    fn run(&self, first: usize, next: &mut [f32], bounds: &mut [f32]) -> f64 {
        let mut alive = 0.0;
        for (row, (next, bound)) in next.iter_mut().zip(bounds).enumerate() {
            let mut sum = self.gather(self.core.with_later(first + row), 0.0);
            if let Some(leaves) = self.leaves {
                sum = self.gather(leaves.with_later(first + row), sum);
            }
            *next = sum as f32;
            *bound += *next * self.direct_lifts[row];
            alive += sum * f64::from(self.onward[row]);
        }
        alive
    }

    /// Sums in f64, so that the error does not grow with a hub's audience. Two sums hide the latency of an addition.
    #[inline(always)]
    fn gather(&self, (links, later): (&[Link], &[Link]), mut even: f64) -> f64 {
        let term = |link: &Link, later: &Link| {
            if self.prefetch {
                pages::prefetch_early(self.now, later.get().0);
            }
            let (listener, weight) = link.get();
            f64::from(weight * self.now[listener])
        };
        let mut odd = 0.0;
        let (pairs, rest) = links.as_chunks::<2>();
        let (later_pairs, later_rest) = later.as_chunks::<2>();
        for (pair, later) in pairs.iter().zip(later_pairs) {
            if self.prefetch {
                pages::prefetch(pair, STREAM_AHEAD);
            }
            even += term(&pair[0], &later[0]);
            odd += term(&pair[1], &later[1]);
        }
        if let ([link], [later]) = (rest, later_rest) {
            even += term(link, later);
        }
        even + odd
    }
}
