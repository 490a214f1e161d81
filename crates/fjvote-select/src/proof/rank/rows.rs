//! The matrix of lifts by row: one covering constraint for each reachable user. A row says that
//!
//! ```text
//! the user's lift ≤ constant + the seeds' entries + the remainder of the seeds whose columns are partial
//! ```

use fjvote_graph::{pages, split};
use rayon::prelude::*;

use crate::problem::constraints::Spending;
use crate::problem::prepared::Problem;
use crate::proof::rank::cells::{Cells, rounded_down, rounded_up};
use crate::proof::rank::columns::{ColumnContext, Columns};
use crate::proof::rank::max_lift::MaxLift;

/// A seed without a column gets an entry at a listener whose gap it closes by this share in one step.
const NOTABLE_SHARE: f64 = 0.1;

/// Covers the rounding of a direct lift to f32.
const DIRECT_LIFT_MARGIN: f64 = 1.0 - f32::EPSILON as f64;

/// The rows that one task takes on.
const TASK: usize = 1 << 10;

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// The seed's place.
    pub place: u32,
    pub lift: f32,
}

/// One row for each reachable user, with the most lift for its cost first.
#[derive(Default)]
pub(super) struct Rows {
    pub offsets: Vec<usize>,
    entries: Vec<Entry>,
    pub constants: Vec<f32>,
}

/// Near-certain seeds whose columns are partial. Their remainders are moved into the rows' constants, so they count as
/// members of T in every inequality, although no column lists those lifts.
#[derive(Default)]
pub(super) struct CertainSeeds {
    /// For each speaker, whether it is one of these seeds. Empty if there are none.
    pub is_certain: Vec<bool>,
    /// For each reachable user, an upper bound on the sum of these seeds' lifts.
    pub lifts: Vec<f32>,
}

impl CertainSeeds {
    #[inline]
    pub fn has(&self, place: u32) -> bool {
        self.is_certain.get(place as usize) == Some(&true)
    }

    fn remainder(&self, position: usize, entries: &[Entry]) -> f64 {
        let Some(&lift) = self.lifts.get(position) else { return 0.0 };
        let known: f64 = entries.iter().filter(|entry| self.has(entry.place)).map(|entry| f64::from(entry.lift)).sum();
        (f64::from(lift) - known).max(0.0)
    }
}

/// The rows of one task.
#[derive(Default)]
struct Chunk {
    lengths: Vec<usize>,
    entries: Vec<Entry>,
    constants: Vec<f32>,
}

impl Rows {
    /// The transpose of the columns. A seed without a column gets entries for its first step, where that step's lift is
    /// notable.
    pub fn of_columns(context: ColumnContext, columns: &Columns, spending: Spending, certain: &CertainSeeds) -> Self {
        let ColumnContext { problem, state, cells } = context;
        let Problem { model, constraints, baseline } = problem;
        let transposed = transpose(columns, cells.reachable.len());
        // The speakers who may be seeds, and have no column.
        let mut is_unknown: Vec<bool> =
            pages::par_collect(columns.is_complete.len(), |place| constraints.may_add(place as u32, spending));
        for &place in columns.known.keys() {
            is_unknown[place as usize] = false;
        }
        // At the baseline the state's own seeds add no lift, and so no rounding either.
        let rounding = if state.seeds == baseline.seeds { 0.0 } else { model.target.lift_rounding() };
        Self::build(problem, cells, |position, entries| {
            let place = cells.reachable[position] as usize;
            let first = entries.len();
            entries.extend(transposed.row(position));
            let open = (1.0 - model.target.placed.stubbornness[place])
                * model.target.openness(state, place)
                * DIRECT_LIFT_MARGIN;
            let notable = NOTABLE_SHARE * f64::from(cells.least_gap(position));
            let direct_lifts = state.trajectory.direct_lifts(1);
            let (sources, weights) = model.layout().row(place);
            for (&source, weight) in sources.iter().zip(weights).filter(|(_, weight)| open * **weight > notable) {
                let lift = open * weight * f64::from(direct_lifts[source as usize]);
                if lift > notable && is_unknown[source as usize] && source as usize != place {
                    entries.push(Entry { place: source, lift: rounded_down(lift) });
                }
            }
            // Lifts are submodular, so no seed set lifts a user by more than the state's seeds do, plus each member's
            // own lift on top of the state.
            let of_state = model.side().lift(baseline.opinions[place], state.opinions[place]);
            of_state + rounding + columns.left_out(position) + certain.remainder(position, &entries[first..])
        })
    }

    /// Rows from the last step of [`MaxLift`]. The constant takes every influencer to have its maximum lift, and the
    /// entries are what the direct influencers would add as seeds.
    pub fn of_neighbours(problem: Problem, cells: &Cells, max_lift: &MaxLift) -> Self {
        Self::build(problem, cells, |position, entries| {
            let place = cells.reachable[position] as usize;
            max_lift.influencers(place, |source, extra| entries.push(Entry { place: source, lift: rounded_up(extra) }))
        })
    }

    /// `fill` adds the entries of a row, and returns its constant.
    fn build(problem: Problem, cells: &Cells, fill: impl Fn(usize, &mut Vec<Entry>) -> f64 + Sync) -> Self {
        let count = cells.reachable.len();
        let value = |entry: &Entry| problem.constraints.per_cost(entry.lift.into(), entry.place);
        let chunk = |task: usize| {
            let mut chunk = Chunk::default();
            for position in task * TASK..count.min((task + 1) * TASK) {
                let first = chunk.entries.len();
                let constant = rounded_up(fill(position, &mut chunk.entries));
                // With no gap left, the row bounds nothing.
                if constant >= cells.largest_gap(position) {
                    chunk.entries.truncate(first);
                }
                chunk.entries[first..]
                    .sort_unstable_by(|a, b| value(b).total_cmp(&value(a)).then(a.place.cmp(&b.place)));
                chunk.lengths.push(chunk.entries.len() - first);
                chunk.constants.push(constant);
            }
            chunk
        };
        let chunks: Vec<Chunk> = (0..count.div_ceil(TASK)).into_par_iter().map(chunk).collect();
        let entries = pages::with_capacity(chunks.iter().map(|chunk| chunk.entries.len()).sum());
        let mut rows = Self { offsets: Vec::with_capacity(count + 1), entries, constants: Vec::with_capacity(count) };
        for chunk in chunks {
            rows.offsets.extend(chunk.lengths);
            rows.entries.extend(chunk.entries);
            rows.constants.extend(chunk.constants);
        }
        rows.offsets.push(0);
        split::exclusive_sums(&mut rows.offsets);
        rows
    }

    #[inline]
    pub fn row(&self, position: usize) -> &[Entry] {
        &self.entries[self.offsets[position]..self.offsets[position + 1]]
    }

    /// The number of entries plus the number of rows.
    pub fn size(&self) -> usize {
        self.entries.len() + self.constants.len()
    }
}

/// A counting sort of the columns' lifts by user, with no head starts.
fn transpose(columns: &Columns, count: usize) -> Rows {
    let mut offsets = pages::filled(0, count + 1);
    for lift in columns.known.values().flat_map(|lifts| &lifts.0) {
        offsets[lift.position as usize] += 1;
    }
    let mut entries = pages::filled(Entry::default(), split::exclusive_sums(&mut offsets));
    let mut next = offsets.clone();
    for (&place, lifts) in &columns.known {
        for lift in &lifts.0 {
            entries[next[lift.position as usize]] = Entry { place, lift: lift.size };
            next[lift.position as usize] += 1;
        }
    }
    Rows { offsets, entries, constants: Vec::new() }
}
