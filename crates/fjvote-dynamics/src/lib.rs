//! Friedkin-Johnsen and DeGroot opinion dynamics.
//!
//! With initial opinions b₀, stubbornness d, and weights w scaled to sum to 1 into each user,
//!
//! ```text
//! b[τ+1](v) = d(v)·b₀(v) + (1 − d(v)) · Σᵤ w(u,v)·b[τ](u)
//! ```
//!
//! where the edge `u → v` means that u influences v. A user whom nobody influences keeps b₀, and a
//! *seed* has b₀ = d = 1, unless a [`Persuasion`] says otherwise. Everything is computed in f64, in
//! O(horizon × edges) time, and the result is the same to the bit on any number of threads and with any vector
//! instructions.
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
mod error;
mod persuasion;
mod plain;
mod simulate;

pub use equilibrium::{Settling, settling};
#[doc(hidden)]
pub use equilibrium::{seeded, settling_for_any, settling_for_prefixes, settling_for_set};
use error::check;
pub use error::{Error, MAX_HORIZON};
pub use fjvote_graph as graph;
pub use persuasion::{Lever, Persuasion, Side};
pub use plain::PlainSweep;
pub use simulate::{Simulator, opinions};
