//! A weighted sum of opinions, which is monotone and submodular in the seeds: the cumulative score, and the sandwich's
//! lower bound.

use std::ops::Range;

use crate::objective::count::Count;
use crate::objective::offers::Objective;
use crate::objective::standing::Standing;
use crate::problem::model::Model;
use crate::problem::weights::Weights;

pub(crate) struct Linear<'a> {
    model: &'a Model<'a>,
    weights: Weights<'a>,
    rival_sums: &'a [f64],
}

impl<'a> Linear<'a> {
    /// The cumulative score.
    pub fn of_voters(model: &'a Model<'a>) -> Self {
        Self { model, weights: model.voter_weights(), rival_sums: &model.rivals.sums }
    }

    /// The target's opinions under other weights. This objective has no rivals.
    pub fn with_weights(model: &'a Model<'a>, weights: &'a [f64]) -> Self {
        Self { model, weights: Weights(Some(weights)), rival_sums: &[] }
    }
}

impl Count for Linear<'_> {
    type Tally = f64;

    fn model(&self) -> &Model<'_> {
        self.model
    }

    fn zero(&self) -> f64 {
        0.0
    }

    fn block(&self, places: Range<usize>, own: &[f64]) -> f64 {
        self.weights.block_sum(places, own)
    }

    fn with_change(&self, sum: &f64, place: usize, before: f64, after: f64) -> f64 {
        let weight = self.weights.at(place);
        sum + (after * weight - before * weight)
    }

    fn conclude(&self, sum: f64) -> Standing {
        Standing::new(self.model.side(), sum, self.rival_sums.to_vec())
    }
}

impl Objective for Linear<'_> {
    fn is_whole(&self) -> bool {
        false
    }

    fn linear(&self) -> Option<Weights<'_>> {
        Some(self.weights)
    }
}
