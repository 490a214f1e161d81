//! A floor under the cost of a win on a rank score. The target's lead over each rival is bounded as a score is, and the
//! floor is the least budget at which those bounds allow a win.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::plan::Plan;
use crate::auto::tuning;
use crate::objective::criterion::Criterion;
use crate::objective::offers::{Lead, Stepwise};
use crate::objective::standing::Standing;
use crate::proof::dual::{self, BoundByBudget};
use crate::proof::rank::branch::branch;
use crate::proof::rank::relaxation::Relaxation;

pub(super) struct Floor<'a> {
    criterion: &'a Criterion<'a>,
    score: &'a dyn Stepwise,
    start: &'a Standing,
    proven: Vec<ProvenRise>,
    /// A budget at which a proof has failed.
    failed: f64,
}

/// The most that one lead can rise, by the budget.
struct ProvenRise {
    lead: Lead,
    by_budget: BoundByBudget,
}

/// What a proof suggests to the search.
pub(super) struct Advice {
    pub duals: Vec<f32>,
    pub rounded: Vec<u32>,
}

impl<'a> Floor<'a> {
    pub fn new(criterion: &'a Criterion<'a>, score: &'a dyn Stepwise, start: &'a Standing) -> Self {
        Self { criterion, score, start, proven: Vec::new(), failed: f64::INFINITY }
    }

    /// No seeds that cost less win. Some that cost `known` do.
    pub fn cost(&self, known: f64) -> f64 {
        dual::least_budget(self.criterion.problem, known, |budget| self.could_win(budget))
    }

    fn could_win(&self, budget: f64) -> bool {
        let closing = |overtaking| self.score.closing(overtaking, self.start, &|lead| self.rise(lead, budget));
        self.criterion.goal.could_be_met(self.start, closing)
    }

    fn rise(&self, lead: Lead, budget: f64) -> f64 {
        let bounds = self.proven.iter().filter(|proven| proven.lead == lead);
        bounds.map(|proven| proven.by_budget.at(budget)).fold(f64::INFINITY, f64::min)
    }

    /// Tries to prove that some budget between the floor and the cost of these winning seeds is too little.
    /// A proof is tightest at its own budget, so that is chosen near where the floor will end.
    pub fn raise(&mut self, winning: &[u32], plan: Plan) -> Result<Option<Advice>, Cancelled> {
        let problem = self.criterion.problem;
        let known = problem.constraints.total_cost(winning);
        let floor = self.cost(known);
        let highest = problem.constraints.just_below(known).min(self.failed);
        if floor > highest {
            return Ok(None);
        }
        let share = if self.failed.is_finite() { tuning::FLOOR_STEP } else { tuning::FLOOR_LEAP };
        let budget = floor + share * (highest - floor);
        let budget = if problem.constraints.has_costs() { budget } else { budget.ceil() };
        let advice = self.prove_at(budget, winning, plan)?;
        if self.could_win(budget) {
            self.failed = budget;
        }
        debug!(budget, floor = self.cost(known), known, "auto tried for a floor");
        Ok(advice)
    }

    /// The advice is from the rival who is hardest to pass.
    fn prove_at(&mut self, budget: f64, winning: &[u32], plan: Plan) -> Result<Option<Advice>, Cancelled> {
        let problem = self.criterion.problem;
        let mut seeds = winning.to_vec();
        while problem.constraints.total_cost(&seeds) > budget && seeds.len() > problem.kept().len() {
            seeds.pop();
        }
        let short = self.criterion.standing_of(&seeds)?;
        let mut advice = None;
        let goal = self.criterion.goal;
        let mut turn = 0;
        for lead in self.score.obstacles(goal, self.start, &short).into_iter().take(tuning::RACES_EXAMINED) {
            if !self.could_win(budget) {
                break;
            }
            let thresholds = self.score.lead(lead, goal, self.start, &problem.baseline.opinions);
            let enough = thresholds.needed;
            if self.rise(lead, budget).min(self.rise(Lead::OverAny, budget)) <= enough {
                continue;
            }
            let plan = plan.scaled(tuning::share_of_turn(turn));
            turn += 1;
            let mut proof =
                Relaxation::new(problem, &thresholds, budget, &seeds, thresholds.needed, plan.columns.on(problem))?;
            for stage in 0..plan.stages {
                if stage == 1 && proof.ceiling() > enough {
                    plan.add_overlaps(&mut proof, problem)?;
                }
                proof.tighten(plan.allowance(problem, stage), enough)?;
            }
            if plan.branching_rounds > 0 && proof.ceiling() > enough {
                branch(&mut proof, plan.branching.on(problem), plan.branching_rounds, enough, |_| Ok(enough))?;
            }
            self.proven.push(ProvenRise { lead, by_budget: proof.by_budget() });
            advice.get_or_insert_with(|| Advice { duals: proof.duals().to_vec(), rounded: proof.rounded(1.0) });
        }
        Ok(advice)
    }
}
