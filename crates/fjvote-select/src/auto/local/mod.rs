//! A sketch of a rank score around one exact state, and the searches on it. It only proposes; sweeps decide.

mod bundles;
mod exchange;
mod greedy;
mod marks;
mod prospect;
pub(super) mod screen;
pub(super) mod sketch;
