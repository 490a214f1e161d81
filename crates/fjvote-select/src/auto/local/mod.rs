//! A sketch of a rank score around one exact state, and the searches on it. It only proposes; sweeps decide.

pub(super) mod board;
mod bundles;
pub(super) mod course;
pub(super) mod errands;
mod exchange;
mod greedy;
mod listing;
mod marks;
mod prospect;
pub(super) mod screen;
pub(super) mod sketch;
mod trades;
