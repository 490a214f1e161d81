//! What is maximised: an objective function for each form of score (a sum of opinions, a positional scoring rule,
//! Copeland, adopters, rounds, or seats), and the goal that is pursued on it.

mod adopters;
pub(crate) mod count;
pub(crate) mod criterion;
pub(crate) mod district_score;
pub(crate) mod forms;
mod general;
pub(crate) mod goal;
mod in_districts;
pub(crate) mod linear;
pub(crate) mod offers;
mod points;
mod races;
mod rounds;
pub(crate) mod seats;
pub(crate) mod standing;
pub(crate) mod thresholds;
