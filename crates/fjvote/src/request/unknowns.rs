//! How a request treats what is not known.

use fjvote_analysis::{Analysis, Counts, Noise};
use fjvote_graph::Election;

use super::error::Error;

/// The settings of the scenarios. Each that is None has a default.
#[derive(Debug, Clone, Copy)]
pub struct Unknowns {
    /// How far the known values may be off, and the chance that a seed refuses.
    pub noise: Noise,
    /// How many scenarios to plan on, and to test on.
    pub counts: Counts,
    /// The share of them in which a win must hold, or an attack succeed.
    pub chance: Option<f64>,
}

impl Default for Unknowns {
    fn default() -> Self {
        Self { noise: Noise::NONE, counts: Counts::default(), chance: None }
    }
}

impl Unknowns {
    pub(super) fn check(&self) -> Result<(), Error> {
        self.noise.validate().map_err(Error::setting)?;
        self.counts.validate().map_err(Error::setting)?;
        self.chance.map_or(Ok(()), fjvote_analysis::check_chance).map_err(Error::setting)
    }

    /// Whether an answer about this election rests on scenarios.
    pub(super) fn call_for_scenarios(&self, election: &Election) -> bool {
        !election.is_complete() || self.noise != Noise::NONE
    }

    /// A note, if settings for scenarios were given where there are none.
    pub(super) fn unheeded(&self, election: &Election) -> Option<String> {
        let is_given = self.chance.is_some() || self.counts != Counts::default();
        (is_given && !self.call_for_scenarios(election)).then(|| {
            "everything is known, so there are no scenarios, and --chance, --scenarios and --draws change nothing; \
             for a plan with room for error, add --refusal or --opinion-noise"
                .into()
        })
    }

    pub(super) fn apply_to<'a>(&self, analysis: Analysis<'a>) -> Analysis<'a> {
        let analysis = self.counts.planned.into_iter().fold(analysis.with_noise(self.noise), Analysis::with_scenarios);
        let analysis = self.counts.tested.into_iter().fold(analysis, Analysis::with_draws);
        self.chance.into_iter().fold(analysis, Analysis::with_chance)
    }
}
