//! A user who is, or may become, a seed.

use std::sync::Arc;

use fjvote_dynamics::engine::{Column, Reach};

use crate::problem::target::Target;

/// Stands for a lift of 0, where it is divided by.
const NO_LIFT: f32 = 1e-9;

/// A fully stubborn seed's own lift is raised by this share, so that rounding cannot leave it short of the goal.
const OWN_MARGIN: f32 = 1e-5;

/// Removing a seed gives back deficit, so a column can grow. It is never taken to grow beyond this multiple.
pub(super) const LARGEST_SCALE: f32 = 2.0;

/// What seeding one user does.
pub(super) struct Effect {
    /// Places with their lifts, its own included.
    pub lifts: Vec<(u32, f32)>,
    /// The other prospects among them.
    pub followers: Vec<Follower>,
    /// The sum of the lifts.
    pub mass: f32,
    /// The seeds, added since the state, at which its walks were stopped.
    pub stopped_at: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Follower {
    pub slot: u32,
    /// The share of its own lift that this one takes away.
    pub share: f32,
}

/// A multiple of an effect that is in the marks.
#[derive(Clone)]
pub(super) struct Applied {
    pub effect: Arc<Effect>,
    pub scale: f32,
}

pub(super) struct Prospect {
    pub place: u32,
    pub cost: f64,
    /// At the horizon, then at each step before.
    pub direct_lifts: Vec<f32>,
    pub reach: Reach,
    /// On top of the state.
    pub effect: Arc<Effect>,
    /// The latest one that was pushed around seeds added since.
    pub renewed: Option<Arc<Effect>>,
    /// The worth of the lifts that the push dropped.
    pub tail: f64,
    /// Set while it is a seed.
    pub applied: Option<Applied>,
    /// The share of its own lift that seeds added since the state have taken away.
    pub closed: f32,
    pub was_seed: bool,
}

impl Effect {
    /// `slot` tells which prospect is at a place, and `own_lift_of` that prospect's own lift.
    pub fn new(
        target: &Target,
        place: u32,
        own_lift: f32,
        column: Column,
        slot: impl Fn(u32) -> Option<u32>,
        own_lift_of: impl Fn(u32) -> f32,
    ) -> Self {
        let mut lifts = column.lifts;
        let own = if target.pass_through(place) == 0.0 {
            own_lift * (1.0 + OWN_MARGIN)
        } else {
            let returned = lifts.iter().position(|&(lifted, _)| lifted == place).map(|own| lifts.swap_remove(own));
            own_lift + returned.map_or(0.0, |(_, lift)| lift)
        };
        let follower = |&(place, lift): &(u32, f32)| {
            let slot = slot(place)?;
            let stopped = lift * (1.0 - target.pass_through(place)) as f32;
            (stopped > 0.0).then(|| Follower { slot, share: stopped / own_lift_of(slot).max(NO_LIFT) })
        };
        let followers = lifts.iter().filter_map(follower).collect();
        lifts.push((place, own));
        Self { mass: lifts.iter().map(|(_, lift)| lift).sum(), lifts, followers, stopped_at: Vec::new() }
    }
}

impl Prospect {
    /// Its direct lift at the horizon.
    pub fn own_lift(&self) -> f32 {
        self.direct_lifts[0]
    }

    /// The multiple of its effect that adding it now would apply.
    pub fn scale(&self) -> f32 {
        if self.was_seed { 1.0 } else { (1.0 - self.closed).clamp(0.0, LARGEST_SCALE) }
    }

    pub fn is_seed(&self) -> bool {
        self.applied.is_some()
    }
}
