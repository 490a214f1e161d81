use std::sync::OnceLock;

use fjvote_dynamics::engine::{Audience, Lane, Layout, MAX_LANES, Measure, Placed, Trajectory};
use fjvote_graph::{Cancelled, Election, Monitor, pages};

use crate::judge::{Goal, Judge};
use crate::opening::Opening;
use crate::question::{check_users, fits};
use crate::{Error, Question};

/// A question made ready: the target's graph laid out, and the rivals swept to the horizon.
///
/// Its methods take and return users. Inside the crate everything is by place in the layout.
pub struct Contest<'a> {
    election: &'a Election,
    question: Question,
    pub(crate) monitor: &'a dyn Monitor,
    pub(crate) layout: Layout,
    pub(crate) placed: Placed,
    /// Final opinions, in the candidates' order, without the target. On the cumulative score each row is just its weighted sum.
    pub(crate) rivals: Vec<Vec<f64>>,
    /// The lanes that are swept at once.
    lanes: usize,
    pub(crate) weights: Option<Vec<f64>>,
    pub(crate) kept: Vec<u32>,
    /// No deficit of the target, at any step, is above this.
    pub(crate) largest_deficit: f64,
    costs: Option<Vec<f64>>,
    eligible: Option<Vec<bool>>,
    /// The outcome of the kept seeds alone, which is swept together with the rivals. A frugal contest has none.
    pub(crate) base: State,
    audience: OnceLock<Audience>,
}

/// The outcome of one seed set.
pub(crate) struct State {
    pub seeds: Vec<u32>,
    pub opinions: Vec<f64>,
    pub trajectory: Trajectory,
    /// The longest walk that is known to meet the seeds. It is the horizon if the state is exact.
    pub steps: usize,
}

impl<'a> Contest<'a> {
    /// Checks the question and sweeps the rivals.
    pub fn new(election: &'a Election, question: &Question, monitor: &'a dyn Monitor) -> Result<Self, Error> {
        Self::with_lanes(election, question, monitor, MAX_LANES)
    }

    /// A contest that takes the least memory, by sweeping one lane at a time. It can only score.
    #[doc(hidden)]
    pub fn frugal(election: &'a Election, question: &Question, monitor: &'a dyn Monitor) -> Result<Self, Error> {
        Self::with_lanes(election, question, monitor, 1)
    }

    fn with_lanes(
        election: &'a Election,
        question: &Question,
        monitor: &'a dyn Monitor,
        lanes: usize,
    ) -> Result<Self, Error> {
        question.validate(election)?;
        monitor.progress("laying out the network", 0, 0);
        let campaign = &election.campaigns()[question.target()];
        if campaign.influence().edge_count() > 1 << 21 {
            pages::release();
        }
        let layout = Layout::new(campaign.influence());
        let weights = question.voter_weights().map(|weights| layout.to_places(weights));
        let (placed, base, rivals) =
            Opening { election, question, home: &layout, weights: weights.as_deref(), monitor }.sweep_all(lanes)?;
        Ok(Self {
            election,
            monitor,
            rivals,
            placed,
            base,
            weights,
            lanes,
            costs: question.costs().map(|costs| layout.to_places(costs)),
            eligible: question.eligible(layout.len()).map(|eligible| layout.to_places(&eligible)),
            kept: layout.places(question.kept()),
            largest_deficit: 1.0 - campaign.opinions().iter().copied().fold(1.0, f64::min),
            question: question.clone(),
            audience: OnceLock::new(),
            layout,
        })
    }

    /// The election.
    pub fn election(&self) -> &'a Election {
        self.election
    }

    /// The question.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// Every candidate's exact score when the target has just these seeds.
    pub fn scores(&self, seeds: &[u32]) -> Result<Vec<f64>, Error> {
        let (seeds, target) = (self.places(seeds)?, self.question.target());
        if self.question.is_cumulative() {
            let mut scores = self.rivals.concat();
            scores.insert(target, Judge::new(self, Goal::Score).set(&seeds)?[0]);
            return Ok(scores);
        }
        let (own, mut rows) = (self.own_opinions(&seeds)?, self.rivals.iter().collect::<Vec<_>>());
        rows.insert(target, &own);
        Ok(self.question.rule().tally(&rows, self.weights.as_deref())?)
    }

    /// The target's exact score for each of many seed sets, several in each sweep.
    pub fn target_scores(&self, sets: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Result<Vec<f64>, Error> {
        let judge = Judge::new(self, Goal::Score);
        let (mut sets, mut scores) = (sets.into_iter(), Vec::new());
        let total = sets.size_hint().0 as u64;
        // Half the lanes need half the memory, which matters more than time once it is hundreds of megabytes.
        let together = if self.layout.speakers() > 1 << 19 { self.lanes.div_ceil(2) } else { 8 * MAX_LANES };
        loop {
            self.monitor.progress("scoring seed sets", scores.len() as u64, total);
            let batch: Vec<Vec<u32>> =
                sets.by_ref().take(together).map(|set| self.places(set.as_ref())).collect::<Result<_, _>>()?;
            if batch.is_empty() {
                return Ok(scores);
            }
            scores.extend(judge.sets(&batch)?.iter().map(|sums| judge.score(sums)));
        }
    }

    /// The rows and edges that one sweep reads: the unit in which work is estimated.
    pub fn sweep_work(&self) -> f64 {
        self.layout.sweep_work(self.question.horizon()).max(1.0)
    }

    /// How many users exact greedy has to sweep for one pick on a rank score.
    pub fn swept_candidates(&self) -> usize {
        self.open_places(&self.kept, f64::INFINITY).filter(|&place| (place as usize) < self.layout.speakers()).count()
    }

    pub(crate) fn places(&self, users: &[u32]) -> Result<Vec<u32>, Error> {
        check_users(users, self.layout.len()).map(|()| self.layout.places(users))
    }

    /// The target's opinions under these seeds, if they need no sweep.
    pub(crate) fn known_opinions(&self, seeds: &[u32]) -> Option<&[f64]> {
        (seeds == self.kept && self.lanes > 1).then_some(&self.base.opinions)
    }

    pub(crate) fn own_opinions(&self, seeds: &[u32]) -> Result<Vec<f64>, Cancelled> {
        if let Some(opinions) = self.known_opinions(seeds) {
            return Ok(pages::collect(opinions.iter().copied()));
        }
        Ok(self.layout.sweep(&[self.lane(seeds)], self.question.horizon(), self.monitor)?.remove(0))
    }

    pub(crate) fn lane<'b>(&'b self, seeds: &'b [u32]) -> Lane<'b> {
        Lane { placed: &self.placed, seeds }
    }

    /// For each seed set, `width` sums to which `measure` adds each block of the target's opinions.
    pub(crate) fn measure(
        &self,
        sets: &[impl AsRef<[u32]>],
        width: usize,
        measure: &Measure,
    ) -> Result<Vec<Vec<f64>>, Cancelled> {
        let lanes: Vec<Lane> = sets.iter().map(|seeds| self.lane(seeds.as_ref())).collect();
        self.layout.measure(&lanes, self.question.horizon(), width, measure, self.monitor)
    }

    pub(crate) fn state(&self, seeds: Vec<u32>) -> Result<State, Cancelled> {
        let (mut rows, trajectory) = self.layout.trace(&[self.lane(&seeds)], self.question.horizon(), self.monitor)?;
        Ok(State { seeds, opinions: rows.remove(0), trajectory, steps: self.question.horizon() })
    }

    /// The state in which walks of more than `steps` miss the chosen seeds, if that saves a long sweep.
    /// Good enough to plan with, and never reported.
    pub(crate) fn near_state(&self, seeds: Vec<u32>, steps: usize) -> Result<State, Cancelled> {
        if !(1..self.base.trajectory.depth()).contains(&steps) || self.sweep_work() < 1e7 {
            return self.state(seeds);
        }
        let (opinions, trajectory) =
            self.layout.retrace(self.lane(&seeds), &self.base.trajectory, steps, self.monitor)?;
        Ok(State { seeds, opinions, trajectory, steps })
    }

    pub(crate) fn audience(&self) -> &Audience {
        // Built outside the cell's lock: a rayon worker that waits on it could be the one it needs.
        self.audience.get().unwrap_or_else(|| {
            let audience = Audience::new(&self.layout, &self.placed);
            self.audience.get_or_init(|| audience)
        })
    }

    #[inline]
    pub(crate) fn weight(&self, place: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[place])
    }

    pub(crate) fn has_costs(&self) -> bool {
        self.costs.is_some()
    }

    #[inline]
    pub(crate) fn cost(&self, place: u32) -> f64 {
        self.costs.as_ref().map_or(1.0, |costs| costs[place as usize])
    }

    pub(crate) fn total_cost(&self, places: &[u32]) -> f64 {
        places.iter().fold(0.0, |sum, &place| sum + self.cost(place))
    }

    /// A gain for each unit of cost. Free seeds come before all others.
    #[inline]
    pub(crate) fn per_cost(&self, gain: f64, place: u32) -> f64 {
        self.costs.as_ref().map_or(gain, |costs| gain / costs[place as usize].max(1e-100))
    }

    /// Whether this user may be added once `spent` of `budget` is gone.
    #[inline]
    pub(crate) fn may_add(&self, place: u32, spent: f64, budget: f64) -> bool {
        self.eligible.as_ref().is_none_or(|eligible| eligible[place as usize]) && fits(spent + self.cost(place), budget)
    }

    /// The places that may be added to these seeds, in the users' order.
    pub(crate) fn open_places(&self, seeds: &[u32], budget: f64) -> impl Iterator<Item = u32> + use<'_, 'a> {
        let (seeded, spent) = (self.marks(seeds), self.total_cost(seeds));
        let places = (0..self.layout.len() as u32).map(|user| self.layout.place(user));
        places.filter(move |&place| !seeded[place as usize] && self.may_add(place, spent, budget))
    }

    /// Whether nobody can be added to these seeds, or they take this `share` of a budget of costs.
    pub(crate) fn is_spent(&self, seeds: &[u32], budget: f64, share: f64) -> bool {
        let spent = self.total_cost(seeds);
        let full = if self.has_costs() { spent > share * budget } else { !fits(spent + 1.0, budget) };
        full || self.open_places(seeds, budget).next().is_none()
    }

    pub(crate) fn marks(&self, places: &[u32]) -> Vec<bool> {
        let mut marks = vec![false; self.layout.len()];
        places.iter().for_each(|&place| marks[place as usize] = true);
        marks
    }
}
