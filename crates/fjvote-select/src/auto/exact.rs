//! The two cases in which the optimum can simply be worked out: few seed sets, and gains that add up.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::objective::criterion::Criterion;
use crate::search::found::Found;
use crate::search::{exhaustive, order};

/// The best seeds within the budget, which meet the goal if any do. Trying every set may take this multiple of an exact
/// search's usual work.
pub(super) fn optimum(criterion: &Criterion, budget: f64, enumeration: f64) -> Result<Option<Found>, Cancelled> {
    if let Some(all) = exhaustive::try_all(criterion, budget, enumeration)? {
        debug!(sets = all.sets, "auto tried every seed set, since there are few");
        return Ok(Some(Found::new(order::greedy_order(criterion, all.best)?, Some(all.highest_value))));
    }
    let problem = criterion.problem;
    let (target, constraints) = (&problem.model.target, problem.constraints);
    let Some(weights) = criterion.objective.linear().filter(|_| target.is_additive() && !constraints.has_costs())
    else {
        return Ok(None);
    };
    debug!("auto takes every seed's gain from one backward sweep, since they add up");
    let mut gains = target.additive_gains(weights)?;
    problem.kept().iter().for_each(|&seed| gains[seed as usize] = 0.0);
    let gain = |place: u32| gains[place as usize];
    let spending = constraints.spending(problem.kept(), budget);
    let best = constraints.most_valuable(spending, spending.remaining() as usize, gain);
    let seeds = problem.kept().iter().copied().chain(best.iter().map(|user| user.place)).collect();
    let ceiling = target.value(weights, &problem.baseline.opinions) + problem.best_sum(budget, gain);
    Ok(Some(Found { seeds, ceiling: Some(ceiling), is_best: true }))
}
