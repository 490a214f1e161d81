//! The work that each effort allows to each stage of the search and the proof on a rank score.

use fjvote_graph::Cancelled;

use crate::limits::Limits;
use crate::problem::prepared::Problem;
use crate::proof::rank::relaxation::{Allowance, Relaxation};

/// Rows and edges to read: those of so many sweeps, but on a small graph no fewer than `least`, since its user can
/// wait a second for a better answer. That share fades as the graph grows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Work {
    least: f64,
    sweeps: f64,
}

impl Work {
    pub fn on(self, problem: Problem) -> f64 {
        self.at_size(problem.model.layout().sweep_work(1), problem.sweep_work(), &problem.model.limits)
    }

    /// On a graph whose `size` is its users and edges together.
    pub fn at_size(self, size: f64, sweep_work: f64, limits: &Limits) -> f64 {
        let smallness = (limits.small_graph / size).min(1.0);
        (self.sweeps * sweep_work).max(smallness * self.least)
    }
}

/// What the search and the proof on a rank score may spend.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Plan {
    /// On the sweeps of the search's rounds.
    pub rounds: Work,
    /// The most rounds that improve one start, and how many may fail in a row.
    pub most_rounds: usize,
    pub failures: usize,
    /// The most starts besides the first.
    pub starts: usize,
    /// On the pushes of one sketch, and on the exchanges in it.
    pub pushes: Work,
    pub exchanges: Work,
    /// On the small separate parts.
    pub parts: Work,
    /// The stages of a proof. The search comes after the first.
    pub stages: usize,
    /// On the proof's columns, at first and in each stage.
    pub columns: Work,
    /// On the rounds of a stage, and how many those are at least and at most.
    pub proof: Work,
    pub fewest_proof_rounds: usize,
    pub most_proof_rounds: usize,
    /// Those rounds follow walks until this share of them is left.
    pub left_share: f64,
    /// For each of these multiples of the budget, the proof adds inequalities at that many of its likeliest seeds.
    pub overlaps: &'static [f64],
    /// On branching, and the most rounds in all of it.
    pub branching: Work,
    pub branching_rounds: usize,
    /// For a win: the budgets at which a floor is tried, and how often other starts are.
    pub floor_proofs: usize,
    pub explorations: usize,
}

pub(crate) const FAST: Plan = Plan {
    rounds: Work { least: 1.2e7, sweeps: 0.0 },
    most_rounds: 3,
    failures: 2,
    starts: 0,
    pushes: Work { least: 0.0, sweeps: 0.01 },
    exchanges: Work { least: 5e5, sweeps: 0.03 },
    parts: Work { least: 1e8, sweeps: 0.1 },
    stages: 1,
    columns: Work { least: 1e7, sweeps: 0.1 },
    proof: Work { least: 1e7, sweeps: 0.0 },
    fewest_proof_rounds: 1,
    most_proof_rounds: 16,
    left_share: 0.03,
    overlaps: &[],
    branching: Work { least: 0.0, sweeps: 0.0 },
    branching_rounds: 0,
    floor_proofs: 1,
    explorations: 0,
};

pub(crate) const NORMAL: Plan = Plan {
    rounds: Work { least: 7.2e7, sweeps: 0.0 },
    most_rounds: 12,
    failures: 4,
    starts: 5,
    pushes: Work { least: 6e5, sweeps: 0.02 },
    exchanges: Work { least: 6e6, sweeps: 0.05 },
    parts: Work { least: 3e9, sweeps: 1.0 },
    stages: 2,
    columns: Work { least: 3e8, sweeps: 0.5 },
    proof: Work { least: 2e8, sweeps: 0.0 },
    fewest_proof_rounds: 3,
    most_proof_rounds: 80,
    left_share: 0.03,
    overlaps: &[0.5],
    branching: Work { least: 0.0, sweeps: 0.0 },
    branching_rounds: 0,
    floor_proofs: 3,
    explorations: 2,
};

pub(crate) const THOROUGH: Plan = Plan {
    rounds: Work { least: 5e8, sweeps: 30.0 },
    most_rounds: 24,
    failures: 8,
    starts: 12,
    pushes: Work { least: 2e6, sweeps: 0.05 },
    exchanges: Work { least: 1.5e7, sweeps: 0.3 },
    parts: Work { least: 3e10, sweeps: 10.0 },
    stages: 3,
    columns: Work { least: 3e9, sweeps: 6.0 },
    proof: Work { least: 2e9, sweeps: 40.0 },
    fewest_proof_rounds: 12,
    most_proof_rounds: 160,
    left_share: 0.005,
    overlaps: &[1.0, 2.0],
    branching: Work { least: 6e9, sweeps: 0.0 },
    branching_rounds: 2400,
    floor_proofs: 2,
    explorations: 2,
};

impl Plan {
    /// With this share of the work for the proof and for other starts.
    pub fn scaled(self, share: f64) -> Self {
        let scaled = |work: Work| Work { least: share * work.least, sweeps: share * work.sweeps };
        Self {
            starts: (share * self.starts as f64) as usize,
            parts: scaled(self.parts),
            columns: scaled(self.columns),
            proof: scaled(self.proof),
            fewest_proof_rounds: (share * self.fewest_proof_rounds as f64).ceil() as usize,
            branching: scaled(self.branching),
            branching_rounds: (share * self.branching_rounds as f64) as usize,
            ..self
        }
    }

    /// What this stage of a proof may spend. Only the first must run whatever it costs.
    pub fn allowance(self, problem: Problem, stage: usize) -> Allowance {
        Allowance {
            column_work: self.columns.on(problem),
            round_work: self.proof.on(problem),
            fewest_rounds: if stage == 0 { self.fewest_proof_rounds } else { 0 },
            most_rounds: self.most_proof_rounds,
            left_share: self.left_share,
        }
    }

    /// Gives a proof the rows that see how lifts overlap. Those have no remainder, so every column must be complete.
    pub fn add_overlaps(self, proof: &mut Relaxation, problem: Problem) -> Result<(), Cancelled> {
        if proof.is_complete() {
            for &multiple in self.overlaps {
                proof.add_overlaps(multiple, self.columns.on(problem))?;
            }
        }
        Ok(())
    }
}
