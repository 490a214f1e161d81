//! What each effort allows to the search and to the proof.

use crate::effort::Effort;
use crate::problem::work::Work;
use crate::proof::effort::ProofEffort;

/// One level of effort.
pub(super) struct Parameters {
    /// The multiple of an exact search's usual work that trying every seed set may take.
    pub enumeration: f64,
    /// On the whole search. The first greedy seeds are found whatever they take.
    pub search: Work,
    /// On the swaps between two sweeps.
    pub swaps: Work,
    /// On searching regions, beyond those that fill the budget.
    pub decomposition: Work,
    /// On the columns of the shortlist, beyond the users that it must have.
    pub columns: Work,
    /// The edges that one push may cover, where walks are short.
    pub reach: usize,
    /// A batch of greedy ends, and its seeds are swept, once they are estimated to have moved the average opinion by this
    /// share of a typical gap.
    pub trust_region: f64,
    /// The most times that the best seeds are improved again, once every start has been tried.
    pub restarts: usize,
    pub proof: ProofEffort,
}

const FAST: Parameters = Parameters {
    enumeration: 0.25,
    search: Work { least: 6e6, sweeps: 0.0 },
    swaps: Work { least: 2e6, sweeps: 0.0 },
    decomposition: Work { least: 8e6, sweeps: 0.1 },
    columns: Work { least: 5e5, sweeps: 0.0 },
    reach: 300,
    trust_region: 0.5,
    restarts: 0,
    proof: ProofEffort::FAST,
};

const NORMAL: Parameters = Parameters {
    enumeration: 1.0,
    search: Work { least: 3e8, sweeps: 0.0 },
    swaps: Work { least: 2e7, sweeps: 0.0 },
    decomposition: Work { least: 1.5e8, sweeps: 0.4 },
    columns: Work { least: 3e8, sweeps: 0.0 },
    reach: 3000,
    trust_region: 0.15,
    restarts: 6,
    proof: ProofEffort::NORMAL,
};

const THOROUGH: Parameters = Parameters {
    enumeration: 8.0,
    search: Work { least: 8e9, sweeps: 100.0 },
    swaps: Work { least: 1e8, sweeps: 0.5 },
    decomposition: Work { least: 1e9, sweeps: 4.0 },
    columns: Work { least: 3e9, sweeps: 1.0 },
    reach: 10_000,
    trust_region: 0.15,
    restarts: 24,
    proof: ProofEffort::THOROUGH,
};

/// The levels that an effort runs, in order. Thorough begins as normal does, so it never does worse.
pub(super) fn levels(effort: Effort) -> &'static [Parameters] {
    match effort {
        Effort::Fast => &[FAST],
        Effort::Normal => &[NORMAL],
        Effort::Thorough => &[NORMAL, THOROUGH],
    }
}
