//! Rounds for the rank scores: fill the budget, then improve by swaps while exact sweeps confirm it.

use fjvote_graph::Cancelled;

use super::flips::{CREDIT, Model, Pushes};
use super::{Batch, SMALL_WORK};
use crate::contest::State;
use crate::judge::{Goal, Judge};
use crate::win;

/// The rows and edges of the sweeps in the rounds that improve. Large graphs get one round whatever it costs.
const IMPROVE_WORK: f64 = 1.2e7;

/// The part credits with which a small graph is tried again.
const RESTART_CREDITS: [f64; 3] = [1.0, 0.05, 2.5];

/// When the exact gain is below this share of the expected one, the budget is filled again in smaller rounds.
const TRUSTED_SHARE: f64 = 0.75;

pub(super) fn select(judge: &Judge, base: &State, budget: f64) -> Result<State, Cancelled> {
    let contest = judge.contest;
    let (start, pushes) = (judge.sums(&base.opinions), Pushes::new(contest));
    let room = budget - contest.total_cost(&base.seeds);
    let (mut best, trusted) = fill(judge, &pushes, base, budget, CREDIT, |_| room)?;
    if !trusted {
        // Early seeds interact most, so the rounds start small and grow.
        let rounds = (IMPROVE_WORK / contest.sweep_work()).clamp(4.0, 16.0);
        let (again, _) =
            fill(judge, &pushes, base, budget, CREDIT, |round| room * (round as f64 + 1.0) * 2.0 / (rounds * rounds))?;
        best = better(judge, best, again);
    }
    best = improve_with(judge, &pushes, best, (&start, 0), budget)?;
    // A start that banks more or less on part credit can end in another place altogether.
    for (restart, credit) in (1..).zip(RESTART_CREDITS).filter(|_| contest.sweep_work() < SMALL_WORK) {
        let (again, _) = fill(judge, &pushes, base, budget, credit, |_| room / 4.0)?;
        best = better(judge, best, improve_with(judge, &pushes, again, (&start, restart), budget)?);
    }
    Ok(best)
}

fn better(judge: &Judge, first: State, second: State) -> State {
    let merit = |state: &State| judge.merit(&judge.sums(&state.opinions));
    if merit(&second).beats(&merit(&first)) { second } else { first }
}

/// Adds seeds in rounds of the given cost, and tells whether the model's expectations held.
fn fill(
    judge: &Judge,
    pushes: &Pushes,
    base: &State,
    budget: f64,
    credit: f64,
    cost: impl Fn(usize) -> f64,
) -> Result<(State, bool), Cancelled> {
    let contest = judge.contest;
    let start = judge.sums(&base.opinions);
    let (mut state, mut trusted, mut followed) = (None::<State>, true, None);
    for round in 0.. {
        let now = state.as_ref().unwrap_or(base);
        let (sums, spent) = (judge.sums(&now.opinions), contest.total_cost(&now.seeds));
        if contest.is_spent(&now.seeds, budget, if round > 0 { 0.99 } else { 2.0 }) {
            break;
        }
        contest.monitor.progress("choosing seeds", spent as u64, budget as u64);
        let aim = judge.aim(&sums, &start);
        let batch = Batch { budget, cost: cost(round).min(budget - spent), gain: aim.needed };
        let mut model = Model::new(&aim, now, pushes, batch, false)?;
        model.fill(batch, credit)?;
        let (seeds, expected, steps) = (model.seeds(), model.expected_gain(), model.steps());
        drop(model);
        if seeds.len() == now.seeds.len() {
            break;
        }
        let next = contest.near_state(seeds, *followed.get_or_insert(steps))?;
        trusted &= aim.earned(&now.opinions, &next.opinions) >= TRUSTED_SHARE * expected;
        state = Some(next);
    }
    Ok((state.map_or_else(|| contest.state(base.seeds.clone()), Ok)?, trusted))
}

/// Swaps seeds for better ones. `start` are the judge's sums before any seed was chosen.
pub(super) fn improve(judge: &Judge, state: State, start: &[f64], budget: f64) -> Result<State, Cancelled> {
    improve_with(judge, &Pushes::new(judge.contest), state, (start, 0), budget)
}

fn improve_with(
    judge: &Judge,
    pushes: &Pushes,
    mut best: State,
    (start, restart): (&[f64], u64),
    budget: f64,
) -> Result<State, Cancelled> {
    let contest = judge.contest;
    let rounds = (IMPROVE_WORK / contest.sweep_work()).clamp(1.0, 12.0) as usize;
    let (mut sums, mut failures) = (judge.sums(&best.opinions), 0);
    for round in 0..rounds {
        if failures == 4 || (judge.goal == Goal::Win && judge.wins(&sums)) {
            break;
        }
        contest.monitor.progress("improving the seeds", round as u64, rounds as u64);
        let aim = judge.aim(&sums, start);
        let batch = Batch::all(budget, contest.total_cost(&contest.kept));
        let mut model = Model::new(&aim, &best, pushes, batch, true)?;
        // The further a proposal strays from the exact state, the less the model knows.
        let proposal = model.search(budget, restart << 32 | round as u64, best.seeds.len() >> failures)?;
        drop(model);
        failures += 1;
        if let Some(seeds) = proposal {
            let next =
                if judge.goal == Goal::Win { contest.state(seeds) } else { contest.near_state(seeds, best.steps) }?;
            let reached = judge.sums(&next.opinions);
            if judge.merit(&reached).beats(&judge.merit(&sums)) {
                (best, sums, failures) = (next, reached, 0);
            }
        }
    }
    Ok(best)
}

/// Seeds that win, and the length of a prefix that does not.
pub(super) fn grow_to_win(judge: &Judge) -> Result<(Vec<u32>, usize), Cancelled> {
    let (pushes, start) = (Pushes::new(judge.contest), judge.set(&judge.contest.kept)?);
    win::by_batches(judge, |state, sums| {
        let aim = judge.aim(sums, &start);
        let batch = Batch::toward(judge, &state.seeds, aim.needed);
        let mut model = Model::new(&aim, state, &pushes, batch, false)?;
        model.fill(batch, CREDIT)?;
        Ok(model.seeds())
    })
}
