//! Ceilings and floors. Each takes the property that justifies it, linear weights or thresholds, as an argument.

pub(crate) mod dual;
pub(crate) mod effort;
pub(crate) mod linear;
mod pareto;
pub(crate) mod rank;
pub(crate) mod seat_proof;
pub(crate) mod seats;
