//! The out-edges of each speaker: the transpose of the matrix A in compressed sparse rows, for the adjoint and the
//! forward push. A(v,u) = (1 − d(v))·w(u,v) has the stubbornness folded in.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use fjvote_graph::{pages, split};
use rayon::prelude::*;

use super::{LOOKAHEAD, Layout, Placed, counts};
use crate::Persuasion;

/// The most parts in which the listeners are read side by side. Each needs a cursor for every speaker.
const MOST_PARTS: usize = 8;

/// A listener v and A(v,u), packed in one word.
#[derive(Debug)]
pub(super) struct Link(AtomicU64);

impl Link {
    #[inline(always)]
    pub(super) fn get(&self) -> (usize, f32) {
        let bits = self.0.load(Ordering::Relaxed);
        (bits as u32 as usize, f32::from_bits((bits >> 32) as u32))
    }
}

/// Links by speaker.
#[derive(Debug)]
pub(super) struct Links {
    offsets: Vec<usize>,
    /// There are `LOOKAHEAD` spare links at the end.
    links: Vec<Link>,
    pub(super) tasks: Vec<Range<usize>>,
}

impl Links {
    /// Each part of the listeners counts its own edges and so knows where to write them. The
    /// result is sorted by listener whatever the number of parts.
    fn new(layout: &Layout, placed: &Placed, listeners: Range<usize>) -> Self {
        let speakers = layout.speakers();
        let edges = layout.offsets[listeners.end] - layout.offsets[listeners.start];
        let share = (edges + listeners.len())
            .div_ceil(rayon::current_num_threads().min(MOST_PARTS))
            .max(layout.tuning.task_work);
        let parts = split::by_work(&layout.offsets, listeners, share);
        let count = |rows: &Range<usize>| {
            let sources = &layout.sources[layout.offsets[rows.start]..layout.offsets[rows.end]];
            counts::of_sources(sources, speakers, layout.tuning, |count| count + 1)
        };
        let (mut cursors, links): (Vec<Vec<usize>>, _) = rayon::join(
            || parts.par_iter().map(count).collect(),
            || pages::par_collect(edges + LOOKAHEAD, |_| Link(AtomicU64::new(0))),
        );
        // Each part's count for a speaker becomes the position at which that part writes its first link.
        let mut offsets = pages::filled(0, speakers + 1);
        for speaker in 0..speakers {
            let mut end = offsets[speaker];
            cursors.iter_mut().for_each(|cursors| end += std::mem::replace(&mut cursors[speaker], end));
            offsets[speaker + 1] = end;
        }
        let far = size_of_val(&links[..]) > layout.tuning.cached_bytes;
        (parts, cursors).into_par_iter().for_each(|(rows, mut cursors)| {
            for listener in rows {
                let (sources, weights) = layout.row(listener);
                let onward = 1.0 - placed.stubbornness[listener];
                for (edge, (&source, weight)) in (layout.offsets[listener]..).zip(sources.iter().zip(weights)) {
                    if far {
                        pages::prefetch(&cursors, layout.sources[edge + LOOKAHEAD] as usize);
                        pages::prefetch(&links, cursors[layout.sources[edge + LOOKAHEAD / 2] as usize]);
                    }
                    let bits = u64::from(((onward * weight) as f32).to_bits()) << 32 | listener as u64;
                    links[cursors[source as usize]].0.store(bits, Ordering::Relaxed);
                    cursors[source as usize] += 1;
                }
            }
        });
        Self { tasks: split::by_work(&offsets, 0..speakers, layout.tuning.task_work), offsets, links }
    }

    /// A speaker's links, and those that come `LOOKAHEAD` later.
    #[inline(always)]
    pub(super) fn with_later(&self, speaker: usize) -> (&[Link], &[Link]) {
        (self.of(speaker), &self.links[self.offsets[speaker] + LOOKAHEAD..self.offsets[speaker + 1] + LOOKAHEAD])
    }

    #[inline(always)]
    pub(super) fn of(&self, speaker: usize) -> &[Link] {
        &self.links[self.offsets[speaker]..self.offsets[speaker + 1]]
    }
}

/// Who listens to each speaker of one campaign. Leaves are kept apart, since nothing spreads on from them.
#[derive(Debug)]
pub struct Audience {
    pub(super) core: Links,
    pub(super) leaves: Links,
    /// For each speaker, the chance that a walk goes on from it.
    pub(super) onward: Vec<f32>,
    /// For each speaker, the mean of A(v,u) over its listeners.
    pub(super) mean_weight: Vec<f32>,
    pub(super) cached_bytes: usize,
    pub(super) longest_row: usize,
    persuasion: Persuasion,
}

impl Audience {
    /// Takes O(users + edges) time.
    pub fn new(layout: &Layout, placed: &Placed) -> Self {
        let onward = |place| if place < layout.core.start { 0.0 } else { (1.0 - placed.stubbornness[place]) as f32 };
        let core = Links::new(layout, placed, layout.core.clone());
        let leaves = Links::new(layout, placed, layout.leaves.clone());
        let mean_weight = |speaker| {
            let links = core.of(speaker).iter().chain(leaves.of(speaker));
            let weighted = links.map(|link| link.get());
            let (sum, count) =
                weighted.fold((0.0, 0.0), |(sum, count), (_, mean_weight)| (sum + mean_weight, count + 1.0));
            sum / count
        };
        let mean_weight = pages::par_collect(layout.speakers(), mean_weight);
        Self {
            core,
            leaves,
            onward: pages::par_collect(layout.speakers(), onward),
            mean_weight,
            cached_bytes: layout.tuning.cached_bytes,
            longest_row: layout.longest_row,
            persuasion: placed.persuasion.clone(),
        }
    }

    /// The part of these walks that passes through a seed.
    #[inline]
    pub(super) fn past_seed(&self, seed: u32, walks: f32) -> f32 {
        (f64::from(walks) * self.persuasion.pass_through(seed)) as f32
    }

    /// Calls `visit` with each listener of a speaker and A(listener, speaker), and `prefetch` with the listener
    /// that comes `LOOKAHEAD` links later.
    #[inline]
    pub fn for_each_listener(&self, speaker: usize, prefetch: impl Fn(usize), mut visit: impl FnMut(usize, f32)) {
        for (links, later) in [self.core.with_later(speaker), self.leaves.with_later(speaker)] {
            for (link, later) in links.iter().zip(later) {
                prefetch(later.get().0);
                let (listener, weight) = link.get();
                visit(listener, weight);
            }
        }
    }

    /// How many users listen to a place.
    #[inline]
    pub fn size(&self, place: usize) -> usize {
        if place < self.onward.len() { self.core.of(place).len() + self.leaves.of(place).len() } else { 0 }
    }
}
