//! The fewest seeds that win. More seeds never lower the target's score or raise a rival's, so
//! winning is monotone: a prefix can be searched for, and seeding everybody decides what is possible.

use fjvote_dynamics::engine::MAX_LANES;
use fjvote_graph::Cancelled;

use crate::Error;
use crate::contest::State;
use crate::judge::Judge;

/// Settles the two trivial cases, and otherwise lets `find` give winning seeds.
pub(crate) fn search<E: From<Error>>(
    judge: &Judge,
    find: impl FnOnce() -> Result<Vec<u32>, E>,
) -> Result<Option<Vec<u32>>, E> {
    let kept = &judge.contest.kept;
    let sums = judge.sets(&[kept, &with_everybody(judge, kept.clone())]).map_err(Error::from)?;
    match (judge.wins(&sums[0]), judge.wins(&sums[1])) {
        (true, _) => Ok(Some(kept.clone())),
        (false, false) => Ok(None),
        (false, true) => find().map(Some),
    }
}

/// The shortest winning prefix of what `choose` gives, for four times as many seeds until they win.
pub(crate) fn by_growing<E: From<Error>>(
    judge: &Judge,
    mut choose: impl FnMut(usize) -> Result<Vec<u32>, E>,
) -> Result<Vec<u32>, E> {
    let (users, mut count) = (judge.contest.layout.len(), judge.contest.kept.len() + 32);
    loop {
        let seeds = choose(count.min(users))?;
        if count >= users || judge.wins(&judge.set(&seeds).map_err(Error::from)?) {
            return Ok(finish(judge, seeds).map_err(Error::from)?);
        }
        count *= 4;
    }
}

/// Lets `extend` add a batch of seeds until they win. Returns them, and the length of a prefix that does not.
pub(crate) fn by_batches(
    judge: &Judge,
    mut extend: impl FnMut(&State, &[f64]) -> Result<Vec<u32>, Cancelled>,
) -> Result<(Vec<u32>, usize), Cancelled> {
    let contest = judge.contest;
    let (mut seeds, mut losing) = (contest.kept.clone(), contest.kept.len());
    loop {
        contest.monitor.progress("adding seeds until the target wins", seeds.len() as u64, 0);
        let state = contest.state(seeds)?;
        let sums = judge.sums(&state.opinions);
        if judge.wins(&sums) {
            return Ok((state.seeds, losing));
        }
        losing = state.seeds.len();
        seeds = extend(&state, &sums)?;
        if seeds.len() == losing {
            return Ok((with_everybody(judge, seeds), losing));
        }
    }
}

/// The shortest winning prefix of these seeds, followed by everybody else if they do not win.
pub(crate) fn finish(judge: &Judge, seeds: Vec<u32>) -> Result<Vec<u32>, Cancelled> {
    if judge.wins(&judge.set(&seeds)?) {
        return shortest_prefix(judge, seeds, judge.contest.kept.len());
    }
    let losing = seeds.len();
    shortest_prefix(judge, with_everybody(judge, seeds), losing)
}

/// These seeds, then every other eligible user.
pub(crate) fn with_everybody(judge: &Judge, mut seeds: Vec<u32>) -> Vec<u32> {
    let others: Vec<u32> = judge.contest.open_places(&seeds, f64::INFINITY).collect();
    seeds.extend(others);
    seeds
}

/// The shortest winning prefix of seeds that win as a whole, given that the first `losing` do not.
pub(crate) fn shortest_prefix(judge: &Judge, mut seeds: Vec<u32>, mut losing: usize) -> Result<Vec<u32>, Cancelled> {
    while seeds.len() - losing > 1 {
        let (span, probes) = (seeds.len() - losing, (seeds.len() - losing - 1).min(MAX_LANES / 2));
        let sets: Vec<&[u32]> = (1..=probes).map(|probe| &seeds[..losing + span * probe / (probes + 1)]).collect();
        let lost = judge.sets(&sets)?.iter().take_while(|sums| !judge.wins(sums)).count();
        let winning = sets.get(lost).map_or(seeds.len(), |set| set.len());
        losing = lost.checked_sub(1).map_or(losing, |last| sets[last].len());
        seeds.truncate(winning);
    }
    Ok(seeds)
}

/// Drops seeds that the win does not need, dearest and latest first, trying at most `tries` of them.
pub(crate) fn prune(judge: &Judge, mut seeds: Vec<u32>, tries: usize) -> Result<Vec<u32>, Cancelled> {
    let contest = judge.contest;
    let mut untried: Vec<u32> = seeds[contest.kept.len()..].iter().rev().take(tries).copied().collect();
    untried.sort_by(|&a, &b| contest.cost(b).total_cmp(&contest.cost(a)));
    while !untried.is_empty() {
        let some: Vec<u32> = untried.drain(..untried.len().min(MAX_LANES)).collect();
        let without = |dropped: &u32| seeds.iter().copied().filter(|seed| seed != dropped).collect();
        let mut sets: Vec<Vec<u32>> = some.iter().map(without).collect();
        let spare: Vec<usize> =
            judge.sets(&sets)?.iter().enumerate().filter(|set| judge.wins(set.1)).map(|set| set.0).collect();
        if let Some((&first, rest)) = spare.split_first() {
            seeds = sets.swap_remove(first);
            untried.splice(..0, rest.iter().map(|&index| some[index]));
        }
    }
    Ok(seeds)
}
