//! What is maximised: an objective for each form of score, and the goal that is pursued on it.

pub(crate) mod count;
pub(crate) mod criterion;
pub(crate) mod forms;
pub(crate) mod gauge;
mod general;
pub(crate) mod goal;
mod in_districts;
pub(crate) mod linear;
pub(crate) mod offers;
mod points;
mod races;
pub(crate) mod seats;
pub(crate) mod standing;
pub(crate) mod thresholds;
