//! Drawing one scenario: opinions, then stubbornness, then noise, and last who refuses to be a seed.

use fjvote_graph::{Campaign, Election, Monitor};
use rand::{Rng, RngExt};

use crate::error::Error;
use crate::noise::Noise;
use crate::opinions::{Imputation, Imputer};
use crate::random::stream;
use crate::stubbornness;

/// What a scenario is for. The two kinds come from separate random streams, so a plan is tested on scenarios that it has
/// not seen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Choosing seeds. These scenarios keep the network as it is given, so that a search can treat them together.
    Planning,
    /// Judging them.
    Testing,
}

/// One complete election.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scenario {
    /// Every value in it is known.
    pub election: Election,
    /// For each user, whether it refuses to be a seed. None if nobody can refuse.
    pub refuses: Option<Vec<bool>>,
}

/// What is known of an election, made ready for drawing scenarios.
#[derive(Debug)]
pub struct Scenarios {
    election: Election,
    noise: Noise,
    rng_seed: u64,
    /// None if every opinion is known.
    imputer: Option<Imputer>,
}

impl Scenarios {
    /// The same `rng_seed` gives the same scenarios, on any number of threads.
    ///
    /// # Errors
    /// As [`Noise::validate`], or if nobody has an opinion of some candidate, or the monitor cancels the work.
    pub fn new(election: &Election, noise: Noise, rng_seed: u64, monitor: &dyn Monitor) -> Result<Self, Error> {
        noise.validate()?;
        let imputer = (election.unknown_opinions() > 0).then(|| Imputer::new(election, monitor)).transpose()?;
        Ok(Self { election: election.clone(), noise, rng_seed, imputer })
    }

    /// How well the network predicts the respondents' own opinions. None if no opinion is missing, or if there are too
    /// few respondents to tell.
    pub fn imputation(&self) -> Option<Imputation> {
        self.imputer.as_ref()?.errors()
    }

    /// Whether the scenarios for this purpose differ from one another.
    pub fn vary(&self, purpose: Purpose) -> bool {
        !self.election.is_complete() || self.noise_for(purpose) != Noise::NONE
    }

    fn noise_for(&self, purpose: Purpose) -> Noise {
        match purpose {
            Purpose::Planning => Noise { weights: 0.0, edges: 0.0, ..self.noise },
            Purpose::Testing => self.noise,
        }
    }

    /// The scenario with this `index`, from 0, of a set of `count`. The set's levels of stubbornness are spread evenly over
    /// their quantiles, in rising order, so that even a few scenarios span what is plausible.
    ///
    /// # Errors
    /// If `index` is not below `count`, or the monitor cancels the work.
    pub fn draw(&self, purpose: Purpose, index: usize, count: usize, monitor: &dyn Monitor) -> Result<Scenario, Error> {
        if index >= count {
            return Err(Error::Setting("a scenario's index must be below their count"));
        }
        let mut rng = stream(stream(self.rng_seed, purpose as u64).next_u64(), index as u64);
        let quantile = (index as f64 + 0.5) / count as f64;
        let mut opinions =
            self.imputer.as_ref().map(|imputer| imputer.draw(&mut rng, monitor)).transpose()?.map(Vec::into_iter);
        let stubbornness = stubbornness::draw(&self.election, quantile, &mut rng);
        let complete = |(known, stubbornness): (&Campaign, _)| {
            let drawn = opinions.as_mut().and_then(Iterator::next);
            let opinions = drawn.map_or_else(|| known.shared_values().0, Into::into);
            Campaign::new(known.name(), known.influence().clone(), opinions, stubbornness)
        };
        let campaigns = self.election.campaigns().iter().zip(stubbornness).map(complete).collect::<Result<_, _>>()?;

        let noise = self.noise_for(purpose);
        let election = noise.apply(&self.election.with_campaigns(campaigns)?, rng.next_u64(), 0)?;
        let refuses = || (0..election.users().len()).map(|_| rng.random_bool(noise.refusal)).collect();
        Ok(Scenario { refuses: (noise.refusal > 0.0).then(refuses), election })
    }
}
