//! The target's campaign. This is the one place where seeds act on opinions: a seed holds the opinion 1 from step 0.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use fjvote_dynamics::engine::{Arrival, Audience, Lane, Layout, Placed, Trajectory};
use fjvote_graph::{Campaign, Cancelled, Monitor};
use fjvote_voting::blocks::{self, Total};

/// More than a sweep's rounding can move an opinion.
const ROUNDING: f64 = 1e-12;

/// The target's opinions under one seed set.
pub(crate) struct State {
    pub seeds: Vec<u32>,
    /// At the horizon.
    pub opinions: Vec<f64>,
    pub trajectory: Trajectory,
    /// The longest walk that is known to meet the seeds. It is the horizon if the state is exact.
    pub steps: usize,
}

pub(crate) struct Target<'a> {
    pub layout: Arc<Layout>,
    pub placed: Placed,
    pub horizon: usize,
    /// No deficit, at any step, is above this.
    pub largest_deficit: f64,
    monitor: &'a dyn Monitor,
    audience: OnceLock<Audience>,
}

impl<'a> Target<'a> {
    pub fn new(layout: Arc<Layout>, campaign: &Campaign, horizon: usize, monitor: &'a dyn Monitor) -> Self {
        let placed = Placed::new(&layout, campaign);
        let lowest = campaign.opinions().iter().copied().fold(1.0, f64::min);
        Self { layout, placed, horizon, largest_deficit: 1.0 - lowest, monitor, audience: OnceLock::new() }
    }

    /// What a user thinks at the horizon as a seed.
    #[inline]
    pub fn seed_opinion(&self) -> f64 {
        1.0
    }

    /// What seeding a user adds to that user's own opinion.
    #[inline]
    pub fn own_lift(&self, opinion: f64) -> f64 {
        self.seed_opinion() - opinion
    }

    /// The most that seeding other users can add to this opinion. It is negative for a user who hears nobody.
    #[inline]
    pub fn headroom(&self, place: usize, opinion: f64) -> f64 {
        if !self.layout.listens(place) {
            return -1.0;
        }
        let held_back = self.placed.stubbornness[place] * (1.0 - self.placed.initial[place]);
        1.0 - held_back - opinion + ROUNDING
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

    /// Everybody's opinion at the horizon.
    pub fn opinions(&self, seeds: &[u32]) -> Result<Vec<f64>, Cancelled> {
        Ok(self.layout.sweep(&[self.lane(seeds)], self.horizon, self.monitor)?.remove(0))
    }

    /// For each seed set, the total of what `count` makes of each block of places and their opinions.
    pub fn measure<T: Total + Clone + Sync>(
        &self,
        sets: &[impl AsRef<[u32]>],
        zero: T,
        count: impl Fn(Range<usize>, &[f64]) -> T + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        let lanes: Vec<Lane> = sets.iter().map(|seeds| self.lane(seeds.as_ref())).collect();
        self.layout.measure(&lanes, self.horizon, self.monitor, |arrival| {
            totals(arrival, self.layout.len(), zero.clone(), &count)
        })
    }

    /// As [`Target::measure`], for each of `places` added to the `seeds`. Seeding a user with no audience changes that
    /// user's opinion alone, so it needs no sweep: its total is what `alone` makes of the place and its new opinion.
    pub fn measure_additions<T: Total + Clone + Sync>(
        &self,
        seeds: &[u32],
        places: &[u32],
        zero: T,
        count: impl Fn(Range<usize>, &[f64]) -> T + Sync,
        alone: impl Fn(usize, f64) -> T,
    ) -> Result<Vec<T>, Cancelled> {
        let speakers = places.iter().filter(|&&place| self.speaks(place));
        let sets: Vec<Vec<u32>> = speakers.map(|&place| [seeds, &[place]].concat()).collect();
        let mut swept = self.measure(&sets, zero, count)?.into_iter();
        let total = |&place: &u32| {
            if self.speaks(place) { swept.next() } else { Some(alone(place as usize, self.seed_opinion())) }
        };
        Ok(places.iter().filter_map(total).collect())
    }

    /// The exact state.
    pub fn state(&self, seeds: Vec<u32>) -> Result<State, Cancelled> {
        Ok(self.state_beside(seeds, &[])?.0)
    }

    /// The exact state, and the opinions in up to seven other lanes of the same sweep.
    pub fn state_beside(&self, seeds: Vec<u32>, others: &[Lane]) -> Result<(State, Vec<Vec<f64>>), Cancelled> {
        let lanes = [&[self.lane(&seeds)], others].concat();
        let (mut rows, trajectory) = self.layout.trace(&lanes, self.horizon, self.monitor)?;
        Ok((State { seeds, opinions: rows.remove(0), trajectory, steps: self.horizon }, rows))
    }

    /// The state in which walks of more than `steps` miss the seeds that `earlier` does not have.
    pub fn retraced(&self, seeds: Vec<u32>, earlier: &State, steps: usize) -> Result<State, Cancelled> {
        let lane = self.lane(&seeds);
        let (opinions, trajectory) = self.layout.retrace(lane, &earlier.trajectory, steps, self.monitor)?;
        Ok(State { seeds, opinions, trajectory, steps })
    }

    fn lane<'b>(&'b self, seeds: &'b [u32]) -> Lane<'b> {
        Lane { placed: &self.placed, seeds }
    }
}

/// For each lane, the total of what `count` makes of each block of the places.
pub(crate) fn totals<T: Total + Clone>(
    arrival: &Arrival,
    places: usize,
    zero: T,
    count: impl Fn(Range<usize>, &[f64]) -> T + Sync,
) -> Vec<T> {
    blocks::sum(places, vec![zero; arrival.lanes()], |block| {
        arrival.each_lane(block.clone(), |opinions| count(block.clone(), opinions))
    })
}
