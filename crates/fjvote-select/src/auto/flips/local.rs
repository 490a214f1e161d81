//! A local model of a rank score around one exact state.
//!
//! It holds every user's gap to each threshold, and for each likely seed a sparse column of lifts. Adding or
//! removing a seed moves the gaps by its column. What a truncated push misses is diffuse, and is
//! valued by the density of users near a threshold.

use std::sync::Mutex;

use fjvote_dynamics::engine::{Column, ForwardPush, Reach};
use fjvote_graph::{Cancelled, pages};
use rayon::prelude::*;

use crate::auto::batch::Batch;
use crate::auto::flips::cell::{Cell, worth_of_lift};
use crate::auto::flips::screen::{Screen, Screened};
use crate::objective::thresholds::Thresholds;
use crate::problem::constraints::Purse;
use crate::problem::prepared::Problem;
use crate::problem::target::State;

/// Scratch space for pushes, shared by threads and kept between rounds.
pub(in crate::auto) struct Pushes {
    places: usize,
    idle: Mutex<Vec<ForwardPush>>,
}

impl Pushes {
    pub fn new(problem: Problem) -> Self {
        Self { places: problem.model.layout().len(), idle: Mutex::default() }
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

/// What becomes of the seeds that a state has beyond the kept ones.
#[derive(Clone, Copy)]
pub(in crate::auto) enum Chosen {
    Stay,
    /// They get columns too, and so can be removed.
    MayGo,
}

/// A user who is, or may become, a seed.
pub(super) struct Prospect {
    pub(super) place: u32,
    cost: f64,
    /// Its deficit when not a seed: at the horizon, then at each step before.
    deficits: Vec<f32>,
    reach: Reach,
    /// Its column, with its own lift.
    pub(super) lifts: Vec<(u32, f32)>,
    /// The other prospects in the column, with the chance that their walks come here.
    followers: Vec<(u32, f32)>,
    /// The sum of the lifts.
    mass: f32,
    /// The worth of the lifts that the push dropped.
    tail: f64,
    /// The multiple of the column that is in the gaps, while it is a seed.
    pub(super) applied: Option<f32>,
    /// The share of its deficit that the seeds of this round have already closed.
    closed: f32,
    pub(super) was_seed: bool,
}

pub(in crate::auto) struct LocalModel<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) thresholds: &'a Thresholds<'a>,
    state: &'a State,
    pushes: &'a Pushes,
    /// One for each threshold of each place.
    cells: Vec<Cell>,
    pub(super) prospects: Vec<Prospect>,
    /// For each place, 1 + its position among the prospects, or 0.
    pub(super) slots: Vec<u32>,
    seeded: Vec<bool>,
    /// The seeds that may be removed, as prospects, in order.
    pub(super) chosen: Vec<u32>,
    /// How many of the state's seeds stay whatever happens.
    fixed: usize,
    pub(super) spent: f64,
    /// What has been earned over the state, and the part of it that counts toward what is needed.
    pub(super) earned: f64,
    pub(super) counted: f64,
    /// The column entries read so far.
    pub(super) work: usize,
    screen_steps: usize,
}

impl<'a> LocalModel<'a> {
    pub fn new(
        problem: Problem<'a>,
        thresholds: &'a Thresholds<'a>,
        state: &'a State,
        pushes: &'a Pushes,
        batch: Batch,
        chosen: Chosen,
    ) -> Result<Self, Cancelled> {
        let depth = thresholds.list.len();
        let fixed = match chosen {
            Chosen::Stay => state.seeds.len(),
            Chosen::MayGo => problem.kept().len(),
        };
        let screen = Screen::new(problem, thresholds, state, &state.seeds[fixed..], batch)?;
        let mut slots = pages::filled(0, problem.model.layout().len());
        (1..).zip(&screen.screened).for_each(|(slot, entry)| slots[entry.place as usize] = slot);
        let mut local = Self {
            problem,
            thresholds,
            state,
            pushes,
            cells: screen.cells,
            prospects: Vec::new(),
            slots,
            seeded: problem.constraints.marks(&state.seeds),
            chosen: (0..(state.seeds.len() - fixed) as u32).collect(),
            fixed,
            spent: problem.constraints.total_cost(&state.seeds),
            earned: 0.0,
            counted: 0.0,
            work: 0,
            screen_steps: screen.steps,
        };
        let prospect = |entry: Screened| {
            problem.model.monitor.check()?;
            let was_seed = local.seeded[entry.place as usize];
            let mut prospect = Prospect {
                place: entry.place,
                cost: problem.constraints.cost(entry.place),
                deficits: entry.deficits,
                reach: entry.reach,
                lifts: Vec::new(),
                followers: Vec::new(),
                mass: 0.0,
                tail: 0.0,
                applied: was_seed.then_some(1.0),
                closed: 0.0,
                was_seed,
            };
            let column = local.push(&prospect);
            if column.truncated && depth > 0 {
                let worth = |&(place, lift): &(u32, f32)| f64::from(local.cells[place as usize * depth].density * lift);
                let seen: f64 = column.lifts.iter().map(worth).sum();
                prospect.tail = (entry.linear_worth * f64::from(1.0 - column.returns) - seen).max(0.0);
            }
            prospect.set_column(column, &local.slots);
            Ok(prospect)
        };
        local.prospects = screen.screened.into_par_iter().with_max_len(4).map(prospect).collect::<Result<_, _>>()?;
        Ok(local)
    }

    /// Whether a prospect can be paid for within this budget.
    pub(super) fn has_room(&self, slot: u32, budget: f64) -> bool {
        self.problem.constraints.may_add(self.prospects[slot as usize].place, Purse { spent: self.spent, budget })
    }

    fn push(&self, prospect: &Prospect) -> Column {
        let audience = self.problem.model.target.audience();
        self.pushes
            .with(|push| push.column(audience, prospect.place, &prospect.deficits[1..], &self.seeded, prospect.reach))
    }

    /// The seeds that the model holds now.
    pub fn seeds(&self) -> Vec<u32> {
        let chosen = self.chosen.iter().map(|&slot| self.prospects[slot as usize].place);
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

    /// A prospect's lifts, with the cells that come later fetched ahead.
    #[inline]
    fn entries_of<'b>(&'b self, prospect: &'b Prospect) -> impl Iterator<Item = (u32, f32)> + 'b {
        prospect.lifts.iter().enumerate().map(|(index, &entry)| {
            if let Some(later) = prospect.lifts.get(index + 24) {
                pages::prefetch(&self.cells, later.0 as usize * self.thresholds.list.len());
            }
            entry
        })
    }

    /// What adding a prospect would earn, with `credit` times the square of each gap's share that it closes.
    pub(super) fn worth(&self, prospect: &Prospect, credit: f64) -> f64 {
        let (depth, scale) = (self.thresholds.list.len(), prospect.scale());
        let (mut passed, mut progress) = (0.0, 0.0);
        for (place, lift) in self.entries_of(prospect) {
            let worth = worth_of_lift(&self.cells[place as usize * depth..][..depth], lift * scale);
            (passed, progress) = (passed + f64::from(worth.0), progress + f64::from(worth.1));
        }
        passed + credit * progress + f64::from(scale) * prospect.tail
    }

    /// What removing a seed would lose.
    pub(super) fn loss(&self, seed: &Prospect) -> f64 {
        let (depth, scale) = (self.thresholds.list.len(), seed.applied.unwrap_or(0.0));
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

    pub(super) fn add(&mut self, slot: u32, scale: f32) {
        self.prospects[slot as usize].applied = Some(scale);
        self.chosen.push(slot);
        self.shift(slot, scale);
    }

    /// Takes out exactly what [`LocalModel::add`] put in, and returns its scale. The caller updates `chosen`.
    pub(super) fn withdraw(&mut self, slot: u32) -> f32 {
        let scale = self.prospects[slot as usize].applied.take().unwrap_or(0.0);
        self.shift(slot, -scale);
        scale
    }

    fn shift(&mut self, slot: u32, scale: f32) {
        let (prospect, depth) = (&self.prospects[slot as usize], self.thresholds.list.len());
        self.seeded[prospect.place as usize] = prospect.applied.is_some();
        self.spent += if prospect.applied.is_some() { prospect.cost } else { -prospect.cost };
        self.work += prospect.lifts.len();
        let (mut counted, mut other) = (0.0, 0.0);
        for &(place, lift) in &prospect.lifts {
            for (threshold, cell) in self.cells[place as usize * depth..][..depth].iter_mut().enumerate() {
                let passed = cell.gap < 0.0;
                cell.gap -= f64::from(lift * scale);
                let change = f64::from(cell.reward) * (f64::from(cell.gap < 0.0) - f64::from(passed));
                *if threshold < self.thresholds.deciding { &mut counted } else { &mut other } += change;
            }
        }
        let tail = f64::from(scale) * prospect.tail;
        self.earned += counted + other + tail;
        self.counted += counted + tail;
        for index in 0..prospect.followers.len() {
            let (follower, chance) = self.prospects[slot as usize].followers[index];
            let lift = chance * scale * self.prospects[slot as usize].deficits[0];
            let follower = &mut self.prospects[follower as usize];
            follower.closed += lift / follower.deficits[0].max(1e-9);
        }
    }

    /// Pushes again if much of a column passes through seeds added since, and tells whether it did.
    pub(super) fn renew(&mut self, slot: u32) -> bool {
        let prospect = &self.prospects[slot as usize];
        let through = |&(follower, chance): &(u32, f32)| {
            let follower = &self.prospects[follower as usize];
            let onward = follower.mass / follower.deficits[0].max(1e-9);
            if follower.applied.is_some() { chance * prospect.deficits[0] * onward } else { 0.0 }
        };
        if prospect.was_seed || prospect.followers.iter().map(through).sum::<f32>() <= 0.02 * prospect.mass {
            return false;
        }
        let column = self.push(prospect);
        self.work += 2 * column.work;
        self.prospects[slot as usize].set_column(column, &self.slots);
        true
    }
}

impl Prospect {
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
    pub(super) fn scale(&self) -> f32 {
        if self.was_seed { 1.0 } else { (1.0 - self.closed).clamp(0.0, 2.0) }
    }
}
