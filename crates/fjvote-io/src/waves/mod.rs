//! Opinions that were measured several times.

mod dates;
mod doubts;
mod label;
mod layout;
mod order;
mod read;
mod rows;
mod time_columns;

pub use read::{Series, Waves, read_waves};
