//! One scenario, approximated around an exact state: its surrogate, and the gradient of the surrogate by the adjoint.
//!
//! The gradient serves twice. It estimates every user's gain at once, which decides who is shortlisted. And where a
//! push from a seed stops, it estimates what the walks that were dropped would have earned.

use fjvote_dynamics::engine::{Adjoint, Column, Reach};
use fjvote_graph::{Cancelled, pages};
use fjvote_voting::blocks;
use rayon::prelude::*;

use crate::auto::surrogate::{Lifts, Surrogate};
use crate::objective::criterion::Criterion;
use crate::objective::standing::Standing;
use crate::problem::prepared::Problem;
use crate::problem::target::State;

/// The adjoint stops when no more than this share of the walks goes on.
const LEFT_SHARE: f64 = 0.03;

/// A push goes on from a user while that lifts the average listener by this share of the bandwidth. It is tiny,
/// since in a clique dozens of such lifts add up.
const CUTOFF_SHARE: f64 = 1e-5;

/// A push may read the edges that it covers this many times, since walks go round in a close-knit group.
const READINGS: usize = 100;

/// Where walks take more than this many steps on average, a push covers more edges in proportion, up to `MOST_REACH` times.
const SHORT_WALK: f64 = 2.0;
const MOST_REACH: f64 = 8.0;

/// On a plain sum the gradient values dropped walks almost exactly, so a push covers only this share of the usual edges.
const REACH_ON_A_SUM: f64 = 0.25;

/// A push follows walks for at least this many steps, unless the horizon is nearer.
const FOLLOWED_STEPS: usize = 256;

/// The smoothing at which users are screened.
const SCREEN_SMOOTHING: f64 = 0.3;

/// The fewest speakers that one task takes on.
const TASK: usize = 1 << 14;

pub(super) struct Approximation<'a> {
    pub problem: Problem<'a>,
    pub surrogate: Surrogate<'a>,
    /// For each speaker, what a lasting lift of its opinion earns from others, for each unit of lift.
    pub gradient: Vec<f32>,
    /// For each step from 1, its share of the walks. With them, a seed's direct lifts come to one mean.
    step_weights: Vec<f32>,
    total_slope: f64,
    /// The multiple of the usual edges that a push may cover. The longer walks are, the more of a lift lies far away.
    reach: f64,
}

impl<'a> Approximation<'a> {
    /// Also returns the *promise* of each place: about what it would earn as the next seed. What a seed earns from
    /// itself and its listeners is counted at their thresholds, and what it earns further away at the slopes.
    pub fn new(
        criterion: &'a Criterion<'a>,
        state: &State,
        now: &Standing,
        baseline: &Standing,
    ) -> Result<(Self, Vec<f32>), Cancelled> {
        let problem = criterion.problem;
        let target = &problem.model.target;
        let surrogate = Surrogate::new(criterion, state, now, baseline);
        let voters = &surrogate.voters;
        let total_slope =
            blocks::sum_each(voters.slopes.len(), 0.0, |place, sum| *sum += f64::from(voters.slopes[place]));
        let slopes = pages::par_collect(voters.slopes.len(), |place| voters.slopes[place]);
        let mut adjoint = Adjoint::new(target.audience(), &state.trajectory, &state.seeds, slopes);
        let mut gradient = pages::filled(0.0f32, target.layout.speakers());
        let mut from_listeners = Vec::new();
        // The weight of the walks that take each step.
        let mut walks = Vec::new();
        let mut negligible = 0.0;
        while adjoint.alive() > negligible && adjoint.step() {
            problem.model.after_step(adjoint.steps())?;
            gradient.par_iter_mut().zip(adjoint.visits()).with_min_len(TASK).for_each(|(sum, visits)| *sum += visits);
            let visits = adjoint.visits();
            walks.push(blocks::sum_each(visits.len(), 0.0, |speaker, sum| *sum += f64::from(visits[speaker])));
            if adjoint.steps() == 1 {
                negligible = LEFT_SHARE * adjoint.alive();
                from_listeners = if !voters.is_sum() { adjoint.bounds().to_vec() } else { Vec::new() };
            }
        }
        let from_others = adjoint.into_bounds();

        let earns = |place: usize, lift: f32| voters.earns(place as u32, lift).smoothed(SCREEN_SMOOTHING) as f32;
        let promises = pages::par_collect(state.opinions.len(), |place| {
            let mut promise =
                earns(place, target.own_lift(state, place) as f32) + from_others.get(place).unwrap_or(&0.0);
            if let Some(at_slopes) = from_listeners.get(place) {
                let direct_lift = state.trajectory.direct_lifts(1)[place];
                let hear = |listener: usize, weight: f32| promise += earns(listener, weight * direct_lift);
                target.audience().for_each_listener(place, |later| voters.prefetch(later), hear);
                promise -= at_slopes;
            }
            promise
        });
        let total: f64 = walks.iter().sum();
        let mean_steps = walks.first().map_or(0.0, |first| total / first.max(f64::MIN_POSITIVE));
        let for_score = if surrogate.is_plain_sum() { REACH_ON_A_SUM } else { 1.0 };
        let reach = for_score * (mean_steps / SHORT_WALK).clamp(1.0, MOST_REACH);
        let weight = |&left: &f64| (if total > 0.0 { left / total } else { 1.0 / walks.len() as f64 }) as f32;
        Ok((
            Self { problem, surrogate, gradient, step_weights: walks.iter().map(weight).collect(), total_slope, reach },
            promises,
        ))
    }

    /// How far the tails of the moves so far have lifted the average user, in bandwidths. The gradient holds only while
    /// that is small.
    pub fn drift(&self) -> f64 {
        self.surrogate.tails / (self.total_slope * self.surrogate.voters.bandwidth).max(f64::MIN_POSITIVE)
    }

    /// How far a push goes, if it may cover so many edges beyond the seed's own.
    pub fn reach(&self, place: u32, edges: usize) -> Reach {
        let covered = (self.reach * edges as f64) as usize + self.problem.model.target.audience().size(place as usize);
        let cutoff = (CUTOFF_SHARE * self.surrogate.voters.bandwidth) as f32;
        Reach { cutoff, edges: covered + READINGS * edges, distinct_edges: Some(covered) }
    }

    /// A user's direct lifts in a state: at the horizon, and for a speaker at each step before. Those of a seed are what
    /// removing it would take away.
    pub fn direct_lifts(&self, state: &State, place: u32, is_seed: bool) -> Vec<f32> {
        let target = &self.problem.model.target;
        let mut lifts =
            if is_seed { target.direct_lifts_of_seed(state, place) } else { target.direct_lifts(state, place) };
        if target.speaks(place) {
            // On a large graph a state keeps few steps. Earlier ones are taken to be like the first that it has.
            lifts.resize(lifts.len().max(1 + target.horizon.min(FOLLOWED_STEPS)), lifts[lifts.len() - 1]);
        }
        lifts
    }

    /// The mean of a seed's direct lifts before the horizon. What it adds to others is about in proportion to this.
    #[inline]
    pub fn mean_direct_lift(&self, direct_lifts: &[f32]) -> f32 {
        self.step_weights.iter().zip(&direct_lifts[1..]).map(|(weight, lift)| weight * lift).sum::<f32>().max(0.0)
    }

    /// A pushed column as the surrogate reads it: with the seed's own lift, and with a tail for the dropped walks.
    pub fn lifts(&self, place: u32, direct_lifts: &[f32], column: Column) -> Lifts {
        let mut entries = column.lifts;
        match entries.iter_mut().find(|(lifted, _)| *lifted == place) {
            Some((_, returned)) => *returned += direct_lifts[0],
            None => entries.push((place, direct_lifts[0])),
        }
        self.surrogate.sort(&mut entries);
        let mut tail = 0.0;
        for (steps, dropped) in (1..).zip(&column.dropped).filter(|(_, dropped)| !dropped.is_empty()) {
            // The gradient counts walks of every length, but these have only the steps to the horizon left.
            let in_time: f32 = self.step_weights.iter().take(self.problem.model.target.horizon - steps).sum();
            let worth = dropped.iter().map(|&(speaker, chance)| f64::from(chance * self.gradient[speaker as usize]));
            tail += f64::from(in_time) * worth.sum::<f64>();
        }
        Lifts::new(entries, tail * f64::from(self.mean_direct_lift(direct_lifts)))
    }
}
