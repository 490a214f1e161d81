//! Which users deserve a push. What a seed earns from itself and its own listeners is counted directly,
//! for every user at once. What it earns further away is taken as linear, and comes from the adjoint.

use fjvote_dynamics::engine::{Adjoint, Reach};
use fjvote_graph::{Cancelled, pages};
use rayon::prelude::*;

use crate::auto::batch::Batch;
use crate::auto::effort::CREDIT;
use crate::auto::flips::cell::{Cell, worth_of_lift};
use crate::objective::thresholds::{Gap, Thresholds};
use crate::problem::constraints::Length;
use crate::problem::prepared::Problem;
use crate::problem::target::State;

/// Users count as near a threshold within the gap that holds this share of all that is left to earn.
const NEAR_SHARE: f64 = 0.05;

/// The adjoint stops when no more than this share of the walks goes on.
const LEFT_SHARE: f64 = 0.03;

/// A user who passed the screen, or a seed that may be removed.
pub(super) struct Screened {
    pub place: u32,
    /// Its deficit when not a seed: at the horizon, then at each step before.
    pub deficits: Vec<f32>,
    /// What its lifts would earn if each were small.
    pub linear_worth: f64,
    pub reach: Reach,
}

pub(super) struct Screen {
    /// The removable seeds first.
    pub screened: Vec<Screened>,
    /// One for each threshold of each place.
    pub cells: Vec<Cell>,
    /// The steps after which few walks were left.
    pub steps: usize,
}

/// The cells of a state, with a density that integrates to the reward over all gaps.
fn cells(thresholds: &Thresholds, state: &State, near: f64, two_sided: bool) -> Vec<Cell> {
    let sides = if two_sided { [0.5, 0.5] } else { [0.0, 1.0] };
    let mut cells = pages::par_collect(state.opinions.len() * thresholds.list.len(), |_| Cell::default());
    cells.par_chunks_mut(thresholds.list.len().max(1)).with_min_len(1 << 12).enumerate().for_each(|(place, cells)| {
        let (headroom, mut density) = (thresholds.model.target.headroom(place, state.opinions[place]), 0.0);
        for (cell, Gap { size: gap, reward }) in cells.iter_mut().zip(thresholds.gaps(place, state.opinions[place])) {
            *cell = Cell { gap, reward: reward as f32, density: 0.0 };
            density += f64::from(gap <= headroom) * reward * sides[usize::from(gap >= 0.0)] * near
                / (gap.abs() + near).powi(2);
        }
        cells[0].density = density as f32;
    });
    cells
}

impl Screen {
    pub fn new(
        problem: Problem,
        thresholds: &Thresholds,
        state: &State,
        removable: &[u32],
        batch: Batch,
    ) -> Result<Self, Cancelled> {
        let (depth, audience) = (thresholds.list.len(), problem.model.target.audience());
        let near = thresholds.near_gap(&state.opinions, NEAR_SHARE, f64::INFINITY).max(1e-7);
        // A swap moves opinions both ways, so then the users just past a threshold count too.
        let cells = cells(thresholds, state, near, !removable.is_empty());
        let density = |place: usize| cells.get(place * depth).map_or(0.0, |cell| cell.density);
        let weights = pages::par_collect(state.opinions.len(), |place| [density(place)]);
        let mut adjoint = Adjoint::new(audience, &state.trajectory, &state.seeds, weights);
        let (mut seed_visits, mut negligible) = (vec![0.0; removable.len()], 0.0);
        while adjoint.alive()[0] > negligible && adjoint.step() {
            problem.model.monitor.check()?;
            for (sum, &seed) in seed_visits.iter_mut().zip(removable) {
                *sum += adjoint.visits().get(seed as usize).map_or(0.0, |visits| f64::from(visits[0]));
            }
            if adjoint.steps() == 1 {
                negligible = LEFT_SHARE * adjoint.alive()[0];
            }
        }
        let linear = |place: u32| adjoint.bounds().get(place as usize).map_or(0.0, |bounds| f64::from(bounds[0]));
        let promises = pages::par_collect(state.opinions.len(), |place| {
            let own = cells[place * depth..][..depth].iter().filter(|cell| (0.0..=1.0).contains(&cell.gap));
            let (mut direct, mut further) = (own.map(|cell| cell.reward).sum::<f32>(), linear(place as u32) as f32);
            if place < problem.model.layout().speakers() && adjoint.steps() > 0 {
                let deficit = state.trajectory.deficits(1)[place];
                audience.for_each_listener(
                    place,
                    |later| pages::prefetch(&cells, later * depth),
                    |listener, weight| {
                        let (passed, progress) = worth_of_lift(&cells[listener * depth..][..depth], weight * deficit);
                        direct += passed + CREDIT as f32 * progress;
                        further -= density(listener) * weight * deficit;
                    },
                );
            }
            direct + further.max(0.0)
        });
        let promise = |place: u32| f64::from(promises[place as usize]);
        let purse = problem.constraints.purse(&state.seeds[..state.seeds.len() - removable.len()], batch.budget);
        let mut list: Vec<u32> = problem
            .constraints
            .shortlist(purse, Length { cost: 3.0 * batch.cost, spare: problem.model.limits.spare_prospects }, promise)
            .iter()
            .map(|entry| entry.place)
            .collect();
        if problem.constraints.has_costs() {
            let dear = problem.constraints.most_valuable(purse, 8, promise);
            let unlisted: Vec<u32> =
                dear.iter().map(|entry| entry.place).filter(|place| !list.contains(place)).collect();
            list.extend(unlisted);
        }

        let mut screened: Vec<(u32, Vec<f32>, f64)> = Vec::new();
        for (&seed, visits) in removable.iter().zip(seed_visits) {
            let deficits = deficits_if_free(thresholds, state, seed);
            screened.push((seed, deficits.clone(), visits * f64::from(deficits[0])));
        }
        screened.extend(list.into_iter().map(|place| (place, deficits(state, place), linear(place))));
        // Half of the edges are shared out evenly, and half by worth.
        let edges = (0.01 * problem.sweep_work()).max(problem.model.limits.push_work) / 2.0;
        let (count, total) = (screened.len() as f64, screened.iter().map(|entry| entry.2).sum::<f64>().max(1e-100));
        let entry = |(place, deficits, linear_worth): (u32, Vec<f32>, f64)| {
            let reach = Reach {
                threshold: (0.05 * near) as f32,
                edges: (edges / count + edges * linear_worth / total) as usize,
            };
            Screened { place, deficits, linear_worth, reach }
        };
        Ok(Self { screened: screened.into_iter().map(entry).collect(), cells, steps: adjoint.steps() })
    }
}

fn deficits(state: &State, place: u32) -> Vec<f32> {
    let earlier = (1..=state.trajectory.depth()).map_while(|back| state.trajectory.deficits(back).get(place as usize));
    std::iter::once((1.0 - state.opinions[place as usize]) as f32).chain(earlier.copied()).collect()
}

/// What a seed's deficits would be if it listened again, with everybody else as they are.
fn deficits_if_free(thresholds: &Thresholds, state: &State, seed: u32) -> Vec<f32> {
    let (target, trajectory, place) = (&thresholds.model.target, &state.trajectory, seed as usize);
    let (initial, stubbornness) = (1.0 - target.placed.initial[place], target.placed.stubbornness[place]);
    let (sources, weights) = target.layout.row(place);
    let at = |back: usize| {
        if sources.is_empty() || back == trajectory.horizon() {
            return initial as f32;
        }
        let before = trajectory.deficits((back + 1).min(trajectory.depth()));
        let heard = |(&source, weight): (&u32, &f64)| {
            weight * if source == seed { initial } else { f64::from(before[source as usize]) }
        };
        (stubbornness * initial + (1.0 - stubbornness) * sources.iter().zip(weights).map(heard).sum::<f64>()) as f32
    };
    (0..=trajectory.depth()).map(at).collect()
}
