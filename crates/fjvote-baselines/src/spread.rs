//! The expected number of users that seeds activate, by simulating forward.

use std::sync::atomic::{AtomicU64, Ordering};

use fjvote_graph::{Cancelled, Monitor, split};
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use crate::{Cascade, Model};

/// The runs that are drawn from one random stream.
const RUNS_IN_BLOCK: usize = 32;

/// A user's *slack* is what is left of its threshold. These stand in for it until it is drawn, and once the user is
/// active.
const UNREACHED: f32 = f32::NAN;
const ACTIVE: f32 = -1.0;

/// An estimate from many runs. The seeds themselves count.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    /// The mean number of active users.
    pub mean: f64,
    /// The standard error of that mean.
    pub standard_error: f64,
}

/// For each user, its listeners and their edges' probabilities.
struct Forward {
    offsets: Vec<usize>,
    links: Vec<(u32, f32)>,
}

impl Cascade<'_> {
    /// Runs the cascade from these seeds `runs` times, and at least twice.
    ///
    /// # Panics
    /// If a seed is not a user.
    ///
    /// # Errors
    /// If the monitor cancels the work.
    pub fn spread(
        &self,
        seeds: &[u32],
        runs: usize,
        rng_seed: u64,
        monitor: &dyn Monitor,
    ) -> Result<Spread, Cancelled> {
        let forward = self.forward();
        let runs = runs.max(2);
        let stage = match self.model {
            Model::IndependentCascade => "simulating independent cascades",
            Model::LinearThreshold => "simulating linear thresholds",
        };
        let begun = AtomicU64::new(0);
        let block = |(slack, touched): &mut (Vec<f32>, Vec<u32>), block: usize| {
            monitor.progress(stage, begun.fetch_add(RUNS_IN_BLOCK as u64, Ordering::Relaxed), runs as u64);
            let mut rng = crate::stream(rng_seed, crate::FOR_FORWARD_RUNS, block);
            let sizes = (block * RUNS_IN_BLOCK..runs.min((block + 1) * RUNS_IN_BLOCK))
                .map(|_| monitor.check().map(|()| forward.run(self.model, seeds, &mut rng, slack, touched) as f64));
            sizes.collect::<Result<Vec<f64>, Cancelled>>()
        };
        let scratch = || (vec![UNREACHED; self.influence.users()], Vec::new());
        let sizes = (0..runs.div_ceil(RUNS_IN_BLOCK))
            .into_par_iter()
            .map_init(scratch, block)
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        let mean = sizes.iter().sum::<f64>() / runs as f64;
        let variance = sizes.iter().map(|size| (size - mean).powi(2)).sum::<f64>() / (runs - 1) as f64;
        Ok(Spread { mean, standard_error: (variance / runs as f64).sqrt() })
    }

    fn forward(&self) -> Forward {
        let mut offsets = vec![0; self.influence.users() + 1];
        self.influence.rows().1.iter().for_each(|&source| offsets[source as usize] += 1);
        let edges = split::exclusive_sums(&mut offsets);
        let mut links = vec![(0, 0.0); edges];
        let mut next = offsets.clone();
        for user in 0..self.influence.users() as u32 {
            let (sources, weights) = self.influence.influencers(user);
            let total = self.divisor(weights);
            for (&source, weight) in sources.iter().zip(weights) {
                links[next[source as usize]] = (user, (weight / total) as f32);
                next[source as usize] += 1;
            }
        }
        Forward { offsets, links }
    }
}

impl Forward {
    /// How many users end up active in one run. Before and after, every `slack` is `UNREACHED` and `touched` is empty.
    fn run(
        &self,
        model: Model,
        seeds: &[u32],
        rng: &mut Pcg64Dxsm,
        slack: &mut [f32],
        touched: &mut Vec<u32>,
    ) -> usize {
        // A seed that is named twice counts once.
        let is_new = |&seed: &u32| std::mem::replace(&mut slack[seed as usize], ACTIVE).is_nan();
        let mut active: Vec<u32> = seeds.iter().copied().filter(is_new).collect();
        let mut done = 0;
        while let Some(&user) = active.get(done) {
            done += 1;
            for &(listener, chance) in &self.links[self.offsets[user as usize]..self.offsets[user as usize + 1]] {
                let slack = &mut slack[listener as usize];
                let turns = match model {
                    Model::IndependentCascade => rng.random::<f32>() < chance && slack.is_nan(),
                    Model::LinearThreshold if *slack < 0.0 => false,
                    Model::LinearThreshold => {
                        if slack.is_nan() {
                            *slack = rng.random();
                            touched.push(listener);
                        }
                        *slack -= chance;
                        *slack < 0.0
                    }
                };
                if turns {
                    *slack = ACTIVE;
                    active.push(listener);
                }
            }
        }
        touched.drain(..).chain(active).for_each(|user| slack[user as usize] = UNREACHED);
        done
    }
}
