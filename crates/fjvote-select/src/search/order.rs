//! The order of an answer's seeds, by exact sweeps.

use fjvote_graph::Cancelled;

use crate::objective::criterion::{Criterion, standings_in_each};
use crate::objective::standing::{Merit, Standing};
use crate::search::win::{self, PrefixRange};

/// Puts the chosen seeds in greedy order if that is cheap, so that each prefix is a good set.
pub(crate) fn greedy_order(scenarios: &[Criterion], mut seeds: Vec<u32>) -> Result<Vec<u32>, Cancelled> {
    let Criterion { problem, goal, .. } = scenarios[0];
    if !problem.affords(scenarios.len() as f64 * (seeds.len() as f64).powi(2)) {
        return Ok(seeds);
    }
    for next in problem.kept().len()..seeds.len() {
        let sets: Vec<Vec<u32>> = seeds[next..].iter().map(|&seed| [&seeds[..next], &[seed]].concat()).collect();
        let best = Merit::position_of_best(
            standings_in_each(scenarios, &sets)?.iter().map(|standings| goal.mean_merit(standings)),
        );
        seeds[next..=next + best].rotate_right(1);
    }
    Ok(seeds)
}

/// Leaves out the last seeds if they add nothing but cost.
pub(crate) fn without_useless_end(scenarios: &[Criterion], mut seeds: Vec<u32>) -> Result<Vec<u32>, Cancelled> {
    let problem = scenarios[0].problem;
    let kept = problem.kept().len();
    if !problem.constraints.has_costs() || seeds.len() == kept {
        return Ok(seeds);
    }
    let reached = standings_in_each(scenarios, &[&seeds[..], &seeds[..seeds.len() - 1], &seeds[..kept]])?;
    let is_as_good = |standings: &[Standing]| !Merit::of_value(&reached[0]).beats(&Merit::of_value(standings));
    if !is_as_good(&reached[1]) {
        return Ok(seeds);
    }
    seeds.truncate(if is_as_good(&reached[2]) { kept } else { seeds.len() - 1 });
    win::shortest_prefix_that(scenarios, PrefixRange { seeds, losing: kept }, &is_as_good)
}
