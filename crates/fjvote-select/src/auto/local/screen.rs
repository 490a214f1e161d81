//! Which users deserve a push. What a seed earns from itself and its own listeners is counted directly,
//! for every user at once. What it earns further away is taken as linear, and comes from the adjoint.
//! That misses users who pay only together, so the proof's dual values name as many again.

use fjvote_dynamics::engine::{Adjoint, Reach};
use fjvote_graph::{Cancelled, pages};

use crate::auto::batch::Batch;
use crate::auto::local::marks::{Marks, Moves};
use crate::auto::tuning::{self, PROGRESS_CREDIT};
use crate::problem::constraints::{Length, Spending};
use crate::problem::prepared::Problem;
use crate::problem::target::State;

/// More than any gap that can be closed.
const WHOLE_LIFT: f32 = 2.0;

/// What a sketch is drawn around.
#[derive(Clone, Copy)]
pub(in crate::auto) struct Scope<'a> {
    pub problem: Problem<'a>,
    pub state: &'a State,
    /// How many of the state's seeds stay whatever happens. The others can be removed.
    pub fixed: usize,
    pub batch: Batch,
    /// The proof's dual value for each place, if there is a proof yet.
    pub duals: Option<&'a [f32]>,
    /// The edges that all pushes together may read.
    pub push_work: f64,
    /// The share of what is left to earn that counts as near a threshold.
    pub near_share: f64,
}

/// A user who passed the screen, or a seed that may be removed.
pub(super) struct Screened {
    pub place: u32,
    /// At the horizon, then at each step before.
    pub direct_lifts: Vec<f32>,
    /// What its lifts would earn if each were small.
    pub linear_worth: f64,
    pub reach: Reach,
}

pub(super) struct Screen {
    /// The removable seeds first.
    pub passed: Vec<Screened>,
    /// The steps after which few walks were left.
    pub steps: usize,
    /// For each speaker, what a small lift of it earns further on, for each unit.
    pub onward: Vec<f32>,
}

/// What lifts earn at the marks' density.
pub(super) struct Diffuse {
    /// By speaker.
    worth: Vec<f32>,
    /// For each removable seed, the same at each step from 1, for each unit of its direct lift.
    seed_visits: Vec<Vec<f32>>,
    steps: usize,
}

impl Screened {
    /// Its direct lift at the horizon.
    pub fn own_lift(&self) -> f32 {
        self.direct_lifts[0]
    }
}

impl Diffuse {
    fn of(&self, place: u32) -> f32 {
        self.worth.get(place as usize).map_or(0.0, |&worth| worth)
    }
}

impl Scope<'_> {
    fn removable(&self) -> &[u32] {
        &self.state.seeds[self.fixed..]
    }

    pub(super) fn moves(&self) -> Moves {
        if self.removable().is_empty() { Moves::Up } else { Moves::BothWays }
    }

    /// `list` names the users who pass, each once, and none who is a seed.
    pub(super) fn screen(&self, marks: &Marks, list: impl FnOnce(&Diffuse) -> Vec<u32>) -> Result<Screen, Cancelled> {
        let target = &self.problem.model.target;
        let diffuse = self.diffuse(marks)?;
        let no_reach = Reach { cutoff: (tuning::PUSH_GAP_SHARE * marks.near) as f32, edges: 0 };
        let mut passed = Vec::new();
        for (&place, visits) in self.removable().iter().zip(&diffuse.seed_visits) {
            let direct_lifts = target.direct_lifts_if_free(self.state, place);
            let linear_worth = visits
                .iter()
                .zip(&direct_lifts[1..])
                .map(|(visits, direct_lift)| f64::from(visits * direct_lift))
                .sum();
            passed.push(Screened { place, linear_worth, direct_lifts, reach: no_reach });
        }
        for place in list(&diffuse) {
            let direct_lifts = target.direct_lifts(self.state, place);
            passed.push(Screened { place, linear_worth: diffuse.of(place).into(), direct_lifts, reach: no_reach });
        }
        // Half of the edges are shared out evenly, and half by worth.
        let even = self.push_work / 2.0 / passed.len() as f64;
        let total: f64 = passed.iter().map(|screened| screened.linear_worth).sum();
        for screened in &mut passed {
            let by_worth = self.push_work / 2.0 * screened.linear_worth / total.max(f64::MIN_POSITIVE);
            screened.reach.edges = (even + by_worth) as usize;
        }
        let onward = |place: usize| match diffuse.steps {
            0 => 0.0,
            _ => diffuse.of(place as u32) / self.state.trajectory.direct_lifts(1)[place].max(f32::EPSILON),
        };
        Ok(Screen { passed, steps: diffuse.steps, onward: pages::par_collect(diffuse.worth.len(), onward) })
    }

    fn diffuse(&self, marks: &Marks) -> Result<Diffuse, Cancelled> {
        let model = self.problem.model;
        let densities = pages::par_collect(model.layout().len(), |place| marks.density(place as u32));
        let mut adjoint = Adjoint::new(model.target.audience(), &self.state.trajectory, &self.state.seeds, densities);
        let mut seed_visits = vec![Vec::new(); self.removable().len()];
        let mut negligible = 0.0;
        while adjoint.alive() > negligible && adjoint.step() {
            model.after_step(adjoint.steps())?;
            for (by_step, &seed) in seed_visits.iter_mut().zip(self.removable()) {
                by_step.push(adjoint.visits().get(seed as usize).map_or(0.0, |&visits| visits));
            }
            if adjoint.steps() == 1 {
                negligible = tuning::LEFT_SHARE * adjoint.alive();
            }
        }
        Ok(Diffuse { seed_visits, steps: adjoint.steps(), worth: adjoint.into_bounds() })
    }

    /// About what each place would earn as the next seed.
    pub(super) fn promises(&self, marks: &Marks, diffuse: &Diffuse) -> Vec<f32> {
        pages::par_collect(self.state.opinions.len(), |place| {
            let mut direct = 0.0;
            let further = self.promise(place, marks, diffuse, |_, _, earned| direct += earned);
            direct + further
        })
    }

    /// Tells `direct` each lift of a seed's own opinion and of its listeners', with what it earns at the thresholds there.
    /// Returns what the seed earns further on.
    #[inline]
    pub(super) fn promise(
        &self,
        place: usize,
        marks: &Marks,
        diffuse: &Diffuse,
        mut direct: impl FnMut(u32, f32, f32),
    ) -> f32 {
        let target = &self.problem.model.target;
        let earned = |lifted: u32, lift: f32| {
            let worth = marks.worth(lifted, lift);
            worth.passed + PROGRESS_CREDIT as f32 * worth.progress
        };
        let own = target.own_lift(self.state, place) as f32;
        // A fully stubborn seed passes all that can be passed, whatever the rounding.
        direct(
            place as u32,
            own,
            earned(place as u32, if target.has_fully_stubborn_seeds() { WHOLE_LIFT } else { own }),
        );
        let mut further = diffuse.of(place as u32);
        if target.speaks(place as u32) && diffuse.steps > 0 {
            let direct_lift = self.state.trajectory.direct_lifts(1)[place];
            let hear = |listener: usize, weight: f32| {
                direct(listener as u32, weight * direct_lift, earned(listener as u32, weight * direct_lift));
                // The adjoint has this first step too, at the density, and it is not to count twice.
                further -= marks.density(listener as u32) * weight * direct_lift;
            };
            target.audience().for_each_listener(place, |later| marks.prefetch(later), hear);
        }
        further.max(0.0)
    }

    /// The most promising users and those with the most dual value, each once, and none who is a seed.
    pub(super) fn shortlist(&self, promises: &[f32]) -> Vec<u32> {
        let Problem { model, constraints, .. } = self.problem;
        let spending: Spending = constraints.spending(&self.state.seeds[..self.fixed], self.batch.budget);
        let length =
            Length { cost: tuning::PROSPECTS_FOR_A_SEED * self.batch.cost, spare: model.limits.spare_prospects };
        let mut is_taken = constraints.mask(&self.state.seeds);
        let mut list = Vec::new();
        for values in [Some(promises), self.duals].into_iter().flatten() {
            let value = |place: u32| if is_taken[place as usize] { 0.0 } else { values[place as usize].into() };
            let mut best = constraints.shortlist(spending, length, value);
            // The best gain for its cost can crowd out a dear seed that is worth more.
            if constraints.has_costs() {
                best.extend(constraints.most_valuable(spending, tuning::DEAR_PROSPECTS, value));
            }
            for entry in best {
                if !std::mem::replace(&mut is_taken[entry.place as usize], true) {
                    list.push(entry.place);
                }
            }
        }
        list
    }
}
