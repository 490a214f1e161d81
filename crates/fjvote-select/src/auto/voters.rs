//! The voters in the surrogate: what a lift of each user's opinion earns, with a cell for each threshold that the user
//! has to pass. `surrogate.rs` has the formula.

use fjvote_graph::pages;
use rayon::prelude::*;

use crate::objective::district_score::Rewards;
use crate::objective::standing::Passing;
use crate::objective::thresholds::Thresholds;
use crate::problem::prepared::Problem;
use crate::problem::target::State;
use crate::problem::weights::Weights;

/// Lifts in f32 cannot tell a tie from a narrow lead, and ties are far more common. So a gap is moved by this share:
/// up where a tie is not enough, and down where it is.
const TIE_SHARE: f64 = 2e-6;

/// Smaller gaps are taken to be this large, since they are divided by.
const LEAST_GAP: f64 = 1e-12;

/// The bandwidth is the gap within which this share of the open rewards lies, but at least `LEAST_BANDWIDTH`.
const BANDWIDTH_SHARE: f64 = 0.4;
const LEAST_BANDWIDTH: f64 = 1e-7;

/// A sum has no gaps. Its lifts count as small while they are below this, since beyond it they overlap.
const BANDWIDTH_OF_A_SUM: f64 = 0.5;

/// The fewest users that one task takes on.
const TASK: usize = 1 << 12;

/// An amount of rewards, in the two parts that the smoothing weighs against each other.
#[derive(Clone, Copy, Default)]
pub(super) struct Earned {
    /// For thresholds that are passed.
    pub passed: f64,
    /// For coming near the others.
    pub partial: f64,
}

/// One user and one threshold. Its rewards are 0 if there is nothing to earn.
#[derive(Clone, Copy, Default)]
struct Cell {
    /// The share of the baseline's gap that the seeds have closed. The threshold is passed above 1. Undoing a move must
    /// leave no trace even where the gap is tiny, so this is an f64.
    progress: f64,
    /// 1 over that gap.
    progress_per_lift: f32,
    reward: f32,
    /// The reward for coming near. It is 0 if others cannot help the user to pass, since near is then of no use.
    partial_reward: f32,
}

pub(super) struct Voters<'a> {
    /// The weights, if the rewards are a weighted sum of opinions. There are then no cells.
    sum: Option<Weights<'a>>,
    /// So many for each user, of which the first `deciding` count toward what the goal needs.
    cells: Vec<Cell>,
    width: usize,
    deciding: usize,
    /// The reward that counts as 1, so that f32 serves whatever the scale of the voter weights.
    pub unit: f64,
    /// The smallest reward in that unit, or 0 for a sum.
    pub least_reward: f64,
    /// For each place, what a small lift is expected to earn there, for each unit of lift. For thresholds it is a kernel
    /// estimate of their density, with this bandwidth.
    pub slopes: Vec<f32>,
    pub bandwidth: f64,
}

impl Earned {
    #[inline]
    pub fn smoothed(self, smoothing: f64) -> f64 {
        self.passed + smoothing * self.partial
    }

    #[inline]
    pub fn add(&mut self, more: Self) {
        self.passed += more.passed;
        self.partial += more.partial;
    }
}

impl Cell {
    /// What the cell holds after a further lift. It has no branch, since the processor could not predict one.
    #[inline]
    fn holds(self, lift: f32) -> Earned {
        let progress = (self.progress as f32 + lift * self.progress_per_lift).max(0.0);
        let passed = f32::from(progress > 1.0);
        let partial = (1.0 - passed) * progress.min(1.0).powi(4);
        Earned { passed: (self.reward * passed).into(), partial: (self.partial_reward * partial).into() }
    }

    #[inline]
    fn earns(self, lift: f32) -> Earned {
        let (before, after) = (self.holds(0.0), self.holds(lift));
        Earned { passed: after.passed - before.passed, partial: after.partial - before.partial }
    }
}

impl<'a> Voters<'a> {
    /// Where the seeds are those of an exact state.
    pub fn new(problem: Problem, rewards: &Rewards<'a>, state: &State) -> Self {
        let weights = match rewards {
            Rewards::Stepwise(thresholds) => return Self::with_cells(problem, thresholds, state),
            Rewards::Linear(weights) => *weights,
        };
        let unit = weights.unit();
        Self {
            sum: Some(weights),
            cells: Vec::new(),
            width: 0,
            deciding: 0,
            unit,
            least_reward: 0.0,
            slopes: pages::par_collect(state.opinions.len(), |place| (weights.at(place) / unit) as f32),
            bandwidth: BANDWIDTH_OF_A_SUM,
        }
    }

    fn with_cells(problem: Problem, thresholds: &Thresholds, state: &State) -> Self {
        let (target, before, now) = (&problem.model.target, &problem.baseline.opinions, &state.opinions);
        let (unit, width) = (thresholds.unit(before), thresholds.list.len());
        let bandwidth = thresholds.near_gap(now, BANDWIDTH_SHARE).max(LEAST_BANDWIDTH);
        // Once there are seeds, users lie on both sides of their thresholds, and each side has half of the density.
        let sides = if state.seeds == problem.kept() { 1.0 } else { 2.0 };
        let mut cells = pages::par_collect(now.len() * width, |_| Cell::default());
        let mut slopes = pages::filled(0.0f32, now.len());
        let users = cells.par_chunks_mut(width.max(1)).zip(&mut slopes).with_min_len(TASK).enumerate();
        users.for_each(|(place, (cells, slope))| {
            // A fully stubborn seed passes its thresholds at once. Any other may need its own lift and that of others.
            let own_lift =
                if target.has_fully_stubborn_seeds() { 0.0 } else { target.own_lift(problem.baseline, place) };
            let max_lift = target.max_lift(problem.baseline, place);
            let gaps = thresholds.gaps(place, before[place]).zip(thresholds.gaps(place, now[place]));
            for ((cell, threshold), (gap, left)) in cells.iter_mut().zip(&thresholds.list).zip(gaps) {
                if !gap.is_open() {
                    continue;
                }
                let margin = if threshold.passing == Passing::Beating { 1.0 + TIE_SHARE } else { 1.0 - TIE_SHARE };
                let size = (margin * gap.size).max(LEAST_GAP);
                let progress = (gap.size - left.size) / size;
                let reward = gap.reward / unit;
                let partial_reward = if gap.size <= max_lift + own_lift { reward } else { 0.0 };
                *cell = Cell {
                    // The exact state decides what is passed, whatever the margin.
                    progress: if left.is_passed() { progress.max(1.0 + TIE_SHARE) } else { progress.min(1.0) },
                    progress_per_lift: size.recip() as f32,
                    reward: reward as f32,
                    partial_reward: partial_reward as f32,
                };
                // Over all gaps, this kernel adds up to the reward.
                if gap.size <= max_lift {
                    *slope += (reward * bandwidth / (left.size.abs() + bandwidth).powi(2) / sides) as f32;
                }
            }
        });
        let least_reward = thresholds.open_rewards(before).reduce(|| unit, f64::min) / unit;
        Self { sum: None, cells, width, deciding: thresholds.deciding, unit, least_reward, slopes, bandwidth }
    }

    pub fn scale_partial_rewards(&mut self, mut factor: impl FnMut() -> f64) {
        for cell in self.cells.iter_mut().filter(|cell| cell.partial_reward > 0.0) {
            cell.partial_reward *= factor() as f32;
        }
    }

    pub fn is_sum(&self) -> bool {
        self.sum.is_some()
    }

    #[inline]
    fn cells(&self, place: u32) -> &[Cell] {
        &self.cells[place as usize * self.width..][..self.width]
    }

    #[inline]
    pub fn prefetch(&self, place: usize) {
        pages::prefetch(&self.cells, place * self.width);
    }

    /// What one user's lift would earn. A negative lift loses.
    #[inline(always)]
    pub fn earns(&self, place: u32, lift: f32) -> Earned {
        if let Some(weights) = self.sum {
            return Earned { passed: weights.at(place as usize) / self.unit * f64::from(lift), partial: 0.0 };
        }
        let mut earned = Earned::default();
        self.cells(place).iter().for_each(|cell| earned.add(cell.earns(lift)));
        earned
    }

    /// Makes a multiple of these lifts and of their tail. Returns what that earns, and the part of it that counts toward
    /// what the goal needs.
    pub fn lift(&mut self, entries: &[(u32, f32)], tail: f64, multiple: f32) -> (Earned, f64) {
        let mut earned = Earned { passed: f64::from(multiple) * tail, partial: 0.0 };
        let mut undeciding = 0.0;
        for &(place, lift) in entries {
            let lift = multiple * lift;
            earned.add(self.earns(place, lift));
            for (threshold, cell) in self.cells[place as usize * self.width..][..self.width].iter_mut().enumerate() {
                undeciding += if threshold < self.deciding { 0.0 } else { cell.earns(lift).passed };
                cell.progress += f64::from(lift * cell.progress_per_lift);
            }
        }
        (earned, earned.passed - undeciding)
    }

    /// The largest share of a gap that a user's lift closes, among the gaps where that matters. For a sum it is the lift.
    #[inline]
    pub fn share_of_gap(&self, place: u32, lift: f32) -> f32 {
        let matters = |cell: &&Cell| cell.partial_reward > 0.0;
        let per_lift = self.cells(place).iter().filter(matters).map(|cell| cell.progress_per_lift);
        lift.abs() * per_lift.fold(f32::from(self.is_sum()), f32::max)
    }

    /// What a user holds for being near its thresholds.
    pub fn partial_reward(&self, place: u32) -> f64 {
        self.cells(place).iter().map(|cell| cell.holds(0.0).partial).sum()
    }

    /// The rewards of all the thresholds that a user had yet to pass at the baseline. On a sum there is no limit.
    pub fn at_stake(&self, place: u32) -> f64 {
        if self.is_sum() {
            return f64::INFINITY;
        }
        self.cells(place).iter().map(|cell| f64::from(cell.reward)).sum()
    }
}
