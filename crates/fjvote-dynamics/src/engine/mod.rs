//! The kernels that the optimizers are built from. Shared inside the workspace; not a stable interface.
//!
//! They work on *places*, the positions of users in a [`Layout`], and on deficits z, the distance from b to the seeds' goal.
//! A(v,u) = (1 − d(v))·w(u,v) is the chance that a reverse walk at v steps to u.
//!
//! Every way of seeding comes to two figures. The *direct lift* e\[τ\](s) is what seeding s directly adds to its opinion at step
//! τ, and a walk *passes* a seed with some chance. For the paper's seeds e = z, and no walk passes.

mod adjoint;
mod audience;
mod communities;
mod counts;
mod lanes;
mod layout;
mod placed;
mod power;
mod push;
mod run;
mod sensitivity;
mod spread;
mod step;
mod step_back;
mod sweep;
mod trajectory;
mod tuning;

pub use adjoint::Adjoint;
pub use audience::Audience;
pub use lanes::{AnyLane, CampaignLane, Lane, MAX_LANES};
pub use layout::Layout;
pub use placed::Placed;
pub use power::SocialPower;
pub use push::{Column, ForwardPush, Reach, Seeding, Source};
pub use step_back::StepBack;
pub use sweep::FinalOpinions;
pub use trajectory::{DirectLiftKind, Trajectory};
pub use tuning::Tuning;

/// How many edges ahead the kernels ask for the values that they will read.
const LOOKAHEAD: usize = 112;

/// How many edges ahead they ask for the edges themselves. The processor's own guesses fall behind while it waits for
/// those values.
const STREAM_AHEAD: usize = 384;

/// The fewest places that one task takes on, where each is only a few operations.
pub(crate) const PLACES_IN_TASK: usize = 1 << 14;

/// The most that one operation in f32 is off by, as a share of its result.
const F32_ROUNDING: f64 = f32::EPSILON as f64 / 2.0;
