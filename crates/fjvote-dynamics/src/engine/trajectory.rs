//! What a sweep passed through on its last steps.

use fjvote_graph::pages;

use super::Tuning;

/// Beyond this many steps, the rounding of a walk's chance in f32 begins to tell.
const MAX_DEPTH: usize = 4096;

/// The speakers' deficits at the steps before the horizon, in f32.
///
/// Screens and pushes follow a walk for [`Trajectory::depth`] steps. Bounds account for longer ones as a whole.
#[derive(Debug, Default)]
pub struct Trajectory {
    horizon: usize,
    depth: usize,
    /// In the order of time, ending at the step before the horizon. Where there are fewer than the depth, the first stands for the rest.
    steps: Vec<Vec<f32>>,
    last: usize,
}

impl Trajectory {
    pub(super) fn new(horizon: usize, speakers: usize, tuning: &Tuning) -> Self {
        let affordable = (tuning.trajectory_entries / speakers.max(1)).clamp(tuning.trajectory_steps, MAX_DEPTH);
        Self { horizon, depth: horizon.min(affordable), steps: Vec::new(), last: 0 }
    }

    pub(super) fn record<const L: usize>(&mut self, step: usize, opinions: &[[f64; L]]) {
        if step + self.depth() < self.horizon {
            return;
        }
        // When the sweep settles early, the steps that it skips equal this one.
        let skipped = if self.steps.is_empty() { 0 } else { step - self.last - 1 };
        let deficits = pages::par_collect(opinions.len(), |place| (1.0 - opinions[place][0]).max(0.0) as f32);
        self.steps.extend(std::iter::repeat_n(deficits, skipped + 1));
        self.last = step;
    }

    /// The horizon of the sweep.
    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// How many steps back the record goes.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The deficits `back` steps before the horizon, for `back` from 1 to the depth.
    #[inline]
    pub fn deficits(&self, back: usize) -> &[f32] {
        &self.steps[self.steps.len().saturating_sub(back)]
    }
}
