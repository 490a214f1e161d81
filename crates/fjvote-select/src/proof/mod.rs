//! Ceilings and floors. Each takes the property that justifies it, linear weights or thresholds, as an argument.

pub(crate) mod linear;
pub(crate) mod plane;
pub(crate) mod rank;
pub(crate) mod seats;
mod staircase;
