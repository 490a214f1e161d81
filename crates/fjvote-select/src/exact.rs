//! Greedy on exact scores: the paper's Algorithm 1.
//!
//! Candidate seeds are swept eight at a time. A weighted sum of opinions is submodular, so there
//! evaluation is lazy and starts from the adjoint's bounds. A rank score is not, so there every
//! candidate is swept for every pick, in O(seeds × users × horizon × edges) time.

use std::collections::BinaryHeap;

use fjvote_dynamics::engine::MAX_LANES;
use fjvote_graph::Cancelled;

use crate::aim::Aim;
use crate::bounds::GainBounds;
use crate::judge::{Judge, Merit};
use crate::optimizer::Found;

/// Seed sets that are built and swept together.
const BATCH: usize = 32 * MAX_LANES;

/// Tells from the target's opinions that no more seeds are needed.
pub(crate) type Enough<'a> = &'a dyn Fn(&[f64]) -> bool;

/// Greedy within the budget. With costs it goes by gain for cost, and then again starting from the best
/// single seed; the better of the two has at least (1 − 1/e)/2 of the best gain on a submodular score.
pub(crate) fn select(judge: &Judge, budget: f64) -> Result<Found, Cancelled> {
    let found = greedy(judge, budget, false, &|_| false)?;
    if !judge.contest.has_costs() {
        return Ok(found);
    }
    found.or_better(greedy(judge, budget, true, &|_| false)?, judge)
}

pub(crate) fn greedy(judge: &Judge, budget: f64, dear_first: bool, enough: Enough) -> Result<Found, Cancelled> {
    if judge.is_linear() {
        return lazy(judge, budget, dear_first, enough);
    }
    let contest = judge.contest;
    let mut seeds = contest.kept.clone();
    let start = judge.set(&seeds)?;
    loop {
        let opinions = contest.own_opinions(&seeds)?;
        if enough(&opinions) {
            break;
        }
        let by_cost = !(dear_first && seeds.len() == contest.kept.len());
        match best_addition(judge, (&seeds, &opinions), &start, budget, by_cost)? {
            Some(place) => seeds.push(place),
            None => break,
        }
    }
    Ok(Found::new(seeds))
}

/// The seed with the largest exact gain, then the most progress toward a flip, then the lowest index.
pub(crate) fn best_addition(
    judge: &Judge,
    (seeds, opinions): (&[u32], &[f64]),
    start: &[f64],
    budget: f64,
    by_cost: bool,
) -> Result<Option<u32>, Cancelled> {
    let (contest, now) = (judge.contest, judge.sums(opinions));
    let (aim, merit, width) = (judge.aim(&now, start), judge.merit(&now), judge.width());
    let open: Vec<u32> = contest.open_places(seeds, budget).collect();
    let mut best: Option<(Merit, u32)> = None;
    for (batch, places) in open.chunks(BATCH).enumerate() {
        let stage = format!("choosing seed {}", seeds.len() + 1);
        contest.monitor.progress(&stage, (batch * BATCH) as u64, open.len() as u64);
        for (&place, sums) in places.iter().zip(outcomes(judge, &aim, (seeds, opinions), &now, places)?) {
            let steps = judge.merit(&sums).0.into_iter().zip(&merit.0).map(|(after, before)| {
                if (after - before).abs() > 1e-12 * before.abs() { after - before } else { 0.0 }
            });
            let scale = |step| if by_cost { contest.per_cost(step, place) } else { step };
            let step = Merit(steps.chain([sums[width]]).map(scale).collect());
            if best.as_ref().is_none_or(|best| step.beats(&best.0)) {
                best = Some((step, place));
            }
        }
    }
    // A seed that changes nothing is not worth paying for.
    Ok(best.filter(|best| !contest.has_costs() || best.0.0.iter().any(|&step| step > 0.0)).map(|best| best.1))
}

/// For each candidate, the judge's sums with it added, and then its progress.
fn outcomes(
    judge: &Judge,
    aim: &Aim,
    (seeds, opinions): (&[u32], &[f64]),
    now: &[f64],
    places: &[u32],
) -> Result<Vec<Vec<f64>>, Cancelled> {
    let (contest, width) = (judge.contest, judge.width());
    let speaks = |place: u32| (place as usize) < contest.layout.speakers();
    let sets: Vec<Vec<u32>> =
        places.iter().filter(|&&place| speaks(place)).map(|&place| [seeds, &[place]].concat()).collect();
    let mut swept = contest
        .measure(&sets, width + 1, &|places, own, sums| {
            judge.measure(places.clone(), own, sums);
            sums[width] += places.zip(own).map(|(place, &own)| aim.progress(place, opinions[place], own)).sum::<f64>();
        })?
        .into_iter();
    // Seeding a user with no audience changes that user's opinion alone.
    let alone = |place: usize| {
        let (mut before, mut after) = (vec![0.0; width], vec![0.0; width]);
        judge.measure(place..place + 1, &[opinions[place]], &mut before);
        judge.measure(place..place + 1, &[1.0], &mut after);
        (0..width).map(|column| now[column] + (after[column] - before[column])).chain([0.0]).collect()
    };
    Ok(places
        .iter()
        .filter_map(|&place| if speaks(place) { swept.next() } else { Some(alone(place as usize)) })
        .collect())
}

/// Lazy greedy (CELF). The queue holds gains, which only fall as seeds are added.
fn lazy(judge: &Judge, budget: f64, dear_first: bool, enough: Enough) -> Result<Found, Cancelled> {
    let contest = judge.contest;
    let state = &contest.base;
    let bounds = GainBounds::new(judge, state, budget.min(contest.total_cost(&contest.kept) + 1.0), false)?;
    let mut gains = vec![0.0; contest.layout.len()];
    let open: Vec<u32> = contest.open_places(&state.seeds, budget).collect();
    for &place in &open {
        let speaks = (place as usize) < contest.layout.speakers();
        gains[place as usize] = bounds.of(place) + if speaks { bounds.tail } else { 0.0 };
    }
    let (mut seeds, mut opinions) = (state.seeds.clone(), state.opinions.clone());
    drop(bounds);

    let mut fresh_at = vec![usize::MAX; gains.len()];
    let mut ceiling = f64::INFINITY;
    let entry = |gain: f64, place: u32, by_cost: bool| {
        contest.ranked(rounded(if by_cost { contest.per_cost(gain, place) } else { gain }), place)
    };
    let queue_of = |gains: &[f64], seeds: &[u32], by_cost| -> BinaryHeap<_> {
        contest.open_places(seeds, budget).map(|place| entry(gains[place as usize], place, by_cost)).collect()
    };
    let mut by_cost = !dear_first;
    let mut queue = queue_of(&gains, &seeds, by_cost);
    let mut spent = contest.total_cost(&seeds);
    while !enough(&opinions) {
        contest.monitor.progress("choosing seeds", spent as u64, if budget.is_finite() { budget as u64 } else { 0 });
        let mut stale = Vec::new();
        while let Some(&top) = queue.peek().filter(|_| stale.len() < MAX_LANES) {
            if !contest.may_add(top.place, spent, budget) {
                queue.pop();
            } else if fresh_at[top.place as usize] == seeds.len() {
                break;
            } else {
                stale.push(top.place);
                queue.pop();
            }
        }
        if !stale.is_empty() {
            for (&place, gain) in stale.iter().zip(exact_gains(judge, &seeds, &opinions, &stale)?) {
                (gains[place as usize], fresh_at[place as usize]) = (gain, seeds.len());
                queue.push(entry(gain, place, by_cost));
            }
            continue;
        }
        let best = queue.pop().filter(|best| best.key > 0.0);
        if budget.is_finite() && (best.is_none() || seeds.len() < 16 || seeds.len().is_power_of_two()) {
            ceiling = ceiling.min(judge.sums(&opinions)[0] + contest.best_sum(budget, |place| gains[place as usize]));
        }
        let Some(best) = best else { break };
        seeds.push(best.place);
        spent += contest.cost(best.place);
        gains[best.place as usize] = 0.0;
        opinions = contest.own_opinions(&seeds)?;
        if !by_cost {
            by_cost = true;
            queue = queue_of(&gains, &seeds, true);
        }
    }
    Ok(Found { ceiling: Some(ceiling).filter(|ceiling| ceiling.is_finite()), ..Found::new(seeds) })
}

fn exact_gains(judge: &Judge, seeds: &[u32], opinions: &[f64], places: &[u32]) -> Result<Vec<f64>, Cancelled> {
    let speaks = |place: u32| (place as usize) < judge.contest.layout.speakers();
    let sets: Vec<Vec<u32>> =
        places.iter().filter(|&&place| speaks(place)).map(|&place| [seeds, &[place]].concat()).collect();
    let lift = |place: usize, own: f64| judge.weight(place) * (own - opinions[place]);
    let swept = judge.contest.measure(&sets, 1, &|places, own, sums| {
        sums[0] += places.zip(own).map(|(place, &own)| lift(place, own)).sum::<f64>();
    })?;
    let mut swept = swept.into_iter().map(|sums| sums[0].max(0.0));
    Ok(places
        .iter()
        .filter_map(|&place| if speaks(place) { swept.next() } else { Some(lift(place as usize, 1.0)) })
        .collect())
}

/// Rounds to 40 bits, so that gains which differ only by rounding tie.
fn rounded(gain: f64) -> f64 {
    f64::from_bits((gain.to_bits() + (1 << 11)) & !((1 << 12) - 1))
}
