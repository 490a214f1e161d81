//! A proven bound on a rank score.
//!
//! A user at distance γ from a threshold passes it only if seeded or lifted by Δ ≥ γ, and
//! \[Δ ≥ γ\] ≤ (1 − λ) + λ·Δ/γ for any λ in \[0, 1\]. Summed over users that is a constant plus a weighted sum of
//! opinions, which the adjoint bounds for every seed at once. Any λ gives a true bound. A good one is small
//! where the best seeds overshoot, so λ = γ / max(γ, floor, lift / trust), with the lift of the seeds found.
//! A user whom no lift can carry past the threshold counts only as a seed.

use std::array::from_fn;

use fjvote_dynamics::engine::Adjoint;
use fjvote_graph::{Cancelled, pages};
use fjvote_voting::blocks;

use crate::objective::criterion::Criterion;
use crate::objective::offers::{Earnings, Stepwise};
use crate::objective::thresholds::{Gap, Thresholds};
use crate::problem::prepared::Problem;
use crate::problem::target::State;

const LANES: usize = 4;

/// The closest races that are examined. Any further ones are taken to be within reach.
const RACES: usize = 16;

/// One choice of λ.
#[derive(Clone, Copy)]
struct Relaxation<'a> {
    thresholds: &'a Thresholds<'a>,
    floor: f64,
    trust: f64,
}

/// At least the score of any seed set within the budget.
pub(crate) fn ceiling(
    criterion: &Criterion,
    score: &dyn Stepwise,
    best: &State,
    budget: f64,
) -> Result<f64, Cancelled> {
    let _stage = tracing::info_span!("proving a ceiling").entered();
    let (problem, base) = (criterion.problem, criterion.problem.baseline);
    problem.model.monitor.progress("proving a ceiling", 0, 0);
    let start = criterion.start();
    let reached = criterion.objective.standing(&best.opinions);
    let all = match score.earnings() {
        Earnings::Races(races) => races,
        Earnings::Points(thresholds) => {
            let gain = reached.score - start.score;
            let near = |share: f64| thresholds.near_gap(&base.opinions, 1.0, share * gain);
            let (low, high) = (near(0.15), near(0.7));
            let choices = [(low, 1.0), (high, 1.0), (low, 0.5), (high, 2.0)];
            let bounds = earnings(
                choices.map(|(floor, trust)| Relaxation { thresholds: &thresholds, floor, trust }),
                problem,
                best,
                budget,
                gain,
            )?;
            return Ok(start.score + bounds.into_iter().fold(f64::INFINITY, f64::min));
        }
    };
    let still_lost = reached.open_races();
    let mut ceiling = all.len() as f64;
    for races in still_lost[..still_lost.len().min(RACES)].chunks(LANES) {
        let races: [usize; LANES] = from_fn(|lane| races[lane.min(races.len() - 1)].race);
        let margins = races.map(|race| start.races[race].shortfall());
        let of_races = races.map(|race| &all[race]);
        let choices = from_fn(|lane| Relaxation {
            thresholds: of_races[lane],
            floor: of_races[lane].near_gap(&base.opinions, 1.0, 0.5 * margins[lane]),
            trust: 1.0,
        });
        let bounds = earnings(choices, problem, best, budget, margins[0])?;
        let distinct = (0..LANES).filter(|&lane| lane == 0 || races[lane] != races[lane - 1]);
        ceiling -= distinct.filter(|&lane| bounds[lane] <= margins[lane]).count() as f64;
    }
    Ok(ceiling)
}

/// For each relaxation, at least what any seed set earns. `scale` tells how large a tail is negligible.
fn earnings(
    choices: [Relaxation; LANES],
    problem: Problem,
    best: &State,
    budget: f64,
    scale: f64,
) -> Result<[f64; LANES], Cancelled> {
    let base = problem.baseline;
    // The constant, the weight on the user's lift, and what seeding the user adds.
    let terms = |choice: &Relaxation, place: usize| {
        let (opinion, mut terms) = (base.opinions[place], [0.0; 3]);
        let lift = (best.opinions[place] - opinion) / choice.trust;
        for Gap { size: gap, reward } in choice.thresholds.gaps(place, opinion).filter(|gap| gap.is_open()) {
            if gap > problem.model.target.headroom(place, opinion) {
                terms[2] += reward;
            } else {
                let weight = reward / gap.max(choice.floor).max(lift);
                terms = [terms[0] + (reward - weight * gap), terms[1] + weight, terms[2] + weight * gap];
            }
        }
        terms
    };
    let places = problem.model.layout().len();
    let all = pages::par_collect(places, |place| {
        choices.each_ref().map(|choice| terms(choice, place).map(|term| term as f32))
    });
    let totals = blocks::sum_each(places, vec![0.0; 2 * LANES], |place, sums| {
        for (lane, terms) in all[place].iter().enumerate() {
            sums[lane] += f64::from(terms[0]);
            sums[LANES + lane] += f64::from(terms[0]) + f64::from(terms[2]);
        }
    });
    let weights = pages::par_collect(places, |place| all[place].map(|terms| terms[1]));
    let mut adjoint = Adjoint::new(problem.model.target.audience(), &base.trajectory, &base.seeds, weights);
    let tails = |adjoint: &Adjoint<LANES>| {
        adjoint.alive().map(|alive| if alive > 0.0 { alive * problem.model.target.largest_deficit } else { 0.0 })
    };
    while tails(&adjoint).iter().any(|&tail| tail > 0.03 * scale) && adjoint.step() {
        problem.model.monitor.check()?;
    }
    Ok(from_fn(|lane| {
        let others = |place: usize| adjoint.bounds().get(place).map_or(0.0, |bounds| bounds[lane]);
        let seeds = problem
            .best_sum(budget, |place| f64::from(all[place as usize][lane][2]) + f64::from(others(place as usize)));
        (totals[lane] + seeds + tails(&adjoint)[lane]).min(totals[LANES + lane]) * Adjoint::<LANES>::SLACK
    }))
}
