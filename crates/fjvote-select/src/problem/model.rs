//! A question's model of the vote: the target's dynamics, the rivals' opinions and the voting rule. It is enough to
//! score any seed set.

use std::iter::zip;

use fjvote_dynamics::Side;
use fjvote_dynamics::engine::{AnyLane, Layout, MAX_LANES};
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

/// Everybody's opinion under each of some seed sets.
type Rows = Vec<Vec<f64>>;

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
        let (baseline, rows) = target.state_beside(kept, &unfinished.lanes())?;
        let rivals = sweeps.finish(unfinished, rows.into_iter());
        Ok((self.model(target, rivals, weights), baseline))
    }

    /// The model of each scenario, with its target's opinions under each of these seed sets. The scenarios must have one
    /// network and one horizon. All their seed sets and rivals share the lanes, so one pass over the graph serves several.
    pub fn with_opinions(scenarios: &[Self], sets: &[Vec<u32>]) -> Result<Vec<(Model<'a>, Rows)>, Cancelled> {
        let _stage = tracing::info_span!("sweeping the candidates").entered();
        let Self { network, question, monitor, .. } = scenarios[0];
        let weights = scenarios[0].voter_weights();
        let sweeps: Vec<RivalSweeps> = scenarios.iter().map(|each| each.sweeps(Weights(weights.as_deref()))).collect();
        let unfinished: Vec<_> = sweeps.iter().map(|each| each.in_lanes(MAX_LANES)).collect::<Result<_, _>>()?;
        let targets: Vec<Target> = scenarios.iter().map(Self::target).collect();

        let mut lanes: Vec<AnyLane> = Vec::new();
        for (target, rivals) in targets.iter().zip(&unfinished) {
            lanes.extend(sets.iter().map(|seeds| AnyLane::from(target.lane(seeds))));
            lanes.extend(rivals.lanes().into_iter().map(AnyLane::from));
        }
        let mut rows = network.layout.sweep(&lanes, question.horizon(), monitor)?.into_iter();

        let mut models = Vec::new();
        for ((scenario, target), (sweeps, unfinished)) in zip(zip(scenarios, targets), zip(&sweeps, unfinished)) {
            let opinions = rows.by_ref().take(sets.len()).collect();
            let rivals = sweeps.finish(unfinished, rows.by_ref());
            models.push((scenario.model(target, rivals, weights.clone()), opinions));
        }
        Ok(models)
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
