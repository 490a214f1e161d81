//! From a table about users to opinions, stubbornness and attributes.

mod attributes;
mod labels;
mod long;
mod matched;
mod scale;
mod stances;
mod wide;

pub(crate) use attributes::attributes;
pub(crate) use long::{CANDIDATE, MELTED, OPINION, may_be_long};
pub(crate) use matched::{Labels, Matched, Quantity, STUBBORNNESS};
pub(crate) use scale::Scale;
pub(crate) use stances::stances;
pub(crate) use wide::{looks_like_opinions, prior};
