//! Estimating opinions with reverse random walks, and choosing seeds on the estimates.
//!
//! A walk from v stops at its user with the chance of that user's stubbornness, and otherwise steps to an
//! influencer by weight, for `horizon` steps at most. The initial opinion where it ends is an unbiased
//! estimate of v's opinion at the horizon. Walks are drawn once, without seeds; a walk that meets a seed
//! is then cut there, and is worth 1.
//!
//! ```
//! use fjvote_graph::{Campaign, Influence, Silent};
//! use fjvote_walks::{Sampling, Walker};
//!
//! let chain = Influence::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)])?;
//! let campaign = Campaign::new("ours", chain, vec![0.0; 3], vec![0.5; 3])?;
//! let store = Walker::new(&campaign, 20, &Sampling::default(), &Silent).from_every_user(10_000)?;
//! assert!((store.estimate_total(&[0]) - 1.75).abs() < 0.05);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod alias;
mod draw;
mod gains;
mod index;
mod lifts;
mod margins;
mod persist;
mod sampling;
pub mod sizes;
mod store;
mod walker;

#[doc(hidden)]
pub use gains::{Credit, Gains};
#[doc(hidden)]
pub use margins::Margins;
pub use sampling::{Sampling, parse_bytes};
pub use store::WalkStore;
pub use walker::Walker;

/// Why walks cannot be drawn or used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("{0}")]
    Setting(&'static str),
    #[error("the walks would take about {}, over the limit of {} (`max_memory`); {mend}", size(*.needed), size(*.limit))]
    Memory { needed: u64, limit: u64, mend: String },
    #[error("the saved walks were drawn {0}; draw them again")]
    Mismatch(String),
    #[error(transparent)]
    Cancelled(#[from] fjvote_graph::Cancelled),
    #[error(transparent)]
    Campaign(#[from] fjvote_graph::Error),
}

fn size(bytes: u64) -> String {
    let unit = (bytes.max(1).ilog2() / 10).min(4);
    format!("{:.1} {}", bytes as f64 / 1024f64.powi(unit as i32), ["B", "KiB", "MiB", "GiB", "TiB"][unit as usize])
}
