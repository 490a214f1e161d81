//! The target's campaign. This is the one place that knows how seeds act on opinions. The searches and the proofs know
//! only *lifts* toward the seeds' goal, each user's *direct lift* as a seed, and the share of a lift that *passes* a seed.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fjvote_dynamics::engine::{Audience, CampaignLane, FinalOpinions, Lane, Layout, Placed, Trajectory};
use fjvote_dynamics::{Lever, Side};
use fjvote_graph::{Campaign, Cancelled, Monitor, pages};
use fjvote_voting::blocks::{self, Total};
use rayon::prelude::*;

use crate::problem::weights::Weights;
use crate::question::Question;

/// The fewest users that one task takes on.
const TASK: usize = 1 << 16;

/// The target's opinions under one seed set.
pub(crate) struct State {
    pub seeds: Vec<u32>,
    /// At the horizon.
    pub opinions: Vec<f64>,
    pub trajectory: Trajectory,
    /// For each place, whether it is a seed. Empty where seeds are fully stubborn, since their opinions tell all.
    is_partial_seed: Vec<bool>,
}

impl State {
    #[inline]
    fn has_partial_seed(&self, place: usize) -> bool {
        self.is_partial_seed.get(place) == Some(&true)
    }
}

pub(crate) struct Target<'a> {
    pub layout: Arc<Layout>,
    pub placed: Placed,
    pub horizon: usize,
    /// No deficit, at any step, is above this.
    pub largest_deficit: f64,
    monitor: &'a dyn Monitor,
    audience: OnceLock<Audience>,
    /// A search's last exact sweep, which spares the scoring of its answer another.
    remembered: Mutex<Option<Remembered>>,
}

struct Remembered {
    /// Sorted.
    seeds: Vec<u32>,
    opinions: Vec<f64>,
}

impl<'a> Target<'a> {
    pub fn new(layout: Arc<Layout>, campaign: &Campaign, question: &Question, monitor: &'a dyn Monitor) -> Self {
        let placed = Placed::under(question.persuasion(), &layout, campaign);
        let side = question.side();
        let deficits = campaign.opinions().par_iter().with_min_len(TASK).map(|&opinion| side.deficit(opinion));
        let largest_deficit = deficits.reduce(|| 0.0, f64::max);
        Self {
            layout,
            placed,
            horizon: question.horizon(),
            largest_deficit,
            monitor,
            audience: OnceLock::new(),
            remembered: Mutex::default(),
        }
    }

    /// The same, with states that keep only as many steps apart as most walks take.
    pub fn with_common_steps(self) -> Self {
        Self { placed: self.placed.with_common_steps(&self.layout), ..self }
    }

    #[inline]
    pub fn side(&self) -> Side {
        self.placed.persuasion.side()
    }

    /// Whether every seed holds the goal, whatever it hears.
    #[inline]
    pub fn has_fully_stubborn_seeds(&self) -> bool {
        self.placed.persuasion.is_fully_stubborn()
    }

    /// Whether the lifts of several seeds add up exactly.
    pub fn is_additive(&self) -> bool {
        self.placed.persuasion.lever() == Lever::Opinion
    }

    /// The share of a lift that a user still gets, and passes on, once it is a seed.
    #[inline]
    pub fn pass_through(&self, place: u32) -> f64 {
        self.placed.persuasion.pass_through(place)
    }

    /// The share that it gets in this state. A fully stubborn seed has no gap left, so there it does not matter.
    #[inline]
    pub fn openness(&self, state: &State, place: usize) -> f64 {
        if state.has_partial_seed(place) { self.pass_through(place as u32) } else { 1.0 }
    }

    /// The weighted sum of these opinions, with the sign that makes more better.
    pub fn value(&self, weights: Weights, opinions: &[f64]) -> f64 {
        self.side().sign() * weights.sum(opinions)
    }

    /// Whether a user's opinion at the horizon comes from an update.
    #[inline]
    fn is_updated(&self, place: usize) -> bool {
        self.horizon > 0 && self.layout.listens(place)
    }

    /// What seeding a user directly adds to its own opinion at the horizon. Unless it is fully stubborn, more
    /// comes back by way of others.
    #[inline(always)]
    pub fn own_lift(&self, state: &State, place: usize) -> f64 {
        if state.has_partial_seed(place) {
            return 0.0;
        }
        self.placed.direct_lift(place as u32, self.side().deficit(state.opinions[place]), self.is_updated(place))
    }

    /// The most that a user can be lifted by what it hears. It is negative for a user who hears nobody.
    #[inline(always)]
    pub fn max_lift(&self, state: &State, place: usize) -> f64 {
        if !self.layout.listens(place) {
            return -1.0;
        }
        let side = self.side();
        let anchor = if state.has_partial_seed(place) {
            self.placed.seed_at_start(place as u32)
        } else {
            self.placed.initial[place]
        };
        // Stubbornness keeps this much of the deficit, whatever the user hears.
        let held_back = self.placed.stubbornness[place] * side.deficit(anchor);
        side.deficit(state.opinions[place]) - held_back + self.lift_rounding()
    }

    /// For each place, what seeding it adds to a weighted sum of opinions, whatever the other seeds. Lifts must add up.
    pub fn additive_gains(&self, weights: Weights) -> Result<Vec<f64>, Cancelled> {
        let weights = pages::par_collect(self.layout.len(), |place| weights.at(place));
        let sensitivity = self.layout.sensitivity(&self.placed, weights, self.horizon, self.monitor)?;
        // What seeding adds to the initial opinion. This lever ignores the deficit, so any will do.
        let moved = |place: usize| self.placed.direct_lift(place as u32, 0.0, false);
        Ok(pages::par_collect(sensitivity.len(), |place| sensitivity[place] * moved(place)))
    }

    /// The most that rounding can move a lift. That is the difference of two sweeps, and each of those rounds.
    #[inline]
    pub fn lift_rounding(&self) -> f64 {
        2.0 * self.layout.rounding(self.horizon)
    }

    /// What seeding a user directly adds to its own opinion: at the horizon, then for a speaker at each step before.
    pub fn direct_lifts(&self, state: &State, place: u32) -> Vec<f32> {
        let trajectory = &state.trajectory;
        let earlier =
            (1..=trajectory.depth()).map_while(|back| trajectory.direct_lifts(back).get(place as usize).copied());
        std::iter::once(self.own_lift(state, place as usize) as f32).chain(earlier).collect()
    }

    /// The same for one of the state's seeds: what its being a seed adds to the opinion that it would have from what it
    /// hears.
    pub fn direct_lifts_of_seed(&self, state: &State, seed: u32) -> Vec<f32> {
        let trajectory = &state.trajectory;
        let initial = self.side().deficit(self.placed.initial[seed as usize]);
        let stubbornness = self.placed.stubbornness[seed as usize];
        let (sources, weights) = self.layout.row(seed as usize);
        let at = |back: usize| {
            if sources.is_empty() || back == trajectory.horizon() {
                return self.placed.direct_lift(seed, initial, false) as f32;
            }
            let before = trajectory.deficits((back + 1).min(trajectory.depth()));
            let deficit = |source: u32| f64::from(before[source as usize]);
            let heard: f64 = sources.iter().zip(weights).map(|(&source, weight)| weight * deficit(source)).sum();
            self.placed.direct_lift(seed, stubbornness * initial + (1.0 - stubbornness) * heard, true) as f32
        };
        (0..=if self.speaks(seed) { trajectory.depth() } else { 0 }).map(at).collect()
    }

    /// About what these fractions of the speakers, as seeds, add to each of `places` by walks of up to `steps` steps.
    pub fn spread(&self, state: &State, fractions: &[f32], steps: usize, places: &[u32]) -> Vec<f32> {
        self.layout.spread(self.lane(&state.seeds), &state.trajectory, fractions, steps, places)
    }

    /// Whether seeding this place can change anybody else's opinion.
    #[inline]
    pub fn speaks(&self, place: u32) -> bool {
        (place as usize) < self.layout.speakers()
    }

    /// The rows and edges that one sweep reads: the unit in which work is estimated.
    pub fn sweep_work(&self) -> f64 {
        self.layout.sweep_work(self.horizon).max(1.0)
    }

    pub fn audience(&self) -> &Audience {
        // Built outside the cell's lock: a rayon worker that waits on it could be the one it needs.
        self.audience.get().unwrap_or_else(|| {
            let audience = Audience::new(&self.layout, &self.placed);
            self.audience.get_or_init(|| audience)
        })
    }

    /// Everybody's opinion at the horizon. If that was remembered, it is handed over, and so forgotten.
    pub fn opinions(&self, seeds: &[u32]) -> Result<Vec<f64>, Cancelled> {
        if let Some(opinions) = self.recall(seeds) {
            return Ok(opinions);
        }
        Ok(self.layout.sweep(&[self.lane(seeds)], self.horizon, self.monitor)?.remove(0))
    }

    /// The same under each of a few seed sets, which are swept together.
    pub fn opinions_of_each(&self, sets: &[Vec<u32>]) -> Result<Vec<Vec<f64>>, Cancelled> {
        let lanes: Vec<Lane> = sets.iter().map(|seeds| self.lane(seeds)).collect();
        self.layout.sweep(&lanes, self.horizon, self.monitor)
    }

    /// Keeps the exact opinions under these seeds, until they are asked for or others are kept.
    pub fn remember(&self, seeds: &[u32], opinions: Vec<f64>) {
        *self.remembered.lock().unwrap_or_else(PoisonError::into_inner) =
            Some(Remembered { seeds: sorted(seeds), opinions });
    }

    /// Takes those opinions, if they are for these seeds.
    pub fn recall(&self, seeds: &[u32]) -> Option<Vec<f64>> {
        let mut remembered = self.remembered.lock().unwrap_or_else(PoisonError::into_inner);
        remembered.take_if(|kept| kept.seeds == sorted(seeds)).map(|kept| kept.opinions)
    }

    /// For each seed set, the total of what `count` makes of each block of places and their opinions.
    pub fn measure<T: Total + Clone + Sync>(
        &self,
        sets: &[impl AsRef<[u32]>],
        zero: T,
        count: impl Fn(Range<usize>, &[f64]) -> T + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        let lanes: Vec<Lane> = sets.iter().map(|seeds| self.lane(seeds.as_ref())).collect();
        self.layout.measure(&lanes, self.horizon, self.monitor, |final_opinions| {
            totals(final_opinions, self.layout.len(), zero.clone(), &count)
        })
    }

    /// As [`Target::measure`], for each of `places` added to the `seeds`. Seeding a user with no audience changes that
    /// user's opinion alone, so it needs no sweep: its total is what `alone` makes of the place and its new opinion.
    /// `opinions` are those under the `seeds`.
    pub fn measure_additions<T: Total + Clone + Sync>(
        &self,
        seeds: &[u32],
        opinions: &[f64],
        places: &[u32],
        zero: T,
        count: impl Fn(Range<usize>, &[f64]) -> T + Sync,
        alone: impl Fn(usize, f64) -> T,
    ) -> Result<Vec<T>, Cancelled> {
        let speakers = places.iter().filter(|&&place| self.speaks(place));
        let sets: Vec<Vec<u32>> = speakers.map(|&place| [seeds, &[place]].concat()).collect();
        let mut swept = self.measure(&sets, zero, count)?.into_iter();
        let total = |&place: &u32| {
            if self.speaks(place) {
                swept.next()
            } else if self.is_updated(place as usize) {
                Some(alone(place as usize, self.placed.seed_after_step(place, opinions[place as usize])))
            } else {
                Some(alone(place as usize, self.placed.seed_at_start(place)))
            }
        };
        Ok(places.iter().filter_map(total).collect())
    }

    /// The exact state.
    pub fn state(&self, seeds: Vec<u32>) -> Result<State, Cancelled> {
        Ok(self.state_beside(seeds, &[])?.0)
    }

    /// The exact state, and the opinions in up to seven other lanes of the same sweep.
    pub fn state_beside(&self, seeds: Vec<u32>, others: &[CampaignLane]) -> Result<(State, Vec<Vec<f64>>), Cancelled> {
        let (mut rows, trajectory) = self.layout.trace(self.lane(&seeds), others, self.horizon, self.monitor)?;
        Ok((self.state_of(seeds, rows.remove(0), trajectory), rows))
    }

    /// The exact state with a blank trajectory, for seeds to which no others will be added.
    pub fn final_state(&self, seeds: Vec<u32>) -> Result<State, Cancelled> {
        let opinions = self.opinions(&seeds)?;
        Ok(self.state_of(seeds, opinions, Trajectory::blank(self.horizon)))
    }

    fn state_of(&self, seeds: Vec<u32>, opinions: Vec<f64>, trajectory: Trajectory) -> State {
        let mut is_partial_seed = Vec::new();
        if !self.has_fully_stubborn_seeds() && !seeds.is_empty() {
            is_partial_seed = vec![false; self.layout.len()];
            for &seed in &seeds {
                is_partial_seed[seed as usize] = true;
            }
        }
        State { seeds, opinions, trajectory, is_partial_seed }
    }

    pub fn lane<'b>(&'b self, seeds: &'b [u32]) -> Lane<'b> {
        Lane { placed: &self.placed, seeds }
    }
}

fn sorted(seeds: &[u32]) -> Vec<u32> {
    let mut seeds = seeds.to_vec();
    seeds.sort_unstable();
    seeds
}

/// For each lane, the total of what `count` makes of each block of the places.
pub(crate) fn totals<T: Total + Clone>(
    final_opinions: &FinalOpinions,
    places: usize,
    zero: T,
    count: impl Fn(Range<usize>, &[f64]) -> T + Sync,
) -> Vec<T> {
    blocks::sum(places, vec![zero; final_opinions.lanes()], |block| {
        final_opinions.each_lane(block.clone(), |opinions| count(block.clone(), opinions))
    })
}
