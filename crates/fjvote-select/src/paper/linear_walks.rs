//! The paper's Algorithms 4 (`rw`, random walks) and 5 (`rs`, sketches) on a sum of opinions: lazy greedy on gains that
//! reverse walks estimate. They need neither a layout nor the rivals, and work on users and not places.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fjvote_graph::{Cancelled, Election, Monitor};
use fjvote_walks::{Credit, Gains, WalkStore, Walker, sizes};

use crate::error::Error;
use crate::paper::sample::{Estimated, Sample, Sampler, SizeRule, Starts};
use crate::question::Question;

/// The position of the one sum that is kept for each user.
const ONLY_SUM: usize = 0;

pub(crate) struct LinearWalks<'a> {
    pub election: &'a Election,
    pub question: &'a Question,
    /// How many seeds to choose, with the kept ones.
    pub count: usize,
    pub monitor: &'a dyn Monitor,
}

pub(crate) struct Estimate {
    /// The kept seeds come first.
    pub seeds: Vec<u32>,
    /// The estimated sum under those seeds.
    pub sum: f64,
}

/// Each user's weight in the sum.
struct Weighted<F>(F);

#[derive(Default)]
struct Stake {
    weight: f64,
    opinion: f64,
}

impl Stake {
    #[inline]
    fn worth(&self, raised: f64) -> f64 {
        self.weight * (raised - self.opinion)
    }
}

impl<F: Fn(u32) -> f64 + Sync> Credit for Weighted<F> {
    type Stake = Stake;

    fn width(&self) -> usize {
        1
    }

    fn stake(&self, user: u32, opinion: f64, stake: &mut Stake) -> bool {
        *stake = Stake { weight: self.0(user), opinion: opinion.max(0.0) };
        stake.weight > 0.0
    }

    #[inline]
    fn add(&self, stake: &Stake, raised: f64, sums: &mut [f64]) {
        sums[ONLY_SUM] += stake.worth(raised);
    }

    #[inline]
    fn in_last_sum(&self, stake: &Stake, raised: f64) -> Option<f64> {
        Some(stake.worth(raised))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// The bits of a gain that is not negative, which sort in the same order as the gains.
    gain: u64,
    user: Reverse<u32>,
}

impl LinearWalks<'_> {
    /// Seeds for the cumulative score, and the walks that chose them.
    pub fn choose(&self, sampler: Sampler) -> Result<(Vec<u32>, Sample), Error> {
        let sample = match sampler.loaded(self.election, self.question, Estimated::Sum)? {
            Some(sample) => sample,
            None => self.draw(sampler)?,
        };
        Ok((self.greedy(&sample.store, |_| 1.0)?.seeds, sample))
    }

    fn draw(&self, sampler: Sampler) -> Result<Sample, Error> {
        let sampling = &sampler.walks.sampling;
        let campaign = &self.election.campaigns()[self.question.target()];
        let walker = Walker::new(campaign, self.question.horizon(), sampling, self.monitor);
        Ok(match (sampler.starts, sampling.theta) {
            (Starts::EveryUser, _) => {
                let one_sided = false;
                let walks = sizes::walks_per_user(sampling.delta, sampling.rho, one_sided);
                Sample::new(walker.from_every_user(walks as u64)?, SizeRule::PerUser)
            }
            (Starts::SampledUsers, Some(theta)) => Sample::new(walker.from_samples(theta)?, SizeRule::Given),
            (Starts::SampledUsers, None) => {
                let estimate = |theta| Ok::<_, Error>(self.greedy(&walker.from_samples(theta)?, |_| 1.0)?.sum);
                let users = self.election.users().len();
                let theta = sizes::theta_by_test(users, self.count, sampling.epsilon, sampling.ell, estimate)?;
                Sample::new(walker.from_samples(theta)?, SizeRule::OptimumTest)
            }
        })
    }

    /// Lazy greedy on the estimated sum of opinions, each times its user's `weight`.
    pub fn greedy(&self, store: &WalkStore, weight: impl Fn(u32) -> f64 + Sync) -> Result<Estimate, Cancelled> {
        let users = self.election.users().len();
        let mut gains = Gains::new(store, Weighted(weight), self.monitor)?;
        let fresh = |gains: &Gains<_>, user: u32| Queued {
            gain: gains.gain(user, ONLY_SUM).max(0.0).to_bits(),
            user: Reverse(user),
        };
        let eligible = self.question.eligible(users);
        let is_eligible = |user: u32| eligible.as_ref().is_none_or(|eligible| eligible[user as usize]);
        let open = (0..users as u32).filter(|&user| gains.gain(user, ONLY_SUM) > 0.0 && is_eligible(user));
        let mut queue: BinaryHeap<Queued> = open.map(|user| fresh(&gains, user)).collect();
        let mut estimate = Estimate { seeds: Vec::new(), sum: gains.start()[ONLY_SUM] };
        while estimate.seeds.len() < self.count {
            let user = match self.question.kept().get(estimate.seeds.len()) {
                Some(&kept) => kept,
                None => {
                    let Some(top) = queue.pop().filter(|top| top.gain > 0) else { break };
                    let Reverse(user) = top.user;
                    if top != fresh(&gains, user) {
                        queue.push(fresh(&gains, user));
                        continue;
                    }
                    user
                }
            };
            self.monitor.check()?;
            self.monitor.progress("choosing seeds", estimate.seeds.len() as u64, self.count as u64);
            estimate.sum += gains.gain(user, ONLY_SUM);
            gains.add_seed(user);
            estimate.seeds.push(user);
        }
        Ok(estimate)
    }
}
