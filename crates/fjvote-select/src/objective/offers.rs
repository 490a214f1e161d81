//! The structure that an objective exposes beyond its value: linear weights, thresholds or districts. A method asks for
//! the structure that it needs, and falls back or refuses without it.

use crate::objective::count::Evaluate;
use crate::objective::goal::Goal;
use crate::objective::seats::Seats;
use crate::objective::standing::{Overtaking, Standing};
use crate::objective::thresholds::Thresholds;
use crate::problem::weights::Weights;

/// A score as the optimizers see it. It offers one of three structures, or none.
pub(crate) trait Objective: Evaluate {
    /// Whether every score is a whole number.
    fn is_whole(&self) -> bool;

    /// The weights, if the score is a weighted sum of opinions and so submodular.
    fn linear(&self) -> Option<Weights<'_>> {
        None
    }

    /// The thresholds, if the score moves only when a user's opinion passes one.
    fn stepwise(&self) -> Option<&dyn Stepwise> {
        None
    }

    /// The districts, if the score is seats.
    fn seats(&self) -> Option<&Seats<'_>> {
        None
    }

    /// Whether it offers any of the three. Otherwise it can only be counted.
    fn has_form(&self) -> bool {
        self.linear().is_some() || self.stepwise().is_some() || self.seats().is_some()
    }
}

/// A score that is made of thresholds.
pub(crate) trait Stepwise: Sync {
    /// All of the score's thresholds, unless they depend on the seeds.
    fn all_thresholds(&self) -> Option<ScoreThresholds<'_>>;

    /// The thresholds to work toward for a goal. `baseline` is the standing before any seed was chosen.
    fn toward(&self, goal: Goal, now: &Standing, baseline: &Standing) -> Thresholds<'_>;

    /// Thresholds whose rewards are at least the rise in a lead. A rise of no more than their `needed` is too little to
    /// matter to the goal. `opinions` are those of the `baseline`. This method, `closing` and `obstacles` need everybody
    /// to be counted.
    fn lead(&self, lead: Lead, goal: Goal, baseline: &Standing, opinions: &[f64]) -> Thresholds<'_>;

    /// The most that an overtaking's shortfall can fall, if no lead rises by more than `rise` gives for it.
    fn closing(&self, overtaking: Overtaking, baseline: &Standing, rise: &dyn Fn(Lead) -> f64) -> f64;

    /// The leads that are worth bounding, the likeliest to block the goal first. `short` is the standing under seeds
    /// that fall a little short.
    fn obstacles(&self, goal: Goal, baseline: &Standing, short: &Standing) -> Vec<Lead>;

    /// The paper's two submodular bounds, where the target has these opinions without chosen seeds. They hold for seeds
    /// that work for the target. Only the paper's scores have them.
    fn sandwich_bounds(&self, opinions: &[f64]) -> Option<SandwichBounds>;
}

/// A difference that seeds can move in only one direction, their own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Lead {
    /// Between the target and one rival, in points or in their race.
    Over(usize),
    /// Between the target and whichever rival's difference moves most.
    OverAny,
    /// One rival's points alone.
    Setback(usize),
}

/// How passing thresholds raises the score.
pub(crate) enum ScoreThresholds<'a> {
    /// Each threshold that is passed adds its reward to the score.
    Points(Thresholds<'a>),
    /// Each set's rewards add to the lead in one of the standing's races, and each race won is a point.
    Races(Vec<Thresholds<'a>>),
}

/// The paper's sandwich bounds. With N(S) the users within `horizon` hops of the seeds, the score is at most
/// `upper_factor` · |N(S) ∪ favourable|, and at least `lower_factor` · the sum of the favourable users' opinions.
pub(crate) struct SandwichBounds {
    /// Each place's voter weight if it is favourable, and otherwise 0.
    pub favourable: Vec<f64>,
    pub upper_factor: f64,
    pub lower_factor: Option<f64>,
}

impl Objective for Seats<'_> {
    fn is_whole(&self) -> bool {
        true
    }

    fn seats(&self) -> Option<&Seats<'_>> {
        Some(self)
    }
}
