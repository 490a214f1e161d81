//! What a proof on a rank score may spend at each effort, and the order of its stages.

use fjvote_graph::Cancelled;

use crate::objective::thresholds::Thresholds;
use crate::problem::prepared::Problem;
use crate::problem::work::Work;
use crate::proof::rank::branch::branch;
use crate::proof::rank::relaxation::{Allowance, Relaxation};

#[derive(Debug, Clone, Copy)]
pub(crate) struct ProofEffort {
    /// Whether a bound from one adjoint will do, where it shows enough.
    pub is_one_pass: bool,
    /// Each stage learns more columns, and then runs rounds of the relaxation.
    stages: usize,
    /// On the columns, at first and in each stage.
    columns: Work,
    /// On the rounds of a stage, and how many those are at least and at most.
    rounds: Work,
    fewest_rounds: usize,
    most_rounds: usize,
    /// A round stops its backward pass once no more than this share of the walks is left.
    left_share: f64,
    /// For each of these multiples of the budget, the proof adds inequalities at that many of its likeliest seeds.
    overlaps: &'static [f64],
    /// On branching, and the most rounds in all of it.
    branching: Work,
    branching_rounds: usize,
    /// On an adjoint for each district, where seats go by the cumulative score.
    pub districts: Work,
    /// The budgets at which a floor is tried.
    pub floors: usize,
}

impl ProofEffort {
    pub const FAST: Self = Self {
        is_one_pass: true,
        stages: 1,
        columns: Work { least: 1e7, sweeps: 0.1 },
        rounds: Work { least: 1e7, sweeps: 0.0 },
        fewest_rounds: 1,
        most_rounds: 16,
        left_share: 0.03,
        overlaps: &[],
        branching: Work::NONE,
        branching_rounds: 0,
        districts: Work { least: 1e8, sweeps: 0.1 },
        floors: 1,
    };

    pub const NORMAL: Self = Self {
        is_one_pass: false,
        stages: 2,
        columns: Work { least: 3e8, sweeps: 0.5 },
        rounds: Work { least: 2e8, sweeps: 0.0 },
        fewest_rounds: 3,
        most_rounds: 80,
        overlaps: &[0.5],
        districts: Work { least: 3e9, sweeps: 1.0 },
        floors: 3,
        ..Self::FAST
    };

    pub const THOROUGH: Self = Self {
        is_one_pass: false,
        stages: 4,
        columns: Work { least: 3e9, sweeps: 6.0 },
        rounds: Work { least: 2e9, sweeps: 40.0 },
        fewest_rounds: 12,
        most_rounds: 160,
        left_share: 0.005,
        overlaps: &[0.5, 1.0, 2.0],
        branching: Work { least: 6e9, sweeps: 0.0 },
        branching_rounds: 2400,
        districts: Work { least: 3e10, sweeps: 10.0 },
        floors: 2,
    };

    /// With this share of the work.
    pub fn times(self, share: f64) -> Self {
        Self {
            columns: self.columns.times(share),
            rounds: self.rounds.times(share),
            fewest_rounds: (share * self.fewest_rounds as f64).ceil() as usize,
            branching: self.branching.times(share),
            branching_rounds: (share * self.branching_rounds as f64) as usize,
            ..self
        }
    }

    /// With one stage and no branching.
    pub fn first_stage(self) -> Self {
        Self { stages: 1, branching_rounds: 0, ..self }
    }

    /// Bounds what these thresholds can earn within the budget, and stops early at a ceiling that is `enough`. `seeds`
    /// are the best known, which earn about `earned`.
    pub fn prove<'a>(
        self,
        problem: Problem<'a>,
        thresholds: &Thresholds,
        budget: f64,
        (seeds, earned): (&[u32], f64),
        enough: f64,
    ) -> Result<Relaxation<'a>, Cancelled> {
        let column_work = self.columns.on(problem);
        let mut proof = Relaxation::new(problem, thresholds, budget, seeds, earned, column_work)?;
        for stage in 0..self.stages {
            // The rows that see how lifts overlap have no remainder, so every column must be complete.
            if stage == 1 && proof.is_complete() && proof.ceiling() > enough {
                self.overlaps.iter().try_for_each(|&multiple| proof.add_overlaps(multiple, column_work))?;
            }
            let allowance = Allowance {
                column_work,
                round_work: self.rounds.on(problem),
                // Only the first stage must run whatever it costs.
                fewest_rounds: if stage == 0 { self.fewest_rounds } else { 0 },
                most_rounds: self.most_rounds,
                left_share: self.left_share,
            };
            proof.tighten(allowance, enough)?;
        }
        if self.branching_rounds > 0 && proof.ceiling() > enough {
            branch(&mut proof, self.branching.on(problem), self.branching_rounds, enough)?;
        }
        Ok(proof)
    }
}
