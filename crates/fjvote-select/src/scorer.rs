//! Exact scores for given seeds.

use std::borrow::Cow;
use std::sync::Arc;

use fjvote_dynamics::engine::MAX_LANES;
use fjvote_graph::{Election, Monitor};
use fjvote_voting::Rounds;

use crate::error::Error;
use crate::limits::Limits;
use crate::objective::forms;
use crate::objective::standing::Counted;
use crate::problem::model::{Model, Source};
use crate::problem::network::Network;
use crate::problem::rivals::Detail;
use crate::problem::target::State;
use crate::question::Question;
use crate::question::checks::check_users;

/// The seed sets that are scored together where memory is no concern.
const BATCH: usize = 8 * MAX_LANES;

/// The same on a large graph, in a scorer that a search hands over.
const LARGE_BATCH_AFTER_A_SEARCH: usize = MAX_LANES / 2;

/// A question that can be scored, and no more. Its methods take users.
pub struct Scorer<'a> {
    model: Model<'a>,
    /// A search's baseline, and other seed sets that have been swept already, each with the target's opinions.
    baseline: Option<Arc<State>>,
    swept: Vec<(Vec<u32>, Vec<f64>)>,
    /// The seed sets that are scored together.
    batch: usize,
}

impl<'a> Scorer<'a> {
    /// One that takes the least memory, by sweeping one candidate or seed set at a time on a large graph.
    ///
    /// # Errors
    /// As [`Question::validate`], or if a value is not known or the monitor cancels the work.
    pub fn new(election: &'a Election, question: &Question, monitor: &'a dyn Monitor) -> Result<Self, Error> {
        question.validate(election)?;
        election.check_complete()?;
        let network = Network::new(election.campaigns()[question.target()].influence(), monitor);
        let detail = forms::detail(election, question, &network.limits);
        let model = Source { election, question, network: &network, detail, monitor }.in_least_memory()?;
        let batch = batch(&model.limits, model.layout().speakers(), 1);
        Ok(Self { batch, model, baseline: None, swept: Vec::new() })
    }

    /// One that is quickest for these seed sets, which it sweeps at once, beside the rivals. If the network is not the
    /// target's, that is laid out anew.
    ///
    /// # Errors
    /// As [`Scorer::new`], or if a seed is not a user.
    pub fn for_sets(
        network: &Network,
        election: &'a Election,
        question: &Question,
        sets: &[&[u32]],
        monitor: &'a dyn Monitor,
    ) -> Result<Self, Error> {
        Ok(Self::for_sets_in_each(network, &[(election, question)], sets, monitor)?.remove(0))
    }

    /// The same for each of some scenarios, which share their sweeps. They must have the same network for the target, the
    /// same horizon and the same voters.
    ///
    /// # Errors
    /// As [`Scorer::for_sets`].
    ///
    /// # Panics
    /// If there is no scenario.
    pub fn for_sets_in_each(
        network: &Network,
        scenarios: &[(&'a Election, &Question)],
        sets: &[&[u32]],
        monitor: &'a dyn Monitor,
    ) -> Result<Vec<Self>, Error> {
        for (election, question) in scenarios {
            question.validate(election)?;
            election.check_complete()?;
        }
        let (election, question) = scenarios[0];
        sets.iter().try_for_each(|seeds| check_users(seeds, election.users().len()))?;
        let network = &network.of(election.campaigns()[question.target()].influence(), monitor);
        let mut sets: Vec<Vec<u32>> = sets.iter().map(|seeds| network.layout.places(seeds)).collect();
        sets.sort_unstable();
        sets.dedup();
        let detail = forms::detail(election, question, &network.limits);
        let sources: Vec<Source> = scenarios
            .iter()
            .map(|&(election, question)| Source { election, question, network, detail, monitor })
            .collect();
        let scorer = |(model, opinions)| Self {
            swept: sets.iter().cloned().zip(opinions).collect(),
            ..Self::with_baseline(model, None)
        };
        Ok(Source::with_opinions(&sources, &sets)?.into_iter().map(scorer).collect())
    }

    pub(crate) fn with_baseline(model: Model<'a>, baseline: Option<Arc<State>>) -> Self {
        let batch = batch(&model.limits, model.layout().speakers(), LARGE_BATCH_AFTER_A_SEARCH);
        Self { batch, model, baseline, swept: Vec::new() }
    }

    /// The target's opinions under these places, if they have been swept already.
    fn known(&self, seeds: &[u32]) -> Option<&Vec<f64>> {
        let baseline = self.baseline.iter().map(|state| (&state.seeds, &state.opinions));
        let mut all = baseline.chain(self.swept.iter().map(|(seeds, opinions)| (seeds, opinions)));
        all.find(|(swept, _)| *swept == seeds).map(|(_, opinions)| opinions)
    }

    pub(crate) fn model(&self) -> &Model<'a> {
        &self.model
    }

    /// As [`Network::audiences`].
    pub fn audiences(&self, users: &[u32]) -> Vec<usize> {
        self.model.layout().audiences(users)
    }

    /// The question.
    pub fn question(&self) -> &Question {
        &self.model.question
    }

    /// The rows and edges that one sweep reads: the unit in which work is estimated.
    pub fn sweep_work(&self) -> f64 {
        self.model.target.sweep_work()
    }

    /// Every candidate's exact score when the target has just these seeds.
    ///
    /// # Errors
    /// If a seed is not a user, or the monitor cancels the work.
    pub fn scores(&self, seeds: &[u32]) -> Result<Vec<f64>, Error> {
        let model = &self.model;
        let seeds = model.places(seeds)?;
        let recalled = model.target.recall(&seeds);
        let known = self.known(&seeds).or(recalled.as_ref());
        match forms::detail(model.election, &model.question, &model.limits) {
            Detail::Opinions => match known {
                Some(opinions) => Ok(model.tally(opinions)?),
                None => Ok(model.tally(&model.target.opinions(&seeds)?)?),
            },
            // The rule cannot count without the rivals' opinions, so the objective does.
            Detail::Sum => {
                let objective = forms::objective(model, Counted::Everybody);
                let standing = match known {
                    Some(opinions) => objective.standing(opinions),
                    None => objective.standings(&[&seeds])?.remove(0),
                };
                let mut scores = standing.rivals;
                scores.insert(model.question.target(), standing.score);
                Ok(scores)
            }
        }
    }

    /// The rounds of the count in the whole election, if the score has rounds.
    ///
    /// # Errors
    /// As [`Scorer::scores`].
    pub fn rounds(&self, seeds: &[u32]) -> Result<Option<Rounds>, Error> {
        let model = &self.model;
        if !model.rule().score().has_rounds() || model.districts.is_some() {
            return Ok(None);
        }
        Ok(model.rule().rounds(&model.rows(&self.opinions(seeds)?), model.voter_weights().0)?)
    }

    /// The target's opinions by place.
    fn opinions(&self, seeds: &[u32]) -> Result<Cow<'_, [f64]>, Error> {
        let seeds = self.model.places(seeds)?;
        Ok(match self.known(&seeds) {
            Some(opinions) => Cow::Borrowed(opinions),
            None => Cow::Owned(self.model.target.opinions(&seeds)?),
        })
    }

    /// For each district, every candidate's exact score there. It is empty without districts.
    ///
    /// # Errors
    /// If a seed is not a user, or the monitor cancels the work.
    pub fn district_scores(&self, seeds: &[u32]) -> Result<Vec<Vec<f64>>, Error> {
        let model = &self.model;
        let Some(districts) = &model.districts else { return Ok(Vec::new()) };
        Ok(districts.scores(model.rule(), &model.rows(&self.opinions(seeds)?), model.voter_weights().0)?)
    }

    /// The target's exact score for each of many seed sets, several in each sweep.
    ///
    /// # Errors
    /// If a seed is not a user, or the monitor cancels the work.
    pub fn target_scores(&self, sets: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Result<Vec<f64>, Error> {
        let objective = forms::objective(&self.model, Counted::Target);
        let mut sets = sets.into_iter();
        let total = sets.size_hint().0 as u64;
        let mut scores = Vec::new();
        loop {
            self.model.monitor.progress("scoring seed sets", scores.len() as u64, total);
            let next = sets.by_ref().take(self.batch).map(|set| self.model.places(set.as_ref()));
            let batch: Vec<Vec<u32>> = next.collect::<Result<_, _>>()?;
            if batch.is_empty() {
                return Ok(scores);
            }
            let batch: Vec<&[u32]> = batch.iter().map(Vec::as_slice).collect();
            scores.extend(objective.standings(&batch)?.iter().map(|standing| standing.score));
        }
    }
}

fn batch(limits: &Limits, speakers: usize, on_a_large_graph: usize) -> usize {
    if speakers > limits.many_speakers { on_a_large_graph } else { BATCH }
}
