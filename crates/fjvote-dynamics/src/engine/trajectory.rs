//! What a sweep passed through on its last steps.

use fjvote_graph::pages;

use super::{Lane, Layout};
use crate::Lever;

/// Beyond this many steps, the rounding of a walk's chance in f32 begins to tell.
const MAX_DEPTH: usize = 4096;

/// The speakers' deficits and nudges at the steps before the horizon, in f32.
///
/// Screens and pushes follow a walk for [`Trajectory::depth`] steps. Bounds account for longer ones as a whole.
#[derive(Debug)]
pub struct Trajectory {
    horizon: usize,
    depth: usize,
    deficits: Steps,
    nudges: Nudges,
    last: usize,
}

/// In the order of time, ending at the step before the horizon. Where there are fewer than the depth, the first stands for the rest.
#[derive(Debug, Default)]
struct Steps(Vec<Vec<f32>>);

/// Those of the sweep's own seeds are 0.
#[derive(Debug)]
enum Nudges {
    /// Firm seeds close their whole deficit.
    AsDeficits,
    ByStep(Steps),
    /// A changed initial opinion acts in full at step 0, and then as an anchor.
    Anchored {
        at_start: Vec<f32>,
        later: Vec<f32>,
    },
}

impl Steps {
    #[inline]
    fn at(&self, back: usize) -> &[f32] {
        &self.0[self.0.len().saturating_sub(back)]
    }
}

impl Trajectory {
    /// It goes back `steps` steps at least, and further while that takes little memory.
    pub(super) fn new(horizon: usize, steps: usize, layout: &Layout, lane: Lane) -> Self {
        let affordable = (layout.tuning.trajectory_entries / layout.speakers().max(1)).clamp(steps, MAX_DEPTH);
        let nudges = match lane.placed.persuasion.lever() {
            Lever::Pin if lane.placed.persuasion.is_firm() => Nudges::AsDeficits,
            Lever::Pin => Nudges::ByStep(Steps::default()),
            // They do not depend on the deficits.
            Lever::Opinion => {
                Nudges::Anchored { at_start: nudges(layout, lane, 0, |_| 0.0), later: nudges(layout, lane, 1, |_| 0.0) }
            }
        };
        Self { horizon, depth: horizon.min(affordable), deficits: Steps::default(), nudges, last: 0 }
    }

    /// `lane` is the first of those whose opinions these are.
    pub(super) fn record<const L: usize>(&mut self, step: usize, opinions: &[[f64; L]], layout: &Layout, lane: Lane) {
        if step + self.depth() < self.horizon {
            return;
        }
        // When the sweep settles early, the steps that it skips equal this one.
        let copies = if self.deficits.0.is_empty() { 1 } else { step - self.last };
        let side = lane.placed.persuasion.side();
        let deficit = |place: usize| side.deficit(opinions[place][0]).max(0.0);
        let deficits = pages::par_collect(opinions.len(), |place| deficit(place) as f32);
        self.deficits.0.extend(std::iter::repeat_n(deficits, copies));
        if let Nudges::ByStep(steps) = &mut self.nudges {
            steps.0.extend(std::iter::repeat_n(nudges(layout, lane, step, deficit), copies));
        }
        self.last = step;
    }

    /// The horizon of the sweep.
    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// How many steps back the record goes.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The deficits `back` steps before the horizon, for `back` from 1 to the depth.
    #[inline]
    pub fn deficits(&self, back: usize) -> &[f32] {
        self.deficits.at(back)
    }

    /// What seeding each speaker would directly add to its opinion at that step.
    #[inline]
    pub fn nudges(&self, back: usize) -> &[f32] {
        match &self.nudges {
            Nudges::AsDeficits => self.deficits.at(back),
            Nudges::ByStep(steps) => steps.at(back),
            Nudges::Anchored { at_start, .. } if back == self.horizon => at_start,
            Nudges::Anchored { later, .. } => later,
        }
    }
}

fn nudges(layout: &Layout, lane: Lane, step: usize, deficit: impl Fn(usize) -> f64 + Sync + Send) -> Vec<f32> {
    let nudge = |place: usize| lane.placed.nudge(place as u32, deficit(place), step > 0 && layout.listens(place));
    let mut nudges = pages::par_collect(layout.speakers(), |place| nudge(place) as f32);
    for &seed in lane.seeds.iter().filter(|&&seed| (seed as usize) < layout.speakers()) {
        nudges[seed as usize] = 0.0;
    }
    nudges
}
