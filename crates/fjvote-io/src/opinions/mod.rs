//! From a table about users to opinions, stubbornness and attributes.

mod attributes;
mod candidates;
mod labels;
mod long;
mod matched;
mod scale;
mod stances;
mod wide;

pub(crate) use attributes::attributes;
pub(crate) use candidates::{Kind, check_alike, looks_like_opinions, prior};
pub(crate) use matched::{Labels, Matched, Quantity};
pub(crate) use scale::Scale;
pub(crate) use stances::stances;
