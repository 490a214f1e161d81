//! The forward sweep, for up to eight campaigns or seed sets at once.
//!
//! Every lane adds in the same order whatever the lane count, and no multiply is fused, so equal
//! campaigns get equal opinions to the bit. A tie tolerance of 0 relies on that.

use std::array::from_fn;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::{Level, dispatch};
use fjvote_graph::{Cancelled, Monitor, pages, split};
use rayon::prelude::*;

use super::{Layout, Placed, Trajectory};

/// Eight f64 fill a cache line, so eight lanes cost one miss an edge, as one does.
pub const MAX_LANES: usize = 8;

/// Places in a block of the last step.
const BLOCK: usize = 4096;

/// How many edges ahead a wide sweep asks for its values.
const LOOKAHEAD: usize = 24;

static VECTORS: AtomicBool = AtomicBool::new(true);

/// Turns run-time dispatch off or on for the whole process. The benchmark measures what it gives with this.
pub fn use_vector_instructions(on: bool) {
    VECTORS.store(on, Ordering::Relaxed);
}

pub(super) fn level() -> Level {
    if VECTORS.load(Ordering::Relaxed) { Level::new() } else { Level::baseline() }
}

/// A campaign and its seeds, as places.
#[derive(Debug, Clone, Copy)]
pub struct Lane<'a> {
    /// The campaign.
    pub placed: &'a Placed,
    /// Its seeds.
    pub seeds: &'a [u32],
}

impl Layout {
    /// Each lane's opinions at the horizon, by place.
    pub fn sweep(&self, lanes: &[Lane], horizon: usize, monitor: &dyn Monitor) -> Result<Vec<Vec<f64>>, Cancelled> {
        let mut rows = Vec::new();
        for lanes in lanes.chunks(MAX_LANES) {
            rows.extend(self.collect(&*self.advance(lanes, horizon, monitor)?, lanes.len()));
        }
        Ok(rows)
    }

    /// As [`Layout::sweep`] without keeping the opinions: `measure` adds each block of them to `width`
    /// sums, and each lane's sums are returned.
    pub fn measure(
        &self,
        lanes: &[Lane],
        horizon: usize,
        width: usize,
        measure: &(dyn Fn(Range<usize>, &[f64], &mut [f64]) + Sync),
        monitor: &dyn Monitor,
    ) -> Result<Vec<Vec<f64>>, Cancelled> {
        let group = |lanes: &[Lane]| {
            let last = self.advance(lanes, horizon, monitor)?;
            let mut parts = vec![0.0; self.len().div_ceil(BLOCK) * lanes.len() * width];
            parts.par_chunks_mut(lanes.len() * width).enumerate().for_each(|(block, sums)| {
                let places = block * BLOCK..self.len().min((block + 1) * BLOCK);
                let mut values = vec![0.0; places.len() * lanes.len()];
                let mut rows: Vec<&mut [f64]> = values.chunks_mut(places.len()).collect();
                last.finish(places.clone(), &mut rows);
                rows.iter().zip(sums.chunks_mut(width)).for_each(|(row, sums)| measure(places.clone(), row, sums));
            });
            let total = |entry: usize| parts.iter().skip(entry).step_by(lanes.len() * width).fold(0.0, |a, b| a + b);
            Ok((0..lanes.len()).map(|lane| (lane * width..(lane + 1) * width).map(total).collect()).collect())
        };
        // A small graph has too few tasks in a step to share out, so the groups run side by side.
        let groups: Result<Vec<Vec<Vec<f64>>>, Cancelled> = if self.core_tasks.len() < 8 {
            lanes.par_chunks(MAX_LANES).map(group).collect()
        } else {
            lanes.chunks(MAX_LANES).map(group).collect()
        };
        Ok(groups?.concat())
    }

    /// One lane's opinions at the horizon, with the deficits of the steps before.
    pub fn trace(&self, lane: Lane, horizon: usize, monitor: &dyn Monitor) -> Result<(Vec<f64>, Trajectory), Cancelled> {
        let mut trajectory = Trajectory::new(horizon);
        let lanes = [lane];
        let last = Run::<1>::advance(self, &lanes, horizon, monitor, &mut |step, now| trajectory.record(step, now))?;
        Ok((self.collect(&last, 1).remove(0), trajectory))
    }

    /// One step of every user, from the opinions `now`.
    pub fn step_all(&self, lane: Lane, now: &[f64]) -> Vec<f64> {
        let mut state = State::<1>::new(self.speakers());
        state.get_mut().as_flattened_mut().copy_from_slice(&now[..self.speakers()]);
        self.collect(&Run::new(self, &[lane], Some(state)), 1).remove(0)
    }

    fn advance<'a>(&'a self, lanes: &[Lane<'a>], horizon: usize, monitor: &dyn Monitor) -> Result<Box<dyn LastStep + 'a>, Cancelled> {
        Ok(match lanes.len() {
            1 => Box::new(Run::<1>::advance(self, lanes, horizon, monitor, &mut |_, _| ())?),
            2 => Box::new(Run::<2>::advance(self, lanes, horizon, monitor, &mut |_, _| ())?),
            3 | 4 => Box::new(Run::<4>::advance(self, lanes, horizon, monitor, &mut |_, _| ())?),
            _ => Box::new(Run::<8>::advance(self, lanes, horizon, monitor, &mut |_, _| ())?),
        })
    }

    fn collect(&self, last: &dyn LastStep, lanes: usize) -> Vec<Vec<f64>> {
        let mut rows: Vec<Vec<f64>> = (0..lanes).map(|_| pages::filled(0.0, self.len())).collect();
        let mut blocks: Vec<Vec<&mut [f64]>> = (0..self.len().div_ceil(BLOCK)).map(|_| Vec::new()).collect();
        for row in &mut rows {
            blocks.iter_mut().zip(row.chunks_mut(BLOCK)).for_each(|(block, part)| block.push(part));
        }
        blocks.into_par_iter().enumerate().for_each(|(block, mut parts)| {
            last.finish(block * BLOCK..block * BLOCK + parts[0].len(), &mut parts);
        });
        rows
    }
}

/// A sweep that has reached the step before the horizon.
trait LastStep: Sync {
    /// Writes the final opinions of `places`, one row a lane.
    fn finish(&self, places: Range<usize>, rows: &mut [&mut [f64]]);
}

/// The speakers' opinions, lanes side by side, starting on a cache line.
struct State<const L: usize> {
    buffer: Vec<f64>,
    span: Range<usize>,
}

impl<const L: usize> State<L> {
    fn new(speakers: usize) -> Self {
        let buffer = pages::filled(0.0, speakers * L + 7);
        let start = (buffer.as_ptr() as usize).wrapping_neg() % 64 / 8;
        Self { buffer, span: start..start + speakers * L }
    }

    fn get(&self) -> &[[f64; L]] {
        self.buffer[self.span.clone()].as_chunks().0
    }

    fn get_mut(&mut self) -> &mut [[f64; L]] {
        self.buffer[self.span.clone()].as_chunks_mut().0
    }
}

struct Run<'a, const L: usize> {
    layout: &'a Layout,
    /// Spare lanes repeat the last one.
    placed: [&'a Placed; L],
    /// Sorted.
    seeds: [Vec<u32>; L],
    /// None at horizon 0.
    state: Option<State<L>>,
}

impl<'a, const L: usize> Run<'a, L> {
    fn new(layout: &'a Layout, lanes: &[Lane<'a>], state: Option<State<L>>) -> Self {
        let lane = |index: usize| lanes[index.min(lanes.len() - 1)];
        let mut seeds = from_fn(|index| lane(index).seeds.to_vec());
        seeds.iter_mut().for_each(|seeds: &mut Vec<u32>| seeds.sort_unstable());
        Self { layout, placed: from_fn(|index| lane(index).placed), seeds, state }
    }

    fn advance(
        layout: &'a Layout,
        lanes: &[Lane<'a>],
        horizon: usize,
        monitor: &dyn Monitor,
        observe: &mut dyn FnMut(usize, &[f64]),
    ) -> Result<Self, Cancelled> {
        monitor.check()?;
        let mut run = Self::new(layout, lanes, None);
        if horizon == 0 {
            return Ok(run);
        }
        let (mut now, mut next) = (State::<L>::new(layout.speakers()), State::<L>::new(layout.speakers()));
        now.get_mut().par_chunks_mut(BLOCK).enumerate().for_each(|(block, out)| run.initial(block * BLOCK, out));
        next.get_mut()[..layout.core.start].copy_from_slice(&now.get()[..layout.core.start]);
        observe(0, now.get().as_flattened());
        let tasks = &layout.core_tasks;
        for step in 1..horizon {
            monitor.check()?;
            let out = &mut next.get_mut()[layout.core.clone()];
            if tasks.len() > 1 {
                let parts = split::slices(out, tasks.iter().map(Range::len));
                (tasks, parts).into_par_iter().for_each(|(rows, out)| run.step(rows.start, now.get(), out));
            } else {
                run.step(layout.core.start, now.get(), out);
            }
            std::mem::swap(&mut now, &mut next);
            // Once a step changes no bit, none after it will.
            if step % 16 == 0 && now.get() == next.get() {
                observe(horizon - 1, now.get().as_flattened());
                break;
            }
            observe(step, now.get().as_flattened());
        }
        run.state = Some(now);
        Ok(run)
    }

    fn initial(&self, first: usize, out: &mut [[f64; L]]) {
        for (place, out) in (first..).zip(out.iter_mut()) {
            *out = from_fn(|lane| self.placed[lane].initial[place]);
        }
        self.pin_seeds(first, out);
    }

    fn pin_seeds(&self, first: usize, out: &mut [[f64; L]]) {
        let end = first + out.len();
        for (lane, seeds) in self.seeds.iter().enumerate() {
            let from = seeds.partition_point(|&seed| (seed as usize) < first);
            for &seed in seeds[from..].iter().take_while(|&&seed| (seed as usize) < end) {
                out[seed as usize - first][lane] = 1.0;
            }
        }
    }

    /// Steps the listeners from `first` on.
    fn step(&self, first: usize, now: &[[f64; L]], out: &mut [[f64; L]]) {
        dispatch!(level(), _simd => self.step_rows(first, now, out));
        self.pin_seeds(first, out);
    }

    #[inline(always)]
    #[allow(unsafe_code)]
    fn step_rows(&self, first: usize, now: &[[f64; L]], out: &mut [[f64; L]]) {
        let Layout { offsets, sources, weights, .. } = self.layout;
        assert!(now.len() == self.layout.speakers());
        let rows = first..first + out.len();
        let initial: [&[f64]; L] = from_fn(|lane| &self.placed[lane].initial[rows.clone()]);
        let stubbornness: [&[f64]; L] = from_fn(|lane| &self.placed[lane].stubbornness[rows.clone()]);
        let add = |sum: &mut [f64; L], edge: usize| {
            if L >= 4 {
                prefetch(now.as_ptr().wrapping_add(sources[(edge + LOOKAHEAD).min(sources.len() - 1)] as usize));
            }
            // SAFETY: `edge` lies between two of the layout's offsets, which end at the length of both
            // edge arrays, and every source is a speaker, which `now` was just asserted to cover.
            let (weight, value) =
                unsafe { (*weights.get_unchecked(edge), now.get_unchecked(*sources.get_unchecked(edge) as usize)) };
            for lane in 0..L {
                sum[lane] += weight * value[lane];
            }
        };
        for (row, (out, span)) in out.iter_mut().zip(offsets[first..=rows.end].windows(2)).enumerate() {
            // Two sums hide the latency of an addition.
            let (mut even, mut odd) = ([0.0; L], [0.0; L]);
            let mut edge = span[0];
            while edge + 1 < span[1] {
                add(&mut even, edge);
                add(&mut odd, edge + 1);
                edge += 2;
            }
            if edge < span[1] {
                add(&mut even, edge);
            }
            let (firm, start): ([f64; L], [f64; L]) = (from_fn(|lane| stubbornness[lane][row]), from_fn(|lane| initial[lane][row]));
            for lane in 0..L {
                out[lane] = firm[lane] * start[lane] + (1.0 - firm[lane]) * (even[lane] + odd[lane]);
            }
        }
    }
}

impl<const L: usize> LastStep for Run<'_, L> {
    fn finish(&self, places: Range<usize>, rows: &mut [&mut [f64]]) {
        let mut values = vec![[0.0; L]; places.len()];
        let clamp = |place: usize| place.clamp(places.start, places.end) - places.start;
        match &self.state {
            Some(state) => {
                let (start, end) = (clamp(self.layout.core.start), clamp(self.layout.leaves.end));
                self.initial(places.start, &mut values[..start]);
                if start < end {
                    self.step(places.start + start, state.get(), &mut values[start..end]);
                }
                self.initial(places.start + end, &mut values[end..]);
            }
            None => self.initial(places.start, &mut values),
        }
        // Scaled weights can sum to a hair over 1, and an opinion must not.
        for (lane, row) in rows.iter_mut().enumerate() {
            row.iter_mut().zip(&values).for_each(|(out, value)| *out = value[lane].min(1.0));
        }
    }
}

#[inline(always)]
#[allow(unsafe_code, unused_variables)]
fn prefetch<T>(address: *const T) {
    // SAFETY: a prefetch reads nothing, whatever the address, and SSE is part of x86-64.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
}
