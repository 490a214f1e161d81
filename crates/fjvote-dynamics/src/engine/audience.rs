//! The out-edges of each speaker: the transpose of a layout, with stubbornness folded in.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use fjvote_graph::{pages, split};
use rayon::prelude::*;

use super::{Layout, Placed, TASK};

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
    links: Vec<Link>,
    pub(super) tasks: Vec<Range<usize>>,
}

impl Links {
    /// Each part of the listeners counts its own edges and so knows where to write them. The
    /// result is sorted by listener whatever the number of parts.
    fn new(layout: &Layout, placed: &Placed, listeners: Range<usize>) -> Self {
        let speakers = layout.speakers();
        let edges = layout.offsets[listeners.end] - layout.offsets[listeners.start];
        let share = (edges + listeners.len()).div_ceil(rayon::current_num_threads().min(8)).max(TASK);
        let parts = split::by_work(&layout.offsets, listeners, share);
        let count = |rows: &Range<usize>| {
            let mut counts = pages::filled(0, speakers);
            let sources = &layout.sources[layout.offsets[rows.start]..layout.offsets[rows.end]];
            sources.iter().for_each(|&source| counts[source as usize] += 1);
            counts
        };
        let (mut cursors, links): (Vec<Vec<usize>>, _) = rayon::join(
            || parts.par_iter().map(count).collect(),
            || pages::par_collect(edges, |_| Link(AtomicU64::new(0))),
        );
        let mut offsets = pages::filled(0, speakers + 1);
        for speaker in 0..speakers {
            let mut end = offsets[speaker];
            cursors.iter_mut().for_each(|cursors| end += std::mem::replace(&mut cursors[speaker], end));
            offsets[speaker + 1] = end;
        }
        (parts, cursors).into_par_iter().for_each(|(rows, mut cursors)| {
            for listener in rows {
                let ((sources, weights), open) = (layout.row(listener), 1.0 - placed.stubbornness[listener]);
                for (&source, weight) in sources.iter().zip(weights) {
                    let bits = u64::from(((open * weight) as f32).to_bits()) << 32 | listener as u64;
                    links[cursors[source as usize]].0.store(bits, Ordering::Relaxed);
                    cursors[source as usize] += 1;
                }
            }
        });
        Self { tasks: split::by_work(&offsets, 0..speakers, TASK), offsets, links }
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
    pub(super) pull: Vec<f32>,
}

impl Audience {
    /// Takes O(users + edges) time.
    pub fn new(layout: &Layout, placed: &Placed) -> Self {
        let onward = |place| if place < layout.core.start { 0.0 } else { (1.0 - placed.stubbornness[place]) as f32 };
        let core = Links::new(layout, placed, layout.core.clone());
        let leaves = Links::new(layout, placed, layout.leaves.clone());
        let pull = |speaker| {
            let links = core.of(speaker).iter().chain(leaves.of(speaker));
            let (sum, count) = links.fold((0.0, 0.0), |(sum, count), link| (sum + link.get().1, count + 1.0));
            sum / count
        };
        let pull = pages::par_collect(layout.speakers(), pull);
        Self { core, leaves, onward: pages::par_collect(layout.speakers(), onward), pull }
    }

    /// The places that listen to this one, each with the chance that its walk steps here.
    pub fn listeners(&self, place: usize) -> impl Iterator<Item = (usize, f32)> + '_ {
        let sides = [&self.core, &self.leaves].into_iter().filter(move |_| place < self.onward.len());
        sides.flat_map(move |side| side.of(place)).map(Link::get)
    }
}
