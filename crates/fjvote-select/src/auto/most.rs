//! The most gain within a budget: which path a problem takes.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::{linear, rank};
use crate::objective::criterion::Criterion;
use crate::objective::offers::Stepwise;
use crate::proof;
use crate::search::found::Found;
use crate::search::{exhaustive, greedy, swaps};

pub(crate) fn select(criterion: &Criterion, budget: f64) -> Result<Found, Cancelled> {
    let problem = criterion.problem;
    let objective = &criterion.objective;
    // With equal costs a linear score keeps to greedy, whose seeds are nested.
    let keeps_to_greedy = objective.linear().is_some() && !problem.constraints.has_costs();
    if !keeps_to_greedy && let Some(seeds) = exhaustive::best_set(criterion, budget)? {
        debug!(affordable_sets = problem.affordable_sets() as u64, "auto tried every seed set, since there are few");
        let ceiling = Some(criterion.standing_of(&seeds)?.score);
        return Ok(Found { seeds: swaps::without_idle(criterion, swaps::reorder(criterion, seeds)?)?, ceiling });
    }
    if let Some(weights) = objective.linear() {
        return linear::select(criterion, weights, budget);
    }
    if let Some(score) = objective.stepwise() {
        return by_thresholds(criterion, score, budget);
    }
    debug!("auto takes exact greedy and swaps, with no ceiling, since the score offers neither weights nor thresholds");
    let seeds = greedy::select(criterion, budget)?.seeds;
    Ok(Found::unproven(swaps::improve(criterion, seeds, budget)?))
}

fn by_thresholds(criterion: &Criterion, score: &dyn Stepwise, budget: f64) -> Result<Found, Cancelled> {
    let problem = criterion.problem;
    debug!(sweep_work = problem.sweep_work(), "auto takes rounds of pushes, since there are too many seed sets to try");
    let mut best = rank::select(criterion, budget)?;
    if problem.affords((best.seeds.len().max(1) * problem.model.layout().len()) as f64) {
        debug!("auto also takes exact greedy and swaps, since every user can be swept for every seed");
        let seeds = criterion.best_set(vec![best.seeds, greedy::select(criterion, budget)?.seeds])?;
        let seeds = swaps::reorder(criterion, swaps::improve(criterion, seeds, budget)?)?;
        best = problem.model.target.state(seeds)?;
    }
    Ok(Found { ceiling: Some(proof::rank::ceiling(criterion, score, &best, budget)?), seeds: best.seeds })
}
