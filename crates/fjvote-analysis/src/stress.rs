//! The same seeds under noise.

use std::sync::atomic::{AtomicU64, Ordering};

use fjvote_graph::Monitor;
use fjvote_select::Contest;
use fjvote_voting::winner;
use rayon::prelude::*;
use serde::Serialize;

use crate::converge::Served;
use crate::districts::lead;
use crate::{Analysis, Answer, Error, Noise};

/// Draws run side by side only while the threads' copies of the election have fewer edges and opinions than this in
/// all.
pub const SIDE_BY_SIDE: usize = 1 << 26;

/// How one seed set fares over many noisy elections.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stress {
    /// How many elections were drawn.
    pub draws: usize,
    /// How they were disturbed.
    pub noise: Noise,
    /// The share of them that the target wins with the seeds.
    pub win_share: f64,
    /// The share that it wins without.
    pub win_share_before: f64,
    /// The target's score with the seeds.
    pub score: Distribution,
    /// The seeds' gain within each draw.
    pub gain: Distribution,
    /// The target's score minus the best rival's.
    pub lead: Distribution,
    /// The outcome without noise.
    pub answer: Answer,
}

/// One figure over all draws.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the statistic of its name")]
pub struct Distribution {
    pub mean: f64,
    pub standard_deviation: f64,
    pub min: f64,
    /// The 5th percentile.
    pub p5: f64,
    pub median: f64,
    /// The 95th percentile.
    pub p95: f64,
    pub max: f64,
    /// In the order drawn.
    pub values: Vec<f64>,
}

impl Distribution {
    fn new(values: Vec<f64>) -> Self {
        let count = values.len() as f64;
        let mut sorted = values.clone();
        sorted.sort_by(f64::total_cmp);
        let [min, p5, median, p95, max] =
            [0.0, 0.05, 0.5, 0.95, 1.0].map(|share| sorted[(share * (count - 1.0)).round() as usize]);
        // It is counted from the least, so that the mean of equal values is exactly that value.
        let mean = min + values.iter().map(|value| value - min).sum::<f64>() / count;
        let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0).max(1.0);
        Self { mean, standard_deviation: variance.sqrt(), min, p5, median, p95, max, values }
    }
}

/// Every candidate's score in one draw, without the target's seeds and with those who stay.
struct Outcome {
    before: Vec<f64>,
    after: Vec<f64>,
}

/// Passes on cancellation alone, so that the progress shown is that of the draws.
struct Muted<'a>(&'a dyn Monitor);

impl Monitor for Muted<'_> {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

impl Analysis<'_> {
    /// Scores the kept seeds and these, exactly, on `draws` disturbed copies of the election.
    ///
    /// # Errors
    /// As [`Analysis::score`] and [`Noise::validate`], and if `draws` is not from 1 to a million.
    pub fn stress(&self, seeds: &[u32], noise: Noise, draws: usize) -> Result<Stress, Error> {
        noise.validate()?;
        if !(1..=1_000_000).contains(&draws) {
            return Err(Error::Setting("`draws` must be from 1 to 1000000"));
        }
        let answer = self.score(seeds)?;
        let muted = Muted(self.monitor);
        let done = AtomicU64::new(0);
        let target = self.question.target();
        let _stage = tracing::info_span!("drawing noisy elections").entered();
        let outcome = |draw: usize| {
            self.monitor.progress("drawing noisy elections", done.fetch_add(1, Ordering::Relaxed), draws as u64);
            let election = noise.apply(self.election, self.sampling.rng_seed, draw as u64)?;
            // Kept seeds can drop out too.
            let willing = noise.willing(&answer.seed_users, self.sampling.rng_seed, draw as u64);
            let question = self.question.clone().with_kept(Vec::new());
            let noisy = Analysis { election: &election, question, monitor: &muted, ..self.clone() };
            let fixed = noisy.surely_settled(Served::PrefixesOf(&willing))?;
            // Hundreds of draws would drown the log with their stages.
            let unlogged = tracing::subscriber::NoSubscriber::default();
            let contest =
                tracing::subscriber::with_default(unlogged, || Contest::new(&election, &fixed.question, &muted))?;
            Ok(Outcome { before: contest.scores(&[])?, after: contest.scores(&willing)? })
        };
        let size = self
            .election
            .campaigns()
            .iter()
            .map(|campaign| campaign.influence().edge_count() + campaign.opinions().len())
            .sum::<usize>();
        let draws_in_task = if size * rayon::current_num_threads() < SIDE_BY_SIDE { 1 } else { draws };
        let outcomes: Vec<Outcome> =
            (0..draws).into_par_iter().with_min_len(draws_in_task).map(outcome).collect::<Result<_, Error>>()?;

        let is_win = |scores: &[f64]| winner(scores) == Some(target);
        let wins = outcomes.iter().filter(|outcome| is_win(&outcome.after)).count();
        let wins_before = outcomes.iter().filter(|outcome| is_win(&outcome.before)).count();
        let over = |figure: &dyn Fn(&[f64], &[f64]) -> f64| {
            Distribution::new(outcomes.iter().map(|Outcome { before, after }| figure(before, after)).collect())
        };
        Ok(Stress {
            draws,
            noise,
            win_share: wins as f64 / draws as f64,
            win_share_before: wins_before as f64 / draws as f64,
            score: over(&|_, after| after[target]),
            gain: over(&|before, after| self.question.side().lift(before[target], after[target])),
            lead: over(&|_, after| lead(after, target)),
            answer,
        })
    }
}
