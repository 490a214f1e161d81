//! The threshold score: the weight of the users whose opinion of a candidate beats a fixed level. Each user has one
//! threshold, and the target's seeds do not move the rivals' scores.

use std::ops::Range;

use fjvote_graph::pages;

use crate::objective::count::Count;
use crate::objective::goal::Goal;
use crate::objective::offers::{Lead, Objective, SandwichBounds, ScoreThresholds, Stepwise};
use crate::objective::standing::{Candidate, Overtaking, Passing, Standing};
use crate::objective::thresholds::{Threshold, Thresholds};
use crate::problem::model::Model;

pub(crate) struct Adopters<'a> {
    model: &'a Model<'a>,
    /// The one level, for every place.
    levels: Vec<f64>,
    /// Each rival's score. For a lone candidate, half of the voters stand in for a rival.
    rivals: Vec<f64>,
}

impl<'a> Adopters<'a> {
    pub fn new(model: &'a Model<'a>, level: f64) -> Self {
        let rivals = match model.question.quota(model.election) {
            Some(quota) => vec![quota],
            None => model.rule().tally(&model.rivals.opinions, model.voter_weights().0).unwrap_or_default(),
        };
        Self { model, levels: pages::filled(level, model.layout().len()), rivals }
    }

    /// What one user with this opinion adds to the score.
    #[inline]
    pub fn of_user(&self, place: usize, own: f64) -> f64 {
        self.model.voter_weights().at(place) * f64::from(self.model.rule().beats(own, self.levels[place]))
    }

    pub fn thresholds(&self) -> Thresholds<'_> {
        let passing = Passing::of_a_vote(self.model.side());
        Thresholds::new(self.model, vec![Threshold::for_voters(self.model, &self.levels, passing, 1.0)])
    }
}

impl Count for Adopters<'_> {
    type Tally = f64;

    fn model(&self) -> &Model<'_> {
        self.model
    }

    fn zero(&self) -> f64 {
        0.0
    }

    fn block(&self, places: Range<usize>, own: &[f64]) -> f64 {
        places.zip(own).map(|(place, &own)| self.of_user(place, own)).sum()
    }

    fn with_change(&self, score: &f64, place: usize, before: f64, after: f64) -> f64 {
        score + (self.of_user(place, after) - self.of_user(place, before))
    }

    fn conclude(&self, score: f64) -> Standing {
        Standing::new(self.model.side(), score, self.rivals.clone())
    }
}

impl Objective for Adopters<'_> {
    fn is_whole(&self) -> bool {
        self.model.voter_weights().0.is_none()
    }

    fn stepwise(&self) -> Option<&dyn Stepwise> {
        Some(self)
    }
}

/// The lead over every rival rises by just as much as the target's score, so one bound serves all.
impl Stepwise for Adopters<'_> {
    fn all_thresholds(&self) -> Option<ScoreThresholds<'_>> {
        Some(ScoreThresholds::Points(self.thresholds()))
    }

    fn toward(&self, goal: Goal, now: &Standing, _: &Standing) -> Thresholds<'_> {
        let mut thresholds = self.thresholds();
        thresholds.hold_until(goal.still_needed(now));
        thresholds
    }

    fn lead(&self, _: Lead, goal: Goal, baseline: &Standing, _: &[f64]) -> Thresholds<'_> {
        let own = goal.overtakings(baseline).filter(|&overtaking| overtaking.involves(Candidate::Target));
        let needs = own.map(|overtaking| baseline.distance(overtaking).too_little());
        let mut thresholds = self.thresholds();
        // A win takes every overtaking, and an unseating any one.
        thresholds.hold_until(needs.reduce(if goal == Goal::Win { f64::max } else { f64::min }).unwrap_or(0.0));
        thresholds
    }

    fn closing(&self, overtaking: Overtaking, _: &Standing, rise: &dyn Fn(Lead) -> f64) -> f64 {
        if overtaking.involves(Candidate::Target) { rise(Lead::OverAny) } else { 0.0 }
    }

    fn obstacles(&self, _: Goal, _: &Standing, _: &Standing) -> Vec<Lead> {
        vec![Lead::OverAny]
    }

    fn sandwich_bounds(&self, _: &[f64]) -> Option<SandwichBounds> {
        None
    }
}
