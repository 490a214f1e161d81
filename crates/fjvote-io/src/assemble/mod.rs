//! From an input and its options to a dataset.

mod campaigns;
mod finish;
mod naming;
mod read;
mod rows;

pub use read::{GivenNetwork, Parts, read, read_parts};
pub(crate) use rows::{MEND as ID_MEND, match_rows};
