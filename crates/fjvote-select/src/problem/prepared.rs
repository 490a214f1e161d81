//! What a search works on.

use std::borrow::Cow;

use fjvote_graph::Cancelled;

use crate::problem::constraints::Constraints;
use crate::problem::model::Model;
use crate::problem::target::State;

/// The overhead of judging one seed set, in rows and edges, which only tiny graphs feel.
const SET_OVERHEAD: f64 = 2000.0;

/// A model, who may be a seed, and the seeds that every answer starts with.
///
/// It only borrows them, so one model serves problems with other constraints or another baseline.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub model: &'a Model<'a>,
    pub constraints: &'a Constraints,
    /// The exact state of the kept seeds alone.
    pub baseline: &'a State,
}

impl<'a> Problem<'a> {
    pub fn kept(self) -> &'a [u32] {
        &self.baseline.seeds
    }

    pub fn kept_cost(self) -> f64 {
        self.constraints.total_cost(self.kept())
    }

    pub fn sweep_work(self) -> f64 {
        self.model.target.sweep_work()
    }

    /// The work of judging one seed set exactly.
    pub fn set_work(self) -> f64 {
        self.sweep_work() + SET_OVERHEAD
    }

    /// How many seed sets an exact search may judge.
    pub fn affordable_sets(self) -> f64 {
        self.model.limits.search_work / self.set_work()
    }

    /// Whether an exact search may judge this many.
    pub fn affords(self, sets: f64) -> bool {
        sets * self.set_work() <= self.model.limits.search_work
    }

    /// Everybody's opinion of the target at the horizon.
    pub fn opinions(self, seeds: &[u32]) -> Result<Cow<'a, [f64]>, Cancelled> {
        if seeds == self.kept() {
            return Ok(Cow::Borrowed(&self.baseline.opinions));
        }
        self.model.target.opinions(seeds).map(Cow::Owned)
    }

    /// The state in which walks of more than `steps` miss the chosen seeds, if that saves a long sweep.
    /// It is good enough to plan with, and is never reported.
    pub fn near_state(self, seeds: Vec<u32>, steps: usize) -> Result<State, Cancelled> {
        let is_shorter = (1..self.baseline.trajectory.exact_depth()).contains(&steps)
            && self.model.target.has_fully_stubborn_seeds();
        if !is_shorter || self.sweep_work() < self.model.limits.retrace_work {
            return self.model.target.state(seeds);
        }
        tracing::debug!(steps, "shortening a sweep, since few walks are longer");
        self.model.target.retraced(seeds, self.baseline, steps)
    }

    /// At least the largest sum of `value` over any seeds that fit in the budget beside the kept ones.
    pub fn best_sum(self, budget: f64, value: impl Fn(u32) -> f64 + Sync) -> f64 {
        self.constraints.best_sum(self.constraints.spending(self.kept(), budget), value)
    }
}
