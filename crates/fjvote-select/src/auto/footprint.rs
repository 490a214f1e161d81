//! What the estimate of a run's memory, in the crate `fjvote`, needs to know of `auto`.

use crate::auto::effort::Effort;
use crate::auto::plan::Plan;
use crate::auto::tuning;
use crate::limits::Limits;
use crate::proof::rank::tables::{ENTRY_COST, PARTIAL_ENTRIES};

impl Effort {
    /// The users whom a round on a sum lists for each seed.
    #[doc(hidden)]
    pub const LISTED_FOR_A_SEED: f64 = tuning::LISTED_FOR_A_PICK;

    /// Those from whom a round on a rank score pushes.
    #[doc(hidden)]
    pub const PROSPECTS_FOR_A_SEED: f64 = tuning::PROSPECTS_FOR_A_SEED;

    /// About the most lifts that a proof on a rank score holds, on a graph whose `size` is its users and edges together.
    /// There are so many `pairs` of a speaker and a user.
    #[doc(hidden)]
    pub fn most_lifts(self, size: f64, sweep_work: f64, pairs: f64) -> f64 {
        let limits = Limits::default();
        let of_plan = |plan: &Plan| {
            let affordable = plan.columns.at_size(size, sweep_work, &limits) / ENTRY_COST;
            // A pair has one lift at the baseline, and one more on top of each seed set whose overlaps are measured.
            let all = pairs * (1 + plan.overlaps.len()) as f64;
            affordable.min(all).min(PARTIAL_ENTRIES * limits.proof_entries as f64)
        };
        self.plans().iter().map(of_plan).sum()
    }
}
