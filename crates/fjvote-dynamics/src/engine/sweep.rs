//! The forward sweep, for up to eight campaigns or seed sets at once.
//!
//! Every lane adds in the same order whatever the lane count, and no multiply is fused, so equal
//! campaigns get equal opinions to the bit. A tie tolerance of 0 relies on that.

use std::array::from_fn;
use std::ops::Range;

use fearless_simd::{Level, dispatch};
use fjvote_graph::{Cancelled, Monitor, pages, split};
use rayon::prelude::*;

use super::{LOOKAHEAD, Layout, Placed, Trajectory, Tuning};

/// Eight f64 fill a cache line, so eight lanes cost one miss an edge, as one does.
pub const MAX_LANES: usize = 8;

/// Places in a block of the last step.
const BLOCK: usize = 4096;

/// Rows whose own terms are gathered together.
const STRIP: usize = 32;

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
            rows.extend(self.collect(&*self.advance(lanes, horizon, monitor, None)?, lanes.len()));
        }
        Ok(rows)
    }

    /// As [`Layout::sweep`] without keeping the opinions. `read` is given up to [`MAX_LANES`] lanes at a time, and
    /// returns a value for each.
    pub fn measure<T: Send>(
        &self,
        lanes: &[Lane],
        horizon: usize,
        monitor: &dyn Monitor,
        read: impl Fn(&Arrival) -> Vec<T> + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        let group = |lanes: &[Lane]| {
            let last = self.advance(lanes, horizon, monitor, None)?;
            Ok(read(&Arrival { last: &*last, lanes: lanes.len() }))
        };
        // A small graph has too few tasks in a step to share out, so the groups run side by side.
        let groups: Result<Vec<Vec<T>>, Cancelled> = if self.core_tasks.len() < 8 {
            lanes.par_chunks(MAX_LANES).map(group).collect()
        } else {
            lanes.chunks(MAX_LANES).map(group).collect()
        };
        Ok(groups?.into_iter().flatten().collect())
    }

    /// As [`Layout::sweep`] for up to [`MAX_LANES`], with the first lane's deficits in the steps before.
    pub fn trace(
        &self,
        lanes: &[Lane],
        horizon: usize,
        monitor: &dyn Monitor,
    ) -> Result<(Vec<Vec<f64>>, Trajectory), Cancelled> {
        let mut trajectory = Trajectory::new(horizon, self, lanes[0]);
        let last = self.advance(lanes, horizon, monitor, Some(&mut trajectory))?;
        Ok((self.collect(&*last, lanes.len()), trajectory))
    }

    /// As [`Layout::trace`] if the seeds were added only `steps` before the horizon to the sweep that left `earlier`.
    /// That misses just the walks that reach a seed after more steps. The seeds must be firm.
    pub fn retrace(
        &self,
        lane: Lane,
        earlier: &Trajectory,
        steps: usize,
        monitor: &dyn Monitor,
    ) -> Result<(Vec<f64>, Trajectory), Cancelled> {
        assert!((1..=earlier.depth()).contains(&steps) && lane.placed.persuasion.is_firm());
        let side = lane.placed.persuasion.side();
        let (run, deficits) = (Run::<1>::new(self, &[lane], None), earlier.deficits(steps));
        let mut now = run.start();
        let core = now.get_mut()[self.core.clone()].par_iter_mut().zip(&deficits[self.core.clone()]);
        core.with_min_len(BLOCK).for_each(|(now, &deficit)| *now = [side.goal() - side.sign() * f64::from(deficit)]);
        run.move_seeds(0, now.get_mut(), Placed::seed_after_step);
        let mut trajectory = Trajectory::new(earlier.horizon(), self, lane);
        let last = run.resume(now, earlier.horizon() - steps..earlier.horizon(), monitor, Some(&mut trajectory))?;
        Ok((self.collect(&last, 1).remove(0), trajectory))
    }

    /// One step of every user, from the opinions `now`.
    pub fn step_all(&self, lane: Lane, now: &[f64]) -> Vec<f64> {
        let mut state = State::<1>::new(self.speakers());
        state.get_mut().as_flattened_mut().copy_from_slice(&now[..self.speakers()]);
        self.collect(&Run::new(self, &[lane], Some(state)), 1).remove(0)
    }

    fn advance<'a>(
        &'a self,
        lanes: &[Lane<'a>],
        horizon: usize,
        monitor: &dyn Monitor,
        record: Option<&mut Trajectory>,
    ) -> Result<Box<dyn LastStep + 'a>, Cancelled> {
        Ok(match lanes.len() {
            1 => Box::new(Run::<1>::advance(self, lanes, horizon, monitor, record)?),
            2 => Box::new(Run::<2>::advance(self, lanes, horizon, monitor, record)?),
            3 | 4 => Box::new(Run::<4>::advance(self, lanes, horizon, monitor, record)?),
            _ => Box::new(Run::<8>::advance(self, lanes, horizon, monitor, record)?),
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

/// Lanes whose opinions at the horizon are worked out a block at a time, as they are asked for.
pub struct Arrival<'a> {
    last: &'a dyn LastStep,
    lanes: usize,
}

impl Arrival<'_> {
    /// How many lanes there are.
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    /// What `read` makes of each lane's opinions at these places, of which there must be some.
    pub fn each_lane<T>(&self, places: Range<usize>, read: impl Fn(&[f64]) -> T) -> Vec<T> {
        let mut values = vec![0.0; places.len() * self.lanes];
        let mut rows: Vec<&mut [f64]> = values.chunks_mut(places.len()).collect();
        self.last.finish(places, &mut rows);
        rows.iter().map(|row| read(row)).collect()
    }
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
    /// Sorted, and each once.
    seeds: [Vec<u32>; L],
    /// None at horizon 0.
    state: Option<State<L>>,
}

impl<'a, const L: usize> Run<'a, L> {
    fn new(layout: &'a Layout, lanes: &[Lane<'a>], state: Option<State<L>>) -> Self {
        let lane = |index: usize| lanes[index.min(lanes.len() - 1)];
        let mut seeds: [Vec<u32>; L] = from_fn(|index| lane(index).seeds.to_vec());
        for seeds in &mut seeds {
            seeds.sort_unstable();
            seeds.dedup();
        }
        Self { layout, placed: from_fn(|index| lane(index).placed), seeds, state }
    }

    fn advance(
        layout: &'a Layout,
        lanes: &[Lane<'a>],
        horizon: usize,
        monitor: &dyn Monitor,
        record: Option<&mut Trajectory>,
    ) -> Result<Self, Cancelled> {
        monitor.check()?;
        let run = Self::new(layout, lanes, None);
        if horizon == 0 {
            return Ok(run);
        }
        let now = run.start();
        run.resume(now, 0..horizon, monitor, record)
    }

    fn start(&self) -> State<L> {
        let mut now = State::new(self.layout.speakers());
        now.get_mut().par_chunks_mut(BLOCK).enumerate().for_each(|(block, out)| self.initial(block * BLOCK, out));
        now
    }

    /// Goes from the first of `steps`, which `now` holds, to the last.
    fn resume(
        mut self,
        mut now: State<L>,
        steps: Range<usize>,
        monitor: &dyn Monitor,
        mut record: Option<&mut Trajectory>,
    ) -> Result<Self, Cancelled> {
        let (core, tasks) = (&self.layout.core, &self.layout.core_tasks);
        let mut next = State::<L>::new(core.end);
        next.get_mut()[..core.start].copy_from_slice(&now.get()[..core.start]);
        let lane = Lane { placed: self.placed[0], seeds: &self.seeds[0] };
        let mut observe = |step: usize, now: &State<L>| {
            if let Some(record) = &mut record {
                record.record(step, now.get(), self.layout, lane);
            }
        };
        observe(steps.start, &now);
        for step in steps.start + 1..steps.end {
            monitor.check()?;
            let out = &mut next.get_mut()[core.clone()];
            if tasks.len() > 1 {
                let parts = split::slices(out, tasks.iter().map(Range::len));
                (tasks, parts).into_par_iter().for_each(|(rows, out)| self.step(rows.start, now.get(), out));
            } else {
                self.step(core.start, now.get(), out);
            }
            std::mem::swap(&mut now, &mut next);
            // Once a step changes no bit, none after it will.
            if step % 16 == 0 && now.get() == next.get() {
                observe(steps.end - 1, &now);
                break;
            }
            observe(step, &now);
        }
        self.state = Some(now);
        Ok(self)
    }

    fn initial(&self, first: usize, out: &mut [[f64; L]]) {
        for (place, out) in (first..).zip(out.iter_mut()) {
            *out = from_fn(|lane| self.placed[lane].initial[place]);
        }
        self.move_seeds(first, out, |placed, seed, _| placed.seed_at_start(seed));
    }

    /// Gives each seed among these places what `moved` makes of its opinion.
    fn move_seeds(&self, first: usize, out: &mut [[f64; L]], moved: impl Fn(&Placed, u32, f64) -> f64) {
        let end = first + out.len();
        for (lane, seeds) in self.seeds.iter().enumerate() {
            let from = seeds.partition_point(|&seed| (seed as usize) < first);
            for &seed in seeds[from..].iter().take_while(|&&seed| (seed as usize) < end) {
                let opinion = &mut out[seed as usize - first][lane];
                *opinion = moved(self.placed[lane], seed, *opinion);
            }
        }
    }

    /// Steps the listeners from `first` on.
    fn step(&self, first: usize, now: &[[f64; L]], out: &mut [[f64; L]]) {
        let Tuning { prefetch, vectors, cached_bytes, .. } = self.layout.tuning;
        let level = if vectors { Level::new() } else { Level::baseline() };
        if prefetch && size_of_val(now) > cached_bytes {
            dispatch!(level, _simd => self.step_rows::<true>(first, now, out));
        } else {
            dispatch!(level, _simd => self.step_rows::<false>(first, now, out));
        }
        self.move_seeds(first, out, Placed::seed_after_step);
    }

    #[inline(always)]
    #[allow(unsafe_code)]
    fn step_rows<const PREFETCH: bool>(&self, first: usize, now: &[[f64; L]], out: &mut [[f64; L]]) {
        let (offsets, sources, weights) =
            (&self.layout.offsets[..], &self.layout.sources[..], &self.layout.weights[..]);
        assert!(now.len() == self.layout.speakers());
        let add = |sum: &mut [f64; L], edge: usize| {
            // SAFETY: `edge` is below the layout's last offset, which is the length of `weights` and LOOKAHEAD
            // short of that of `sources`. Every source is a speaker, which `now` was just asserted to cover.
            // `Layout::assert_in_bounds` checks the rest when the layout is built.
            let (weight, value, later) = unsafe {
                let source = |edge: usize| *sources.get_unchecked(edge) as usize;
                (*weights.get_unchecked(edge), now.get_unchecked(source(edge)), source(edge + LOOKAHEAD))
            };
            if PREFETCH {
                pages::prefetch(now, later);
            }
            for lane in 0..L {
                sum[lane] += weight * value[lane];
            }
        };
        let (mut held, mut open) = ([[0.0; L]; STRIP], [[0.0; L]; STRIP]);
        for (first, out) in (first..).step_by(STRIP).zip(out.chunks_mut(STRIP)) {
            // Read row by row, the lanes' many arrays would evict each other from the cache.
            for (lane, Placed { initial, stubbornness, .. }) in self.placed.into_iter().enumerate() {
                for line in (first + STRIP..first + 2 * STRIP).step_by(8).filter(|_| PREFETCH) {
                    pages::prefetch(initial, line);
                    pages::prefetch(stubbornness, line);
                }
                let terms = initial[first..first + out.len()].iter().zip(&stubbornness[first..]);
                for ((held, open), (initial, stubbornness)) in held.iter_mut().zip(&mut open).zip(terms) {
                    (held[lane], open[lane]) = (stubbornness * initial, 1.0 - stubbornness);
                }
            }
            for ((out, span), (held, open)) in
                out.iter_mut().zip(offsets[first..].windows(2)).zip(held.iter().zip(&open))
            {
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
                for lane in 0..L {
                    out[lane] = held[lane] + open[lane] * (even[lane] + odd[lane]);
                }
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
