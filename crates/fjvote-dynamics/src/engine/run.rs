//! The time loop of a sweep: from step 0 to the step before the horizon, and then the last step, a block of places at a
//! time.

use std::ops::Range;

use fjvote_graph::{Cancelled, Monitor, pages, split};
use rayon::prelude::*;

use super::lanes::{AnyLane, Interleaved, Lanes, Terms};
use super::{Lane, Layout, Placed, Trajectory};

/// Places in a block of the last step.
pub(super) const BLOCK: usize = 4096;

/// Whether the opinions have stopped moving is checked after every so many steps.
const STEPS_BETWEEN_CHECKS: usize = 16;

/// The bytes of a cache line, and the opinions that fill one.
const LINE_BYTES: usize = 64;
const LINE_VALUES: usize = LINE_BYTES / size_of::<f64>();

/// The speakers' opinions, lanes side by side, starting on a cache line.
pub(super) struct State<const L: usize> {
    buffer: Vec<f64>,
    span: Range<usize>,
}

impl<const L: usize> State<L> {
    pub fn new(speakers: usize) -> Self {
        // The spare values let the span start at the buffer's first whole line, wherever that is.
        let buffer = pages::filled(0.0, speakers * L + LINE_VALUES - 1);
        let start = (buffer.as_ptr() as usize).wrapping_neg() % LINE_BYTES / size_of::<f64>();
        Self { buffer, span: start..start + speakers * L }
    }

    fn get(&self) -> &[[f64; L]] {
        self.buffer[self.span.clone()].as_chunks().0
    }

    pub fn get_mut(&mut self) -> &mut [[f64; L]] {
        self.buffer[self.span.clone()].as_chunks_mut().0
    }
}

/// A trajectory in the making, and its lane, which is the first of the sweep.
pub(super) struct Recorder<'a> {
    pub trajectory: &'a mut Trajectory,
    pub lane: Lane<'a>,
}

/// A sweep that has reached the step before the horizon.
pub(super) trait LastStep: Sync {
    /// Writes the final opinions of `places`, one row a lane.
    fn finish(&self, places: Range<usize>, rows: &mut [&mut [f64]]);
}

/// Where the speakers' terms are.
enum Campaigns<'a, const L: usize> {
    One(&'a Placed),
    Several(Interleaved<L>),
}

pub(super) struct Run<'a, const L: usize> {
    layout: &'a Layout,
    pub lanes: Lanes<'a, L>,
    campaigns: Campaigns<'a, L>,
    /// The speakers' opinions at the step before the horizon, once the run is there. Horizon 0 has no such step.
    pub state: Option<State<L>>,
}

impl<'a, const L: usize> Run<'a, L> {
    pub fn new(layout: &'a Layout, lanes: &[AnyLane<'a>]) -> Self {
        let lanes = Lanes::new(lanes);
        let campaigns = lanes.shared().map_or_else(|| Campaigns::Several(lanes.of_speakers(layout)), Campaigns::One);
        Self { layout, lanes, campaigns, state: None }
    }

    pub fn advance(self, horizon: usize, monitor: &dyn Monitor, recorder: Option<Recorder>) -> Result<Self, Cancelled> {
        monitor.check()?;
        if horizon == 0 {
            return Ok(self);
        }
        self.step_to(horizon, monitor, recorder)
    }

    fn start(&self) -> State<L> {
        let mut now = State::new(self.layout.speakers());
        now.get_mut().par_chunks_mut(BLOCK).enumerate().for_each(|(block, out)| match &self.campaigns {
            Campaigns::One(placed) => self.initial(*placed, block * BLOCK, out),
            Campaigns::Several(terms) => self.initial(terms, block * BLOCK, out),
        });
        now
    }

    /// Goes from step 0 to the step before the horizon.
    fn step_to(
        mut self,
        horizon: usize,
        monitor: &dyn Monitor,
        mut recorder: Option<Recorder>,
    ) -> Result<Self, Cancelled> {
        let mut now = self.start();
        let (core, tasks) = (&self.layout.core, &self.layout.core_tasks);
        let mut next = State::<L>::new(core.end);
        next.get_mut()[..core.start].copy_from_slice(&now.get()[..core.start]);
        let mut observe = |step: usize, now: &State<L>| {
            if let Some(Recorder { trajectory, lane }) = &mut recorder {
                trajectory.record(step, now.get(), self.layout, *lane);
            }
        };
        observe(0, &now);
        for step in 1..horizon {
            monitor.check()?;
            self.layout.report_step(monitor, step, horizon);
            let out = &mut next.get_mut()[core.clone()];
            let step_core = |first: usize, out: &mut [[f64; L]]| match &self.campaigns {
                Campaigns::One(placed) => self.step(*placed, first, now.get(), out),
                Campaigns::Several(terms) => self.step(terms, first, now.get(), out),
            };
            if tasks.len() > 1 {
                let parts = split::slices(out, tasks.iter().map(Range::len));
                (tasks, parts).into_par_iter().for_each(|(rows, out)| step_core(rows.start, out));
            } else {
                step_core(core.start, out);
            }
            std::mem::swap(&mut now, &mut next);
            // Once a step changes no bit, no later step will.
            if step % STEPS_BETWEEN_CHECKS == 0 && now.get() == next.get() {
                observe(horizon - 1, &now);
                break;
            }
            observe(step, &now);
        }
        self.state = Some(now);
        Ok(self)
    }

    fn initial(&self, terms: &impl Terms<L>, first: usize, out: &mut [[f64; L]]) {
        for (place, out) in (first..).zip(out.iter_mut()) {
            *out = terms.at(place).initial;
        }
        self.lanes.seed_at_start(first, out);
    }

    fn step(&self, terms: &impl Terms<L>, first: usize, now: &[[f64; L]], out: &mut [[f64; L]]) {
        self.layout.step(terms, first, now, out);
        self.lanes.seed_after_step(first, out);
    }

    /// Only the listeners among `places` take the step. The places before and after the listeners keep their opinions
    /// of step 0.
    fn last_step(&self, terms: &impl Terms<L>, places: Range<usize>, out: &mut [[f64; L]]) {
        let Some(state) = &self.state else { return self.initial(terms, places.start, out) };
        let clamp = |place: usize| place.clamp(places.start, places.end) - places.start;
        let (start, end) = (clamp(self.layout.core.start), clamp(self.layout.leaves.end));
        self.initial(terms, places.start, &mut out[..start]);
        if start < end {
            self.step(terms, places.start + start, state.get(), &mut out[start..end]);
        }
        self.initial(terms, places.start + end, &mut out[end..]);
    }
}

impl<const L: usize> LastStep for Run<'_, L> {
    fn finish(&self, places: Range<usize>, rows: &mut [&mut [f64]]) {
        let mut values = vec![[0.0; L]; places.len()];
        match &self.campaigns {
            Campaigns::One(placed) => self.last_step(*placed, places, &mut values),
            Campaigns::Several(terms) if places.end <= self.layout.speakers() => {
                self.last_step(terms, places, &mut values)
            }
            Campaigns::Several(_) => {
                self.last_step(&self.lanes.of_block(self.layout, places.clone()), places, &mut values)
            }
        }
        // Scaled weights can sum to a hair over 1, and an opinion must not.
        for (lane, row) in rows.iter_mut().enumerate() {
            row.iter_mut().zip(&values).for_each(|(out, value)| *out = value[lane].min(1.0));
        }
    }
}
