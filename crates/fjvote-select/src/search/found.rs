//! What a search returns.

use fjvote_graph::Cancelled;

use crate::objective::criterion::Criterion;

/// Seeds as places, the kept ones first.
pub(crate) struct Found {
    pub seeds: Vec<u32>,
    /// At least the value (not the gain) of any seed set within the budget.
    pub ceiling: Option<f64>,
    /// Whether the way that they were found proves them the best, even where rounding keeps the ceiling above them.
    pub is_best: bool,
}

impl Found {
    pub fn unproven(seeds: Vec<u32>) -> Self {
        Self::new(seeds, None)
    }

    pub fn new(seeds: Vec<u32>, ceiling: Option<f64>) -> Self {
        Self { seeds, ceiling, is_best: false }
    }

    /// The better seeds of the two, with the lower ceiling.
    pub fn or_better(self, other: Self, criterion: &Criterion) -> Result<Self, Cancelled> {
        let ceiling = self.ceiling.into_iter().chain(other.ceiling).reduce(f64::min);
        Ok(Self::new(criterion.best_set(vec![self.seeds, other.seeds])?, ceiling))
    }
}

/// How greedy chooses among users who cost differently.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Pick {
    /// The most gain for its cost.
    ByGainForCost,
    /// The most gain, whatever it costs.
    ByGain,
}

/// Tells from the target's opinions that no more seeds are needed.
pub(crate) type Enough<'a> = &'a dyn Fn(&[f64]) -> bool;
