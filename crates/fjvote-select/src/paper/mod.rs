//! The paper's methods: `dm`, `rw`, `rs` and the sandwich.

mod cover;
mod linear_walks;
pub(crate) mod methods;
mod rank_greedy;
mod rank_walks;
pub(crate) mod sample;
pub(crate) mod sandwich;
