//! The sizes at which the code takes another path. Tests lower them, so that elections which are small enough for
//! brute force go the way of the largest. Work is counted in rows and edges read, never in seconds.

use fjvote_dynamics::engine::Tuning;

/// How closely the few long walks are followed. Bounds allow for them either way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Precision {
    Full,
    /// Enough for the fast effort.
    Fast,
}

/// A start or a move of the default search.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Heuristic {
    /// Greedy in several batches, with a sweep after each.
    Batches,
    /// Greedy on exact scores, in a small runoff.
    ExactGreedy,
    /// Each region's best seeds, and a knapsack over the regions.
    Decomposition,
    /// The seeds that the proof points to.
    Rounding,
    /// Removing seeds and refilling the budget.
    Swaps,
    /// Swaps of several seeds at once.
    Kicks,
    /// Improving the best seeds again.
    Restarts,
}

impl Heuristic {
    /// Every one.
    pub const ALL: &[Self] = &[
        Self::Batches,
        Self::ExactGreedy,
        Self::Decomposition,
        Self::Rounding,
        Self::Swaps,
        Self::Kicks,
        Self::Restarts,
    ];
}

/// Every such size.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// What an exact search may read: about a tenth of a second.
    pub search_work: f64,
    /// With more speakers than this, scoring sweeps half the lanes at a time. Hundreds of megabytes matter more than time.
    pub many_speakers: usize,
    /// The fewest places that one thread scans for the best few. Sharing out fewer costs more than it saves.
    pub scan_places: usize,
    /// With costs, how many users are ranked first in the hope that they fill the budget.
    pub first_ranked: usize,
    /// The users on the shortlist, beyond a few for each seed.
    pub spare_users: usize,
    /// From this many entries, columns are valued in parallel.
    pub parallel_entries: usize,
    /// The users from whom the spread of gaps is estimated.
    pub gap_sample: usize,
    /// The edges that exact greedy on the sandwich's upper bound may read, beyond those that every pick needs.
    pub cover_work: usize,
    /// The lifts that a proof may hold. More would leave it too few rounds.
    pub proof_entries: usize,
    /// A graph of up to this many users and edges gets far more effort for its size than a large one.
    pub small_graph: f64,
    /// With a sweep of no more than this, even the least effort can afford the linear relaxation.
    pub tiny_sweep: f64,
    /// Whether the optimizers use the score's form. Without it they only count, as for a score that has none.
    pub uses_form: bool,
    /// How closely long walks are followed.
    pub precision: Precision,
    /// The sizes in the kernels.
    pub tuning: Tuning,
    /// The parts of the default search that are switched off, so that a benchmark can measure what they buy.
    pub switched_off: &'static [Heuristic],
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            search_work: 4e8,
            many_speakers: 1 << 19,
            scan_places: 1 << 15,
            first_ranked: 4096,
            spare_users: 200,
            parallel_entries: 1 << 15,
            gap_sample: 1 << 15,
            cover_work: 200_000_000,
            proof_entries: 6_000_000,
            small_graph: 2.5e5,
            tiny_sweep: 1e5,
            uses_form: true,
            precision: Precision::Full,
            tuning: Tuning::default(),
            switched_off: &[],
        }
    }
}

impl Limits {
    pub(crate) fn is_off(&self, heuristic: Heuristic) -> bool {
        self.switched_off.contains(&heuristic)
    }

    /// Treats a dozen users as some thousands are treated: too many for an exact search.
    pub fn as_if_medium() -> Self {
        Self { search_work: 0.0, ..Self::default() }
    }

    /// Treats a dozen users as millions are treated.
    pub fn as_if_large() -> Self {
        Self {
            search_work: 0.0,
            many_speakers: 0,
            scan_places: 2,
            first_ranked: 1,
            spare_users: 1,
            parallel_entries: 0,
            gap_sample: 6,
            cover_work: 0,
            proof_entries: 30,
            small_graph: 0.0,
            tiny_sweep: 0.0,
            uses_form: true,
            precision: Precision::Full,
            tuning: Tuning::as_if_large(),
            switched_off: &[],
        }
    }
}
