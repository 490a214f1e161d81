//! The default method: local search on a smoothed surrogate of the score, beside a dual bound that proves how good
//! its answer is. `driver.rs` is the place to start, and docs/methods.md explains the method.
//!
//! Work is counted in edges read and never in seconds, so the answer is the same on every machine.

mod approximation;
mod bounds;
mod decomposition;
mod districts;
mod driver;
mod equilibrium;
mod exact;
mod greedy;
mod knapsack;
mod parameters;
mod search;
mod shortlist;
mod starts;
mod surrogate;
mod swaps;
#[cfg(test)]
mod tests;
mod trial;
mod voters;

pub(crate) use driver::{lead, order_for_success, select, win};
pub use equilibrium::best_at_equilibrium;
