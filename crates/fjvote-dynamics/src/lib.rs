//! Friedkin-Johnsen and DeGroot opinion dynamics.
//!
//! With initial opinions b₀, stubbornness d, and weights w scaled to sum to 1 into each user,
//!
//! ```text
//! b[τ+1](v) = d(v)·b₀(v) + (1 − d(v)) · Σᵤ w(u,v)·b[τ](u)
//! ```
//!
//! where the edge `u → v` means that u influences v. A user whom nobody influences keeps b₀, and a
//! *seed* has b₀ = d = 1. Everything is computed in f64, in O(horizon × edges) time, and the result is
//! the same to the bit on any number of threads and with any vector instructions.
//!
//! ```
//! use fjvote_dynamics::graph::{Campaign, Influence, Silent, petgraph::graph::DiGraph};
//! use fjvote_dynamics::opinions;
//!
//! let graph = DiGraph::<(), f64>::from_edges([(0, 1, 1.0), (1, 2, 1.0)]);
//! let influence = Influence::from_petgraph(&graph, |edge| *edge.weight())?;
//! let campaign = Campaign::new("ours", influence, vec![0.0; 3], vec![0.5; 3])?;
//! assert_eq!(opinions(&campaign, &[0], 2, &Silent)?, [1.0, 0.5, 0.25]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod closed;
#[doc(hidden)]
pub mod engine;
mod equilibrium;
mod plain;
mod simulate;

#[doc(hidden)]
pub use equilibrium::settling_for_any;
pub use equilibrium::{Settling, settling};
pub use fjvote_graph as graph;
pub use plain::PlainSweep;
pub use simulate::{Simulator, opinions};

/// The longest horizon.
pub const MAX_HORIZON: usize = 100_000;

/// Why opinions cannot be computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("the horizon {0} is past the limit of {MAX_HORIZON} steps")]
    Horizon(usize),
    #[error("the seed {seed} is not one of the {users} users, who are numbered from 0")]
    UnknownSeed { seed: u32, users: usize },
    #[error(
        "there is no equilibrium: {users} users, among them user {user}, pass their opinions round every {period} steps"
    )]
    Periodic { user: u32, users: usize, period: usize },
    #[error(
        "opinions are not provably near their limit after {MAX_HORIZON} steps; allow a larger `converge_error`, or use a fixed horizon"
    )]
    SlowEquilibrium,
    #[error(transparent)]
    Cancelled(#[from] fjvote_graph::Cancelled),
    #[error("there is no candidate {candidate}; the {candidates} candidates are numbered from 0")]
    UnknownCandidate { candidate: usize, candidates: usize },
}

fn check(users: usize, seeds: &[u32], horizon: usize) -> Result<(), Error> {
    if horizon > MAX_HORIZON {
        return Err(Error::Horizon(horizon));
    }
    seeds.iter().find(|&&seed| seed as usize >= users).map_or(Ok(()), |&seed| Err(Error::UnknownSeed { seed, users }))
}
