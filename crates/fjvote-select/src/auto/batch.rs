//! How much one round may add.

use crate::auto::tuning::{BATCH_GROWTH, COST_SAMPLE, FIRST_BATCH};
use crate::problem::constraints::NEXT_TO_NOTHING;
use crate::problem::prepared::Problem;

#[derive(Debug, Clone, Copy)]
pub(super) struct Batch {
    /// What all the seeds may cost in the end.
    pub budget: f64,
    /// The round ends once its seeds cost this much, or are expected to gain `gain`.
    pub cost: f64,
    pub gain: f64,
}

impl Batch {
    /// All that is left of the budget.
    pub fn all(budget: f64, spent: f64) -> Self {
        Self { budget, cost: budget - spent, gain: f64::INFINITY }
    }

    /// A round of a run toward a win.
    pub fn toward(problem: Problem, seeds: &[u32], gain: f64) -> Self {
        let places = problem.model.layout().len();
        let sample: Vec<u32> = (0..places as u32).step_by(places.div_ceil(COST_SAMPLE)).collect();
        let first = FIRST_BATCH * problem.constraints.total_cost(&sample) / sample.len() as f64;
        let grown = BATCH_GROWTH * problem.constraints.total_cost(seeds);
        Self { budget: f64::INFINITY, cost: grown.max(first).max(NEXT_TO_NOTHING), gain }
    }
}
