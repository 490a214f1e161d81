//! The data of the relaxation under one budget: its cells, columns and rows. On a large graph, columns are generated
//! only for the seeds that the dual values call for.

use std::collections::BTreeMap;

use fjvote_dynamics::engine::Reach;
use fjvote_graph::{Cancelled, pages};
use rayon::prelude::*;

use crate::objective::thresholds::Thresholds;
use crate::problem::constraints::Spending;
use crate::problem::prepared::Problem;
use crate::problem::pushes::Pushes;
use crate::proof::rank::cells::{Cells, rounded_up};
use crate::proof::rank::columns::{ColumnContext, Columns, IfPartial, LANE_SPEED};
use crate::proof::rank::max_lift::MaxLift;
use crate::proof::rank::rows::{CertainSeeds, Rows};

/// A step of the maximum lift costs this many steps of a sweep.
const MAX_LIFT_COST: f64 = 4.0;

/// Completing every column by a push is not tried with fewer edges than this for each.
const FEWEST_EDGES: f64 = 500.0;

/// The pushes that complete columns go in batches of this many.
const PUSHES_IN_A_BATCH: usize = 128;

/// An edge of a push costs as much as this many edges of a sweep.
const PUSH_COST: f64 = 2.0;

/// A partial push goes on from a user while going on would lift the average listener by this share of a typical gap.
const PUSH_CUTOFF: f64 = 0.01;

/// The typical gap is the one within which this share of all rewards lies.
const TYPICAL_SHARE: f64 = 0.05;

/// The partial pushes of one stage may read this many times the entries that complete columns may hold.
const PARTIAL_ENTRIES: f64 = 3.0;

/// A column is pushed again if it can go this many times as far.
const DEEPER: usize = 3;

/// Each entry that a push reads costs this much more by the time that it is in a row.
const ENTRY_COST: f64 = 20.0;

/// The fewest rows that one task takes on.
const TASK: usize = 1 << 10;

pub(super) struct Tables<'a> {
    pub problem: Problem<'a>,
    pub spending: Spending,
    /// The most seeds that the budget buys.
    pub seeds: usize,
    pub cells: Cells,
    pub columns: Columns,
    /// The rows from the columns at the baseline. Only these rows have a remainder.
    pub rows: Rows,
    /// Further bounds on the same lifts.
    pub other_rows: Vec<Rows>,
    certain: CertainSeeds,
    /// The speakers who may be seeds, whose columns are not complete, and who are not near-certain.
    pub partial: Vec<u32>,
    /// For each reachable user, the remainder if everybody in `partial` were a seed. Empty if `partial` is.
    pub whole_remainder: Vec<f32>,
    typical_gap: f64,
    /// The edges that each partial push was allowed.
    reaches: BTreeMap<u32, usize>,
}

impl<'a> Tables<'a> {
    /// With no columns yet. Bounding the maximum lifts may take this much work.
    pub fn new(problem: Problem<'a>, thresholds: &Thresholds, budget: f64, work: f64) -> Result<Self, Cancelled> {
        let Problem { model, constraints, baseline } = problem;
        let spending = constraints.spending(problem.kept(), budget);
        let seeds = constraints.most_seeds(spending);
        let steps = (work / (MAX_LIFT_COST * model.layout().step_work().max(1) as f64)) as usize;
        let max_lift = (model.target.horizon > 0).then(|| MaxLift::new(problem, spending, seeds, steps)).transpose()?;
        let cells = Cells::new(problem, thresholds, spending, max_lift.as_ref());
        // Without a step of its recurrence, the maximum lift of every influencer is just its whole deficit.
        let neighbours = max_lift.filter(|_| steps > 1).map(|max_lift| Rows::of_neighbours(problem, &cells, &max_lift));
        let context = ColumnContext { problem, state: baseline, cells: &cells };
        let columns = Columns::new(context, seeds);
        let is_kept = constraints.mask(problem.kept());
        let speakers = if cells.reachable.is_empty() { 0 } else { model.layout().speakers() as u32 };
        Ok(Self {
            problem,
            spending,
            seeds,
            rows: Rows::default(),
            other_rows: neighbours.into_iter().collect(),
            partial: (0..speakers)
                .filter(|&place| !is_kept[place as usize] && constraints.may_add(place, spending))
                .collect(),
            certain: CertainSeeds::default(),
            reaches: BTreeMap::new(),
            whole_remainder: Vec::new(),
            typical_gap: thresholds.near_gap(&baseline.opinions, TYPICAL_SHARE),
            columns,
            cells,
        })
    }

    /// Completes the columns that are cheap to push, and then all other columns too if this much work allows.
    pub fn complete_all(&mut self, work: f64) -> Result<(), Cancelled> {
        let context = ColumnContext { problem: self.problem, state: self.problem.baseline, cells: &self.cells };
        complete(&mut self.columns, context, &mut self.partial, work)
    }

    /// How far each of this many pushes goes, if together they take this much work.
    pub fn reach(&self, pushes: usize, work: f64) -> Reach {
        let entries = (work / ENTRY_COST).min(PARTIAL_ENTRIES * self.problem.model.limits.proof_entries as f64);
        Reach {
            cutoff: (PUSH_CUTOFF * self.typical_gap) as f32,
            edges: entries as usize / pushes,
            distinct_edges: None,
        }
    }

    /// Whether a push of this reach would tell much more of a place's column than is known.
    pub fn would_learn(&self, place: u32, reach: Reach) -> bool {
        self.is_partial(place) && self.reaches.get(&place).is_none_or(|&earlier| reach.edges > DEEPER * earlier)
    }

    /// Completes the first of these columns by sweeps, if this much work pays for enough sweeps, and pushes the rest.
    pub fn learn(&mut self, wanted: &[u32], reach: Reach, work: f64) -> Result<(), Cancelled> {
        let problem = self.problem;
        let context = ColumnContext { problem, state: problem.baseline, cells: &self.cells };
        let mut wanted: Vec<u32> = wanted.iter().copied().filter(|&place| self.is_partial(place)).collect();
        let sweeps = (work * LANE_SPEED / problem.sweep_work()) as usize;
        if sweeps >= wanted.len().min(self.seeds) {
            self.columns.sweep(context, &wanted[..sweeps.min(wanted.len())], problem.model.limits.proof_entries)?;
        }
        wanted.retain(|&place| self.would_learn(place, reach));
        self.columns.push(context, &Pushes::new(problem, context.state), &wanted, reach, IfPartial::Keep)?;
        self.reaches.extend(wanted.iter().map(|&place| (place, reach.edges)));
        self.partial.retain(|&place| !self.columns.is_complete[place as usize]);
        Ok(())
    }

    /// Puts the near-certain seeds back in `partial`, and returns them.
    pub fn take_certain(&mut self) -> Vec<u32> {
        let certain = std::mem::take(&mut self.certain);
        let seeds: Vec<u32> = (0..certain.is_certain.len() as u32).filter(|&place| certain.has(place)).collect();
        self.partial.extend(&seeds);
        seeds
    }

    /// Marks these seeds as near-certain, so that their remainders go into the rows' constants. No seed may be marked
    /// already. It does nothing unless the trajectory goes back to step 0.
    pub fn set_certain(&mut self, seeds: &[u32]) {
        let Problem { model, baseline, .. } = self.problem;
        let speakers = self.columns.is_complete.len();
        let seeds: Vec<u32> = seeds.iter().copied().filter(|&place| self.is_partial(place)).collect();
        if seeds.is_empty() || baseline.trajectory.depth() < model.target.horizon {
            return;
        }
        let mut fractions = pages::filled(0.0, speakers);
        self.certain.is_certain = vec![false; speakers];
        for seed in seeds {
            fractions[seed as usize] = 1.0;
            self.certain.is_certain[seed as usize] = true;
        }
        let slack = model.layout().spread_slack(model.target.horizon);
        let lifts = model.target.spread(baseline, &fractions, model.target.horizon, &self.cells.reachable);
        self.certain.lifts = lifts.into_iter().map(|lift| rounded_up(f64::from(lift) * slack)).collect();
        self.partial.retain(|&place| !self.certain.has(place));
    }

    /// Whether every seed's lifts are known in full.
    pub fn is_complete(&self) -> bool {
        self.partial.is_empty() && self.certain.lifts.is_empty()
    }

    /// Transposes the columns into rows. Remainders are estimated from walks of up to `steps` steps.
    pub fn update_rows(&mut self, steps: usize) {
        let context = ColumnContext { problem: self.problem, state: self.problem.baseline, cells: &self.cells };
        // The old rows go first, so that two sets are never in memory together.
        self.rows = Rows::default();
        self.rows = Rows::of_columns(context, &self.columns, self.spending, &self.certain);
        let everybody = pages::filled(1.0, self.columns.is_complete.len());
        self.whole_remainder = self.remainders(&everybody, steps);
    }

    /// Adds rows that are measured on top of these seeds, and so know how lifts overlap with theirs. Such rows have no
    /// remainder, so they are added only if all their columns can be completed in this much work.
    pub fn add_rows_at(&mut self, seeds: &[u32], work: f64) -> Result<(), Cancelled> {
        let problem = self.problem;
        let state = problem.model.target.state([problem.kept(), seeds].concat())?;
        let context = ColumnContext { problem, state: &state, cells: &self.cells };
        let mut columns = Columns::new(context, self.seeds);
        let open = problem.constraints.open_places(&state.seeds, f64::INFINITY);
        let may_speak =
            |&place: &u32| problem.model.target.speaks(place) && problem.constraints.may_add(place, self.spending);
        let mut partial: Vec<u32> = open.filter(may_speak).collect();
        complete(&mut columns, context, &mut partial, work)?;
        if partial.is_empty() {
            self.other_rows.push(Rows::of_columns(context, &columns, self.spending, &CertainSeeds::default()));
        }
        Ok(())
    }

    /// An upper bound on what a user adds to its own opinion as a seed, beyond its row. It is infinite for a fully
    /// stubborn seed, which closes any gap.
    #[inline]
    pub fn own_lift(&self, place: u32) -> f64 {
        let target = &self.problem.model.target;
        if target.has_fully_stubborn_seeds() {
            f64::INFINITY
        } else {
            target.own_lift(self.problem.baseline, place as usize)
        }
    }

    #[inline]
    pub fn is_partial(&self, place: u32) -> bool {
        self.columns.is_complete.get(place as usize) == Some(&false) && !self.certain.has(place)
    }

    /// For each reachable user, what these fractions of the seeds in `partial` add beyond their entries. Empty if
    /// `partial` is.
    pub fn remainders(&self, fractions: &[f32], steps: usize) -> Vec<f32> {
        if self.partial.is_empty() {
            return Vec::new();
        }
        let mut of_partial = pages::filled(0.0, self.columns.is_complete.len());
        for &place in &self.partial {
            of_partial[place as usize] = fractions[place as usize];
        }
        let mut lifts =
            self.problem.model.target.spread(self.problem.baseline, &of_partial, steps, &self.cells.reachable);
        lifts.par_iter_mut().enumerate().with_min_len(TASK).for_each(|(position, lift)| {
            let known: f32 =
                self.rows.row(position).iter().map(|entry| entry.lift * of_partial[entry.place as usize]).sum();
            *lift = (*lift - known).max(0.0);
        });
        lifts
    }

    /// The number of entries and rows that one round reads.
    pub fn size(&self) -> usize {
        self.rows.size() + self.other_rows.iter().map(Rows::size).sum::<usize>()
    }
}

/// Completes columns by pushes without a cutoff, and then all the rest by sweeps if the work that is left pays for all.
/// Takes the columns that it completes off `partial`.
fn complete(columns: &mut Columns, context: ColumnContext, partial: &mut Vec<u32>, work: f64) -> Result<(), Cancelled> {
    let limits = context.problem.model.limits;
    let pushes = Pushes::new(context.problem, context.state);
    let by_sweep = context.problem.sweep_work() / LANE_SPEED;
    // A push gets an even share of the work, and never more than a sweep of its column would take.
    let edges = (work / PUSH_COST / partial.len().max(1) as f64).min(by_sweep / PUSH_COST);
    let reach = Reach { cutoff: 0.0, edges: edges as usize, distinct_edges: None };
    let mut left = work;
    if edges >= FEWEST_EDGES {
        // In batches that each take speakers of every kind, and only while most pushes come to an end.
        let batches = partial.len().div_ceil(PUSHES_IN_A_BATCH);
        for batch in 0..batches {
            let places: Vec<u32> = partial.iter().copied().skip(batch).step_by(batches).collect();
            left -= PUSH_COST * columns.push(context, &pushes, &places, reach, IfPartial::Drop)?;
            let completed = places.iter().filter(|&&place| columns.is_complete[place as usize]).count();
            if 2 * completed < places.len() || columns.entries >= limits.proof_entries {
                break;
            }
        }
        partial.retain(|&place| !columns.is_complete[place as usize]);
    }
    if partial.len() as f64 * by_sweep <= left {
        columns.sweep(context, partial, limits.proof_entries)?;
        partial.retain(|&place| !columns.is_complete[place as usize]);
    }
    Ok(())
}
