//! The kernels that the optimizers are built from. Shared inside the workspace; not a stable interface.
//!
//! They work on *places*, the positions of users in a [`Layout`], and on deficits z = 1 − b.
//! A(v,u) = (1 − d(v))·w(u,v) is the chance that a reverse walk at v steps to u.

mod adjoint;
mod audience;
mod communities;
mod layout;
mod push;
mod sweep;
mod trajectory;

pub use adjoint::Adjoint;
pub use audience::Audience;
pub use layout::{Layout, Placed, Tuning};
pub use push::{BackwardPush, Column, ForwardPush, Reach, Visit};
pub use sweep::{Lane, MAX_LANES, Measure};
pub use trajectory::Trajectory;

/// How many edges ahead the kernels ask for the values that they will read.
const LOOKAHEAD: usize = 48;

/// Arrays below this many bytes stay in cache, and need no prefetching.
const CACHED: usize = 2 << 20;

/// Rows and edges that one task takes on.
const TASK: usize = 1 << 15;
