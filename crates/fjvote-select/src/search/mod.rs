//! Searches on exact scores: exhaustive search, greedy, and the shortest winning prefix. They judge seed sets by
//! sweeps, and know only the objective.

pub(crate) mod exhaustive;
pub(crate) mod filler;
pub(crate) mod found;
pub(crate) mod greedy;
mod lazy;
pub(crate) mod order;
pub(crate) mod win;
