//! Forward pushes on top of one state, from any thread.

use std::sync::{Mutex, PoisonError};

use fjvote_dynamics::engine::{Column, ForwardPush, Reach};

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
        let target = &self.problem.model.target;
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = idle().pop();
        let mut push = taken.unwrap_or_else(|| ForwardPush::new(target.layout.len()));
        let column = push.column(target.audience(), place, &direct_lifts[1..], &self.seeded, reach);
        idle().push(push);
        column
    }
}
