//! The matrix of lifts by column: for a seed s, its lift Δₛ(v) of each reachable user v. Columns come from forward
//! pushes or from exact sweeps.
//!
//! A *complete* column bounds the lifts from above. It leaves out tiny ones, and each user keeps a bound on those
//! instead. A *partial* column bounds the lifts from below, and the adjoint in `remainder.rs` accounts for the rest.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use fjvote_dynamics::engine::{MAX_LANES, Reach};
use fjvote_graph::Cancelled;
use fjvote_voting::blocks::Total;
use rayon::prelude::*;

use crate::problem::prepared::Problem;
use crate::problem::pushes::Pushes;
use crate::problem::target::State;
use crate::proof::rank::cells::{Cells, rounded_down, rounded_up};

/// The lifts that complete columns leave out may close this share of a gap, all seeds together.
const LEFT_OUT_SHARE: f32 = 0.004;

/// A lane of a sweep reads edges this many times as fast as a push does.
pub(crate) const LANE_SPEED: f64 = 5.0;

/// The most pushes that one task takes on. They are few, since some take far longer than others.
const PUSHES_IN_A_TASK: usize = 8;

/// The columns that are swept before their entries are counted again.
const SWEPT_AT_A_TIME: usize = 8 * MAX_LANES;

#[derive(Clone, Copy)]
pub(super) struct Lift {
    /// The user's position among the reachable ones.
    pub position: u32,
    pub size: f32,
}

#[derive(Clone, Default)]
pub(super) struct Lifts(pub Vec<Lift>);

impl Total for Lifts {
    fn add(&mut self, next: Self) {
        self.0.extend(next.0);
    }
}

pub(super) struct Columns {
    /// By the seed's place.
    pub known: BTreeMap<u32, Lifts>,
    /// The number of lifts in all known columns.
    pub entries: usize,
    /// For each speaker, whether its column is complete.
    pub is_complete: Vec<bool>,
    /// The longest walk in a partial column.
    pub longest_walk: usize,
    /// The most seeds that the budget buys.
    seeds: usize,
    /// For each reachable user, the bits of the largest lift that a complete column left out.
    left_out: Vec<AtomicU32>,
    /// The most that a lift from a sweep is off by.
    rounding: f64,
}

/// What a push does with a column that it cannot complete.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum IfPartial {
    Keep,
    Drop,
}

/// The state on top of which columns are measured, and the cells at whose users they have entries.
#[derive(Clone, Copy)]
pub(super) struct ColumnContext<'a> {
    pub problem: Problem<'a>,
    pub state: &'a State,
    pub cells: &'a Cells,
}

struct Pushed {
    place: u32,
    lifts: Lifts,
    is_complete: bool,
    steps: usize,
    work: usize,
}

impl Columns {
    pub fn new(context: ColumnContext, seeds: usize) -> Self {
        Self {
            known: BTreeMap::new(),
            is_complete: vec![false; context.problem.model.layout().speakers()],
            entries: 0,
            longest_walk: 1,
            seeds,
            left_out: context.cells.reachable.iter().map(|_| AtomicU32::new(0)).collect(),
            rounding: 0.0,
        }
    }

    fn insert(&mut self, place: u32, lifts: Lifts, is_complete: bool) {
        self.entries += lifts.0.len();
        self.entries -= self.known.insert(place, lifts).map_or(0, |earlier| earlier.0.len());
        self.is_complete[place as usize] = is_complete;
    }

    /// An upper bound on what all seeds together add to a user beyond their complete columns.
    pub fn left_out(&self, position: usize) -> f64 {
        self.seeds as f64 * (f64::from(f32::from_bits(self.left_out[position].load(Relaxed))) + self.rounding)
    }

    /// Pushes from these speakers, and returns the work.
    pub fn push(
        &mut self,
        context: ColumnContext,
        pushes: &Pushes,
        places: &[u32],
        reach: Reach,
        if_partial: IfPartial,
    ) -> Result<f64, Cancelled> {
        let ColumnContext { problem, state, cells } = context;
        let reaches_step_0 = state.trajectory.depth() == state.trajectory.horizon();
        let push = |&place: &u32| {
            problem.model.monitor.check()?;
            let column = pushes.column(place, &problem.model.target.direct_lifts(state, place), reach);
            let is_complete = !column.truncated && (reaches_step_0 || !column.outlasted);
            let lift = |&(listener, size): &(u32, f32)| {
                let position = cells.position(listener as usize)?;
                if is_complete {
                    self.unless_tiny(cells, position, f64::from(size) * (1.0 + 2.0 * column.rounding))
                } else {
                    Some(Lift { position, size: rounded_down(f64::from(size) * (1.0 - column.rounding).max(0.0)) })
                }
            };
            let is_wanted = is_complete || if_partial == IfPartial::Keep;
            let lifts =
                if is_wanted { Lifts(column.lifts.iter().filter_map(lift).collect()) } else { Lifts::default() };
            Ok(Pushed { place, lifts, is_complete, steps: column.steps, work: column.work + state.trajectory.depth() })
        };
        let all: Vec<Pushed> = places.par_iter().with_max_len(PUSHES_IN_A_TASK).map(push).collect::<Result<_, _>>()?;
        let work = all.iter().map(|pushed| pushed.work as f64).sum();
        for pushed in all.into_iter().filter(|pushed| pushed.is_complete || if_partial == IfPartial::Keep) {
            if !pushed.is_complete {
                self.longest_walk = self.longest_walk.max(pushed.steps);
            }
            self.insert(pushed.place, pushed.lifts, pushed.is_complete);
        }
        Ok(work)
    }

    /// Completes the columns of these speakers by exact sweeps, as long as there are fewer than `most_entries` in all.
    /// Returns the work.
    pub fn sweep(&mut self, context: ColumnContext, places: &[u32], most_entries: usize) -> Result<f64, Cancelled> {
        let ColumnContext { problem, state, cells } = context;
        let mut work = 0.0;
        for places in places.chunks(SWEPT_AT_A_TIME) {
            if self.entries >= most_entries {
                break;
            }
            self.rounding = problem.model.target.lift_rounding();
            let lifts_in = |block: Range<usize>, after: &[f64]| {
                let lift = |(place, &after): (usize, &f64)| {
                    let size = problem.model.side().lift(state.opinions[place], after);
                    self.unless_tiny(cells, cells.position(place).filter(|_| size > 0.0)?, size)
                };
                Lifts(block.zip(after).filter_map(lift).collect())
            };
            let sets: Vec<Vec<u32>> = places.iter().map(|&place| [&state.seeds[..], &[place]].concat()).collect();
            let columns = problem.model.target.measure(&sets, Lifts::default(), lifts_in)?;
            for (&place, mut lifts) in places.iter().zip(columns) {
                // A user's own direct lift is counted separately, so the column keeps only what comes back to the user
                // by way of others.
                if let Some(own) = lifts.0.iter().position(|lift| cells.reachable[lift.position as usize] == place) {
                    let returned = f64::from(lifts.0[own].size) - problem.model.target.own_lift(state, place as usize);
                    if returned > 0.0 && !problem.model.target.has_fully_stubborn_seeds() {
                        lifts.0[own].size = rounded_up(returned);
                    } else {
                        lifts.0.remove(own);
                    }
                }
                self.insert(place, lifts, true);
            }
            work += places.len() as f64 * problem.sweep_work() / LANE_SPEED;
        }
        Ok(work)
    }

    /// An entry of a complete column, unless it is small enough to leave out.
    #[inline]
    fn unless_tiny(&self, cells: &Cells, position: u32, size: f64) -> Option<Lift> {
        let size = rounded_up(size);
        if size * self.seeds as f32 > LEFT_OUT_SHARE * cells.least_gap(position as usize) {
            return Some(Lift { position, size });
        }
        // The bits of floats that are not negative sort in the same order as the floats.
        let largest = &self.left_out[position as usize];
        if size.to_bits() > largest.load(Relaxed) {
            largest.fetch_max(size.to_bits(), Relaxed);
        }
        None
    }
}
