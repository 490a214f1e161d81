//! Every user's gap to each threshold, and for each prospect a sparse column of lifts. Adding or removing a seed moves
//! the gaps by its column. What a truncated push misses is diffuse, and is valued by the density of users near a threshold.
//!
//! Lifts overlap in two ways. A seed upstream of a prospect has closed part of its deficit, so the prospect's column is
//! scaled down. A seed downstream stops its walks, so the column is pushed again.

use std::sync::Arc;

use fjvote_graph::{Cancelled, pages};
use rayon::prelude::*;

use crate::auto::local::marks::Marks;
use crate::auto::local::prospect::{Applied, Effect, Prospect};
use crate::auto::local::screen::{Scope, Screen, Screened};
use crate::auto::tuning::RENEWAL_SHARE;
use crate::objective::thresholds::Thresholds;
use crate::problem::constraints::Spending;
use crate::problem::prepared::Problem;
use crate::problem::pushes::Pushes;

/// How many entries of a column ahead the marks are fetched.
const LOOKAHEAD: usize = 24;

/// The most pushes that one task takes on. They are few, since some take far longer than others.
const PUSHES_IN_A_TASK: usize = 4;

/// Going through so many chosen seeds costs as much as reading one entry.
const SEEDS_FOR_AN_ENTRY: usize = 8;

/// A sweep that checks a sketch follows walks this many times as far as its screen did.
const CHECKED_STEPS: usize = 2;

/// A prospect's position among the prospects is its *slot*. Rewards are in the marks' unit.
pub(in crate::auto) struct Sketch<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) marks: Marks,
    pub(super) prospects: Vec<Prospect>,
    /// For each place, 1 + its slot, or 0.
    slots: Vec<u32>,
    pushes: Pushes<'a>,
    pub(super) fixed: &'a [u32],
    /// The slots of the other seeds, in order.
    pub(super) chosen: Vec<u32>,
    pub(super) spent: f64,
    /// What has been earned over the state, and the part of it that comes from the first `deciding` thresholds.
    pub(super) earned: f64,
    pub(super) decided: f64,
    deciding: usize,
    /// The column entries read so far.
    pub(super) work: usize,
    screen_steps: usize,
}

impl<'a> Sketch<'a> {
    /// `unit` is about the largest reward.
    pub fn new(scope: Scope<'a>, thresholds: &Thresholds, unit: f64) -> Result<Self, Cancelled> {
        let marks = Marks::new(thresholds, scope.state, unit, scope.moves(), scope.near_share);
        let screen = scope.screen(&marks, |diffuse| scope.shortlist(&scope.promises(&marks, diffuse)))?;
        Self::of_screen(scope, marks, screen, thresholds.deciding)
    }

    /// With the prospects that have passed a screen on these marks.
    pub(super) fn of_screen(
        scope: Scope<'a>,
        marks: Marks,
        screen: Screen,
        deciding: usize,
    ) -> Result<Self, Cancelled> {
        let Scope { problem, state, fixed, .. } = scope;
        let mut slots = pages::filled(0, problem.model.layout().len());
        for (slot, screened) in (1..).zip(&screen.passed) {
            slots[screened.place as usize] = slot;
        }
        let mut sketch = Self {
            problem,
            marks,
            prospects: Vec::new(),
            slots,
            pushes: Pushes::new(problem, state),
            fixed: &state.seeds[..fixed],
            chosen: (0..(state.seeds.len() - fixed) as u32).collect(),
            spent: problem.constraints.total_cost(&state.seeds),
            earned: 0.0,
            decided: 0.0,
            deciding,
            work: 0,
            screen_steps: screen.steps,
        };
        let own_lifts: Vec<f32> = screen.passed.iter().map(Screened::own_lift).collect();
        let prospect =
            |screened| problem.model.monitor.check().map(|()| sketch.prospect(screened, &own_lifts, &screen.onward));
        sketch.prospects =
            screen.passed.into_par_iter().with_max_len(PUSHES_IN_A_TASK).map(prospect).collect::<Result<_, _>>()?;
        Ok(sketch)
    }

    fn prospect(&self, screened: Screened, own_lifts: &[f32], onward: &[f32]) -> Prospect {
        let own_lift = screened.own_lift();
        let Screened { place, direct_lifts, linear_worth, reach } = screened;
        let target = &self.problem.model.target;
        let column = self.pushes.column(place, &direct_lifts, reach);
        let mut tail = 0.0;
        if column.truncated {
            let seen: f64 = column.lifts.iter().map(|&(place, lift)| f64::from(self.marks.density(place) * lift)).sum();
            // Two estimates, each of which errs upward: all but what was seen, and what the dropped walks lead to.
            let unseen = linear_worth * f64::from(1.0 - column.returns) - seen;
            let dropped: f32 = column.dropped.iter().map(|&(place, chance)| chance * onward[place as usize]).sum();
            // The second takes direct lifts to be alike at all steps. Where lifts add up they are not, and the first is exact.
            tail = if target.is_additive() { unseen } else { unseen.min(f64::from(dropped * own_lift)) }.max(0.0);
        }
        let effect =
            Effect::new(target, place, own_lift, column, |place| self.slot(place), |slot| own_lifts[slot as usize]);
        let effect = Arc::new(effect);
        let was_seed = self.pushes.seeded[place as usize];
        let applied = was_seed.then(|| Applied { effect: effect.clone(), scale: 1.0 });
        let cost = self.problem.constraints.cost(place);
        Prospect { place, cost, direct_lifts, reach, effect, renewed: None, tail, applied, closed: 0.0, was_seed }
    }

    /// The seeds that it holds now.
    pub fn seeds(&self) -> Vec<u32> {
        let chosen = self.chosen.iter().map(|&slot| self.prospects[slot as usize].place);
        self.fixed.iter().copied().chain(chosen).collect()
    }

    /// What they are expected to earn over the state's.
    pub fn expected_gain(&self) -> f64 {
        self.earned * self.marks.unit
    }

    /// How long a walk a sweep must follow to check them.
    pub fn steps(&self) -> usize {
        CHECKED_STEPS * self.screen_steps
    }

    #[inline]
    pub(super) fn slot(&self, place: u32) -> Option<u32> {
        self.slots[place as usize].checked_sub(1)
    }

    /// Whether a prospect is no seed, and can be paid for within this budget.
    pub(super) fn is_open(&self, slot: u32, budget: f64) -> bool {
        let prospect = &self.prospects[slot as usize];
        !prospect.is_seed() && self.problem.constraints.may_add(prospect.place, Spending { spent: self.spent, budget })
    }

    /// An effect's lifts, with the marks that come later fetched ahead.
    #[inline]
    fn lifts<'b>(&'b self, effect: &'b Effect) -> impl Iterator<Item = (u32, f32)> + 'b {
        effect.lifts.iter().enumerate().map(|(index, &entry)| {
            if let Some(&(later, _)) = effect.lifts.get(index + LOOKAHEAD) {
                self.marks.prefetch(later as usize);
            }
            entry
        })
    }

    /// What adding a prospect with this effect would earn, with this much dual value for progress.
    pub(super) fn worth(&self, prospect: &Prospect, effect: &Effect, progress_credit: f64) -> f64 {
        let scale = prospect.scale();
        let (mut passed, mut progress) = (0.0, 0.0);
        for (place, lift) in self.lifts(effect) {
            let worth = self.marks.worth(place, lift * scale);
            passed += f64::from(worth.passed);
            progress += f64::from(worth.progress);
        }
        passed + progress_credit * progress + f64::from(scale) * prospect.tail
    }

    /// What removing a seed would lose.
    pub(super) fn loss(&self, seed: &Prospect) -> f64 {
        let Some(Applied { effect, scale }) = &seed.applied else { return 0.0 };
        let lost: f64 = self.lifts(effect).map(|(place, lift)| f64::from(self.marks.loss(place, lift * scale))).sum();
        lost + f64::from(*scale) * seed.tail
    }

    /// A prospect's effect now. It is pushed again if much of it passes through seeds added since the state.
    pub(super) fn effect_now(&mut self, slot: u32) -> Arc<Effect> {
        let prospect = &self.prospects[slot as usize];
        let follower = |slot: u32| &self.prospects[slot as usize];
        let seeds = prospect.effect.followers.iter().filter(|entry| follower(entry.slot).is_seed());
        let through: f32 = seeds.clone().map(|entry| entry.share * follower(entry.slot).effect.mass).sum();
        if prospect.was_seed || through <= RENEWAL_SHARE * prospect.effect.mass {
            return prospect.effect.clone();
        }
        let stopped_at: Vec<u32> = seeds.map(|entry| entry.slot).collect();
        if let Some(renewed) = prospect.renewed.as_ref().filter(|renewed| renewed.stopped_at == stopped_at) {
            return renewed.clone();
        }
        let column = self.pushes.column(prospect.place, &prospect.direct_lifts, prospect.reach);
        let work = column.work;
        let own_lift_of = |slot| follower(slot).own_lift();
        let effect = Effect::new(
            &self.problem.model.target,
            prospect.place,
            prospect.own_lift(),
            column,
            |place| self.slot(place),
            own_lift_of,
        );
        let effect = Arc::new(Effect { stopped_at, ..effect });
        self.work += work;
        self.prospects[slot as usize].renewed = Some(effect.clone());
        effect
    }

    /// Adds a prospect with this effect.
    pub(super) fn add(&mut self, slot: u32, effect: Arc<Effect>) {
        let scale = self.prospects[slot as usize].scale();
        self.apply(slot, Applied { effect, scale });
    }

    fn apply(&mut self, slot: u32, applied: Applied) {
        self.shift(slot, &applied.effect, applied.scale);
        let prospect = &mut self.prospects[slot as usize];
        prospect.applied = Some(applied);
        self.pushes.seeded[prospect.place as usize] = true;
        self.spent += prospect.cost;
        self.chosen.push(slot);
    }

    /// Takes out exactly what was put in.
    pub(super) fn remove(&mut self, slot: u32) {
        let prospect = &mut self.prospects[slot as usize];
        let Some(applied) = prospect.applied.take() else { return };
        self.pushes.seeded[prospect.place as usize] = false;
        self.shift(slot, &applied.effect, -applied.scale);
        self.chosen.retain(|&other| other != slot);
        // Added up afresh, since taking a large cost off a sum can lose the small ones.
        self.spent = self.problem.constraints.total_cost(&self.seeds());
    }

    fn shift(&mut self, slot: u32, effect: &Effect, scale: f32) {
        let tail = f64::from(scale) * self.prospects[slot as usize].tail;
        let mut decided = tail;
        let mut other = 0.0;
        for &(place, lift) in &effect.lifts {
            for (threshold, mark) in self.marks.of_mut(place).iter_mut().enumerate() {
                let change = mark.shift(lift * scale);
                if threshold < self.deciding { decided += change } else { other += change }
            }
        }
        self.earned += decided + other;
        self.decided += decided;
        self.work += effect.lifts.len() + self.chosen.len() / SEEDS_FOR_AN_ENTRY;
        for follower in &effect.followers {
            self.prospects[follower.slot as usize].closed += follower.share * scale;
        }
    }

    /// The chosen seeds as they are, to go back to.
    pub(super) fn snapshot(&self) -> Vec<(u32, Applied)> {
        let applied = |&slot: &u32| Some((slot, self.prospects[slot as usize].applied.clone()?));
        self.chosen.iter().filter_map(applied).collect()
    }

    pub(super) fn restore(&mut self, snapshot: &[(u32, Applied)]) {
        let mut is_unchanged = vec![false; self.prospects.len()];
        for (slot, then) in snapshot {
            let is_same = |now: &Applied| now.scale == then.scale && Arc::ptr_eq(&now.effect, &then.effect);
            is_unchanged[*slot as usize] = self.prospects[*slot as usize].applied.as_ref().is_some_and(is_same);
        }
        for slot in self.chosen.clone().into_iter().filter(|&slot| !is_unchanged[slot as usize]) {
            self.remove(slot);
        }
        for (slot, then) in snapshot.iter().filter(|(slot, _)| !is_unchanged[*slot as usize]) {
            self.apply(*slot, then.clone());
        }
        self.chosen = snapshot.iter().map(|(slot, _)| *slot).collect();
    }
}
