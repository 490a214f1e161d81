//! Noise on the values that are known, since they are only estimates.

use std::sync::Arc;

use fjvote_graph::{Campaign, Election, Influence};
use rand::RngExt;
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Dxsm;
use serde::Serialize;

use crate::error::Error;
use crate::random::stream;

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

/// The noise of a stress test.
impl Default for Noise {
    fn default() -> Self {
        Self { opinions: 0.05, stubbornness: 0.05, weights: 0.2, edges: 0.05, refusal: 0.0 }
    }
}

impl Noise {
    /// Whether each scenario then has a network of its own.
    #[doc(hidden)]
    pub fn changes_network(&self) -> bool {
        self.weights > 0.0 || self.edges > 0.0
    }

    /// The data is taken as it is.
    pub const NONE: Self = Self { opinions: 0.0, stubbornness: 0.0, weights: 0.0, edges: 0.0, refusal: 0.0 };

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

    /// One draw of the election. The same `rng_seed` and `draw` give the same one. Unknown values stay unknown.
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
                let (opinions, stubbornness) = campaigns[candidate].shared_values();
                let opinions = jitter(opinions, self.opinions, &mut rng);
                let stubbornness = jitter(stubbornness, self.stubbornness, &mut rng);
                campaigns[candidate] =
                    Campaign::partial(campaigns[candidate].name(), influence.clone(), opinions, stubbornness)?;
            }
        }
        Ok(election.with_campaigns(campaigns)?)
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

fn jitter(values: Arc<Vec<f64>>, deviation: f64, rng: &mut Pcg64Dxsm) -> Arc<Vec<f64>> {
    if deviation == 0.0 {
        return values;
    }
    let jittered = |value: &f64| (value + deviation * rng.sample::<f64, _>(StandardNormal)).clamp(0.0, 1.0);
    Arc::new(values.iter().map(jittered).collect())
}
