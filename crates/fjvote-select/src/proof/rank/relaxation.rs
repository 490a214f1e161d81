//! A ceiling on the rewards for passing thresholds within a budget, from the Lagrangian dual of an LP relaxation. The
//! LP has a variable x(s) for each possible seed, a variable y for each cell, the budget, and all knapsack cover
//! inequalities. It is never written down.
//!
//! Each *round* takes the tightest inequality for every cell at the fractional seeds x, and adds them up, weighted by
//! reward, into a constant and a dual value for each user. This sum is a valid bound, whatever x was. Then x takes an
//! exponentiated-gradient step toward the highest dual values. The average of the rounds' sums is valid too, and
//! tighter than any one of them.
//!
//! A *stage* first computes the columns that the dual values call for, and then runs rounds.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::objective::thresholds::Thresholds;
use crate::problem::constraints::{Length, Spending};
use crate::problem::prepared::Problem;
use crate::proof::dual::BoundByBudget;
use crate::proof::rank::cells::SUM_MARGIN;
use crate::proof::rank::fractions::Fractions;
use crate::proof::rank::remainder::{AdjointDuals, Until};
use crate::proof::rank::round::{Round, Sum};
use crate::proof::rank::tables::Tables;

/// A proof follows walks until the rest of them could add only this share of what the best seeds earn.
const TAIL_SHARE: f64 = 0.003;

/// A round weighs in the average about as the square of its number does. Early rounds are far from the best fractions.
const LATE_WEIGHT: f64 = 3.0;

/// The steps that the first round follows, before an adjoint has told how many matter.
const FIRST_STEPS: usize = 3;

/// The share of the preparation that the maximum lift may take.
const MAX_LIFT_SHARE: f64 = 0.1;

/// What a round costs for each entry, and for each place, in edges of a sweep.
const ENTRY_COST: f64 = 6.0;
const PLACE_COST: f64 = 10.0;

/// A stage learns the columns of this many times the users that the budget buys, and of `SPARE_COLUMNS` more.
const COLUMNS_FOR_A_SEED: f64 = 3.0;
const SPARE_COLUMNS: usize = 100;

/// Users whose columns the first stage asks for start with this fraction at least.
const WANTED_FRACTION: f32 = 0.1;

/// A likely seed counts as near-certain once its dual value is this many times the price. The first factor is for the
/// dual values of the first round, and the second for those of a finished stage.
const CERTAIN_AT_FIRST: f64 = 2.5;
const CERTAIN_LATER: f64 = 1.3;

/// An optional stage is skipped unless it can afford this many rounds.
const SHORTEST_STAGE: usize = 8;

/// Where every column is complete, the bound is worked out after every so many rounds.
const ROUNDS_BETWEEN_BOUNDS: usize = 8;

/// What one stage may spend.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Allowance {
    /// On columns, in edges read.
    pub column_work: f64,
    /// On rounds, in edges read. Their number is kept between `fewest_rounds` and `most_rounds`.
    pub round_work: f64,
    pub fewest_rounds: usize,
    pub most_rounds: usize,
    /// A round stops its adjoint once this share of the walks' weight is left.
    pub left_share: f64,
}

/// A constant and dual values, normalized as the rewards are. They hold for the seed sets that agree with the fractions
/// from which they came: with every user who is taken, and nobody whose fraction is 0.
pub(super) struct DualBound {
    pub constant: f64,
    pub duals: Vec<f32>,
    /// The largest sum of the constant and dual values within the budget.
    pub bound: f64,
}

pub(crate) struct Relaxation<'a> {
    pub(super) tables: Tables<'a>,
    pub(super) fractions: Fractions,
    /// The lowest dual bound so far.
    pub(super) best: Option<DualBound>,
    /// The bound that branching has proven, normalized.
    pub(super) branched: f64,
    /// The dual values of the last round, or before any round the users' own rewards.
    latest: Vec<f32>,
    /// The budget's shadow price: the dual value per cost of the user at whom the budget ran out in the last round.
    price: f64,
    /// About what each of the best seeds known earns, normalized.
    seed_price: f64,
    /// How many steps of a walk matter.
    steps: usize,
    left_share: f64,
}

impl<'a> Relaxation<'a> {
    /// `seeds` are the best known, which earn about `earned`. Preparing may take this much work.
    pub fn new(
        problem: Problem<'a>,
        thresholds: &Thresholds,
        budget: f64,
        seeds: &[u32],
        earned: f64,
        work: f64,
    ) -> Result<Self, Cancelled> {
        let _stage = tracing::info_span!("preparing a proof").entered();
        problem.model.monitor.progress("preparing a proof", 0, 0);
        let mut tables = Tables::new(problem, thresholds, budget, work * MAX_LIFT_SHARE)?;
        tables.complete_all(work)?;
        let chosen = &seeds[problem.kept().len()..];
        let mut fractions = Fractions::new(problem.constraints, tables.spending, problem.kept(), chosen);
        fractions.fit(problem.constraints, tables.spending);
        debug!(reachable = tables.cells.reachable.len(), partial = tables.partial.len(), "prepared a proof");
        let seed_price = (earned / tables.cells.unit).max(1.0) / chosen.len().max(1) as f64;
        let latest = tables.cells.as_seed_only.clone();
        Ok(Self {
            tables,
            fractions,
            best: None,
            branched: f64::INFINITY,
            latest,
            price: 0.0,
            seed_price,
            steps: FIRST_STEPS,
            left_share: 0.0,
        })
    }

    /// An upper bound on the reward of any seeds within the budget.
    pub fn ceiling(&self) -> f64 {
        self.in_rewards(self.root_bound().min(self.branched))
    }

    pub(super) fn root_bound(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |dual_bound| dual_bound.bound)
    }

    /// The ceiling that follows from a normalized bound.
    pub(super) fn in_rewards(&self, bound: f64) -> f64 {
        let cells = &self.tables.cells;
        cells.granularity.round_down(bound.min(cells.total) * SUM_MARGIN * cells.unit)
    }

    /// The ceiling for each budget up to the relaxation's own.
    pub fn by_budget(&self) -> BoundByBudget {
        let Tables { problem, spending, cells, .. } = &self.tables;
        let scale = SUM_MARGIN * cells.unit;
        let most = scale * cells.total.min(self.branched);
        match &self.best {
            Some(dual_bound) => {
                let dual = |place: u32| scale * f64::from(dual_bound.duals[place as usize]);
                BoundByBudget::new(
                    *problem,
                    spending.budget,
                    scale * dual_bound.constant,
                    dual,
                    most,
                    cells.granularity,
                )
            }
            None => BoundByBudget::new(*problem, spending.budget, most, |_| 0.0, most, cells.granularity),
        }
    }

    /// For each place, its dual value: what the bound allows it to earn as a seed.
    pub fn duals(&self) -> &[f32] {
        self.best.as_ref().map_or(&self.latest, |dual_bound| &dual_bound.duals)
    }

    /// Rounds the fractional seeds: the users with the largest fractions, largest first, as many as this multiple of
    /// the budget can pay for.
    pub fn rounded(&self, multiple: f64) -> Vec<u32> {
        let Tables { problem, spending, .. } = self.tables;
        self.fractions.rounded(problem.constraints, spending, multiple * spending.remaining())
    }

    /// Whether every seed's lifts are known in full.
    pub fn is_complete(&self) -> bool {
        self.tables.is_complete()
    }

    /// Adds rows that are measured on top of the rounded seeds for this multiple of the budget, and so see how lifts
    /// overlap with theirs.
    pub fn add_overlaps(&mut self, multiple: f64, work: f64) -> Result<(), Cancelled> {
        let seeds = self.rounded(multiple);
        self.tables.add_rows_at(&seeds, work)
    }

    /// One stage: computes the columns that the dual values call for, and runs rounds until the ceiling is `enough` or
    /// less.
    pub fn tighten(&mut self, allowance: Allowance, enough: f64) -> Result<(), Cancelled> {
        // A further stage starts its average afresh, so a short one would be no better than the last.
        let is_too_short =
            allowance.fewest_rounds == 0 && self.affordable_rounds(allowance.round_work) < SHORTEST_STAGE;
        if self.ceiling() <= enough || is_too_short {
            return Ok(());
        }
        let _stage = tracing::info_span!("proving a ceiling").entered();
        self.left_share = allowance.left_share;
        if self.best.is_none() || !self.is_complete() {
            self.learn(allowance.column_work)?;
        }
        let rounds =
            self.affordable_rounds(allowance.round_work).clamp(allowance.fewest_rounds.max(1), allowance.most_rounds);
        let mut fractions = self.fractions.clone();
        let dual_bound = self.run(&mut fractions, rounds, enough)?;
        self.fractions = fractions;
        debug!(
            rounds,
            entries = self.tables.size(),
            ceiling = self.in_rewards(dual_bound.bound),
            "ran a stage of the proof"
        );
        if dual_bound.bound < self.root_bound() {
            self.best = Some(dual_bound);
        }
        Ok(())
    }

    pub(super) fn affordable_rounds(&self, work: f64) -> usize {
        let layout = self.tables.problem.model.layout();
        // Remainders take two passes in each round: a spread forward, and an adjoint backward.
        let sweeps = if self.is_complete() { 0.0 } else { 2.0 * layout.sweep_work(self.steps) };
        (work / (ENTRY_COST * self.tables.size() as f64 + PLACE_COST * layout.len() as f64 + sweeps)) as usize
    }

    /// Learns the columns of the likeliest seeds, and of the users with the highest dual values.
    fn learn(&mut self, work: f64) -> Result<(), Cancelled> {
        if self.is_complete() {
            self.tables.update_rows(self.steps);
            return Ok(());
        }
        let Tables { problem, spending, .. } = self.tables;
        let is_first = self.best.is_none();
        if is_first {
            // One round on first steps alone tells whose columns matter.
            self.tables.update_rows(self.steps);
            self.round(&mut self.fractions.clone())?;
        }
        // A seed whose dual value is far above the price is near-certain. Its remainder, the effect that its column
        // misses, moves into the rows' constants.
        let constraints = problem.constraints;
        let mut certain = self.tables.take_certain();
        let duals = self.duals();
        let dual = |place: u32| f64::from(duals[place as usize]);
        let rounded = self.rounded(1.0);
        let least = self.price * if is_first { CERTAIN_AT_FIRST } else { CERTAIN_LATER };
        certain.extend(rounded.iter().filter(|&&place| constraints.per_cost(dual(place), place) > least));

        // Columns go to the likeliest seeds, and then by dual value to the users whose columns would grow.
        let length = Length { cost: COLUMNS_FOR_A_SEED * spending.remaining(), spare: SPARE_COLUMNS };
        let reach = self.tables.reach(rounded.len() * COLUMNS_FOR_A_SEED as usize + SPARE_COLUMNS, work);
        let is_rounded = constraints.mask(&rounded);
        let is_wanted = |place: u32| {
            let may_be_seed = self.fractions.of[place as usize] > 0.0;
            may_be_seed && !is_rounded[place as usize] && self.tables.would_learn(place, reach)
        };
        let by_dual = constraints.shortlist(spending, length, |place| if is_wanted(place) { dual(place) } else { 0.0 });
        let wanted: Vec<u32> = rounded.into_iter().chain(by_dual.iter().map(|entry| entry.place)).collect();
        self.tables.learn(&wanted, reach, work)?;
        self.tables.set_certain(&certain);
        // The first fractions were chosen without these users' columns.
        if is_first {
            wanted.iter().for_each(|&place| self.fractions.raise(place, WANTED_FRACTION));
            self.fractions.fit(problem.constraints, spending);
            certain.iter().for_each(|&place| self.fractions.raise(place, 1.0));
        }
        self.tables.update_rows(self.steps);
        Ok(())
    }

    /// Runs `rounds` rounds, at least one, and returns the lowest dual bound among their averages.
    pub(super) fn run(
        &mut self,
        fractions: &mut Fractions,
        rounds: usize,
        enough: f64,
    ) -> Result<DualBound, Cancelled> {
        let monitor = self.tables.problem.model.monitor;
        let mut average = self.round(fractions)?;
        let mut best: Option<DualBound> = None;
        for done in 1.. {
            monitor.check()?;
            monitor.progress("proving a ceiling", done as u64, rounds as u64);
            if done >= rounds || (self.is_complete() && done % ROUNDS_BETWEEN_BOUNDS == 0) {
                let dual_bound = self.prove(&average, fractions)?;
                // Every average is a proof, so the lowest so far is kept.
                let dual_bound = best.take().filter(|best| best.bound < dual_bound.bound).unwrap_or(dual_bound);
                if done >= rounds || self.in_rewards(dual_bound.bound) <= enough {
                    return Ok(dual_bound);
                }
                best = Some(dual_bound);
            }
            average.blend(&self.round(fractions)?, LATE_WEIGHT / (done as f64 + LATE_WEIGHT));
        }
        unreachable!("the last round returns")
    }

    /// Adds up the inequalities that are tightest at these fractions, and then steps the fractions by the dual values.
    fn round(&mut self, fractions: &mut Fractions) -> Result<Sum, Cancelled> {
        let tables = &self.tables;
        let constraints = tables.problem.constraints;
        let remainders = tables.remainders(&fractions.of, self.steps);
        let sum =
            Round { tables, fractions: &fractions.of, remainders: &remainders, seed_price: self.seed_price }.sum();
        let adjoint_duals = self.adjoint_duals(&sum, Until::Share(self.left_share))?;
        self.steps = adjoint_duals.as_ref().map_or(self.steps, |adjoint_duals| adjoint_duals.steps.max(1));
        self.latest = sum.duals(tables, adjoint_duals.as_ref());
        let (spending, dual) = self.undecided(fractions, &self.latest);
        let listed = constraints.shortlist(spending, Length { cost: spending.remaining(), spare: 0 }, dual);
        let price = listed.last().map_or(0.0, |last| last.key);
        self.price = price;
        fractions.step(constraints, tables.spending, &self.latest, price);
        Ok(sum)
    }

    /// The dual bound of a sum, with every walk accounted for.
    fn prove(&self, sum: &Sum, fractions: &Fractions) -> Result<DualBound, Cancelled> {
        let tables = &self.tables;
        let negligible = TAIL_SHARE * self.seed_price * tables.seeds as f64;
        let adjoint_duals =
            self.adjoint_duals(sum, Until::Tail { negligible, longest_walk: tables.columns.longest_walk })?;
        let duals = sum.duals(tables, adjoint_duals.as_ref());
        // In a case of the branching, the users that are taken are in every set, so their dual values join the
        // constant.
        let taken: f64 = fractions.taken.iter().map(|&place| f64::from(duals[place as usize])).sum();
        let constant = sum.constant + taken + adjoint_duals.map_or(0.0, |adjoint_duals| adjoint_duals.tail);
        let (spending, dual) = self.undecided(fractions, &duals);
        let bound = constant + tables.problem.constraints.best_sum(spending, dual);
        Ok(DualBound { constant, duals, bound })
    }

    fn adjoint_duals(&self, sum: &Sum, until: Until) -> Result<Option<AdjointDuals>, Cancelled> {
        let Tables { problem, cells, .. } = &self.tables;
        (!self.tables.partial.is_empty())
            .then(|| AdjointDuals::new(*problem, &cells.reachable, &sum.slopes, until))
            .transpose()
    }

    /// What is left to spend beside the users that are taken, and the dual values of the users on whom it may be spent.
    fn undecided<'b>(
        &self,
        fractions: &'b Fractions,
        duals: &'b [f32],
    ) -> (Spending, impl Fn(u32) -> f64 + Sync + use<'b>) {
        let Tables { problem, spending, .. } = self.tables;
        let spending =
            Spending { spent: spending.spent + problem.constraints.total_cost(&fractions.taken), ..spending };
        let dual = |place: u32| {
            let share = fractions.of[place as usize];
            let is_open = share > 0.0 && (share < 1.0 || !fractions.taken.contains(&place));
            if is_open { duals[place as usize].into() } else { 0.0 }
        };
        (spending, dual)
    }
}
