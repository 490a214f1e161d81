//! Padding a seed set to its budget without undoing a win.
//!
//! With districts and three candidates, winning is not monotone in the seeds: a seed that adds no seat to the target
//! can still hand a district from one rival to a stronger one. In a runoff, a further seed can even lower the score.

use fjvote_dynamics::engine::MAX_LANES;
use fjvote_graph::Cancelled;

use crate::objective::criterion::{Criterion, standings_in_each};
use crate::objective::goal::Goal;
use crate::objective::standing::{Merit, Standing};
use crate::search::win::{self, PrefixRange};

/// At least this many other users may be tried for each seed that is to be replaced.
const TRIES_FOR_A_SEED: usize = 8;

/// Fills a budget that is a number of seeds, as far as the further seeds do no harm.
pub(crate) fn padded(scenarios: &[Criterion], seeds: Vec<u32>, budget: f64) -> Result<Vec<u32>, Cancelled> {
    let first = &scenarios[0];
    let mut padded = seeds.clone();
    first.problem.constraints.pad(&mut padded, budget);
    if first.is_monotone() { Ok(padded) } else { best_prefix(scenarios, padded, seeds.len()) }
}

/// The best of a few prefixes of these seeds, from the `shortest` to all of them. One sweep tries them, and of equal ones
/// the longest is taken.
pub(crate) fn best_prefix(
    scenarios: &[Criterion],
    mut seeds: Vec<u32>,
    shortest: usize,
) -> Result<Vec<u32>, Cancelled> {
    let length = |part: usize| shortest + ((seeds.len() - shortest) * part).div_ceil(MAX_LANES - 1);
    let mut prefixes: Vec<&[u32]> = (0..MAX_LANES).rev().map(|part| &seeds[..length(part)]).collect();
    prefixes.dedup();
    if prefixes.len() > 1 {
        let merit = |standings: &Vec<Standing>| {
            Merit::mean(standings.iter().map(|standing| Merit::of(scenarios[0].goal.primary_merit(standing))))
        };
        let best = Merit::position_of_best(standings_in_each(scenarios, &prefixes)?.iter().map(merit));
        seeds.truncate(prefixes[best].len());
    }
    Ok(seeds)
}

/// If the last seeds add nothing and undo the success of the earlier ones, replaces them by users who are found to keep
/// that success.
pub(crate) fn harmless(criterion: &Criterion, seeds: Vec<u32>, budget: f64) -> Result<Vec<u32>, Cancelled> {
    let problem = criterion.problem;
    if problem.model.districts.is_none() {
        return Ok(seeds);
    }
    let success = Criterion::new(problem, Goal::success(problem.model.side()));
    if success.is_monotone() || seeds.len() == problem.kept().len() {
        return Ok(seeds);
    }
    let reached = success.standing_of(&seeds)?;
    if success.goal.is_met(&reached) {
        return Ok(seeds);
    }
    let is_as_good = |standing: &Standing| standing.value() >= reached.value();
    let mut useful = if is_as_good(&success.at_baseline()) {
        problem.kept().to_vec()
    } else {
        win::shortest_prefix_that(
            std::slice::from_ref(&success),
            PrefixRange { seeds: seeds.clone(), losing: problem.kept().len() },
            &|standings| is_as_good(&standings[0]),
        )?
    };
    if useful.len() == seeds.len() || !success.is_met_by(&useful)? {
        return Ok(seeds);
    }
    if problem.constraints.has_costs() {
        return Ok(useful);
    }
    // Users whom nobody hears are the likeliest to change nothing.
    let mut others: Vec<u32> = problem.constraints.open_places(&useful, budget).collect();
    others.sort_by_key(|&place| problem.model.target.speaks(place));
    let tries = (TRIES_FOR_A_SEED * (seeds.len() - useful.len())).max(problem.affordable_sets() as usize);
    for place in others.into_iter().take(tries) {
        useful.push(place);
        if !success.is_met_by(&useful)? {
            useful.pop();
        } else if useful.len() == seeds.len() {
            return Ok(useful);
        }
    }
    Ok(seeds)
}
