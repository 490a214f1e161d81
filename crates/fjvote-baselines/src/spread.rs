//! The expected number of users that seeds activate, by simulating forward.

use std::sync::atomic::{AtomicU64, Ordering};

use fjvote_graph::{Cancelled, Monitor, split};
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use crate::{Cascade, Model};

const RUNS_IN_BLOCK: usize = 32;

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
        let (forward, runs) = (self.forward(), runs.max(2));
        let stage = match self.model {
            Model::IndependentCascade => "simulating independent cascades",
            Model::LinearThreshold => "simulating linear thresholds",
        };
        let begun = AtomicU64::new(0);
        let block = |(slack, touched): &mut (Vec<f32>, Vec<u32>), block: usize| {
            monitor.progress(stage, begun.fetch_add(RUNS_IN_BLOCK as u64, Ordering::Relaxed), runs as u64);
            let mut rng = crate::stream(rng_seed, 1, block);
            let sizes = (block * RUNS_IN_BLOCK..runs.min((block + 1) * RUNS_IN_BLOCK))
                .map(|_| monitor.check().map(|()| forward.run(self.model, seeds, &mut rng, slack, touched) as f64));
            sizes.collect::<Result<Vec<f64>, Cancelled>>()
        };
        let scratch = || (vec![f32::NAN; self.influence.users()], Vec::new());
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
        let (mut links, mut next) = (vec![(0, 0.0); split::exclusive_sums(&mut offsets)], offsets.clone());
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
    /// `slack` is NaN for a user not yet reached, what is left of the threshold after, and negative once active.
    fn run(
        &self,
        model: Model,
        seeds: &[u32],
        rng: &mut Pcg64Dxsm,
        slack: &mut [f32],
        touched: &mut Vec<u32>,
    ) -> usize {
        let mut active: Vec<u32> =
            seeds.iter().copied().filter(|&seed| std::mem::replace(&mut slack[seed as usize], -1.0).is_nan()).collect();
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
                    *slack = -1.0;
                    active.push(listener);
                }
            }
        }
        touched.drain(..).chain(active).for_each(|user| slack[user as usize] = f32::NAN);
        done
    }
}
