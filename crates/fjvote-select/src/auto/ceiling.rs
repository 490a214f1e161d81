//! A proven bound on a rank score.
//!
//! A user at distance γ from a rung passes it only if seeded or lifted by Δ ≥ γ, and
//! \[Δ ≥ γ\] ≤ (1 − λ) + λ·Δ/γ for any λ in \[0, 1\]. Summed over users that is a constant plus a weighted sum of
//! opinions, which the adjoint bounds for every seed at once. Any λ gives a true bound. A good one is small
//! where the best seeds overshoot, so λ = γ / max(γ, floor, lift / trust), with the lift of the seeds found.
//! A user whom no lift can carry past the rung counts only as a seed.

use std::array::from_fn;

use fjvote_dynamics::engine::Adjoint;
use fjvote_graph::{Cancelled, pages};

use crate::aim::{Aim, sum_by_blocks};
use crate::contest::State;
use crate::judge::Judge;

const LANES: usize = 4;

/// The closest contests that are examined. Any further ones are taken to be within reach.
const CONTESTS: usize = 16;

/// One choice of λ.
#[derive(Clone, Copy)]
struct Relaxation<'a> {
    aim: &'a Aim<'a>,
    floor: f64,
    trust: f64,
}

/// At least the score of any seed set within the budget. `base` has the kept seeds alone.
pub(super) fn of_rank_score(judge: &Judge, base: &State, best: &State, budget: f64) -> Result<f64, Cancelled> {
    judge.contest.monitor.progress("proving a ceiling", 0, 0);
    let sums = judge.sums(&base.opinions);
    let reached = judge.sums(&best.opinions);
    if !judge.counts_contests() {
        let (aim, gain) = (judge.aim(&sums, &sums), judge.score(&reached) - judge.score(&sums));
        let near = |share: f64| aim.near_gap(&base.opinions, 1.0, share * gain);
        let (low, high) = (near(0.15), near(0.7));
        let choices = [(low, 1.0), (high, 1.0), (low, 0.5), (high, 2.0)];
        let bounds =
            earnings(choices.map(|(floor, trust)| Relaxation { aim: &aim, floor, trust }), base, best, budget, gain)?;
        return Ok(judge.score(&sums) + bounds.into_iter().fold(f64::INFINITY, f64::min));
    }
    let still_lost = judge.lost_contests(&reached);
    let mut ceiling = judge.contest.rivals.len() as f64;
    for contests in still_lost[..still_lost.len().min(CONTESTS)].chunks(LANES) {
        let contests: [usize; LANES] = from_fn(|lane| contests[lane.min(contests.len() - 1)].0);
        let margins = contests.map(|rival| sums[2 * rival + 1] - sums[2 * rival]);
        let aims = contests.map(|rival| Aim::of(judge.contest, judge.contest_rungs(rival, 1.0).into()));
        let choices = from_fn(|lane| Relaxation {
            aim: &aims[lane],
            floor: aims[lane].near_gap(&base.opinions, 1.0, 0.5 * margins[lane]),
            trust: 1.0,
        });
        let bounds = earnings(choices, base, best, budget, margins[0])?;
        let distinct = (0..LANES).filter(|&lane| lane == 0 || contests[lane] != contests[lane - 1]);
        ceiling -= distinct.filter(|&lane| bounds[lane] <= margins[lane]).count() as f64;
    }
    Ok(ceiling)
}

/// For each relaxation, at least what any seed set earns. `scale` tells how large a tail is negligible.
fn earnings(
    choices: [Relaxation; LANES],
    base: &State,
    best: &State,
    budget: f64,
    scale: f64,
) -> Result<[f64; LANES], Cancelled> {
    let contest = choices[0].aim.contest;
    // The constant, the weight on the user's lift, and what seeding the user adds.
    let terms = |choice: &Relaxation, place: usize| {
        let (opinion, mut terms) = (base.opinions[place], [0.0; 3]);
        let lift = (best.opinions[place] - opinion) / choice.trust;
        for (gap, reward) in choice.aim.gaps(place, opinion).filter(|rung| (0.0..=1.0).contains(&rung.0)) {
            if gap > contest.headroom(place, opinion) {
                terms[2] += reward;
            } else {
                let weight = reward / gap.max(choice.floor).max(lift);
                terms = [terms[0] + (reward - weight * gap), terms[1] + weight, terms[2] + weight * gap];
            }
        }
        terms
    };
    let places = contest.layout.len();
    let all = pages::par_collect(places, |place| {
        choices.each_ref().map(|choice| terms(choice, place).map(|term| term as f32))
    });
    let totals: [f64; 2 * LANES] = sum_by_blocks(places, |place, sums| {
        for (lane, terms) in all[place].iter().enumerate() {
            sums[lane] += f64::from(terms[0]);
            sums[LANES + lane] += f64::from(terms[0]) + f64::from(terms[2]);
        }
    });
    let weights = pages::par_collect(places, |place| all[place].map(|terms| terms[1]));
    let mut adjoint = Adjoint::new(contest.audience(), &base.trajectory, &base.seeds, weights);
    let tails = |adjoint: &Adjoint<LANES>| {
        adjoint.alive().map(|alive| if alive > 0.0 { alive * contest.largest_deficit } else { 0.0 })
    };
    while tails(&adjoint).iter().any(|&tail| tail > 0.03 * scale) && adjoint.step() {
        contest.monitor.check()?;
    }
    Ok(from_fn(|lane| {
        let others = |place: usize| adjoint.bounds().get(place).map_or(0.0, |bounds| bounds[lane]);
        let seeds = contest
            .best_sum(budget, |place| f64::from(all[place as usize][lane][2]) + f64::from(others(place as usize)));
        (totals[lane] + seeds + tails(&adjoint)[lane]).min(totals[LANES + lane]) * Adjoint::<LANES>::SLACK
    }))
}
