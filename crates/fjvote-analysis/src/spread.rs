//! How far the seeds would spread under the cascade models.

use fjvote_baselines::{Cascade, Model};
use serde::Serialize;

use crate::{Analysis, Error};

/// Unless the runs are given, there are as many as read about this many edges, within the two bounds.
const SPREAD_WORK: f64 = 2e8;
const FEWEST_RUNS: f64 = 100.0;
const MOST_RUNS: f64 = 10_000.0;

/// The runs that tell how many users one run reaches.
const PILOT_RUNS: usize = 8;

/// The expected number of active users, the seeds included.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spreads {
    /// Under independent cascade.
    pub ic: Estimate,
    /// Under linear threshold.
    pub lt: Estimate,
    /// The runs of each.
    pub runs: usize,
    /// Whether the weights were scaled to be probabilities. If those into every user add up to 1 at most, they are not.
    pub scaled: bool,
}

/// A mean over random runs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// Its standard error.
    pub standard_error: f64,
}

impl Analysis<'_> {
    /// The spread of the kept seeds and these on the target's weights. Without `runs` there are 10,000, or as few
    /// as 100 where each run is long.
    ///
    /// # Errors
    /// If the question does not fit the election, a seed is not a user, or the monitor cancels the work.
    pub fn spread(&self, seeds: &[u32], runs: Option<usize>) -> Result<Spreads, Error> {
        let seeds = self.with_kept(seeds);
        self.question.clone().with_kept(seeds.clone()).validate(self.election)?;
        let _stage = tracing::info_span!("simulating cascades").entered();
        let influence = self.election.campaigns()[self.question.target()].influence();
        let [ic, lt] = [Model::IndependentCascade, Model::LinearThreshold].map(|model| Cascade::new(influence, model));
        let run = |cascade: &Cascade, runs| {
            let spread = cascade.spread(&seeds, runs, self.sampling.rng_seed, self.monitor)?;
            Ok::<_, Error>(Estimate { mean: spread.mean, standard_error: spread.standard_error })
        };
        let degree = 1.0 + influence.edge_count() as f64 / influence.users().max(1) as f64;
        let affordable = || {
            let run_work: f64 = run(&lt, PILOT_RUNS)?.mean * degree + 1.0;
            Ok::<_, Error>((SPREAD_WORK / run_work).clamp(FEWEST_RUNS, MOST_RUNS) as usize)
        };
        let runs = runs.map_or_else(affordable, Ok)?.max(2);
        Ok(Spreads { ic: run(&ic, runs)?, lt: run(&lt, runs)?, runs, scaled: ic.is_scaled() })
    }
}
