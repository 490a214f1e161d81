//! The classic ways to pick influential users, which know nothing of votes: centralities, and
//! influence maximization under the independent cascade and linear threshold models.
//!
//! ```
//! use fjvote_baselines::{Cascade, Model};
//! use fjvote_graph::{Influence, Silent};
//!
//! let diamond = Influence::from_edges(4, [(0, 1, 0.5), (0, 2, 0.5), (1, 3, 0.5), (2, 3, 0.5)])?;
//! let spread = Cascade::new(&diamond, Model::IndependentCascade).spread(&[0], 10_000, 1, &Silent)?;
//! assert!((spread.mean - 2.4375).abs() < 4.0 * spread.standard_error);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cascade;
mod centrality;
mod imm;
mod spread;

pub use cascade::{Cascade, Model};
pub use centrality::{degree, pagerank, random};
pub use imm::Coverage;
pub use spread::Spread;

/// Why reverse reachable sets were not drawn.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("IMM's sets would take {} MiB or more, over the limit of {} MiB; raise `max_memory` or `epsilon`", .needed.div_ceil(1 << 20), .limit >> 20)]
    Memory { needed: u64, limit: u64 },
    #[error(transparent)]
    Cancelled(#[from] fjvote_graph::Cancelled),
}

/// What a random stream is for. Those of reverse reachable sets go on from the last of these.
const FOR_RANDOM_SEEDS: u64 = 0;
const FOR_FORWARD_RUNS: u64 = 1;
const FOR_SETS: u64 = 2;

/// The random stream of one block of work, which is the same on any number of threads.
fn stream(rng_seed: u64, purpose: u64, block: usize) -> rand_pcg::Pcg64Dxsm {
    use rand::{Rng, SeedableRng};
    let mix = |seed: u64, part: u64| rand_pcg::Pcg64Dxsm::seed_from_u64(seed).next_u64() ^ part;
    rand_pcg::Pcg64Dxsm::seed_from_u64(mix(mix(rng_seed, purpose), block as u64))
}
