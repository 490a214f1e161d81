//! What a search works on.

use std::borrow::Cow;

use fjvote_graph::Cancelled;

use crate::problem::constraints::Constraints;
use crate::problem::model::Model;
use crate::problem::target::State;
use crate::question::fits;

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

    /// The longest prefix of these seeds that fits in the budget. They must begin with the kept ones, which always stay.
    pub fn prefix_within(self, seeds: &[u32], budget: f64) -> Vec<u32> {
        let mut spent = 0.0;
        let fitting = seeds.iter().take_while(|&&seed| {
            spent += self.constraints.cost(seed);
            fits(spent, budget)
        });
        seeds[..fitting.count().max(self.kept().len())].to_vec()
    }

    /// At least the largest sum of `value` over any seeds that fit in the budget beside the kept ones.
    pub fn best_sum(self, budget: f64, value: impl Fn(u32) -> f64 + Sync) -> f64 {
        self.constraints.best_sum(self.constraints.spending(self.kept(), budget), value)
    }
}
