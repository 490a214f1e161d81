//! One round of greedy on a sum of opinions, without a sweep between picks.
//!
//! The gain of s is Σⱼ Hⱼ·z\[t−j\](s), where Hⱼ is the weight of the walks that *first* reach s at step j.
//! The round starts from exact z and from the adjoint's aⱼ, which counts every visit. One backward push
//! from s then gives both corrections that s needs: the chance fₘ of returning after m steps, so that
//! Hⱼ = aⱼ − Σₘ fₘ·aⱼ₋ₘ, and the chance of meeting a seed picked in this round, which lowers z(s). The
//! push from each picked seed tells whose aⱼ it cuts off. With a cutoff of 0 this is exact greedy.
//!
//! Where walks pass a seed with chance p, its direct lifts stand for z, a return counts again with p, and a pick cuts off only
//! what does not pass.

use std::collections::BinaryHeap;

use fjvote_dynamics::engine::{BackwardPush, Visit};
use fjvote_graph::Cancelled;

use crate::auto::batch::Batch;
use crate::auto::tuning;
use crate::problem::constraints::{Length, NEXT_TO_NOTHING, Spending};
use crate::problem::prepared::Problem;
use crate::problem::ranking::Ranked;
use crate::proof::linear::GainBounds;

/// The seeds of a state with more added.
pub(super) struct Extended {
    pub seeds: Vec<u32>,
    /// What the added ones are expected to gain.
    pub gain: f64,
}

/// Which users a round looks at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Listing {
    ByBound,
    /// A bound counts a walk each time that it returns, so a user in a small closed group can have as high a bound as one in
    /// a large group. Here the size of the audience counts too.
    ByAudience,
}

pub(super) struct Round<'a> {
    bounds: &'a GainBounds<'a>,
    batch: Batch,
    list: Vec<Ranked>,
    /// The most that a user off the list gains for its cost, or 0 if that is not known.
    unlisted: f64,
    push: BackwardPush,
    /// The chance, for each edge, below which a push drops a walk.
    pub cutoff: f32,
    seeded: Vec<bool>,
    /// For each speaker, 1 + its position on the list, or 0.
    slots: Vec<u32>,
    /// For each position on the list, the walks that reach it through this round's picks.
    shadows: Vec<Vec<Shadow>>,
    /// For each pick, the part of its aⱼ that it stops.
    picked: Vec<Vec<f64>>,
}

/// A walk at a pick would have gone on to a listed user in this many steps, with this chance.
#[derive(Clone, Copy)]
struct Shadow {
    pick: u32,
    steps: u32,
    chance: f32,
}

struct Estimate {
    gain: f64,
    stopped: Vec<f64>,
    walks: Vec<Visit>,
}

/// One round from the state of these bounds, whose visits must have been recorded.
pub(super) fn extend(bounds: &GainBounds, batch: Batch, listing: Listing) -> Result<Extended, Cancelled> {
    Round::new(bounds, batch, listing).run()
}

impl<'a> Round<'a> {
    pub fn new(bounds: &'a GainBounds<'a>, batch: Batch, listing: Listing) -> Self {
        let Problem { model, constraints, .. } = bounds.problem;
        let spare = model.limits.spare_listed;
        let spending = constraints.spending(&bounds.state.seeds, batch.budget);
        let length = Length { cost: tuning::LISTED_FOR_A_PICK * batch.cost, spare };
        let list = match listing {
            Listing::ByBound => constraints.shortlist(spending, length, |place| bounds.of(place)),
            Listing::ByAudience => {
                let listeners = |place: u32| model.target.audience().size(place as usize) as f64;
                let listed =
                    constraints.shortlist(spending, length, |place| bounds.of(place) * (1.0 + listeners(place)));
                let by_bound =
                    |place: u32| Ranked::new(model.layout(), constraints.per_cost(bounds.of(place), place), place);
                listed.into_iter().map(|entry| by_bound(entry.place)).collect()
            }
        };
        // Users off a list by bound gain no more than the last on it.
        let is_cut = list.len() > spare && listing == Listing::ByBound;
        let unlisted = list.last().filter(|_| is_cut).map_or(0.0, |last| last.key);
        let picks = if constraints.has_costs() {
            list.len().saturating_sub(spare).max(tuning::FEWEST_LISTED) as f64 / tuning::LISTED_FOR_A_PICK
        } else {
            batch.cost
        };
        let cutoff = tuning::PUSH_WORK * picks / bounds.problem.sweep_work().max(tuning::LEAST_SWEEP_WORK);
        let mut slots = vec![0; model.layout().speakers()];
        for (slot, entry) in (1..).zip(&list).filter(|(_, entry)| model.target.speaks(entry.place)) {
            slots[entry.place as usize] = slot;
        }
        Self {
            bounds,
            batch,
            push: BackwardPush::new(model.layout()),
            cutoff: cutoff.clamp(*tuning::PUSH_CUTOFFS.start(), *tuning::PUSH_CUTOFFS.end()) as f32,
            seeded: constraints.mask(&bounds.state.seeds),
            slots,
            shadows: vec![Vec::new(); list.len()],
            picked: Vec::new(),
            list,
            unlisted,
        }
    }

    /// Lazy greedy on the list.
    pub fn run(mut self) -> Result<Extended, Cancelled> {
        let Problem { model, constraints, .. } = self.bounds.problem;
        let batch = self.batch;
        let mut queue = BinaryHeap::from(std::mem::take(&mut self.list));
        let mut extended = Extended { seeds: self.bounds.state.seeds.clone(), gain: 0.0 };
        let start = constraints.total_cost(&extended.seeds);
        let mut spending = Spending { spent: start, budget: batch.budget };
        while spending.spent - start < batch.cost.max(NEXT_TO_NOTHING) && extended.gain <= batch.gain {
            let Some(top) = queue.pop() else { break };
            if !constraints.may_add(top.place, spending) {
                continue;
            }
            model.monitor.check()?;
            let estimate = self.estimate(top.place);
            let key = constraints.per_cost(estimate.gain, top.place).min(top.key);
            // A hair of slack keeps thousands of near ties from being pushed again at every pick.
            if queue.peek().is_some_and(|next| next.key * (1.0 - f64::from(self.cutoff)) > key) {
                queue.push(Ranked::new(model.layout(), key, top.place));
                continue;
            }
            if key <= 0.0 || (key < self.unlisted && spending.spent - start >= tuning::LEAST_ROUND_SHARE * batch.cost) {
                break;
            }
            extended.seeds.push(top.place);
            extended.gain += estimate.gain;
            spending.spent += constraints.cost(top.place);
            self.pick(top.place, estimate);
        }
        Ok(extended)
    }

    /// The direct lift of a speaker at the start of the round, `back` steps before the horizon.
    fn direct_lift(&self, place: u32, back: usize) -> f64 {
        let state = self.bounds.state;
        match back {
            0 => self.bounds.problem.model.target.own_lift(state, place as usize),
            _ if back > state.trajectory.horizon() => 0.0,
            _ => f64::from(state.trajectory.direct_lifts(back.min(state.trajectory.depth()))[place as usize]),
        }
    }

    /// The gain of a listed user on top of the picks so far.
    fn estimate(&mut self, place: u32) -> Estimate {
        let target = &self.bounds.problem.model.target;
        let followed = self.bounds.visits.len();
        let walks = self.push.visits((&target.layout, &target.placed), place, followed, &self.seeded, self.cutoff);

        // fₘ, by m.
        let mut returns = vec![0.0; followed + 1];
        for walk in walks.iter().filter(|walk| walk.place == place) {
            returns[walk.step as usize] = f64::from(walk.chance);
        }
        let visits = self.visits(place);
        let falls = self.falls(place, &walks, &returns, visits.len());
        let passes = target.pass_through(place);
        let mut stopped: Vec<f64> = Vec::with_capacity(visits.len());
        let mut gain = 0.0;
        for step in 0..visits.len() {
            // Hⱼ: a visit counts unless the walk had been stopped when it was here m steps earlier.
            let repeated: f64 = (1..=step).map(|steps| returns[steps] * stopped[step - steps]).sum();
            let arriving = (visits[step] - repeated).max(0.0);
            stopped.push(visits[step] - passes * arriving);
            gain += arriving * (self.direct_lift(place, step) - (1.0 - passes) * falls[step]).max(0.0);
        }
        Estimate { gain, stopped, walks }
    }

    /// aⱼ from j = 0, without the walks that now stop at a pick. Only a speaker is visited after step 0.
    fn visits(&self, place: u32) -> Vec<f64> {
        let mut visits = vec![self.bounds.weights.at(place as usize)];
        let Some(&slot) = self.slots.get(place as usize) else { return visits };
        visits.extend(self.bounds.visits.iter().map(|step| self.bounds.unit * f64::from(step[place as usize])));
        for shadow in &self.shadows[slot as usize - 1] {
            // What was at the pick at step j would have been here at step j + steps.
            for (here, at_pick) in visits[shadow.steps as usize..].iter_mut().zip(&self.picked[shadow.pick as usize]) {
                *here = (*here - f64::from(shadow.chance) * at_pick).max(0.0);
            }
        }
        visits
    }

    /// How far the picks have lowered a user's deficit, at each of `count` steps back from the horizon.
    fn falls(&self, place: u32, walks: &[Visit], returns: &[f64], count: usize) -> Vec<f64> {
        // A walk that meets a pick used to bring back that pick's direct lift too, and now does not.
        let mut falls = vec![0.0; count];
        for walk in walks.iter().filter(|walk| walk.place != place && self.seeded[walk.place as usize]) {
            for (back, fall) in falls.iter_mut().enumerate() {
                *fall += f64::from(walk.chance) * self.direct_lift(walk.place, back + walk.step as usize);
            }
        }
        // The push stopped the walks that returned. Each starts afresh, and brings back the fall of its earlier step.
        let horizon = self.bounds.state.trajectory.horizon();
        for back in (0..count - 1).rev() {
            let in_time = (1..returns.len()).filter(|steps| back + steps <= horizon);
            falls[back] += in_time.map(|steps| returns[steps] * falls[(back + steps).min(count - 1)]).sum::<f64>();
        }
        falls
    }

    fn pick(&mut self, place: u32, estimate: Estimate) {
        self.seeded[place as usize] = true;
        let pick = self.picked.len() as u32;
        for walk in estimate.walks {
            if let Some(slot) = self.slots[walk.place as usize].checked_sub(1) {
                self.shadows[slot as usize].push(Shadow { pick, steps: walk.step, chance: walk.chance });
            }
        }
        self.picked.push(estimate.stopped);
    }
}
