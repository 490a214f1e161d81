//! The default method on synthetic elections whose optimum is known by construction.

mod election;
mod families;
mod piece;
mod trial;

pub use trial::table;
