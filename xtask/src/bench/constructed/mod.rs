//! The default method on synthetic elections whose optimum is known by construction.

mod election;
mod families;
mod options;
mod piece;
mod trial;

pub use options::options_table;
pub use trial::table;
