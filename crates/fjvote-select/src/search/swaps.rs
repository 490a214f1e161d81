//! Exact changes to a seed set, as far as the work allows.

use fjvote_graph::Cancelled;

use crate::objective::criterion::Criterion;
use crate::objective::standing::{Merit, Standing};
use crate::search::found::Pick;
use crate::search::greedy::Picker;
use crate::search::win::{self, PrefixRange};

/// Replaces seeds one at a time by the exactly best other user, until none helps or the work is spent.
pub(crate) fn improve(criterion: &Criterion, mut seeds: Vec<u32>, budget: f64) -> Result<Vec<u32>, Cancelled> {
    let problem = criterion.problem;
    let picker = Picker::new(criterion, budget);
    let tries = (problem.affordable_sets() / problem.model.layout().len() as f64) as usize;
    let mut merit = criterion.merit_of(&seeds)?;
    let mut failures = 0;
    for attempt in 0..tries {
        let chosen = seeds.len() - problem.kept().len();
        if failures >= chosen {
            break;
        }
        let mut trial = seeds.clone();
        trial.remove(seeds.len() - 1 - attempt % chosen);
        while problem.constraints.open_places(&trial, budget).next().is_some() {
            // The replacement may take all the room that there is. What is left then goes by gain for cost.
            let pick = if trial.len() < seeds.len() { Pick::ByGain } else { Pick::ByGainForCost };
            let Some(place) = picker.best_addition(&trial, &problem.opinions(&trial)?, pick)? else { break };
            trial.push(place);
        }
        let reached = criterion.merit_of(&trial)?;
        failures += 1;
        if reached.beats(&merit) {
            seeds = trial;
            merit = reached;
            failures = 0;
        }
    }
    Ok(seeds)
}

/// Puts the chosen seeds in greedy order if that is cheap, so that each prefix is a good set.
pub(crate) fn reorder(criterion: &Criterion, mut seeds: Vec<u32>) -> Result<Vec<u32>, Cancelled> {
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
