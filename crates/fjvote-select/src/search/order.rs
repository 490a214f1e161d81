//! The order of an answer's seeds, by exact sweeps.

use fjvote_graph::Cancelled;

use crate::objective::criterion::Criterion;
use crate::objective::standing::{Merit, Standing};
use crate::search::win::{self, PrefixRange};

/// Puts the chosen seeds in greedy order if that is cheap, so that each prefix is a good set.
pub(crate) fn greedy_order(criterion: &Criterion, mut seeds: Vec<u32>) -> Result<Vec<u32>, Cancelled> {
    if !criterion.problem.affords((seeds.len() as f64).powi(2)) {
        return Ok(seeds);
    }
    for next in criterion.problem.kept().len()..seeds.len() {
        let sets: Vec<Vec<u32>> = seeds[next..].iter().map(|&seed| [&seeds[..next], &[seed]].concat()).collect();
        let best = criterion.best_of(&criterion.standings_of(&sets)?);
        seeds[next..=next + best].rotate_right(1);
    }
    Ok(seeds)
}

/// Leaves out the last seeds if they add nothing but cost.
pub(crate) fn without_idle(criterion: &Criterion, mut seeds: Vec<u32>) -> Result<Vec<u32>, Cancelled> {
    if !criterion.problem.constraints.has_costs() {
        return Ok(seeds);
    }
    let reached = criterion.standing_of(&seeds)?;
    let is_as_good = |standing: &Standing| !Merit::of_value(&reached).beats(&Merit::of_value(standing));
    let kept = criterion.problem.kept().len();
    if seeds.len() == kept || !is_as_good(&criterion.standing_of(&seeds[..seeds.len() - 1])?) {
        return Ok(seeds);
    }
    seeds.truncate(if is_as_good(&criterion.start()) { kept } else { seeds.len() - 1 });
    win::shortest_prefix_that(criterion, PrefixRange { seeds, losing: kept }, &is_as_good)
}
