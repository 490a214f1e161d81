//! The two cases in which the optimum can simply be worked out: few seed sets, and gains that add up.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::objective::criterion::Criterion;
use crate::search::found::Found;
use crate::search::{exhaustive, order};

/// The best seeds within the budget, which meet the goal if any do. Trying every set may take this multiple of an exact
/// search's usual work.
pub(super) fn optimum(scenarios: &[Criterion], budget: f64, enumeration: f64) -> Result<Option<Found>, Cancelled> {
    if let Some(all) = exhaustive::try_all(scenarios, budget, enumeration)? {
        debug!(sets = all.sets, "auto tried every seed set, since there are few");
        return Ok(Some(Found::new(order::greedy_order(scenarios, all.best)?, Some(all.highest_value))));
    }
    let Criterion { problem, objective, .. } = &scenarios[0];
    let constraints = problem.constraints;
    let is_additive = problem.model.target.is_additive() && !constraints.has_costs();
    let Some(weights) = objective.linear().filter(|_| is_additive) else { return Ok(None) };
    debug!("auto takes every seed's gain from one backward sweep, since they add up");
    // Both are sums over the scenarios.
    let (mut gains, mut value) = (Vec::new(), 0.0);
    for Criterion { problem, .. } in scenarios {
        let mut more = problem.model.target.additive_gains(weights)?;
        more.iter_mut().zip(gains).for_each(|(more, gain)| *more += gain);
        gains = more;
        value += problem.model.target.value(weights, &problem.baseline.opinions);
    }
    problem.kept().iter().for_each(|&seed| gains[seed as usize] = 0.0);
    let gain = |place: u32| gains[place as usize];
    let spending = constraints.spending(problem.kept(), budget);
    let best = constraints.most_valuable(spending, spending.remaining() as usize, gain);
    let seeds = problem.kept().iter().copied().chain(best.iter().map(|user| user.place)).collect();
    let ceiling = (value + problem.best_sum(budget, gain)) / scenarios.len() as f64;
    Ok(Some(Found { seeds, ceiling: Some(ceiling), is_best: true }))
}
