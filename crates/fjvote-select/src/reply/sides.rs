//! One scenario in which two candidates recruit.
//!
//! A candidate's opinions depend on its own seeds alone. So every candidate is swept once, and a side's question is then
//! put among fixed opinions of the others.

use fjvote_dynamics::{Persuasion, seeded};
use fjvote_graph::{Election, Monitor};
use fjvote_voting::Rounds;

use crate::error::Error;
use crate::problem::constraints::Constraints;
use crate::problem::model::{Model, Source};
use crate::problem::network::Network;
use crate::problem::prepared::Problem;
use crate::problem::rivals::Detail;
use crate::problem::target::{State, Target};
use crate::question::Question;
use crate::question::checks::check_users;

/// The new seeds of one candidate, as users.
#[derive(Clone, Copy)]
pub struct Recruits<'a> {
    /// Whose they are.
    pub candidate: usize,
    /// Its network. If it is another's, that is laid out anew.
    pub network: &'a Network,
    /// The seeds.
    pub seeds: &'a [u32],
}

/// An election with every candidate's opinions at the horizon, before anybody recruits.
pub struct Sides<'a> {
    /// The rivals' earlier seeds are part of it, so that their new seeds can be persuaded in another way.
    election: Election,
    pub(super) question: Question,
    /// One row a candidate, by user.
    opinions: Vec<Vec<f64>>,
    monitor: &'a dyn Monitor,
}

/// One side's question, made ready.
pub(super) struct Turn<'a> {
    model: Model<'a>,
    constraints: Constraints,
    baseline: State,
}

impl Turn<'_> {
    pub fn problem(&self) -> Problem<'_> {
        Problem { model: &self.model, constraints: &self.constraints, baseline: &self.baseline }
    }
}

impl<'a> Sides<'a> {
    /// Sweeps every candidate.
    ///
    /// # Errors
    /// As [`Contest::new`](crate::Contest::new).
    pub fn new(
        network: &Network,
        election: &Election,
        question: &Question,
        monitor: &'a dyn Monitor,
    ) -> Result<Self, Error> {
        question.validate(election)?;
        election.check_complete()?;
        let network = &network.of(election.campaigns()[question.target()].influence(), monitor);
        let source = Source { election, question, network, detail: Detail::Opinions, monitor };
        let (model, own) = Source::with_opinions(&[source], &[Vec::new()])?.remove(0);
        let opinions = model.rows(&own[0]).into_iter().map(|row| network.layout.to_users(row)).collect();
        let with_seeds =
            |(candidate, campaign)| seeded(campaign, &Persuasion::default(), &question.rival_seeds(candidate));
        let campaigns = election.campaigns().iter().enumerate().map(with_seeds).collect();
        let question = question.clone().about(election);
        Ok(Self { election: election.with_campaigns(campaigns)?, question, opinions, monitor })
    }

    /// Every candidate's result once both sides have recruited, and the rounds if the whole election is counted in them.
    ///
    /// # Errors
    /// If a seed is not a user, or the monitor cancels the work.
    pub fn result(&self, sides: &[Recruits]) -> Result<(Vec<f64>, Option<Rounds>), Error> {
        let swept: Vec<Vec<f64>> = sides.iter().map(|&side| self.sweep(side)).collect::<Result<_, _>>()?;
        let mut rows: Vec<&[f64]> = self.opinions.iter().map(Vec::as_slice).collect();
        sides.iter().zip(&swept).for_each(|(side, row)| rows[side.candidate] = row);
        let question = &self.question;
        let rounds = match question.districts() {
            Some(_) => None,
            None => question.rule().rounds(&rows, question.voter_weights())?,
        };
        Ok((rounds.as_ref().map_or_else(|| question.tally(&rows), |rounds| Ok(rounds.scores()))?, rounds))
    }

    /// A question of one side on its own network, once the `other` has recruited.
    pub(super) fn turn(&self, question: &Question, network: &Network, other: Recruits) -> Result<Turn<'_>, Error> {
        let swept = self.sweep(other)?;
        let row =
            |candidate: usize| if candidate == other.candidate { &swept[..] } else { &self.opinions[candidate][..] };
        let rivals = (0..self.opinions.len()).filter(|&candidate| candidate != question.target()).map(row);
        let source =
            Source { election: &self.election, question, network, detail: Detail::Opinions, monitor: self.monitor };
        let (model, baseline) = source.among(rivals)?;
        Ok(Turn { model, constraints: Constraints::new(network, question), baseline })
    }

    /// A candidate's opinions under new seeds, by user.
    fn sweep(&self, Recruits { candidate, network, seeds }: Recruits) -> Result<Vec<f64>, Error> {
        check_users(seeds, self.election.users().len())?;
        let campaign = &self.election.campaigns()[candidate];
        let layout = network.of(campaign.influence(), self.monitor).layout;
        let target = Target::new(layout.clone(), campaign, &self.question, self.monitor);
        Ok(layout.to_users(&target.opinions(&layout.places(seeds))?))
    }
}
