//! A dual bound from one linear inequality for each cell and a single adjoint, for when there is no time for rounds.
//!
//! A cell with gap γ is passed (y = 1) only if its user is a seed, or is lifted by Δ ≥ γ. For any divisor D ≥ γ,
//!
//! ```text
//! y ≤ x(v)·γ/D + (1 − γ/D) + Δ/D
//! ```
//!
//! where x(v) is 1 if the user is a seed.
//!
//! Summed over the cells, the right-hand sides are a constant, a dual value for each user, and a weighted sum of lifts,
//! which the adjoint bounds for all seeds at once. Every choice of D is valid. A good D is large where the best seeds
//! overshoot the gap, so it is chosen from the lifts of the seeds that were found.

use fjvote_graph::{Cancelled, pages};
use fjvote_voting::blocks::{self, Total};
use rayon::prelude::*;

use crate::objective::thresholds::Thresholds;
use crate::problem::prepared::Problem;
use crate::proof::rank::cells::{LEAST_REWARD, SUM_MARGIN, granularity, rounded_up};
use crate::proof::rank::remainder::{AdjointDuals, Until};

/// Walks are followed until the rest of them could add only this share of what the seeds found earn.
const TAIL_SHARE: f64 = 0.02;

/// No divisor is less than this, so that no slope overflows.
const LEAST_DIVISOR: f64 = 1e-7;

/// A divisor is at least this many times the user's lift by the seeds found.
const OVERSHOOT: f64 = 2.0;

/// In choosing the least divisor, everybody is taken to get this share of the average lift too.
const ELSEWHERE: f64 = 0.5;

/// The least divisors that are tried go down from 1 by this factor.
const DIVISOR_STEP: f64 = 0.7;

/// The places that one task takes on.
const TASK: usize = 1 << 12;

/// A constant and a dual value for each place, normalized as the rewards are. Their sum over any seed set is at least
/// that set's reward.
pub(crate) struct OnePassBound {
    pub(super) unit: f64,
    pub(super) sums: Sums,
    pub duals: Vec<f32>,
}

#[derive(Default)]
pub(super) struct Sums {
    pub constant: f64,
    /// The sum of the rewards that are left to earn.
    total: f64,
}

impl Total for Sums {
    fn add(&mut self, next: Self) {
        self.constant += next.constant;
        self.total += next.total;
    }
}

/// The thresholds, and the opinions under the best seeds known.
#[derive(Clone, Copy)]
struct Inputs<'a> {
    problem: Problem<'a>,
    thresholds: &'a Thresholds<'a>,
    reached: &'a [f64],
    unit: f64,
}

/// A threshold that one user has yet to pass.
struct Cell {
    gap: f64,
    reward: f64,
    /// Whether others could lift the user that far.
    is_reachable: bool,
    /// What the seeds found lift the user by.
    lift: f64,
}

/// What one user's inequalities come to, besides their constant.
struct Terms {
    /// The reward for each unit of the user's lift.
    slope: f32,
    /// What the user earns from its own cells as a seed.
    dual: f32,
}

impl Cell {
    fn divisor(&self, least_divisor: f64) -> f64 {
        self.gap.max(least_divisor).max(OVERSHOOT * self.lift)
    }
}

impl OnePassBound {
    /// `reached` are the opinions under the best seeds known, which earn `earned`. `unit` is about the largest reward.
    pub fn new(
        problem: Problem,
        thresholds: &Thresholds,
        unit: f64,
        reached: &[f64],
        earned: f64,
    ) -> Result<Self, Cancelled> {
        let _stage = tracing::info_span!("proving a ceiling in one pass").entered();
        let inputs = Inputs { problem, thresholds, reached, unit };
        let least_divisor = inputs.best_least_divisor();
        let mut slopes = pages::filled(0.0f32, reached.len());
        let mut duals = pages::filled(0.0f32, reached.len());
        let chunk = |(task, (slopes, duals)): (usize, (&mut [f32], &mut [f32]))| {
            let mut sums = Sums::default();
            for (place, (slope, dual)) in (task * TASK..).zip(slopes.iter_mut().zip(duals)) {
                let terms = inputs.add_user(place, least_divisor, &mut sums);
                *slope = terms.slope;
                *dual = terms.dual;
            }
            sums
        };
        let chunks: Vec<Sums> =
            slopes.par_chunks_mut(TASK).zip(duals.par_chunks_mut(TASK)).enumerate().map(chunk).collect();
        let mut sums = Sums::default();
        chunks.into_iter().for_each(|chunk| sums.add(chunk));

        let negligible = TAIL_SHARE * earned / unit;
        let adjoint_duals = AdjointDuals::by_place(problem, slopes, Until::Tail { negligible, longest_walk: 1 })?;
        sums.constant += adjoint_duals.tail;
        let of_speakers = &mut duals[..problem.model.layout().speakers()];
        of_speakers.par_iter_mut().enumerate().with_min_len(TASK).for_each(|(speaker, dual)| {
            *dual = rounded_up(f64::from(*dual) + adjoint_duals.of(speaker));
        });
        for &kept in problem.kept() {
            duals[kept as usize] = 0.0;
        }
        Ok(Self { unit, sums, duals })
    }

    /// An upper bound on the reward of any seeds within the budget.
    pub fn ceiling(&self, problem: Problem, thresholds: &Thresholds, budget: f64) -> f64 {
        let bound = self.sums.constant + problem.best_sum(budget, |place| self.duals[place as usize].into());
        granularity(thresholds, &problem.baseline.opinions)
            .round_down(bound.min(self.sums.total) * SUM_MARGIN * self.unit)
    }
}

impl Inputs<'_> {
    #[inline]
    fn cells(&self, place: usize) -> impl Iterator<Item = Cell> {
        let Problem { model, baseline, .. } = self.problem;
        let opinion = baseline.opinions[place];
        let open = self.thresholds.gaps(place, opinion).filter(|gap| gap.is_open() && gap.reward > 0.0);
        open.map(move |gap| {
            let size = (gap.size - model.target.lift_rounding()).max(0.0);
            Cell {
                gap: size,
                reward: (gap.reward / self.unit).max(LEAST_REWARD.into()),
                is_reachable: model.target.horizon > 0 && size <= model.target.max_lift(baseline, place),
                lift: model.side().lift(opinion, self.reached[place]),
            }
        })
    }

    /// Adds the constant of a user's inequalities to the sums, and returns their other terms.
    #[inline]
    fn add_user(&self, place: usize, least_divisor: f64, sums: &mut Sums) -> Terms {
        let target = &self.problem.model.target;
        let own_lift = || {
            if target.has_fully_stubborn_seeds() {
                f64::INFINITY
            } else {
                target.own_lift(self.problem.baseline, place)
            }
        };
        let mut slope = 0.0;
        let mut dual = 0.0;
        for cell in self.cells(place) {
            sums.total += cell.reward;
            if !cell.is_reachable {
                dual += cell.reward;
                continue;
            }
            let divisor = cell.divisor(least_divisor);
            sums.constant += cell.reward * (1.0 - cell.gap / divisor);
            slope += cell.reward / divisor;
            // As a seed the user lifts itself, and a lift beyond the gap earns nothing more.
            dual += cell.reward * own_lift().min(cell.gap) / divisor;
        }
        Terms { slope: rounded_up(slope), dual: rounded_up(dual) }
    }

    /// The least divisor at which the bound, on a sample of users, is lowest for seeds like those found.
    fn best_least_divisor(&self) -> f64 {
        let stride = self.reached.len().div_ceil(self.problem.model.limits.gap_sample).max(1);
        let sample: Vec<Cell> = (0..self.reached.len())
            .step_by(stride)
            .flat_map(|place| self.cells(place))
            .filter(|cell| cell.is_reachable)
            .collect();
        // Other seeds would lift other users.
        let mean = ELSEWHERE * sample.iter().map(|cell| cell.lift).sum::<f64>() / sample.len().max(1) as f64;
        let bound = |least_divisor: f64| {
            blocks::sum_each(sample.len(), 0.0, |index, sum| {
                let cell = &sample[index];
                *sum += cell.reward * (1.0 + (cell.lift + mean - cell.gap) / cell.divisor(least_divisor));
            })
        };
        let divisors = std::iter::successors(Some(1.0), |divisor| Some(divisor * DIVISOR_STEP))
            .take_while(|&divisor| divisor >= LEAST_DIVISOR);
        let tried = divisors.map(|divisor| (bound(divisor), divisor));
        tried.min_by(|(a, _), (b, _)| a.total_cmp(b)).map_or(1.0, |(_, divisor)| divisor)
    }
}
