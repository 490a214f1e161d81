//! The rewards that are left to earn: a *cell* for each user and each threshold that the user has yet to pass. A cell
//! is one 0/1 variable of the integer program. As in a presolve, thresholds that no seeds within the budget can reach
//! are left out.
//!
//! Rewards are normalized by the largest of them, so that f32 serves at any scale. Gaps are rounded down and rewards
//! up, so that every bound stays true.

use fjvote_graph::pages;
use rayon::prelude::*;

use crate::objective::thresholds::Thresholds;
use crate::problem::constraints::Spending;
use crate::problem::prepared::Problem;
use crate::proof::dual::Granularity;
use crate::proof::rank::max_lift::MaxLift;

/// Two gaps of one user that differ by less than this share are one cell, such as the gaps to a tie and to a win.
const SAME_GAP: f32 = 1e-5;

/// Smaller rewards are raised to this, so that no product with a reward underflows.
pub(super) const LEAST_REWARD: f32 = 1e-20;

/// Covers the rounding of sums in f64, of up to billions of terms.
pub(super) const SUM_MARGIN: f64 = 1.0 + 1e-6;

/// The granularities that are tried are the smallest reward divided by 1, 2, and so on up to this.
const GRANULARITY_PARTS: u32 = 10;

/// The places that one task takes on.
const TASK: usize = 1 << 12;

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub gap: f32,
    pub reward: f32,
}

pub(super) struct Cells {
    pub unit: f64,
    pub granularity: Granularity,
    /// An upper bound on the sum of all rewards within reach, normalized.
    pub total: f64,
    /// For each place, the rewards that the user can earn only by being a seed.
    pub as_seed_only: Vec<f32>,
    /// The places of the *reachable* users: those whom others might lift past a threshold.
    pub reachable: Vec<u32>,
    /// For each place, 1 + its position in `reachable`, or 0 if it is not there.
    positions: Vec<u32>,
    offsets: Vec<usize>,
    cells: Vec<Cell>,
}

/// The cells of a run of places.
#[derive(Default)]
struct Chunk {
    reachable: Vec<u32>,
    counts: Vec<u32>,
    cells: Vec<Cell>,
    total: f64,
}

impl Cells {
    /// Where `max_lift` is none, nobody is lifted by others.
    pub fn new(problem: Problem, thresholds: &Thresholds, spending: Spending, max_lift: Option<&MaxLift>) -> Self {
        let Problem { model, constraints, baseline } = problem;
        let opinions = &baseline.opinions;
        let unit = thresholds.unit(opinions);
        let rounding = model.target.lift_rounding();
        let mut as_seed_only = pages::filled(0.0f32, opinions.len());
        let chunk = |(task, as_seed_only): (usize, &mut [f32])| {
            let mut chunk = Chunk::default();
            let mut scratch = Vec::new();
            for (place, as_seed_only) in (task * TASK..).zip(as_seed_only) {
                let first = chunk.cells.len();
                // The cheap bound spares most users the tighter bound, which reads their row.
                let at_most = model.target.max_lift(baseline, place);
                let mut within_budget = None;
                for gap in thresholds.gaps(place, opinions[place]).filter(|gap| gap.is_open() && gap.reward > 0.0) {
                    let size = (gap.size - rounding).max(0.0);
                    let reward = rounded_up(gap.reward / unit).max(LEAST_REWARD);
                    let mut could_hear = |lift: f64| {
                        let of_row =
                            |bound: &MaxLift| *within_budget.get_or_insert_with(|| bound.after(place, &mut scratch));
                        lift <= at_most && max_lift.map(of_row).is_some_and(|most| lift <= most)
                    };
                    // A threshold that others might lift the user past is a cell. One that only seeding the user might
                    // pass counts toward that user's own dual value. Any other threshold is out of reach, and is not
                    // counted.
                    if could_hear(size) {
                        chunk.add(first, Cell { gap: rounded_down(size), reward });
                    } else if constraints.may_add(place as u32, spending)
                        && passes_as_seed(problem, place, size, could_hear)
                    {
                        *as_seed_only = rounded_up(f64::from(*as_seed_only) + f64::from(reward));
                    } else {
                        continue;
                    }
                    chunk.total += f64::from(reward);
                }
                if chunk.cells.len() > first {
                    chunk.reachable.push(place as u32);
                    chunk.counts.push((chunk.cells.len() - first) as u32);
                }
            }
            chunk
        };
        let chunks: Vec<Chunk> = as_seed_only.par_chunks_mut(TASK).enumerate().map(chunk).collect();

        // The tasks' cells are joined in the order of the places.
        let mut all = Self {
            unit,
            granularity: granularity(thresholds, opinions),
            total: 0.0,
            as_seed_only,
            reachable: Vec::new(),
            positions: pages::filled(0, opinions.len()),
            offsets: vec![0],
            cells: Vec::new(),
        };
        for chunk in chunks {
            for (place, count) in chunk.reachable.into_iter().zip(chunk.counts) {
                all.reachable.push(place);
                all.positions[place as usize] = all.reachable.len() as u32;
                all.offsets.push(all.offsets[all.reachable.len() - 1] + count as usize);
            }
            all.cells.extend(chunk.cells);
            all.total += chunk.total;
        }
        all
    }

    /// The cells of the reachable user at this position.
    #[inline]
    pub fn of(&self, position: usize) -> &[Cell] {
        &self.cells[self.offsets[position]..self.offsets[position + 1]]
    }

    /// A place's position among the reachable users.
    #[inline]
    pub fn position(&self, place: usize) -> Option<u32> {
        self.positions[place].checked_sub(1)
    }

    #[inline]
    pub fn least_gap(&self, position: usize) -> f32 {
        self.of(position).iter().fold(f32::INFINITY, |least, cell| least.min(cell.gap))
    }

    #[inline]
    pub fn largest_gap(&self, position: usize) -> f32 {
        self.of(position).iter().fold(0.0, |largest, cell| cell.gap.max(largest))
    }
}

impl Chunk {
    /// Adds a cell to a user whose cells begin at `first`.
    fn add(&mut self, first: usize, cell: Cell) {
        match self.cells[first..].iter_mut().find(|other| (other.gap - cell.gap).abs() <= SAME_GAP * cell.gap) {
            Some(other) => {
                other.gap = other.gap.min(cell.gap);
                other.reward = rounded_up(f64::from(other.reward) + f64::from(cell.reward));
            }
            None => self.cells.push(cell),
        }
    }
}

/// Whether a user might close this gap as a seed, by its own direct lift plus the part that gets through of a lift that
/// it `could_hear`.
fn passes_as_seed(problem: Problem, place: usize, gap: f64, mut could_hear: impl FnMut(f64) -> bool) -> bool {
    let target = &problem.model.target;
    let rest = gap - target.own_lift(problem.baseline, place);
    target.has_fully_stubborn_seeds() || rest <= 0.0 || could_hear(rest / target.pass_through(place as u32))
}

/// The largest simple fraction of the smallest reward, or else 1, of which every open reward is a multiple.
pub(super) fn granularity(thresholds: &Thresholds, opinions: &[f64]) -> Granularity {
    let rewards = || thresholds.open_rewards(opinions);
    let least = rewards().reduce(|| f64::INFINITY, f64::min);
    let divides_all = |&granularity: &f64| {
        rewards().all(|reward| {
            (reward / granularity - (reward / granularity).round()).abs()
                <= Granularity::TOLERANCE * reward / granularity
        })
    };
    let parts = (1..=GRANULARITY_PARTS).map(|parts| least / f64::from(parts));
    Granularity(parts.chain([1.0]).filter(|granularity| granularity.is_normal()).find(divides_all))
}

#[inline]
pub(super) fn rounded_up(value: f64) -> f32 {
    let near = value as f32;
    if f64::from(near) < value { near.next_up() } else { near }
}

#[inline]
pub(super) fn rounded_down(value: f64) -> f32 {
    -rounded_up(-value)
}
