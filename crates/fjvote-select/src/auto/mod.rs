//! The default method. Small problems are solved by exact search. Large ones go in rounds: an
//! approximation proposes seeds, and an exact sweep checks them and corrects it.
//! Effort is counted in edges read and never in seconds, so the answer is the same on every machine.

mod additive;
mod batch;
pub(crate) mod effort;
mod fast;
mod fewest;
mod floor;
mod footprint;
mod knapsack;
mod linear;
mod local;
mod most;
mod parts;
mod plan;
mod rank;
mod renewal;
mod seats;
mod steer;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use fewest::win;
pub(crate) use most::select;
