//! One step of many reverse walks, from each listener to its influencers by weight: a product with the transposed
//! influence matrix, in f64.

use std::ops::Range;

use fjvote_graph::{pages, split};
use rayon::prelude::*;

use super::{LOOKAHEAD, Layout, PLACES_IN_TASK};

/// The most parts in which the listeners are read side by side. Each needs an array of its own to add into.
const PARTS: usize = 4;

/// Scratch space for steps of reverse walks.
#[derive(Debug)]
pub struct StepBack<'a> {
    layout: &'a Layout,
    /// For each part, the weight that has arrived at each speaker. All are 0 between steps.
    arrivals: Vec<Vec<f64>>,
}

impl<'a> StepBack<'a> {
    /// For this layout.
    pub fn new(layout: &'a Layout) -> Self {
        Self { layout, arrivals: Vec::new() }
    }

    /// The weight of the walks at each speaker one step later. `walks` has an entry for every place, or only for the
    /// speakers. From each listener the share `onward` goes on.
    pub fn take(&mut self, mut walks: Vec<f64>, onward: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
        let layout = self.layout;
        let listeners = layout.core.start..layout.leaves.end.min(walks.len());
        let work = layout.offsets[listeners.end] + listeners.len();
        let parts = split::by_work(&layout.offsets, listeners, work.div_ceil(PARTS).max(layout.tuning.task_work));
        self.arrivals.resize_with(parts.len(), || pages::filled(0.0, layout.speakers()));
        (&parts, &mut self.arrivals).into_par_iter().for_each(|(rows, out)| {
            scatter(layout, rows, |place| walks[place] * onward(place), out);
        });
        walks.truncate(layout.speakers());
        walks.fill(0.0);
        for part in &mut self.arrivals {
            walks
                .par_iter_mut()
                .zip(part)
                .with_min_len(PLACES_IN_TASK)
                .for_each(|(walks, arrived)| *walks += std::mem::take(arrived));
        }
        walks
    }
}

fn scatter(layout: &Layout, rows: &Range<usize>, leaving: impl Fn(usize) -> f64, out: &mut [f64]) {
    let is_far = size_of_val(out) > layout.tuning.cached_bytes;
    for place in rows.clone() {
        let leaving = leaving(place);
        let (sources, weights) = layout.row(place);
        let later = &layout.sources[layout.offsets[place] + LOOKAHEAD..];
        for ((&source, weight), &later) in sources.iter().zip(weights).zip(later) {
            if is_far {
                pages::prefetch_early(out, later as usize);
            }
            out[source as usize] += leaving * weight;
        }
    }
}
