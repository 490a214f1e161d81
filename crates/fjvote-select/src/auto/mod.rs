//! The default method. Small problems are solved by exact search. Large ones go in rounds: an
//! approximate model proposes seeds, and an exact sweep checks them and corrects the model.
//! Effort is counted in edges read and never in seconds, so the answer is the same on every machine.

mod ceiling;
mod cumulative;
mod flips;
mod rank;
mod renewal;
#[cfg(test)]
mod tests;

use fjvote_graph::Cancelled;

use crate::exhaustive::{self, SEARCH_WORK, set_work};
use crate::judge::Judge;
use crate::optimizer::Found;
use crate::question::fits;
use crate::{exact, win};

/// A graph whose sweep reads fewer rows and edges than this gets more effort.
const SMALL_WORK: f64 = 2e6;

pub(crate) fn select(judge: &Judge, budget: f64) -> Result<Found, Cancelled> {
    // With equal costs the cumulative score keeps to greedy, whose seeds are nested.
    if (!judge.is_linear() || judge.contest.has_costs())
        && let Some(seeds) = exhaustive::best_set(judge, budget)?
    {
        let ceiling = Some(judge.score(&judge.set(&seeds)?));
        let seeds = without_idle(judge, exhaustive::reorder(judge, seeds)?)?;
        return Ok(Found { ceiling, ..Found::new(seeds) });
    }
    if judge.is_linear() {
        return cumulative::select(judge, budget);
    }
    let base = &judge.contest.base;
    let mut best = rank::select(judge, base, budget)?;
    if is_small(judge, best.seeds.len()) {
        let seeds = Found::new(best.seeds).or_better(exact::select(judge, budget)?, judge)?.seeds;
        best = judge.contest.state(exhaustive::reorder(judge, exhaustive::swap(judge, seeds, budget)?)?)?;
    }
    Ok(Found { ceiling: Some(ceiling::of_rank_score(judge, base, &best, budget)?), seeds: best.seeds })
}

/// Whether every user can be swept once for each of this many seeds.
fn is_small(judge: &Judge, seeds: usize) -> bool {
    (seeds.max(1) * judge.contest.layout.len()) as f64 * set_work(judge.contest) <= SEARCH_WORK
}

/// Leaves out the last seeds if they add nothing but cost.
fn without_idle(judge: &Judge, mut seeds: Vec<u32>) -> Result<Vec<u32>, Cancelled> {
    let merit = judge.merit(&judge.set(&seeds)?);
    while judge.contest.has_costs()
        && seeds.len() > judge.contest.kept.len()
        && !merit.beats(&judge.merit(&judge.set(&seeds[..seeds.len() - 1])?))
    {
        seeds.pop();
    }
    Ok(seeds)
}

/// Winning seeds, given that the kept ones lose and that a win is possible.
pub(crate) fn win(judge: &Judge) -> Result<Vec<u32>, Cancelled> {
    let contest = judge.contest;
    let effort = SEARCH_WORK / set_work(contest);
    let tidy = |seeds, losing| win::prune(judge, win::shortest_prefix(judge, seeds, losing)?, effort as usize);
    let (seeds, losing) = if judge.is_linear() { cumulative::grow_to_win(judge)? } else { rank::grow_to_win(judge)? };
    let mut best = tidy(seeds, losing)?;

    // Ask for a little less than the best so far, and for more again if that was too little.
    let (mut failed, mut cut) = (contest.total_cost(&contest.kept), 0.0);
    for _ in 0..(effort as usize / 8).clamp(3, 24) {
        let cost = contest.total_cost(&best);
        let least = if contest.has_costs() { 1e-9 * cost } else { 1.0 };
        let budget = cost - f64::max(least, f64::min(cut, (cost - failed) / 2.0));
        let budget = if contest.has_costs() { budget } else { budget.ceil() };
        if budget <= failed {
            break;
        }
        let trial = best_lead(judge, &best, budget)?;
        if judge.wins(&judge.set(&trial)?) {
            best = tidy(trial, contest.kept.len())?;
            cut = 2.0 * (cost - contest.total_cost(&best));
        } else {
            (failed, cut) = (budget, cut / 2.0);
        }
    }
    exhaustive::reorder(judge, best)
}

/// Seeds within the budget that put the target as far ahead as can be found, starting from `known`.
fn best_lead(judge: &Judge, known: &[u32], budget: f64) -> Result<Vec<u32>, Cancelled> {
    let contest = judge.contest;
    if let Some(seeds) = exhaustive::best_set(judge, budget)? {
        return exhaustive::reorder(judge, seeds);
    }
    let mut seeds = known.to_vec();
    while !fits(contest.total_cost(&seeds), budget) {
        seeds.pop();
    }
    if !judge.is_linear() {
        seeds = rank::improve(judge, contest.state(seeds)?, &judge.set(&contest.kept)?, budget)?.seeds;
        if contest.sweep_work() < SMALL_WORK && !judge.wins(&judge.set(&seeds)?) {
            seeds = Found::new(seeds)
                .or_better(Found::new(rank::select(judge, &contest.base, budget)?.seeds), judge)?
                .seeds;
        }
    } else if contest.has_costs() {
        seeds = cumulative::select(judge, budget)?.seeds;
    }
    if is_small(judge, 1) { exhaustive::swap(judge, seeds, budget) } else { Ok(seeds) }
}

/// How much one round may add.
#[derive(Debug, Clone, Copy)]
struct Batch {
    /// What all the seeds may cost in the end.
    budget: f64,
    /// The round ends once its seeds cost this much, or are expected to gain `gain`.
    cost: f64,
    gain: f64,
}

impl Batch {
    fn all(budget: f64, spent: f64) -> Self {
        Self { budget, cost: budget - spent, gain: f64::INFINITY }
    }

    /// A round of a run toward a win, which quadruples the seeds at most.
    fn toward(judge: &Judge, seeds: &[u32], gain: f64) -> Self {
        let contest = judge.contest;
        let sample = (0..contest.layout.len() as u32).step_by(contest.layout.len().div_ceil(1024));
        let (total, count) =
            sample.fold((0.0, 0.0), |(total, count), place| (total + contest.cost(place), count + 1.0));
        Self {
            budget: f64::INFINITY,
            cost: (3.0 * contest.total_cost(seeds)).max(64.0 * total / count).max(1e-100),
            gain,
        }
    }
}
