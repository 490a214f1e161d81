//! One round of the relaxation: the tightest knapsack cover inequality for every cell, times the cell's reward, added
//! up into a constant and a coefficient for each seed.

use fjvote_graph::{pages, split};
use rayon::prelude::*;

use crate::proof::rank::inequality::{Inequality, Knapsack};
use crate::proof::rank::remainder::AdjointDuals;
use crate::proof::rank::rows::Rows;
use crate::proof::rank::tables::Tables;

/// The largest single part of a user's remainder is taken to be this share of it. No such part should earn its seed
/// more than the price of a seed, and this rule sets the least divisor.
const LARGEST_PART: f64 = 0.05;

/// No remainder is divided by less than this, since a remainder always includes the adjoint's rounding error.
const LEAST_DIVISOR: f64 = 1e-7;

/// A smaller budget is taken for this one, so that costs too small to rank by cannot matter to a discount.
const LEAST_REMAINING: f64 = 1e-60;

/// The entries and rows that one task takes on.
const TASK: usize = 1 << 14;

/// So few tasks run at a time that their dual values are added up while they are in the cache.
const TASKS_AT_A_TIME: usize = 32;

/// A sum of inequalities, normalized as the rewards are. The reward of a seed set is at most the constant, plus each
/// seed's `known` dual value, plus the lifts of the seeds with partial columns, times `slopes`.
pub(super) struct Sum {
    pub constant: f64,
    /// By place. The entries of a partial column, times the slopes, have been subtracted, since the seed's whole lifts
    /// include them.
    known: Vec<f64>,
    /// For each reachable user, the reward for each unit of its lift.
    pub slopes: Vec<f64>,
}

/// The part of a sum that comes from a run of users.
#[derive(Default)]
struct Chunk {
    constant: f64,
    duals: Vec<DualTerm>,
    slopes: Vec<f64>,
}

struct DualTerm {
    place: u32,
    amount: f64,
}

/// The fractional seeds at which the inequalities are to be tight.
pub(super) struct Round<'a> {
    pub tables: &'a Tables<'a>,
    pub fractions: &'a [f32],
    /// The remainder of each reachable user at these fractions. Empty if no column is partial.
    pub remainders: &'a [f32],
    /// About what one more seed would earn.
    pub seed_price: f64,
}

impl Round<'_> {
    pub fn sum(&self) -> Sum {
        let cells = &self.tables.cells;
        let tasks = split::by_work(&self.tables.rows.offsets, 0..cells.reachable.len(), TASK);
        let mut sum = Sum {
            constant: 0.0,
            known: pages::par_collect(cells.as_seed_only.len(), |place| cells.as_seed_only[place].into()),
            slopes: Vec::with_capacity(cells.reachable.len()),
        };
        for tasks in tasks.chunks(TASKS_AT_A_TIME) {
            let chunk = |positions: &std::ops::Range<usize>| {
                let mut chunk = Chunk { duals: Vec::with_capacity(TASK), ..Chunk::default() };
                positions.clone().for_each(|position| self.add_user(position, &mut chunk));
                chunk
            };
            for chunk in tasks.par_iter().map(chunk).collect::<Vec<_>>() {
                sum.constant += chunk.constant;
                sum.slopes.extend(chunk.slopes);
                for dual in chunk.duals {
                    sum.known[dual.place as usize] += dual.amount;
                }
            }
        }
        sum
    }

    fn add_user(&self, position: usize, chunk: &mut Chunk) {
        let tables = self.tables;
        let place = tables.cells.reachable[position];
        let own_lift = tables.own_lift(place);
        let mut slope = 0.0;
        let mut as_seed = 0.0;
        for cell in tables.cells.of(position) {
            let reward = f64::from(cell.reward);
            // The user's own fraction comes on top of any inequality, as one more seed outside T. A fully stubborn seed
            // counts in full.
            let mut to_beat =
                1.0 - f64::from(self.fractions[place as usize]) * (own_lift / f64::from(cell.gap)).min(1.0);
            let main = self.with_remainder(self.knapsack(&tables.rows, position, cell.gap), position, reward);
            let others = tables.other_rows.iter().map(|rows| self.knapsack(rows, position, cell.gap));
            // Each row of this user offers its tightest inequality, and the tightest of those is taken.
            let mut best: Option<(Knapsack, Inequality)> = None;
            for knapsack in others.chain([main]) {
                if let Some(inequality) = knapsack.tightest(to_beat) {
                    to_beat = inequality.value;
                    best = Some((knapsack, inequality));
                }
            }
            let Some((knapsack, inequality)) = best else {
                // No inequality beats y ≤ 1.
                chunk.constant += reward;
                continue;
            };
            // The reward is split between the inequality and y ≤ 1, which goes into the constant.
            let bounded = reward * inequality.weight;
            chunk.constant += reward - bounded;
            as_seed += bounded * (own_lift * inequality.slope()).min(1.0);
            knapsack.coefficients(&inequality, |entry, coefficient| {
                chunk.duals.push(DualTerm { place: entry.place, amount: bounded * coefficient });
            });
            if knapsack.has_remainder() {
                slope += bounded * inequality.slope();
            }
        }
        if as_seed > 0.0 {
            chunk.duals.push(DualTerm { place, amount: as_seed });
        }
        // The adjoint will value the whole lift of a seed with a partial column at this slope, though only the
        // remainder should count.
        if slope > 0.0 {
            let counted_twice = tables.rows.row(position).iter().filter(|entry| tables.is_partial(entry.place));
            chunk.duals.extend(
                counted_twice.map(|entry| DualTerm { place: entry.place, amount: -slope * f64::from(entry.lift) }),
            );
        }
        chunk.slopes.push(slope);
    }

    fn knapsack<'b>(&'b self, rows: &'b Rows, position: usize, gap: f32) -> Knapsack<'b> {
        Knapsack {
            entries: rows.row(position),
            gap: f64::from(gap) - f64::from(rows.constants[position]),
            remainder: 0.0,
            least_divisor: None,
            fractions: self.fractions,
            constraints: self.tables.problem.constraints,
            remaining: self.tables.spending.remaining().max(LEAST_REMAINING),
        }
    }

    fn with_remainder<'b>(&self, knapsack: Knapsack<'b>, position: usize, reward: f64) -> Knapsack<'b> {
        let Some(&remainder) = self.remainders.get(position) else { return knapsack };
        let largest_part = LARGEST_PART * f64::from(self.tables.whole_remainder[position]);
        let least_divisor = (largest_part * reward / self.seed_price).max(LEAST_DIVISOR);
        Knapsack { remainder: remainder.into(), least_divisor: Some(least_divisor), ..knapsack }
    }
}

impl Sum {
    /// Moves this share of the way toward another sum. A convex combination of valid sums is valid.
    pub fn blend(&mut self, other: &Self, share: f64) {
        self.constant += share * (other.constant - self.constant);
        for (ours, theirs) in [(&mut self.known, &other.known), (&mut self.slopes, &other.slopes)] {
            ours.par_iter_mut()
                .zip(theirs)
                .with_min_len(TASK)
                .for_each(|(ours, theirs)| *ours += share * (theirs - *ours));
        }
    }

    /// Each place's dual value. `adjoint_duals` values the lifts at this sum's slopes, if any column is partial.
    pub fn duals(&self, tables: &Tables, adjoint_duals: Option<&AdjointDuals>) -> Vec<f32> {
        pages::par_collect(self.known.len(), |place| {
            let of_lifts = adjoint_duals
                .filter(|_| tables.is_partial(place as u32))
                .map_or(0.0, |adjoint_duals| adjoint_duals.of(place));
            let dual = self.known[place] + of_lifts;
            if dual > 0.0 { (dual as f32).next_up() } else { 0.0 }
        })
    }
}
