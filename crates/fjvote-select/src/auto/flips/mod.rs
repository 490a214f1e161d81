//! A local model of a rank score around one exact state.
//!
//! It holds every user's gap to each rung, and for each likely seed a sparse column of lifts. Adding or
//! removing a seed moves the gaps by its column. What a truncated push misses is diffuse, and is
//! valued by the density of users near a rung.

mod greedy;
mod screen;
mod search;

use std::sync::Mutex;

use fjvote_dynamics::engine::{Column, ForwardPush, Reach};
use fjvote_graph::{Cancelled, pages};
use rayon::prelude::*;

use super::Batch;
use crate::Contest;
use crate::aim::Aim;
use crate::contest::State;
use screen::Screen;

/// Scratch space for pushes, shared by threads and kept between rounds.
pub(super) struct Pushes {
    places: usize,
    idle: Mutex<Vec<ForwardPush>>,
}

impl Pushes {
    pub fn new(contest: &Contest) -> Self {
        Self { places: contest.layout.len(), idle: Mutex::default() }
    }

    fn with<T>(&self, work: impl FnOnce(&mut ForwardPush) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let taken = idle().pop();
        let mut push = taken.unwrap_or_else(|| ForwardPush::new(self.places));
        let result = work(&mut push);
        idle().push(push);
        result
    }
}

/// The part credit for closing a whole gap, while the budget is still untouched.
pub(super) const CREDIT: f64 = 0.3;

#[derive(Clone, Copy, Default)]
struct Cell {
    /// Negative once passed.
    gap: f64,
    reward: f32,
    /// What a small lift is expected to earn here, for each unit. Held by a user's first rung.
    density: f32,
}

/// The rewards of the rungs that a lift passes, and for the others the square of the share of the gap that it closes.
#[inline]
fn worth_of_lift(cells: &[Cell], lift: f32) -> (f32, f32) {
    cells.iter().fold((0.0, 0.0), |(passed, progress), cell| {
        let (reward, passes) = (f32::from(cell.gap >= 0.0) * cell.reward, f32::from(f64::from(lift) > cell.gap));
        let share = (lift / (cell.gap as f32).abs().max(1e-30)).min(1.0);
        (passed + passes * reward, progress + (1.0 - passes) * reward * share * share)
    })
}

/// A user who is, or may become, a seed.
struct Candidate {
    place: u32,
    cost: f64,
    /// Its deficit when not a seed: at the horizon, then at each step before.
    deficits: Vec<f32>,
    reach: Reach,
    /// Its column, with its own lift.
    lifts: Vec<(u32, f32)>,
    /// The other candidates in the column, with the chance that their walks come here.
    followers: Vec<(u32, f32)>,
    /// The sum of the lifts.
    mass: f32,
    /// The worth of the lifts that the push dropped.
    tail: f64,
    /// The multiple of the column that is in the gaps, while it is a seed.
    applied: Option<f32>,
    /// The share of its deficit that the seeds of this round have already closed.
    closed: f32,
    was_seed: bool,
}

pub(super) struct Model<'a> {
    aim: &'a Aim<'a>,
    state: &'a State,
    pushes: &'a Pushes,
    /// One for each rung of each place.
    cells: Vec<Cell>,
    candidates: Vec<Candidate>,
    /// For each place, 1 + its position among the candidates, or 0.
    slots: Vec<u32>,
    seeded: Vec<bool>,
    /// The seeds that may be removed, as candidates, in order.
    chosen: Vec<u32>,
    /// How many of the state's seeds stay whatever happens.
    fixed: usize,
    spent: f64,
    /// What has been earned over the state, and the part of it that counts toward the aim.
    earned: f64,
    counted: f64,
    /// The column entries read so far.
    work: usize,
    screen_steps: usize,
}

impl<'a> Model<'a> {
    /// With `swaps`, the chosen seeds of the state get columns too, and so can be removed.
    pub fn new(
        aim: &'a Aim<'a>,
        state: &'a State,
        pushes: &'a Pushes,
        batch: Batch,
        swaps: bool,
    ) -> Result<Self, Cancelled> {
        let (contest, depth) = (aim.contest, aim.rungs.len());
        let fixed = if swaps { contest.kept.len() } else { state.seeds.len() };
        let screen = Screen::new(aim, state, &state.seeds[fixed..], batch)?;
        let mut slots = pages::filled(0, contest.layout.len());
        (1..).zip(&screen.leads).for_each(|(slot, lead)| slots[lead.place as usize] = slot);
        let mut model = Self {
            aim,
            state,
            pushes,
            cells: screen.cells,
            candidates: Vec::new(),
            slots,
            seeded: contest.marks(&state.seeds),
            chosen: (0..(state.seeds.len() - fixed) as u32).collect(),
            fixed,
            spent: contest.total_cost(&state.seeds),
            earned: 0.0,
            counted: 0.0,
            work: 0,
            screen_steps: screen.steps,
        };
        let candidate = |lead: screen::Lead| {
            contest.monitor.check()?;
            let was_seed = model.seeded[lead.place as usize];
            let mut candidate = Candidate {
                place: lead.place,
                cost: contest.cost(lead.place),
                deficits: lead.deficits,
                reach: lead.reach,
                lifts: Vec::new(),
                followers: Vec::new(),
                mass: 0.0,
                tail: 0.0,
                applied: was_seed.then_some(1.0),
                closed: 0.0,
                was_seed,
            };
            let column = model.push(&candidate);
            if column.truncated && depth > 0 {
                let worth = |&(place, lift): &(u32, f32)| f64::from(model.cells[place as usize * depth].density * lift);
                let seen: f64 = column.lifts.iter().map(worth).sum();
                candidate.tail = (lead.linear_worth * f64::from(1.0 - column.returns) - seen).max(0.0);
            }
            candidate.set_column(column, &model.slots);
            Ok(candidate)
        };
        model.candidates = screen.leads.into_par_iter().with_max_len(4).map(candidate).collect::<Result<_, _>>()?;
        Ok(model)
    }

    fn push(&self, candidate: &Candidate) -> Column {
        let audience = self.aim.contest.audience();
        self.pushes.with(|push| {
            push.column(audience, candidate.place, &candidate.deficits[1..], &self.seeded, candidate.reach)
        })
    }

    /// The seeds that the model holds now.
    pub fn seeds(&self) -> Vec<u32> {
        let chosen = self.chosen.iter().map(|&slot| self.candidates[slot as usize].place);
        self.state.seeds[..self.fixed].iter().copied().chain(chosen).collect()
    }

    /// How long a walk a sweep must follow to check the model.
    pub fn steps(&self) -> usize {
        2 * self.screen_steps
    }

    /// What they are expected to earn over the state's.
    pub fn expected_gain(&self) -> f64 {
        self.earned
    }

    /// A candidate's lifts, with the cells that come later fetched ahead.
    #[inline]
    fn entries_of<'b>(&'b self, candidate: &'b Candidate) -> impl Iterator<Item = (u32, f32)> + 'b {
        candidate.lifts.iter().enumerate().map(|(index, &entry)| {
            if let Some(later) = candidate.lifts.get(index + 24) {
                pages::prefetch(&self.cells, later.0 as usize * self.aim.rungs.len());
            }
            entry
        })
    }

    /// What adding a candidate would earn, with `credit` times the square of each gap's share that it closes.
    fn worth(&self, candidate: &Candidate, credit: f64) -> f64 {
        let (depth, scale) = (self.aim.rungs.len(), candidate.scale());
        let (mut passed, mut progress) = (0.0, 0.0);
        for (place, lift) in self.entries_of(candidate) {
            let worth = worth_of_lift(&self.cells[place as usize * depth..][..depth], lift * scale);
            (passed, progress) = (passed + f64::from(worth.0), progress + f64::from(worth.1));
        }
        passed + credit * progress + f64::from(scale) * candidate.tail
    }

    /// What removing a seed would lose.
    fn loss(&self, seed: &Candidate) -> f64 {
        let (depth, scale) = (self.aim.rungs.len(), seed.applied.unwrap_or(0.0));
        let lost = |(place, lift): (u32, f32)| {
            let undone = |cell: &&Cell| cell.gap < 0.0 && cell.gap + f64::from(lift * scale) >= 0.0;
            self.cells[place as usize * depth..][..depth]
                .iter()
                .filter(undone)
                .map(|cell| f64::from(cell.reward))
                .sum::<f64>()
        };
        self.entries_of(seed).map(lost).sum::<f64>() + f64::from(scale) * seed.tail
    }

    fn add(&mut self, slot: u32, scale: f32) {
        self.candidates[slot as usize].applied = Some(scale);
        self.chosen.push(slot);
        self.shift(slot, scale);
    }

    /// Takes out exactly what [`Model::add`] put in, and returns its scale. The caller updates `chosen`.
    fn withdraw(&mut self, slot: u32) -> f32 {
        let scale = self.candidates[slot as usize].applied.take().unwrap_or(0.0);
        self.shift(slot, -scale);
        scale
    }

    fn shift(&mut self, slot: u32, scale: f32) {
        let (candidate, depth) = (&self.candidates[slot as usize], self.aim.rungs.len());
        self.seeded[candidate.place as usize] = candidate.applied.is_some();
        self.spent += if candidate.applied.is_some() { candidate.cost } else { -candidate.cost };
        self.work += candidate.lifts.len();
        let (mut counted, mut other) = (0.0, 0.0);
        for &(place, lift) in &candidate.lifts {
            for (rung, cell) in self.cells[place as usize * depth..][..depth].iter_mut().enumerate() {
                let passed = cell.gap < 0.0;
                cell.gap -= f64::from(lift * scale);
                let change = f64::from(cell.reward) * (f64::from(cell.gap < 0.0) - f64::from(passed));
                *if rung < self.aim.counted { &mut counted } else { &mut other } += change;
            }
        }
        let tail = f64::from(scale) * candidate.tail;
        self.earned += counted + other + tail;
        self.counted += counted + tail;
        for index in 0..candidate.followers.len() {
            let (follower, chance) = self.candidates[slot as usize].followers[index];
            let lift = chance * scale * self.candidates[slot as usize].deficits[0];
            let follower = &mut self.candidates[follower as usize];
            follower.closed += lift / follower.deficits[0].max(1e-9);
        }
    }

    /// Pushes again if much of a column passes through seeds added since, and tells whether it did.
    fn renew(&mut self, slot: u32) -> bool {
        let candidate = &self.candidates[slot as usize];
        let through = |&(follower, chance): &(u32, f32)| {
            let follower = &self.candidates[follower as usize];
            let onward = follower.mass / follower.deficits[0].max(1e-9);
            if follower.applied.is_some() { chance * candidate.deficits[0] * onward } else { 0.0 }
        };
        if candidate.was_seed || candidate.followers.iter().map(through).sum::<f32>() <= 0.02 * candidate.mass {
            return false;
        }
        let column = self.push(candidate);
        self.work += 2 * column.work;
        self.candidates[slot as usize].set_column(column, &self.slots);
        true
    }
}

impl Candidate {
    fn set_column(&mut self, column: Column, slots: &[u32]) {
        let follower = |&(place, lift): &(u32, f32)| {
            Some((slots[place as usize].checked_sub(1)?, lift / self.deficits[0].max(1e-9)))
        };
        self.followers = column.lifts.iter().filter_map(follower).collect();
        self.lifts = column.lifts;
        // A hair more than the deficit, so that rounding to f32 cannot leave a seed short of 1.
        self.lifts.push((self.place, self.deficits[0] * (1.0 + 1e-6)));
        self.mass = self.lifts.iter().map(|lift| lift.1).sum();
    }

    /// The multiple of the column that adding it now would apply.
    fn scale(&self) -> f32 {
        if self.was_seed { 1.0 } else { (1.0 - self.closed).clamp(0.0, 2.0) }
    }
}
