//! Out-degrees: how many edges have each speaker as their source.

use fjvote_graph::pages;

use super::{LOOKAHEAD, Tuning};

/// A count for each of `speakers`. `raise` is applied to a speaker's count each time that the speaker occurs in
/// `sources`.
pub(super) fn of_sources<T: Copy + Default>(
    sources: &[u32],
    speakers: usize,
    tuning: Tuning,
    raise: impl Fn(T) -> T,
) -> Vec<T> {
    let mut counts = pages::filled(T::default(), speakers);
    let is_far = tuning.prefetch && size_of_val(&counts[..]) > tuning.cached_bytes;
    for (edge, &source) in sources.iter().enumerate() {
        if is_far && let Some(&later) = sources.get(edge + LOOKAHEAD) {
            pages::prefetch_early(&counts, later as usize);
        }
        counts[source as usize] = raise(counts[source as usize]);
    }
    counts
}
