//! Bounds on what thresholds can earn. docs/methods.md has the argument; `relaxation.rs` is the place to start.

pub(crate) mod branch;
pub(crate) mod by_district;
mod cells;
pub(crate) mod columns;
mod headroom;
mod inequality;
pub(crate) mod relaxation;
mod remainder;
pub(crate) mod rough;
mod round;
mod rows;
mod shares;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
