use fjvote_graph::Cancelled;

use crate::judge::{Goal, Judge};
use crate::{Budget, Contest, Error, auto, win};

/// A way to choose seeds.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub enum Optimizer {
    /// Screens every user with the adjoint, follows the best by local pushes, and checks by exact sweeps.
    /// Deterministic, with nothing to tune, and the only one that always gives a ceiling.
    #[default]
    Auto,
}

/// Chosen seeds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// The kept seeds, then the others in the order chosen.
    pub seeds: Vec<u32>,
    /// A proven bound on the gain of any seed set within the budget.
    pub gain_ceiling: Option<f64>,
}

/// Seeds as places, with a bound on the score (not the gain) of any set within the budget.
pub(crate) struct Found {
    pub seeds: Vec<u32>,
    pub ceiling: Option<f64>,
}

impl Found {
    pub fn new(seeds: Vec<u32>) -> Self {
        Self { seeds, ceiling: None }
    }

    /// The better seeds of the two, with the lower ceiling.
    pub fn or_better(self, other: Self, judge: &Judge) -> Result<Self, Cancelled> {
        let sums = judge.sets(&[&self.seeds, &other.seeds])?;
        let better = judge.merit(&sums[1]).beats(&judge.merit(&sums[0]));
        let ceiling = self.ceiling.into_iter().chain(other.ceiling).reduce(f64::min);
        Ok(Self { seeds: if better { other.seeds } else { self.seeds }, ceiling })
    }
}

impl Contest<'_> {
    /// The seeds that raise the target's score most within the budget.
    ///
    /// A [`Budget::Seeds`] is filled even when the last seeds add nothing, as far as users are eligible.
    pub fn select(&self, optimizer: &Optimizer, budget: Budget) -> Result<Selection, Error> {
        self.question().validate_budget(budget, self.layout.len())?;
        let judge = Judge::new(self, Goal::Score);
        let mut found = match optimizer {
            Optimizer::Auto => auto::select(&judge, budget.amount())?,
        };
        if let Budget::Seeds(k) = budget {
            let padding: Vec<u32> = self.open_places(&found.seeds, k as f64).take(k - found.seeds.len()).collect();
            found.seeds.extend(padding);
        }
        let mut gain_ceiling = None;
        if let Some(ceiling) = found.ceiling {
            let before = judge.score(&judge.set(&[])?);
            // The margin covers the rounding of the two sums.
            let gain = (ceiling - before + 1e-11 * ceiling).max(0.0);
            gain_ceiling = Some(if judge.is_whole() { gain.floor() } else { gain });
        }
        Ok(Selection { seeds: self.layout.users(&found.seeds), gain_ceiling })
    }

    /// The fewest seeds, or with costs the cheapest, that the optimizer finds for the target to win.
    ///
    /// These are just the kept seeds if the target wins already, and `None` if no seed set wins.
    pub fn win(&self, optimizer: &Optimizer) -> Result<Option<Selection>, Error> {
        let judge = Judge::new(self, Goal::Win);
        let seeds = win::search(&judge, || match optimizer {
            Optimizer::Auto => Ok(auto::win(&judge)?),
        })?;
        Ok(seeds.map(|seeds| Selection { seeds: self.layout.users(&seeds), gain_ceiling: None }))
    }
}
