//! Synthetic elections whose optimum is known by construction, and trials of the default method on them. The quality
//! tests run small ones, and `cargo xtask bench` runs large ones from the same files.

mod election;
mod families;
mod piece;
mod trial;

pub use election::Constructed;
pub use families::Family;
pub use trial::{Shares, VARIANTS, select, win};
