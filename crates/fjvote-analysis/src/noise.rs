//! Elections as they might really be, given that the data is only an estimate.

use fjvote_graph::{Campaign, Election, Influence};
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Dxsm;
use serde::Serialize;

use crate::Error;

/// How far the data may be off. Every candidate is disturbed, each on its own, but a shared graph stays shared.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Noise {
    /// The standard deviation of a normal draw added to each initial opinion, which stays in [0, 1].
    pub opinions: f64,
    /// The same for stubbornness.
    pub stubbornness: f64,
    /// The standard deviation of the normal draw z by which each weight is multiplied as exp(z).
    pub weights: f64,
    /// The chance that an edge comes from a random user instead. Self-loops stay.
    pub edges: f64,
    /// The chance that a seed drops out. It is no change in the election, so [`Noise::apply`] has no use for it.
    pub refusal: f64,
}

impl Default for Noise {
    fn default() -> Self {
        Self { opinions: 0.05, stubbornness: 0.05, weights: 0.2, edges: 0.05, refusal: 0.0 }
    }
}

impl Noise {
    /// Checks each value's range.
    ///
    /// # Errors
    /// If a value is not from 0 to 1, or for the weights from 0 to 10.
    pub fn validate(&self) -> Result<(), Error> {
        if !(0.0..=1.0).contains(&self.refusal) {
            return Err(Error::Setting("`refusal` is a chance, and must be from 0 to 1"));
        }
        let fits = [self.opinions, self.stubbornness, self.weights / 10.0, self.edges]
            .iter()
            .all(|value| (0.0..=1.0).contains(value));
        if fits { Ok(()) } else { Err(Error::Setting("noise must be from 0 to 1, or to 10 for the weights")) }
    }

    /// One draw of the election. The same `rng_seed` and `draw` give the same one.
    ///
    /// # Errors
    /// As [`Noise::validate`].
    pub fn apply(&self, election: &Election, rng_seed: u64, draw: u64) -> Result<Election, Error> {
        self.validate()?;
        let mut rng = stream(rng_seed, draw);
        let mut campaigns = election.campaigns().to_vec();
        for group in election.groups_by_influence() {
            let influence = self.disturb(campaigns[group[0]].influence(), &mut rng)?;
            for candidate in group {
                let mut jitter = |values: &[f64], spread: f64| -> Vec<f64> {
                    values
                        .iter()
                        .map(|value| (value + spread * rng.sample::<f64, _>(StandardNormal)).clamp(0.0, 1.0))
                        .collect()
                };
                let old = &campaigns[candidate];
                campaigns[candidate] = Campaign::new(
                    old.name(),
                    influence.clone(),
                    jitter(old.opinions(), self.opinions),
                    jitter(old.stubbornness(), self.stubbornness),
                )?;
            }
        }
        Ok(election.with_campaigns(campaigns)?)
    }

    /// The seeds who stay in one draw. They come from a stream of their own, so the elections are the same at any chance.
    pub(crate) fn willing(&self, seeds: &[u32], rng_seed: u64, draw: u64) -> Vec<u32> {
        let mut rng = stream(!rng_seed, draw);
        seeds.iter().copied().filter(|_| rng.random::<f64>() >= self.refusal).collect()
    }

    fn disturb(&self, influence: &Influence, rng: &mut Pcg64Dxsm) -> Result<Influence, Error> {
        if self.weights == 0.0 && self.edges == 0.0 {
            return Ok(influence.clone());
        }
        let edges = influence.scaled_edges().map(|(from, to, weight)| {
            let from = if from != to && rng.random_bool(self.edges) {
                rng.random_range(0..influence.users() as u32)
            } else {
                from
            };
            (from, to, weight * (self.weights * rng.sample::<f64, _>(StandardNormal)).exp())
        });
        Ok(Influence::from_edges(influence.users(), edges)?)
    }
}

fn stream(rng_seed: u64, draw: u64) -> Pcg64Dxsm {
    Pcg64Dxsm::seed_from_u64(Pcg64Dxsm::seed_from_u64(rng_seed).next_u64() ^ draw)
}
