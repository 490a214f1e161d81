//! A floor under the cost of meeting a goal. The rise in the target's lead over each rival is bounded as a score is,
//! and the floor is the least budget at which those bounds allow the goal.
//!
//! A proof for one budget holds for all smaller ones, but is tightest at its own. So a few budgets are tried.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::bounds::{Bound, MOST_EXAMINED, PROOF_SHARE, in_turn};
use crate::auto::search::Solution;
use crate::objective::criterion::Criterion;
use crate::objective::forms;
use crate::objective::offers::{Lead, Stepwise};
use crate::objective::standing::{Candidate, Overtaking, Standing};
use crate::problem::weights::Weights;
use crate::proof::dual::{self, BoundByBudget};
use crate::proof::effort::ProofEffort;
use crate::proof::linear::Majorant;
use crate::proof::seat_proof::SeatProof;
use crate::search::win;

/// The first proof is tried this far up from the floor to the budget that the search failed at. Once a proof has
/// failed, the next is tried `LATER_STEP` of the way up to that proof's budget.
const FIRST_STEP: f64 = 0.85;
const LATER_STEP: f64 = 0.4;

/// In a runoff, the known seeds are cut to this share again and again, until they turn no round.
const SHORTER: f64 = 0.7;

/// The share of a score that covers the rounding of sweeps and sums.
const SWEEP_MARGIN: f64 = 1e-11;

pub(in crate::auto) struct Floor<'a> {
    criterion: &'a Criterion<'a>,
    baseline: Standing,
    /// No seeds that cost less meet the goal.
    pub cost: f64,
    /// The least budget at which a proof has failed.
    failed: f64,
    proofs_left: usize,
    /// What has been proven, by the budget. Each form of score has one kind: the most that a sum can come to, the most
    /// that a lead can rise, or the most seats that can change hands.
    sums: Vec<BoundByBudget>,
    leads: Vec<(Lead, BoundByBudget)>,
    seats: Vec<SeatProof<'a>>,
}

impl Bound for Floor<'_> {
    fn tighten(&mut self, best: &Solution, budget: f64, effort: ProofEffort) -> Result<Option<Vec<u32>>, Cancelled> {
        self.prove(&best.seeds, budget, effort)
    }

    fn leaves_room(&self, _: &Solution, budget: f64) -> bool {
        !self.rules_out(budget)
    }
}

impl<'a> Floor<'a> {
    /// The kept seeds must fail.
    pub fn new(criterion: &'a Criterion<'a>) -> Self {
        let problem = criterion.problem;
        Self {
            criterion,
            baseline: criterion.at_baseline(),
            // With equal costs it takes at least one more seed.
            cost: problem.kept_cost() + f64::from(!problem.constraints.has_costs()),
            failed: f64::INFINITY,
            proofs_left: 0,
            sums: Vec::new(),
            leads: Vec::new(),
            seats: Vec::new(),
        }
    }

    /// Allows so many further proofs, at any budget.
    pub fn allow_proofs(&mut self, proofs: usize) {
        self.proofs_left = proofs;
        self.failed = f64::INFINITY;
    }

    pub fn rules_out(&self, budget: f64) -> bool {
        // Where costs can be any numbers, a floor at the budget leaves room for rounding only.
        budget < self.cost || (budget == self.cost && self.criterion.problem.constraints.granularity.is_none())
    }

    pub fn raise(&mut self, cost: f64) {
        self.cost = self.cost.max(cost);
    }

    /// Runs the proofs that are left, for budgets below the cost of the cheapest seeds known.
    pub fn run_remaining_proofs(&mut self, cheapest: &[u32], effort: ProofEffort) -> Result<(), Cancelled> {
        let constraints = self.criterion.problem.constraints;
        for _ in 0..self.proofs_left {
            self.prove(cheapest, constraints.just_below(constraints.total_cost(cheapest)), effort)?;
        }
        Ok(())
    }

    /// Tries to prove that some budget up to `highest` is too little. `seeds` are good ones, of about that cost.
    fn prove(&mut self, seeds: &[u32], highest: f64, effort: ProofEffort) -> Result<Option<Vec<u32>>, Cancelled> {
        let Criterion { problem, objective, .. } = self.criterion;
        let step = if self.failed.is_finite() { LATER_STEP } else { FIRST_STEP };
        let mut highest = highest.min(problem.constraints.just_below(self.failed));
        if self.proofs_left == 0 || self.rules_out(highest) {
            return Ok(None);
        }
        self.proofs_left -= 1;
        if forms::has_rounds(problem.model) && objective.stepwise().is_some() {
            highest = self.short_of_a_turn(seeds, highest)?.max(self.cost);
        }
        let budget = self.cost + step * (highest - self.cost);
        let mut budget = if problem.constraints.has_costs() { budget } else { budget.ceil() };
        let effort = effort.times(PROOF_SHARE);
        let mut rounded = None;
        if let Some(weights) = objective.linear() {
            // These bounds do not depend on the budget, so one proof serves all.
            (budget, self.proofs_left) = (highest, 0);
            self.bound_sum(weights, seeds, budget)?;
        } else if let Some(score) = objective.stepwise() {
            rounded = self.bound_leads(score, &problem.prefix_within(seeds, budget), budget, effort)?;
        } else if let Some(seats) = objective.seats() {
            let seeds = problem.prefix_within(seeds, budget);
            let mut proof = SeatProof::new(self.criterion, seats, &self.baseline, budget, &seeds, effort)?;
            rounded = proof.rounded.take();
            self.seats.push(proof);
        }
        if self.could_succeed(budget) {
            self.failed = budget;
            self.raise(dual::least_budget(*problem, budget, |budget| self.could_succeed(budget)));
        } else {
            self.raise(problem.constraints.next_cost(budget));
        }
        debug!(budget, floor = self.cost, "auto tried for a floor");
        Ok(rounded)
    }

    /// In a runoff, a round can turn long before the result does, and no bound rules out a budget beyond that. This is
    /// about the highest budget within which these seeds turn no round.
    fn short_of_a_turn(&self, seeds: &[u32], highest: f64) -> Result<f64, Cancelled> {
        let problem = self.criterion.problem;
        let (mut prefix, mut budget) = (problem.prefix_within(seeds, highest), highest);
        while prefix.len() > problem.kept().len() && win::could_turn_rounds(self.criterion, &self.baseline, &prefix)? {
            prefix.truncate(((SHORTER * prefix.len() as f64) as usize).max(problem.kept().len()));
            budget = problem.constraints.total_cost(&prefix);
        }
        Ok(budget)
    }

    /// Whether the proofs so far allow seeds within this budget to meet the goal.
    fn could_succeed(&self, budget: f64) -> bool {
        let objective = &self.criterion.objective;
        let closing = |overtaking: Overtaking| {
            if let Some(score) = objective.stepwise() {
                return score.closing(overtaking, &self.baseline, &|lead| self.rise(lead, budget));
            }
            // On a sum only the target's score moves.
            if objective.linear().is_some() && !overtaking.involves(Candidate::Target) {
                return 0.0;
            }
            let rise = |value: f64| value - self.baseline.value() + SWEEP_MARGIN * value.abs().max(self.baseline.score);
            let sums = self.sums.iter().map(|bound| rise(bound.at(budget)));
            sums.chain(self.seats.iter().map(|proof| proof.seats(Some(overtaking), budget)))
                .fold(f64::INFINITY, f64::min)
        };
        self.criterion.goal.could_be_met(&self.baseline, closing)
    }

    /// The most that a lead can rise within this budget.
    fn rise(&self, lead: Lead, budget: f64) -> f64 {
        let bounds = self.leads.iter().filter(|(about, _)| *about == lead);
        bounds.map(|(_, bound)| bound.at(budget)).fold(f64::INFINITY, f64::min)
    }

    /// Mixes the bounds at none of these seeds, at all, and at the first few.
    fn bound_sum(&mut self, weights: Weights, seeds: &[u32], budget: f64) -> Result<(), Cancelled> {
        let _stage = tracing::info_span!("proving a floor").entered();
        let problem = self.criterion.problem;
        let mut majorant = Majorant::at(problem, weights, problem.kept(), budget)?;
        self.sums.push(majorant.by_budget(problem, budget));
        for seeds in [seeds].into_iter().chain(Majorant::prefixes(problem, seeds)) {
            majorant.mix(&Majorant::at(problem, weights, seeds, budget)?, problem, budget);
            self.sums.push(majorant.by_budget(problem, budget));
        }
        Ok(())
    }

    /// Bounds the leads that stand in the goal's way, until they rule out this budget. Returns the rounded seeds of the
    /// proof for the rival who is hardest to pass.
    fn bound_leads(
        &mut self,
        score: &dyn Stepwise,
        seeds: &[u32],
        budget: f64,
        effort: ProofEffort,
    ) -> Result<Option<Vec<u32>>, Cancelled> {
        let Criterion { problem, goal, .. } = *self.criterion;
        let obstacles = score.obstacles(goal, &self.baseline, &self.criterion.standing_of(seeds)?);
        let (mut rounded, mut turn) = (None, 0);
        for lead in obstacles.into_iter().take(MOST_EXAMINED) {
            if !self.could_succeed(budget) {
                break;
            }
            let thresholds = score.lead(lead, goal, &self.baseline, &problem.baseline.opinions);
            let enough = thresholds.needed;
            if self.rise(lead, budget).min(self.rise(Lead::OverAny, budget)) > enough {
                let proof = in_turn(effort, turn).prove(problem, &thresholds, budget, (seeds, enough), enough)?;
                self.leads.push((lead, proof.by_budget()));
                rounded.get_or_insert_with(|| proof.rounded(1.0));
                turn += 1;
            }
        }
        Ok(rounded)
    }
}
