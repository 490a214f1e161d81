//! Rounds for the cumulative score.

use fjvote_graph::Cancelled;

use super::{Batch, renewal};
use crate::bounds::{GainBounds, Majorant};
use crate::contest::State;
use crate::exhaustive::{SEARCH_WORK, set_work};
use crate::judge::Judge;
use crate::optimizer::Found;
use crate::{exact, win};

/// A round whose gain is within this share of what it expected is trusted. The loss from a
/// misjudged gain is of second order, since it only swaps seeds that are nearly as good.
const TRUSTED_ERROR: f64 = 0.02;

/// More sets are tried for the ceiling while the gain is below this share of it.
const TIGHT: f64 = 0.95;

pub(super) fn select(judge: &Judge, budget: f64) -> Result<Found, Cancelled> {
    let seeds = if judge.contest.has_costs() { 128.0 } else { budget };
    if !is_small(judge, seeds) {
        return in_rounds(judge, budget);
    }
    exact::select(judge, budget)
}

/// Whether lazy greedy on exact sweeps is quick; it sweeps a handful of candidates for each seed.
fn is_small(judge: &Judge, seeds: f64) -> bool {
    (8.0 * seeds + 64.0).min(judge.contest.layout.len() as f64) * set_work(judge.contest) <= SEARCH_WORK
}

struct Search<'a> {
    judge: &'a Judge<'a>,
    budget: f64,
    majorant: Majorant,
    /// How long a walk the states follow, and the most that any seeds gain from longer ones.
    steps: usize,
    tail: f64,
}

/// Seeds with their score, and the score that the rounds expected.
struct Outcome {
    seeds: Vec<u32>,
    score: f64,
    expected: f64,
}

pub(super) fn in_rounds(judge: &Judge, budget: f64) -> Result<Found, Cancelled> {
    let contest = judge.contest;
    let base = &contest.base;
    let start = judge.sums(&base.opinions)[0];
    let everything = (0..base.opinions.len()).map(|place| judge.weight(place)).sum::<f64>();
    let bounds = GainBounds::new(judge, base, budget, true)?;
    // The margin covers the f32 from which later states start.
    let tail = 1.001 * bounds.tail;
    let mut search =
        Search { judge, budget, majorant: Majorant::new(&bounds, start, budget), steps: bounds.visits.len(), tail };
    let spent = contest.total_cost(&base.seeds);
    let dearest = contest.top(1, |place| {
        if contest.has_costs() && contest.may_add(place, spent, budget) { bounds.of(place) } else { 0.0 }
    });
    let first = search.round(base, &bounds, f64::INFINITY)?;
    drop(bounds);
    let mut best = search.finish(first, f64::INFINITY)?;

    let error = (best.expected - best.score) / (best.score - start).max(1e-100);
    if error > TRUSTED_ERROR {
        let affordable = SEARCH_WORK / (4.0 * contest.sweep_work());
        let rounds = (error / TRUSTED_ERROR + 1.0).min(4.0).max(affordable.min(64.0));
        let again = search.from(contest.kept.clone(), (best.score - start) / rounds)?;
        best = if again.score > best.score { again } else { best };
    }
    // The best gain for its cost can crowd out one dear seed that is worth more.
    if let Some(dear) =
        dearest.first().filter(|dear| dear.key > 0.25 * (best.score - start) && !best.seeds.contains(&dear.place))
    {
        let again = search.from([&contest.kept[..], &[dear.place]].concat(), f64::INFINITY)?;
        best = if again.score > best.score { again } else { best };
    }

    let chosen = best.seeds.len() - contest.kept.len();
    for prefix in [chosen.div_ceil(3), chosen.div_ceil(10)] {
        if prefix > 0 && best.score - start < TIGHT * (search.majorant.ceiling - start) {
            let state = contest.near_state(best.seeds[..contest.kept.len() + prefix].to_vec(), search.steps)?;
            search.lower_ceiling(&state, &GainBounds::new(judge, &state, budget, false)?);
        }
    }
    Ok(Found { seeds: best.seeds, ceiling: Some(search.majorant.ceiling.min(everything)) })
}

impl Search<'_> {
    fn lower_ceiling(&mut self, state: &State, bounds: &GainBounds) -> f64 {
        let score = self.judge.sums(&state.opinions)[0];
        if state.seeds != self.judge.contest.kept {
            self.majorant.mix(&Majorant::new(bounds, score + self.tail, self.budget), self.judge.contest, self.budget);
        }
        score
    }

    fn round(&mut self, state: &State, bounds: &GainBounds, gain: f64) -> Result<Outcome, Cancelled> {
        let contest = self.judge.contest;
        let spent = contest.total_cost(&state.seeds);
        contest.monitor.progress("choosing seeds", spent as u64, self.budget as u64);
        let score = self.lower_ceiling(state, bounds);
        let (seeds, gain) =
            renewal::extend(self.judge, state, bounds, Batch { gain, ..Batch::all(self.budget, spent) }, None)?;
        Ok(Outcome { seeds, score, expected: score + gain })
    }

    fn from(&mut self, seeds: Vec<u32>, gain: f64) -> Result<Outcome, Cancelled> {
        self.finish(Outcome { seeds, score: 0.0, expected: f64::INFINITY }, gain)
    }

    /// Goes on in rounds that each expect to add `gain`, until the budget is spent or nothing is left to gain.
    fn finish(&mut self, mut outcome: Outcome, gain: f64) -> Result<Outcome, Cancelled> {
        let (judge, contest) = (self.judge, self.judge.contest);
        let mut shortfall = 0.0;
        loop {
            let state = contest.near_state(outcome.seeds, self.steps)?;
            if contest.is_spent(&state.seeds, self.budget, 0.999) {
                return Ok(Outcome {
                    score: judge.sums(&state.opinions)[0],
                    expected: outcome.expected + shortfall,
                    seeds: state.seeds,
                });
            }
            let next = self.round(&state, &GainBounds::new(judge, &state, self.budget, true)?, gain)?;
            shortfall += outcome.expected - next.score;
            if next.seeds.len() == state.seeds.len() {
                return Ok(Outcome { expected: next.score + shortfall, ..next });
            }
            outcome = next;
        }
    }
}

/// Greedy seeds that win, and the length of a prefix that does not.
pub(super) fn grow_to_win(judge: &Judge) -> Result<(Vec<u32>, usize), Cancelled> {
    let contest = judge.contest;
    if is_small(judge, f64::INFINITY) {
        let seeds = exact::greedy(judge, f64::INFINITY, false, &|opinions| judge.wins(&judge.sums(opinions)))?.seeds;
        return Ok((win::with_everybody(judge, seeds), contest.kept.len()));
    }
    win::by_batches(judge, |state, sums| {
        // Aiming a little past the win saves a round, and the surplus is cut off afterwards.
        let batch = Batch::toward(judge, &state.seeds, 1.02 * judge.shortfall(sums));
        let bounds = GainBounds::new(judge, state, contest.total_cost(&contest.kept) + batch.cost, true)?;
        Ok(renewal::extend(judge, state, &bounds, batch, None)?.0)
    })
}
