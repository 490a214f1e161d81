//! Rounds for the rank scores: fill the budget, then improve by swaps while exact sweeps confirm it.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::batch::Batch;
use crate::auto::effort::{self, CREDIT};
use crate::auto::flips::local::{Chosen, LocalModel, Pushes};
use crate::objective::criterion::Criterion;
use crate::objective::goal::Goal;
use crate::objective::standing::Standing;
use crate::problem::target::State;
use crate::search::win::{self, Bracket};

struct Rounds<'a> {
    criterion: &'a Criterion<'a>,
    /// The standing before any seed was chosen.
    start: Standing,
    pushes: Pushes,
    budget: f64,
}

struct Filled {
    state: State,
    /// Whether the sweeps bore out what the local model expected.
    is_trusted: bool,
}

pub(super) fn select(criterion: &Criterion, budget: f64) -> Result<State, Cancelled> {
    let problem = criterion.problem;
    let rounds = Rounds::new(criterion, budget);
    let room = budget - problem.kept_cost();
    let Filled { state: mut best, is_trusted } = rounds.fill(CREDIT, |_| room)?;
    if !is_trusted {
        // Early seeds interact most, so the rounds start small and grow.
        let count = effort::IMPROVE_WORK / problem.sweep_work();
        let count = count.clamp(*effort::REFILL_ROUNDS.start(), *effort::REFILL_ROUNDS.end());
        debug!(rounds = count, "auto starts again in smaller rounds, since the gain fell short");
        let again = rounds.fill(CREDIT, |round| room * (round as f64 + 1.0) * 2.0 / (count * count))?;
        best = rounds.better(best, again.state);
    }
    best = rounds.improve(best, 0)?;
    if problem.sweep_work() < problem.model.limits.small_work {
        debug!("auto restarts with other part credits, since the graph is small");
        for (restart, credit) in (1..).zip(effort::RESTART_CREDITS) {
            let again = rounds.fill(credit, |_| room / effort::RESTART_ROUNDS)?;
            best = rounds.better(best, rounds.improve(again.state, restart)?);
        }
    }
    Ok(best)
}

/// Swaps seeds for better ones.
pub(super) fn improve(criterion: &Criterion, state: State, budget: f64) -> Result<State, Cancelled> {
    Rounds::new(criterion, budget).improve(state, 0)
}

/// Seeds that win.
pub(super) fn grow_to_win(criterion: &Criterion) -> Result<Bracket, Cancelled> {
    let rounds = Rounds::new(criterion, f64::INFINITY);
    win::by_batches(criterion, |state, standing| {
        let thresholds = criterion.thresholds(standing, &rounds.start);
        let batch = Batch::toward(criterion.problem, &state.seeds, thresholds.needed);
        let mut local = LocalModel::new(criterion.problem, &thresholds, state, &rounds.pushes, batch, Chosen::Stay)?;
        local.fill(batch, CREDIT)?;
        Ok(local.seeds())
    })
}

impl<'a> Rounds<'a> {
    fn new(criterion: &'a Criterion<'a>, budget: f64) -> Self {
        Self { criterion, start: criterion.start(), pushes: Pushes::new(criterion.problem), budget }
    }

    fn better(&self, first: State, second: State) -> State {
        let merit = |state: &State| self.criterion.goal.merit(&self.criterion.objective.standing(&state.opinions));
        if merit(&second).beats(&merit(&first)) { second } else { first }
    }

    /// Adds seeds in rounds of the given cost.
    fn fill(&self, credit: f64, cost: impl Fn(usize) -> f64) -> Result<Filled, Cancelled> {
        let problem = self.criterion.problem;
        let constraints = problem.constraints;
        let mut state: Option<State> = None;
        let mut is_trusted = true;
        let mut followed = None;
        for round in 0.. {
            let now = state.as_ref().unwrap_or(problem.baseline);
            let is_done = match round {
                0 => constraints.is_full(&now.seeds, self.budget),
                _ => constraints.is_nearly_full(&now.seeds, self.budget, effort::FILLED_SHARE),
            };
            if is_done {
                break;
            }
            let spent = constraints.total_cost(&now.seeds);
            problem.model.monitor.progress("choosing seeds", spent as u64, self.budget as u64);
            let thresholds = self.criterion.thresholds(&self.criterion.objective.standing(&now.opinions), &self.start);
            let batch =
                Batch { budget: self.budget, cost: cost(round).min(self.budget - spent), gain: thresholds.needed };
            let mut local = LocalModel::new(problem, &thresholds, now, &self.pushes, batch, Chosen::Stay)?;
            local.fill(batch, credit)?;
            let seeds = local.seeds();
            let expected = local.expected_gain();
            let steps = *followed.get_or_insert(local.steps());
            drop(local);
            if seeds.len() == now.seeds.len() {
                break;
            }
            let next = problem.near_state(seeds, steps)?;
            is_trusted &= thresholds.earned(&now.opinions, &next.opinions) >= effort::TRUSTED_SHARE * expected;
            state = Some(next);
        }
        let state = match state {
            Some(state) => state,
            None => problem.model.target.state(problem.kept().to_vec())?,
        };
        Ok(Filled { state, is_trusted })
    }

    fn improve(&self, mut best: State, restart: u64) -> Result<State, Cancelled> {
        let Criterion { problem, objective, goal } = self.criterion;
        let rounds = (effort::IMPROVE_WORK / problem.sweep_work()).clamp(1.0, effort::IMPROVE_ROUNDS) as u64;
        let mut standing = objective.standing(&best.opinions);
        let mut failures = 0;
        for round in 0..rounds {
            if failures == effort::IMPROVE_FAILURES || goal.is_met(&standing) {
                break;
            }
            problem.model.monitor.progress("improving the seeds", round, rounds);
            let thresholds = self.criterion.thresholds(&standing, &self.start);
            let batch = Batch::all(self.budget, problem.kept_cost());
            let mut local = LocalModel::new(*problem, &thresholds, &best, &self.pushes, batch, Chosen::MayGo)?;
            // The further a proposal strays from the exact state, the less the local model knows.
            let proposal = local.search(self.budget, restart << 32 | round, best.seeds.len() >> failures)?;
            drop(local);
            failures += 1;
            let Some(seeds) = proposal else { continue };
            let next = match goal {
                Goal::Raise => problem.near_state(seeds, best.steps)?,
                Goal::Win => problem.model.target.state(seeds)?,
            };
            let reached = objective.standing(&next.opinions);
            if goal.merit(&reached).beats(&goal.merit(&standing)) {
                best = next;
                standing = reached;
                failures = 0;
            }
        }
        Ok(best)
    }
}
