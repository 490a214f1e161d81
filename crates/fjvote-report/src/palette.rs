//! The colours of a page. On one page a colour has one meaning, in every chart.
//!
//! People with the common kinds of colour blindness can tell them apart; markers tell the rest.

/// The target, with the seeds if there are any.
pub const TARGET: &str = "#0b63b6";
/// Whatever is as it would be without the seeds.
pub const WITHOUT_SEEDS: &str = "#a9afb6";
pub const WON_OVER: &str = "#009e73";
/// The seeds, and marks that belong to no candidate.
pub const INK: &str = "#222222";
/// An audit's attacks, which belong to no one candidate: as they are, and once some users are protected.
pub const ATTACK: &str = "#9b1c31";
pub const HINDERED_ATTACK: &str = "#e3a6b0";

/// The strongest rivals first.
const RIVALS: [&str; 7] = ["#d55e00", "#b0479b", "#e69f00", "#6b4c9a", "#8c5a2b", "#3fa7dc", "#5c7c00"];

/// For series that have only their order.
const SERIES: [&str; 11] =
    [TARGET, "#d55e00", WON_OVER, "#b0479b", "#e69f00", "#3fa7dc", "#6b4c9a", "#7a7a7a", "#8c5a2b", "#5c7c00", INK];

pub fn of_rival(position: usize) -> &'static str {
    RIVALS[position % RIVALS.len()]
}

pub fn of_series(position: usize) -> &'static str {
    SERIES[position % SERIES.len()]
}
