//! One step of the Friedkin-Johnsen recurrence b\[τ+1\](v) = d(v)·b₀(v) + (1 − d(v))·Σᵤ w(u,v)·b\[τ\](u), for a run of
//! listeners.
//!
//! Every lane adds in the same order whatever the lane count, and no multiply is fused, so equal campaigns get equal
//! opinions to the bit. A tie tolerance of 0 relies on this equality.

use fearless_simd::{Level, dispatch};
use fjvote_graph::pages;

use super::lanes::{Term, Terms};
use super::{LOOKAHEAD, Layout, STREAM_AHEAD, Tuning};

/// How many rows ahead a row's term, and the place for its result, are prefetched.
const ROWS_AHEAD: usize = 16;

impl Layout {
    /// Steps the listeners from `first` on, with no regard to seeds. `now` has every speaker's opinions.
    pub(super) fn step<const L: usize>(
        &self,
        terms: &impl Terms<L>,
        first: usize,
        now: &[[f64; L]],
        out: &mut [[f64; L]],
    ) {
        let Tuning { prefetch, vectors, cached_bytes, streamed_edges, .. } = self.tuning;
        // One lane has nothing to put side by side, and the compiler's attempts only slow it down.
        let level = if vectors && L > 1 { Level::new() } else { Level::baseline() };
        if prefetch && size_of_val(now) > cached_bytes {
            dispatch!(level, _simd => self.step_rows::<L, true, true>(terms, first, now, out));
        } else if prefetch && self.weights.len() >= streamed_edges {
            dispatch!(level, _simd => self.step_rows::<L, true, false>(terms, first, now, out));
        } else {
            dispatch!(level, _simd => self.step_rows::<L, false, false>(terms, first, now, out));
        }
    }

    /// The inner loop. It prefetches the edges, the opinions and terms, or both. A dense graph has many edges and few
    /// users.
    #[inline(always)]
    #[allow(unsafe_code)]
    fn step_rows<const L: usize, const FETCH_EDGES: bool, const FETCH_USERS: bool>(
        &self,
        terms: &impl Terms<L>,
        first: usize,
        now: &[[f64; L]],
        out: &mut [[f64; L]],
    ) {
        let (offsets, sources, weights) = (&self.offsets[..], &self.sources[..], &self.weights[..]);
        assert!(now.len() == self.speakers());
        let add = |sum: &mut [f64; L], edge: usize| {
            // SAFETY: `edge` is below the layout's last offset, which is the length of `weights` and LOOKAHEAD
            // short of that of `sources`. Every source is a speaker, which `now` was just asserted to cover.
            // `Layout::assert_in_bounds` checks the rest when the layout is built.
            let (weight, value, later) = unsafe {
                let source = |edge: usize| *sources.get_unchecked(edge) as usize;
                (*weights.get_unchecked(edge), now.get_unchecked(source(edge)), source(edge + LOOKAHEAD))
            };
            if FETCH_USERS {
                pages::prefetch_early(now, later);
            }
            for lane in 0..L {
                sum[lane] += weight * value[lane];
            }
        };
        for (place, (out, span)) in (first..).zip(out.iter_mut().zip(offsets[first..].windows(2))) {
            if FETCH_USERS {
                terms.prefetch(place + ROWS_AHEAD);
                pages::prefetch(std::slice::from_ref(out), ROWS_AHEAD);
            }
            // Two sums hide the latency of an addition.
            let (mut even, mut odd) = ([0.0; L], [0.0; L]);
            let mut edge = span[0];
            while edge + 1 < span[1] {
                if FETCH_EDGES {
                    pages::prefetch(weights, edge + STREAM_AHEAD);
                    pages::prefetch(sources, edge + STREAM_AHEAD);
                }
                add(&mut even, edge);
                add(&mut odd, edge + 1);
                edge += 2;
            }
            if edge < span[1] {
                add(&mut even, edge);
            }
            let Term { initial, stubbornness } = terms.at(place);
            for lane in 0..L {
                out[lane] = stubbornness[lane] * initial[lane] + (1.0 - stubbornness[lane]) * (even[lane] + odd[lane]);
            }
        }
    }
}
