//! Opinions at the horizon, and scores on the way there.

use fjvote_dynamics::Simulator;
use serde::Serialize;

use crate::converge::Served;
use crate::{Analysis, Error, Standings};

/// Every candidate's score at each step.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Timeline {
    /// The name of the score.
    pub score: String,
    /// The standings at steps 0, 1, ... up to the horizon.
    pub steps: Vec<Standings>,
}

impl Analysis<'_> {
    /// Every user's opinion at the horizon, one row a candidate, with the kept seeds and these.
    ///
    /// # Errors
    /// If the question does not fit the election, a seed is not a user, an equilibrium is asked for and none is
    /// reached, or the monitor cancels the work.
    pub fn opinions(&self, seeds: &[u32]) -> Result<Vec<Vec<f64>>, Error> {
        // Opinions do not depend on the score, so a lone candidate must not be refused for it.
        self.question.clone().with_score(fjvote_voting::Score::Cumulative).validate(self.election)?;
        let all = self.all_seeds(seeds);
        Ok(self.simulator().opinions(
            &borrowed(&all),
            self.surely_settled(Served::Exactly(seeds))?.question.horizon(),
            self.monitor,
        )?)
    }

    /// The scores if the vote were held at each step, with the kept seeds and these.
    ///
    /// # Errors
    /// As [`Analysis::opinions`], and if the score cannot be counted for so few candidates.
    pub fn timeline(&self, seeds: &[u32]) -> Result<Timeline, Error> {
        let steps = self
            .surely_settled(Served::Exactly(seeds))?
            .standings_at(seeds, |_| true)?
            .into_iter()
            .map(|(_, standings)| standings)
            .collect();
        Ok(Timeline { score: self.question.rule().score().to_string(), steps })
    }

    /// The `wanted` steps up to the question's horizon, each with its standings.
    pub(crate) fn standings_at(
        &self,
        seeds: &[u32],
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Vec<(usize, Standings)>, Error> {
        self.question.validate(self.election)?;
        let all = self.all_seeds(seeds);
        let mut steps = Vec::new();
        self.simulator().for_each_step(&borrowed(&all), self.question.horizon(), self.monitor, |step, opinions| {
            let scores = wanted(step).then(|| self.question.tally(opinions));
            steps.extend(scores.map(|scores| Ok((step, Standings::new(self.election, &scores?)))));
        })?;
        steps.into_iter().collect()
    }

    fn simulator(&self) -> Simulator<'_> {
        Simulator::new(self.election).with_persuasion(self.question.target(), self.question.persuasion().clone())
    }

    /// Each candidate's seeds.
    pub(crate) fn all_seeds(&self, seeds: &[u32]) -> Vec<Vec<u32>> {
        let of = |candidate| {
            if candidate == self.question.target() {
                self.with_kept(seeds)
            } else {
                self.question.rival_seeds(candidate)
            }
        };
        (0..self.election.campaigns().len()).map(of).collect()
    }
}

fn borrowed(seeds: &[Vec<u32>]) -> Vec<(usize, &[u32])> {
    seeds.iter().map(Vec::as_slice).enumerate().collect()
}
