//! Opinions at the horizon, and scores on the way there.

use fjvote_dynamics::Simulator;
use fjvote_voting::Score;
use serde::Serialize;

use crate::converge::Served;
use crate::draws::Draws;
use crate::{Analysis, Error, Standings, Uncertainty};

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
    /// Every user's opinion at the horizon, one row a candidate, with the kept seeds and these. Where there are
    /// scenarios, it is the mean over them.
    ///
    /// # Errors
    /// If the question does not fit the election, a seed is not a user, an equilibrium is asked for and none is
    /// reached, or the monitor cancels the work.
    pub fn opinions(&self, seeds: &[u32]) -> Result<Vec<Vec<f64>>, Error> {
        // Opinions do not depend on the score, so a lone candidate must not be refused for it.
        let summed = self.summed();
        summed.question.validate(self.election)?;
        summed.question.check_sides(seeds, self.election)?;
        if let Some(draws) = summed.draws()? {
            return summed.mean_rows(&draws, |scenario| scenario.opinions(seeds));
        }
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
        let scores = |analysis: Analysis| {
            let steps = analysis.surely_settled(Served::Exactly(seeds))?.standings_at(seeds, |_| true)?;
            Ok(steps.iter().map(|(_, standings)| standings.scores()).collect())
        };
        let by_step = match self.draws()? {
            Some(draws) => self.mean_rows(&draws, scores)?,
            None => scores(self.clone())?,
        };
        let steps = by_step.iter().map(|scores| Standings::new(self.election, scores)).collect();
        Ok(Timeline { score: self.question.rule().score().to_string(), steps })
    }

    /// The spread of the scores at the horizon, with the kept seeds and these. None if all is known and there is no noise.
    /// The chances are the target's, or `of_winner` those of whoever wins most often.
    ///
    /// # Errors
    /// As [`Analysis::timeline`].
    #[doc(hidden)]
    pub fn spread_of_scores(&self, seeds: &[u32], of_winner: bool) -> Result<Option<(String, Uncertainty)>, Error> {
        if self.election.campaigns().len() == 1 && self.question.rule().score().form(1).compares_candidates() {
            // Opinions can be simulated for a lone candidate, which has no such score.
            return self.summed().spread_of_scores(seeds, of_winner);
        }
        let Some(draws) = self.draws()? else { return Ok(None) };
        let tallies = self.tallies(&draws, &[&[], &self.with_kept(seeds)])?;
        let judged = self.usual_winner(&tallies[1]).filter(|_| of_winner).unwrap_or(self.question.target());
        let name = self.election.campaigns()[judged].name().to_owned();
        Ok(Some((name, self.uncertainty(&draws, &tallies[0], &tallies[1], judged))))
    }

    fn summed(&self) -> Self {
        Self { question: self.question.clone().with_score(Score::Cumulative), ..self.clone() }
    }

    /// The mean of a table over the test scenarios. One that settles sooner than others keeps its last row from then on.
    fn mean_rows(
        &self,
        draws: &Draws,
        table: impl Fn(Analysis) -> Result<Vec<Vec<f64>>, Error> + Sync,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let mut sums: Vec<Vec<f64>> = Vec::new();
        self.for_each_test(draws, table, |mut rows| {
            let length = rows.len().max(sums.len());
            for table in [&mut rows, &mut sums].into_iter().filter(|table| (1..length).contains(&table.len())) {
                table.resize(length, table[table.len() - 1].clone());
            }
            rows.iter_mut().flatten().zip(sums.iter().flatten()).for_each(|(value, sum)| *value += sum);
            sums = rows;
        })?;
        sums.iter_mut().flatten().for_each(|sum| *sum /= draws.tested as f64);
        Ok(sums)
    }

    /// The `wanted` steps up to the question's horizon, each with its standings.
    pub(crate) fn standings_at(
        &self,
        seeds: &[u32],
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Vec<(usize, Standings)>, Error> {
        self.question.validate(self.election)?;
        self.question.check_sides(seeds, self.election)?;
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
