//! The fewest seeds that meet a goal. More seeds never lower the target's score or raise a rival's, so
//! winning is monotone: a prefix can be searched for, and seeding everybody decides what is possible. That fails where
//! seeds can hand votes or seats to a third candidate, and in a runoff. There the searches still give only seeds that succeed.

use std::slice::from_ref;

use fjvote_dynamics::engine::MAX_LANES;
use fjvote_graph::Cancelled;

use crate::error::Error;
use crate::objective::criterion::{Criterion, standings_in_each};
use crate::objective::offers::Lead;
use crate::objective::standing::{Overtaking, Standing};
use crate::objective::{forms, seats};
use crate::search::exhaustive;

/// A method that takes a number of seeds is first asked for this many, and then for `GROWTH` times more each time.
const FIRST_COUNT: usize = 32;
const GROWTH: usize = 4;

/// The prefixes that are judged in one sweep.
const PROBES: usize = MAX_LANES / 2;

/// A sum of voter weights is multiplied by this, to cover its rounding.
const ROUNDED_UP: f64 = 1.0 + 1e-9;

/// Seeds that win as a whole, if seeding everybody does.
pub(crate) struct PrefixRange {
    pub seeds: Vec<u32>,
    /// The length of a prefix that does not.
    pub losing: usize,
}

/// Settles the two trivial cases, and otherwise lets `find` give winning seeds. None if no seeds win.
pub(crate) fn search<E: From<Error>>(
    criterion: &Criterion,
    find: impl FnOnce() -> Result<Vec<u32>, E>,
) -> Result<Option<Vec<u32>>, E> {
    let kept = criterion.problem.kept();
    let everybody = criterion.problem.constraints.with_everybody(kept.to_vec());
    let standings = criterion.standings_of(&[kept, &everybody]).map_err(Error::from)?;
    let (with_none, with_all) = (&standings[0], &standings[1]);
    if criterion.goal.is_met(with_none) {
        tracing::debug!("no search, since the kept seeds win");
        return Ok(Some(kept.to_vec()));
    }
    if criterion.goal.is_met(with_all) {
        drop(everybody);
        return find().map(Some);
    }
    let could_be_met = if forms::has_rounds(criterion.problem.model) {
        could_turn_rounds(criterion, with_none, &everybody).map_err(Error::from)?
    } else {
        !criterion.is_monotone() && could_be_met_between(criterion, with_none, with_all)
    };
    drop(everybody);
    if !could_be_met {
        tracing::debug!("no search, since all eligible users together do not win");
        return Ok(None);
    }
    let every_set = exhaustive::try_all(from_ref(criterion), f64::INFINITY, 1.0).map_err(Error::from)?;
    if every_set.as_ref().is_some_and(|all| !all.any_meets_goal) {
        tracing::debug!("no search, since every seed set was tried");
        return Ok(None);
    }
    let found = find()?;
    if criterion.is_met_by(&found).map_err(Error::from)? {
        return Ok(Some(found));
    }
    every_set.map(|all| Some(all.best)).ok_or(Error::Undecided { floor: None }.into())
}

/// Whether fewer seeds than all might meet the goal, given that each score lies between those with none and with all.
fn could_be_met_between(criterion: &Criterion, none: &Standing, all: &Standing) -> bool {
    let closing = |overtaking: Overtaking| match &criterion.problem.model.districts {
        Some(_) if none.districts.is_empty() => f64::INFINITY,
        Some(districts) => seats::widest_closing(overtaking, none, all, districts.seats()),
        None => {
            (all.of(overtaking.behind) - none.of(overtaking.behind)).max(0.0)
                + (none.of(overtaking.ahead) - all.of(overtaking.ahead)).max(0.0)
        }
    };
    criterion.goal.could_be_met(none, closing)
}

/// Whether these seeds, or some of them, raise the leads by enough that they might meet the goal in a runoff. `none` is
/// the standing at the baseline.
pub(crate) fn could_turn_rounds(criterion: &Criterion, none: &Standing, seeds: &[u32]) -> Result<bool, Cancelled> {
    let Criterion { problem, objective, goal } = criterion;
    let Some(score) = objective.stepwise() else { return Ok(true) };
    let before = &problem.baseline.opinions;
    let after = problem.opinions(seeds)?;
    let rise = |lead: Lead| (lead, score.lead(lead, *goal, none, before).earned(before, &after));
    let rises: Vec<(Lead, f64)> = score.obstacles(*goal, none, none).into_iter().map(rise).collect();
    let rise = |lead: Lead| {
        rises.iter().find(|(about, _)| *about == lead).map_or(f64::INFINITY, |&(_, rise)| rise * ROUNDED_UP)
    };
    Ok(goal.could_be_met(none, |overtaking| score.closing(overtaking, none, &rise)))
}

/// The shortest winning prefix of what `choose` gives, for more and more seeds until they win.
pub(crate) fn by_growing<E: From<Error>>(
    criterion: &Criterion,
    mut choose: impl FnMut(usize) -> Result<Vec<u32>, E>,
) -> Result<Vec<u32>, E> {
    let users = criterion.problem.model.layout().len();
    let mut count = criterion.problem.kept().len() + FIRST_COUNT;
    loop {
        let seeds = choose(count.min(users))?;
        if count >= users || criterion.is_met_by(&seeds).map_err(Error::from)? {
            return Ok(winning_prefix(criterion, seeds).map_err(Error::from)?);
        }
        count *= GROWTH;
    }
}

/// The length of the shortest prefix of a long list that is found to meet the goal. The list begins with the kept seeds.
pub(crate) fn first_success(criterion: &Criterion, order: &[u32]) -> Result<Option<usize>, Cancelled> {
    let kept = criterion.problem.kept().len();
    if criterion.is_met_by(&order[..kept])? {
        return Ok(Some(kept));
    }
    let growing = std::iter::successors(Some(PROBES), |count| Some(count * GROWTH)).map(|count| kept + count);
    let lengths: Vec<usize> = growing.take_while(|&length| length < order.len()).chain([order.len()]).collect();
    let mut losing = kept;
    for lengths in lengths.chunks(PROBES) {
        let prefixes: Vec<&[u32]> = lengths.iter().map(|&length| &order[..length]).collect();
        for (standing, prefix) in criterion.standings_of(&prefixes)?.iter().zip(prefixes) {
            if criterion.goal.is_met(standing) {
                return Ok(Some(shortest_prefix(criterion, PrefixRange { seeds: prefix.to_vec(), losing })?.len()));
            }
            losing = prefix.len();
        }
    }
    Ok(None)
}

/// The shortest winning prefix of these seeds, followed by everybody else if they do not win.
pub(crate) fn winning_prefix(criterion: &Criterion, seeds: Vec<u32>) -> Result<Vec<u32>, Cancelled> {
    let range = if criterion.is_met_by(&seeds)? {
        PrefixRange { seeds, losing: criterion.problem.kept().len() }
    } else {
        PrefixRange { losing: seeds.len(), seeds: criterion.problem.constraints.with_everybody(seeds) }
    };
    shortest_prefix(criterion, range)
}

/// The shortest prefix that is found to meet the goal.
pub(crate) fn shortest_prefix(criterion: &Criterion, range: PrefixRange) -> Result<Vec<u32>, Cancelled> {
    shortest_prefix_that(from_ref(criterion), range, &|standings| criterion.goal.is_met_in_all(standings))
}

/// Narrows the range from both ends, with several prefixes in each sweep.
pub(crate) fn shortest_prefix_that(
    scenarios: &[Criterion],
    range: PrefixRange,
    is_enough: &dyn Fn(&[Standing]) -> bool,
) -> Result<Vec<u32>, Cancelled> {
    let PrefixRange { mut seeds, mut losing } = range;
    while seeds.len() - losing > 1 {
        let span = seeds.len() - losing;
        let probes = (span - 1).min(PROBES);
        let lengths: Vec<usize> = (1..=probes).map(|probe| losing + span * probe / (probes + 1)).collect();
        let prefixes: Vec<&[u32]> = lengths.iter().map(|&length| &seeds[..length]).collect();
        for (standings, length) in standings_in_each(scenarios, &prefixes)?.iter().zip(lengths) {
            if is_enough(standings) {
                seeds.truncate(length);
                break;
            }
            losing = length;
        }
    }
    Ok(seeds)
}

/// Drops seeds that the win does not need, dearest and latest first, as far as an exact search's work goes.
pub(crate) fn prune(criterion: &Criterion, mut seeds: Vec<u32>) -> Result<Vec<u32>, Cancelled> {
    let problem = criterion.problem;
    let tries = problem.affordable_sets() as usize;
    let mut untried: Vec<u32> = seeds[problem.kept().len()..].iter().rev().take(tries).copied().collect();
    untried.sort_by(|&a, &b| problem.constraints.cost(b).total_cmp(&problem.constraints.cost(a)));
    while !untried.is_empty() {
        let some: Vec<u32> = untried.drain(..untried.len().min(MAX_LANES)).collect();
        let without = |dropped: &u32| seeds.iter().copied().filter(|seed| seed != dropped).collect();
        let mut sets: Vec<Vec<u32>> = some.iter().map(without).collect();
        let standings = criterion.standings_of(&sets)?;
        let spare: Vec<usize> = (0..sets.len()).filter(|&set| criterion.goal.is_met(&standings[set])).collect();
        // Each can be spared alone, but perhaps not together, so the rest are tried again.
        if let Some((&first, rest)) = spare.split_first() {
            seeds = sets.swap_remove(first);
            untried.splice(..0, rest.iter().map(|&index| some[index]));
        }
    }
    Ok(seeds)
}
