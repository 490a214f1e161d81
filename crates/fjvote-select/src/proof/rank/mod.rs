//! Upper bounds on the rewards for passing thresholds, from the dual of an LP relaxation with knapsack cover
//! inequalities. docs/methods.md has the argument, and `relaxation.rs` is the place to start.
//!
//! | file | what it computes |
//! |---|---|
//! | `cells.rs`, `max_lift.rs` | The thresholds that seeds could make a user pass |
//! | `columns.rs`, `rows.rs`, `tables.rs` | The matrix of lifts, by seed and by the user who is lifted |
//! | `remainder.rs` | Dual values for the lifts that the matrix misses |
//! | `inequality.rs`, `round.rs` | The tightest inequality for each cell, and the sum of them all |
//! | `fractions.rs` | The fractional seeds at which the inequalities are chosen |
//! | `branch.rs` | Branch and bound on top of the relaxation |
//! | `one_pass.rs`, `by_district.rs` | Simpler dual bounds: from one adjoint, and for each district |

pub(crate) mod branch;
pub(crate) mod by_district;
mod cells;
pub(crate) mod columns;
mod fractions;
mod inequality;
mod max_lift;
pub(crate) mod one_pass;
pub(crate) mod relaxation;
mod remainder;
mod round;
mod rows;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
