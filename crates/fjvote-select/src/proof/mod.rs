//! Ceilings. Each takes the property that justifies it, linear weights or thresholds, as an argument.

pub(crate) mod linear;
pub(crate) mod rank;
