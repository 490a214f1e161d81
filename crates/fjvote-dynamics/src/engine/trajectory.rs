//! The record of a sweep's last steps, which the adjoint and the pushes read: each speaker's deficit and direct lift at
//! each step.

use fjvote_graph::pages;
use rayon::prelude::*;

use super::{Lane, Layout, PLACES_IN_TASK};
use crate::{Lever, Persuasion};

/// Beyond this many steps, the rounding of a walk's chance in f32 begins to tell.
const MAX_DEPTH: usize = 4096;

/// The speakers' deficits and direct lifts at the steps before the horizon, in f32.
///
/// The adjoint and the pushes follow a walk for [`Trajectory::depth`] steps. Bounds account for longer walks as a
/// whole. Further back than [`Trajectory::exact_depth`], each speaker has only its largest value over all those steps.
/// This saves memory, and every bound stays true.
#[derive(Debug)]
pub struct Trajectory {
    horizon: usize,
    depth: usize,
    exact_depth: usize,
    deficits: Steps,
    direct_lifts: DirectLifts,
    /// The step recorded last, if any.
    last: Option<usize>,
}

/// A value for each speaker at each step, in the order of time, ending at the step before the horizon. Where there are
/// fewer steps than the depth, the first entry has each speaker's largest value over all the steps that are not stored
/// one by one.
#[derive(Debug, Default)]
struct Steps(Vec<Vec<f32>>);

/// What a trajectory keeps of the speakers' direct lifts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum DirectLiftKind {
    /// Nothing, since fully stubborn seeds close their whole deficit.
    AsDeficits,
    /// A value for each step, as for the deficits.
    ByStep,
    /// Two values, since a changed initial opinion acts in full at step 0, and then as an anchor.
    Anchored,
}

impl DirectLiftKind {
    /// For seeds that are persuaded in this way.
    pub fn of(persuasion: &Persuasion) -> Self {
        match persuasion.lever() {
            Lever::Pin if persuasion.is_fully_stubborn() => Self::AsDeficits,
            Lever::Pin => Self::ByStep,
            Lever::Opinion => Self::Anchored,
        }
    }
}

/// The direct lifts, in each [`DirectLiftKind`]. The sweep's own seeds have direct lifts of 0.
#[derive(Debug)]
enum DirectLifts {
    AsDeficits,
    ByStep(Steps),
    Anchored { at_start: Vec<f32>, later: Vec<f32> },
}

impl Steps {
    #[inline]
    fn at(&self, back: usize) -> &[f32] {
        &self.0[self.0.len().saturating_sub(back)]
    }

    /// Adds `copies` steps with these values. `is_far_back` says that the values also belong to a step too far back to
    /// be stored on its own, so that they count toward the largest values in the first entry.
    fn add(&mut self, values: Vec<f32>, copies: usize, is_far_back: bool) {
        match self.0.first_mut().filter(|_| is_far_back) {
            Some(most) => most
                .par_iter_mut()
                .zip(&values)
                .with_min_len(PLACES_IN_TASK)
                .for_each(|(most, &value)| *most = most.max(value)),
            None if is_far_back => self.0.push(values.clone()),
            None => {}
        }
        self.0.extend(std::iter::repeat_n(values, copies));
    }
}

impl Trajectory {
    pub(super) fn new(horizon: usize, layout: &Layout, lane: Lane) -> Self {
        let affordable = layout.tuning.trajectory_entries / layout.speakers().max(1);
        let depth = horizon.min(affordable.clamp(layout.tuning.trajectory_steps, MAX_DEPTH));
        let exact_depth = lane.placed.common_steps.map_or(depth, |common| depth.min(affordable.max(common)));
        let direct_lifts = match DirectLiftKind::of(&lane.placed.persuasion) {
            DirectLiftKind::AsDeficits => DirectLifts::AsDeficits,
            DirectLiftKind::ByStep => DirectLifts::ByStep(Steps::default()),
            // These direct lifts do not depend on the deficits.
            DirectLiftKind::Anchored => DirectLifts::Anchored {
                at_start: direct_lifts(layout, lane, 0, |_| 0.0),
                later: direct_lifts(layout, lane, 1, |_| 0.0),
            },
        };
        Self { horizon, depth, exact_depth, deficits: Steps::default(), direct_lifts, last: None }
    }

    /// One that goes back no step.
    pub fn blank(horizon: usize) -> Self {
        let (deficits, direct_lifts) = (Steps::default(), DirectLifts::AsDeficits);
        Self { horizon, depth: 0, exact_depth: 0, deficits, direct_lifts, last: None }
    }

    /// Whether it goes back no step, though its sweep took some.
    pub fn is_blank(&self) -> bool {
        self.depth == 0 && self.horizon > 0
    }

    /// Records one step. `opinions` has all lanes side by side, and `lane` is the first of them.
    pub(super) fn record<const L: usize>(&mut self, step: usize, opinions: &[[f64; L]], layout: &Layout, lane: Lane) {
        if step + self.depth() < self.horizon {
            return;
        }
        // When the sweep settles early, the steps that it skips equal this one.
        let first = self.last.map_or(step, |last| last + 1);
        let first_exact = self.horizon - self.exact_depth;
        // The steps from `first` to this one that are stored one by one get a copy each.
        let copies = (step + 1).saturating_sub(first.max(first_exact));
        let is_far_back = first < first_exact;
        let side = lane.placed.persuasion.side();
        let deficit = |place: usize| side.deficit(opinions[place][0]).max(0.0);
        let deficits = pages::par_collect(opinions.len(), |place| deficit(place) as f32);
        self.deficits.add(deficits, copies, is_far_back);
        if let DirectLifts::ByStep(steps) = &mut self.direct_lifts {
            steps.add(direct_lifts(layout, lane, step, deficit), copies, is_far_back);
        }
        self.last = Some(step);
    }

    /// The horizon of the sweep.
    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// How many steps back the record goes.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// How many steps back the record has each step on its own.
    pub fn exact_depth(&self) -> usize {
        self.exact_depth
    }

    /// The deficits `back` steps before the horizon, for `back` from 1 to the depth.
    #[inline]
    pub fn deficits(&self, back: usize) -> &[f32] {
        self.deficits.at(back)
    }

    /// What seeding each speaker would directly add to its opinion `back` steps before the horizon.
    #[inline]
    pub fn direct_lifts(&self, back: usize) -> &[f32] {
        match &self.direct_lifts {
            DirectLifts::AsDeficits => self.deficits.at(back),
            DirectLifts::ByStep(steps) => steps.at(back),
            DirectLifts::Anchored { at_start, .. } if back == self.horizon => at_start,
            DirectLifts::Anchored { later, .. } => later,
        }
    }
}

fn direct_lifts(layout: &Layout, lane: Lane, step: usize, deficit: impl Fn(usize) -> f64 + Sync + Send) -> Vec<f32> {
    let direct_lift =
        |place: usize| lane.placed.direct_lift(place as u32, deficit(place), step > 0 && layout.listens(place));
    let mut direct_lifts = pages::par_collect(layout.speakers(), |place| direct_lift(place) as f32);
    for &seed in lane.seeds.iter().filter(|&&seed| (seed as usize) < layout.speakers()) {
        direct_lifts[seed as usize] = 0.0;
    }
    direct_lifts
}
