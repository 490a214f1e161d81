//! An allowance of work, counted in rows and edges read.

use crate::problem::prepared::Problem;

/// The work of so many sweeps, but on a small graph no less than `least`, since its user can wait a second for a better
/// answer. That minimum fades as the graph grows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Work {
    pub least: f64,
    pub sweeps: f64,
}

impl Work {
    pub const NONE: Self = Self { least: 0.0, sweeps: 0.0 };

    pub fn on(self, problem: Problem) -> f64 {
        let users_and_edges = problem.model.layout().sweep_work(1);
        let smallness = (problem.model.limits.small_graph / users_and_edges).min(1.0);
        (self.sweeps * problem.sweep_work()).max(smallness * self.least)
    }

    pub fn times(self, share: f64) -> Self {
        Self { least: share * self.least, sweeps: share * self.sweeps }
    }
}
