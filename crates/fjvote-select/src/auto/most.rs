//! The most gain within a budget: which path a problem takes.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::effort::Effort;
use crate::auto::{linear, seats, steer};
use crate::objective::criterion::Criterion;
use crate::search::found::Found;
use crate::search::{exhaustive, greedy, swaps};

pub(crate) fn select(criterion: &Criterion, budget: f64, effort: Effort) -> Result<Found, Cancelled> {
    let objective = &criterion.objective;
    if let Some(all) = exhaustive::try_all(criterion, budget, effort.exhaustive_share())? {
        debug!(sets = all.sets, "auto tried every seed set, since there are few");
        let mut seeds = all.best;
        // Greedy's seeds for one budget are the first of those for the next, so they stay unless others gain more.
        if objective.linear().is_some() {
            seeds = criterion.best_set(vec![greedy::select(criterion, budget)?.seeds, seeds])?;
        }
        let seeds = swaps::without_idle(criterion, swaps::reorder(criterion, seeds)?)?;
        return Ok(Found::new(seeds, Some(all.highest_value)));
    }
    if let Some(weights) = objective.linear() {
        return linear::select(criterion, weights, budget, effort);
    }
    if let Some(score) = objective.stepwise() {
        debug!(%effort, "auto searches and proves in one loop, since there are too many seed sets to try");
        return steer::select(criterion, score, budget, effort);
    }
    if let Some(score) = objective.seats() {
        debug!(%effort, "auto goes for the districts that are cheapest to turn, since there are too many seed sets to try");
        return seats::select(criterion, score, budget, effort);
    }
    debug!("auto takes exact greedy and swaps, with no ceiling, since the score offers neither weights nor thresholds");
    let seeds = greedy::select(criterion, budget)?.seeds;
    Ok(Found::unproven(swaps::improve(criterion, seeds, budget)?))
}
