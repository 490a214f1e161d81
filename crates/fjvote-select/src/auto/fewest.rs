//! The cheapest win: grow until the target wins, then ask for less and less.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::effort::{LEAST_SAVING, SETS_FOR_A_TRY, TRIES};
use crate::auto::{linear, rank};
use crate::objective::criterion::Criterion;
use crate::question::fits;
use crate::search::win::{self, Bracket};
use crate::search::{exhaustive, greedy, swaps};

/// Winning seeds, given that the kept ones lose and that a win is possible.
pub(crate) fn win(criterion: &Criterion) -> Result<Vec<u32>, Cancelled> {
    let problem = criterion.problem;
    let constraints = problem.constraints;
    let affordable = problem.affordable_sets() as usize;
    let tidy = |bracket| win::prune(criterion, win::shortest_prefix(criterion, bracket)?, affordable);
    let mut best = tidy(grow(criterion)?)?;

    // Ask for a little less than the best so far, and for more again if that was too little.
    let mut failed = problem.kept_cost();
    let mut cut: f64 = 0.0;
    for _ in 0..(affordable / SETS_FOR_A_TRY).clamp(*TRIES.start(), *TRIES.end()) {
        let cost = constraints.total_cost(&best);
        let wanted_cut = cut.min((cost - failed) / 2.0);
        let budget = if constraints.has_costs() {
            cost - wanted_cut.max(LEAST_SAVING * cost)
        } else {
            (cost - wanted_cut.max(1.0)).ceil()
        };
        if budget <= failed {
            break;
        }
        let trial = best_lead(criterion, &best, budget)?;
        let wins = criterion.is_met_by(&trial)?;
        debug!(best = cost, budget, wins, "auto tried for a cheaper win");
        if wins {
            best = tidy(Bracket { seeds: trial, losing: problem.kept().len() })?;
            cut = 2.0 * (cost - constraints.total_cost(&best));
        } else {
            failed = budget;
            cut /= 2.0;
        }
    }
    swaps::reorder(criterion, best)
}

fn grow(criterion: &Criterion) -> Result<Bracket, Cancelled> {
    let problem = criterion.problem;
    match criterion.objective.linear() {
        Some(weights) if !linear::affords_greedy(problem, f64::INFINITY) => {
            debug!("auto grows a win in rounds of backward pushes, since exact greedy would take too long");
            return linear::grow_to_win(criterion, weights);
        }
        Some(_) => debug!("auto grows a win by exact lazy greedy, since the graph is small"),
        None if criterion.objective.stepwise().is_some() => {
            debug!("auto grows a win in rounds of pushes, since the score has thresholds");
            return rank::grow_to_win(criterion);
        }
        None => debug!("auto grows a win by exact greedy, since the score offers neither weights nor thresholds"),
    }
    let seeds = greedy::until(criterion, &|opinions| criterion.is_met_at(opinions))?;
    Ok(Bracket { seeds: problem.constraints.with_everybody(seeds), losing: problem.kept().len() })
}

/// Seeds within the budget that put the target as far ahead as can be found, starting from `known`.
fn best_lead(criterion: &Criterion, known: &[u32], budget: f64) -> Result<Vec<u32>, Cancelled> {
    let problem = criterion.problem;
    if let Some(seeds) = exhaustive::best_set(criterion, budget)? {
        return swaps::reorder(criterion, seeds);
    }
    let mut seeds = known.to_vec();
    while !fits(problem.constraints.total_cost(&seeds), budget) {
        seeds.pop();
    }
    if criterion.objective.stepwise().is_some() {
        seeds = rank::improve(criterion, problem.model.target.state(seeds)?, budget)?.seeds;
        if problem.sweep_work() < problem.model.limits.small_work && !criterion.is_met_by(&seeds)? {
            seeds = criterion.best_set(vec![seeds, rank::select(criterion, budget)?.seeds])?;
        }
    } else if let Some(weights) = criterion.objective.linear()
        && problem.constraints.has_costs()
    {
        seeds = linear::select(criterion, weights, budget)?.seeds;
    }
    if problem.affords(problem.model.layout().len() as f64) {
        swaps::improve(criterion, seeds, budget)
    } else {
        Ok(seeds)
    }
}
