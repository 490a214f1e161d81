//! Bounds on what thresholds can earn. docs/methods.md has the argument; `relaxation.rs` is the place to start.

pub(crate) mod branch;
pub(crate) mod by_district;
mod cells;
pub(crate) mod columns;
mod fractions;
mod inequality;
mod max_lift;
pub(crate) mod one_pass;
pub(crate) mod relaxation;
mod remainder;
mod round;
mod rows;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
