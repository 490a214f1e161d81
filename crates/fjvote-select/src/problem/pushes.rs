//! Forward pushes on top of one state, from any thread.

use std::sync::{Mutex, PoisonError};

use fjvote_dynamics::engine::{Column, ForwardPush, Reach, Seeding, Source};

use crate::problem::prepared::Problem;
use crate::problem::target::State;

pub(crate) struct Pushes<'a> {
    problem: Problem<'a>,
    /// For each place, whether it is a seed.
    pub seeded: Vec<bool>,
    idle: Mutex<Vec<ForwardPush>>,
}

impl<'a> Pushes<'a> {
    pub fn new(problem: Problem<'a>, state: &State) -> Self {
        Self { problem, seeded: problem.constraints.mask(&state.seeds), idle: Mutex::default() }
    }

    /// What seeding a place adds to others. `direct_lifts` are its own: at the horizon, then at each step before.
    pub fn column(&self, place: u32, direct_lifts: &[f32], reach: Reach) -> Column {
        self.effect(place, Seeding::Add, direct_lifts, reach, |_, _, _| {})
    }

    /// The same for adding or removing a seed. `arrive` is told of each walk, as in [`ForwardPush::column`].
    pub fn effect(
        &self,
        place: u32,
        seeding: Seeding,
        direct_lifts: &[f32],
        reach: Reach,
        arrive: impl FnMut(u32, usize, f32),
    ) -> Column {
        let target = &self.problem.model.target;
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = idle().pop();
        let mut push = taken.unwrap_or_else(|| ForwardPush::new(target.layout.len()));
        let source = Source { place, seeding, direct_lifts: &direct_lifts[1..] };
        let column = push.column(target.audience(), source, &self.seeded, reach, arrive);
        idle().push(push);
        column
    }
}
