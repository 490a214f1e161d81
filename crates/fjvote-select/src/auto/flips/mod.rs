//! A local model of a rank score, and the searches on it.

mod cell;
mod greedy;
pub(super) mod local;
mod screen;
mod search;
