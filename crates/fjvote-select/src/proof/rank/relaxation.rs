//! A ceiling on what thresholds can earn within a budget, by a linear relaxation that is never written down.
//!
//! Each round takes the tightest inequality for every cell at some fractional seeds, and adds them up into a constant
//! and a credit for each user. That sum is a true bound, whatever the fractional seeds were. They then move toward the
//! highest credits, and the average of the rounds' sums is both true and tighter than any one of them.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::objective::thresholds::Thresholds;
use crate::problem::constraints::{Length, Purse};
use crate::problem::prepared::Problem;
use crate::proof::plane::Frontier;
use crate::proof::rank::cells::SUM_MARGIN;
use crate::proof::rank::remainder::{Until, Worth};
use crate::proof::rank::round::{Round, Sum};
use crate::proof::rank::shares::Shares;
use crate::proof::rank::tables::Tables;

/// A proof follows walks until they could add this share of what the best seeds earn.
const TAIL_SHARE: f64 = 0.003;

/// A round weighs in the average about as the square of its number does. Early ones are far from the best shares.
const LATE_WEIGHT: f64 = 3.0;

/// The steps that the first round follows, before an adjoint has told how many matter.
const FIRST_STEPS: usize = 3;

/// The share of the preparation that the headroom may take.
const HEADROOM_SHARE: f64 = 0.1;

/// What a round costs for each entry, and for each place, in edges of a sweep.
const ENTRY_COST: f64 = 6.0;
const PLACE_COST: f64 = 10.0;

/// A stage learns the columns of this many times the users that the budget buys, and of `SPARE_COLUMNS` more.
const COLUMNS_FOR_A_SEED: f64 = 3.0;
const SPARE_COLUMNS: usize = 100;

/// Those users start with this share at least.
const WANTED_SHARE: f32 = 0.1;

/// A likely seed is taken to be sure once its credit is this many times the price: in the first round, or in a proof.
const SURE_AT_FIRST: f64 = 2.5;
const SURE_LATER: f64 = 1.3;

/// The fewest rounds in a stage that need not be run.
const SHORTEST_STAGE: usize = 8;

/// Where every column is complete, the bound is worked out after every so many rounds.
const ROUNDS_BETWEEN_BOUNDS: usize = 8;

/// What one stage may spend.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Allowance {
    /// On columns, in edges read.
    pub column_work: f64,
    /// On rounds, of which there are no fewer and no more than these.
    pub round_work: f64,
    pub fewest_rounds: usize,
    pub most_rounds: usize,
    /// A round follows walks until this share of them is left.
    pub left_share: f64,
}

/// A constant and credits, in units of reward, that hold for the seed sets that some shares allow.
pub(super) struct Plane {
    pub constant: f64,
    pub credits: Vec<f32>,
    /// The most that they come to within the budget.
    pub bound: f64,
}

pub(crate) struct Relaxation<'a> {
    pub(super) tables: Tables<'a>,
    pub(super) shares: Shares,
    /// The one with the lowest bound so far.
    pub(super) best: Option<Plane>,
    /// What branching has proven, in units.
    pub(super) branched: f64,
    /// The credits of the last round, or before it the users' own rewards.
    latest: Vec<f32>,
    /// The credit for its cost of the user at whom the budget ran out in the last round.
    price: f64,
    /// About what each of the best seeds known earns, in units.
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
        let mut tables = Tables::new(problem, thresholds, budget, work * HEADROOM_SHARE)?;
        tables.complete_all(work)?;
        let chosen = &seeds[problem.kept().len()..];
        let mut shares = Shares::new(problem.constraints, tables.purse, problem.kept(), chosen);
        shares.fit(problem.constraints, tables.purse);
        debug!(reachable = tables.cells.reachable.len(), partial = tables.partial.len(), "prepared a proof");
        let seed_price = (earned / tables.cells.unit).max(1.0) / chosen.len().max(1) as f64;
        let latest = tables.cells.as_seed_only.clone();
        Ok(Self {
            tables,
            shares,
            best: None,
            branched: f64::INFINITY,
            latest,
            price: 0.0,
            seed_price,
            steps: FIRST_STEPS,
            left_share: 0.0,
        })
    }

    /// At least what any seeds within the budget earn.
    pub fn ceiling(&self) -> f64 {
        self.in_rewards(self.root_bound().min(self.branched))
    }

    pub(super) fn root_bound(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |plane| plane.bound)
    }

    /// The ceiling that follows from a bound in units.
    pub(super) fn in_rewards(&self, bound: f64) -> f64 {
        let cells = &self.tables.cells;
        cells.grain.round_down(bound.min(cells.total) * SUM_MARGIN * cells.unit)
    }

    /// The ceiling for each budget up to this one's.
    pub fn frontier(&self) -> Frontier {
        let Tables { problem, purse, cells, .. } = &self.tables;
        let scale = SUM_MARGIN * cells.unit;
        let most = scale * cells.total.min(self.branched);
        match &self.best {
            Some(plane) => {
                let credit = |place: u32| scale * f64::from(plane.credits[place as usize]);
                Frontier::new(*problem, purse.budget, scale * plane.constant, credit, most, cells.grain)
            }
            None => Frontier::new(*problem, purse.budget, most, |_| 0.0, most, cells.grain),
        }
    }

    /// For each place, how much the proof thinks that it could earn as a seed.
    pub fn credits(&self) -> &[f32] {
        self.best.as_ref().map_or(&self.latest, |plane| &plane.credits)
    }

    /// The users with the largest shares, as many as this multiple of the budget can pay for; largest first.
    pub fn leaning(&self, multiple: f64) -> Vec<u32> {
        let Tables { problem, purse, .. } = self.tables;
        self.shares.leaning(problem.constraints, purse, multiple * purse.room())
    }

    /// Whether every seed's lifts are known in full.
    pub fn is_complete(&self) -> bool {
        self.tables.is_complete()
    }

    /// Adds inequalities at the seeds with the largest shares, for this multiple of the budget.
    pub fn add_overlaps(&mut self, multiple: f64, work: f64) -> Result<(), Cancelled> {
        let seeds = self.leaning(multiple);
        self.tables.add_rows_at(&seeds, work)
    }

    /// Learns the columns that the credits call for, and runs rounds until the ceiling is `enough` or less.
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
        let mut shares = self.shares.clone();
        let plane = self.run(&mut shares, rounds, enough)?;
        self.shares = shares;
        debug!(
            rounds,
            entries = self.tables.size(),
            ceiling = self.in_rewards(plane.bound),
            "ran a stage of the proof"
        );
        if plane.bound < self.root_bound() {
            self.best = Some(plane);
        }
        Ok(())
    }

    pub(super) fn affordable_rounds(&self, work: f64) -> usize {
        let layout = self.tables.problem.model.layout();
        // Remainders take two passes in each round: a spread forward, and an adjoint backward.
        let sweeps = if self.is_complete() { 0.0 } else { 2.0 * layout.sweep_work(self.steps) };
        (work / (ENTRY_COST * self.tables.size() as f64 + PLACE_COST * layout.len() as f64 + sweeps)) as usize
    }

    /// Learns the columns of the likeliest seeds, and of the users with the most credit.
    fn learn(&mut self, work: f64) -> Result<(), Cancelled> {
        if self.is_complete() {
            self.tables.update_rows(self.steps);
            return Ok(());
        }
        let Tables { problem, purse, .. } = self.tables;
        let is_first = self.best.is_none();
        if is_first {
            // One round on first steps alone tells whose columns matter.
            self.tables.update_rows(self.steps);
            self.round(&mut self.shares.clone())?;
        }
        // Seeds whose credit is far above the price are all but sure, and their remainders are granted.
        let constraints = problem.constraints;
        let mut sure = self.tables.take_granted();
        let credits = self.credits();
        let credit = |place: u32| f64::from(credits[place as usize]);
        let leaning = self.leaning(1.0);
        let least = self.price * if is_first { SURE_AT_FIRST } else { SURE_LATER };
        sure.extend(leaning.iter().filter(|&&place| constraints.per_cost(credit(place), place) > least));

        // Columns go to the likeliest seeds, and then by credit to those whose columns would grow.
        let length = Length { cost: COLUMNS_FOR_A_SEED * purse.room(), spare: SPARE_COLUMNS };
        let reach = self.tables.reach(leaning.len() * COLUMNS_FOR_A_SEED as usize + SPARE_COLUMNS, work);
        let is_leaning = constraints.marks(&leaning);
        let is_wanted = |place: u32| {
            let may_be_seed = self.shares.of[place as usize] > 0.0;
            may_be_seed && !is_leaning[place as usize] && self.tables.would_learn(place, reach)
        };
        let by_credit =
            constraints.shortlist(purse, length, |place| if is_wanted(place) { credit(place) } else { 0.0 });
        let wanted: Vec<u32> = leaning.into_iter().chain(by_credit.iter().map(|entry| entry.place)).collect();
        self.tables.learn(&wanted, reach, work)?;
        self.tables.grant(&sure);
        // The first shares knew nothing of these users.
        if is_first {
            wanted.iter().for_each(|&place| self.shares.raise(place, WANTED_SHARE));
            self.shares.fit(problem.constraints, purse);
            sure.iter().for_each(|&place| self.shares.raise(place, 1.0));
        }
        self.tables.update_rows(self.steps);
        Ok(())
    }

    /// The best plane from these rounds, of which there must be some.
    pub(super) fn run(&mut self, shares: &mut Shares, rounds: usize, enough: f64) -> Result<Plane, Cancelled> {
        let monitor = self.tables.problem.model.monitor;
        let mut average = self.round(shares)?;
        let mut best: Option<Plane> = None;
        for done in 1.. {
            monitor.check()?;
            monitor.progress("proving a ceiling", done as u64, rounds as u64);
            if done >= rounds || (self.is_complete() && done % ROUNDS_BETWEEN_BOUNDS == 0) {
                let plane = self.prove(&average, shares)?;
                // Every average is a proof, so the lowest so far is kept.
                let plane = best.take().filter(|best| best.bound < plane.bound).unwrap_or(plane);
                if done >= rounds || self.in_rewards(plane.bound) <= enough {
                    return Ok(plane);
                }
                best = Some(plane);
            }
            average.blend(&self.round(shares)?, LATE_WEIGHT / (done as f64 + LATE_WEIGHT));
        }
        unreachable!("the last round returns")
    }

    /// Adds up the inequalities at these shares, and moves the shares by the credits.
    fn round(&mut self, shares: &mut Shares) -> Result<Sum, Cancelled> {
        let tables = &self.tables;
        let constraints = tables.problem.constraints;
        let remainders = tables.remainders(&shares.of, self.steps);
        let sum = Round { tables, shares: &shares.of, remainders: &remainders, seed_price: self.seed_price }.sum();
        let worth = self.worth(&sum, Until::Share(self.left_share))?;
        self.steps = worth.as_ref().map_or(self.steps, |worth| worth.steps.max(1));
        self.latest = sum.credits(tables, worth.as_ref());
        let (purse, credit) = self.undecided(shares, &self.latest);
        let listed = constraints.shortlist(purse, Length { cost: purse.room(), spare: 0 }, credit);
        let price = listed.last().map_or(0.0, |last| last.key);
        self.price = price;
        shares.step(constraints, tables.purse, &self.latest, price);
        Ok(sum)
    }

    /// The plane of a sum, with every walk accounted for.
    fn prove(&self, sum: &Sum, shares: &Shares) -> Result<Plane, Cancelled> {
        let tables = &self.tables;
        let negligible = TAIL_SHARE * self.seed_price * tables.seeds as f64;
        let worth = self.worth(sum, Until::Tail { negligible, longest_walk: tables.columns.longest_walk })?;
        let credits = sum.credits(tables, worth.as_ref());
        // In a case of the branching, the users that are taken are in every set, so their credits are constant.
        let taken: f64 = shares.taken.iter().map(|&place| f64::from(credits[place as usize])).sum();
        let constant = sum.constant + taken + worth.map_or(0.0, |worth| worth.tail);
        let (purse, credit) = self.undecided(shares, &credits);
        let bound = constant + tables.problem.constraints.best_sum(purse, credit);
        Ok(Plane { constant, credits, bound })
    }

    fn worth(&self, sum: &Sum, until: Until) -> Result<Option<Worth>, Cancelled> {
        let Tables { problem, cells, .. } = &self.tables;
        (!self.tables.partial.is_empty())
            .then(|| Worth::new(*problem, &cells.reachable, &sum.slopes, until))
            .transpose()
    }

    /// What is left to spend beside the users that are taken, and the credit of those on whom it may be spent.
    fn undecided<'b>(&self, shares: &'b Shares, credits: &'b [f32]) -> (Purse, impl Fn(u32) -> f64 + Sync + use<'b>) {
        let Tables { problem, purse, .. } = self.tables;
        let purse = Purse { spent: purse.spent + problem.constraints.total_cost(&shares.taken), ..purse };
        let credit = |place: u32| {
            let share = shares.of[place as usize];
            let is_open = share > 0.0 && (share < 1.0 || !shares.taken.contains(&place));
            if is_open { credits[place as usize].into() } else { 0.0 }
        };
        (purse, credit)
    }
}
