//! Exact search on graphs small enough for it: every seed set, or every swap of one seed.

use fjvote_graph::Cancelled;

use crate::judge::Judge;
use crate::{Contest, exact};

/// The rows and edges that a search may read: about a tenth of a second.
pub(crate) const SEARCH_WORK: f64 = 4e8;

/// What it costs to judge one seed set; the constant is the overhead that tiny graphs feel.
pub(crate) fn set_work(contest: &Contest) -> f64 {
    contest.sweep_work() + 2000.0
}

/// The best seed set within the budget, if there are few enough to try them all.
pub(crate) fn best_set(judge: &Judge, budget: f64) -> Result<Option<Vec<u32>>, Cancelled> {
    let contest = judge.contest;
    let Some(mut sets) = full_sets(contest, budget, (SEARCH_WORK / set_work(contest)) as usize) else {
        return Ok(None);
    };
    let merits: Vec<_> = judge.sets(&sets)?.iter().map(|sums| judge.merit(sums)).collect();
    let best = (1..sets.len()).fold(0, |best, set| if merits[set].beats(&merits[best]) { set } else { best });
    Ok(Some(sets.swap_remove(best)))
}

/// The seed sets to which nobody more can be added, unless there are more than `limit`.
fn full_sets(contest: &Contest, budget: f64, limit: usize) -> Option<Vec<Vec<u32>>> {
    let open: Vec<u32> = contest.open_places(&contest.kept, budget).take(limit + 1).collect();
    if open.len() > limit {
        return None;
    }
    let (mut sets, mut chosen, mut next) = (Vec::new(), Vec::<usize>::new(), 0);
    let kept_cost = contest.total_cost(&contest.kept);
    let mut steps = 0;
    loop {
        let spent = chosen.iter().fold(kept_cost, |sum, &index| sum + contest.cost(open[index]));
        let fits = |index: &usize| contest.may_add(open[*index], spent, budget);
        // With equal costs, one user who does not fit shows that none does.
        let reach = if contest.has_costs() {
            open.len()
        } else {
            open.len().min(chosen.len() + 1).max(next + 1).min(open.len())
        };
        steps += chosen.len() + if contest.has_costs() { open.len() } else { 1 };
        if steps > 64 * limit || sets.len() > limit {
            return None;
        }
        if let Some(index) = (next..reach).find(fits) {
            chosen.push(index);
            next = index + 1;
            continue;
        }
        let others = (0..open.len()).filter(|index| !chosen.contains(index));
        if !others.take(if contest.has_costs() { usize::MAX } else { 1 }).any(|index| fits(&index)) {
            sets.push(contest.kept.iter().copied().chain(chosen.iter().map(|&index| open[index])).collect());
        }
        match chosen.pop() {
            Some(last) => next = last + 1,
            None => return Some(sets),
        }
    }
}

/// Replaces seeds one at a time by the exactly best other user, until none helps or the work is spent.
pub(crate) fn swap(judge: &Judge, mut seeds: Vec<u32>, budget: f64) -> Result<Vec<u32>, Cancelled> {
    let contest = judge.contest;
    let (kept, start) = (contest.kept.len(), judge.set(&contest.kept)?);
    let mut merit = judge.merit(&judge.set(&seeds)?);
    let tries = (SEARCH_WORK / (set_work(contest) * contest.layout.len() as f64)) as usize;
    let mut failures = 0;
    for attempt in 0..tries {
        if failures >= seeds.len() - kept {
            break;
        }
        let mut trial = seeds.clone();
        trial.remove(seeds.len() - 1 - attempt % (seeds.len() - kept));
        while contest.open_places(&trial, budget).next().is_some() {
            let opinions = contest.own_opinions(&trial)?;
            let by_cost = trial.len() >= seeds.len();
            let Some(place) = exact::best_addition(judge, (&trial, &opinions), &start, budget, by_cost)? else { break };
            trial.push(place);
        }
        let reached = judge.merit(&judge.set(&trial)?);
        failures += 1;
        if reached.beats(&merit) {
            (seeds, merit, failures) = (trial, reached, 0);
        }
    }
    Ok(seeds)
}

/// Puts the chosen seeds in greedy order if that is cheap, so that each prefix is a good set.
pub(crate) fn reorder(judge: &Judge, mut seeds: Vec<u32>) -> Result<Vec<u32>, Cancelled> {
    if (seeds.len() as f64).powi(2) * set_work(judge.contest) > SEARCH_WORK {
        return Ok(seeds);
    }
    for next in judge.contest.kept.len()..seeds.len() {
        let sets: Vec<Vec<u32>> = seeds[next..].iter().map(|&seed| [&seeds[..next], &[seed]].concat()).collect();
        let merits: Vec<_> = judge.sets(&sets)?.iter().map(|sums| judge.merit(sums)).collect();
        let best = (1..sets.len()).fold(0, |best, set| if merits[set].beats(&merits[best]) { set } else { best });
        seeds[next..=next + best].rotate_right(1);
    }
    Ok(seeds)
}
