//! The kernels that the optimizers are built from. Shared inside the workspace; not a stable interface.
//!
//! They work on *places*, the positions of users in a [`Layout`], and on deficits z = 1 − b.
//! A(v,u) = (1 − d(v))·w(u,v) is the chance that a reverse walk at v steps to u.

mod adjoint;
mod audience;
mod communities;
mod layout;
mod push;
mod spread;
mod sweep;
mod trajectory;
mod tuning;

pub use adjoint::Adjoint;
pub use audience::Audience;
pub use layout::{Layout, Placed};
pub use push::{BackwardPush, Column, ForwardPush, Reach, Visit};
pub use sweep::{Arrival, Lane, MAX_LANES};
pub use trajectory::Trajectory;
pub use tuning::Tuning;

/// How many edges ahead the kernels ask for the values that they will read.
const LOOKAHEAD: usize = 48;

/// The most that one operation in f32 is off by, as a share of its result.
const F32_ROUNDING: f64 = f32::EPSILON as f64 / 2.0;
