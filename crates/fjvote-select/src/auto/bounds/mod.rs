//! The dual side of the search: which proofs are run for each form of score, and what they come to. The proofs
//! themselves are in `proof/`.

pub(super) mod ceiling;
pub(super) mod floor;

use fjvote_graph::Cancelled;

use crate::auto::search::Solution;
use crate::proof::effort::ProofEffort;

/// The races, or the rivals, that are examined. Any further ones are taken to be within reach.
const MOST_EXAMINED: usize = 16;

/// A proof on seats, or of a floor, gets this share of the work of a ceiling's.
const PROOF_SHARE: f64 = 0.6;

/// What is proven about the seeds within a budget.
pub(super) trait Bound {
    /// Runs a proof near the incumbent. Returns the seeds that the proof points to, without the kept ones.
    fn tighten(&mut self, best: &Solution, budget: f64, effort: ProofEffort) -> Result<Option<Vec<u32>>, Cancelled>;

    /// Whether seeds that do what the incumbent does not may still exist.
    fn leaves_room(&self, best: &Solution, budget: f64) -> bool;
}

/// For a search of which nothing is to be proven.
pub(super) struct Unproven;

impl Bound for Unproven {
    fn tighten(&mut self, _: &Solution, _: f64, _: ProofEffort) -> Result<Option<Vec<u32>>, Cancelled> {
        Ok(None)
    }

    fn leaves_room(&self, _: &Solution, _: f64) -> bool {
        true
    }
}

/// The effort for one of several proofs in a row. Each gets less than the one before, so that many together take only
/// a few times as long as one.
fn in_turn(effort: ProofEffort, turn: usize) -> ProofEffort {
    effort.times(1.0 / (1 + turn * turn) as f64)
}
