//! A question's model of the vote: the target's dynamics, the rivals' opinions and the voting rule. It is enough to
//! score any seed set.

use fjvote_dynamics::Side;
use fjvote_dynamics::engine::{Layout, MAX_LANES};
use fjvote_graph::{Cancelled, Election, Monitor};
use fjvote_voting::{Districts, Rule};

use crate::error::Error;
use crate::limits::{Limits, Precision};
use crate::problem::network::Network;
use crate::problem::rivals::{Detail, RivalSweeps, Rivals};
use crate::problem::target::{State, Target};
use crate::problem::weights::Weights;
use crate::question::Question;
use crate::question::checks::check_users;

/// What a model is made from. The question must be valid, and the network must be the target's.
pub(crate) struct Source<'a, 'b> {
    pub election: &'a Election,
    pub question: &'b Question,
    pub network: &'b Network,
    pub detail: Detail,
    pub monitor: &'a dyn Monitor,
}

pub(crate) struct Model<'a> {
    pub election: &'a Election,
    pub question: Question,
    pub monitor: &'a dyn Monitor,
    pub limits: Limits,
    pub target: Target<'a>,
    pub rivals: Rivals,
    pub districts: Option<Districts>,
    voter_weights: Option<Vec<f64>>,
}

impl<'a> Source<'a, '_> {
    /// The model, and the state of the kept seeds, which comes almost free in a lane beside the rivals.
    pub fn with_baseline(&self) -> Result<(Model<'a>, State), Cancelled> {
        let _stage = tracing::info_span!("sweeping the candidates").entered();
        let weights = self.voter_weights();
        let sweeps = self.sweeps(Weights(weights.as_deref()));
        let unfinished = sweeps.in_lanes(MAX_LANES)?;
        let mut target = self.target();
        // With weights, the few users who count may be in no sample.
        if self.network.limits.precision == Precision::Fast && weights.is_none() {
            target = target.with_common_steps();
        }
        let kept = self.network.layout.places(self.question.kept());
        let (rivals, baseline) = sweeps.finish(unfinished, |rivals| target.state_beside(kept, rivals))?;
        Ok((self.model(target, rivals, weights), baseline))
    }

    /// The model, and the target's opinions under each of these seed sets, in as few sweeps as the lanes allow.
    pub fn with_opinions(&self, sets: &[Vec<u32>]) -> Result<(Model<'a>, Vec<Vec<f64>>), Cancelled> {
        let _stage = tracing::info_span!("sweeping the candidates").entered();
        let (weights, target) = (self.voter_weights(), self.target());
        let sweeps = self.sweeps(Weights(weights.as_deref()));
        let (rivals, opinions) = sweeps.finish(sweeps.in_lanes(MAX_LANES)?, |rivals| {
            let mut rows = target.opinions_beside(sets, rivals)?;
            let of_rivals = rows.split_off(sets.len());
            Ok((rows, of_rivals))
        })?;
        Ok((self.model(target, rivals, weights), opinions))
    }

    /// The model and the state of the kept seeds, where the rivals have these opinions, by user.
    pub fn among<'r>(&self, rivals: impl Iterator<Item = &'r [f64]>) -> Result<(Model<'a>, State), Cancelled> {
        let (layout, weights, target) = (&self.network.layout, self.voter_weights(), self.target());
        let opinions: Vec<Vec<f64>> = rivals.map(|row| layout.to_places(row)).collect();
        let sums = opinions.iter().map(|row| Weights(weights.as_deref()).sum(row)).collect();
        let baseline = target.state(layout.places(self.question.kept()))?;
        Ok((self.model(target, Rivals { sums, opinions }, weights), baseline))
    }

    /// The model alone, in the least memory.
    pub fn in_least_memory(&self) -> Result<Model<'a>, Cancelled> {
        let _stage = tracing::info_span!("sweeping the candidates").entered();
        let weights = self.voter_weights();
        let rivals = self.sweeps(Weights(weights.as_deref())).one_by_one()?;
        Ok(self.model(self.target(), rivals, weights))
    }

    fn voter_weights(&self) -> Option<Vec<f64>> {
        self.question.voter_weights().map(|weights| self.network.layout.to_places(weights))
    }

    fn sweeps<'c>(&'c self, weights: Weights<'c>) -> RivalSweeps<'c> {
        let Self { election, question, network, detail, monitor } = *self;
        RivalSweeps { election, question, home: network, weights, detail, monitor }
    }

    fn target(&self) -> Target<'a> {
        let campaign = &self.election.campaigns()[self.question.target()];
        Target::new(self.network.layout.clone(), campaign, self.question, self.monitor)
    }

    fn model(&self, target: Target<'a>, rivals: Rivals, voter_weights: Option<Vec<f64>>) -> Model<'a> {
        let Self { election, question, network, monitor, .. } = *self;
        let districts = question.districts().map(|districts| districts.renumbered(|place| network.layout.user(place)));
        let limits = network.limits;
        Model { election, question: question.clone(), monitor, limits, target, rivals, districts, voter_weights }
    }
}

impl Model<'_> {
    pub fn layout(&self) -> &Layout {
        &self.target.layout
    }

    pub fn rule(&self) -> &Rule {
        self.question.rule()
    }

    #[inline]
    pub fn side(&self) -> Side {
        self.target.side()
    }

    #[inline]
    pub fn voter_weights(&self) -> Weights<'_> {
        Weights(self.voter_weights.as_deref())
    }

    /// Tells the monitor that an adjoint has taken this many steps, and asks whether to go on.
    pub fn after_step(&self, done: usize) -> Result<(), Cancelled> {
        self.layout().report_step(self.monitor, done, self.target.horizon);
        self.monitor.check()
    }

    /// The places of users that a caller named.
    pub fn places(&self, users: &[u32]) -> Result<Vec<u32>, Error> {
        check_users(users, self.layout().len())?;
        Ok(self.layout().places(users))
    }

    /// Every candidate's score, or its seats, where the target has these opinions. It needs the rivals' opinions.
    pub fn tally(&self, own: &[f64]) -> Result<Vec<f64>, fjvote_voting::Error> {
        let weights = self.voter_weights.as_deref();
        match &self.districts {
            Some(districts) => districts.tally(self.rule(), &self.rows(own), weights),
            None => self.rule().tally(&self.rows(own), weights),
        }
    }

    /// Everybody's opinion of each candidate, where these are the target's.
    pub fn rows<'b>(&'b self, own: &'b [f64]) -> Vec<&'b [f64]> {
        let mut rows: Vec<&[f64]> = self.rivals.opinions.iter().map(Vec::as_slice).collect();
        rows.insert(self.question.target(), own);
        rows
    }
}
