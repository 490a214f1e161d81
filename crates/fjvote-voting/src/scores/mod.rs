//! One file a score.

pub(crate) mod approval;
pub(crate) mod borda;
pub(crate) mod copeland;
pub(crate) mod cumulative;
pub(crate) mod plurality;
pub(crate) mod positional;
pub(crate) mod runoff;
pub(crate) mod threshold;
