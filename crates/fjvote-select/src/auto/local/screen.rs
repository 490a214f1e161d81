//! Which users deserve a push. What a seed earns from itself and its own listeners is counted directly,
//! for every user at once. What it earns further away is taken as linear, and comes from the adjoint.
//! That misses users who pay only together, so the proof's credits name as many again.

use fjvote_dynamics::engine::{Adjoint, Reach};
use fjvote_graph::{Cancelled, pages};

use crate::auto::batch::Batch;
use crate::auto::effort::{self, CREDIT};
use crate::auto::local::marks::Marks;
use crate::problem::constraints::{Length, Purse};
use crate::problem::prepared::Problem;
use crate::problem::target::State;

/// What a sketch is drawn around.
#[derive(Clone, Copy)]
pub(in crate::auto) struct Scope<'a> {
    pub problem: Problem<'a>,
    pub state: &'a State,
    /// How many of the state's seeds stay whatever happens. The others can be removed.
    pub fixed: usize,
    pub batch: Batch,
    /// The proof's credit for each place, if there is a proof yet.
    pub credits: Option<&'a [f32]>,
    /// The edges that all pushes together may read.
    pub push_work: f64,
}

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
    pub passed: Vec<Screened>,
    /// The steps after which few walks were left.
    pub steps: usize,
    /// For each speaker, what a small lift of it earns further on, for each unit.
    pub onward: Vec<f32>,
}

/// What lifts earn at the marks' density.
struct Diffuse {
    /// By speaker.
    worth: Vec<[f32; 1]>,
    /// For each removable seed, the same for each unit of its deficit.
    seed_visits: Vec<f64>,
    steps: usize,
}

impl Diffuse {
    fn of(&self, place: u32) -> f32 {
        self.worth.get(place as usize).map_or(0.0, |&[worth]| worth)
    }
}

impl Scope<'_> {
    fn removable(&self) -> &[u32] {
        &self.state.seeds[self.fixed..]
    }

    pub(super) fn screen(&self, marks: &Marks) -> Result<Screen, Cancelled> {
        let target = &self.problem.model.target;
        let diffuse = self.diffuse(marks)?;
        let no_reach = Reach { cutoff: (effort::PUSH_GAP_SHARE * marks.near) as f32, edges: 0 };
        let mut passed = Vec::new();
        for (&place, visits) in self.removable().iter().zip(&diffuse.seed_visits) {
            let deficits = target.deficits_if_free(self.state, place);
            passed.push(Screened { place, linear_worth: visits * f64::from(deficits[0]), deficits, reach: no_reach });
        }
        for place in self.shortlist(&self.promises(marks, &diffuse)) {
            let deficits = target.deficits(self.state, place);
            passed.push(Screened { place, linear_worth: diffuse.of(place).into(), deficits, reach: no_reach });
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
            _ => diffuse.of(place as u32) / self.state.trajectory.deficits(1)[place].max(f32::EPSILON),
        };
        Ok(Screen { passed, steps: diffuse.steps, onward: pages::par_collect(diffuse.worth.len(), onward) })
    }

    fn diffuse(&self, marks: &Marks) -> Result<Diffuse, Cancelled> {
        let model = self.problem.model;
        let densities = pages::par_collect(model.layout().len(), |place| [marks.density(place as u32)]);
        let mut adjoint = Adjoint::new(model.target.audience(), &self.state.trajectory, &self.state.seeds, densities);
        let mut seed_visits = vec![0.0; self.removable().len()];
        let mut negligible = 0.0;
        while adjoint.alive()[0] > negligible && adjoint.step() {
            model.monitor.check()?;
            for (sum, &seed) in seed_visits.iter_mut().zip(self.removable()) {
                *sum += adjoint.visits().get(seed as usize).map_or(0.0, |&[visits]| f64::from(visits));
            }
            if adjoint.steps() == 1 {
                negligible = effort::LEFT_SHARE * adjoint.alive()[0];
            }
        }
        Ok(Diffuse { seed_visits, steps: adjoint.steps(), worth: adjoint.into_bounds() })
    }

    /// About what each place would earn as the next seed.
    fn promises(&self, marks: &Marks, diffuse: &Diffuse) -> Vec<f32> {
        let target = &self.problem.model.target;
        pages::par_collect(target.layout.len(), |place| {
            let own = marks.of(place as u32).iter().filter(|mark| mark.gap >= 0.0 && mark.gap.is_finite());
            let mut direct: f32 = own.map(|mark| mark.reward).sum();
            let mut further = diffuse.of(place as u32);
            if target.speaks(place as u32) && diffuse.steps > 0 {
                let deficit = self.state.trajectory.deficits(1)[place];
                let hear = |listener: usize, weight: f32| {
                    let worth = marks.worth(listener as u32, weight * deficit);
                    direct += worth.passed + CREDIT as f32 * worth.progress;
                    further -= marks.density(listener as u32) * weight * deficit;
                };
                target.audience().for_each_listener(place, |later| marks.prefetch(later), hear);
            }
            direct + further.max(0.0)
        })
    }

    /// The most promising users and those with the most credit, each once, and none who is a seed.
    fn shortlist(&self, promises: &[f32]) -> Vec<u32> {
        let Problem { model, constraints, .. } = self.problem;
        let purse: Purse = constraints.purse(&self.state.seeds[..self.fixed], self.batch.budget);
        let length =
            Length { cost: effort::PROSPECTS_FOR_A_SEED * self.batch.cost, spare: model.limits.spare_prospects };
        let mut is_taken = constraints.marks(&self.state.seeds);
        let mut list = Vec::new();
        for values in [Some(promises), self.credits].into_iter().flatten() {
            let value = |place: u32| if is_taken[place as usize] { 0.0 } else { values[place as usize].into() };
            let mut best = constraints.shortlist(purse, length, value);
            // The best gain for its cost can crowd out a dear seed that is worth more.
            if constraints.has_costs() {
                best.extend(constraints.most_valuable(purse, effort::DEAR_PROSPECTS, value));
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
